"""The mass flow of each compound, and the Fbio that they weight."""

from collections.abc import Sequence

from forms_engine.core.results.book import Book
from forms_engine.core.results.result import Fate, Figure
from forms_engine.core.sheets.sheet import Scope
from forms_engine.core.study.inputs import Event
from forms_engine.core.values.value import Value, absent
from forms_engine.methods.fbio.overall_form import OVERALL_FBIO
from forms_engine.methods.unit.concentrations import concentration, inlet_samples
from measures.compounds import Compound


def waste_load(book: Book, event: Event, compound: Compound) -> Value | None:
    """g/s. One compound's fbio from K1 needs no inlet sample, unless its limit does."""
    wanted = len(book.compounds) > 1 or book.study.facility.limit.is_subpart_g
    if not wanted and not inlet_samples(event, compound):
        return None
    return book.calc(
        f"Load of {compound.name}, {event.date}",
        "g/s",
        "flow * inlet",
        flow=book.record.event(event, "flow"),
        inlet=concentration(book, event, "inlet", compound),
    )


def mass_weighted(book: Book, fates: Sequence[Fate], part: str = "") -> Value:
    rows = [{"fbio": fate.fbio, "M": fate.load or absent(unit="g/s")} for fate in fates]
    names = [fate.compound.name for fate in fates]
    return book.fill(OVERALL_FBIO, Scope(part=part), rows=rows, row_labels=names)["Fbio"]


def combine_compounds(book: Book) -> None:
    result = book.result
    fates = [fate for fate in result.fates if fate.event is None]
    if len(fates) > 1:
        result.overall_fbio = mass_weighted(book, fates)
        result.figures.insert(0, Figure("Fbio, all compounds", result.overall_fbio))
