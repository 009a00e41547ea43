"""The shortcut that lets the first zone stand for all."""

from forms_engine.core.results.book import Book, Procedure
from forms_engine.core.results.result import Fate
from forms_engine.core.sheets.sheet import Scope
from forms_engine.core.study.inputs import Event, Facility, TreatmentUnit
from forms_engine.core.values.value import Value, constant
from forms_engine.methods.fbio.event_mean import summarize, warn_of_skipped_events
from forms_engine.methods.fbio.from_k1.in_series import (
    flows_back,
    in_series,
    warn_of_unknown_backmixing,
)
from forms_engine.methods.fbio.from_k1.in_series_forms import FIRST_ZONE, FIRST_ZONE_ASSURANCE
from forms_engine.methods.fbio.overall import waste_load
from forms_engine.methods.kinetics.k1_routes import K1Route, choose_routes
from forms_engine.methods.mixing.determination import is_mixed
from forms_engine.methods.unit.compartments import Compartment
from forms_engine.methods.unit.geometry import number_of_zones, zone_volume
from forms_engine.methods.unit.inlets import fed_at_head


def _build(book: Book) -> None:
    book.fill(FIRST_ZONE_ASSURANCE)
    first = Compartment(book, 1)
    for route in choose_routes(book, "", [first]):
        summarize(book, [_day(route, event, first) for event in book.study.events])
    _warn_of_advantages(book)
    warn_of_unknown_backmixing(book)
    warn_of_skipped_events(book)
    book.result.statements.append(
        "Only zone 1 was evaluated. Each later zone is taken to remove the same fractions of what reaches it, with no recycle or backmixing."
    )


def _day(route: K1Route, event: Event, first: Compartment) -> Fate:
    book, compound = route.book, route.compound
    zone = route.fractions(event, first)
    sheet = book.fill(
        FIRST_ZONE,
        Scope(event.date, compound),
        {"fb1": zone["11"], "fe1": zone["12"], "n": number_of_zones(book)},
        only=FIRST_ZONE.line.keys() - {"assurance"},
    )
    if flows_back(book, event):
        in_series(book, event, compound, [zone] * len(book.zones), compare=True)
    load = waste_load(book, event, compound)
    return Fate(compound, event.date, sheet["fbio"], sheet["fe"], sheet["fr"], load)


def _warn_of_advantages(book: Book) -> None:
    """Section IV.D's factors, as far as the record shows them on any of the days."""
    record = book.record
    more, less = "one > 1.05 * min(others)", "1.05 * one < max(others)"
    factors = [
        ("is larger", "", more, [zone_volume(book, zone) for zone in book.zones]),
        ("is deeper", "", more, [record.zone(zone, "depth") for zone in book.zones]),
    ]
    for event in book.study.events:
        day = f", {event.date}"
        power = [_power(book, event, zone) for zone in book.zones]
        air = [_air(book, event, zone) for zone in book.zones]
        biomass = [record.reading(event, zone, "biomass") for zone in book.zones]
        factors += [
            ("has less aerator power for its volume", day, less, power),
            ("has less submerged air for its volume", day, less, air),
        ]
        # Zones that are not evaluated need no biomass.
        if measured := [each for each in biomass[1:] if each.known and each is not biomass[0]]:
            factors.append(("has more biomass", day, more, [biomass[0], *measured]))
    found = [
        words
        for words, day, test, (one, *others) in factors
        if book.decide(f"Zone 1 {words} than another zone{day}", test, one=one, others=others)
    ]
    zones = book.study.unit.zones
    if zones[0].covered and not all(zone.covered for zone in zones):
        found.append("is covered")
    if found:
        message = f"Compared with another zone, zone 1 {' and '.join(dict.fromkeys(found))}, so it may outperform that zone. Say why it does not, or evaluate every zone."
        book.say("warning", "first-zone-favoured", message, place="unit/zones")


def _power(book: Book, event: Event, zone: int) -> Value:
    """Where nobody counted the aerators running, all of them may have been."""
    if not book.study.unit.zones[zone - 1].aerators:
        return constant(0, "hp/m3", "No surface aerators")
    running = book.record.reading(event, zone, "aerators_running")
    return book.calc(
        f"Aerator power per volume, zone {zone}, {event.date}",
        "hp/m3",
        "count * each / volume",
        count=running if running.known else book.record.zone(zone, "aerators"),
        each=book.record.zone(zone, "aerator_power"),
        volume=zone_volume(book, zone),
    )


def _air(book: Book, event: Event, zone: int) -> Value:
    if not book.study.unit.zones[zone - 1].has_submerged_air:
        return constant(0, "1/s", "No submerged air")
    return book.calc(
        f"Submerged air per volume, zone {zone}, {event.date}",
        "1/s",
        "air / volume",
        air=book.record.reading(event, zone, "submerged_air"),
        volume=zone_volume(book, zone),
    )


def _barred(facility: Facility, unit: TreatmentUnit) -> str:
    if is_mixed(unit):
        return "The unit is thoroughly mixed, so it is evaluated as a whole and not as zones in series."
    return "The first-zone shortcut is for a unit of two or more zones." * (len(unit.zones) == 1)


FIRST_ZONE_SHORTCUT = Procedure(
    "first-zone",
    "First-zone shortcut",
    _build,
    document="mz",
    summary="K1 and KL of zone 1 alone stand for every zone. If the limit is missed, go on to the full evaluation.",
    citation="Multiple zones document, sections IV.D and IV.E",
    lower_bound=True,
    barred=fed_at_head("The first-zone shortcut", _barred),
)
