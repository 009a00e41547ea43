"""A log read against its ranges over a span of days, in plain numbers and without a trace.

Pages read years of days through this. A report's forms work the same figures out again with a
trace, and a property test holds the two equal.
"""

import calendar
import datetime
import math
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import get_args

from forms_engine.core.study.monitoring import (
    Averaging,
    DowntimeNote,
    Monitoring,
    OperatingRange,
    Parameter,
)
from measures.numbers import settle
from measures.readings import parse_reading

Date = datetime.date
ONE_DAY = datetime.timedelta(days=1)
WHOLE_DAY = 24.0


def days_from(first: Date, last: Date) -> list[Date]:
    return list(map(Date.fromordinal, range(first.toordinal(), last.toordinal() + 1)))


def month_end(day: Date) -> Date:
    return day.replace(day=calendar.monthrange(day.year, day.month)[1])


def is_outside(number: float, limits: OperatingRange) -> bool:
    """A value on its limit is inside, whatever the noise of a mean or a conversion."""
    low, high = limits.minimum, limits.maximum
    return (low is not None and number < low and settle(number) < settle(low)) or (
        high is not None and number > high and settle(number) > settle(high)
    )


@dataclass(frozen=True, slots=True)
class Breach:
    """A reading, or an average, outside its range. A month's has the month's first day."""

    date: Date
    parameter: Parameter
    limits: OperatingRange
    number: float


@dataclass(frozen=True, slots=True)
class Month:
    first: Date
    days: tuple[Date, ...]  # those that have a reading
    average: float | None  # so far
    limits: OperatingRange | None  # those in force on its last day
    is_over: bool

    @property
    def is_outside(self) -> bool:
        if not self.is_over or self.limits is None or self.average is None:
            return False
        return is_outside(self.average, self.limits)


class Timeline:
    """With `today`, later days are not counted yet, and recent blanks may be awaited."""

    def __init__(
        self, monitoring: Monitoring, first: Date, last: Date, today: Date | None = None
    ) -> None:
        self.monitoring, self.today = monitoring, today
        self.logged = {day.date: day for day in monitoring.days}
        if today:
            last = min(last, today if today in self.logged else today - ONE_DAY)
        self.first, self.last = first, last
        self.parameters = {parameter.key: parameter for parameter in monitoring.parameters}
        self._ranges: dict[tuple[str, str], list[OperatingRange]] = defaultdict(list)
        for each in sorted(monitoring.ranges, key=lambda each: each.start):
            self._ranges[each.parameter, each.averaging].append(each)

    @cached_property
    def hours(self) -> dict[Date, float]:
        """Of each operating day, in order."""
        found = {}
        for date in days_from(self.first, self.last):
            day = self.logged.get(date)
            if hours := WHOLE_DAY if day is None or day.hours is None else day.hours:
                found[date] = hours
        return found

    @cached_property
    def readings(self) -> dict[str, dict[Date, float]]:
        """By parameter, in its unit and in order: those of operating days, beyond the span too."""
        days = [self.logged[date] for date in sorted(self.logged) if self.logged[date].hours != 0]
        return {
            key: {
                day.date: parse_reading(text).to(parameter.unit)
                for day in days
                if (text := day.readings.get(key)) and parameter.applies_on(day.date)
            }
            for key, parameter in self.parameters.items()
        }

    @cached_property
    def _dates(self) -> dict[str, list[Date]]:
        return {key: list(readings) for key, readings in self.readings.items()}

    def read_between(self, key: str, first: Date, last: Date) -> list[Date]:
        dates = self._dates[key]
        return dates[bisect_left(dates, first) : bisect_right(dates, last)]

    def _mean(self, key: str, dates: list[Date]) -> float | None:
        return math.fsum(map(self.readings[key].__getitem__, dates)) / len(dates) if dates else None

    def ranges_of(self, key: str, averaging: Averaging) -> list[OperatingRange]:
        """Oldest first."""
        return self._ranges.get((key, averaging), [])

    def range_on(self, key: str, averaging: Averaging, day: Date) -> OperatingRange | None:
        for each in reversed(self.ranges_of(key, averaging)):
            if each.start <= day:
                return each if each.sets_a_limit else None
        return None

    def ranges_on(self, key: str, day: Date) -> list[OperatingRange]:
        """At most one of each averaging time."""
        return [each for kind in get_args(Averaging) if (each := self.range_on(key, kind, day))]

    def judged_days(self, key: str, averaging: Averaging) -> Iterator[tuple[Date, OperatingRange]]:
        """The operating days on which the parameter has such a range."""
        parameter = self.parameters[key]
        for day in self.hours if self.ranges_of(key, averaging) else ():
            if parameter.applies_on(day) and (limits := self.range_on(key, averaging, day)):
                yield day, limits

    def rolling_window(self, day: Date, limits: OperatingRange) -> list[Date]:
        first = day - ONE_DAY * ((limits.days or 1) - 1)
        return self.read_between(limits.parameter, first, day)

    def rolling_averages(self, key: str) -> Iterator[tuple[Date, OperatingRange, float]]:
        for day, limits in self.judged_days(key, "rolling"):
            if (average := self._mean(key, self.rolling_window(day, limits))) is not None:
                yield day, limits, average

    def months(self, key: str) -> list[Month]:
        """Each calendar month that the span touches, taken whole."""
        found, first = [], self.first.replace(day=1)
        while first <= self.last:
            last = month_end(first)
            dates = self.read_between(key, first, last)
            limits = self.range_on(key, "month", last)
            is_over = self.today is None or last < self.today
            found.append(Month(first, tuple(dates), self._mean(key, dates), limits, is_over))
            first = last + ONE_DAY
        return found

    @cached_property
    def breaches(self) -> dict[Date, list[Breach]]:
        """By day of exceedance, in order. A month's stands under each of its operating days."""
        found: dict[Date, list[Breach]] = defaultdict(list)
        for key, parameter in self.parameters.items():
            readings = self.readings[key]
            for day, limits in self.judged_days(key, "day"):
                if day in readings and is_outside(readings[day], limits):
                    found[day].append(Breach(day, parameter, limits, readings[day]))
            for day, limits, average in self.rolling_averages(key):
                if is_outside(average, limits):
                    found[day].append(Breach(day, parameter, limits, average))
            for month in self.months(key) if self.ranges_of(key, "month") else ():
                if month.is_outside and month.limits and month.average is not None:
                    breach = Breach(month.first, parameter, month.limits, month.average)
                    for day in self.hours.keys() & days_from(month.first, month_end(month.first)):
                        found[day].append(breach)
        return dict(sorted(found.items()))

    def downtime_note(self, day: Date) -> DowntimeNote | None:
        notes = self.monitoring.downtime_notes
        return next((note for note in notes if note.first <= day <= note.last), None)

    @cached_property
    def _blanks(self) -> tuple[dict[Date, list[Parameter]], dict[Date, list[Parameter]]]:
        missed: dict[Date, list[Parameter]] = defaultdict(list)
        awaited: dict[Date, list[Parameter]] = defaultdict(list)
        for key, parameter in self.parameters.items():
            for day in filter(parameter.applies_on, self.hours.keys() - self.readings[key].keys()):
                is_recent = self.today and (self.today - day).days <= parameter.days_late
                is_awaited = is_recent and not self.downtime_note(day)
                (awaited if is_awaited else missed)[day].append(parameter)
        return dict(sorted(missed.items())), dict(sorted(awaited.items()))

    @property
    def missed(self) -> dict[Date, list[Parameter]]:
        """The days of monitoring downtime, in order, with what each lacks."""
        return self._blanks[0]

    @property
    def awaited(self) -> dict[Date, list[Parameter]]:
        """The blanks that may yet be filled in time, and of which nobody has said otherwise."""
        return self._blanks[1]
