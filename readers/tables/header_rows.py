"""The rows at the top of a table, and the headers that they might add up to."""

import re
from collections import Counter
from itertools import islice, zip_longest

from readers.cells.dates import is_date
from readers.cells.names import Vocabulary
from readers.cells.table import Row, Table, clean, fold
from readers.cells.values import any_unit, looks_like_value
from readers.tables.headings import COMPANIONS, FIGURES, ROLES, read_heading, split_unit

PLACE_LABELS = frozenset(f"{ROLES['location'][1]} {ROLES['sample'][1]}".split())


def leading_rows(table: Table, count: int) -> list[Row]:
    filled = ((number, cells) for number, cells in table.rows() if any(map(str.strip, cells)))
    return [(number, [clean(cell) for cell in cells]) for number, cells in islice(filled, count)]


def is_wording(cells: list[str]) -> bool:
    """Whether a row could be part of a header: it has no number and no date."""
    return not any(
        re.search(r"\d", cell) and (looks_like_value(cell) or is_date(cell)) for cell in cells
    )


def header_candidates(rows: list[Row], at: int, vocabulary: Vocabulary) -> list[list[str]]:
    """The row under the group names above it, and the row alone."""
    cells, above = rows[at][1], _group_names(rows[:at])
    if not any(above[1:]) or any(any_unit(cell.strip("()[]")) for cell in cells if cell):
        return [cells]
    repeated = {name for name, count in Counter(map(fold, cells)).items() if count > 1}
    joined, group = [], ""
    for upper, lower in zip_longest(above, cells, fillvalue=""):
        group = upper or group
        if not lower or upper == lower:
            joined.append(upper)
            group = ""
        else:
            joined.append(_join(group, lower, fold(lower) in repeated, vocabulary))
    return [joined, cells]


def _group_names(rows: list[Row]) -> list[str]:
    """A report's row of sample names may stand some rows above its header."""
    for _, cells in rows[-8:]:
        label = next(index for index, cell in enumerate([*cells, "end"]) if cell)
        if sum(map(bool, cells)) > 2 and fold(cells[label]) in PLACE_LABELS and is_wording(cells):
            return [""] * (label + 1) + cells[label + 1 :]
    return rows[-1][1] if rows and is_wording(rows[-1][1]) else []


def _join(group: str, lower: str, is_repeated: bool, vocabulary: Vocabulary) -> str:
    own = read_heading(lower, vocabulary)
    stands_alone = own.figure and not FIGURES[own.figure].of_zone
    if not group or stands_alone or own.role not in ("", "result", *COMPANIONS):
        return lower
    name, unit = split_unit(group)
    suffix = f" ({own.unit or unit})" if own.unit or unit else ""
    if read_heading(name, vocabulary).holds_values or (is_repeated and not own.role):
        return f"{name} {own.name}{suffix}"
    return f"{own.name} at {name}{suffix}" if is_repeated else lower
