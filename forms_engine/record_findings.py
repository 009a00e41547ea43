"""The engine's checks of a unit's records outside any evaluation: as stored, typed or imported."""

import datetime
from collections.abc import Collection, Sequence
from copy import copy
from dataclasses import replace
from typing import Any

from django.db.models import Exists, OuterRef, prefetch_related_objects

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
    findings = _on_days(_Checker(unit).as_then(events), [date])
    for event in events:
        if event.date == date:
            findings += sampling_findings(described, event, compounds_for(unit.facility).values())
    return findings


def of_days(unit: models.TreatmentUnit, days: Days) -> list[Finding]:
    return _on_days(_Checker(unit).as_then(_around(unit, days)), days)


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
    checker = _Checker(unit)
    since, latest = checker.history.last_change(), _around(unit, [datetime.date.max])
    findings = checker.review(described, [event for event in latest if event.date >= since])
    own = ("unit/", "zone/", "stream/")
    return [f for f in findings if any(place.startswith(own) for place in f.all_places)]


def of_import(unit: models.TreatmentUnit, writes: Sequence[Entry]) -> list[Finding]:
    """What would be said of the values that an import writes, and what else it would give rise to."""
    stored = _around(unit, {entry.date for entry in writes if entry.date})
    checker = _Checker(unit)
    findings = checker.as_then(_after(stored, writes))
    known = {finding.key for finding in checker.as_then(stored)} if findings else set()
    written = {entry.field_place for entry in writes}
    return [f for f in findings if f.key not in known or not written.isdisjoint(f.all_places)]


def _with(parts: tuple[Any, ...], number: int, part: object) -> tuple[Any, ...]:
    return (*parts[: number - 1], part, *parts[number:])


class _Checker:
    """Reads the unit's record once, however many sets of events it is given."""

    def __init__(self, unit: models.TreatmentUnit) -> None:
        self.unit = copy(unit)  # so that what is prefetched does not stay with the caller's
        self.history = ZoneHistory(self.unit)
        self.compounds = compounds_for(unit.facility).values()

    def review(
        self, described: plain.TreatmentUnit, events: Sequence[plain.Event]
    ) -> list[Finding]:
        differing = disagreements_of(self.unit, [event.date for event in events])
        facility = plain_facility(self.unit.facility)
        return review_record(facility, described, events, self.compounds, disagreements=differing)

    def as_then(self, events: Sequence[plain.Event]) -> list[Finding]:
        """Each day with the unit as it then was, and beside the days of its own division alone."""
        prefetch_related_objects([self.unit], "inlets", "streams", "recoveries", "determinations")
        by_division: dict[object, list[plain.Event]] = {}
        for event in events:
            by_division.setdefault(self.history.division_on(event.date), []).append(event)
        findings = []
        for own in list(by_division.values()) or [[]]:
            days = [event.date for event in own]
            findings += self.review(plain_unit(self.unit, days=days, history=self.history), own)
        return findings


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
    if not known:
        return []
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
