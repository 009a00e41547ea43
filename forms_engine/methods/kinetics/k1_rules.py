"""Who may use which source of K1: Appendix C, sections I and III, and 40 CFR 63.145(h)."""

from forms_engine.core.results.book import Book
from forms_engine.core.study.inputs import Facility, TreatmentUnit
from forms_engine.methods.kinetics.k1_source_forms import BENCH_ROUTES, COLLECTION_SYSTEM
from forms_engine.methods.mixing.determination import is_enhanced, is_mixed
from forms_engine.methods.unit.inlets import is_fed_along, why_fed_along
from measures.compounds import Compound

NOT_SUPPRESSED = (
    "The collection system did not meet the suppression requirements at the time of the test, so "
    "only Method 304A, Method 304B or a batch test may be used (Appendix C, section III)."
)


def _standing(unit: TreatmentUnit) -> str:
    if is_mixed(unit) is None:
        return "This unit has no mixing determination on record: evaluate and sign one first."
    return "By its mixing determination, this unit is not."


def needs_zones(facility: Facility, unit: TreatmentUnit) -> str:
    if is_mixed(unit) is False and len(unit.zones) == 1:
        return "The unit is not thoroughly mixed, so it is evaluated zone by zone (Appendix C, section I). Divide it into zones first."
    return ""


def bars_inlet_outlet(facility: Facility, unit: TreatmentUnit) -> str:
    if not is_mixed(unit):
        return f"Inlet and outlet measurements give K1 only for a thoroughly mixed unit (Appendix C, section III.C). {_standing(unit)}"
    if facility.limit.is_subpart_g and not is_enhanced(unit):
        return f"Under subpart G, inlet and outlet measurements give K1 only for an enhanced unit (63.145(h)(2)(ii)). {_standing(unit)}"
    return ""


def bars_table_37(facility: Facility, unit: TreatmentUnit) -> str:
    if not facility.limit.is_subpart_g:
        return "Table 37's defaults belong to subpart G, and the facility has not stated a subpart G option."
    if not is_enhanced(unit):
        return f"Table 37's defaults are only for an enhanced unit (63.145(h)(2)(i)). {_standing(unit)}"
    return ""


def needs_enhanced(book: Book, route: str) -> bool:
    return book.study.facility.limit.is_subpart_g and route in (
        "table-37",
        "inlet-outlet",
        "covered",
    )


def collection_is_open(book: Book) -> bool:
    """Asks about the collection system, once in an evaluation."""
    return book.fill(COLLECTION_SYSTEM)["suppressed"].plain is False


def stop_if_collection_is_open(book: Book) -> bool:
    """For a procedure that rests on samples of the full-scale unit."""
    is_open = collection_is_open(book)
    if is_open:
        book.say("stop", "source-not-allowed", NOT_SUPPRESSED)
    return is_open


def stop_if_open_under_subpart_g(book: Book) -> bool:
    """Subpart G cites Appendix C, whose condition holds whichever document's forms are filled."""
    return book.study.facility.limit.is_subpart_g and stop_if_collection_is_open(book)


def refusal(book: Book, compound: Compound, route: str) -> str:
    """Why this compound may not take its K1 from this source; nothing when it may."""
    facility, unit = book.study.facility, book.study.unit
    if route == "zero":
        return ""
    if route == "table-37":
        off_list = f"Table 37's defaults are only for compounds on list 1 of Table 36, and {compound.name} is not. Choose another source of K1."
        return bars_table_37(facility, unit) or off_list * (compound.table_36_list != 1)
    if collection_is_open(book) and route not in BENCH_ROUTES:
        return NOT_SUPPRESSED
    if route == "with-without" and is_fed_along(unit):
        return why_fed_along(unit, "K1 from the unit with and without biomass")
    if route == "covered" and not (len(unit.zones) == 1 and unit.zones[0].covered):
        return "This source of K1 is for a covered unit of one zone. Choose another."
    return bars_inlet_outlet(facility, unit) if route in ("inlet-outlet", "covered") else ""
