"""Edits to the entries of a study, each checked against what its author last saw."""

import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from forms_engine.core.forms.form import Form
from forms_engine.core.forms.lines import Line
from forms_engine.core.sheets.entries import ROW_LABEL, Row, is_blank
from forms_engine.core.study.file import from_json, to_json
from forms_engine.core.study.inputs import Entry, SheetEntries
from forms_engine.editing.texts import LONGEST_TEXT, SERIES_FILE, fingerprint, rows_fingerprint
from forms_engine.methods.catalog import all_forms
from forms_engine.methods.kinetics.batch.data_forms import BATCH_DATA
from forms_engine.methods.kinetics.batch.rates_form import BATCH_RATES, NEW_ESTIMATOR
from measures.errors import InputError

_SHEET = r"(?P<sheet>(?P<form>[\w-]+)(?:~[^:/]{1,300})?)"
_CELL = re.compile(rf"entry/{_SHEET}:(?P<line>\w+)(?:\.(?P<row>[1-9][0-9]{{0,4}}))?")


class Overtaken(InputError):
    """Someone else has changed the value since it was shown. `seen` is what it holds now."""

    def __init__(self, seen: str, label: str = "") -> None:
        what = f"changed this to “{seen[:200]}”" if seen else "cleared this"
        super().__init__(f"has {what} meanwhile.")
        self.seen, self.label = seen, label


@dataclass(frozen=True, slots=True)
class Cell:
    """An input line, or a cell of a table. `row_label` names a row that the procedure decides."""

    sheet: str
    line: Line
    row: int = 0
    row_label: str = ""

    @classmethod
    def named(cls, name: str, row_label: str = "") -> "Cell":
        match = _CELL.fullmatch(name)
        form = all_forms().get(match["form"]) if match else None
        if match and form:
            row = int(match["row"] or 0)
            line = (form.column if row else form.line).get(match["line"])
            if line and line.is_input and row <= (form.table.max_rows if form.table else 0):
                return cls(match["sheet"], line, row, row_label[:300])
        raise InputError("The form has no such input. Reload the page.")

    @property
    def label(self) -> str:
        """For the change log."""
        row = f"{self.row_label or f'row {self.row}'}, " if self.row else ""
        number = f"line {self.line.key}, " if self.line.key.isdigit() else ""
        return f"{sheet_label(self.sheet)}, {row}{number}{self.line.label}"


def form_of(sheet_key: str) -> Form:
    match = re.fullmatch(_SHEET, sheet_key)
    if not match or match["form"] not in all_forms():
        raise InputError("There is no such form. Reload the page.")
    return all_forms()[match["form"]]


def sheet_label(sheet_key: str) -> str:
    form_id, *scope = sheet_key.split("~")
    form = all_forms().get(form_id)
    name = form.name(form_id) if form else form_id
    return f"{name} ({', '.join(scope)})" if scope else name


class Entries:
    """A working copy. `before` and `after` describe what was changed, for the log."""

    def __init__(
        self, entries: Any, answers: Mapping[str, str], answered_figures: Mapping[str, str]
    ) -> None:
        stored = from_json(Mapping[str, SheetEntries], entries, "entries")
        self._lines = {key: dict(sheet.lines) for key, sheet in stored.items()}
        self._rows = {key: [dict(row) for row in sheet.rows] for key, sheet in stored.items()}
        self.answers, self.answered_figures = dict(answers), dict(answered_figures)
        self.before: dict[str, str] = {}
        self.after: dict[str, str] = {}
        self.rows_moved = False

    def sheets(self) -> dict[str, SheetEntries]:
        """Without empty sheets, and without empty rows at the end of a table."""
        found = {}
        for key in sorted(self._lines.keys() | self._rows.keys()):
            rows = [row for row in self._rows.get(key, ()) if row.keys() != {ROW_LABEL}]
            while rows and not rows[-1]:
                rows.pop()
            if rows or self._lines.get(key):
                found[key] = SheetEntries(self._lines.get(key, {}), tuple(rows))
        return found

    def to_json(self) -> dict[str, Any]:
        return to_json(self.sheets())

    def put(self, cell: Cell, entry: Entry | None, seen: str) -> str:
        """Returns the fingerprint of what the cell then holds."""
        if cell.row and is_blank(entry):
            entry = None
        if cell.row and entry and not cell.row_label:
            self.begin(cell.sheet)
        holder = self._holder(cell)
        old, new = fingerprint(holder.get(cell.line.key)), fingerprint(entry)
        if old not in (seen, new):
            raise Overtaken(old, cell.label)
        if holder.get(cell.line.key) != entry:
            self._note(cell.label, old, new)
            if entry is None:
                del holder[cell.line.key]
            else:
                holder[cell.line.key] = entry
        return new

    def begin(self, sheet: str) -> None:
        """A new batch test stores its estimator, since a test that names none keeps EPA's line."""
        if form_of(sheet) in (BATCH_DATA, BATCH_RATES) and not any(self._rows.get(sheet, ())):
            self._lines.setdefault(sheet, {}).setdefault("fit", Entry(NEW_ESTIMATOR))

    def leave_out(self, cell: Cell, reason: str) -> None:
        """Leaves the cell's row out of the fit, unless it has a reason already."""
        place = replace(cell, line=form_of(cell.sheet).column["left_out"])
        if "left_out" not in self._holder(place):
            self.put(place, Entry(reason), "")

    def _holder(self, cell: Cell) -> dict[str, Entry]:
        if not cell.row:
            return self._lines.setdefault(cell.sheet, {})
        rows = self._rows.setdefault(cell.sheet, [])
        if cell.row_label and all(ROW_LABEL in row for row in rows):
            name = Entry(cell.row_label)
            if all(row[ROW_LABEL] != name for row in rows):
                rows.append({ROW_LABEL: name})
            return next(row for row in rows if row[ROW_LABEL] == name)
        rows += [{} for _ in range(cell.row - len(rows))]
        return rows[cell.row - 1]

    def answer(self, warnings: Mapping[str, str], text: str, seen: str) -> str:
        """`warnings` holds the figures that the author was shown, by finding key."""
        text = text.strip()
        if len(text) > LONGEST_TEXT:
            raise InputError(f"Keep this to {LONGEST_TEXT:,} characters.")
        for key in warnings:
            if (old := self.answers.get(key, "")).split() not in (seen.split(), text.split()):
                raise Overtaken(old, f"Answer to {key}")
        for key, figures in warnings.items():
            old, old_figures = self.answers.pop(key, ""), self.answered_figures.pop(key, "")
            if old != text:
                self._note(f"Answer to {key}", old, text)
            if text:
                self.answers[key], self.answered_figures[key] = text, figures
                if old and old_figures != figures:
                    self._note(f"Figures answered in {key}", old_figures, figures)
        return text

    def remove_row(self, sheet: str, number: int, seen: str) -> None:
        rows = self._unchanged_rows(sheet, seen)
        if 1 <= number <= len(rows):
            self._note(
                f"{sheet_label(sheet)}, row {number}", _described([rows.pop(number - 1)]), "removed"
            )
            self.rows_moved = True

    def replace_rows(self, sheet: str, rows: Sequence[Row], seen: str, file: str = "") -> None:
        """`file` is the SHA-256 of the attachment that the rows were read from."""
        old = self._unchanged_rows(sheet, seen)
        self._note(f"{sheet_label(sheet)}, table", _described(old), _described(rows))
        if rows:
            self.begin(sheet)
        self._rows[sheet] = [dict(row) for row in rows]
        lines = self._lines.setdefault(sheet, {})
        lines.pop(SERIES_FILE, None)
        lines |= {SERIES_FILE: Entry(file)} if file else {}
        self.rows_moved = True

    def forget(self, sheet: str) -> None:
        held = [self._lines.pop(sheet, {}), *self._rows.pop(sheet, [])]
        self._note(sheet_label(sheet), _described(held), "")

    def _unchanged_rows(self, sheet: str, seen: str) -> list[dict[str, Entry]]:
        form_of(sheet)
        if rows_fingerprint(self.sheets().get(sheet, SheetEntries()).rows) != seen:
            raise InputError("Someone else has just changed this table. Look at it, and try again.")
        return self._rows.setdefault(sheet, [])

    def _note(self, label: str, old: str, new: str) -> None:
        self.before.setdefault(label, old)
        self.after[label] = new


def findings_named(cell: str) -> dict[str, str]:
    """Reads a cell named `answer/{"finding key": "figures", ...}`."""
    try:
        named = json.loads(cell.removeprefix("answer/"))
    except (ValueError, RecursionError):
        named = None
    figures: dict[str, str] = from_json(Mapping[str, str], named, "The list of warnings")
    from_json(tuple[str, ...], list(figures), "The list of warnings")  # it checks values, not keys
    return figures


def _described(rows: Sequence[Row]) -> str:
    cells = (", ".join(f"{key} {fingerprint(row[key])}" for key in sorted(row)) for row in rows)
    return "; ".join(filter(None, cells))
