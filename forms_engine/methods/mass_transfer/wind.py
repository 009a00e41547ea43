"""The day's wind at the 10 m that the forms ask for."""

from forms_engine.core.results.book import Book
from forms_engine.core.study.inputs import Event
from forms_engine.core.values.value import Value
from measures.likely import unlikely

HEIGHT_LABEL = "Anemometer height"
SOURCE = (
    "The one-seventh power law, for heights under 20 m: US Army Corps of Engineers, "
    "Shore Protection Manual (1984), equation 3-26. EPA's forms give no conversion."
)


def wind_at_10_m(book: Book, event: Event) -> Value:
    """A wind with no height was measured there."""
    measured, height = book.record.event(event, "wind"), event.wind_height
    if height is None or event.wind is None:
        return measured

    def convert() -> Value:
        label, place = f"{HEIGHT_LABEL}, {event.date}", f"event/{event.date}/wind_height"
        if doubt := unlikely("wind_height", height):
            book.say("warning", "unlikely", doubt, about=label, place=place)
        z = book.record.fact(height, "m", label, place, event.source, "wind_height")
        wind = book.calc(
            f"Wind at 10 m, {event.date}", "m/s", "Uz * (10 / z) ** (1 / 7)", Uz=measured, z=z
        )
        wind.note = SOURCE
        return wind

    return book.once(("wind at 10 m", event.date), convert)
