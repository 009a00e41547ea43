"""A sheet that knows its numbers from an outline, and is filled in once more is asked of it.

Whoever reads such a sheet, or one of its values, finds what filling it at once would have given.
Like any sheet it belongs to one evaluation. Unlike others, only one thread may read it.
"""

from collections.abc import Collection, Sequence
from typing import Any

from forms_engine.core.forms.lines import Line
from forms_engine.core.formulas.formula import Plain
from forms_engine.core.formulas.gaps import Gap
from forms_engine.core.sheets.filling import Links, fill
from forms_engine.core.sheets.findings import Finding
from forms_engine.core.sheets.outlines import Outline, numbers_of, outline_of
from forms_engine.core.sheets.sheet import Sheet
from forms_engine.core.study.inputs import SheetEntries
from forms_engine.core.values.value import Value


def fill_on_demand(
    sheet: Sheet,
    entries: SheetEntries,
    links: Links | None,
    rows: Sequence[Links] | None,
    only: Collection[str] | None,
) -> Sheet:
    """Takes the place of `fill`."""
    outline = None if entries.lines or entries.rows else outline_of(sheet, links or {}, rows, only)
    if outline is None:
        return fill(sheet, entries, links, rows, only)
    sheet.__class__ = _DeferredSheet
    assert isinstance(sheet, _DeferredSheet)
    sheet.defer(outline, links, rows, only)
    return sheet


class _OnceFilled:
    """An attribute for which the sheet has to be filled in."""

    def __init__(self, name: str) -> None:
        self.name = name

    def __get__(self, holder: "_DeferredSheet | _DeferredValue", owner: type) -> Any:
        sheet = holder if isinstance(holder, Sheet) else holder.sheet
        assert isinstance(sheet, _DeferredSheet)
        sheet.fill_in()
        return getattr(holder, self.name)


class _DeferredValue(Value):
    def __init__(self, plain: Plain, sheet: Sheet, line: Line, row: int) -> None:
        self.plain, self.unit, self.label = plain, line.unit, line.label
        self.sheet, self.line = sheet, line
        if row:
            self.row = row


# Whatever an outline does not settle, so that an attribute added to Value is never read too early.
for _name in {"origin", *Value.__annotations__} - {"sheet", "line", "row", "estimated"}:
    setattr(_DeferredValue, _name, _OnceFilled(_name))


class _DeferredSheet(Sheet):
    lines: Any = _OnceFilled("lines")
    rows: Any = _OnceFilled("rows")

    def defer(
        self,
        outline: Outline,
        links: Links | None,
        rows: Sequence[Links] | None,
        only: Collection[str] | None,
    ) -> None:
        del self.lines, self.rows
        self._outline, self.fixed_rows = outline, outline.fixed_rows
        # Copies, since a procedure may go on to use its own for another sheet.
        self._links = dict(links or {})
        self._row_links = None if rows is None else [dict(row) for row in rows]
        self._only = None if only is None else frozenset(only)
        self._handed_out: dict[tuple[str, int], Value] = {}
        for check in outline.said:
            value = self[check.line] if check.line else None
            self.findings.append(Finding(check.level, check.code, check.message, self, value))

    def __getitem__(self, key: str) -> Value:
        value = self._handed_out.get((key, 0))
        if value is None:
            plain = self._outline.lines[self._outline.places[key]]
            line = self.form.lines_by_id[self.form_id][key]
            value = self._handed_out[key, 0] = _DeferredValue(plain, self, line, 0)
        return value

    def column(self, key: str) -> tuple[Value, ...]:
        line, place = self.form.column[key], list(self.form.column).index(key)
        return tuple(
            self._handed_out.setdefault((key, row), _DeferredValue(cells[place], self, line, row))
            for row, cells in enumerate(self._outline.rows, 1)
        )

    @property
    def line_keys(self) -> Collection[str]:
        return self._outline.places

    def unfinished(self, gap: Gap) -> list[Value]:
        return []

    def fill_in(self) -> None:
        """Becomes an ordinary sheet. What a procedure has since said or marked on it stays."""
        marked = [(value, dict(vars(value))) for value in self._handed_out.values()]
        for each, kind in ((self, Sheet), *((value, Value) for value, _ in marked)):
            each.__class__ = kind
        findings, shortfalls = self.findings, self.shortfalls
        self.lines, self.rows, self.findings, self.shortfalls = {}, [], [], []
        fill(self, self.entries, self._links, self._row_links, self._only, self._handed_out)
        if numbers_of(self) != (self._outline.lines, self._outline.rows):
            raise RuntimeError(f"A value was changed after it was linked to {self.key}.")
        self.findings, self.shortfalls = findings, shortfalls
        for value, attributes in marked:
            vars(value).update(attributes)
