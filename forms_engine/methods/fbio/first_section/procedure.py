"""fbio from the first zones of a basin, with the backflow from beyond them."""

from forms_engine.core.results.book import Book, Procedure
from forms_engine.core.results.result import Fate
from forms_engine.core.sheets.sheet import Scope
from forms_engine.core.study.inputs import Event, Facility, TreatmentUnit
from forms_engine.core.values.value import Value, absent, constant
from forms_engine.methods.fbio.event_mean import summarize, warn_of_skipped_events
from forms_engine.methods.fbio.first_section.forms import SECTION_BALANCE, SECTION_EXTENT
from forms_engine.methods.kinetics.k1_rules import (
    stop_if_open_under_subpart_g,
)
from forms_engine.methods.mass_transfer.zone_kl import zone_kl
from forms_engine.methods.mixing.determination import is_mixed
from forms_engine.methods.unit.concentrations import (
    concentration,
    load_entering,
    recycle_concentration,
    zone_concentration,
)
from forms_engine.methods.unit.geometry import number_of_zones
from forms_engine.methods.unit.inlets import inlets_of, summed
from measures.compounds import Compound

_OF_LATER_INLETS = {"later_flow", "later_load"}


def _build(book: Book) -> None:
    chosen = book.fill(SECTION_EXTENT, links={"unit_zones": number_of_zones(book)})["zones"]
    if chosen.number not in book.zones:
        return
    if stop_if_open_under_subpart_g(book):
        return
    last = int(chosen.plain_in(""))
    book.decide(f"The section ends with zone {last}", f"zones == {last}", zones=chosen)
    for compound in book.compounds:
        summarize(book, [_balance(book, event, compound, last) for event in book.study.events])
    warn_of_skipped_events(book)
    if last < len(book.zones):
        _describe(book, last)


def _balance(book: Book, event: Event, compound: Compound, last: int) -> Fate:
    record = book.record
    rows = [
        {
            "C": zone_concentration(book, event, zone, compound),
            "area": record.zone(zone, "area"),
            "KL": zone_kl(book, event, compound, zone).total,
        }
        for zone in book.zones[:last]
    ]
    links = {
        "flow": record.event(event, "flow"),
        "recycle": record.event(event, "recycle_flow"),
        "inlet": concentration(book, event, "inlet", compound),
        "returned": recycle_concentration(book, event, compound),
        **_end(book, event, compound, last, rows[-1]["C"]),
    }
    shown = SECTION_BALANCE.line.keys() - _OF_LATER_INLETS
    if later := inlets_of(book, book.zones[last:]):
        flows = [record.inlet_flow(event, inlet) for inlet in later]
        links["later_flow"] = summed(book, f"Flow beyond the section, {event.date}", "m3/s", flows)
        links["later_load"] = load_entering(book, event, compound, book.zones[last:])
        shown |= _OF_LATER_INLETS
    sheet = book.fill(SECTION_BALANCE, Scope(event.date, compound), links, rows, only=shown)
    fbio, fe, fr, load = (sheet[key] for key in ("fbio", "fe", "fr", "load"))
    return Fate(compound, event.date, fbio, fe, fr, load, sheet.column("KL"), sheet.column("C"))


def _end(
    book: Book, event: Event, compound: Compound, last: int, in_last: Value
) -> dict[str, Value]:
    nothing = absent("Nothing flows back", "mg/L")
    if last == len(book.zones):
        backmix = constant(0, label="Backmix ratio", note="No zone lies beyond the last.")
        outlet = concentration(book, event, "outlet", compound)
        return {"leaving": outlet, "backmix": backmix, "beyond": nothing}
    backmix = book.record.zone(last + 1, "backmix")
    beyond = concentration(book, event, f"zone-{last + 1}", compound)
    # Without backflow the sample is not needed, unless the ratio is overridden on the form.
    unused = backmix.number == 0 and not beyond.known
    return {"leaving": in_last, "backmix": backmix} | ({} if unused else {"beyond": beyond})


def _describe(book: Book, last: int) -> None:
    zones = "zone 1" if last == 1 else f"zones 1 {'and' if last == 2 else 'to'} {last}"
    book.result.statements.append(
        f"Only {zones} of {len(book.zones)} {'was' if last == 1 else 'were'} evaluated, with the backflow from zone {last + 1}. "
        "What is shown as effluent goes on to the rest of the unit, which earns no credit and whose air emissions are not counted."
    )
    if book.study.unit.zones[last].backmix == 0:
        message = (
            f"The backmix ratio of zone {last + 1} is 0, so nothing flows back into the section, which raises fbio. "
            "EPA expects a ratio of 2 to 4 between surface aerators. Enter the ratio, or say what wall or weir prevents backflow."
        )
        book.say("warning", "no-backflow", message, place=f"zone/{last + 1}/backmix")


def _barred(facility: Facility, unit: TreatmentUnit) -> str:
    if is_mixed(unit):
        return "The unit is thoroughly mixed, so it has no first section."
    return "A first section is part of a unit of two or more zones." * (len(unit.zones) == 1)


FIRST_SECTION = Procedure(
    "first-section",
    "Zone concentrations, first section only",
    _build,
    document="mz",
    summary="Samples from the first zones of a large basin, and from the zone just beyond, give the least that its fbio can be. If the limit is missed, take in more zones.",
    citation="Multiple zones document, section IV.A",
    lower_bound=True,
    barred=_barred,
)
