"""Knowing a table again by its header, whatever its dates and wherever the header stands."""

import hashlib
import json

from readers.cells.dates import clock_seconds
from readers.cells.names import without_date
from readers.cells.table import Row, fold
from readers.tables.header_rows import is_written_date
from readers.tables.months import NAMED_MONTH


def _lasting(cell: str) -> str:
    label, _, value = cell.partition(": ")
    if is_written_date(cell) or clock_seconds(cell) is not None:
        return "<when>"
    return fold(NAMED_MONTH.sub("", without_date(label if is_written_date(value) else cell)))


def fingerprint(rows: list[Row], header: range) -> str:
    """Of the header's words in their columns; with no header, of the shape of the rows."""
    facts: list[object]
    if header:
        facts = [
            [(index, _lasting(cell)) for index, cell in enumerate(cells) if cell]
            for number, cells in rows
            if number in header
        ]
    else:
        dates = {i for _, cells in rows for i, cell in enumerate(cells) if is_written_date(cell)}
        facts = [max((len(cells) for _, cells in rows), default=0), sorted(dates)]
    return hashlib.sha256(json.dumps(facts).encode()).hexdigest()


def find_header(rows: list[Row], wanted: str, height: int) -> range | None:
    """The rows that have the fingerprint. They are none, and not None, for a table with no header."""
    places = [range(number, number + height) for number, _ in rows] if height else [range(0)]
    return next((header for header in places if fingerprint(rows, header) == wanted), None)
