"""Correcting a unit's history: an earlier zone's figures, a change's date, or the change itself."""

import datetime

from django.db.models import Q

from accounts.models import User
from facilities import chain, changes, zones
from facilities.models import Event, FormerDivision, PastZone, Zone
from facilities.zone_history import ZoneHistory, state_of
from measures.errors import InputError

IN_ZONES = Q(zones__isnull=False) | Q(samples__location__regex=r"^(zone|vent)-")


def save_past_zone(zone: PastZone, user: User | None) -> None:
    """It bears on its own period alone. A division's date is that of all its zones."""
    with chain.locked(zone.unit.facility_id):
        history = ZoneHistory(zone.unit)
        stored = next((past for past in history.past if past.pk == zone.pk), None)
        if stored and stored.until != zone.until:
            together = [stored]
            if stored.ends_division:
                together = [past for past in history.past if past.until == stored.until]
            _check_order(history, together, zone.until)
            if stored.division and stored.ends_division:
                _move_division(stored.division, zone.until, user)
                others = [past for past in together if past != stored]
                for past in others:
                    past.until = zone.until
                changes.save_many(zone.unit.facility, others, user)
        changes.save(zone, user)


def _check_order(history: ZoneHistory, states: list[PastZone], day: datetime.date) -> None:
    first = states[0]
    before = max(history.first_day(state) for state in states)
    later = (
        past.until
        for past in history.past
        if past.until > first.until and (first.ends_division or past.number == first.number)
    )
    after = min(later, default=datetime.date.max)
    if not before < day < after:
        side, other = ("after", before) if day <= before else ("before", after)
        raise InputError(f"The date must stay {side} {other}, the day of another change.")


def _move_division(division: FormerDivision, day: datetime.date, user: User | None) -> None:
    first, end = sorted((division.until, day))
    between = Event.objects.filter(IN_ZONES, unit=division.unit_id, date__gte=first, date__lt=end)
    if event := between.first():
        raise InputError(
            f"The event of {event.date} has data by zone, which would pass to other zones. "
            "Delete that data first, or choose another date."
        )
    division.until = day
    changes.save(division, user)


def delete_past_zone(zone: PastZone, user: User | None) -> None:
    """Its days then have the zone as it was next. One that ends a division undoes the division."""
    with chain.locked(zone.unit.facility_id):
        if zone.division and zone.ends_division:
            _undo_division(zone.division, user)
        else:
            changes.delete(zone, user)


def _undo_division(division: FormerDivision, user: User | None) -> None:
    unit = division.unit
    history = ZoneHistory(unit)
    if history.last_change() != division.until:
        raise InputError(f"The unit changed again on {history.last_change()}. Undo that first.")
    if data := zones.describe_data(unit, [zone.number for zone in history.present]):
        raise InputError(f"The present zones have {data}, which the earlier ones cannot take over.")
    last = history.on(division.until - datetime.timedelta(1))
    zones.replace_zones(unit, [Zone(**state_of(zone)) for zone in last], user)
    inlets, recoveries = list(unit.inlets.all()), list(unit.recoveries.all())
    for inlet in inlets:
        inlet.zone = division.zone_of(inlet)
    for recovery in recoveries:
        recovery.locations = division.locations_of(recovery)
    earlier = list(division.zones.filter(until__lt=division.until))
    for past in earlier:
        past.division = None
    changes.save_many(unit.facility, [*inlets, *recoveries, *earlier], user)
    changes.delete(division, user)
