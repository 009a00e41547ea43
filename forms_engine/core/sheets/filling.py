"""Filling in one form. Lines are worked out on demand, so a formula may refer in any direction."""

import re
from collections.abc import Collection, Mapping, Sequence
from typing import Any

from forms_engine.core.forms.lines import Check, Line
from forms_engine.core.formulas.formula import formula
from forms_engine.core.formulas.functions import Undetermined
from forms_engine.core.formulas.gaps import BARRED, EMPTY, MISSING, Gap
from forms_engine.core.sheets.entries import ROW_LABEL, is_blank, match_rows, read_entry
from forms_engine.core.sheets.findings import Finding, Need
from forms_engine.core.sheets.sheet import NO_ENTRIES, Sheet
from forms_engine.core.study.inputs import Entry, SheetEntries
from forms_engine.core.values.computing import Problem, compute, gate, solve
from forms_engine.core.values.value import Origin, Value, absent, constant, plain_operands, upstream
from measures.errors import InputError
from measures.likely import unlikely
from measures.numbers import show
from measures.units import Quantity

Links = Mapping[str, Value]
# Looking a member up on its enum is slow enough to show in the time of an edit.
_COMPUTED, _ENTERED, _LINKED = Origin.COMPUTED, Origin.ENTERED, Origin.LINKED
_GIVEN = (Origin.RECORDED, Origin.CONSTANT)
_NOTHING = absent()
_TOO_FEW_ROWS = constant(MISSING)
_PLACEHOLDER = re.compile(r"\{([^{}]+)\}")


def fill(
    sheet: Sheet,
    entries: SheetEntries = NO_ENTRIES,
    links: Links | None = None,
    row_links: Sequence[Links] | None = None,
    only: Collection[str] | None = None,
    handed_out: Mapping[tuple[str, int], Value] | None = None,
) -> Sheet:
    """Fill the sheet from linked values and the user's entries; with `only`, just those lines.

    `handed_out` holds, by key and row, values that others already link to. They are filled in place.
    """
    _Filler(sheet, entries, links or {}, row_links, only, handed_out).run()
    return sheet


def _forget(values: dict[Any, Value], stale: set[Value]) -> None:
    for key in [key for key, value in values.items() if value in stale]:
        del values[key]


def _doubted_at_source(value: Value) -> bool:
    """An unlikely value is warned of where it was typed: in the record, or on an earlier form."""
    root = value.root()
    if root.sheet not in (None, value.sheet) and root.line and root.line.likely:
        return True
    ends = (each for each in upstream([root]) if each.origin is Origin.RECORDED)
    return any(
        unlikely(end.role, Quantity(end.number, end.unit)) for end in ends if end.number is not None
    )


class _Filler:
    def __init__(
        self,
        sheet: Sheet,
        entries: SheetEntries,
        links: Links,
        row_links: Sequence[Links] | None,
        only: Collection[str] | None,
        handed_out: Mapping[tuple[str, int], Value] | None,
    ) -> None:
        self.handed_out = handed_out
        self.sheet, self.form, self.entries = sheet, sheet.form, entries
        self.links, self.row_links = links, row_links
        self.lines = self.form.lines_by_id[sheet.form_id]
        if only is not None:
            self.lines = {key: line for key, line in self.lines.items() if key in only}
        self.checks = [c for c in self.form.checks if only is None or c.line in only]
        self.barring: dict[str, list[Check]] = {}
        for check in self.checks:
            for key in check.bars:
                self.barring.setdefault(key, []).append(check)
        self.finished_lines: dict[str, Value] = {}
        self.finished_cells: dict[tuple[str, int], Value] = {}
        self.conditions: dict[tuple[str, int], Value] = {}
        sheet.fixed_rows = row_links is not None
        self.row_count = self._count_rows() if self.form.table else 0
        if sheet.fixed_rows and any(ROW_LABEL in row for row in entries.rows):
            self._match_rows()
        sheet.entries = self.entries
        for key in links.keys() - self.form.input_keys:
            raise KeyError(f"{sheet.form_id} has no input line {key}.")

    def run(self) -> None:
        sheet = self.sheet
        for line in self.lines.values():
            if line.solve:
                self._get(line.key, 0)
        sheet.rows = [
            {key: self._get(key, row) for key in self.form.column}
            for row in range(1, self.row_count + 1)
        ]
        finished = self.finished_lines.get
        sheet.lines = {
            key: finished(key) or self._work_out(line, 0) for key, line in self.lines.items()
        }
        for check in self.checks:
            for row in range(1, self.row_count + 1) if check.each_row else (0,):
                self._check(check, row)
        if self.entries.lines or self.entries.rows:
            self._work_out_defaults()

    def _work_out_defaults(self) -> None:
        for value in self.sheet.values():
            line = value.line
            if value.origin is _ENTERED and value.known and line and line.default_formula:
                value.default = Value(EMPTY, line.unit, line.label, Origin.DEFAULT)
                self._bind(value.default, line.default_formula, value.row or 0)
                compute(value.default)

    def _match_rows(self) -> None:
        sheet = self.sheet
        labels = [sheet.row_label(row) for row in range(1, self.row_count + 1)]
        rows, gone = match_rows(self.entries.rows, labels)
        self.entries = SheetEntries(self.entries.lines, rows)
        if gone:
            message = f"What was entered for {', '.join(gone)} is not used: the table has no such row now."
            sheet.findings.append(Finding("note", "unused-rows", message, sheet))

    def _count_rows(self) -> int:
        table, sheet = self.form.table, self.sheet
        assert table is not None
        count = len(self.entries.rows if self.row_links is None else self.row_links)
        self.columns_gap: tuple[Value, ...] = ()
        if table.counted_by:
            sheet.fixed_rows, counter = True, self._get(table.counted_by, 0)
            self.columns_gap = () if counter.known else (counter,)
            return int(counter.number or 0)
        if count > table.max_rows:
            message = f"The table holds at most {table.max_rows:,} rows, not {count:,}."
            sheet.findings.append(Finding("error", "too-many-rows", message, sheet))
            self.columns_gap = (constant(BARRED),)
            return 0
        if count < table.min_rows:
            rows = "1 row" if table.min_rows == 1 else f"{table.min_rows} rows"
            label = sheet.scope.qualify(f"{sheet.name}: at least {rows}")
            sheet.shortfalls.append(Need(label, sheet=sheet))
            self.columns_gap = (_TOO_FEW_ROWS,)
        return count

    def _get(self, key: str, row: int) -> Value:
        """Row 0 stands for the lines."""
        if row:
            return self.finished_cells.get((key, row)) or self._work_out(self.form.column[key], row)
        line = self.lines.get(key)
        return _NOTHING if line is None else self.finished_lines.get(key) or self._work_out(line, 0)

    def _work_out(self, line: Line, row: int) -> Value:
        key = line.key
        if self.handed_out and (key, row) in self.handed_out:
            value = self.handed_out[key, row]
            value.plain, value.origin = EMPTY, _COMPUTED
        else:
            value = Value(EMPTY, line.unit, line.label, _COMPUTED)
        value.sheet, value.line = self.sheet, line
        if row:
            value.row = row
        gap = self._gate(value, line, row) if line.when or key in self.barring else None
        if line.formula:
            self._bind(value, line.formula, row)
            if gap is None and (problem := compute(value)):
                self._report(problem, value)
        else:
            self._take_input(value, line, row, gap is None)
        if gap is not None:
            value.plain = gap
        if row:
            self.finished_cells[key, row] = value
        else:
            self.finished_lines[key] = value
        return value

    def _gate(self, value: Value, line: Line, row: int) -> Gap | None:
        if line.when:
            value.when = self._condition(line.when, row)
        stops: list[Value] = []
        for check in self.barring.get(line.key, ()):
            if row and line.key in self.lines:
                continue  # where a line and a column share a key, `bars` means the line
            rows = ((row,) if row else range(1, self.row_count + 1)) if check.each_row else (0,)
            stops += [self._condition(check.when, each) for each in rows]
        if stops:
            value.stops = tuple(stops)
        return gate(value)

    def _condition(self, text: str, row: int) -> Value:
        value = self.conditions.get((text, row))
        if value is None:
            value = Value(EMPTY, "", "Condition", _COMPUTED)
            self._bind(value, text, row)
            if problem := compute(value):
                self._report(problem, value)
            self.conditions[text, row] = value
        return value

    def _bind(self, value: Value, text: str, row: int) -> None:
        value.formula = parsed = formula(text)
        keys, finished = self.form.line_names, {} if row else self.finished_lines
        operands = []
        for name in parsed.names:
            operands.append(finished.get(keys.get(name, "")) or self._operand(name, row))
        value.operands = tuple(operands)

    def _operand(self, name: str, row: int) -> Value | tuple[Value, ...]:
        if row and name in self.form.column:
            return self._get(name, row)
        key = self.form.line_names.get(name)
        if key is not None:
            return self._get(key, 0)
        count = self.row_count
        if name == "row":
            return constant(row, label="Row number")
        if name == "rows":
            return (
                self.columns_gap[0] if self.columns_gap else constant(count, label="Number of rows")
            )
        prefix, _, name = name.partition(".")
        if prefix == "line":
            return self._get(self.form.line_names[name], 0)
        if prefix == "entered":
            in_row = row and name in self.form.column
            entry = self._entry(name, row) if in_row else self._entry(self.form.line_names[name], 0)
            return constant(not is_blank(entry), label="Entered by the preparer")
        if prefix == "col":
            return self.columns_gap or tuple([self._get(name, r) for r in range(1, count + 1)])
        if self.columns_gap and not row:
            return self.columns_gap[0]
        other = {"prev": row - 1, "next": row + 1, "first": 1, "last": count}[prefix]
        return self._get(name, other) if 1 <= other <= count else _NOTHING

    def _entry(self, key: str, row: int) -> Entry | None:
        if not row:
            return self.entries.lines.get(key)
        return self.entries.rows[row - 1].get(key) if row <= len(self.entries.rows) else None

    def _take_input(self, value: Value, line: Line, row: int, applies: bool) -> None:
        links = (self.row_links[row - 1] if self.row_links else {}) if row else self.links
        link = links.get(line.key)
        entry = self._entry(line.key, row) if row or self.entries.lines else None
        value.origin = _ENTERED
        if entry is not None and not is_blank(entry):
            self._enter(value, line, entry, link, applies)
            if value.when is not None and value.when.plain is False:
                message = f"“{line.label}” does not apply as the form now stands, so what was entered there is not used."
                self._report(("note", "not-used", message), value)
        elif link is not None:
            value.source = link
            as_it_is = link.unit == line.unit or link.plain is EMPTY
            value.plain = link.plain if as_it_is else link.plain_in(line.unit)
            if link.estimated:
                value.estimated = True
            from_record = link.sheet is None and link.origin in _GIVEN
            value.origin = link.origin if from_record else _LINKED
        elif line.solve and applies:
            self._solve(value, line)
            return
        else:
            self._leave_blank(value, line, row, applies)
        if applies and type(value.plain) is float:
            self._check_range(value, line, value.plain)

    def _enter(
        self, value: Value, line: Line, entry: Entry, link: Value | None, applies: bool
    ) -> None:
        try:
            value.plain = read_entry(line, entry)
            if line.kind == "number" and entry.unit and entry.unit != line.unit:
                value.source = Value(value.plain, entry.unit, line.label, Origin.ENTERED)
                value.source.place = f"entry/{value.key}"
                value.plain = value.source.plain_in(line.unit)
        except InputError as error:
            value.plain, value.source = BARRED, None
            if applies:
                self._report(("error", "unreadable", str(error)), value)
        if entry.reason:
            value.note = entry.reason  # without a link, it says where the value was read from
        if link is not None:
            value.origin, value.replaced, value.note = Origin.OVERRIDDEN, link, entry.reason.strip()
            if applies and not value.note:
                label = f"{self.sheet.cite(value)}: the reason for the override"
                self.sheet.shortfalls.append(Need(label, sheet=self.sheet, value=value))
        elif line.default is not None and value.plain != line.default:
            value.replaced = constant(line.default, line.unit, "Default value")

    def _leave_blank(self, value: Value, line: Line, row: int, applies: bool) -> None:
        if line.default is not None:
            value.plain = line.default if isinstance(line.default, bool) else float(line.default)
        elif line.default_formula:
            self._bind(value, line.default_formula, row)
            if applies:
                self._report(compute(value), value)
            if value.plain == "":
                value.plain = EMPTY
        if value.plain is not EMPTY or (value.formula and not applies):
            value.origin, value.note = Origin.DEFAULT, line.default_note
            return
        needed = line.needed
        if isinstance(needed, str):
            needed = self._condition(needed, row).plain is True
        if needed:
            value.plain, value.formula, value.operands = MISSING, None, ()
        elif value.formula:
            value.origin = Origin.DEFAULT

    def _check_range(self, value: Value, line: Line, number: float) -> None:
        if abs(number) > 1e100 or not line.valid.admits(number):
            given = value.shown_with_unit() if abs(number) <= 1e100 else "a number this large"
            message = f"“{line.label}” must be {line.valid.rule}, not {given}."
            self._report(("error", "out-of-range", message), value)
            value.plain = BARRED
        elif line.likely and not line.likely.admits(number) and not _doubted_at_source(value):
            message = f"{value.shown_with_unit()} is possible but unlikely (usually {line.likely.rule}). Check the value and its unit."
            self.sheet.findings.append(Finding("warning", "unlikely", message, self.sheet, value))

    def _solve(self, value: Value, line: Line) -> None:
        assert line.solve is not None
        value.origin, value.plain = Origin.SOLVED, line.solve.low
        self.finished_lines[line.key] = value
        stale = set(solve(value, self._get(line.solve.residual, 0), line.solve))
        for finished in (self.finished_lines, self.finished_cells, self.conditions):
            _forget(finished, stale)
        self.sheet.findings = [f for f in self.sheet.findings if f.value not in stale]
        if value.plain is BARRED and not any(v.plain is BARRED for v in value.inputs()):
            self._report(("stop", "no-solution", line.solve.failure), value)
        value.residual = self._get(line.solve.residual, 0)

    def _check(self, check: Check, row: int) -> None:
        if self._condition(check.when, row).plain is True:
            message = _PLACEHOLDER.sub(lambda match: self._filled(match[1], row), check.message)
            value = self._get(check.line, row) if check.line else None
            self.sheet.findings.append(Finding(check.level, check.code, message, self.sheet, value))

    def _filled(self, text: str, row: int) -> str:
        parsed = formula(text)
        operands = [self._operand(name, row) for name in parsed.names]
        if parsed.names == (text,) and isinstance(operands[0], Value):
            return operands[0].shown() or "?"
        try:
            plain = parsed.evaluate(plain_operands(operands))
        except (ArithmeticError, Undetermined):
            return "?"
        if isinstance(plain, Gap):
            return "?"
        return show(plain) if isinstance(plain, float) else str(plain)

    def _report(self, problem: Problem | None, value: Value) -> None:
        if problem is None:
            return
        level, code, message = problem
        # Lines that share one fit fail together, and that is said once.
        if code != "undetermined" or all(f.message != message for f in self.sheet.findings):
            self.sheet.findings.append(Finding(level, code, message, self.sheet, value))
