"""Is the unit thoroughly mixed? Each of the four steps appears once the one before calls for it."""

from forms_engine.core.results.book import Book, Procedure
from forms_engine.core.results.result import Figure
from forms_engine.core.sheets.sheet import Sheet
from forms_engine.core.study.inputs import Determination, Zone
from forms_engine.core.values.value import Value
from forms_engine.methods.mixing.determination import describe_zones
from forms_engine.methods.mixing.routes import Evidence, follow_route
from forms_engine.methods.mixing.step_forms import (
    ENHANCED_CRITERIA,
    ROUTE,
    SIGNS_OF_POOR_MIXING,
    TABLE_1,
    TABLE_2,
)
from forms_engine.methods.unit.conditions import (
    conditions_in_words,
    has_recycle,
    mean_air,
    mean_flow,
    zones_with_air,
)
from forms_engine.methods.unit.geometry import unit_volume


def _build(book: Book) -> None:
    criteria, table_1 = _step_1(book), _step_2(book)
    evidence = _steps_3_and_4(book, table_1)
    if evidence is None:
        book.result.statements.append(
            "Whether the unit is thoroughly mixed is not determined yet. Each step appears once the one before it is answered."
        )
    else:
        _conclude(book, criteria, table_1, evidence)


def _is_aerated(zone: Zone) -> bool:
    return zone.aerators > 0 or zone.has_submerged_air


def _has_surface_aerators(book: Book) -> bool:
    return any(zone.aerators for zone in book.study.unit.zones)


def _from_zones(book: Book, answer: bool | str, label: str) -> Value:
    return book.record.fact(answer, "", label, "unit/zones", "From the equipment of its zones.")


def _step_1(book: Book) -> Sheet:
    readings = [
        book.record.reading(event, zone, "biomass")
        for event in book.study.events
        for zone in book.zones
    ]
    aerated = any(_is_aerated(zone) for zone in book.study.unit.zones)
    links = {
        "aerated": _from_zones(book, aerated, "The unit is aerated"),
        "recycle": has_recycle(book),
        "biomass": book.calc(
            "Lowest biomass of any zone and event",
            "g/L",
            "min(readings)",
            readings=list(dict.fromkeys(readings)),
        ),
    }
    return book.fill(ENHANCED_CRITERIA, links=links)


def _step_2(book: Book) -> Sheet:
    links = {"length": book.record.unit("length"), "width": book.record.unit("width")}
    if not _has_surface_aerators(book):
        links["exposed_inlet"] = _from_zones(book, False, "The unit has surface aerators")
    if not all(_is_aerated(zone) for zone in book.study.unit.zones):
        links["dead_zones"] = _from_zones(book, True, "A zone has no aeration")
    return book.fill(TABLE_1, links=links)


def _step_3(book: Book, table_1: Sheet) -> Sheet:
    depths = [book.record.zone(zone, "depth") for zone in book.zones]
    links = {
        **{key: table_1[key] for key in ("shape", "baffles", "short_circuit")},
        "depth": book.calc("Depth of the shallowest zone", "m", "min(depths)", depths=depths),
        "volume": unit_volume(book),
        "inflow": book.calc(
            "Wastewater and recycle flow",
            "m3/s",
            "total(flow, recycle)",
            flow=mean_flow(book),
            recycle=mean_flow(book, "recycle_flow"),
        ),
        "inlet_submerged": book.calc(
            "The inlet is submerged",
            "",
            "not surface_inlet",
            surface_inlet=table_1["surface_inlet"],
        ),
    }
    if table_1["proportion"].state != "empty":
        links["proportion"] = table_1["proportion"]
    if zones_with_air(book):
        links["air"] = mean_air(book)
    else:
        links["system"] = _from_zones(book, "other", "Aeration system: no submerged air")
    return book.fill(TABLE_2, links=links)


def _steps_3_and_4(book: Book, table_1: Sheet) -> Evidence | None:
    has_signs = book.decide("A characteristic of Table 1", "signs > 0", signs=table_1["signs"])
    if has_signs is None:
        return None
    if not has_signs:
        met = _step_3(book, table_1)["met"]
        decided = book.decide("The unit meets Table 2", "met", met=met)
        if decided is None:
            return None
        if decided:
            _warn_of_surface_aerators(book)
            return Evidence(met, "Its design meets EPA's Table 2, so it needs no further test.")
    unit, label = book.study.unit, "Different feeds enter by separate inlets"
    feeds = book.record.fact(True, "", label, "unit/inlets")
    choice = book.fill(ROUTE, links={"separate_feeds": feeds} if unit.has_different_feeds else {})
    return follow_route(book, choice, table_1) if choice["route"].known else None


def _warn_of_surface_aerators(book: Book) -> None:
    if _has_surface_aerators(book):
        message = "Table 2 describes units that are aerated from below, and this one also has surface aerators. Say why it applies, or answer “Another kind” and go on to step 4."
        book.say("warning", "table-2-surface-aerators", message, about="Step 3")


def _conclude(book: Book, criteria: Sheet, table_1: Sheet, evidence: Evidence) -> None:
    result, mixed = book.result, evidence.mixed
    enhanced = book.calc(
        "The unit is an enhanced biological treatment process",
        "",
        "thoroughly_mixed and step_1",
        thoroughly_mixed=mixed,
        step_1=criteria["met"],
    )
    result.figures += [
        Figure("Thoroughly mixed", mixed),
        Figure("Enhanced unit", enhanced),
        *evidence.figures,
    ]
    if not mixed.known:
        result.statements.append("Whether the unit is thoroughly mixed is not determined yet.")
        return
    outcome = "is thoroughly mixed" if mixed.plain else "is not shown to be thoroughly mixed"
    result.statements += [
        f"The unit {outcome}, under {conditions_in_words(book)}.",
        evidence.grounds,
    ]
    if signs := [table_1[key].label for key in SIGNS_OF_POOR_MIXING if table_1[key].plain is True]:
        listed = "; ".join(sign[0].lower() + sign[1:] for sign in signs)
        result.statements.append(f"It has these signs of poor mixing from EPA's Table 1: {listed}.")
    if enhanced.known:
        result.statements.append(_consequence(bool(mixed.plain), bool(enhanced.plain)))
        data = {"thoroughly_mixed": mixed.plain, "enhanced": enhanced.plain}
        if mixed.plain:
            data["zones"] = describe_zones(book.study.unit, book.study.events)
        result.determinations.append(Determination("mixing", data))


def _consequence(mixed: bool, enhanced: bool) -> str:
    if enhanced:
        return "It also meets the criteria of step 1, so it is an enhanced biological treatment process as 40 CFR 63.111 defines it."
    if mixed:
        return "It misses the criteria of step 1, so it is not an enhanced unit. Appendix C applies, with the unit as one zone."
    return "It is therefore not an enhanced unit. Divide it into zones to find fbio; Appendix C Procedure 3 may not be used."


THOROUGHLY_MIXED = Procedure(
    "thoroughly-mixed",
    "Mixing determination",
    _build,
    document="tm",
    summary="Is the unit thoroughly mixed? EPA's four steps: two checklists, then if need be the design, a tracer test or indicator samples. The outcome governs which procedures the unit may use.",
    citation="Thoroughly mixed document, section IV",
    group="mixing",
    uses_compounds=False,
)
