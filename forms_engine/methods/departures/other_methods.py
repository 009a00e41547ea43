"""Where the rule allows a KL that may flatter, sets the result beside that of the unit's own forms."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from forms_engine.core.forms.form import Form
from forms_engine.core.results.book import Book
from forms_engine.core.results.result import Result
from forms_engine.core.sheets.sheet import Sheet
from forms_engine.core.study.inputs import Entry, SheetEntries, Study
from forms_engine.methods.departures.outcomes import effect_of
from forms_engine.methods.kinetics.k1_source_forms import K1_SOURCE
from forms_engine.methods.mass_transfer.defaults_form import MASS_TRANSFER_SETTINGS

Evaluate = Callable[[Study], Result]


def compare_methods(book: Book, evaluate: Evaluate) -> None:
    if book.result.missing or not any(figure.value.known for figure in book.result.figures):
        return
    _bench_kl(book, evaluate)
    _model_kl(book, evaluate)


def _bench_kl(book: Book, evaluate: Evaluate) -> None:
    """Appendix C carries the bench reactor's KL to the unit, which may strip far more."""
    sheets = _choosing(book, K1_SOURCE, "kl_from", "bench")
    if not sheets:
        return
    result, other = book.result, evaluate(_with(book.study, sheets, "kl_from", "unit"))
    effect = effect_of(result, other, "With the unit's own KL")
    both = f"Method 304A takes the bench reactor's KL, as Appendix C directs. {effect.words}"
    result.statements.insert(0, both)
    if effect.changes_verdict:
        advice = "Take the unit's KL, or say why the bench reactor strips as much as the unit."
        sheets[0].say("warning", "verdict-rests-on-bench-kl", f"{both} {advice}", "kl_from")
    elif not effect.has_result and any(verdict.state == "met" for verdict in result.verdicts):
        advice = "Complete the record, or say why the bench reactor strips as much as the unit."
        sheets[0].say("warning", "bench-kl-not-compared", f"{both} {advice}", "kl_from")


def _model_kl(book: Book, evaluate: Evaluate) -> None:
    sheets = _choosing(book, MASS_TRANSFER_SETTINGS, "source", "model")
    if not sheets:
        return
    other = evaluate(_with(book.study, sheets, "source", "forms"))
    effect = effect_of(book.result, other, "With the KL of EPA's forms")
    if effect.changes_verdict:
        message = f"KL comes from another model. {effect.words} Check the model's inputs and units, or say why its KL suits the unit better."
        sheets[0].say("warning", "verdict-rests-on-model-kl", message, "source")


def _choosing(book: Book, form: Form, key: str, choice: str) -> list[Sheet]:
    return [s for s in book.result.sheets if s.form is form and s[key].plain == choice]


def _with(study: Study, sheets: Sequence[Sheet], key: str, choice: str) -> Study:
    changed = {
        sheet.key: SheetEntries({**sheet.entries.lines, key: Entry(choice)}, sheet.entries.rows)
        for sheet in sheets
    }
    return replace(study, entries={**study.entries, **changed})
