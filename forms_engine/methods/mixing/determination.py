"""What a mixing determination says about a unit, and whether the unit is still the one it was made for."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from forms_engine.core.results.book import Book
from forms_engine.core.study.file import from_json, to_json
from forms_engine.core.study.inputs import Event, TreatmentUnit, Zone
from measures.errors import InputError
from measures.numbers import settle, show

_PLACE = "unit/determinations"
_TOLERANCE = 0.01
_SIZES = {
    "area": ("area", " m²"),
    "volume": ("volume", " m³"),
    "power": ("installed aerator power", " hp"),
    "air": ("usual air rate", " m³/s"),
}


@dataclass(frozen=True, slots=True)
class MixedZone:
    """A zone as it was when the unit was found thoroughly mixed."""

    area: float | None = None
    volume: float | None = None
    power: float | None = None
    air: float | None = None
    running: int | None = None  # the fewest aerators on a day of the determination


def is_mixed(unit: TreatmentUnit) -> bool | None:
    """None when no determination is on record."""
    found = unit.determination("mixing")
    return None if found is None else found.data.get("thoroughly_mixed") is True


def is_enhanced(unit: TreatmentUnit) -> bool:
    found = unit.determination("mixing")
    return found is not None and bool(is_mixed(unit)) and found.data.get("enhanced") is True


def describe_zones(unit: TreatmentUnit, events: Sequence[Event] = ()) -> Any:
    """The `zones` of a determination's data."""
    return to_json(tuple(_describe(zone, n, events) for n, zone in enumerate(unit.zones, 1)))


def _describe(zone: Zone, number: int, events: Sequence[Event]) -> MixedZone:
    area = zone.area.to("m2") if zone.area else None
    box = area * zone.depth.to("m") if area and zone.depth else None
    each = zone.aerator_power.to("hp") if zone.aerator_power else None
    air = zone.submerged_air.to("m3/s") if zone.submerged_air else None
    running = (event.reading(number).aerators_running for event in events)
    return MixedZone(
        area,
        zone.volume.to("m3") if zone.volume else box,
        (each and each * zone.aerators) if zone.aerators else 0.0,
        air if zone.has_submerged_air else 0.0,
        min((count for count in running if count is not None), default=None),
    )


def warn_if_undivided(book: Book) -> None:
    if len(book.zones) == 1 and is_mixed(book.study.unit) is None:
        message = "The unit is evaluated as thoroughly mixed, but has no mixing determination on record. Evaluate and sign one, divide the unit into zones, or say why it is thoroughly mixed."
        book.say("warning", "mixing-not-determined", message, place="unit/zones")


def rely_on_mixing(book: Book) -> None:
    """For a result that holds only because the unit was found thoroughly mixed."""
    if changes := list(_changes(book)):
        message = (
            f"The mixing determination may not describe this unit: {'; '.join(changes)}. "
            "Sign a new determination, or say why the unit is still thoroughly mixed."
        )
        book.say("warning", "changed-since-mixing", message, place=_PLACE)


def _changes(book: Book) -> Iterator[str]:
    unit = book.study.unit
    then = _zones_then(unit)
    if then is None:
        if len(unit.zones) > 1:
            yield f"it names no zones, and the unit is divided into {len(unit.zones)}"
        return
    if len(then) != len(unit.zones):
        yield f"the number of zones was {len(then)} and is {len(unit.zones)}"
        return
    for number, (before, zone) in enumerate(zip(then, unit.zones, strict=True), 1):
        now = _describe(zone, number, book.study.events)
        for field, (name, symbol) in _SIZES.items():
            old, new = getattr(before, field), getattr(now, field)
            if None not in (old, new) and settle(abs(new - old)) > settle(_TOLERANCE * old):
                yield f"the {name} of zone {number} was {show(old)}{symbol} and is {show(new)}{symbol}"
        if before.running and now.running is not None and now.running < before.running:
            yield f"zone {number} had at least {before.running} aerators running, and here as few as {now.running}"


def _zones_then(unit: TreatmentUnit) -> tuple[MixedZone, ...] | None:
    """None where no zones were recorded, or for data in another shape, which a study file may hold."""
    found = unit.determination("mixing")
    try:
        zones: tuple[MixedZone, ...] = from_json(
            tuple[MixedZone, ...], found and found.data.get("zones"), "zones"
        )
    except InputError:
        return None
    return zones


def rely_on_enhanced(book: Book) -> None:
    """For what subpart G allows an enhanced unit alone."""
    rely_on_mixing(book)
    if lacks := list(_lacks(book)):
        message = (
            f"The unit is on record as enhanced, but {'; '.join(lacks)}. 40 CFR 63.111 asks for aeration, recycled biomass and more than 1 kg/m³ of it. "
            "Correct the record, or say why the unit is still enhanced."
        )
        book.say("warning", "not-enhanced-now", message, place=_PLACE)


def _lacks(book: Book) -> Iterator[str]:
    unit, events = book.study.unit, book.study.events
    if unit.zones and not any(
        zone.aerators or zone.has_submerged_air or zone.covered for zone in unit.zones
    ):
        yield "its zones have no aeration"
    if not unit.has_recycle and not any(e.recycle_flow and e.recycle_flow.number for e in events):
        yield "it has no recycle stream"
    readings = (
        book.record.reading(e, zone, "biomass").number for e in events for zone in book.zones
    )
    lowest = min((number for number in readings if number is not None), default=None)
    if lowest is not None and settle(lowest) < 1:
        yield f"its biomass is as low as {show(lowest, against=1)} kg/m³"
