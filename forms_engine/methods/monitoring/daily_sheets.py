"""Fills in the ranges, each parameter against them, and the hours of each day."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from forms_engine.core.forms.form import Form
from forms_engine.core.results.book import Book
from forms_engine.core.sheets.sheet import Scope, Sheet
from forms_engine.core.study.monitoring import OperatingRange, Parameter
from forms_engine.core.values.value import Value, absent, constant
from forms_engine.methods.monitoring.daily_forms import (
    DAILY_READINGS,
    HOURS,
    MONTHLY_AVERAGES,
    RANGES,
    ROLLING_AVERAGES,
)
from forms_engine.methods.monitoring.periods import ranges_within
from forms_engine.methods.monitoring.terms import averaging_words, with_unit
from forms_engine.methods.monitoring.timeline import (
    ONE_DAY,
    WHOLE_DAY,
    Date,
    Timeline,
    days_from,
    month_end,
)
from measures.readings import parse_reading
from measures.units import pretty

RANGES_PLACE = "monitoring/ranges"
Row = dict[str, Value]
_NONE = absent("None")
_BOUNDS = ("minimum", "maximum")


class _Judged(NamedTuple):
    """A value to be set against a range, and the days for which it stands."""

    date: Date
    label: str
    value: Value
    limits: OperatingRange | None
    days: Sequence[Date]


def recorded_text(book: Book, text: str, label: str, place: str) -> Value:
    return book.record.fact(text, "", label, place) if text.strip() else _NONE


class DailySheets:
    """`judged` holds each row that compares, by its range and date; `hours` each operating day's."""

    def __init__(self, book: Book, timeline: Timeline) -> None:
        self.book, self.timeline = book, timeline
        self.judged: dict[tuple[OperatingRange, Date], Row] = {}
        self._outside: dict[Date, list[Value]] = defaultdict(list)
        self._ranges = self._fill_ranges()
        for parameter, part in zip(timeline.parameters.values(), self._parts(), strict=True):
            self._compare(DAILY_READINGS, parameter, part, list(self._daily(parameter)))
            self._compare(ROLLING_AVERAGES, parameter, part, list(self._rolling(parameter)))
            self._compare(MONTHLY_AVERAGES, parameter, part, list(self._monthly(parameter)))
        self.sheet = self._fill_hours()
        self.hours = dict(zip(timeline.hours, self.sheet.rows if self.sheet else (), strict=True))

    def _parts(self) -> list[str]:
        """A sheet goes by its parameter's name, where the names can tell them apart."""
        parameters = self.timeline.parameters
        names = ["-".join(re.findall("[a-z0-9]+", p.name.lower())) for p in parameters.values()]
        return names if all(names) and len(set(names)) == len(names) else list(parameters)

    def _fill_ranges(self) -> dict[OperatingRange, Row]:
        timeline, period = self.timeline, self.timeline.monitoring.period
        assert period is not None
        ranges = [r for r in ranges_within(timeline, period.first, period.last) if r.sets_a_limit]
        if not ranges:
            return {}
        labels = [
            f"{timeline.parameters[r.parameter].name}, {averaging_words(r)}, from {r.start}"
            for r in ranges
        ]
        rows = [self._range_row(each, label) for each, label in zip(ranges, labels, strict=True)]
        sheet = self.book.fill(RANGES, rows=rows, row_labels=labels)
        return dict(zip(ranges, sheet.rows, strict=True))

    def _range_row(self, limits: OperatingRange, label: str) -> Row:
        book, parameter = self.book, self.timeline.parameters[limits.parameter]
        starts = (r.start for r in self.timeline.ranges_of(limits.parameter, limits.averaging))
        ended = next((str(start - ONE_DAY) for start in starts if start > limits.start), "")
        texts = {
            "unit": pretty(parameter.unit),
            "until": ended,
            "reference": limits.reference,
        }
        row = {
            key: recorded_text(book, text, f"{RANGES.column[key].label}: {label}", RANGES_PLACE)
            for key, text in texts.items()
        }
        for key in _BOUNDS:
            bound, name = getattr(limits, key), f"{key.capitalize()}: {label}"
            row[key] = (
                _NONE
                if bound is None
                else book.record.fact(bound, "", name, RANGES_PLACE, limits.reference)
            )
        return row

    def _reading(self, parameter: Parameter, date: Date) -> Value:
        """A plain number, since the forms serve parameters of any unit; its label names the unit."""
        if date not in self.timeline.readings[parameter.key]:
            return _NONE
        book, day = self.book, self.timeline.logged[date]
        reading, place = parse_reading(day.readings[parameter.key]), f"log/{date}/{parameter.key}"
        label, note, role = f"{with_unit(parameter)}, {date}", day.source, ""
        if not reading.detected:
            note, role = f"Not detected: counted at its limit; {note}".rstrip("; "), "non-detect"
        if reading.unit == parameter.unit:
            return book.record.fact(reading.number, "", label, place, note, role)
        name = f"{parameter.name}, {date}"
        typed = book.record.fact(reading.quantity, parameter.unit, name, place, note, role)
        return book.once(place, lambda: book.calc(label, "", "reading", reading=typed))

    def _mean(self, parameter: Parameter, label: str, dates: Sequence[Date]) -> Value:
        readings = [self._reading(parameter, date) for date in dates]
        label = f"{with_unit(parameter)}, {label}"
        return self.book.calc(label, "", "mean(readings)", readings=readings) if dates else _NONE

    def _daily(self, parameter: Parameter) -> Iterator[_Judged]:
        for day, limits in self.timeline.judged_days(parameter.key, "day"):
            yield _Judged(day, str(day), self._reading(parameter, day), limits, (day,))

    def _rolling(self, parameter: Parameter) -> Iterator[_Judged]:
        for day, limits in self.timeline.judged_days(parameter.key, "rolling"):
            label = f"{averaging_words(limits)} to {day}"
            mean = self._mean(parameter, label, self.timeline.rolling_window(day, limits))
            yield _Judged(day, str(day), mean, limits, (day,))

    def _monthly(self, parameter: Parameter) -> Iterator[_Judged]:
        months = self.timeline.months(parameter.key)
        for month in months if any(month.limits for month in months) else ():
            name = f"{month.first:%Y-%m}"
            mean = self._mean(parameter, f"average of {name}", month.days)
            limits = month.limits if month.is_over else None
            days = days_from(month.first, month_end(month.first))
            yield _Judged(month.first, name, mean, limits, days)

    def _compare(self, form: Form, parameter: Parameter, part: str, values: list[_Judged]) -> None:
        if not values:
            return
        rows = [
            {"value": each.value}
            | {key: self._ranges[each.limits][key] if each.limits else _NONE for key in _BOUNDS}
            for each in values
        ]
        name = recorded_text(
            self.book, with_unit(parameter), f"Parameter {parameter.key}", RANGES_PLACE
        )
        labels = [each.label for each in values]
        sheet = self.book.fill(form, Scope(part=part), {"parameter": name}, rows, row_labels=labels)
        for each, row in zip(values, sheet.rows, strict=True):
            if each.limits:
                self.judged[each.limits, each.date] = row
                for day in each.days:
                    self._outside[day].append(row["outside"])

    def _fill_hours(self) -> Sheet | None:
        days = self.timeline.hours
        if not days:
            return None
        rows = [
            {"hours": self._hours(d), "outside": self._any_outside(d), "lacking": self._lacking(d)}
            for d in days
        ]
        sheet = self.book.fill(HOURS, rows=rows, row_labels=[str(day) for day in days])
        label = "Each day that is listed is a day of operation"
        self.book.decide(label, "min(hours) > 0", hours=sheet.column("hours"))
        return sheet

    def _hours(self, date: Date) -> Value:
        day, label = self.timeline.logged.get(date), f"Operating hours, {date}"
        if day and day.hours is not None:
            return self.book.record.fact(day.hours, "hr", label, f"log/{date}/hours", day.source)
        note = "The log gives no hours for this day." if day else "This day is not in the log."
        return constant(WHOLE_DAY, "hr", label, note)

    def _any_outside(self, day: Date) -> Value:
        flags = {f"range_{n}": flag for n, flag in enumerate(self._outside[day], 1)}
        if not flags:
            return constant(False, label="No range is in force on this day")
        return self.book.calc(f"Outside any range, {day}", "", " or ".join(flags), **flags)

    def _lacking(self, day: Date) -> Value:
        names = "; ".join(parameter.name for parameter in self.timeline.missed.get(day, ()))
        return recorded_text(self.book, names, f"Blank in the log, {day}", f"log/{day}")
