"""Text files: their encoding, their separator and their rows."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from measures.errors import InputError
from readers import limits
from readers.cells.table import Row, Table

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAMPLE = 200_000
_SPACED_NUMBERS = re.compile(r"(?m)^ *[-\d.][-+\d.eE:/]*(?: +[-\d.][-+\d.eE:/]*)+ *\r?$")


def _as_windows_text(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error("fbio-cp1252", _as_windows_text)


def open_text(data: bytes) -> io.TextIOWrapper:
    """By its byte-order mark; otherwise UTF-8, with any other byte taken as Windows-1252."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    start = data[:400]
    if not encoding and start.count(0) > len(start) / 3:
        encoding = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    errors = "replace" if encoding else "fbio-cp1252"
    return io.TextIOWrapper(io.BytesIO(data), encoding or "utf-8-sig", errors, newline="")


def delimited_table(data: bytes, name: str) -> Table:
    sample = open_text(data).read(_SAMPLE)
    if len(re.findall("[\x01-\x08\x0e-\x19\ufffd]", sample)) > 2 + len(sample) / 50:
        raise InputError("This is not a table. Send a CSV, text, xlsx, xls or zip file.")
    hint = re.match(r'"?sep=(.)"?\s*[\r\n]', sample, re.IGNORECASE)
    separator = hint[1] if hint and hint[1] in ",;\t| " else _find_separator(sample)
    limits.check_shape(max(data.count(b"\n"), data.count(b"\r")), 0)

    def rows() -> Iterator[Row]:
        reader = csv.reader(open_text(data), delimiter=separator, skipinitialspace=True)
        number = last_line = 0
        try:
            for number, cells in enumerate(reader, 1):
                limits.check_shape(number, len(cells))
                if reader.line_num > last_line + 1:
                    _check_quotes(number, cells, separator)
                last_line = reader.line_num
                if not (hint and number == 1):
                    yield number, cells
        except csv.Error:
            raise _open_quote(number + 1) from None

    return Table(name, rows, separator)


def _check_quotes(number: int, cells: list[str], separator: str) -> None:
    """A quotation mark left open swallows the rows after it into one cell."""
    for cell in cells:
        later_lines = cell.splitlines()[1:]
        if any(line.count(separator) >= max(len(cells) - 1, 2) for line in later_lines):
            raise _open_quote(number)


def _open_quote(number: int) -> InputError:
    return InputError(f"Row {number}: a quotation mark is not closed, or a cell is far too long.")


def _find_separator(sample: str) -> str:
    def agreement(separator: str) -> tuple[int, int]:
        reader = csv.reader(
            io.StringIO(sample, newline=""), delimiter=separator, skipinitialspace=True
        )
        try:
            widths = Counter(len(row) for row in islice(reader, 200) if len(row) > 1)
        except csv.Error:
            return 0, 0
        return max(((count, width) for width, count in widths.items()), default=(0, 0))

    scores = {separator: agreement(separator) for separator in "\t;|,"}
    most = max(count for count, _ in scores.values())
    # A logger's preamble may have commas, though its readings are set apart by spaces.
    if not most or len(_SPACED_NUMBERS.findall(sample)) > 2 * most:
        return " "
    # Commas also occur in names and numbers, so any other separator that fits comes first.
    return next(mark for mark, (count, _) in scores.items() if count >= 0.6 * most)
