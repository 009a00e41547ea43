"""Sets an fbio against what the unit's own samples and mixing allow."""

from collections.abc import Mapping

from forms_engine.core.forms.form import Form
from forms_engine.core.results.book import Book
from forms_engine.core.results.result import Fate
from forms_engine.core.sheets.sheet import Scope
from forms_engine.core.study.inputs import Event, inlet_location
from forms_engine.core.values.value import Value
from forms_engine.methods.fbio.first_section.forms import DEFAULT_BACKMIX, SECTION_BALANCE
from forms_engine.methods.fbio.from_k1.fed_along_form import ZONES_FED_ALONG
from forms_engine.methods.fbio.from_k1.in_series_forms import ZONES_IN_SERIES
from forms_engine.methods.fbio.zone_concentrations.form import ZONE_CONCENTRATIONS
from forms_engine.methods.unit.concentrations import concentration, inlet_samples, samples_at
from forms_engine.methods.unit.inlets import needs_results
from measures.compounds import Compound


def is_mass_balance(book: Book) -> bool:
    """Otherwise fbio comes from rate constants."""
    return any(sheet.form in (ZONE_CONCENTRATIONS, SECTION_BALANCE) for sheet in book.result.sheets)


def cross_check(book: Book) -> None:
    days = [fate for fate in book.result.fates if fate.event and fate.fbio.known]
    if is_mass_balance(book):
        _against_backflow(book, days)
    else:
        _against_mixing(book, days)
        _against_samples(book, days)


def _compared(book: Book, days: list[Fate], key: str, *forms: Form) -> dict[Value, float]:
    """Each day's fbio, with the one that its form shows beside it."""
    return {
        day.fbio: other
        for day in days
        for form in forms
        if (sheet := book.filled(form, Scope(day.event, day.compound)))
        if (other := sheet[key].number) is not None
    }


def _against_backflow(book: Book, days: list[Fate]) -> None:
    if _loses_a_verdict(book, _compared(book, days, "backmixed_fbio", SECTION_BALANCE)):
        message = (
            f"The limit is met at the recorded backmix ratio, but would not be at EPA's default of {DEFAULT_BACKMIX}. "
            "Say how the ratio was established, or take more zones into the section."
        )
        book.say("warning", "met-only-with-little-backflow", message)


def _against_mixing(book: Book, days: list[Fate]) -> None:
    lower = _compared(book, days, "mixed_fbio", ZONES_IN_SERIES, ZONES_FED_ALONG)
    if _loses_a_verdict(book, lower):
        message = (
            "The limit is met by zones in series, but not with the unit's recorded recycle and backmixing. "
            "Use zone concentrations or the zone model, or say why the result stands."
        )
        book.say("warning", "met-only-in-series", message)


def _against_samples(book: Book, days: list[Fate]) -> None:
    lower: dict[Value, float] = {}
    for compound in book.compounds:
        removals = {day.fbio: share for day, share in measured_removals(book, days, compound)}
        if sum(value.plain_in("") for value in removals) > sum(removals.values()):
            lower |= removals
    if _loses_a_verdict(book, lower):
        message = (
            "The limit is met by the rate constants, but would not be even if all that disappears between the inlet and outlet samples were biodegraded. "
            "Use a procedure that rests on the samples, or say why the result stands."
        )
        book.say("warning", "not-met-by-samples", message)


def measured_removals(book: Book, days: list[Fate], compound: Compound) -> list[tuple[Fate, float]]:
    """Each of the compound's days, with the share that its samples show removed by all causes."""
    events = {event.date: event for event in book.study.events}
    return [
        (day, removal)
        for day in days
        if day.compound.key == compound.key and day.event
        if (removal := _removal(book, events[day.event], compound)) is not None
    ]


def _removal(book: Book, event: Event, compound: Compound) -> float | None:
    """The most that fbio can be. A non-detect shows nothing of the kind."""
    unit = book.study.unit
    ends = [inlet_location(n) for n in unit.inlet_numbers if needs_results(unit, event, n)]
    for location in (*ends, "outlet"):
        if not samples_at(event, location, compound):
            return None
    detected = [sample.detected for sample in inlet_samples(event, compound)]
    at_outlet = (sample.detected for sample in samples_at(event, "outlet", compound))
    if not (any(detected) if unit.inlets else all(detected)) or not all(at_outlet):
        return None
    inlet, outlet = (concentration(book, event, at, compound).number for at in ("inlet", "outlet"))
    return max(0, 1 - outlet / inlet) if inlet and outlet is not None else None


def _loses_a_verdict(book: Book, other_fbio: Mapping[Value, float]) -> bool:
    met = [verdict.met for verdict in book.result.verdicts if verdict.state == "met"]
    if not met or not other_fbio:
        return False
    from forms_engine.core.values.replay import replay

    outcome = replay(met, {value: [number] for value, number in other_fbio.items()})
    return any(outcome[answer][0] == 0 for answer in met)
