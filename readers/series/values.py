"""A column of a series: its numbers, its non-detects, and what stands for no reading."""

import re
from collections import Counter
from dataclasses import dataclass, field

from measures.numbers import exact
from readers.cells.gaps import is_code
from readers.cells.table import fold, quoted
from readers.cells.values import Value, any_unit, is_non_detect_code, parse_value
from readers.parsed import Interview, Unreadable, Waiting
from readers.series.flags import is_bad
from readers.series.layout import Layout

_STATUS = re.compile(r"\D*|.*\(ERR\)")
_CODE_CHOICES = (("missing", "No reading was taken"), ("reading", "It is a reading"))


@dataclass
class Column:
    header: str
    unit: str
    values: list[float | None] = field(default_factory=list)
    non_detects: dict[int, float | None] = field(default_factory=dict)  # index: limit
    gaps: str = ""  # says which codes and words stood for no reading
    fault: str = ""  # the first cell that cannot be read, which bars the column from use


def parse_column(layout: Layout, index: int, mark: str | None, flags: list[int]) -> Column:
    column, cells = Column(*layout.headings[index]), layout.cells(index)
    parsed: dict[str, Value | None] = {}
    words = set()
    for text in dict.fromkeys(cells):
        try:
            value = parsed[text] = parse_value(text, mark)
            if value and value.unit:
                column.unit = column.unit or any_unit(value.unit) or ""
                if any_unit(value.unit) != column.unit:
                    raise Unreadable(f"The rest of the column is in {column.unit}.")
        except Unreadable as error:
            parsed[text] = None
            if _STATUS.fullmatch(text):
                words.add(text)
            elif not column.fault:
                column.fault = f"{layout.place(cells.index(text), index)}: {error}"
    numbers = {text: value and value.number for text, value in parsed.items()}
    column.values = list(map(numbers.__getitem__, cells))
    absent = {text for text, value in parsed.items() if value and not value.detected}
    gaps = Counter(filter(words.__contains__, cells))
    for at, (_, row) in enumerate(layout.rows if absent or flags else ()):
        if bad := next((row[flag] for flag in flags if is_bad(row[flag])), None):
            column.values[at] = None
            gaps[bad] += row[index] not in words
        elif row[index] in absent or any(is_non_detect_code(row[flag]) for flag in flags):
            column.non_detects[at], column.values[at] = column.values[at] or None, None
    _tell_gaps(column, +gaps)
    return column


def drop_missing_codes(column: Column, interview: Interview) -> None:
    """A negative code is no reading. A positive one is asked about, unless the curve leads to it."""
    large = {value for value in set(column.values) if value and abs(value) >= 99}
    codes = set(filter(is_code, large))
    for code in sorted(code for code in codes if code > 0):
        is_reached = any(abs(value - code) < code / 10 for value in large - codes)
        if is_reached or not _is_missing(column, code, interview):
            codes.remove(code)
    if codes:
        _tell_gaps(column, Counter(exact(v) for v in column.values if v and v in codes))
        column.values = [None if value in codes else value for value in column.values]


def _is_missing(column: Column, code: float, interview: Interview) -> bool:
    text = (
        f"Loggers write {exact(code)} for a missing value. What is it in {quoted(column.header)}?"
    )
    key = f"code:{fold(column.header)}:{fold(exact(code))}"
    if answer := interview.ask(key, column.header, text, _CODE_CHOICES):
        return answer == "missing"
    raise Waiting


def _tell_gaps(column: Column, counts: Counter[str]) -> None:
    if counts:
        marks = ", ".join(quoted(text) for text, _ in counts.most_common(4))
        rows = "1 row" if counts.total() == 1 else f"{counts.total():,} rows"
        column.gaps = f"{column.gaps} There is no reading in {rows} with {marks}.".lstrip()
