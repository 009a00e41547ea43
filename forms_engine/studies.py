"""From the database to a Study, in a fixed number of queries and always in the same order."""

import datetime
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import fields, replace
from functools import cache
from itertools import pairwise
from typing import Any

from django.db.models import Count, QuerySet

from facilities import daily_log, models
from facilities.compounds import compounds_for
from facilities.zone_history import ZoneHistory
from forms_engine import monitoring_records
from forms_engine.attachments import attachments_of
from forms_engine.core.study import inputs as plain
from forms_engine.core.study.file import from_json
from forms_engine.core.study.monitoring import Disagreement
from forms_engine.methods.checks.facts import daily_facts
from forms_engine.methods.checks.usual import ZONES, medians
from forms_engine.methods.limits.signed_tests import TEST, read_outcome
from forms_engine.models import Evaluation
from measures.compounds import Compound

# How many earlier, fully sampled events an estimate of an unsampled zone draws on.
EARLIER_EVENTS = 30


def build_study(evaluation: Evaluation, day: datetime.date | None = None) -> plain.Study:
    """The evaluation's own fields are taken as loaded; the plant's record is read afresh.

    The unit is that of the events' days. With no events it is that of `day`, or else today's.
    """
    stored = models.TreatmentUnit.objects.select_related("facility").get(pk=evaluation.unit_id)
    if evaluation.period_first and evaluation.period_last:
        return _report_study(evaluation, stored, evaluation.period_first, evaluation.period_last)
    events, others = _events(stored, evaluation)
    days = [event.date for event in events] or ([day] if day else [])
    unit = plain_unit(stored, apart_from=evaluation.pk, days=days)
    if partly := _partly_sampled(events, len(unit.zones), evaluation.compounds):
        first = datetime.date.fromisoformat(min(evaluation.events))
        others = (*_fully_sampled_before(stored, first, len(unit.zones), partly), *others)
    mentioned = {
        *evaluation.compounds,
        *(sample.compound for event in events + others for sample in event.samples),
        *(key for stream in unit.streams for key in stream.concentrations),
        *(recovery.compound for recovery in unit.recoveries),
    }
    known = compounds_for(stored.facility)
    return plain.Study(
        procedure=evaluation.procedure,
        facility=plain_facility(stored.facility),
        unit=unit,
        title=evaluation.title,
        evaluated=tuple(evaluation.compounds),
        compounds=tuple(known.get(key) or Compound(key, key) for key in sorted(mentioned)),
        events=events,
        other_events=others,
        disagreements=disagreements_of(stored, [event.date for event in events]),
        **_typed(evaluation, events + others),
    )


def _typed(evaluation: Evaluation, events: tuple[plain.Event, ...]) -> dict[str, Any]:
    return {
        "entries": from_json(Mapping[str, plain.SheetEntries], evaluation.entries, "entries"),
        "answers": dict(evaluation.answers),
        "answered_figures": dict(evaluation.answered_figures),
        "attachments": attachments_of(evaluation, events) if evaluation.pk else (),
    }


def _report_study(
    report: Evaluation, unit: models.TreatmentUnit, first: datetime.date, last: datetime.date
) -> plain.Study:
    """Without the zones and the rest, so that changing them leaves a signed report as it is."""
    monitoring = monitoring_records.read(unit, first, last)
    return plain.Study(
        procedure=report.procedure,
        facility=plain_facility(unit.facility),
        unit=plain.TreatmentUnit(**{name: getattr(unit, name) for name in ("name", "kind")}),
        title=report.title,
        monitoring=monitoring,
        disagreements=disagreements_of(unit, {day.date for day in monitoring.days}),
        **_typed(report, ()),
    )


def disagreements_of(
    unit: models.TreatmentUnit, days: Collection[datetime.date]
) -> tuple[Disagreement, ...]:
    found: list[Any] = daily_log.disagreements(unit, min(days), max(days)) if days else []
    return tuple(
        Disagreement(date, field, logged.shown(), sampled.shown())
        for date, field, logged, sampled in found
        if date in days
    )


@cache
def field_names(kind: type, *apart_from: str) -> tuple[str, ...]:
    """The models mirror the Study's field names."""
    return tuple(field.name for field in fields(kind) if field.name not in apart_from)


def mirrored(kind: type, source: object, *apart_from: str) -> dict[str, Any]:
    return {name: getattr(source, name) for name in field_names(kind, *apart_from)}


def plain_facility(facility: models.Facility) -> plain.Facility:
    limit = plain.Limit(**mirrored(plain.Limit, facility))
    return plain.Facility(**mirrored(plain.Facility, facility, "limit"), limit=limit)


def plain_unit(
    unit: models.TreatmentUnit,
    apart_from: int | None = None,
    days: Collection[datetime.date] = (),
    history: ZoneHistory | None = None,
) -> plain.TreatmentUnit:
    """As on the first of the days, with the changes that the others have; with none, as it is now.

    `apart_from` is an evaluation, which must not rest on what its own signing determined.
    """
    history, first = history or ZoneHistory(unit), min(days, default=datetime.date.max)
    division = history.division_on(first)
    sampling = models.sampling_of(unit)
    return plain.TreatmentUnit(
        **mirrored(plain.TreatmentUnit, unit, *plain.UNIT_PARTS),
        zones=_zones(history, first),
        changes=_changes(history, days),
        inlets=tuple(
            plain.Inlet(
                **mirrored(plain.Inlet, inlet, "zone"),
                zone=division.zone_of(inlet) if division else inlet.zone,
            )
            for inlet in unit.inlets.all()
        ),
        streams=tuple(
            plain.Stream(
                **mirrored(plain.Stream, stream, "concentrations"),
                concentrations=stream.quantities(),
            )
            for stream in unit.streams.all()
        ),
        recoveries=tuple(
            plain.Recovery(
                **mirrored(plain.Recovery, recovery, "spikes", "locations"),
                spikes=from_json(tuple[plain.Spike, ...], recovery.spikes, "spikes"),
                locations=tuple(
                    division.locations_of(recovery) if division else recovery.locations
                ),
            )
            for recovery in unit.recoveries.all()
        ),
        determinations=_determinations(history, apart_from, max(days, default=first)),
        sampling=plain.Sampling(**mirrored(plain.Sampling, sampling)) if sampling else None,
    )


def _zones(history: ZoneHistory, day: datetime.date) -> tuple[plain.Zone, ...]:
    return tuple(plain.Zone(**mirrored(plain.Zone, zone)) for zone in history.on(day))


def _changes(history: ZoneHistory, days: Collection[datetime.date]) -> tuple[plain.ZoneChange, ...]:
    """Those in force on one of the days but not on the first. A new name is no change."""

    def nameless(day: datetime.date) -> list[plain.Zone]:
        return [replace(zone, name="") for zone in _zones(history, day)]

    found = []
    for before, date in pairwise(sorted({history.last_change(day) for day in days})):
        divided = history.division_on(before) != history.division_on(date)
        if divided or nameless(before) != nameless(date):
            found.append(plain.ZoneChange(date, _zones(history, date), divided))
    return tuple(found)


def _determinations(
    history: ZoneHistory, apart_from: int | None, last: datetime.date
) -> tuple[plain.Determination, ...]:
    """Tests signed with 1.0.0 kept no usual values. Until one does, the latest's days stand in.

    A finding on mixing that follows a later change is about another unit than that of `last`.
    """
    unit, changed = history.unit, next((day for day in history.dates if day > last), None)
    found = [
        plain.Determination(**mirrored(plain.Determination, each))
        for each in unit.determinations.all()
        if not each.retracted and (apart_from is None or each.source_evaluation != apart_from)
        if not (each.kind == "mixing" and changed and each.date and each.date >= changed)
    ]
    tests = {
        index: outcome
        for index, each in enumerate(found)
        if each.kind == TEST and (outcome := read_outcome(each.data))
    }
    if tests and not any(test.usual for test in tests.values()):
        index = max(tests)
        days = unit.events.filter(date__range=(tests[index].first, tests[index].last))
        if usual := medians(daily_facts(plain_events(days))):
            data = {
                **found[index].data,
                "usual": usual | {ZONES: len(history.on(tests[index].first))},
            }
            found[index] = replace(found[index], data=data)
    return tuple(found)


def plain_events(events: QuerySet[models.Event]) -> list[plain.Event]:
    rows = list(events.values("pk", *field_names(plain.Event, *plain.EVENT_PARTS)))
    readings = _parts(models.ZoneReading.objects.filter(event__in=events), plain.ZoneReading)
    samples = _parts(models.Sample.objects.filter(event__in=events), plain.Sample)
    flows = _parts(models.InletReading.objects.filter(event__in=events), plain.InletReading)
    found = []
    for row in rows:
        pk = row.pop("pk")
        # Sorted here, because the two databases order text differently.
        readings[pk].sort(key=lambda reading: reading.zone)
        samples[pk].sort(key=lambda s: (s.location, s.compound, s.run, s.replicate))
        flows[pk].sort(key=lambda reading: reading.inlet)
        found.append(
            plain.Event(
                **row,
                zones=tuple(readings[pk]),
                samples=tuple(samples[pk]),
                inlets=tuple(flows[pk]),
            )
        )
    logged = daily_log.logged_conditions(events)
    found = [_with_logged(event, logged.get(event.date, {})) for event in found]
    return sorted(found, key=lambda event: event.date)


def _with_logged(event: plain.Event, logged: daily_log.Conditions) -> plain.Event:
    taken: dict[str, Any] = daily_log.taken_from_log(event, event.zones, logged)
    if not taken:
        return event
    return replace(event, **taken, source=daily_log.source_with(taken, event.source))


def _parts(rows: QuerySet[Any], kind: type) -> dict[int, list[Any]]:
    by_event = defaultdict(list)
    for event_id, *values in rows.order_by().values_list("event", *field_names(kind)):
        by_event[event_id].append(kind(*values))
    return by_event


def _events(
    unit: models.TreatmentUnit, evaluation: Evaluation
) -> tuple[tuple[plain.Event, ...], tuple[plain.Event, ...]]:
    dates = {datetime.date.fromisoformat(text) for text in evaluation.events}
    if not dates:
        return (), ()
    within = plain_events(unit.events.filter(date__range=(min(dates), max(dates))))
    chosen = tuple(event for event in within if event.date in dates)
    return chosen, tuple(event for event in within if event.date not in dates)


def _partly_sampled(events: Iterable[plain.Event], zones: int, compounds: list[str]) -> set[str]:
    """The compounds for which some event has samples of some zones, but not of all."""
    found = set()
    for event in events:
        spots = {(s.compound, s.location) for s in event.samples if s.location.startswith("zone")}
        sampled = Counter(compound for compound, _ in spots)
        found |= {key for key in compounds if 0 < sampled[key] < zones}
    return found


def _fully_sampled_before(
    unit: models.TreatmentUnit, date: datetime.date, zones: int, compounds: set[str]
) -> list[plain.Event]:
    complete = (
        models.Sample.objects.filter(
            event__unit=unit,
            event__date__gte=ZoneHistory(unit).division_start(date),
            event__date__lt=date,
            compound__in=compounds,
            location__startswith="zone",
        )
        .values_list("event__date", "compound")
        .annotate(sampled=Count("location", distinct=True))
        .filter(sampled=zones)
        .order_by("-event__date")
    )
    latest = defaultdict(list)
    for day, compound, _ in complete:
        latest[compound].append(day)
    days = {day for each in latest.values() for day in each[:EARLIER_EVENTS]}
    return plain_events(unit.events.filter(date__in=days))
