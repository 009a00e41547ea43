"""Dates and clock times in their usual spellings."""

import datetime
import re
from collections.abc import Iterable
from functools import lru_cache

from readers.cells.table import Stored, quoted
from readers.parsed import Interview, Unreadable, Waiting

Moment = tuple[datetime.date, datetime.time | None]
MONTH_FIRST, DAY_FIRST = "month-first", "day-first"
ORDERS = (
    (MONTH_FIRST, "Month first: 03/04 is March 4"),
    (DAY_FIRST, "Day first: 03/04 is 3 April"),
)

_MONTHS = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
]
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ")
_CLOCK = r"(\d{1,4}):(\d\d)(?::(\d\d(?:[.,]\d+)?))? ?(?:([ap])\.?m?\.?)?"
_TRAILING_CLOCK = re.compile(
    rf"(?:,? (?:at )?|t|:)({_CLOCK})(?: ?(?:z|[a-z]{{3}}|[-+]\d\d:?\d\d))?$"
)
_YEAR_FIRST = re.compile(r"(\d{4})[-/. ](\d\d?)[-/. ](\d\d?)|(\d{4})(\d\d)(\d\d)")
_YEAR_LAST = re.compile(r"(\d\d?)[-/. ] ?(\d\d?)[-/. ] ?(\d{4}|\d\d)")
_NAMED = (
    re.compile(r"(?P<d>\d\d?)(?:st|nd|rd|th)?[-/. ]*(?P<m>[a-z]{3,9})[-/., ]*(?P<y>\d{4}|\d\d)"),
    re.compile(r"(?P<m>[a-z]{3,9})[-/. ]*(?P<d>\d\d?)(?:st|nd|rd|th)?[-/., ]+(?P<y>\d{4}|\d\d)"),
    re.compile(r"(?P<y>\d{4})[-/. ]*(?P<m>[a-z]{3,9})[-/. ]*(?P<d>\d\d?)"),
)
_SERIAL = re.compile(r"\d{5}(?:[.,]\d+)?")
_SERIAL_ZERO = datetime.datetime(1899, 12, 30)
_YEARS = range(1970, 2100)


def clock_seconds(text: str) -> float | None:
    """Seconds in `14:05`, `2:05:30 PM` or `26:00`; None for anything else."""
    match = re.fullmatch(_CLOCK, text.lower())
    if not match:
        return None
    hours, minutes = int(match[1]), int(match[2])
    seconds = float((match[3] or "0").replace(",", "."))
    if minutes > 59 or seconds > 60 or (match[4] and hours > 12):
        return None
    if match[4]:
        hours = hours % 12 + (12 if match[4] == "p" else 0)
    return hours * 3600 + minutes * 60 + seconds


@lru_cache(maxsize=4096)
def parse_time(text: str) -> datetime.time:
    """A time of day: by the clock, as `0830`, or as Excel's fraction of a day."""
    if re.fullmatch(r"\d{3,4}", text):
        seconds = clock_seconds(f"{text[:-2]}:{text[-2:]}")
    elif re.fullmatch(r"0?[.,]\d+|0", text):
        seconds = round(float(text.replace(",", ".")) * 86400)
    else:
        seconds = clock_seconds(re.sub(r"(?i) [ecmp][sd]t$", "", text))
    if seconds is None or seconds > 86400:
        raise Unreadable(f"{quoted(text)} is not a time of day.")
    return (_SERIAL_ZERO + datetime.timedelta(seconds=min(seconds, 86399.999))).time()


def _split(text: str) -> tuple[str, str]:
    text = _WEEKDAY.sub("", text.lower())
    clock = _TRAILING_CLOCK.search(text)
    return (text[: clock.start()], clock[1]) if clock else (text, "")


@lru_cache(maxsize=4096)
def parse_date(text: str, order: str | None) -> Moment:
    """Raises Waiting when the order matters and is not known."""
    day_text, clock = _split(text)
    try:
        if _SERIAL.fullmatch(day_text):
            seconds = round(float(day_text.replace(",", ".")) * 86400)
            moment = _SERIAL_ZERO + datetime.timedelta(seconds=seconds)
            date, time = moment.date(), moment.time() if seconds % 86400 else None
        else:
            date, time = _calendar_date(day_text, order), parse_time(clock) if clock else None
    except ValueError:
        like = " like the others in this file" if _YEAR_LAST.fullmatch(day_text) else ""
        raise Unreadable(f"{quoted(text)} is not a date{like}. Write it as 2025-06-30.") from None
    if date.year not in _YEARS:
        raise Unreadable(f"{quoted(text)} would be a date in {date.year}.")
    return date, time


def _calendar_date(text: str, order: str | None) -> datetime.date:
    if match := _YEAR_FIRST.fullmatch(text):
        year, month, day = (int(part) for part in match.groups() if part)
    elif match := _YEAR_LAST.fullmatch(text):
        month, day, year = map(int, match.groups())
        if order is None and month != day and max(month, day) <= 12:
            raise Waiting
        if order == DAY_FIRST or (order is None and month > 12):
            month, day = day, month
    elif match := next(filter(None, (pattern.fullmatch(text) for pattern in _NAMED)), None):
        month = next((n for n, name in enumerate(_MONTHS, 1) if name.startswith(match["m"])), 0)
        year, day = int(match["y"]), int(match["d"])
    else:
        raise ValueError(text)
    if year < 100:
        year += 1900 if year >= 70 else 2000
    return datetime.date(year, month, day)


def is_date(text: str) -> bool:
    try:
        parse_date(text, None)
    except Unreadable:
        return False
    except Waiting:
        pass
    return True


def settle_order(texts: Iterable[str], header: str, interview: Interview) -> str | None:
    """The file's own dates decide, then its header, then the facility's convention."""
    month_first = day_first = doubtful = ""
    stored: list[str] = []
    for text in dict.fromkeys(texts):
        if isinstance(text, Stored):
            stored.append(text)
        elif match := _YEAR_LAST.fullmatch(_split(text)[0]):
            first, second = int(match[1]), int(match[2])
            if first <= 12 < second <= 31:
                month_first = month_first or text
            elif second <= 12 < first <= 31:
                day_first = day_first or text
            elif first != second:
                doubtful = doubtful or text
    if (month_first or day_first) and not doubtful:
        _refuse_half_converted(stored, month_first or day_first)
    if bool(month_first) != bool(day_first):
        return MONTH_FIRST if month_first else DAY_FIRST
    if month_first:
        why = f"The file has both {quoted(month_first)} and {quoted(day_first)}."
    elif not doubtful:
        return None
    elif hint := re.search(r"\b(?:(mm?[-/.]dd?)|dd?[-/.]mm?)[-/.]yy", header.lower()):
        return MONTH_FIRST if hint[1] else DAY_FIRST
    else:
        why = f"The date {quoted(doubtful)} can be read in two ways."
    return interview.ask(
        "date-order", "Dates", f"{why} Does the month or the day come first?", ORDERS
    )


def _refuse_half_converted(stored: list[str], text: str) -> None:
    """Excel in the other convention swaps the dates that it can, and leaves the rest as text."""
    parts = [match for date in stored if (match := _YEAR_FIRST.match(date)) and match[1]]
    if any(m[2] != m[3] for m in parts) and all(int(m[3]) <= 12 for m in parts):
        raise Unreadable(
            f"Some dates are text, such as {quoted(text)}, while Excel converted the rest, such as "
            f"{quoted(parts[0][0])}, and may have swapped their day and month. Send the original "
            "file, or retype the dates."
        )
