"""The engine's checks of the days that an import writes to a unit's daily log."""

import datetime
from collections.abc import Iterable, Mapping
from dataclasses import replace

from facilities import daily_log
from facilities.importing import monitored
from facilities.models import TreatmentUnit
from forms_engine.core.sheets.findings import Finding
from forms_engine.core.study import inputs as plain
from forms_engine.core.study.monitoring import Day, Disagreement, Monitoring
from forms_engine.methods.checks.review import review_record
from forms_engine.studies import plain_facility
from measures.readings import parse_reading

# A day is judged against its own half-year, since a plant changes over the years.
_STRETCH = datetime.timedelta(days=184)
_AROUND = datetime.timedelta(days=45)

Written = tuple[datetime.date, Mapping[str, str]]  # texts by parameter's key, or hours


def findings_of(unit: TreatmentUnit, written: Iterable[Written]) -> list[Finding]:
    """About these values, which may be stored already or not."""
    written = list(written)
    if not written:
        return []
    first, last = min(date for date, _ in written), max(date for date, _ in written)
    rows = unit.logged_days.filter(date__range=(first - _AROUND, last + _AROUND))
    days = {row[0]: Day(*row) for row in rows.values_list("date", "hours", "readings")}
    for date, texts in written:
        day, readings = days.get(date) or Day(date), dict(texts)
        hours = float(readings.pop(monitored.HOURS)) if monitored.HOURS in texts else day.hours
        days[date] = Day(date, hours, {**day.readings, **readings})
    monitoring = Monitoring(parameters=tuple(monitored.of_unit(unit).parameters))
    facility, described = plain_facility(unit.facility), plain.TreatmentUnit(unit.name)
    found: dict[str, Finding] = {}
    while first <= last:
        end = first + _STRETCH
        near = (days[date] for date in sorted(days) if first - _AROUND <= date <= end + _AROUND)
        monitoring = replace(monitoring, days=tuple(near))
        places = {f"log/{d}/{key}" for d, texts in written if first <= d < end for key in texts}
        differing = _disagreements(unit, monitoring.days) if places else ()
        for each in review_record(
            facility, described, (), monitoring=monitoring, disagreements=differing
        ):
            if not places.isdisjoint(each.all_places):
                found.setdefault(each.key, each)
        first = end
    return list(found.values())


def _disagreements(unit: TreatmentUnit, days: tuple[Day, ...]) -> tuple[Disagreement, ...]:
    sampled = daily_log.sampled_conditions(unit, days[0].date, days[-1].date)
    return tuple(
        Disagreement(day.date, key, reading.shown(), value.shown())  # type: ignore[arg-type]
        for day in days
        for key, value in sampled.get(day.date, {}).items()
        if day.hours != 0
        and key in day.readings
        and not daily_log.agree(key, (reading := parse_reading(day.readings[key])).quantity, value)
    )
