"""The engine's checks of a unit's records outside any evaluation: as stored, typed or imported."""

import datetime
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from typing import Any

from django.db.models import Exists, OuterRef

from facilities import models
from facilities.compounds import compounds_for
from facilities.importing.planning import Entry
from facilities.places import stream_number
from facilities.zone_history import ZoneHistory
from forms_engine.core.sheets.findings import Finding
from forms_engine.core.study import inputs as plain
from forms_engine.core.study.monitoring import Monitoring
from forms_engine.methods.checks.of_readings.sampling import sampling_findings
from forms_engine.methods.checks.review import review_record
from forms_engine.studies import (
    disagreements_of,
    mirrored,
    plain_events,
    plain_facility,
    plain_unit,
)

# On each side of the days in question. A daily log hides the sampled days, so those count apart.
_NEIGHBOURS = 10

Days = Collection[datetime.date]


def of_event(unit: models.TreatmentUnit, date: datetime.date) -> list[Finding]:
    events, described = _around(unit, [date]), plain_unit(unit, days=[date])
    findings = _on_days(_review_as_then(unit, events), [date])
    for event in events:
        if event.date == date:
            findings += sampling_findings(described, event, compounds_for(unit.facility).values())
    return findings


def of_days(unit: models.TreatmentUnit, days: Days) -> list[Finding]:
    return _on_days(_review_as_then(unit, _around(unit, days)), days)


def of_log(unit: models.TreatmentUnit, monitoring: Monitoring) -> list[Finding]:
    """About logged days, stored or not, each against the others given. Half a year is enough."""
    days = [day.date for day in monitoring.days]
    return review_record(
        plain_facility(unit.facility),
        plain.TreatmentUnit(unit.name),
        (),
        monitoring=monitoring,
        disagreements=disagreements_of(unit, days),
    )


def of_unit(unit: models.TreatmentUnit, typed: models.Record | None = None) -> list[Finding]:
    """About the unit, its zones and its streams, with one of them as `typed` and not yet saved."""
    described = plain_unit(typed if isinstance(typed, models.TreatmentUnit) else unit)
    if isinstance(typed, models.Zone):
        zone = plain.Zone(**mirrored(plain.Zone, typed))
        described = replace(described, zones=_with(described.zones, typed.number, zone))
    elif isinstance(typed, models.Stream):
        fields = mirrored(plain.Stream, typed, "concentrations")
        stream = plain.Stream(**fields, concentrations=typed.quantities())
        described = replace(
            described, streams=_with(described.streams, stream_number(typed), stream)
        )
    since, latest = ZoneHistory(unit).last_change(), _around(unit, [datetime.date.max])
    findings = _review(unit, described, [event for event in latest if event.date >= since])
    own = ("unit/", "zone/", "stream/")
    return [f for f in findings if any(place.startswith(own) for place in f.all_places)]


def of_import(unit: models.TreatmentUnit, writes: Sequence[Entry]) -> list[Finding]:
    """What would be said of the values that an import writes, and what else it would give rise to."""
    stored = _around(unit, {entry.date for entry in writes if entry.date})
    findings = _review_as_then(unit, _after(stored, writes))
    known = {finding.key for finding in _review_as_then(unit, stored)} if findings else set()
    written = {entry.field_place for entry in writes}
    return [f for f in findings if f.key not in known or not written.isdisjoint(f.all_places)]


def _with(parts: tuple[Any, ...], number: int, part: object) -> tuple[Any, ...]:
    return (*parts[: number - 1], part, *parts[number:])


def _review(
    unit: models.TreatmentUnit, described: plain.TreatmentUnit, events: Iterable[plain.Event]
) -> list[Finding]:
    compounds = compounds_for(unit.facility).values()
    events = list(events)
    differing = disagreements_of(unit, [event.date for event in events])
    return review_record(
        plain_facility(unit.facility), described, events, compounds, disagreements=differing
    )


def _review_as_then(unit: models.TreatmentUnit, events: Sequence[plain.Event]) -> list[Finding]:
    """Each day with the unit as it then was, and beside the days of its own division alone."""
    history = ZoneHistory(unit)
    by_division: dict[object, list[plain.Event]] = {}
    for event in events:
        by_division.setdefault(history.division_on(event.date), []).append(event)
    return [
        finding
        for own in list(by_division.values()) or [[]]
        for finding in _review(unit, plain_unit(unit, days=[event.date for event in own]), own)
    ]


def _on_days(findings: list[Finding], days: Days) -> list[Finding]:
    starts = tuple(f"event/{day}" for day in days)
    return [f for f in findings if any(place.startswith(starts) for place in f.all_places)]


def _around(unit: models.TreatmentUnit, days: Days) -> list[plain.Event]:
    """The events from the first of the days to the last, and their neighbours."""
    if not days:
        return []
    first, last, near = min(days), max(days), set()
    has_results = Exists(models.Sample.objects.filter(event=OuterRef("pk")))
    known = list(unit.events.order_by("date").values_list("date", has_results))
    for dates in ([date for date, _ in known], [date for date, sampled in known if sampled]):
        near.update([date for date in dates if date < first][-_NEIGHBOURS:])
        near.update([date for date in dates if date > last][:_NEIGHBOURS])
    within = unit.events.filter(date__range=(first, last))
    return plain_events(within | unit.events.filter(date__in=near))


def _after(stored: list[plain.Event], writes: Sequence[Entry]) -> list[plain.Event]:
    events = {event.date: event for event in stored}
    by_day: dict[datetime.date, list[Entry]] = {}
    for entry in writes:
        assert entry.date
        by_day.setdefault(entry.date, []).append(entry)
    for date, entries in by_day.items():
        events[date] = _written(events.get(date) or plain.Event(date), entries)
    return list(events.values())


def _written(event: plain.Event, entries: list[Entry]) -> plain.Event:
    readings = {reading.zone: reading for reading in event.zones}
    samples = {(s.location, s.compound, s.run, s.replicate): s for s in event.samples}
    flows = {reading.inlet: reading for reading in event.inlets}
    for entry in entries:
        if slot := entry.slot:
            location, compound, run, replicate = slot
            samples[slot] = plain.Sample(
                location, compound, run=run, replicate=replicate, **entry.values
            )
        elif zone := entry.zone:
            readings[zone] = replace(readings.get(zone) or plain.ZoneReading(zone), **entry.values)
        elif inlet := entry.inlet:
            flows[inlet] = plain.InletReading(inlet, **entry.values)
        else:
            event = replace(event, **entry.values)
    return replace(
        event,
        zones=tuple(readings[zone] for zone in sorted(readings)),
        inlets=tuple(flows[inlet] for inlet in sorted(flows)),
        samples=tuple(samples[slot] for slot in sorted(samples)),
    )
