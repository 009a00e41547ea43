"""What the declarations say of each form, for the reference pages and for the docs."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby

from forms_engine.core.forms.documents import (
    DOCUMENTS,
    SHORT_TITLES,
    describe_basis,
    document_of,
    printed_number,
)
from forms_engine.core.forms.form import Form
from forms_engine.core.forms.lines import NON_NEGATIVE, Line
from forms_engine.core.formulas.formula import formula
from forms_engine.core.values.naming import Naming
from forms_engine.core.values.notation import (
    condition_markup,
    default_markup,
    formula_markup,
    markup,
    name_markup,
)
from forms_engine.methods.catalog import all_forms
from measures.numbers import show


@dataclass(frozen=True, slots=True)
class Identity:
    """A form under one of its ids."""

    id: str
    form: Form

    @property
    def number(self) -> str:
        return printed_number(self.id)

    @property
    def heading(self) -> str:
        return f"{self.number}. {self.form.title}" if self.number else self.form.title

    @property
    def short_name(self) -> str:
        return f"{SHORT_TITLES[document_of(self.id)]} {self.number}" if self.number else self.id

    @property
    def document(self) -> str:
        return DOCUMENTS.get(document_of(self.id), "")

    @property
    def basis(self) -> str:
        return describe_basis(self.id, self.form.basis)

    @property
    def others(self) -> list["Identity"]:
        return [Identity(other, self.form) for other in self.form.ids if other != self.id]


def by_document() -> list[tuple[str, str, list[Identity]]]:
    """Each document's short and full title, with its forms."""
    identities = (Identity(*item) for item in all_forms().items())
    return [
        (SHORT_TITLES[document], DOCUMENTS.get(document, ""), list(group))
        for document, group in groupby(identities, lambda each: document_of(each.id))
    ]


def each_form_once() -> list[Identity]:
    firsts = dict.fromkeys(all_forms().values())
    return [Identity(form.ids[0], form) for form in firsts]


def interpretations(form: Form) -> list[tuple[str, str]]:
    """Each interpretation of a form once, with the lines that it stands beside."""
    places: dict[str, list[str]] = {text: [] for text in form.interpretations}
    for line in (*form.lines, *form.column.values()):
        if line.interpretation:
            numbered = line.key.isdigit() and form.line.get(line.key) is line
            places.setdefault(line.interpretation, []).append(
                f"Line {line.key}" if numbered else line.label
            )
    return [("; ".join(names), text) for text, names in places.items()]


def rule(form: Form, line: Line) -> str:
    """How a line gets its value, as safe markup."""
    return "; ".join(_rule_parts(line, Naming.on(form, line)))


def _rule_parts(line: Line, naming: Naming) -> Iterator[str]:
    def condition(text: str) -> str:
        return condition_markup(formula(text), naming)

    if line.formula:
        yield f"= {formula_markup(formula(line.formula), naming)}"
    elif line.solve:
        yield f"Solved so that {name_markup(line.solve.residual, naming)} is zero, unless entered"
    else:
        yield (
            "Input"
            if line.needed is True
            else "Optional input"
            if not line.needed
            else f"Input, needed when {condition(str(line.needed))}"
        )
        if line.kind == "choice":
            yield "one of " + ", ".join(
                markup(f"{key} ({label})") for key, label in line.choices.items()
            )
        elif line.kind != "number":
            yield line.kind.replace("yes-no", "yes or no")
        elif line.valid is not NON_NEGATIVE:
            yield markup(line.valid.rule)
        if isinstance(line.default, bool):
            yield f"default: {'yes' if line.default else 'no'}"
        elif line.default is not None:
            yield f"default: {show(line.default, 10)}"
        elif line.default_formula:
            yield f"default: {default_markup(line, naming)}"
    if line.when:
        yield f"only when {condition(line.when)}"
