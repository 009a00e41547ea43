"""Sets a modelled fbio against what the unit's own samples and mixing allow."""

from collections.abc import Mapping

from forms_engine.core.results.book import Book
from forms_engine.core.results.result import Fate
from forms_engine.core.sheets.sheet import Scope
from forms_engine.core.study.inputs import Event
from forms_engine.core.values.value import Value
from forms_engine.methods.fbio.from_k1.in_series_forms import ZONES_IN_SERIES
from forms_engine.methods.unit.concentrations import concentration, samples_at
from measures.compounds import Compound


def cross_check(book: Book) -> None:
    """For an fbio that comes from rate constants, and not from a mass balance of samples."""
    days = [fate for fate in book.result.fates if fate.event and fate.fbio.known]
    _against_mixing(book, days)
    _against_samples(book, days)


def _against_mixing(book: Book, days: list[Fate]) -> None:
    lower = {}
    for day in days:
        sheet = book.filled(ZONES_IN_SERIES, Scope(day.event, day.compound))
        if sheet and sheet["mixed_fbio"].number is not None:
            lower[day.fbio] = sheet["mixed_fbio"].number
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
    for location in ("inlet", "outlet"):
        found = samples_at(event, location, compound)
        if not found or not all(sample.detected for sample in found):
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
