"""Gives every value of a Result a cell: an input, a constant, or a live formula."""

from collections.abc import Sequence
from functools import reduce

from forms_engine.core.formulas.formula import Plain
from forms_engine.core.formulas.gaps import BARRED, EMPTY, Gap
from forms_engine.core.results.result import Result
from forms_engine.core.values.trace import where
from forms_engine.core.values.value import Origin, Value
from measures.units import conversion, pretty
from reports.workbook.form_tabs import form_tabs
from reports.workbook.grid import Live, Spot, Tab
from reports.workbook.terms import (
    ALWAYS,
    NEVER,
    NOTHING,
    PRODUCT,
    SUM,
    Term,
    branch,
    choose,
    literal,
)
from reports.workbook.translation import Translator, has_live_formula, is_literal

_NOT_AVAILABLE = Term("NA()")
_TYPED_COLUMN, _USED_COLUMN = 1, 3


class CellWriter:
    def __init__(self, result: Result) -> None:
        self.spots: dict[Value, Spot] = {}
        self.typed: dict[Value, Spot] = {}  # the cells that a reviewer may change
        self.held: list[Value] = []  # solved and fitted values, which are constants here
        self.forms = form_tabs(result, self.spots)
        self.inputs = Tab("Inputs", (66, 14, 20, 14, 66), frozen=(2, 1))
        self.inputs.add_row("Inputs: change the yellow cells", style="title")
        head = self.inputs.add_row("Item", "", "Unit", "", "Source", style="head")
        self.inputs.at(head, _TYPED_COLUMN).put("Value", "column")
        self.inputs.at(head, _USED_COLUMN).put("As used", "column")
        self.steps = Tab("Steps", (80, 14, 14, 14), frozen=(2, 1))
        self.steps.add_row("Steps between the forms", style="title")
        head = self.steps.add_row("Item", "", "Unit", style="head")
        self.steps.at(head, 1).put("Value", "column")
        self._may_be_empty: set[Value] = set()
        self._ranges: dict[tuple[object, ...], tuple[Spot, Spot]] = {}
        conditions = {c for value in result.values for c in (value.when, *value.stops) if c}
        self._inline = {c for c in conditions if c.sheet is None and has_live_formula(c)}
        for value in sorted(filter(_is_recorded, result.values), key=_record_order):
            self._write(value)
        for value in result.values:
            if not (_is_recorded(value) or value in self._inline or self._needs_no_cell(value)):
                self._write(value)

    def _needs_no_cell(self, value: Value) -> bool:
        return is_literal(value) and not isinstance(value.plain, str)

    def term(self, value: Value, tab: Tab | None) -> Term:
        if value in self._inline:
            return Translator(self, value, tab).whole()
        if value not in self.spots:
            if self._needs_no_cell(value):
                return _fixed(value.plain)
            self._write(value)
        cell = self.spots[value].seen_from(tab)
        return Term(cell, f'{cell}=""' if value in self._may_be_empty else NEVER, is_cell=True)

    def cell_range(self, values: Sequence[Value], tab: Tab | None) -> str:
        """The values as one column of cells: where they stand, or else gathered under Steps."""
        key = tuple(value.plain if is_literal(value) else value for value in values)
        if key not in self._ranges:
            found = [self.spots[value] for value in values if value in self.spots]
            in_line = [
                found[0].tab.at(found[0].row + n, found[0].column)
                for n in range(len(values))
                if found
            ]
            if not found or found != in_line:
                terms = [self.term(value, self.steps) for value in values]
                found = [
                    self._step(
                        value.label or "Table", Live(term.or_else('""'), value.plain), value.unit
                    )
                    for value, term in zip(values, terms, strict=True)
                ] or [self._step("No values", Live('""', EMPTY))]
            self._ranges[key] = found[0], found[-1]
        first, last = self._ranges[key]
        return f"{first.seen_from(tab)}:{last.address}"

    def helper(self, label: str, live: Live) -> str:
        return self._step(label, live).seen_from(None)

    def interpolation(self, at: str, x: Sequence[Value], y: Sequence[Value]) -> Term:
        """One row for each point: the answer so far, then the last point that had both values."""
        terms = [
            (self.term(a, self.steps), self.term(b, self.steps)) for a, b in zip(x, y, strict=True)
        ]
        found, x0, y0 = '""', '""', '""'
        for across, up in terms:
            x1, y1, blank = across.text, up.text, choose(across.empty, ALWAYS, up.empty)
            between = f'IF(AND({x0}<>{x1},({at}-{x0})*({at}-{x1})<=0),{y0}+({y1}-{y0})*({at}-{x0})/({x1}-{x0}),"")'
            answer = choose(blank, found, f'IF(OR({found}<>"",{x0}="",{at}=""),{found},{between})')
            spot = self._step(
                "Interpolation: answer so far, last x, last y",
                Live(answer if x0 != '""' else '""', EMPTY),
            )
            last_x, last_y = self.steps.at(spot.row, 2), self.steps.at(spot.row, 3)
            last_x.put(Live(choose(blank, x0, x1), EMPTY), "value")
            last_y.put(Live(choose(blank, y0, y1), EMPTY), "value")
            found, x0, y0 = spot.address, last_x.address, last_y.address
        cell = f"'{self.steps.name}'!{found}"
        return Term(cell, f'{cell}=""', is_cell=True) if terms else NOTHING

    def _step(
        self, label: str, content: Live | Plain, unit: str = "", style: str = "value"
    ) -> Spot:
        spot = self.steps.at(self.steps.add_row(label, "", pretty(unit), style="wrap"), 1)
        spot.put(content, style)
        return spot

    def _write(self, value: Value) -> None:
        tab = self.spots[value].tab if value in self.spots else self.steps
        if value.origin is Origin.SOLVED and value.source is None:
            return self._hold(value)
        if value.source is not None:
            term = self._converted(value.source, value.unit, tab)
        elif value.formula is None:
            return self._write_given(value, tab)
        elif has_live_formula(value):
            term = Translator(self, value, tab).whole()
            if value.line and value.line.is_input and value.line.needed is True:
                term = Term(term.or_else("NA()"))
        else:
            return self._hold(value)
        if (
            value.plain is BARRED
            and value.source is not None
            and value.source.known
            and not value.stops
            and not value.when
        ):
            term = _NOT_AVAILABLE  # the line refuses what it was given
        return self._put_live(value, term, tab)

    def _put(self, value: Value, content: Live | Plain, style: str) -> None:
        if value in self.spots:
            self.spots[value].put(content, style)
        else:
            self.spots[value] = self._step(value.label, content, value.unit, style)

    def _put_live(self, value: Value, term: Term, tab: Tab) -> None:
        def unless(rest: Term, stop: Value) -> Term:
            return branch(Term(self.term(stop, tab).or_else(NEVER)), _NOT_AVAILABLE, rest)

        if len(value.stops) > 6:
            stops = self.cell_range(value.stops, tab)
            term = branch(Term(f"SUMPRODUCT(--({stops}=TRUE))>0"), _NOT_AVAILABLE, term)
        else:
            term = reduce(unless, value.stops, term)
        text = term.or_else('""')
        if value.when is not None:
            applies = self.term(value.when, tab).or_else(NEVER)
            text = choose(applies, text, '""')
        if term.empty != NEVER or value.when is not None:
            self._may_be_empty.add(value)
        self._put(
            value,
            Live(text, value.plain),
            "result" if value.line and value.line.result else "value",
        )

    def _converted(self, source: Value, unit: str, tab: Tab) -> Term:
        term = self.term(source, tab)
        if term.empty == ALWAYS or source.unit == unit:
            return term
        before, factor, after = conversion(source.unit, unit)
        text = f"({term.text}-{literal(before).text})" if before else term.within(PRODUCT)
        text += f"*{literal(factor).text}" * (factor != 1) + f"+{literal(after).text}" * bool(after)
        return Term(text, term.empty, SUM)

    def _hold(self, value: Value) -> None:
        self.held.append(value)
        if value.plain is EMPTY:
            self._may_be_empty.add(value)
        self._put(
            value,
            Live(_fixed(value.plain).text, value.plain) if not value.known else value.plain,
            "solved",
        )

    def _write_given(self, value: Value, tab: Tab) -> None:
        line = value.line
        optional = line is not None and line.needed is not True
        if optional or value.plain is EMPTY:
            self._may_be_empty.add(value)
        if isinstance(value.plain, str | bool) or (line and line.kind != "number"):
            self._put(
                value,
                value.plain if value.state in ("known", "empty") else Live("NA()", value.plain),
                "fixed",
            )
        elif (
            value.row
            and value.when is None
            and not value.stops
            and value.state in ("known", "empty")
        ):
            self.typed[value] = self.spots[value]
            self._put(value, value.plain, "input")
        else:
            used = self._add_input(value, optional and value.state in ("known", "empty"))
            if line is None:
                self.spots[value] = used
            else:
                cell = used.seen_from(tab)
                self._put_live(value, Term(cell, f'{cell}=""' if optional else NEVER), tab)

    def _add_input(self, value: Value, optional: bool) -> Spot:
        """A blank or a text there becomes #N/A in the column that formulas use, and never 0."""
        label = f"{where(value)}: {value.label}" if value.sheet else value.label
        source = value.note or (value.origin.capitalize() if value.known else "Not given")
        row = self.inputs.add_row(label, "", pretty(value.unit), "", source, style="wrap")
        typed, used = self.inputs.at(row, _TYPED_COLUMN), self.inputs.at(row, _USED_COLUMN)
        self.typed[value] = typed
        typed.put(value.plain, "input")
        otherwise = f'IF({typed.address}="","",NA())' if optional else "NA()"
        now = BARRED if value.plain is EMPTY and not optional else value.plain
        used.put(Live(f"IF(ISNUMBER({typed.address}),{typed.address},{otherwise})", now), "value")
        return used


def _fixed(plain: Plain) -> Term:
    if isinstance(plain, Gap):
        return NOTHING if plain is EMPTY else _NOT_AVAILABLE
    return literal(plain)


def _is_recorded(value: Value) -> bool:
    return (
        value.origin is Origin.RECORDED
        and value.sheet is None
        and value.source is None
        and not is_literal(value)
    )


def _record_order(value: Value) -> tuple[bool, str, bool, str]:
    """The unit first, then day by day, with a day's operating data before its zones and samples."""
    parts = value.place.split("/")
    return parts[0] == "event", "/".join(parts[:2]), len(parts) > 3, value.place
