"""The unit as a whole, under the mean conditions of the chosen events."""

from collections.abc import Sequence

from forms_engine.core.results.book import Book
from forms_engine.core.study.inputs import Event
from forms_engine.core.values.value import Value, absent, constant
from forms_engine.methods.unit.geometry import unit_volume


def over_events(book: Book, label: str, by_event: Sequence[Value]) -> Value:
    if len(by_event) == 1:
        return by_event[0]
    return book.calc(f"{label}, mean of the events", by_event[0].unit, "mean(days)", days=by_event)


def mean_flow(book: Book, field: str = "flow") -> Value:
    """`field` may also be `recycle_flow`."""
    label = "Wastewater flow" if field == "flow" else "Recycle flow"
    days = [book.record.event(event, field) for event in book.study.events]
    if any(day.state != "empty" for day in days):
        # A day without recycle counts in the mean.
        days = [constant(0, "m3/s", "No recycle flow") if d.state == "empty" else d for d in days]
    return book.once(("mean", field), lambda: over_events(book, label, days))


def zones_with_air(book: Book) -> list[int]:
    return [zone for zone in book.zones if book.study.unit.zones[zone - 1].has_submerged_air]


def mean_air(book: Book) -> Value:
    """The submerged air of all zones together; with no events, their usual rates."""
    zones = zones_with_air(book)
    if not zones:
        return absent("The unit has no submerged air", "m3/s")

    def on(event: Event | None) -> Value:
        rates = [
            book.record.reading(event, zone, "submerged_air")
            if event
            else book.record.zone(zone, "submerged_air")
            for zone in zones
        ]
        label = "Submerged air of the unit" + (f", {event.date}" if event else "")
        return (
            rates[0] if len(rates) == 1 else book.calc(label, "m3/s", "total(zones)", zones=rates)
        )

    days = book.study.events or (None,)
    return book.once("mean air", lambda: over_events(book, "Submerged air", [on(d) for d in days]))


def aeration_rate(book: Book) -> Value:
    return book.calc(
        "Aeration rate",
        "m3/m3-hr",
        "3600 * air / volume",
        air=mean_air(book),
        volume=unit_volume(book),
    )


def has_recycle(book: Book) -> Value:
    """Also true where only the events say so, because their recycle flow is never dropped."""
    study = book.study
    flowing = any(event.recycle_flow and event.recycle_flow.number for event in study.events)
    label = "The unit has a recycle stream"
    return book.record.fact(study.unit.has_recycle or flowing, "", label, "unit/has_recycle")


def warn_unless_submerged_air(book: Book) -> None:
    if book.study.unit.zones and not zones_with_air(book):
        book.say(
            "warning",
            "dispersion-without-air",
            "EPA's dispersion analysis is for submerged aeration, and the unit's record shows none. Choose another way, or say why it applies.",
            about="Dispersion analysis",
            place="zone/1/has_submerged_air",
        )


def conditions_in_words(book: Book) -> str:
    first, last = book.study.events[0].date, book.study.events[-1].date
    if first == last:
        return f"the conditions of {first}"
    return f"the mean conditions of {len(book.study.events)} events from {first} to {last}"
