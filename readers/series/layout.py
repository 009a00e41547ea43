"""Finding a series in a table: under a logger's preamble, a header of several rows and notes."""

import re
from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

from measures.errors import InputError
from measures.units import find_unit
from readers.cells.dates import clock_seconds, is_date
from readers.cells.table import Row, Table, column_letters, fold, padded, quoted
from readers.cells.values import any_unit, is_empty, looks_like_value, typed_value
from readers.parsed import Place, Remark
from readers.tables.body import SUMMARY
from readers.tables.headings import split_unit

NO_SERIES = "No series was found: it needs two or more columns of numbers."
TOP_ROWS = 500  # a preamble ends within these
TIME_HEADING = re.compile(r"(?i)^t\b|time|elapsed|clock|fraction|^(?:sec|min|hour|hr|day)[a-z]*$")

# What sensors report in, beyond the units that Fbio converts.
_SIGNAL = r"rfu|[nf][tn]u|[µμum]s/cm|m?v|volts?|ps[iu]|ppt|counts"
_UNIT_CELL = re.compile(rf"(?i){_SIGNAL}|ts|rn|[mdy]+[-/.][mdy]+[-/.][mdy]+|hh?:mm(?::ss)?")
_PROCESSING = re.compile(r"Smp|Avg|Min|Max|Tot|Std|Med|WVc|TM[nx]|SM[MX]|")  # Campbell's TOA5
_SERIAL_NUMBER = re.compile(r" ?(?:\([^()]*S/N.*\)|\(\d{4,}\)|#\d+|-\d\d[A-Z]\d{5,})$")


class Note(NamedTuple):
    row: int
    text: str


class Heading(NamedTuple):
    text: str
    unit: str


@dataclass
class Layout:
    table: Table
    headings: list[Heading] = field(default_factory=list)
    has_header: bool = False
    rows: list[Row] = field(default_factory=list)  # the readings, each as wide as the headings
    notes: list[Note] = field(default_factory=list)
    skipped: list[Remark] = field(default_factory=list)

    def cells(self, index: int) -> list[str]:
        return [cells[index] for _, cells in self.rows]

    def sample(self, index: int) -> list[str]:
        """Some of the column's filled cells, from all along it."""
        some = self.rows[:: len(self.rows) // 200 + 1]
        found = [cells[index] for _, cells in some if not is_empty(cells[index])]
        return found or [c for c in dict.fromkeys(self.cells(index)) if not is_empty(c)][:200]

    def place(self, at: int, index: int) -> Place:
        return Place(self.table.name, self.rows[at][0], self.headings[index].text)

    def skip(self, row: int, reason: str, column: str = "") -> None:
        self.skipped.append(Remark(Place(self.table.name, row, column), reason))


def is_reading(cell: str) -> bool:
    return looks_like_value(cell) or _is_moment(cell)


def _is_moment(cell: str) -> bool:
    return clock_seconds(cell) is not None or is_date(cell)


def _is_label(cells: list[str]) -> bool:
    """As in `MEAN VALUE:,6.0,31.2`."""
    return next(filter(None, cells)).endswith(":")


def _shape(cells: list[str]) -> tuple[int, bool] | None:
    """Where a row's readings begin, and whether with a date or a clock time."""
    found = [(at, cell) for at, cell in enumerate(cells) if cell and is_reading(cell)]
    if len(found) < 2 or _is_label(cells) or not any(re.search(r"\d", c) for _, c in found):
        return None
    return found[0][0], not looks_like_value(found[0][1])


def first_reading(rows: list[Row]) -> int | None:
    """The first row of the commonest shape, since a preamble has numbers too."""
    shapes = [_shape(cells) for _, cells in rows[:TOP_ROWS]]
    counts = Counter(filter(None, reversed(shapes)))
    return shapes.index(counts.most_common(1)[0][0]) if counts else None


def find_layout(table: Table, rows: list[Row], first: int, is_told: bool) -> Layout:
    """`first` indexes the first reading. Unless the user `is_told` it, earlier rows may be too."""
    wide = [at for at, (_, cells) in enumerate(rows[:first]) if _is_heading_row(cells)]
    if table.separator == " ":
        rows = [(n, _rejoined(c) if at in wide[-2:] else c) for at, (n, c) in enumerate(rows)]
    if not is_told:
        first = wide[-1] + 1 if wide else next(a for a, (_, c) in enumerate(rows) if _shape(c))
    layout = Layout(table, has_header=bool(wide))
    names, units = _names_and_units(rows, wide)
    _sort_rows(layout, rows[first:], names)
    if not layout.rows:
        raise InputError(NO_SERIES)
    width = max(_filled_width(cells) for _, cells in layout.rows)
    if wide and table.separator == "," and width > _filled_width(names) and not is_told:
        raise InputError("The rows have more cells than the header. A value may hold a comma.")
    layout.rows = [(number, padded(cells, width)) for number, cells in layout.rows]
    layout.headings = list(map(_heading, range(width), padded(names, width), padded(units, width)))
    return layout


def _filled_width(cells: list[str]) -> int:
    return next((at for at in range(len(cells), 0, -1) if cells[at - 1]), 0)


def _is_heading_row(cells: list[str]) -> bool:
    has_reading = any(cell[:1].isdigit() and is_reading(cell) for cell in cells)
    is_rule = not any(map(fold, cells))
    return sum(map(bool, cells)) >= 2 and not (has_reading or is_rule or _is_serials(cells))


def _is_serials(cells: list[str]) -> bool:
    return _is_label(cells) and not cells[0]


def _names_and_units(rows: list[Row], wide: list[int]) -> tuple[list[str], list[str]]:
    if not wide:
        return [], []
    last = wide[-1]
    if last - 1 in wide and all(map(_PROCESSING.fullmatch, rows[last][1])):
        last -= 1
    bare = [cell.strip("()[]") for cell in rows[last][1]]
    if last - 1 in wide and _are_units(bare):
        return rows[last - 1][1], bare
    below = rows[last + 1][1]  # a row of units may have a single one
    is_lone_unit = not below[0] and sum(map(bool, below)) == 1 and _are_units(below)
    return rows[last][1], below if is_lone_unit else []


def _are_units(cells: list[str]) -> bool:
    """`Minutes, Dye` is a row of names, although one of them is a unit."""
    units = [cell for cell in cells if cell and (any_unit(cell) or _UNIT_CELL.fullmatch(cell))]
    others = [cell for cell in cells if cell and cell not in units]
    if any(re.search(r"(?i)\b(?:date|time)|\w \(", cell) for cell in others):
        return False
    if all(find_unit(cell, "time") for cell in units):
        return bool(units) and not any(re.match("[A-Z][a-z]{2}", cell) for cell in others)
    return True


def _rejoined(words: list[str]) -> list[str]:
    """A header that was split at its spaces, as `Data: Time (min) Dye`."""
    return re.findall(r"[(\[]\S+|\S+(?: [(\[]\S+)?", re.sub(r"^(?:\S+:|#) ", "", " ".join(words)))


def _heading(index: int, text: str, unit: str) -> Heading:
    name = _SERIAL_NUMBER.sub("", text)
    last = re.search(rf"(?i)[(\[]([^()\[\]]+)[)\]]$|[ ,_]({_SIGNAL})$", name)
    unit = "" if is_empty(unit) else unit
    unit = unit or split_unit(name)[1] or (last[1] or last[2] if last else "")
    if not unit and len(name) > 1:
        unit = find_unit(name, "time") or find_unit(name, "concentration") or ""
    return Heading(text or f"Column {column_letters(index)}", any_unit(unit) or unit)


def _sort_rows(layout: Layout, body: list[Row], names: list[str]) -> None:
    """Into readings, notes and the rest. Files that were joined repeat their header."""
    order: list[int | None] = []
    for at, (number, cells) in enumerate(body):
        filled = [cell for cell in cells if cell]
        if names and cells[0] == names[0] and _is_heading_row(cells) and cells[0]:
            order = [] if cells == names else _order_of(names, cells, number)
            layout.skip(number, "The header again.")
        elif SUMMARY.fullmatch(filled[0]):
            layout.skip(number, "A summary of other rows.")
        elif _is_label(cells) and len(filled) > 1:
            layout.skip(number, "About the file, and not a reading.")
        elif _holds_readings(filled) and not (len(filled) == 1 and _is_stray(body, at)):
            cells = padded(cells, len(order))
            moved = [cells[n] if n is not None and n < len(cells) else "" for n in order]
            layout.rows.append((number, moved or cells))
        elif text := " ".join(cell for cell in filled if not is_empty(cell)).strip("`"):
            layout.notes.append(Note(number, text))
            layout.skip(number, f"A note: {quoted(text)}.")


def _holds_readings(filled: list[str]) -> bool:
    return any(map(str.isdecimal, filled)) or any(map(is_reading, reversed(filled)))


def _order_of(names: list[str], again: list[str], number: int) -> list[int | None]:
    if any(again.count(name) > 1 for name in names if name):
        raise InputError(f"Row {number}: other columns begin here. End the readings before it.")
    return [again.index(name) if name and name in again else None for name in names]


def _is_stray(body: list[Row], at: int) -> bool:
    """A note that is a number, as `25 mg/L`: alone in the first column, and out of its order."""
    value = typed_value(body[at][1][0])
    if value is None or value.number is None:
        return False
    if value.unit:
        return not find_unit(value.unit, "time")
    around = [typed_value(body[n][1][0]) for n in (at - 1, at + 1) if 0 <= n < len(body)]
    numbers = [each.number for each in around if each and each.number is not None]
    return len(numbers) == 2 and not numbers[0] <= value.number <= numbers[1]
