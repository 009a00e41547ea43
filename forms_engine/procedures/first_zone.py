"""The shortcut that lets the first zone stand for all."""

from forms_engine.catalog.zones_in_series import FIRST_ZONE, FIRST_ZONE_ASSURANCE
from forms_engine.core.book import Book, Procedure
from forms_engine.core.result import Fate
from forms_engine.core.sheets import Scope
from forms_engine.core.study import Event, Facility, TreatmentUnit
from forms_engine.core.values import Value, constant
from forms_engine.procedures.compartments import Compartment
from forms_engine.procedures.geometry import zone_volume
from forms_engine.procedures.k1_routes import K1Route, choose_routes
from forms_engine.procedures.k1_rules import is_mixed
from forms_engine.procedures.overall_fbio import waste_load
from forms_engine.procedures.summary import summarize, warn_of_skipped_events


def _build(book: Book) -> None:
    book.fill(FIRST_ZONE_ASSURANCE)
    first = Compartment(book, 1)
    for route in choose_routes(book, "", [first]):
        summarize(book, [_day(route, event, first) for event in book.study.events])
    _warn_of_advantages(book)
    warn_of_skipped_events(book)
    book.result.statements.append(
        "Only zone 1 was evaluated. Each later zone is taken to remove the same fractions of what reaches it, with no recycle or backmixing."
    )


def _day(route: K1Route, event: Event, first: Compartment) -> Fate:
    book, compound = route.book, route.compound
    zone = route.fractions(event, first)
    count = constant(len(book.zones), label="Number of zones", note="From the unit's record.")
    sheet = book.fill(
        FIRST_ZONE,
        Scope(event.date, compound),
        {"fb1": zone["11"], "fe1": zone["12"], "n": count},
        only=FIRST_ZONE.line.keys() - {"assurance"},
    )
    load = waste_load(book, event, compound)
    return Fate(compound, event.date, sheet["fbio"], sheet["fe"], sheet["fr"], load)


def _warn_of_advantages(book: Book) -> None:
    """Section IV.D's design factors, as far as the record shows them."""
    record, zones = book.record, book.study.unit.zones
    volumes = [zone_volume(book, zone) for zone in book.zones]
    depths = [record.zone(zone, "depth") for zone in book.zones]

    def per_volume(name: str, unit: str, text: str, zone: int, **given: Value) -> Value:
        label = f"{name} per volume, zone {zone}"
        return book.calc(label, unit, f"{text} / volume", volume=volumes[zone - 1], **given)

    power = [
        per_volume(
            "Aerator power",
            "hp/m3",
            "count * each",
            n,
            count=record.zone(n, "aerators"),
            each=record.zone(n, "aerator_power"),
        )
        if zone.aerators
        else constant(0, "hp/m3", "No surface aerators")
        for n, zone in enumerate(zones, 1)
    ]
    air = [
        per_volume("Submerged air", "1/s", "air", n, air=record.zone(n, "submerged_air"))
        if zone.has_submerged_air
        else constant(0, "1/s", "No submerged air")
        for n, zone in enumerate(zones, 1)
    ]
    more, less = "one > 1.05 * min(others)", "1.05 * one < max(others)"
    factors = (
        ("is larger", more, volumes),
        ("is deeper", more, depths),
        ("has less aerator power for its volume", less, power),
        ("has less submerged air for its volume", less, air),
    )
    found = [
        words
        for words, test, values in factors
        if book.decide(f"Zone 1 {words} than another zone", test, one=values[0], others=values[1:])
    ]
    if found:
        message = f"Compared with another zone, zone 1 {' and '.join(found)}, so it may outperform that zone. Say why it does not, or evaluate every zone."
        book.say("warning", "first-zone-favoured", message, place="unit/zones")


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
    barred=_barred,
)
