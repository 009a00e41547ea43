"""docs/forms.md, interpretations.md and thresholds.md, written from the declarations."""

import re
from collections.abc import Iterable, Iterator

from forms_engine.core.forms.form import Form
from forms_engine.core.forms.lines import Line
from forms_engine.core.values.notation import plain_text
from forms_engine.methods.checks import thresholds
from forms_engine.reference import Identity, each_form_once, interpretations, rule
from measures.likely import LIKELY
from measures.numbers import show
from measures.units import pretty

_MADE = "`python manage.py write_reference` writes this page from the declarations in `forms_engine/methods/`."


def pages() -> dict[str, str]:
    """By file name."""
    written = {
        "forms.md": _forms(),
        "interpretations.md": _interpretations(),
        "thresholds.md": _thresholds(),
    }
    return {name: "\n".join(lines) for name, lines in written.items()}


def check_words(message: str) -> str:
    """A finding's message without the numbers that are filled in."""
    return re.sub(r"\{[^{}]+\}", "…", message)


def _escaped(text: str) -> str:
    return re.sub(r"([|*<\[])", r"\\\1", text)


def _ids(identity: Identity) -> str:
    return ", ".join(f"`{form_id}`" for form_id in identity.form.ids)


def _forms() -> Iterator[str]:
    yield "# The forms\n"
    yield f"Every form, line by line. `fbio calc` and study files use these ids and keys, in these units.\n{_MADE}\n"
    yield "| Ids | Form |\n|---|---|"
    for each in each_form_once():
        yield f"| {_ids(each)} | [{_escaped(each.form.title)}](#{each.id}) |"
    for each in each_form_once():
        form = each.form
        yield f"\n## {each.id}\n\n**{_escaped(form.title)}** ({_ids(each)}). {_escaped(form.purpose)}\n".replace(
            " \n", "\n"
        )
        yield _escaped(f"{each.basis} {f'Source: {form.source}.' if form.source else ''}").strip()
        yield from _lines("Line", form, form.lines)
        yield from _lines("Column", form, form.column.values())
        if form.checks:
            yield "\n| Finding | Code | Message |\n|---|---|---|"
        for check in form.checks:
            yield f"| {check.level} | `{check.code}` | {_escaped(check_words(check.message))} |"
    yield ""


def _lines(noun: str, form: Form, lines: Iterable[Line]) -> Iterator[str]:
    for index, line in enumerate(lines):
        if not index:
            yield f"\n| {noun} | Holds | Unit | Rule |\n|---|---|---|---|"
        symbol = f" ({line.symbol})" if line.symbol and line.symbol != line.key else ""
        yield f"| `{line.key}` | {_escaped(line.label + symbol)} | {pretty(line.unit)} | {_escaped(plain_text(rule(form, line)))} |"


def _interpretations() -> Iterator[str]:
    yield "# Interpretations\n"
    yield (
        "An interpretation marks a place where EPA's text is wrong, ambiguous or silent, and says what Fbio does there.\n"
        f"Each also stands beside its line on screen, and in the PDF when it bears on the result.\n{_MADE}"
    )
    for each in each_form_once():
        if found := interpretations(each.form):
            yield f"\n## {_escaped(each.form.title)}\n\n{_ids(each)}\n"
        for place, text in found:
            yield f"- {f'**{_escaped(place)}.** ' if place else ''}{_escaped(text)}"
    yield ""


def _thresholds() -> Iterator[str]:
    yield "# Thresholds\n"
    yield (
        "Where each of the [checks](checks.md) begins to warn. These are Fbio's own engineering judgement, not EPA's figures.\n"
        "`python manage.py write_reference` writes this page from `measures/likely.py` and `forms_engine/methods/checks/thresholds.py`."
    )
    yield "\n## Recorded values\n\n| Value | Likely | Why |\n|---|---|---|"
    for likely in dict.fromkeys(LIKELY.values()):
        yield f"| {likely.what} | {likely.words}{', or none' * likely.zero} | {likely.reason} |"
    declared = vars(thresholds).values()
    yield "\n## Proportions\n\n| Proportion | Likely | Why |\n|---|---|---|"
    for span in (each for each in declared if isinstance(each, thresholds.Span)):
        yield f"| {span.what} | {span.words} | {span.reason} |"
    yield "\n## Comparisons\n\n| Rule | Why |\n|---|---|"
    for each in (each for each in declared if isinstance(each, thresholds.Threshold)):
        rule = each.rule.replace("{}", show(each.value)).format(each.value).replace("%", " %")
        yield f"| {_escaped(rule)} | {_escaped(each.reason)} |"
    yield ""
