"""A facility's own figures for a listed compound, against the listed ones."""

from collections.abc import Iterator

from forms_engine.core.book import Book
from forms_engine.methods.checks.doubts import Doubt
from forms_engine.methods.checks.facts import Change, correcting, label, standing_facts
from forms_engine.methods.checks.thresholds import FIGURE_APART
from measures.compounds import SOURCES, listed_compounds
from measures.units import Quantity


def against_the_tables(book: Book) -> Iterator[Doubt]:
    for fact in standing_facts(book.study):
        listed = getattr(listed_compounds().get(fact.compound), fact.field, None)
        if not listed or fact.place not in book.record.places:
            continue
        figures = listed, fact.quantity.number
        if max(figures) > FIGURE_APART.value * min(figures):
            right = Quantity(listed, fact.quantity.unit)
            yield Doubt(
                "unlike-listed-figure",
                f"The facility's figure is {fact.quantity.shown()}, but the listed one is {right.shown()}, from {SOURCES[fact.field]}.",
                "It may have a slipped decimal point, or come from a source that uses another unit.",
                about=label(book.study, fact),
                places=(fact.place,),
                correction=correcting("With the listed figure", [fact.place], _to(right)),
            )


def _to(quantity: Quantity) -> Change:
    return lambda _: quantity
