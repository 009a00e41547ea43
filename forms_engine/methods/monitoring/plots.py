"""A parameter's readings over time, against its ranges."""

from collections.abc import Iterable

from forms_engine.core.plots.plot import Plot, Point, Series
from forms_engine.core.study.monitoring import Averaging, Parameter
from forms_engine.methods.monitoring.terms import with_unit
from forms_engine.methods.monitoring.timeline import Date, Timeline, days_from, month_end

_NAMES: dict[Averaging, str] = {"day": "Daily", "rolling": "Rolling", "month": "Monthly"}
READING, OUTSIDE, TEST, AVERAGE, LIMIT, OTHER = range(6)  # looks, the same in every plot


def _points(pairs: Iterable[tuple[Date, float]]) -> tuple[Point, ...]:
    return tuple((day.toordinal(), number) for day, number in pairs)


def _limit(timeline: Timeline, key: str, averaging: Averaging, bound: str) -> Series:
    steps: list[tuple[Date, float]] = []
    ranges = timeline.ranges_of(key, averaging)
    ends = [*(each.start for each in ranges), timeline.last][1:]
    for limits, end in zip(ranges, ends, strict=True):
        first, last = max(limits.start, timeline.first), min(end, timeline.last)
        if first <= last and (number := getattr(limits, bound)) is not None:
            steps += [(first, number), (last, number)]
    return Series(f"{_NAMES[averaging]} {bound}", _points(steps), "guide", LIMIT)


def parameter_plot(timeline: Timeline, parameter: Parameter, more: Iterable[Series] = ()) -> Plot:
    """The x axis counts days as `date.toordinal()` does."""
    key, first, last = parameter.key, timeline.first, timeline.last
    readings = timeline.readings[key]
    outside = {
        (breach.date if breach.limits.averaging != "month" else day, breach.number)
        for day, breaches in timeline.breaches.items()
        for breach in breaches
        if breach.parameter is parameter
    }
    monthly = [
        (day, month.average)
        for month in (timeline.months(key) if timeline.ranges_of(key, "month") else ())
        for day in (max(month.first, first), min(month_end(month.first), last))
        if month.average is not None
    ]
    rolling = ((day, average) for day, _, average in timeline.rolling_averages(key))
    daily = ((day, readings[day]) for day in timeline.read_between(key, first, last))
    series = (
        Series("Reading", _points(daily), "joined", READING),
        *(
            _limit(timeline, key, each, bound)
            for each in _NAMES
            for bound in ("minimum", "maximum")
        ),
        Series("Monthly average", _points(monthly), "line", AVERAGE),
        Series("Rolling average", _points(rolling), "line", AVERAGE),
        *more,
        Series("Outside its range", _points(sorted(outside)), look=OUTSIDE),
    )
    firsts = [day for day in days_from(first, last) if day.day == 1]
    ticks = [(day.toordinal(), f"{day:%b %Y}") for day in firsts]
    if len(firsts) < 2:
        ticks = [(day.toordinal(), str(day)) for day in days_from(first, last)[::7]]
    return Plot(
        parameter.name, "Day", with_unit(parameter), series, x_ticks=tuple(ticks), from_origin=False
    )
