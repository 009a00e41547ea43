"""Adding, reordering, removing and replacing zones.

Readings, results, inlets and recovery studies name a zone by its number, so whenever numbers change they
move with their zone. Data is never left under a number that has come to mean another zone.
"""

from collections.abc import Callable, Mapping, Sequence

from django.db.models import F

from accounts.models import User
from facilities import chain, changes
from facilities.models import MAX_ZONES, Sample, TreatmentUnit, Zone, ZoneReading
from measures.errors import InputError

# Old number -> new number, or None for a zone that is gone. Unchanged zones are left out.
Renumbering = Mapping[int, int | None]

# Other apps that keep zone numbers add a function here, in their AppConfig.ready(). It runs in
# the same transaction, and may refuse by raising InputError.
on_renumber: list[Callable[[TreatmentUnit, Renumbering, User | None], None]] = []

_PARKED = 100  # numbers pass through here, so that no two rows ever share one


class ZoneHasData(InputError):
    """The change would discard readings or results, and the user has not agreed to that."""


def add_zone(zone: Zone, user: User | None) -> Zone:
    """Add a zone after the unit's last."""
    with chain.locked(zone.unit.facility_id):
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


def remove_zone(zone: Zone, user: User | None, *, discard_data: bool = False) -> None:
    unit = zone.unit
    with chain.locked(unit.facility_id):
        changes.delete(zone, user)
        _discard(unit, [zone.number], user, agreed=discard_data)
        later = unit.zones.filter(number__gt=zone.number).values_list("number", flat=True)
        _renumber(unit, {zone.number: None} | {number: number - 1 for number in later}, user)


def replace_zones(
    unit: TreatmentUnit, zones: Sequence[Zone], user: User | None, *, discard_data: bool = False
) -> None:
    """Apply a new division, given as unsaved zones in flow order.

    Raises ZoneHasData while the old zones have readings or results, unless `discard_data`.
    """
    if not 1 <= len(zones) <= MAX_ZONES:
        raise InputError(f"A unit has between 1 and {MAX_ZONES} zones.")
    with chain.locked(unit.facility_id):
        old = list(Zone.objects.filter(unit=unit))
        numbers = [zone.number for zone in old]
        _discard(unit, range(1, MAX_ZONES + 1), user, agreed=discard_data)
        changes.delete_many(unit.facility, old, user)
        _renumber(unit, dict.fromkeys(numbers), user)
        for number, zone in enumerate(zones, start=1):
            zone.unit, zone.number = unit, number
        changes.save_many(unit.facility, zones, user)


def describe_data(unit: TreatmentUnit, numbers: Sequence[int]) -> str:
    """Such as `15 zone readings and 1 result`; empty when the zones have no data."""
    counts = {
        "zone reading": ZoneReading.objects.filter(event__unit=unit, zone__in=numbers).count(),
        "result": Sample.objects.filter(event__unit=unit, location__in=_names(numbers)).count(),
    }
    return " and ".join(f"{n:,} {noun}{'s' * (n > 1)}" for noun, n in counts.items() if n)


def moved_location(location: str, renumbering: Renumbering) -> str | None:
    """What `zone-2` or `vent-2` is called afterwards; None when its zone is gone."""
    kind, _, number = location.partition("-")
    if kind not in ("zone", "vent"):
        return location
    new = renumbering.get(int(number), int(number))
    return f"{kind}-{new}" if new else None


def _names(numbers: Sequence[int]) -> list[str]:
    return [f"{kind}-{number}" for number in numbers for kind in ("zone", "vent")]


def _discard(
    unit: TreatmentUnit, numbers: Sequence[int], user: User | None, *, agreed: bool
) -> None:
    if not (data := describe_data(unit, numbers)):
        return
    if not agreed:
        raise ZoneHasData(f"This would delete {data}, which no other zone can take over.")
    readings = ZoneReading.objects.filter(event__unit=unit, zone__in=numbers)
    samples = Sample.objects.filter(event__unit=unit, location__in=_names(numbers))
    changes.delete_many(unit.facility, [*readings, *samples], user)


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
        ZoneReading.objects.filter(event__unit=unit, zone=old).update(zone=new, version=version)
        for name, renamed in zip(_names([old]), _names([new]), strict=True):
            samples = Sample.objects.filter(event__unit=unit, location=name)
            samples.update(location=renamed, version=version)
