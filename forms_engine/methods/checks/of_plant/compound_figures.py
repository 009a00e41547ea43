"""A facility's own figures for a listed compound, against the listed ones."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from forms_engine.core.results.book import Book
from forms_engine.core.study.inputs import Study
from forms_engine.methods.checks.doubts import Correction, Doubt, listed
from forms_engine.methods.checks.facts import Fact, label, standing_facts
from forms_engine.methods.checks.slips import about
from forms_engine.methods.checks.thresholds import FIGURE_APART
from measures.compounds import SOURCES, listed_compounds
from measures.units import Quantity


def against_the_tables(book: Book) -> Iterator[Doubt]:
    study = book.study
    odd: dict[Fact, float] = {}
    uses_fm = _uses_fm(study)
    for fact in standing_facts(study):
        figure = getattr(listed_compounds().get(fact.compound), fact.field, None)
        if figure and fact.place in book.record.places and (fact.field != "fm" or uses_fm):
            both = figure, fact.quantity.number
            if max(both) > FIGURE_APART.value * min(both):
                odd[fact] = figure
    if not odd:
        return

    def as_listed(study: Study) -> Study:
        compounds = {compound.key: compound for compound in study.compounds}
        for fact, figure in odd.items():
            changes: dict[str, Any] = {fact.field: figure}
            compounds[fact.compound] = replace(compounds[fact.compound], **changes)
        return replace(study, compounds=tuple(compounds.values()))

    first, *others = odd
    rest = listed(f"{fact.quantity.shown()} ({label(study, fact)})" for fact in others)
    yield Doubt(
        "unlike-listed-figure",
        f"{label(study, first)} is {first.quantity.shown()}, but the listed figure is "
        f"{Quantity(odd[first], first.quantity.unit).shown()}, from {SOURCES[first.field]}."
        + f" The same holds for {rest}."
        * bool(others),
        "It may have a slipped decimal point, or come from a source that uses another unit.",
        about=about(study, list(odd)),
        places=tuple(fact.place for fact in odd),
        correction=Correction("As listed", as_listed),
    )


def _uses_fm(study: Study) -> bool:
    return (
        any(stream.method_305 for stream in study.unit.streams)
        or any(recovery.apply_fm for recovery in study.unit.recoveries)
        or any("305" in sample.method for event in study.events for sample in event.samples)
    )
