"""Where a unit's inlets enter it, and the flow through each zone that follows."""

from collections.abc import Callable

from forms_engine.core.results.book import Book
from forms_engine.core.sheets.sheet import Scope, Sheet
from forms_engine.core.study.inputs import Event, Facility, TreatmentUnit
from forms_engine.core.values.value import Value, absent
from forms_engine.methods.mixing.determination import is_mixed
from forms_engine.methods.unit.inlet_forms import ZONE_FLOWS

Bar = Callable[[Facility, TreatmentUnit], str]


def is_fed_along(unit: TreatmentUnit) -> bool:
    """Some wastewater bypasses zone 1. In a thoroughly mixed unit it matters not where it enters."""
    return unit.last_entry_zone > 1 and not is_mixed(unit)


def why_fed_along(unit: TreatmentUnit, method: str) -> str:
    """Why a method that feeds the unit at its head cannot be used; nothing when it can."""
    later = [n for n in unit.inlet_numbers if (unit.entry_zone(n) or 1) > 1]
    if not later:
        return ""
    return (
        f"{method} takes all wastewater to enter zone 1, but inlet {later[0]} enters zone {unit.entry_zone(later[0])}. "
        "Use zone concentrations, or a K1 from a bench or batch test zone by zone."
    )


def fed_at_head(method: str, other: Bar) -> Bar:
    return lambda facility, unit: other(facility, unit) or why_fed_along(unit, method)


def needs_results(unit: TreatmentUnit, event: Event, inlet: int) -> bool:
    """Unless it carries inlet 1's feed, or was shut that day."""
    flow = event.inlet_flow(inlet)
    return inlet == 1 or not (unit.shares_feed(inlet) or (flow and flow.number == 0))


def need_entry_zones(book: Book) -> None:
    unit = book.study.unit
    for inlet in unit.inlet_numbers:
        if unit.entry_zone(inlet) is None:
            book.need(f"The zone that inlet {inlet} enters", f"inlet/{inlet}/zone")


def describe_inlets(book: Book) -> None:
    """What every way to fbio says and shows of several inlets."""
    unit = book.study.unit
    entries = "; ".join(
        f"inlet {n}{f' ({inlet.name})' if inlet.name else ''} enters zone {unit.entry_zone(n)}"
        for n, inlet in enumerate(unit.inlets, 2)
    )
    book.result.statements.append(
        f"The unit has {len(unit.inlet_numbers)} inlets, whose flows and loads are added. Inlet 1 enters zone 1; {entries}."
    )
    if is_fed_along(unit):
        for event in book.study.events:
            zone_flows(book, event)


def summed(book: Book, label: str, unit: str, parts: list[Value]) -> Value:
    """Empty where there are no parts."""
    if len(parts) > 1:
        return book.calc(label, unit, "total(inlets)", inlets=parts)
    return parts[0] if parts else absent("No inlet enters here", unit)


def inlets_of(book: Book, zones: range) -> list[int]:
    unit = book.study.unit
    return [inlet for inlet in unit.inlet_numbers if unit.entry_zone(inlet) in zones]


def zone_flows(book: Book, event: Event) -> Sheet:
    record, scope = book.record, Scope(event.date)
    if sheet := book.filled(ZONE_FLOWS, scope):
        return sheet
    rows = [
        {
            "entering": summed(
                book,
                f"Wastewater entering zone {zone}, {event.date}",
                "m3/s",
                [record.inlet_flow(event, n) for n in inlets_of(book, range(zone, zone + 1))],
            )
        }
        for zone in book.zones
    ]
    return book.fill(ZONE_FLOWS, scope, {"recycle": record.event(event, "recycle_flow")}, rows)


def flow_through(book: Book, event: Event, zone: int | None) -> Value:
    """The wastewater that passes a zone or, with none, the unit."""
    if zone and is_fed_along(book.study.unit):
        return zone_flows(book, event).rows[zone - 1]["wastewater"]
    return book.record.event(event, "flow")
