"""The filled forms: line number, label, unit, and a column for each zone."""

from collections.abc import Container, Mapping, Sequence
from dataclasses import replace
from html import escape
from itertools import groupby

from forms_engine.core.forms.documents import DOCUMENTS, document_of
from forms_engine.core.forms.lines import Line
from forms_engine.core.plots.svg import plot_svg
from forms_engine.core.results.result import Result
from forms_engine.core.sheets.layout import Block, blocks, derivation
from forms_engine.core.study.inputs import Study
from forms_engine.core.values.notation import markup, name_markup
from forms_engine.core.values.trace import method
from forms_engine.core.values.value import Origin, Value
from measures.units import pretty
from reports.pdf.repeats import Repeats, repeats
from reports.pdf.sections import Part, Section
from reports.pdf.tables import PAGE_WIDTH, Cell, Table, chunks, text

_MOST_COLUMNS = 5
_LONG_TEXT = 28
_GAP_WORDS = {"empty": "—", "missing": "missing", "barred": "barred"}

Entry = tuple[Line, Sequence[Value]]


def form_sections(
    study: Study, result: Result, interpretations: Mapping[str, int]
) -> list[Section]:
    printer = _Printer(interpretations, {a.sha256: a.name for a in study.attachments})
    arranged = blocks(result.sheets)
    repeated = repeats(arranged)
    sections = []
    for (event, compound), group in groupby(arranged, lambda b: (b.scope.event, b.scope.compound)):
        about = ", ".join(str(part) for part in (event, compound and compound.name) if part)
        section = Section(about or "The evaluation as a whole", chapter="Forms")
        for block in group:
            section.parts.append(_form_part(block, printer, repeated.get(block.first.key)))
            for sheet in block.sheets:
                for plot in sheet.plots():
                    caption = ", ".join(filter(None, (plot.title, sheet.scope.label)))
                    section.add("", plot_svg(plot), caption, keep_together=True)
        sections.append(section)
    return sections


def _form_part(block: Block, printer: "_Printer", repeated: Repeats | None) -> Part:
    first = block.first
    lines = _printed_lines(block, repeated.keys if repeated else ())
    note = "; ".join(filter(None, (block.scope.label, f"basis: {first.form.basis}")))
    if repeated:
        note += f". Lines and formulas not repeated here are as on {repeated.printed_for}."
    return Part(
        first.heading,
        printer.block(block, lines, repeated.formulas if repeated else ()),
        note[0].upper() + note[1:],
        keep_together=len(lines) + len(first.rows) < 13,
        listed=block.scope.event is None,
    )


def basis_table(result: Result) -> str:
    table = Table([190, 150, 0], [text("Form"), text("Source"), text("Basis")])
    for sheet in {sheet.form_id: sheet for sheet in result.sheets}.values():
        source = sheet.form.source or DOCUMENTS.get(document_of(sheet.form_id), "")
        table.rows.append([Cell(markup(sheet.heading)), text(source, "f"), text(sheet.basis, "f")])
    return table.html()


def _worth_printing(value: Value) -> bool:
    """A line that EPA does not number is left out when it is empty, or an option not in use."""
    return value.state != "empty" and not (value.origin is Origin.CONSTANT and value.plain is False)


def _printed_lines(block: Block, repeated: Container[str]) -> list[Entry]:
    lines: list[Entry] = []
    heading = ""
    for line, values in block.lines():
        heading = line.section or heading  # passes to the next line if this one is left out
        if line.key in repeated:
            continue
        if line.key.isdigit() or any(_worth_printing(value) for value in values):
            lines.append((replace(line, section=heading), values))
            heading = ""
    return lines


class _Printer:
    def __init__(self, interpretations: Mapping[str, int], files: Mapping[str, str]) -> None:
        self.interpretations, self.files = interpretations, files

    def block(self, block: Block, lines: Sequence[Entry], known: Container[tuple[str, str]]) -> str:
        table = block.first.form.table
        if table is None:
            return self._side_by_side(block, lines, block.column_heads, known=known)
        order = ["", *block.first.form.line]
        before = [entry for entry in lines if order.index(entry[0].key) <= order.index(table.after)]
        return (
            self._side_by_side(block, before, ["Value"])
            + self._rows(block)
            + self._side_by_side(block, lines[len(before) :], ["Value"])
        )

    def _rows(self, block: Block) -> str:
        sheet, table = block.first, block.first.form.table
        assert table is not None
        order = list(range(len(sheet.rows)))[:: -1 if table.last_row_first else 1]
        labels = [sheet.row_label(index + 1) for index in order]
        columns: list[Entry] = [
            (c, [sheet.rows[index][c.key] for index in order]) for c in block.columns()
        ]
        columns = [
            (c, cells)
            for c, cells in columns
            if len(c.key) == 1 or any(v.state != "empty" for v in cells)
        ]
        if table.row_name == "Zone":
            return self._side_by_side(block, columns, labels, "Col.")
        legend = [
            f"{self._title(column)}: {how}"
            for column, cells in columns
            if (how := self._how(column, cells))
        ]
        parts = []
        room = PAGE_WIDTH - min(150, 12 + 4 * max(map(len, (*labels, table.row_name))))
        for part in chunks(columns, room // 62):
            head = [
                Cell(self._title(c) + (f"<br>({escape(pretty(c.unit))})" if c.unit else ""), "n")
                for c, _ in part
            ]
            grid = Table(
                [0, *[min(90, room // len(part))] * len(part)], [text(table.row_name), *head]
            )
            for index, label in enumerate(labels):
                grid.rows.append([text(label), *(self._cell(cells[index]) for _, cells in part)])
            parts.append(grid.html())
        return "".join(parts) + (f'<p class="f legend">{". ".join(legend)}.</p>' if legend else "")

    def _title(self, column: Line) -> str:
        return f"{column.key}. " * (len(column.key) == 1) + markup(column.label)

    def _side_by_side(
        self,
        block: Block,
        entries: Sequence[Entry],
        heads: Sequence[str],
        first: str = "Line",
        known: Container[tuple[str, str]] = (),
    ) -> str:
        tables = []
        for part in chunks(range(len(heads)), _MOST_COLUMNS):
            widths = [26, 0, 58, *[52 if len(part) > 1 else 104] * len(part)]
            table = Table(
                widths,
                [
                    text(first),
                    Cell(markup(block.first.name)),
                    text("Unit"),
                    *(text(heads[n], "n") for n in part),
                ],
            )
            for line, values in entries:
                if line.section:
                    table.rows.append([Cell(markup(line.section), "s", len(widths))])
                table.rows.append(self._line(line, [values[n] for n in part], known))
            tables.append(table.html())
        return "".join(tables)

    def _line(
        self, line: Line, values: Sequence[Value], known: Container[tuple[str, str]]
    ) -> list[Cell]:
        numbered = line.key.isdigit() or (len(line.key) == 1 and values[0].row is not None)
        symbol = line.symbol if numbered else line.notation
        label = markup(line.label)
        if (
            symbol
            and line.kind == "number"
            and symbol.lower() not in line.label.lower().replace(",", " ").split()
        ):
            label += f", {name_markup(symbol)}"
        how = self._how(line, values, known)
        item = f'{label} <span class="f">{how}</span>' if how else label
        key = text(line.key if numbered else "", "k")
        shown = {self._shown(value) for value in values}
        if line.kind not in ("number", "yes-no") and len(shown) == 1:
            if len(words := shown.pop()) > _LONG_TEXT * max(1, len(values) - 1):
                return [
                    key,
                    Cell(f'{item}<p class="answer">{text(words).markup}</p>', span=len(values) + 2),
                ]
            return [key, Cell(item), text(words, "t", len(values) + 1)]
        cells = [self._cell(value) for value in values]
        if len(cells) > 2 and len(set(cells)) == 1 and line.is_input and values[0].row is None:
            cells = [Cell(f"{cells[0].markup} in each zone", f"{cells[0].style} c", len(cells))]
        return [key, Cell(item, "r" * line.result), text(pretty(line.unit), "u"), *cells]

    def _how(
        self, line: Line, values: Sequence[Value], known: Container[tuple[str, str]] = ()
    ) -> str:
        if all(value.state == "empty" or value.origin is Origin.CONSTANT for value in values):
            return ""
        formula, references = derivation(line, values)
        new = formula and (line.key, formula) not in known
        notes = [f"= {formula}"] if new and len(formula) < 400 else []
        if any(value.formula and method(value) for value in values):
            notes = ["see Numerical methods"]
        notes += [markup(reference) for reference in references[:2]] + ["…"] * (len(references) > 2)
        if line.interpretation in self.interpretations:
            notes.append(f"Interpretation {self.interpretations[line.interpretation]}")
        return "; ".join(notes)

    def _shown(self, value: Value) -> str:
        if value.line and value.line.kind == "file" and value.known:
            return f"Attached: {self.files.get(value.shown(), value.shown())}"
        return value.shown() if value.known else _GAP_WORDS[value.state]

    def _cell(self, value: Value) -> Cell:
        shown = self._shown(value)
        if value.origin is Origin.OVERRIDDEN:
            return text(f"{shown} †", "n o")
        if value.known and value.root().role == "non-detect":
            shown += " ND"
        if value.known and value.estimated:
            shown += " est."
        return text(shown, "n r" if value.line and value.line.result else "n")
