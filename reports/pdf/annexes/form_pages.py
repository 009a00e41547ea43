"""The annex of forms. Each is printed whole once; its other sheets are rows of tables."""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import replace
from html import escape

from forms_engine.core.forms.lines import Line
from forms_engine.core.plots.svg import plot_svg
from forms_engine.core.results.result import Result
from forms_engine.core.sheets.layout import blocks
from forms_engine.core.sheets.sheet import Sheet
from forms_engine.core.values.notation import markup
from forms_engine.core.values.value import Value
from measures.units import pretty
from reports.pdf.annexes.lines import (
    Wording,
    is_in_use,
    is_numbered,
    label_of,
    short_name,
    with_unit,
)
from reports.pdf.annexes.varying import Address, Varying, address_of, by_variation
from reports.pdf.sections import Section
from reports.pdf.tables import Cell, Column, Table, grid, text, words

FORMS = "Annex A. Forms"
_MOST_SIDE_BY_SIDE = 4
_MOST_PLOTS_OF_A_FORM = 12
_LONG_TEXT = 22

Entry = tuple[Line, Sequence[Value]]


def form_sections(result: Result, wording: Wording) -> list[Section]:
    """In the order of filling. Sheets that use only some of a form's lines stand apart."""
    alike: dict[Hashable, list[Sheet]] = {}
    for block in blocks(result.sheets):
        for sheet in block.sheets:
            alike.setdefault((sheet.form_id, *sheet.lines), []).append(sheet)
    return [
        _FormPages(sheets, f"A{number}", wording).section()
        for number, sheets in enumerate(alike.values(), 1)
    ]


class _FormPages:
    def __init__(self, sheets: Sequence[Sheet], number: str, wording: Wording) -> None:
        self.sheets, self.first, self.number, self.wording = sheets, sheets[0], number, wording
        few = len(sheets) <= _MOST_SIDE_BY_SIDE and not self.first.form.table
        self.whole = sheets if few else sheets[:1]
        self.tables: list[str] = []
        self.found_in: dict[tuple[bool, str], str] = {}  # by whether it is a column, and its key

    def section(self) -> Section:
        lines, columns = list(self._lines()), list(self._columns())
        if len(self.whole) < len(self.sheets):
            self._tabulate([address_of(sheet) for sheet in self.sheets], lines, in_table=False)
            self._tabulate(self._row_addresses(), columns, in_table=True)
        section = Section(f"{self.number}. {self.first.heading}", chapter=FORMS)
        short = len(lines) + len(self.first.rows) < 9
        section.add("", self._whole(lines, columns), self._note(), keep_together=short)
        section.add("", "".join(self.tables))
        self._add_plots(section)
        return section

    def _note(self) -> str:
        notes = [self.first.basis]
        if len(self.whole) < len(self.sheets):
            notes.append(
                f"Filled in {len(self.sheets):,} times, and printed whole for {self.first.scope.label or 'the first'}. "
                "A line that names no table is the same each time."
            )
        elif shared := ", ".join(_named(self.first, self._differing(), differing=False)):
            notes.append(f"For {shared}.")
        return " ".join(notes)

    def _differing(self) -> set[str]:
        first = address_of(self.first)
        return {n for s in self.whole for n, each in address_of(s).items() if each != first[n]}

    def _lines(self) -> Iterator[Entry]:
        heading = ""
        for line in self.first.form.lines:
            if line.hidden or line.key not in self.first.lines:
                continue
            heading = line.section or heading  # passes to the next line if this one is left out
            values = [sheet[line.key] for sheet in self.sheets]
            if is_numbered(line, False) or any(map(is_in_use, values)):
                yield replace(line, section=heading), values
                heading = ""

    def _columns(self) -> Iterator[Entry]:
        for column in self.first.form.column.values():
            cells = [row[column.key] for sheet in self.sheets for row in sheet.rows]
            in_use = is_numbered(column, True) or any(cell.state != "empty" for cell in cells)
            if cells and in_use and not column.hidden:
                yield column, cells

    def _row_addresses(self) -> list[Address]:
        table = self.first.form.table
        name = f"{table.row_name} " if table else ""  # the space tells it from the sheet's own zone
        return [
            address_of(sheet) | {name: sheet.row_label(row).removeprefix(name)}
            for sheet in self.sheets
            for row in range(1, len(sheet.rows) + 1)
        ]

    def _tabulate(
        self, addresses: Sequence[Address], entries: Sequence[Entry], *, in_table: bool
    ) -> None:
        if not entries:
            return
        lines = {line.key: line for line, _ in entries}
        cells = {line.key: [self.wording.cell(v) for v in values] for line, values in entries}
        printed = len(self.first.rows) if in_table else 1
        for varying in by_variation(addresses, cells):
            if max(varying.rows.values()) < printed:
                continue
            name = f"Table {self.number}.{len(self.tables) + 1}"
            self.found_in |= {(in_table, key): name for key in varying.keys}
            by = ", ".join(each.strip().lower() for each in varying.names)
            title = f"{name}, by {escape(by)}" if by else name
            self.tables.append(grid(*_columns_of(varying, lines, cells, in_table), title))

    def _whole(self, lines: Sequence[Entry], columns: Sequence[Entry]) -> str:
        table = self.first.form.table
        if table is None:
            differing = self._differing()
            heads = [", ".join(_named(s, differing, differing=True)) or "Value" for s in self.whole]
            return self._side_by_side(lines, [head[0].upper() + head[1:] for head in heads])
        order = ["", *self.first.form.line]
        before = [entry for entry in lines if order.index(entry[0].key) <= order.index(table.after)]
        return (
            self._side_by_side(before, ["Value"])
            + self._rows(columns)
            + self._side_by_side(lines[len(before) :], ["Value"])
        )

    def _rows(self, columns: Sequence[Entry]) -> str:
        sheet, table = self.first, self.first.form.table
        assert table is not None
        order = range(len(sheet.rows))[:: -1 if table.last_row_first else 1]
        printed = [
            Column(
                with_unit(f"{line.key}. " * is_numbered(line, True) + label_of(line, True), line),
                [self.wording.cell(cells[index]) for index in order],
            )
            for line, cells in columns
        ]
        legend = [
            f"<b>{short_name(line, True)}</b> {how}"
            for line, cells in columns
            if (how := self._how(line, cells, True))
        ]
        names = words(table.row_name, [sheet.row_label(index + 1) for index in order])
        return grid([names], printed) + (
            f'<p class="f legend">{". ".join(legend)}.</p>' if legend else ""
        )

    def _side_by_side(self, entries: Sequence[Entry], heads: Sequence[str]) -> str:
        widths = [25, 0, 68, *[62 if len(heads) > 1 else 84] * len(heads)]
        head = [text("Line"), Cell(markup(self.first.name)), text("Unit")]
        table = Table(widths, [*head, *(text(each, "n") for each in heads)])
        for line, values in entries:
            if line.section:
                table.rows.append([Cell(markup(line.section), "s", len(widths))])
            table.rows.append(self._line(line, values))
        return table.html()

    def _line(self, line: Line, values: Sequence[Value]) -> list[Cell]:
        how = self._how(line, values, False)
        item = label_of(line, False) + (f' <span class="f">{how}</span>' if how else "")
        key = text(line.key if is_numbered(line, False) else "", "k")
        values = values[: len(self.whole)]
        shown = {self.wording.shown(value) for value in values}
        if line.kind not in ("number", "yes-no") and len(shown) == 1:
            if len(said := shown.pop()) > _LONG_TEXT * (len(values) + 1):
                answer = f'{item}<p class="answer">{text(said).markup}</p>'
                return [key, Cell(answer, span=len(values) + 2)]
            return [key, Cell(item), text(said, "t", len(values) + 1)]
        cells = [self.wording.cell(value, "n r" if line.result else "n") for value in values]
        return [key, Cell(item, "r" * line.result), text(pretty(line.unit), "u"), *cells]

    def _how(self, line: Line, values: Sequence[Value], in_table: bool) -> str:
        notes = self.wording.how(line, values)
        if table := self.found_in.get((in_table, line.key)):
            notes.append(table.replace(" ", "\u00a0"))
        how = "; ".join(notes)
        return how if not how or how.startswith("=") else f"– {how}"

    def _add_plots(self, section: Section) -> None:
        plots = [(sheet, plot) for sheet in self.sheets for plot in sheet.plots()]
        for sheet, plot in plots[:_MOST_PLOTS_OF_A_FORM]:
            caption = ", ".join(filter(None, (plot.title, sheet.scope.label)))
            section.add("", plot_svg(plot), caption, keep_together=True)
        if more := len(plots[_MOST_PLOTS_OF_A_FORM:]):
            section.add(
                "", f"<p>Plots not printed: {more}. Their data are in the tables above.</p>"
            )


def _named(sheet: Sheet, names: set[str], *, differing: bool) -> list[str]:
    """The parts of the sheet's scope that are, or are not, among the names."""
    return [
        f"zone {each}" if name == "Zone" else str(each)
        for name, each in address_of(sheet).items()
        if each and (name in names) == differing
    ]


def _columns_of(
    varying: Varying, lines: Mapping[str, Line], cells: Mapping[str, Sequence[Cell]], in_table: bool
) -> tuple[list[Column], list[Column]]:
    """Lines that repeat one another, in the same unit, share a column."""
    alike: dict[tuple[str, tuple[Cell, ...]], list[Line]] = {}
    for key in varying.keys:
        column = tuple(cells[key][first] for first in varying.rows.values())
        alike.setdefault((lines[key].unit, column), []).append(lines[key])
    columns = [
        Column(with_unit("; ".join(short_name(line, in_table) for line in same), same[0]), column)
        for (_, column), same in alike.items()
    ]
    names = [
        Column(escape(name.strip()), [text(address[index] or "—") for address in varying.rows])
        for index, name in enumerate(varying.names)
    ]
    return names, columns
