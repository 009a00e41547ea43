"""fbio from K1 and KL: Appendix C's Procedures 1 to 4, and the same under the multiple zones forms."""

from functools import partial

from forms_engine.core.results.book import Book, Procedure
from forms_engine.core.results.result import Fate
from forms_engine.core.study.inputs import Event
from forms_engine.methods.fbio.event_mean import summarize, warn_of_skipped_events
from forms_engine.methods.fbio.from_k1.in_series import in_series, warn_of_unknown_backmixing
from forms_engine.methods.fbio.overall import waste_load
from forms_engine.methods.kinetics.k1_routes import K1Route, choose_routes
from forms_engine.methods.kinetics.k1_rules import (
    bars_inlet_outlet,
    bars_table_37,
    needs_enhanced,
    needs_zones,
)
from forms_engine.methods.mass_transfer.zone_kl import all_zones_kl
from forms_engine.methods.mixing.determination import is_mixed, rely_on_enhanced, rely_on_mixing
from forms_engine.methods.unit.compartments import Compartment


def build_from_k1(book: Book, usual: str, kind: type[Compartment] = Compartment) -> None:
    mixed = is_mixed(book.study.unit)
    as_one = mixed or len(book.zones) == 1
    if mixed:
        rely_on_mixing(book)
    compartments = [kind(book)] if as_one else [kind(book, z) for z in book.zones]
    routes = choose_routes(book, usual, compartments)
    for route in routes:
        summarize(book, [_day(route, event, compartments) for event in book.study.events])
    if not as_one and any(map(_ignores_mixing, routes)):
        warn_of_unknown_backmixing(book)
    if any(route.gap is None and needs_enhanced(book, route.route) for route in routes):
        rely_on_enhanced(book)
    warn_of_skipped_events(book)


def _ignores_mixing(route: K1Route) -> bool:
    """Constants worked out from the zones' own concentrations already hold the unit's mixing."""
    return route.route != "with-without"


def _day(route: K1Route, event: Event, compartments: list[Compartment]) -> Fate:
    book, compound = route.book, route.compound
    sheets = [route.fractions(event, where) for where in compartments]
    load, kl = waste_load(book, event, compound), tuple(sheet["5"] for sheet in sheets)
    if len(sheets) > 1:
        added = in_series(book, event, compound, sheets, compare=_ignores_mixing(route))
        return Fate(compound, event.date, added["fbio"], added["fe"], added["fr"], load, kl)
    if len(book.zones) > 1:
        by_zone = all_zones_kl(book, event, compound) if route.uses_kl_forms else []
        kl = tuple(by_zone) or kl * len(book.zones)
    return Fate(compound, event.date, sheets[0]["11"], sheets[0]["12"], sheets[0]["13"], load, kl)


_APPENDIX_C = "40 CFR part 63, Appendix C, section"

PROCEDURE_1 = Procedure(
    "c-procedure-1",
    "Appendix C Procedure 1: bench reactor",
    partial(build_from_k1, usual="304b"),
    document="c",
    summary="Method 304A or 304B gives each compound's K1, and Form III its fbio, for the whole unit or zone by zone.",
    citation=f"{_APPENDIX_C} III.A",
    barred=needs_zones,
)

PROCEDURE_2 = Procedure(
    "c-procedure-2",
    "Appendix C Procedure 2: with and without biomass",
    partial(build_from_k1, usual="with-without"),
    document="c",
    summary="The unit's removal before it was seeded gives KL, and its removal since then gives K1.",
    citation=f"{_APPENDIX_C} III.B",
    barred=needs_zones,
)

PROCEDURE_3 = Procedure(
    "c-procedure-3",
    "Appendix C Procedure 3: inlet and outlet",
    partial(build_from_k1, usual="inlet-outlet"),
    document="c",
    summary="Inlet and outlet samples of a thoroughly mixed unit give K1, with KL from Form II.",
    citation=f"{_APPENDIX_C} III.C",
    barred=bars_inlet_outlet,
)

PROCEDURE_4 = Procedure(
    "c-procedure-4",
    "Appendix C Procedure 4: batch test",
    partial(build_from_k1, usual="batch"),
    document="c",
    summary="An aerated or sealed batch test on the unit's biomass gives K1 at the unit's concentration.",
    citation=f"{_APPENDIX_C} III.D",
    barred=needs_zones,
)

TABLE_37 = Procedure(
    "c-table-37",
    "Default K1 of subpart G, Table 37",
    partial(build_from_k1, usual="table-37"),
    document="c",
    summary="In an enhanced unit, list 1 compounds take the rule's default K1. Each other compound takes a test of its own, or a K1 of zero.",
    citation="40 CFR 63.145(h)(2)(i)",
    barred=bars_table_37,
)

ZONE_K1 = Procedure(
    "zone-k1",
    "K1 zone by zone",
    partial(build_from_k1, usual=""),
    document="mz",
    summary="K1 from any of Forms 8 to 12 gives each zone's fractions on Form 3, and the zones are added up.",
    citation="Multiple zones document, Forms 3 and 8 to 12",
    barred=needs_zones,
)
