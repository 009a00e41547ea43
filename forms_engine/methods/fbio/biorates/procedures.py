"""fbio from the biorate measured on each zone's biomass: by Form 1, or by Form 4's three zones."""

from forms_engine.core.results.book import Book, Procedure
from forms_engine.core.results.result import Fate
from forms_engine.core.sheets.sheet import Scope, Sheet
from forms_engine.core.study.inputs import Event, Facility, TreatmentUnit
from forms_engine.core.values.value import Value, absent
from forms_engine.methods.fbio.biorates.measured_form import MEASURED_BIORATES
from forms_engine.methods.fbio.biorates.rate_constant_forms import (
    FORM_2_PRINTED_LINES,
    FORM_2_ZONES,
    RATE_CONSTANTS,
    ZONE_BIORATES,
)
from forms_engine.methods.fbio.biorates.three_zones_form import THREE_ZONES
from forms_engine.methods.fbio.event_mean import summarize, warn_of_skipped_events
from forms_engine.methods.kinetics.k1_rules import needs_zones
from forms_engine.methods.mass_transfer.zone_kl import all_zones_kl
from forms_engine.methods.unit.compartments import Compartment
from forms_engine.methods.unit.concentrations import (
    concentration,
    recycle_concentration,
    zone_concentration,
)
from forms_engine.methods.unit.geometry import (
    number_of_zones,
    unit_depth,
    unit_volume,
    zone_areas,
    zone_volume,
)
from forms_engine.methods.unit.inlets import fed_at_head
from measures.compounds import Compound

_DIFFER = "max(values) > 1.05 * mean(values) or min(values) < 0.95 * mean(values)"


def _biorates(book: Book, event: Event, compound: Compound) -> Sheet:
    rows = [{"C": zone_concentration(book, event, zone, compound)} for zone in book.zones]
    sheet = book.fill(ZONE_BIORATES, Scope(event.date, compound), rows=rows)
    for row in sheet.rows:
        row["used"].estimated = row["estimate"].known
    return sheet


def _form_2(book: Book, biorates: Sheet) -> Sheet:
    links = {"1": number_of_zones(book)}
    for zone in FORM_2_ZONES:
        there = zone in book.zones
        links[str(zone + 1)] = biorates.rows[zone - 1]["used"] if there else absent()
        links[str(zone + 6)] = biorates.rows[zone - 1]["C"] if there else absent()
    return book.fill(RATE_CONSTANTS, biorates.scope, links, only=FORM_2_PRINTED_LINES)


def _load(book: Book, event: Event, compound: Compound, **given: Value) -> Value:
    text = "total(flow * inlet, recycle * returned)"
    return book.calc(f"Load of {compound.name}, {event.date}", "g/s", text, **given)


def _feed(book: Book, event: Event, compound: Compound) -> dict[str, Value]:
    return {
        "flow": book.record.event(event, "flow"),
        "recycle": book.record.event(event, "recycle_flow"),
        "inlet": concentration(book, event, "inlet", compound),
        "returned": recycle_concentration(book, event, compound),
    }


def _by_form_1(book: Book, event: Event, compound: Compound) -> Fate:
    book = book.on(event.date)
    kl, biorates = all_zones_kl(book, event, compound), _biorates(book, event, compound)
    rows = [{"C": row["C"], "biorate": row["used"]} for row in biorates.rows]
    if len(book.zones) <= len(FORM_2_ZONES):
        listed = _form_2(book, biorates)
        rows = [{"C": listed[str(z + 6)], "biorate": listed[str(z + 1)]} for z in book.zones]
    feed = _feed(book, event, compound)
    links = {
        "2": unit_volume(book),
        "3": unit_depth(book),
        "4": feed["flow"],
        "5": feed["recycle"],
        "6": Compartment(book).kl(event, compound),
        "7": feed["inlet"],
        "8": feed["returned"],
        "9": concentration(book, event, "outlet", compound),
    }
    sheet = book.fill(MEASURED_BIORATES, biorates.scope, links, rows)
    if book.decide(f"The zones' KL differ ({sheet.scope.label})", _DIFFER, values=kl):
        message = "The zones' KL differ by more than 5 % from their mean, and Form 1 takes one KL for all. Say why that is good enough, or use zone concentrations or the zone model."
        sheet.say("warning", "zone-kl-differ", message, "6")
    load = _load(
        book,
        event,
        compound,
        flow=sheet["4"],
        recycle=sheet["5"],
        inlet=sheet["7"],
        returned=sheet["8"],
    )
    fractions = (sheet["21"], sheet["22"], sheet["23"])
    return Fate(compound, event.date, *fractions, load, tuple(kl), sheet.column("C"))


def _by_form_4(book: Book, event: Event, compound: Compound, ratio: Value) -> Fate:
    kl, biorates = all_zones_kl(book, event, compound), _biorates(book, event, compound)
    listed, feed = _form_2(book, biorates), _feed(book, event, compound)
    flow = book.calc(f"Total inlet flow, {event.date}", "m3/s", "total(flow, recycle)", **feed)
    blend = book.calc(
        f"{compound.name} in waste plus recycle, {event.date}",
        "mg/L",
        "load / flow",
        load=_load(book, event, compound, **feed),
        flow=flow,
    )
    rows = [
        {
            "A": listed[str(zone + 11)],
            "B": book.calc(
                f"Air stripping, {compound.name}, zone {zone}, {event.date}",
                "1/s",
                "KL * area / volume",
                KL=own_kl,
                area=area,
                volume=zone_volume(book, zone),
            ),
            "measured": listed[str(zone + 6)],
        }
        for zone, own_kl, area in zip(book.zones, kl, zone_areas(book), strict=True)
    ]
    outlet = concentration(book, event, "outlet", compound)
    links = {"1": flow, "3": ratio, "4": unit_volume(book), "8": blend, "exit": outlet}
    sheet = book.fill(THREE_ZONES, biorates.scope, links, rows)
    fractions = (sheet["fbio"], sheet["fe"], sheet["fr"])
    return Fate(compound, event.date, *fractions, sheet["9"], tuple(kl), sheet.column("measured"))


def _warn_of_unequal(book: Book, what: str, code: str, values: list[Value], form: str) -> None:
    if book.decide(f"The zones' {what} differ", _DIFFER, values=values):
        message = f"The zones' {what} differ by more than 5 % from their mean, and {form} takes them as equal. Say why that is good enough, or use zone concentrations or the zone model."
        book.say("warning", code, message, place="unit/zones")


def _finish(book: Book, form: str) -> None:
    volumes = [zone_volume(book, zone) for zone in book.zones]
    _warn_of_unequal(book, "volumes", "zone-volumes-differ", volumes, form)
    warn_of_skipped_events(book)


def _build_form_1(book: Book) -> None:
    for compound in book.compounds:
        summarize(book, [_by_form_1(book, event, compound) for event in book.study.events])
    _finish(book, "Form 1")


def _build_form_4(book: Book) -> None:
    ratios = [book.record.zone(zone, "backmix") for zone in (2, 3)]
    ratio = book.calc("Mean backmix ratio of zones 2 and 3", "", "mean(ratios)", ratios=ratios)
    for compound in book.compounds:
        summarize(book, [_by_form_4(book, event, compound, ratio) for event in book.study.events])
    _warn_of_unequal(book, "backmix ratios", "backmix-differs", ratios, "Form 4")
    _finish(book, "Form 4")


def _needs_three_zones(facility: Facility, unit: TreatmentUnit) -> str:
    count = len(unit.zones)
    return "" if count == 3 else f"Form 4 is for a unit of three zones, and this one has {count}."


BIORATES = Procedure(
    "measured-biorates",
    "Measured biorates",
    _build_form_1,
    document="mz",
    summary="The biorate measured on each zone's biomass, with the zone concentrations and KL from Form 6, gives fbio on Form 1.",
    citation="Multiple zones document, Forms 1 and 2",
    follows_changes=True,
    barred=needs_zones,
)

THREE_BACKMIXED_ZONES = Procedure(
    "three-zones",
    "Three backmixed zones",
    _build_form_4,
    document="mz",
    summary="Measured biorates and the backmix ratio give the concentrations of three equal zones on Form 4, and fbio from those.",
    citation="Multiple zones document, Forms 2 and 4",
    barred=fed_at_head("Form 4", _needs_three_zones),
)
