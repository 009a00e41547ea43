"""What Excel shows and calamine leaves out: errors, number formats, hidden and struck-out rows."""

import io
import re
import zipfile
from dataclasses import dataclass, field
from xml.etree import ElementTree

from readers import limits
from readers.cells.table import HIDDEN, STRUCK
from readers.files.number_formats import is_telling

ByCell = dict[int, dict[int, str]]  # row number, then column index

_FILLED_CELL = re.compile(rb"""<(?:\w+:)?c\s[^>]*?\br=["']([A-Z]+)(\d{1,9})["'][^>]*(?<!/)>""")
_ERROR_CELL = re.compile(
    rb'<c r="([A-Z]+)(\d{1,9})"[^>]*\bt="e"[^>]*>(?:<f[^>]*/>|<f[^>]*>[^<]*</f>)?<v>([^<]*)'
)
_STYLED_CELL = (
    rb"""<(?:\w+:)?c(?=[^>]*\sr=["']([A-Z]+)(\d{1,9})["'])\s[^>]*?\bs=["'](%s)["'][^>]*(?<!/)>"""
)
_HIDDEN = rb"""(?=[^>]*\shidden=["'](?:1|true))"""
_HIDDEN_ROW = re.compile(rb"<(?:\w+:)?row" + _HIDDEN + rb"""[^>]*?\sr=["'](\d{1,9})""")
_HIDDEN_COLUMNS = re.compile(
    rb"<(?:\w+:)?col" + _HIDDEN + rb"""(?=[^>]*\smin=["'](\d{1,5}))(?=[^>]*\smax=["'](\d{1,5}))"""
)


@dataclass
class Marks:
    errors: ByCell = field(default_factory=dict)
    formats: ByCell = field(default_factory=dict)
    set_apart: dict[int, str] = field(default_factory=dict)
    hidden_columns: set[int] = field(default_factory=set)


def xlsx_marks(archive: zipfile.ZipFile) -> dict[str, Marks]:
    """By worksheet. Also refuses sheets that are too large to load."""
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    paths = {link.get("Id"): link.get("Target", "") for link in links}
    formats, struck = _telling_styles(archive)
    styled = (
        re.compile(_STYLED_CELL % b"|".join({*formats, *struck})) if formats or struck else None
    )
    found: dict[str, Marks] = {}
    area = 0
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        path = paths[next((v for k, v in sheet.attrib.items() if k.endswith("}id")), None)]
        marks = found.setdefault(sheet.get("name", ""), Marks())
        height = width = 0
        with archive.open(path[1:] if path.startswith("/") else f"xl/{path}") as file:
            tail = b""
            while chunk := file.read(1 << 20):
                text, tail = tail + chunk, chunk[-2000:]
                if cells := _FILLED_CELL.findall(text):
                    height = max(height, *map(int, {row for _, row in cells}))
                    width = max(width, *(_index(c) + 1 for c in {column for column, _ in cells}))
                    limits.check_shape(height, width)
                _find_errors_and_hidden(text, marks)
                for column, row, style in styled.findall(text) if styled else ():
                    if style in formats:
                        marks.formats.setdefault(int(row), {})[_index(column)] = formats[style]
                    if style in struck:
                        marks.set_apart.setdefault(int(row), STRUCK)
        area += height * width
        if area > limits.MAX_SHEET_CELLS:
            raise limits.too_large("The workbook has too many cells", f"{limits.MAX_SHEET_CELLS:,}")
    return found


def _find_errors_and_hidden(text: bytes, marks: Marks) -> None:
    for column, row, error in _ERROR_CELL.findall(text) if b't="e"' in text else ():
        marks.errors.setdefault(int(row), {})[_index(column)] = error.decode(errors="replace")
    if b"hidden=" in text:
        marks.set_apart |= dict.fromkeys(map(int, _HIDDEN_ROW.findall(text)), HIDDEN)
        for first, last in _HIDDEN_COLUMNS.findall(text):
            marks.hidden_columns.update(range(int(first) - 1, min(int(last), limits.MAX_COLUMNS)))


def _telling_styles(archive: zipfile.ZipFile) -> tuple[dict[bytes, str], set[bytes]]:
    """The styles whose number format says something, and those that strike text out."""
    if "xl/styles.xml" not in archive.namelist():
        return {}, set()
    styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
    codes = {
        each.get("numFmtId"): each.get("formatCode", "")
        for each in styles.iterfind("{*}numFmts/{*}numFmt")
    }
    struck_fonts = {
        str(number)
        for number, font in enumerate(styles.iterfind("{*}fonts/{*}font"))
        if any(s.get("val") not in ("0", "false") for s in font.iterfind("{*}strike"))
    }
    formats, struck = {}, set()
    for number, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf")):
        if is_telling(code := codes.get(style.get("numFmtId"), "")):
            formats[b"%d" % number] = code
        if style.get("fontId") in struck_fonts:
            struck.add(b"%d" % number)
    return formats, struck


def _index(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(letters[:4][::-1])) - 1


def xls_marks(data: bytes) -> dict[str, Marks] | None:
    """None for a workbook that xlrd cannot follow: it is stricter than calamine."""
    import xlrd

    try:
        book = xlrd.open_workbook(
            file_contents=data,
            formatting_info=True,
            ragged_rows=True,
            ignore_workbook_corruption=True,
            logfile=io.StringIO(),
        )
        codes = [book.format_map[style.format_key].format_str or "" for style in book.xf_list]
        formats = {number: code for number, code in enumerate(codes) if is_telling(code)}
        struck = {n for n, s in enumerate(book.xf_list) if book.font_list[s.font_index].struck_out}
        found = {}
        for sheet in book.sheets():
            marks = found[sheet.name] = Marks()
            marks.hidden_columns = {at for at, c in sheet.colinfo_map.items() if c.hidden}
            marks.set_apart = {at + 1: HIDDEN for at, r in sheet.rowinfo_map.items() if r.hidden}
            for number, row in enumerate(sheet.get_rows(), 1):
                for column, cell in enumerate(row):
                    if cell.ctype == xlrd.XL_CELL_ERROR:
                        error = xlrd.error_text_from_code.get(cell.value, "#N/A")
                        marks.errors.setdefault(number, {})[column] = error
                    elif cell.xf_index in formats:
                        marks.formats.setdefault(number, {})[column] = formats[cell.xf_index]
                    if cell.xf_index in struck and cell.value != "":
                        marks.set_apart.setdefault(number, STRUCK)
    except Exception:  # xlrd fails on odd files with assertions, index errors and more
        return None
    return found
