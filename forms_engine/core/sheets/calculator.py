"""One form on its own, from the JSON that `fbio calc` reads."""

from typing import Any

from forms_engine.core.forms.form import Form
from forms_engine.core.forms.lines import Line
from forms_engine.core.sheets.filling import fill
from forms_engine.core.sheets.findings import Need
from forms_engine.core.sheets.sheet import Sheet
from forms_engine.core.study.inputs import Entry, SheetEntries
from measures.errors import InputError


def calculate(form: Form, form_id: str, entries: SheetEntries) -> Sheet:
    return fill(Sheet(form, form_id), entries)


def needs_to_calculate(sheet: Sheet) -> list[Need]:
    """Names and explanations are needed for signing, not for calculating."""
    return [
        need
        for need in sheet.needs()
        if not (need.value and need.value.line and need.value.line.kind in ("text", "file"))
    ]


def entries_from_json(form: Form, form_id: str, data: Any) -> SheetEntries:
    """Values given for computed lines are passed over, so that an output can be fed back in."""
    if not isinstance(data, dict) or not data.keys() <= {"lines", "rows", "findings", "form"}:
        raise InputError(
            'The input must be an object such as {"lines": {"1": 2.5}, "rows": [{"C": 31}]}.'
        )
    rows = data.get("rows") or []
    if not isinstance(rows, list):
        raise InputError('"rows" must be a list of objects.')
    if rows and form.table is None:
        raise InputError(f"{form_id} has no table, so it takes no rows.")
    lines = {line.key: line for line in form.lines_of(form_id)}
    return SheetEntries(
        _entries(data.get("lines") or {}, lines, form_id, "line"),
        tuple(
            _entries(row, form.column, f"Row {n} of {form_id}", "column")
            for n, row in enumerate(rows, 1)
        ),
    )


def _entries(given: Any, known: dict[str, Line], owner: str, noun: str) -> dict[str, Entry]:
    if not isinstance(given, dict):
        raise InputError(f"{owner}: the {noun}s must be an object of keys and values.")
    for key, raw in given.items():
        if key not in known:
            inputs = ", ".join(name for name, line in known.items() if line.is_input)
            raise InputError(f"{owner} has no {noun} “{key[:40]}”. Its inputs are: {inputs}.")
        if isinstance(raw, list | dict) or (isinstance(raw, int) and abs(raw) > 1e300):
            raise InputError(f"{owner}, {noun} {key}: give one number or text.")
    return {
        key: Entry(raw) for key, raw in given.items() if raw is not None and known[key].is_input
    }
