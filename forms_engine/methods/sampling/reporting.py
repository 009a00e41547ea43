"""Carries the unit's sampling record into each test that samples its zones."""

from collections.abc import Iterable

from forms_engine.core.results.book import Book
from forms_engine.core.study.inputs import Event
from forms_engine.core.values.value import Value, constant
from forms_engine.methods.sampling.form import SAMPLING_RECORD


def recorded(book: Book, keys: Iterable[str]) -> dict[str, Value]:
    """Links to what the record states. The rest may be entered on the form, for one test."""
    sampling, lines = book.study.unit.sampling, SAMPLING_RECORD.line
    return {
        key: book.record.fact(stated, lines[key].unit, lines[key].label, f"sampling/{key}")
        for key in keys
        if (stated := getattr(sampling, key, None)) not in (None, "")
    }


def report_sampling(book: Book) -> None:
    if book.study.unit.sampling is None or book.procedure.group not in ("fbio", "appendix-e"):
        return
    if days := [event for event in book.study.events if _has_zone_results(book, event)]:
        # A first section's evaluation reads no zone beyond it.
        zones = [zone for zone in book.zones if f"zone/{zone}/area" in book.record.places]
        readings = (event.reading(zone) for event in days for zone in zones or book.zones)
        lacking = sum(None in (each.oxygen, each.ph, each.cod) for each in readings)
        counted = constant(
            lacking, label="Incomplete zone readings", note="Counted from the events."
        )
        book.fill(
            SAMPLING_RECORD, links=recorded(book, SAMPLING_RECORD.line) | {"lacking": counted}
        )


def _has_zone_results(book: Book, event: Event) -> bool:
    evaluated = book.study.evaluated
    return any(s.location.startswith("zone-") and s.compound in evaluated for s in event.samples)
