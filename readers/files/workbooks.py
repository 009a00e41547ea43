"""Excel workbooks, read by calamine."""

import datetime
import io
import zipfile
from collections.abc import Iterator
from functools import partial
from xml.etree import ElementTree

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, SheetVisibleEnum

from measures.errors import InputError
from measures.numbers import exact
from readers import limits
from readers.cells.table import Row, Stored, Table
from readers.files.number_formats import as_shown
from readers.files.workbook_marks import Marks, xls_marks, xlsx_marks

DAMAGED = "The workbook is damaged or has a password. Open it in Excel and save it again as xlsx."
_UNSEEN = (
    "Hidden rows, error cells and number formats such as “<0.5” cannot be seen in this workbook. "
    "If it has any, save it as xlsx and send that."
)


def workbook_tables(data: bytes, archive: zipfile.ZipFile | None = None) -> list[Table]:
    """The visible worksheets. `archive` is the same data opened as a zip, for xlsx."""
    try:
        marks = xlsx_marks(archive) if archive else None
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        names = [s.name for s in book.sheets_metadata if s.visible == SheetVisibleEnum.Visible]
        if len(names) > limits.MAX_TABLES:
            raise limits.too_large("The workbook has too many sheets", str(limits.MAX_TABLES))
        sheets = [book.get_sheet_by_name(name) for name in names]
    except (CalamineError, ElementTree.ParseError, KeyError):
        raise InputError(DAMAGED) from None
    except BaseException as error:
        if type(error).__name__ == "PanicException":  # calamine's own; it cannot be imported
            raise InputError(DAMAGED) from None
        raise
    if not archive:
        marks = xls_marks(data)
    return [_table(sheet, (marks or {}).get(sheet.name)) for sheet in sheets if sheet.end]


def _table(sheet: CalamineSheet, marks: Marks | None) -> Table:
    caveat, marks = "" if marks else _UNSEEN, marks or Marks()
    rows = partial(_rows, sheet, marks)
    return Table(sheet.name, rows, "", sheet.name, marks.set_apart, marks.hidden_columns, caveat)


def _rows(sheet: CalamineSheet, marks: Marks) -> Iterator[Row]:
    # iter_rows begins at row 1, but at the first column that holds anything.
    margin = [""] * (sheet.start[1] if sheet.start else 0)
    merged = {(top, left): end for (top, left), (end, _) in sheet.merged_cell_ranges or ()}
    hanging: dict[int, tuple[str, int]] = {}
    for index, values in enumerate(sheet.iter_rows()):
        cells = margin + [value if type(value) is str else _text(value) for value in values]
        for column, code in marks.formats.get(index + 1, {}).items():
            if column < len(cells):
                cells[column] = as_shown(cells[column], code)
        for column, error in marks.errors.get(index + 1, {}).items():
            cells += [""] * (column + 1 - len(cells))
            cells[column] = error
        for column, cell in enumerate(cells if merged else ()):
            if (index, column) in merged:
                hanging[column] = (cell, merged[index, column])
            elif column in hanging and index <= hanging[column][1] and not isinstance(cell, Stored):
                cells[column] = cell or hanging[column][0]
        limits.check_shape(index + 1, len(cells))
        yield index + 1, cells


def _text(value: object) -> str:
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return Stored(exact(float(f"{value:.15g}")))  # Excel itself shows 15 digits
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(value.total_seconds(), 60)
        return Stored(f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}")
    return Stored(value)
