"""From the database to plain monitoring data, in a fixed number of queries."""

import datetime
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from compliance.trend import signed_results
from facilities.daily_log import sampled_conditions
from facilities.models import TreatmentUnit
from forms_engine.core.study.monitoring import Day, Monitoring, SignedResult
from forms_engine.methods.monitoring.periods import REACH, excerpt
from forms_engine.methods.monitoring.timeline import Timeline, days_from

Date = datetime.date
_DECIDING = ("met", "within-range", "not-met")


def monitoring_of(unit: TreatmentUnit, first: Date = Date.min, last: Date = Date.max) -> Monitoring:
    """Everything but the days outside `first` to `last`."""
    parameters = tuple(each.plain() for each in unit.parameters.all())
    return Monitoring(
        parameters=parameters,
        ranges=tuple(each.plain() for each in unit.operating_ranges.select_related("parameter")),
        days=_days(unit, {parameter.key for parameter in parameters}, first, last),
        signed_results=tuple(_signed_results(unit)),
        excursion_notes=tuple(each.plain() for each in unit.excursion_notes.all()),
        downtime_notes=tuple(each.plain() for each in unit.downtime_notes.all()),
        malfunctions=tuple(each.plain() for each in unit.malfunctions.all()),
    )


def first_logged(unit: TreatmentUnit) -> Date | None:
    return unit.logged_days.values_list("date", flat=True).first()


def last_logged(unit: TreatmentUnit) -> Date | None:
    return unit.logged_days.values_list("date", flat=True).last()


def timeline_of(unit: TreatmentUnit, today: Date | None = None) -> Timeline:
    """From the first logged day until today; without a log it holds no days."""
    today = today or unit.facility.today()
    first = first_logged(unit) or today + datetime.timedelta(days=1)
    return Timeline(monitoring_of(unit), first, today, today)


def monitoring_for_report(unit: TreatmentUnit, first: Date, last: Date) -> Monitoring:
    whole = monitoring_of(unit, first - 2 * REACH, last + REACH)
    return excerpt(whole, first, last, unit.facility.today(), subpart_s=unit.facility.is_subpart_s)


def _days(unit: TreatmentUnit, keys: set[str], first: Date, last: Date) -> tuple[Day, ...]:
    rows = unit.logged_days.filter(date__range=(first, last))
    days = {
        date: Day(date, hours, {key: texts[key] for key in sorted(texts.keys() & keys)}, source)
        for date, hours, texts, source in rows.values_list("date", "hours", "readings", "source")
    }
    for date, conditions in sampled_conditions(unit, first, last).items():
        day = days.get(date) or Day(date)
        blank = (key for key in conditions if key in keys and key not in day.readings)
        if taken := {key: str(conditions[key]) for key in blank}:
            words = f"{' and '.join(taken).capitalize()} from the sampling event"
            source = "; ".join(filter(None, (words, day.source)))[:500]
            days[date] = replace(day, readings={**day.readings, **taken}, source=source)
    return tuple(days[date] for date in sorted(days))


def _signed_results(unit: TreatmentUnit) -> Iterator[SignedResult]:
    """Those that stand, and that decide whether the limit was met."""
    for each in signed_results(unit.determinations.filter(retracted=False)):
        outcome = each.outcome
        verdict: Any = outcome.verdict
        if verdict in _DECIDING:
            days = [day.date for day in outcome.days] or days_from(outcome.first, outcome.last)
            yield SignedResult(each.reference, tuple(days), verdict, outcome.fbio, each.unsafe_day)
