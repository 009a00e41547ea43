"""Air that the record loses is stripping that the forms never see, and so counts as biodegraded."""

from collections.abc import Iterator
from dataclasses import replace

from forms_engine.core.study.inputs import Event, Study, Zone
from forms_engine.methods.checks.doubts import Correction, Doubt, listed
from forms_engine.methods.checks.thresholds import AIR_APART, OXYGEN_WITHOUT_AIR, VENT_BELOW_AIR
from measures.units import Quantity

Day = tuple[Event, int]  # with the number of a zone


def vents(study: Study) -> Iterator[Doubt]:
    """A covered zone's usual vent rate; `daily_air` holds each day's against that. Zero has its own warning."""
    short = {
        number: (zone.vent_rate, zone.submerged_air)
        for number, zone in enumerate(study.unit.zones, 1)
        if zone.covered and zone.has_submerged_air and zone.vent_rate and zone.submerged_air
        if 0 < zone.vent_rate.to("m3/s") < VENT_BELOW_AIR.value * zone.submerged_air.to("m3/s")
    }
    if not short:
        return

    def vented(study: Study) -> Study:
        zones = (
            replace(zone, vent_rate=zone.submerged_air) if number in short else zone
            for number, zone in enumerate(study.unit.zones, 1)
        )
        return replace(study, unit=replace(study.unit, zones=tuple(zones)))

    number, (vent, air) = next(iter(short.items()))
    yield Doubt(
        "vent-below-air",
        f"The vent rate of zone {number} is {vent.shown()}, but {air.shown()} is blown in under its cover, and that air must leave."
        + f" The same is seen in {_zones(list(short)[1:]).lower()}." * (len(short) > 1),
        "One of the two may have a slipped decimal point or the wrong unit. If the cover leaks, or pure oxygen is taken up, say so.",
        about=_zones(list(short)),
        places=tuple(
            f"zone/{n}/{field}" for field in ("vent_rate", "submerged_air") for n in short
        ),
        correction=Correction("With as much vented as is blown in", vented),
    )


def oxygen_without_aeration(study: Study) -> Iterator[Doubt]:
    zones = study.unit.zones
    days = [
        (event, number)
        for event, number, zone in _days(study)
        if (oxygen := event.reading(number).oxygen)
        and oxygen.to("mg/L") >= OXYGEN_WITHOUT_AIR.value
        # A quiet zone may get its oxygen from an aerated one before it.
        if _is_idle(event, number, zone) or not any(map(_is_equipped, zones[:number]))
    ]
    if not days:
        return
    event, number = days[0]
    oxygen = event.reading(number).oxygen
    assert oxygen is not None
    equipped = _is_equipped(zones[number - 1])
    yield Doubt(
        "oxygen-without-aeration",
        f"Zone {number} has no air and no aerator running on {event.date}, yet holds {oxygen.shown()} of dissolved oxygen, which working biomass would use up."
        + _more(days),
        "A zero may stand for a reading that was not taken: leave the air blank to use the zone's usual rate."
        if equipped
        else "The zone's aerators or submerged air may be missing from the unit's record.",
        about=_about(days),
        places=tuple(place for day in days for place in _equipment_places(study, *day)),
        correction=_as_usual("With the usual aeration", days) if equipped else None,
    )


def daily_air(study: Study) -> Iterator[Doubt]:
    rates = {
        (event.date, number): (rate, usual)
        for event, number, zone in _days(study)
        if (rate := event.reading(number).submerged_air) and (usual := _usual_air(zone))
        if _is_unusual(rate, usual, zone)
    }
    days = [(event, n) for event, n, _ in _days(study) if (event.date, n) in rates]
    if days:
        (date, number), (rate, usual) = next(iter(rates.items()))
        yield Doubt(
            "air-unlike-usual",
            f"The air or vent rate of zone {number} is {rate.shown()} on {date}, but its usual rate is {usual.shown()}."
            + _more(days),
            "One of the two may have a slipped decimal point or the wrong unit. A blank, and not a zero, stands for the usual rate.",
            about=_about(days),
            places=tuple(f"event/{date}/zone/{n}/submerged_air" for date, n in rates),
            correction=_as_usual("With the usual aeration", days),
        )


def _days(study: Study) -> Iterator[tuple[Event, int, Zone]]:
    return ((e, n, zone) for e in study.events for n, zone in enumerate(study.unit.zones, 1))


def _usual_air(zone: Zone) -> Quantity | None:
    usual = (
        zone.vent_rate if zone.covered else zone.submerged_air if zone.has_submerged_air else None
    )
    return usual if usual and usual.number else None


def _is_unusual(rate: Quantity, usual: Quantity, zone: Zone) -> bool:
    if not rate.number and zone.aerators and not zone.covered:
        return False  # the blowers may rest while aerators do the work
    rates = rate.to("m3/s"), usual.to("m3/s")
    return max(rates) > AIR_APART.value * min(rates)


def _is_equipped(zone: Zone) -> bool:
    """An aerator power without aerators has a warning of its own."""
    return bool(zone.aerators or zone.aerator_power or zone.has_submerged_air or zone.covered)


def _is_idle(event: Event, number: int, zone: Zone) -> bool:
    """The zone has aeration, and the day's record says that all of it was off."""
    reading, off = event.reading(number), []
    if zone.aerators and not zone.covered:
        off.append(reading.aerators_running == 0)
    if _usual_air(zone):
        off.append(reading.submerged_air is not None and not reading.submerged_air.number)
    return bool(off) and all(off)


def _equipment_places(study: Study, event: Event, number: int) -> Iterator[str]:
    zone, at = study.unit.zones[number - 1], f"event/{event.date}/zone/{number}"
    if _usual_air(zone):
        yield f"{at}/submerged_air"
    if zone.aerators:
        yield f"{at}/aerators_running"
    if not _is_equipped(zone):
        yield f"zone/{number}/has_submerged_air"


def _zones(numbers: list[int]) -> str:
    return f"Zone{'s' * (len(set(numbers)) > 1)} {listed(numbers)}"


def _about(days: list[Day]) -> str:
    return f"{_zones(sorted(n for _, n in days))}, {listed(event.date for event, _ in days)}"


def _more(days: list[Day]) -> str:
    return f" The same is seen in {len(days) - 1} more of the readings." * (len(days) > 1)


def _as_usual(words: str, days: list[Day]) -> Correction:
    chosen = {(event.date, number) for event, number in days}

    def mended(study: Study, event: Event) -> Event:
        readings = (
            replace(
                r,
                submerged_air=None,
                aerators_running=r.aerators_running or study.unit.zones[r.zone - 1].aerators,
            )
            if (event.date, r.zone) in chosen
            else r
            for r in event.zones
        )
        return replace(event, zones=tuple(readings))

    return Correction(words, lambda s: replace(s, events=tuple(mended(s, e) for e in s.events)))
