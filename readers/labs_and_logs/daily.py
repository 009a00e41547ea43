"""An event keeps one value of each figure, and a log may have one for each shift or minute."""

import datetime
from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from statistics import fmean, median_high

from measures.numbers import settle
from measures.units import Quantity
from readers.cells.figures import Figure
from readers.labs_and_logs.averages import WEIGHTED, days_average
from readers.parsed import SKIP, Condition, ParsedFile, Place, Remark

_AVERAGE_OR_SKIP = (("average", "Use each day's average"), (SKIP, "Skip those figures"))
_ENOUGH = 0.75  # of the usual number of readings; a day with fewer is pointed out
_SEVERAL = 4
_HOURLY = 12


@dataclass(slots=True)
class _Day:
    first: Condition
    rank: int
    is_stamped: bool  # its readings have their date and time in one cell, as an instrument writes
    values: list[Quantity | int | bool | str] = field(default_factory=list)
    times: list[datetime.time | None] = field(default_factory=list)
    columns: set[tuple[str, str]] = field(default_factory=set)
    last_row: int = 0
    differing: Place | None = None


class Days:
    def __init__(self, parsed: ParsedFile, figures: Mapping[str, Figure]) -> None:
        self.parsed, self.figures = parsed, figures
        self._days: dict[object, _Day] = {}

    def __len__(self) -> int:
        return len(self._days)

    def add(
        self, condition: Condition, time: datetime.time | None, rank: int, *, is_stamped: bool
    ) -> None:
        """A day keeps the readings of the lowest rank: its published average before its hours."""
        key = condition.date, condition.series
        day = self._days.get(key)
        if day is None or rank < day.rank:
            day = self._days[key] = _Day(condition, rank, is_stamped)
        if rank == day.rank:
            day.values.append(condition.value)
            day.times.append(time)
            day.columns.add((condition.place.table, condition.place.column))
            day.last_row = condition.place.row
            if not day.differing and condition.value != day.first.value:
                day.differing = condition.place

    def settle(self) -> None:
        """Gives the reading one condition for each day and figure."""
        self._drop_closing_midnights()
        by_figure: dict[object, list[_Day]] = defaultdict(list)
        for day in self._days.values():
            figure, first = self.figures[day.first.name], day.first
            if figure.is_total and len(day.values) > 1:
                text = f"{figure.label} is given {len(day.values)} times that day. Give the day's total."
                self.parsed.problems.append(Remark(first.place, text))
            elif condition := self._merged(day) if day.differing else day.first:
                self.parsed.conditions.append(condition)
                if not isinstance(condition.value, str | bool):
                    by_figure[condition.series, day.rank].append(day)
        self._point_out_short_days(list(by_figure.values()))
        for days in by_figure.values():
            self._describe(days)

    def _drop_closing_midnights(self) -> None:
        """An export that runs to midnight ends with one reading of the next day."""
        by_figure: dict[object, list[_Day]] = defaultdict(list)
        for day in self._days.values():
            by_figure[day.first.series, day.rank].append(day)
        for days in by_figure.values():
            last = max(days, key=lambda day: day.first.date or datetime.date.min)
            if last.times == [None] and median_high(len(set(d.times)) for d in days) >= _SEVERAL:
                del self._days[last.first.date, last.first.series]
                text = "It closes the file at midnight, and is too little for that day's average."
                self.parsed.skipped.append(Remark(last.first.place, text))

    def _point_out_short_days(self, by_figure: list[list[_Day]]) -> None:
        labels: dict[tuple[str, str], list[str]] = defaultdict(list)
        for days in by_figure:
            usual = median_high(len(day.values) for day in days)
            short = [day for day in days if len(day.values) < _ENOUGH * usual]
            if short and usual >= _SEVERAL:
                listed = ", ".join(f"{day.first.date} ({len(day.values)})" for day in short[:10])
                more = f" and {len(short) - 10:,} more" if len(short) > 10 else ""
                text = f"most days have about {usual:,} readings; these have far fewer: {listed}{more}."
                first = days[0].first
                labels[first.place.table, text].append(self.figures[first.name].label)
        for (table, text), names in labels.items():
            remark = Remark(Place(table, 0), f"{', '.join(dict.fromkeys(names))}: {text}")
            self.parsed.notes.append(remark)

    def _merged(self, day: _Day) -> Condition | None:
        first, other, parsed = day.first, day.differing or day.first.place, self.parsed
        if isinstance(first.value, str):
            return replace(first, value="; ".join(map(str, dict.fromkeys(day.values))))
        label = self.figures[first.name].label
        clash = (
            f"{label} of {first.date or 'the day'} is also given, differently, in {first.place}."
        )
        # An airport may report twice in a minute; a log that repeats its times has two sources.
        is_timed = len(set(day.times)) > max(1, 0.6 * len(day.values)) and len(day.columns) == 1
        if isinstance(first.value, bool) or (isinstance(first.value, int) and not is_timed):
            parsed.problems.append(Remark(other, clash))
            return None
        if is_timed and (day.is_stamped or len(day.values) >= _HOURLY):
            text = "The file has several readings a day. What is to be done with them?"
            answer = parsed.interview.ask(
                "repeats", "Repeated figures", text, _AVERAGE_OR_SKIP, "average"
            )
        else:
            if (asked := parsed.interview.asked.get("repeats")) and asked.is_presumed:
                del parsed.interview.asked["repeats"]
            text = f"{other}: {clash} What is to be done with figures given several times a day?"
            if len(day.columns) > 1:
                text += " If the two columns measure different things, describe the layout."
            answer = parsed.interview.ask("repeats", "Repeated figures", text, _AVERAGE_OR_SKIP)
        if answer == SKIP:
            text = (
                f"{label} is given {len(day.values):,} times that day, down to row {day.last_row}."
            )
            parsed.skipped.append(Remark(first.place, text))
        if answer != "average":
            return None
        if isinstance(first.value, int):  # aerators come whole; halves go to the lower number
            counts = sorted(value for value in day.values if isinstance(value, int))
            return replace(first, value=counts[(len(counts) - 1) // 2])
        unit = first.value.unit
        numbers = [v.to(unit) for v in day.values if isinstance(v, Quantity)]
        if is_timed and first.name != "wind":  # the weather services count all reports alike
            mean = days_average(f"{label} of {first.date}", day.times, numbers, parsed.interview)
        else:
            mean = fmean(numbers)
        return replace(first, value=Quantity(settle(mean), unit), detected=True)

    def _describe(self, days: list[_Day]) -> None:
        averaged = [day for day in days if day.differing]
        if not averaged:
            return
        day, label = averaged[0], self.figures[averaged[0].first.name].label
        how = "median" if isinstance(day.first.value, int) else "average"
        is_weighted = self.parsed.interview.answers.get("spacing") == WEIGHTED
        if is_weighted and how == "average" and day.first.name != "wind":
            how = "average, weighted by time,"
        text = (
            f"{label} is the {how} of each day's readings: on {day.first.date or 'the day'}, of "
            f"{len(day.values):,} in rows {day.first.place.row} to {day.last_row}."
        )
        self.parsed.notes.append(Remark(day.first.place, text))


def count_gaps(place: Place, words: Counter[str]) -> Remark:
    listed = ", ".join(f"{word} ({count:,})" for word, count in words.most_common(6))
    total = words.total()
    if total == 1:
        return Remark(place, f"1 cell has no reading, and is left as a gap: {next(iter(words))}.")
    return Remark(place, f"{total:,} cells, from this one on, are left as gaps: {listed}.")
