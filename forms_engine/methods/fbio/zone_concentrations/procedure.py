"""fbio from the concentration measured in each zone."""

from collections.abc import Sequence

from forms_engine.core.results.book import Book, Procedure
from forms_engine.core.results.result import Fate
from forms_engine.core.sheets.sheet import Scope
from forms_engine.core.study.inputs import Event
from forms_engine.core.values.value import Value
from forms_engine.methods.fbio.event_mean import summarize, warn_of_skipped_events
from forms_engine.methods.fbio.zone_concentrations.form import ZONE_CONCENTRATIONS
from forms_engine.methods.kinetics.k1_rules import (
    needs_zones,
    stop_if_collection_is_open,
    stop_if_open_under_subpart_g,
)
from forms_engine.methods.mass_transfer.zone_kl import all_zones_kl
from forms_engine.methods.unit.concentrations import (
    concentration,
    recycle_concentration,
    zone_concentration,
)
from forms_engine.methods.unit.geometry import unit_depth, unit_volume, zone_areas
from measures.compounds import Compound


def mass_balance(
    book: Book,
    event: Event,
    compound: Compound,
    in_zones: Sequence[Value],
    part: str = "",
    outlet: Value | None = None,
) -> Fate:
    """One day's fbio, from measured or estimated zone concentrations."""
    book = book.on(event.date)
    kl = all_zones_kl(book, event, compound)
    links = {
        "2": unit_volume(book),
        "3": unit_depth(book),
        "4": book.record.event(event, "flow"),
        "5": book.record.event(event, "recycle_flow"),
        "6": concentration(book, event, "inlet", compound),
        "7": recycle_concentration(book, event, compound),
        "8": outlet or concentration(book, event, "outlet", compound),
    }
    rows = [
        {"C": c, "area": area, "KL": k}
        for c, area, k in zip(in_zones, zone_areas(book), kl, strict=True)
    ]
    sheet = book.fill(ZONE_CONCENTRATIONS, Scope(event.date, compound, part=part), links, rows)
    return Fate(
        compound,
        event.date,
        sheet["18"],
        sheet["19"],
        sheet["20"],
        sheet["16"],
        sheet.column("KL"),
        sheet.column("C"),
    )


def measured_fate(book: Book, event: Event, compound: Compound) -> Fate:
    in_zones = [zone_concentration(book, event, zone, compound) for zone in book.zones]
    return mass_balance(book, event, compound, in_zones)


def _balance_all(book: Book) -> None:
    for compound in book.compounds:
        summarize(book, [measured_fate(book, event, compound) for event in book.study.events])
    warn_of_skipped_events(book)


def _build(book: Book) -> None:
    if not stop_if_open_under_subpart_g(book):
        _balance_all(book)


def _build_procedure_5(book: Book) -> None:
    if not stop_if_collection_is_open(book):
        _balance_all(book)


ZONE_SAMPLES = Procedure(
    "zone-concentrations",
    "Zone concentrations",
    _build,
    document="mz",
    summary="Samples from the inlet, each zone and the outlet give fbio by a mass balance, with each zone's KL from Form 6.",
    citation="Multiple zones document, Form 5",
    follows_changes=True,
    barred=needs_zones,
)

PROCEDURE_5 = Procedure(
    "c-procedure-5",
    "Appendix C Procedure 5: zone concentrations",
    _build_procedure_5,
    document="c",
    summary="The same mass balance over the zones, on Appendix C's Forms II and XIII.",
    citation="40 CFR part 63, Appendix C, section III.E",
    follows_changes=True,
    barred=needs_zones,
)
