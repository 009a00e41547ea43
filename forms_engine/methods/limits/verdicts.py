"""What the comparisons with the different limits have in common."""

from collections import Counter
from dataclasses import replace

from forms_engine.core.results.book import Book
from forms_engine.core.results.result import Verdict
from forms_engine.core.sheets.sheet import Sheet
from forms_engine.core.study.inputs import inlet_location
from forms_engine.core.values.value import Value, absent, constant
from forms_engine.methods.unit.inlets import needs_results
from measures.compounds import Compound


def compared(
    book: Book,
    title: str,
    citation: str,
    measure: Value,
    limit: Value,
    margin: Value,
    met: Value,
    required_fbio: Value,
) -> Verdict:
    verdict = Verdict(
        "undetermined", title, citation, measure, limit, margin, met, "", required_fbio
    )
    if met.plain is True:
        return replace(verdict, state="met")
    if met.plain is False and book.procedure.lower_bound:
        words = "This procedure is a shortcut, so a shortfall is not a failure. Go on to a full evaluation."
        return replace(verdict, state="inconclusive", explanation=words)
    return replace(verdict, state="not-met") if met.plain is False else verdict


def not_compared(book: Book, title: str, citation: str, why: str) -> Verdict:
    book.say("warning", "limit-not-compared", why, about=title, place="evaluation/compounds")
    nothing = absent("Not compared")
    return Verdict("inconclusive", title, citation, nothing, nothing, nothing, nothing, why)


def explained(verdict: Verdict, words: str) -> Verdict:
    return replace(verdict, explanation=f"{verdict.explanation} {words}".strip())


def with_runs(verdict: Verdict, sheet: Sheet) -> Verdict:
    if any(finding.code == "fewer-than-three-runs" for finding in sheet.findings):
        return explained(verdict, "This rests on fewer than the three runs that a test must have.")
    return verdict


def _runs(book: Book, location: str) -> Counter[str]:
    """By compound key."""
    runs = {
        (sample.compound, event.date, sample.run)
        for event in book.study.events
        for sample in event.samples
        if sample.location == location
    }
    return Counter(compound for compound, _, _ in runs)


def runs_sampled(book: Book, compounds: list[Compound]) -> Value:
    """The runs of the compound, and the inlet, that has fewest."""
    unit, events = book.study.unit, book.study.events
    inlets = (n for n in unit.inlet_numbers if all(needs_results(unit, e, n) for e in events))
    by_inlet = [_runs(book, inlet_location(inlet)) for inlet in inlets]
    fewest = min(runs[compound.key] for runs in by_inlet for compound in compounds)
    note = "Counted from the inlet results of the events."
    return constant(fewest, label="Runs sampled at the inlet", note=note)


def warn_of_partial_runs(book: Book, sheet: Sheet, compounds: list[Compound]) -> None:
    """A run is a whole set of samples, so more inlet results alone do not make a test."""
    if (sheet["runs"].number or 0) < 3:
        return
    runs = _runs(book, "outlet")
    if short := [c.name for c in compounds if 0 < runs[c.key] < 3]:
        message = (
            f"The inlet has three runs or more, but the outlet has fewer for {'; '.join(short)}. A run is one whole set of samples. "
            "Add the other results or, if each is already the mean of several runs, say so."
        )
        sheet.say("warning", "fewer-outlet-runs", message, "runs")
