"""The usual forms, filled in with the worst that was measured in each zone."""

from forms_engine.core.results.book import Book, Procedure
from forms_engine.core.results.result import Fate
from forms_engine.core.sheets.sheet import Scope
from forms_engine.core.study.inputs import Event
from forms_engine.core.values.value import Value, absent, constant
from forms_engine.methods.fbio.event_mean import summarize, warn_of_skipped_events
from forms_engine.methods.fbio.from_k1.procedures import build_from_k1
from forms_engine.methods.fbio.worst_case.forms import (
    WORST_BIOMASS,
    WORST_CASE,
    WORST_CONCENTRATIONS,
)
from forms_engine.methods.fbio.zone_concentrations.procedure import mass_balance
from forms_engine.methods.kinetics.k1_rules import (
    needs_zones,
    stop_if_open_under_subpart_g,
)
from forms_engine.methods.unit.compartments import Compartment
from forms_engine.methods.unit.concentrations import concentration, samples_at
from measures.compounds import Compound


class _AtItsWorst(Compartment):
    """A K1 from the unit's own removal still rests on the recorded biomass, or the two would cancel."""

    def acting_biomass(self, event: Event) -> Value:
        oxygen = self.book.record.reading(event, self.zone or 1, "oxygen")
        recorded = {"recorded": self.biomass(event), "recorded_oxygen": oxygen}
        links = {key: value if value.known else absent() for key, value in recorded.items()}
        return self.book.fill(WORST_BIOMASS, Scope(event.date, zone=self.zone), links)["lowest"]

    def exit(self, event: Event, compound: Compound) -> Value:
        return _highest(self.book, super().exit(event, compound))


def _results_behind(value: Value) -> list[Value]:
    if value.role != "mean":
        return [value]
    return [result for part in value.inputs() for result in _results_behind(part)]


def _highest(book: Book, mean: Value) -> Value:
    if mean.role != "mean":
        return mean
    label = f"{mean.label.rpartition(':')[0]}: highest result"
    return book.once(
        label, lambda: book.calc(label, "mg/L", "max(results)", results=_results_behind(mean))
    )


def _by_concentrations(book: Book, event: Event, compound: Compound) -> Fate:
    rows = []
    for zone in book.zones:
        mean = concentration(book, event, f"zone-{zone}", compound)
        count = len(samples_at(event, f"zone-{zone}", compound))
        results = constant(count, label="Number of results", note="Counted on the event.")
        rows.append({"results": results, "usual": mean, "highest": _highest(book, mean)})
    sheet = book.fill(WORST_CONCENTRATIONS, Scope(event.date, compound), rows=rows)
    return mass_balance(book, event, compound, sheet.column("highest"))


def _build(book: Book) -> None:
    way = book.fill(WORST_CASE)["way"].plain
    book.result.statements.append(
        "fbio is worked out for the worst conditions measured in each zone, so the unit's own is likely to be higher."
    )
    if way == "k1":
        build_from_k1(book, "", _AtItsWorst)
    elif way == "concentrations":
        if stop_if_open_under_subpart_g(book):
            return
        for compound in book.compounds:
            summarize(book, [_by_concentrations(book, e, compound) for e in book.study.events])
        warn_of_skipped_events(book)


WORST_CASE_OPTION = Procedure(
    "worst-case",
    "Worst-case conditions",
    _build,
    document="mz",
    summary="For abnormal operation, when zones are not uniform: the lowest biomass or the highest concentration measured in each zone stands for all of it.",
    citation="Multiple zones document, section IV.F.4",
    lower_bound=True,
    barred=needs_zones,
)
