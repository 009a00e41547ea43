"""Adds up zones in series, beside the fbio that the unit's recycle and backmixing would give."""

from collections.abc import Sequence

from forms_engine.core.results.book import Book
from forms_engine.core.sheets.sheet import Scope, Sheet
from forms_engine.core.study.inputs import Event
from forms_engine.core.values.value import absent
from forms_engine.methods.fbio.from_k1.fed_along_form import ZONES_FED_ALONG
from forms_engine.methods.fbio.from_k1.in_series_forms import ZONES_IN_SERIES
from forms_engine.methods.unit.concentrations import load_entering
from forms_engine.methods.unit.inlets import is_fed_along
from measures.compounds import Compound


def _has_recycle(book: Book, event: Event) -> bool:
    flow = book.record.event(event, "recycle_flow")
    return flow.state != "empty" and flow.number != 0


def flows_back(book: Book, event: Event) -> bool:
    return _has_recycle(book, event) or any(zone.backmix for zone in book.study.unit.zones[1:])


def in_series(
    book: Book, event: Event, compound: Compound, fractions: Sequence[Sheet], *, compare: bool
) -> Sheet:
    """`fractions` holds each zone's Form 3."""
    record = book.record
    recycle = record.event(event, "recycle_flow") if compare else absent()
    rows = [
        {
            "zone_fb": sheet["11"],
            "zone_fe": sheet["12"],
            "backmix": record.zone(number, "backmix") if compare and zone.backmix else absent(),
        }
        for number, zone, sheet in zip(book.zones, book.study.unit.zones, fractions, strict=True)
    ]
    if is_fed_along(book.study.unit):
        for zone, row, sheet in zip(book.zones, rows, fractions, strict=True):
            row["flow"] = sheet["6"]
            row["entering"] = load_entering(book, event, compound, range(zone, zone + 1))
        return book.fill(ZONES_FED_ALONG, Scope(event.date, compound), {"recycle": recycle}, rows)
    links = {"flow": record.event(event, "flow"), "recycle": recycle}
    return book.fill(ZONES_IN_SERIES, Scope(event.date, compound), links, rows)


def warn_of_unknown_backmixing(book: Book) -> None:
    blank = [n for n, zone in enumerate(book.study.unit.zones[1:], 2) if zone.backmix is None]
    if blank:
        message = (
            f"No backmix ratio is on record for zone {', '.join(map(str, blank))}. Zones in series assume that nothing flows back, "
            "which overstates fbio if it does. Enter the ratios, even if they are 0."
        )
        book.say("warning", "backmix-not-recorded", message, place=f"zone/{blank[0]}/backmix")
