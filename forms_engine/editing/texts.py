"""Between the text in a field and the Entry that is stored for it."""

import hashlib
from collections.abc import Sequence
from contextlib import suppress
from functools import cache

from facilities.inputs import unit_set_apart
from forms_engine.core.forms.lines import Line
from forms_engine.core.sheets.entries import Row
from forms_engine.core.study.inputs import Entry
from measures.errors import InputError
from measures.numbers import exact, parse_number
from measures.units import KINDS, Quantity, pretty
from readers.cells.values import typed_value

# The key, among a sheet's lines, of the attachment that its table was read from.
SERIES_FILE = "read_from"
LONGEST_TEXT = 5000
NOT_DETECTED = "Not detected"
# What a page sends for the unit of a time column until the user has chosen one.
UNCHOSEN = "unchosen"
# Above this, a database may give a number back in another form, so it is kept as text.
_LARGEST_NUMBER = 1e15


def kinds_of(unit: str) -> list[str]:
    return [kind for kind, units in KINDS.items() if any(each.name == unit for each in units)]


@cache
def units_for(unit: str) -> tuple[str, ...]:
    """The units that a line in `unit` takes; none when there is no choice."""
    return tuple(dict.fromkeys(each.name for kind in kinds_of(unit) for each in KINDS[kind]))


def typed_entry(line: Line, text: str, unit: str = "", reason: str = "") -> Entry | None:
    """Text that is no number is kept as it is, and the form then says so on its line."""
    text = text.strip()
    if max(len(text), len(reason)) > LONGEST_TEXT:
        raise InputError(f"Keep this to {LONGEST_TEXT:,} characters.")
    if line.kind != "number":
        return Entry(text, reason=reason) if text else None
    if unit not in ("", UNCHOSEN, line.unit, *units_for(line.unit)):
        raise InputError(f"“{unit[:40]}” is not a unit of “{line.label}”.")
    number, unit = _number_and_unit(text, unit, line)
    if unit == UNCHOSEN and text:
        raise InputError(f"Choose the unit of “{line.label}” at the top of its column.")
    unit = "" if unit in (line.unit, UNCHOSEN) else unit
    return Entry(number, unit, reason) if text or unit else None


def _number_and_unit(text: str, unit: str, line: Line) -> tuple[float | str, str]:
    """A unit typed after the number, as in `25 gpm`, wins over the one chosen beside it."""
    try:
        return storable(parse_number(text)), unit
    except InputError:
        pass
    for own in {line.unit, pretty(line.unit)} - {""}:
        if text.endswith(own):
            with suppress(InputError):
                return storable(parse_number(text.removesuffix(own))), line.unit
    for kind in kinds_of(line.unit):
        try:
            quantity = Quantity.parse(unit_set_apart(text), kind)
        except InputError:
            continue
        return storable(quantity.number), quantity.unit
    return text, unit


def non_detect_limit(text: str) -> str | None:
    """The limit in `<0.5` or `0.5 U`, and nothing for `ND`. None if it is no non-detect."""
    value = typed_value(text)
    if value is None or value.detected:
        return None
    return value.amount if value.number else ""


def storable(number: float) -> float | str:
    return number + 0.0 if abs(number) < _LARGEST_NUMBER else exact(number)


def entry_text(entry: Entry | None) -> str:
    if entry is None:
        return ""
    if isinstance(entry.value, bool):
        return "yes" if entry.value else "no"
    return entry.value if isinstance(entry.value, str) else exact(entry.value)


def fingerprint(entry: Entry | None) -> str:
    """The entry in words. An edit says which it replaces, and the log shows both."""
    if entry is None:
        return ""
    reason = f"({entry.reason})" if entry.reason else ""
    return " ".join(f"{entry_text(entry)} {pretty(entry.unit)} {reason}".split())


def rows_fingerprint(rows: Sequence[Row]) -> str:
    cells = [[(key, fingerprint(row[key])) for key in sorted(row)] for row in rows]
    return hashlib.sha256(repr(cells).encode()).hexdigest()[:16]
