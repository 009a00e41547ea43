"""Reading what a user put on an input line, and refusing what the line cannot hold."""

import math
import re
from collections.abc import Mapping, Sequence

from forms_engine.core.forms.lines import Line
from forms_engine.core.study.inputs import Entry
from measures.errors import InputError
from measures.numbers import exact, parse_number
from measures.units import pretty

# Where the procedure decides the rows, a row of entries may name its row under this key, such as
# "Zone 2" or a date. It then stays with that row when others are added or taken away.
ROW_LABEL = "for_row"
Row = Mapping[str, Entry]

_YES_NO = {"yes": True, "true": True, "1": True, "no": False, "false": False, "0": False}


def is_blank(entry: Entry | None) -> bool:
    return entry is None or (isinstance(entry.value, str) and not entry.value.strip())


def read_entry(line: Line, entry: Entry) -> float | bool | str:
    """The entry as the line's kind of value, in the entry's own unit. A number may come as text."""
    raw = entry.value
    if line.kind == "number":
        if isinstance(raw, str):
            return _read_number(line, raw)
        if isinstance(raw, bool) or not math.isfinite(raw):
            raise InputError(f"“{str(raw).lower()}” is not a number.")
        return float(raw)
    text = raw.strip() if isinstance(raw, str) else exact(raw)
    if line.kind == "yes-no":
        if text.lower() not in _YES_NO:
            raise InputError(f"Answer yes or no, not “{text[:40]}”.")
        return _YES_NO[text.lower()]
    if line.kind == "choice" and text not in line.choices:
        raise InputError(f"“{text[:40]}” is not one of: {', '.join(line.choices)}.")
    return text


def _read_number(line: Line, text: str) -> float:
    try:
        return parse_number(text)
    except InputError:
        if unit := re.fullmatch(r"[\d.,]+\s+([A-Za-zµ°]\S{1,15})", text.strip()):
            wanted = f"in {pretty(line.unit)}" if line.unit else "alone"
            message = f"The unit “{unit[1]}” cannot be read here. Give the number {wanted}."
            raise InputError(message) from None
        raise


def match_rows(rows: Sequence[Row], labels: Sequence[str]) -> tuple[tuple[Row, ...], list[str]]:
    """The entries of each labelled row, and the names of rows that are no longer there."""
    named = {str(row[ROW_LABEL].value): row for row in rows if ROW_LABEL in row}
    matched = tuple(named.get(label, {}) for label in labels)
    return matched, [label for label in named if label not in labels]
