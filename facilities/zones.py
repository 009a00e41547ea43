"""Changing, adding, reordering, removing and replacing zones.

With `since`, the unit changed on that day, and earlier days keep it as it was. Without, the record
is corrected, for all the days of the present division.

Readings, results, inlets and recovery studies name a zone by its number, so whenever numbers change
they move with their zone. Data is never left under a number that has come to mean another zone.
"""

import datetime
from collections.abc import Callable, Mapping, Sequence

from django.db.models import F, QuerySet

from accounts.models import User
from facilities import chain, changes
from facilities.models import (
    MAX_ZONES,
    FormerDivision,
    PastZone,
    Sample,
    TreatmentUnit,
    Zone,
    ZoneReading,
)
from facilities.zone_history import ZoneHistory, present_division_start, state_of
from measures.errors import InputError
from measures.numbers import counts_in_words

# Old number -> new number, or None for a zone that is gone. Unchanged zones are left out.
Renumbering = Mapping[int, int | None]

Since = datetime.date | None

# Other apps that keep zone numbers add a function here, in their AppConfig.ready(). It runs in
# the same transaction, and may refuse by raising InputError.
on_renumber: list[Callable[[TreatmentUnit, Renumbering, User | None], None]] = []

_PARKED = 100  # numbers pass through here, so that no two rows ever share one


class ZoneHasData(InputError):
    """The change would discard readings or results, and the user has not agreed to that."""


def save_zone(zone: Zone, user: User | None, *, since: Since = None) -> Zone:
    """Save an edit of one of the present zones."""
    with chain.locked(zone.unit.facility_id):
        history = ZoneHistory(zone.unit)
        changes.save(zone, user)
        before = next(state_of(each) for each in history.present if each.pk == zone.pk)
        if before == state_of(zone):
            return zone
        earlier = history.earlier_states(zone)
        if since is None:
            _correct(earlier, before, state_of(zone), user)
        elif _starts_a_period(since, history.first_day(zone), f"Zone {zone.number}"):
            changes.save(PastZone(unit=zone.unit, number=zone.number, until=since, **before), user)
        elif earlier and state_of(earlier[0]) == state_of(zone):
            changes.delete(earlier[0], user)  # that day's change has been taken back
        return zone


def _correct(
    earlier: Sequence[PastZone], before: changes.Values, after: changes.Values, user: User | None
) -> None:
    """A wrong value was wrong for as long as the zone had it."""
    wrong = [name for name in after if before[name] != after[name]]
    for past in earlier:
        wrong = [name for name in wrong if getattr(past, name) == before[name]]
        vars(past).update({name: after[name] for name in wrong})
        if not (past.has_submerged_air or past.covered):
            past.submerged_air = None
        changes.save(past, user)


def _starts_a_period(since: datetime.date, last_change: datetime.date, what: str) -> bool:
    """False on the very day of the last change, which the new one then joins."""
    if since < last_change:
        raise InputError(
            f"{what} last changed on {last_change}, so this change cannot be dated earlier. "
            "To correct earlier days, use the history of the zones on the unit's page."
        )
    return since > last_change


def _close_division(unit: TreatmentUnit, since: Since, user: User | None) -> None:
    """Keep the zones as they are for the days before `since`, with their data."""
    if since is None:
        return
    history = ZoneHistory(unit)
    _starts_a_period(since, history.last_change(), "The unit")
    if not history.present or since == history.division_start():
        return
    division = FormerDivision(
        unit=unit,
        until=since,
        inlet_zones={str(inlet.pk): inlet.zone for inlet in unit.inlets.all()},
        recovery_locations={str(each.pk): each.locations for each in unit.recoveries.all()},
    )
    changes.save(division, user)
    states = [past for past in history.past if past.division is None]
    ended = {past.number for past in states if past.until == since}
    states += [
        PastZone(unit=unit, number=zone.number, until=since, **state_of(zone))
        for zone in history.present
        if zone.number not in ended
    ]
    for past in states:
        past.division = division
    changes.save_many(unit.facility, states, user)


def add_zone(zone: Zone, user: User | None, *, since: Since = None) -> Zone:
    """Add a zone after the unit's last."""
    with chain.locked(zone.unit.facility_id):
        _close_division(zone.unit, since, user)
        zone.number = zone.unit.zones.count() + 1
        if zone.number > MAX_ZONES:
            raise InputError(f"A unit has at most {MAX_ZONES} zones.")
        return changes.save(zone, user)


def move_zone(zone: Zone, step: int, user: User | None) -> None:
    """Swap a zone with the one before it (-1) or after it (1)."""
    with chain.locked(zone.unit.facility_id):
        if not zone.unit.zones.filter(pk=zone.pk, version=zone.version).exists():
            raise changes.Conflict(f"{changes.last_editor(zone)} has changed the zones meanwhile.")
        other = zone.number + step
        if not zone.unit.zones.filter(number=other).exists():
            raise InputError(f"Zone {zone.number} cannot move further that way.")
        _renumber(zone.unit, {zone.number: other, other: zone.number}, user)


def remove_zone(
    zone: Zone, user: User | None, *, discard_data: bool = False, since: Since = None
) -> None:
    unit = zone.unit
    with chain.locked(unit.facility_id):
        _close_division(unit, since, user)
        changes.delete(zone, user)
        _discard(unit, [zone.number], user, since, agreed=discard_data)
        later = unit.zones.filter(number__gt=zone.number).values_list("number", flat=True)
        _renumber(unit, {zone.number: None} | {number: number - 1 for number in later}, user)


def replace_zones(
    unit: TreatmentUnit,
    zones: Sequence[Zone],
    user: User | None,
    *,
    discard_data: bool = False,
    since: Since = None,
) -> None:
    """Apply a new division, given as unsaved zones in flow order.

    Raises ZoneHasData where data would be lost, unless this is a correction with `discard_data`.
    """
    if not 1 <= len(zones) <= MAX_ZONES:
        raise InputError(f"A unit has between 1 and {MAX_ZONES} zones.")
    with chain.locked(unit.facility_id):
        _close_division(unit, since, user)
        old = list(Zone.objects.filter(unit=unit))
        numbers = [zone.number for zone in old]
        _discard(unit, range(1, MAX_ZONES + 1), user, since, agreed=discard_data)
        changes.delete_many(unit.facility, old, user)
        _renumber(unit, dict.fromkeys(numbers), user)
        for number, zone in enumerate(zones, start=1):
            zone.unit, zone.number = unit, number
        changes.save_many(unit.facility, zones, user)


def describe_data(unit: TreatmentUnit, numbers: Sequence[int]) -> str:
    """Such as `15 zone readings and 1 result`; empty when these present zones have no data."""
    readings, samples = _data(unit, numbers)
    return counts_in_words({"zone reading": readings.count(), "result": samples.count()})


def moved_location(location: str, renumbering: Renumbering) -> str | None:
    """What `zone-2` or `vent-2` is called afterwards; None when its zone is gone."""
    kind, _, number = location.partition("-")
    if kind not in ("zone", "vent"):
        return location
    new = renumbering.get(int(number), int(number))
    return f"{kind}-{new}" if new else None


def _names(numbers: Sequence[int]) -> list[str]:
    return [f"{kind}-{number}" for number in numbers for kind in ("zone", "vent")]


def _data(
    unit: TreatmentUnit, numbers: Sequence[int]
) -> tuple[QuerySet[ZoneReading], QuerySet[Sample]]:
    days = {"event__unit": unit, "event__date__gte": present_division_start(unit)}
    return (
        ZoneReading.objects.filter(zone__in=numbers, **days),
        Sample.objects.filter(location__in=_names(numbers), **days),
    )


def _discard(
    unit: TreatmentUnit, numbers: Sequence[int], user: User | None, since: Since, *, agreed: bool
) -> None:
    data = describe_data(unit, numbers)
    if data and since:
        raise ZoneHasData(
            f"The days from {since} on have {data} of the zones that would be gone. "
            "Choose a later date, or delete that data first."
        )
    if data and not agreed:
        raise ZoneHasData(f"This would delete {data}, which no other zone can take over.")
    readings, samples = _data(unit, numbers)
    states = unit.past_zones.filter(division=None, number__in=numbers)
    if doomed := [*readings, *samples, *states]:
        changes.delete_many(unit.facility, doomed, user)


def _renumber(unit: TreatmentUnit, renumbering: Renumbering, user: User | None) -> None:
    if not renumbering:
        return
    moves = {old: new for old, new in renumbering.items() if new}
    _shift(unit, {old: new + _PARKED for old, new in moves.items()}, raise_version=0)
    _shift(unit, {new + _PARKED: new for new in moves.values()}, raise_version=1)
    for inlet in unit.inlets.filter(zone__in=renumbering):
        inlet.zone = renumbering[inlet.zone or 0]
        changes.save(inlet, user)
    for recovery in unit.recoveries.all():
        moved = (moved_location(location, renumbering) for location in recovery.locations)
        recovery.locations = [location for location in moved if location]
        changes.save(recovery, user)
    before = {f"zone {old}": f"zone {old}" for old in renumbering}
    after = {f"zone {old}": f"zone {new}" if new else "removed" for old, new in renumbering.items()}
    changes.log(unit.facility, user, "renumbered the zones of", unit, before, after)
    for follow in on_renumber:
        follow(unit, renumbering, user)


def _shift(unit: TreatmentUnit, moves: Mapping[int, int], raise_version: int) -> None:
    version = F("version") + raise_version
    for old, new in moves.items():
        Zone.objects.filter(unit=unit, number=old).update(number=new, version=version)
        unit.past_zones.filter(division=None, number=old).update(number=new, version=version)
        readings, samples = _data(unit, [old])
        readings.update(zone=new, version=version)
        for name, renamed in zip(_names([old]), _names([new]), strict=True):
            samples.filter(location=name).update(location=renamed, version=version)
