"""A day's flow, temperature and biomass, which serve both the daily log and a sampling event.

Nothing is copied. Each side reads the other's value where it has none, so one correction mends
both. Where each was given its own and they differ, `disagreements` says so and the checks warn.
"""

import datetime
import math
from collections.abc import Iterable, Iterator
from typing import Any

from django.db.models import Exists, OuterRef, QuerySet

from facilities.models import Event, Inlet, LoggedDay, TreatmentUnit
from measures.readings import Reading, parse_reading
from measures.units import Quantity

SHARED = ("flow", "temperature", "biomass")
FROM_THE_LOG = " from the daily log"
Date = datetime.date
Conditions = dict[str, Quantity]

# Two values this close are one measurement, rounded or in another unit.
_SAME_SHARE, _SAME_DEGREES = 0.005, 0.3


def _has_inlets() -> Exists:
    return Exists(Inlet.objects.filter(unit=OuterRef("unit")))


def _shared(has_inlets: bool) -> tuple[str, ...]:
    """With several inlets an event's flow is the first one's, and the log's is the unit's."""
    return SHARED[1:] if has_inlets else SHARED


def _logged(days: QuerySet[LoggedDay]) -> Iterator[tuple[Date, dict[str, Reading]]]:
    for date, hours, texts, several in days.values_list("date", "hours", "readings", _has_inlets()):
        if hours != 0:
            yield date, {key: parse_reading(texts[key]) for key in _shared(several) if key in texts}


def can_serve(field: str, reading: Reading) -> bool:
    """Whether an event could hold it."""
    return reading.detected and (reading.number > 0 or field != "flow")


def logged_conditions(events: QuerySet[Event]) -> dict[Date, Conditions]:
    """What the log holds for these events of one unit."""
    days = LoggedDay.objects.filter(unit__in=events.values("unit"), date__in=events.values("date"))
    return _serving(days)


def _serving(days: QuerySet[LoggedDay]) -> dict[Date, Conditions]:
    return {
        date: {key: each.quantity for key, each in readings.items() if can_serve(key, each)}
        for date, readings in _logged(days)
    }


def logged_on(unit: TreatmentUnit, date: Date) -> Conditions:
    """What the log holds for an event of that day."""
    return _serving(unit.logged_days.filter(date=date)).get(date, {})


def taken_from_log(event: Any, zones: Iterable[Any], logged: Conditions) -> Conditions:
    """What a stored or plain event lacks. One that was measured zone by zone takes no day's value."""
    by_zone = {key for zone in zones for key in SHARED if getattr(zone, key, None) is not None}
    return {
        key: value
        for key, value in logged.items()
        if getattr(event, key) is None and key not in by_zone
    }


def source_with(taken: Conditions, source: str) -> str:
    words = " and ".join(taken).capitalize() + FROM_THE_LOG
    return "; ".join(filter(None, (words, source)))[:500]


def sampled_conditions(unit: TreatmentUnit, first: Date, last: Date) -> dict[Date, Conditions]:
    """What the unit's events hold for its log."""
    rows = unit.events.filter(date__range=(first, last)).values(
        "date", *SHARED, several=_has_inlets()
    )
    return {
        row["date"]: {key: row[key] for key in _shared(row["several"]) if row[key] is not None}
        for row in rows
    }


def agree(field: str, one: Quantity, other: Quantity) -> bool:
    if field == "temperature":
        return abs(one.to("°C") - other.to("°C")) <= _SAME_DEGREES
    return math.isclose(one.number, other.to(one.unit), rel_tol=_SAME_SHARE)


def disagreements(
    unit: TreatmentUnit, first: Date, last: Date
) -> list[tuple[Date, str, Reading, Quantity]]:
    """Date, field, the log's value and the event's."""
    days = unit.logged_days.filter(date__range=(first, last), date__in=unit.events.values("date"))
    logged = dict(_logged(days))
    sampled = sampled_conditions(unit, first, last) if logged else {}
    return [
        (date, key, reading, value)
        for date, readings in logged.items()
        for key, reading in readings.items()
        if (value := sampled.get(date, {}).get(key)) and not agree(key, reading.quantity, value)
    ]


def logged_for(event: Event) -> Conditions:
    return logged_conditions(Event.objects.filter(pk=event.pk)).get(event.date, {})
