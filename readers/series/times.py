"""Which column of a series holds the time, and that time as a number."""

import datetime
import re
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from measures.errors import InputError
from measures.units import DAY, find_unit
from readers.cells.dates import (
    MONTH_FIRST,
    ORDERS,
    Moment,
    clock_seconds,
    is_date,
    parse_date,
    parse_time,
    settle_order,
)
from readers.cells.table import column_letters, quoted
from readers.cells.values import typed_value
from readers.parsed import Choices, Interview, Unreadable, Waiting
from readers.series.layout import TIME_HEADING, Layout
from readers.series.stopwatch import CLOCK, MINUTES, time_kind
from readers.series.values import Column

_SPLIT_SECOND = re.compile(r"(?i)fract\w*\.? sec|^m(?:illi)?s(?:ec\w*)?$")
_UTC_OFFSET = re.compile(r":\d\d(?:\.\d+)? ?([-+])(\d\d):?(\d\d)$")
_THREE_NUMBERS = re.compile(r"\d\d?[-/.]\d\d?[-/.]\d\d")
_YEAR_FIRST = "year-first"
_UNIX_ZERO = datetime.date(1970, 1, 1).toordinal() * DAY
_EXCEL_ZERO = datetime.date(1899, 12, 30).toordinal() * DAY
_SERIAL_CHOICES = (("date", "A date and time, as Excel counts days"), ("elapsed", "Time elapsed"))


class Origin(NamedTuple):
    """The moment from which a logger's times are counted."""

    kind: str  # date, utc, clock or elapsed
    seconds: float = 0

    @property
    def text(self) -> str:
        if self.kind == "elapsed":
            return "0"
        days, seconds = divmod(self.seconds, DAY)
        clock = (datetime.datetime.min + datetime.timedelta(seconds=seconds)).time()
        return (
            f"{clock}"
            if self.kind == "clock"
            else f"{datetime.date.fromordinal(int(days))} {clock}"
        )

    def time_of(self, text: str) -> float:
        """Another moment, written like `text`, on the series' own scale."""
        try:
            if self.kind == "clock":
                if (seconds := clock_seconds(text)) is not None:
                    later = seconds - self.seconds % DAY
                    return round(later + DAY * (later < -DAY / 2), 3)  # past midnight
            elif self.kind != "elapsed":
                if (moment := parse_date(text, None))[1] is not None:
                    return round(_seconds(moment) - self.seconds, 3)
            elif (value := typed_value(text)) and value.number is not None and not value.unit:
                return value.number
        except (Unreadable, Waiting):
            pass
        raise InputError(f"{quoted(text)} cannot be read as a time. Write it like {self.text}.")


def _seconds(moment: Moment) -> float:
    return moment[0].toordinal() * DAY + _of_day(moment[1] or datetime.time())


def _of_day(time: datetime.time) -> float:
    return time.hour * 3600 + time.minute * 60 + time.second + time.microsecond / 1e6


@dataclass
class Timeline:
    """`numbers` are the columns of numbers. `find` says which columns it has used up."""

    layout: Layout
    numbers: dict[int, Column]
    interview: Interview
    parts: set[int] = field(default_factory=set)
    origin: Origin | None = None
    is_elapsed: bool = False  # the file itself counts from some start
    is_newest_first: bool = False

    def find(self, told: int | None) -> tuple[int, Column] | None:
        date, clock = self._stamps(told)
        stamp = clock if clock is not None else date
        split = [i for i in self.numbers if _SPLIT_SECOND.search(self._header(i)) and i != told]
        self.parts = {
            i for i in (date, clock, *(split if stamp is not None else ())) if i is not None
        }
        index = told if told is not None else self._choose(date, clock)
        if index is None:
            return None
        if index in (date, clock):
            assert stamp is not None
            return stamp, self._from_stamps(date, clock, split)
        if index not in self.numbers:
            raise InputError(f"Column {column_letters(index)} holds no dates, times or numbers.")
        column = self._from_numbers(index)
        if self.is_elapsed and stamp is not None:
            self.origin = Origin("elapsed")
        return index, column

    def _header(self, index: int) -> str:
        return self.layout.headings[index].text.replace("_", " ")

    def _stamps(self, told: int | None) -> tuple[int | None, int | None]:
        """The columns of the date and of the time of day."""
        every = sorted(range(len(self.layout.headings)), key=lambda index: index != told)
        samples = {index: self.layout.sample(index) for index in every}

        def mostly(index: int, count: int) -> bool:
            return count > 0 and count >= len(samples[index]) / 2

        dates = (i for i in every if i not in self.numbers or "date" in self._header(i).lower())
        date = next((i for i in dates if mostly(i, sum(map(is_date, samples[i])))), None)
        clocks = [
            i for i in every if mostly(i, sum(clock_seconds(c) is not None for c in samples[i]))
        ]
        clocks += [
            i for i in self.numbers if i != date and self._is_bare_clock(i, date is not None)
        ]
        return date, next(iter(clocks), None)

    def _is_bare_clock(self, index: int, has_date: bool) -> bool:
        """`0830`, or beside a date the fraction of a day as which Excel stores a time."""
        header, cells = self._header(index).lower(), self.layout.sample(index)
        if not re.fullmatch(r"time(?: of day)?|.*\bhh?:?mm.*", header):
            return False
        if find_unit(self.numbers[index].unit, "time"):
            return False
        if all(re.fullmatch(r"[0-2]?\d[0-5]\d", cell) for cell in cells):
            return has_date or "mm" in header or any(cell[0] == "0" for cell in cells)
        return has_date and "mm" in header and all(re.fullmatch(r"0(?:[.,]\d+)?", c) for c in cells)

    def _choose(self, date: int | None, clock: int | None) -> int | None:
        """The first column that is named as a time, unless another tells more moments apart."""
        free = {i: column for i, column in self.numbers.items() if i not in self.parts}
        moments = {
            index: len(set(column.values))
            for index, column in free.items()
            if TIME_HEADING.search(self._header(index)) and _may_be_time(column)
        }
        if stamps := [self.layout.cells(i) for i in (date, clock) if i is not None]:
            moments[clock if clock is not None else date or 0] = len(set(zip(*stamps, strict=True)))
        if not moments:
            unix = (i for i, column in free.items() if _unix_scale(column))
            return next(unix, None if self.layout.has_header else next(iter(free), None))
        first = next(iter(moments))
        if moments[first] == max(moments.values()):
            return first
        choices = [(column_letters(i), self.layout.headings[i].text) for i in moments]
        answer = self._ask("time-column", "Which column holds the time of each reading?", choices)
        return next(i for i in moments if column_letters(i) == answer)

    def _ask(self, key: str, text: str, choices: Choices) -> str:
        if answer := self.interview.ask(key, "Times", text, choices):
            return answer
        raise Waiting

    def _fault(self, at: int, index: int, text: str) -> InputError:
        return InputError(f"{self.layout.place(at, index)}: {text}")

    def _from_numbers(self, index: int) -> Column:
        column = self.numbers[index]
        if column.fault:
            raise InputError(column.fault)
        if None in column.values:
            raise self._fault(column.values.index(None), index, "The time is missing.")
        values = [value or 0.0 for value in column.values]
        if scale := _unix_scale(column):
            return self._counted(index, [_UNIX_ZERO + value / scale for value in values], "utc")
        if "fraction" in column.header.lower():
            return self._counted(index, [value * DAY for value in values], "clock")
        if not column.unit and min(values) > 36_526 and max(values) < 73_050:  # 2000 to 2099
            text = f"What is the time {quoted(self.layout.rows[0][1][index])}?"
            if any(v % 1 for v in values) and self._ask("serial", text, _SERIAL_CHOICES) == "date":
                return self._counted(index, [_EXCEL_ZERO + round(v * DAY) for v in values], "date")
        self.is_elapsed = True
        return column

    def _from_stamps(self, date: int | None, clock: int | None, split: list[int]) -> Column:
        index = clock if clock is not None else date
        assert index is not None
        kind = "clock"
        seconds = [0.0] * len(self.layout.rows)
        if date is not None:
            kind, seconds = self._dates(date)
        if clock is not None:
            times = enumerate(zip(seconds, self.layout.cells(clock), strict=True))
            seconds = [day - day % DAY + self._clock(at, clock, text) for at, (day, text) in times]
        for part in split[:1]:
            scale = 1 if "fract" in self._header(part).lower() else 1000
            pairs = zip(seconds, self.numbers[part].values, strict=True)
            seconds = [whole if whole % 1 else whole + (rest or 0) / scale for whole, rest in pairs]
        if date is None and clock not in self.numbers:
            watch = time_kind(self.layout.cells(index), self._header(index), self.interview)
            if watch != CLOCK:
                self.is_elapsed, scale = True, 60 if watch == MINUTES else 1
                return Column(self.layout.headings[index].text, "s", [s / scale for s in seconds])
        return self._counted(index, seconds, kind, wraps=date is None)

    def _clock(self, at: int, index: int, text: str) -> float:
        try:
            seconds = _of_day(parse_time(text)) if index in self.numbers else clock_seconds(text)
        except Unreadable:
            seconds = None
        if seconds is None:
            raise self._fault(at, index, f"{quoted(text)} is not a time.")
        return seconds

    def _dates(self, index: int) -> tuple[str, list[float]]:
        cells = self.layout.cells(index)
        days = list(dict.fromkeys(cell.partition(" ")[0] for cell in cells))
        is_numeric = bool(_THREE_NUMBERS.match(days[0]))
        if is_numeric and len(days) == 1:  # within one day, the order of its parts is immaterial
            order = settle_order(days, "", Interview({}))
            return "clock", self._moments(index, order or MONTH_FIRST)
        order = settle_order(cells, self._header(index), self.interview)
        seconds = self._moments(index, order)
        # A sonde heads its dates MM/DD/YYYY in any locale, and a HOBO can put the year first.
        leaps = (at for at, (a, b) in enumerate(pairwise(seconds)) if abs(b - a) > 25 * DAY)
        if is_numeric and len(cells) > len(days) and (at := next(leaps, None)) is not None:
            text = f"The dates leap from {quoted(cells[at])} to {quoted(cells[at + 1])}."
            choices = (*ORDERS, (_YEAR_FIRST, "Year first: 25/03/04 is March 4, 2025"))
            order = self._ask("date-leap", f"{text} How are they written?", choices)
            seconds = self._moments(index, order)
        return "date", seconds

    def _moments(self, index: int, order: str | None) -> list[float]:
        """On the clock of the first row, where the file says that its offset from UTC changes."""
        seconds, offsets = [], []
        for at, text in enumerate(self.layout.cells(index)):
            try:
                moment = parse_date(f"20{text}" if order == _YEAR_FIRST else text, order)
            except Unreadable as error:
                raise self._fault(at, index, str(error)) from None
            zone = _UTC_OFFSET.search(text)
            offsets.append(int(f"{zone[1]}60") * (int(zone[2]) * 60 + int(zone[3])) if zone else 0)
            seconds.append(_seconds(moment) - offsets[-1] + offsets[0])
        return seconds

    def _counted(
        self, index: int, seconds: list[float], kind: str, wraps: bool | None = None
    ) -> Column:
        """Seconds from the earliest row."""
        wraps = kind == "clock" if wraps is None else wraps
        column = Column(self.layout.headings[index].text, "s")
        is_falling = seconds[0] > seconds[-1] and all(a >= b for a, b in pairwise(seconds))
        self.is_newest_first = is_falling and not wraps and len(seconds) > 2
        start = seconds[-1] if self.is_newest_first else seconds[0]
        self.origin, previous, days = Origin(kind, round(start, 3)), 0.0, 0
        for at, moment in enumerate(seconds):
            # A step back of over half a day is midnight; a smaller one is a slip or a 12-hour clock.
            if wraps and previous - (moment - start + days * DAY) > DAY / 2:
                days += 1
            elapsed = round(moment - start + days * DAY, 3)
            if elapsed < previous and not self.is_newest_first:
                advice = "Give dates, or AM and PM." if wraps else "Was the clock set back?"
                raise self._fault(at, index, f"The time runs backwards. {advice}")
            column.values.append(previous := elapsed)
        return column


def _may_be_time(column: Column) -> bool:
    """`T (deg C)` is a temperature."""
    is_short = re.match(r"(?i)t\b", column.header.replace("_", " "))
    return not (is_short and column.unit and not find_unit(column.unit, "time"))


def _unix_scale(column: Column) -> int:
    """Counts a second, if the numbers are seconds or milliseconds since 1970; otherwise 0."""
    values = [value or 0.0 for value in column.values]
    low, high = min(values), max(values)
    if low > 3e8 and high < 5e9 and column.unit.lower() not in ("ms", "msec"):
        return 1
    return 1000 if low > 3e11 and high < 5e12 else 0
