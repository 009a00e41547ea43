"""Whether `05:30` in a series is a time of day, or the time since the start."""

import re

from readers.cells.dates import clock_seconds
from readers.cells.table import quoted
from readers.parsed import Interview, Waiting

CLOCK, HOURS, MINUTES = "clock", "hours", "minutes"
_LABELS = {
    CLOCK: "The time of day",
    HOURS: "Hours and minutes since the start",
    MINUTES: "Minutes and seconds since the start",
}


def time_kind(cells: list[str], header: str, interview: Interview) -> str:
    header = header.lower()
    if "clock" in header or any(cell[-1].isalpha() for cell in cells):
        return CLOCK
    has_two_parts = all(cell.count(":") == 1 for cell in cells)
    if has_two_parts and re.search(r"m(?:in)?:s", header):
        return MINUTES
    hours = [int(cell.partition(":")[0]) for cell in cells]
    is_elapsed = "elapsed" in header or max(hours) > 24 or clock_seconds(cells[0]) == 0
    if hours[0] and not is_elapsed:
        return CLOCK
    kinds = [HOURS] if is_elapsed else [CLOCK, HOURS]
    if has_two_parts and "h:m" not in header:
        kinds.append(MINUTES)
    if len(kinds) == 1:
        return kinds[0]
    choices = [(kind, _LABELS[kind]) for kind in kinds]
    if answer := interview.ask("clock", "Times", f"What is the time {quoted(cells[-1])}?", choices):
        return answer
    raise Waiting
