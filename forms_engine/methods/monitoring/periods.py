"""Reporting periods, when each is due, and the part of a unit's log that its report rests on."""

import math
from dataclasses import replace

from forms_engine.core.study.monitoring import Malfunction, Monitoring, OperatingRange, Period
from forms_engine.methods.monitoring.excursions import find_excursions
from forms_engine.methods.monitoring.timeline import ONE_DAY, Date, Timeline, month_end

CALENDAR_HALVES = Date(2000, 1, 1)
# How far beyond its period an excursion is followed.
REACH = ONE_DAY * 366


def _months_on(day: Date, months: int) -> Date:
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    last = month_end(Date(year, month + 1, 1))
    return last.replace(day=min(day.day, last.day))


def period_of(day: Date, anchor: Date = CALENDAR_HALVES) -> Period:
    """The six months that include the day, where `anchor` is the first day of any such period."""
    months = ((day.year - anchor.year) * 12 + day.month - anchor.month) // 6 * 6
    if _months_on(anchor, months) > day:
        months -= 6
    return Period(_months_on(anchor, months), _months_on(anchor, months + 6) - ONE_DAY)


def due_date(last: Date, *, subpart_g: bool) -> Date:
    """Of the report of a period that ends on `last`: 63.152(c)(1), or else 63.10(e)(3)(v)."""
    return last + ONE_DAY * (60 if subpart_g else 30)


def judged_through(monitoring: Monitoring, last: Date) -> Date:
    """The last day that bears on a period, which a monthly average may carry to its month's end."""
    end = month_end(last)
    monthly = any(each.averaging == "month" and each.start <= end for each in monitoring.ranges)
    return end if monthly else last


def malfunctions_within(monitoring: Monitoring, first: Date, last: Date) -> list[Malfunction]:
    return [
        each
        for each in sorted(monitoring.malfunctions, key=lambda each: each.date)
        if each.date <= last and each.date + ONE_DAY * (math.ceil(each.hours / 24) - 1) >= first
    ]


def ranges_within(timeline: Timeline, first: Date, last: Date) -> list[OperatingRange]:
    """By parameter: those in force on the first day, and every later one that judges a day."""
    found: list[OperatingRange] = []
    for key in timeline.parameters:
        for averaging in ("day", "rolling", "month"):
            end = month_end(last) if averaging == "month" else last
            found += filter(None, [timeline.range_on(key, averaging, first)])
            found += (r for r in timeline.ranges_of(key, averaging) if first < r.start <= end)
    return found


def excerpt(
    whole: Monitoring, first: Date, last: Date, today: Date, *, subpart_s: bool
) -> Monitoring:
    """Only what bears on the period, so that later days and ranges leave its report unchanged."""
    parameters = tuple(
        replace(each, until=each.until if each.until and each.until < month_end(last) else None)
        for each in whole.parameters
        if each.applies_within(first, last)
    )
    ranges = ranges_within(
        Timeline(replace(whole, parameters=parameters), first, last), first, last
    )
    part = Monitoring(parameters=parameters, ranges=tuple(ranges))
    start = min(
        [first]
        + [first.replace(day=1) for each in ranges if each.averaging == "month"]
        + [first - ONE_DAY * (each.days - 1) for each in ranges if each.days]
    )
    end, keys = judged_through(part, last), {parameter.key for parameter in parameters}
    around = Timeline(whole, first - REACH, last + REACH, today)
    touching = [
        each
        for each in find_excursions(around, subpart_s=subpart_s)
        if each.first <= last and each.last >= first
    ]
    part = replace(
        part,
        days=tuple(
            replace(day, readings={k: text for k, text in day.readings.items() if k in keys})
            for day in whole.days
            if start <= day.date <= end
        ),
        signed_results=tuple(dict.fromkeys(r for each in touching for r in each.results)),
        excursion_notes=tuple(note for each in touching for note in each.notes),
        downtime_notes=tuple(n for n in whole.downtime_notes if n.first <= end and n.last >= first),
        malfunctions=tuple(malfunctions_within(whole, first, last)),
    )
    is_open = today <= end or Timeline(part, first, end, today).awaited
    period = Period(
        first,
        last,
        today if is_open else None,
        next((each.first for each in touching if each.first < first), None),
        next((each.last for each in touching if each.last > last), None),
    )
    return replace(part, period=period)
