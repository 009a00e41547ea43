"""The rows of a report's sheets as tables."""

from collections.abc import Mapping

from forms_engine.core.forms.form import Form
from forms_engine.core.results.result import Result
from forms_engine.core.sheets.sheet import Sheet
from forms_engine.core.values.value import Value
from measures.numbers import show
from reports.pdf.tables import Cell, Table, number, text


def sheet_of(result: Result, form: Form) -> Sheet | None:
    return result.sheet(form.ids[0])


def paragraphs(words: str) -> str:
    return "".join(f"<p>{text(line).markup}</p>" for line in words.splitlines() if line.strip())


def shown_against(value: Value, row: Mapping[str, Value]) -> str:
    """Never rounded onto or across a limit of its row."""
    limits = [row[key].number for key in ("minimum", "maximum") if key in row]
    if value.number is None or value is not row.get("value"):
        return value.shown()
    rounded = (show(value.number, against=limit) for limit in limits)
    return max([value.shown(), *rounded], key=len)


def rows_table(sheet: Sheet | None, first: int, **widths: int) -> str:
    """The row's name in a column `first` points wide, and then the columns that are named."""
    if sheet is None or sheet.form.table is None:
        return ""
    lines = [sheet.form.column[key] for key in widths]
    head = [
        text(
            line.label
            + (f" ({line.unit})" if line.key == "hours" and line.label != "Hours" else ""),
            "n" * (line.kind == "number"),
        )
        for line in lines
    ]
    table = Table([first, *widths.values()], [text(sheet.form.table.row_name), *head])
    for index, row in enumerate(sheet.rows, 1):
        cells: list[Cell] = [
            number(shown_against(row[line.key], row))
            if line.kind == "number"
            else text(row[line.key].shown() or "—")
            for line in lines
        ]
        table.rows.append([text(sheet.row_label(index)), *cells])
    return table.html()
