"""Excel workbooks, read by calamine."""

import datetime
import io
import re
import zipfile
from collections.abc import Iterator
from functools import partial
from xml.etree import ElementTree

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, SheetVisibleEnum

from measures.errors import InputError
from measures.numbers import exact
from readers import limits
from readers.cells.table import Row, Stored, Table

Errors = dict[int, dict[int, str]]  # row number, then column index

_FILLED_CELL = re.compile(rb"""<(?:\w+:)?c\s[^>]*?\br=["']([A-Z]+)(\d{1,9})["'][^>]*(?<!/)>""")
_ERROR_CELL = re.compile(
    rb'<c r="([A-Z]+)(\d{1,9})"[^>]*\bt="e"[^>]*>(?:<f[^>]*/>|<f[^>]*>[^<]*</f>)?<v>([^<]*)'
)
DAMAGED = "The workbook is damaged or has a password. Open it in Excel and save it again as xlsx."


def workbook_tables(data: bytes, archive: zipfile.ZipFile | None = None) -> list[Table]:
    """The visible worksheets. `archive` is the same data opened as a zip, for xlsx."""
    try:
        errors = _survey(archive) if archive else {}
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
    return [
        Table(sheet.name, partial(_rows, sheet, errors.get(sheet.name, {})))
        for sheet in sheets
        if sheet.end
    ]


def _survey(archive: zipfile.ZipFile) -> dict[str, Errors]:
    """Refuse sheets too large to load, and find the error cells, which calamine reads as blank."""
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    paths = {link.get("Id"): link.get("Target", "") for link in links}
    found: dict[str, Errors] = {}
    area = 0
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        path = paths[next((v for k, v in sheet.attrib.items() if k.endswith("}id")), None)]
        errors = found.setdefault(sheet.get("name", ""), {})
        height = width = 0
        with archive.open(path[1:] if path.startswith("/") else f"xl/{path}") as file:
            tail = b""
            while chunk := file.read(1 << 20):
                text, tail = tail + chunk, chunk[-2000:]
                if cells := _FILLED_CELL.findall(text):
                    height = max(height, *map(int, {row for _, row in cells}))
                    width = max(width, *(_index(c) + 1 for c in {column for column, _ in cells}))
                    limits.check_shape(height, width)
                for column, row, error in _ERROR_CELL.findall(text) if b't="e"' in text else ():
                    errors.setdefault(int(row), {})[_index(column)] = error.decode(errors="replace")
        area += height * width
        if area > limits.MAX_SHEET_CELLS:
            raise limits.too_large("The workbook has too many cells", f"{limits.MAX_SHEET_CELLS:,}")
    return found


def _index(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(letters[:4][::-1])) - 1


def _rows(sheet: CalamineSheet, errors: Errors) -> Iterator[Row]:
    # iter_rows begins at row 1, but at the first column that holds anything.
    margin = [""] * (sheet.start[1] if sheet.start else 0)
    merged = {(top, left): end for (top, left), (end, _) in sheet.merged_cell_ranges or ()}
    hanging: dict[int, tuple[str, int]] = {}
    for index, values in enumerate(sheet.iter_rows()):
        cells = margin + [value if type(value) is str else _text(value) for value in values]
        for column, error in errors.get(index + 1, {}).items():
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
