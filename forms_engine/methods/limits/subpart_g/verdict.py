"""A chemical plant's result against its limit under subpart G."""

from dataclasses import replace

from forms_engine.core.results.book import Book
from forms_engine.core.results.result import Fate, Figure, Verdict
from forms_engine.core.sheets.sheet import Scope, Sheet
from forms_engine.core.values.value import Value, absent
from forms_engine.methods.limits.subpart_g.exemption import remark_if_exempt
from forms_engine.methods.limits.subpart_g.forms import SUBPART_G_LIMIT
from forms_engine.methods.limits.subpart_g.new_sources import RuleTable, on_table_8, tables_to_show
from forms_engine.methods.limits.subpart_g.required_removal import (
    LIMITS,
    STREAMS,
    Masses,
    carried,
    remark_on_ethylene_oxide,
    required_removal,
)
from forms_engine.methods.limits.subpart_g.series import EarlierTreatment
from forms_engine.methods.limits.subpart_g.series_forms import SERIES_LIMIT
from forms_engine.methods.limits.verdicts import (
    compared,
    explained,
    not_compared,
    runs_sampled,
    warn_of_partial_runs,
    with_runs,
)
from forms_engine.methods.unit.concentrations import concentration, inlet_samples
from measures.compounds import Compound

_NOTHING_EVALUATED = {
    9: "None of the evaluated compounds has an Fr from Table 9 or is in the unit's streams. Evaluate the streams' compounds to compare with the limit.",
    8: "None of the evaluated compounds is on Table 8. Evaluate the streams' Table 8 compounds to compare with the limit.",
}


def subpart_g_verdicts(book: Book) -> list[Verdict]:
    remark_on_ethylene_oxide(book)
    comparison = _Comparison(book)
    first, *others = tables_to_show(book.study)
    if any(stream.pretreated for stream in book.study.unit.streams):
        book.result.statements.append(
            "What the treatment before the unit takes out of the water counts as removed. Fbio does not judge the control of its vents and residuals, which 40 CFR 63.138 also requires."
        )
    verdicts = [comparison.verdict(first, Scope())]
    return verdicts + [comparison.verdict(table, Scope(part=f"table-{table}")) for table in others]


def limit_sheets(book: Book) -> list[Sheet]:
    """One for each verdict that could be reached."""
    return [sheet for sheet in book.result.sheets if sheet.form in (SUBPART_G_LIMIT, SERIES_LIMIT)]


class _Comparison:
    def __init__(self, book: Book) -> None:
        self.book = book
        self.fates = [fate for fate in book.result.fates if fate.event is None]
        self.series: EarlierTreatment | None = None  # tested once, for both tables

    def verdict(self, table: RuleTable, scope: Scope) -> Verdict:
        book = self.book
        which = ", Table 8 compounds" * (table == 8)
        title, citation = f"Mass removed{which}", LIMITS[book.study.facility.limit.option][1]
        required, masses = required_removal(book, table, scope)
        counted = self._counted(table, masses)
        fates = [fate for fate in self.fates if fate.compound in counted]
        if not fates:
            return not_compared(book, title, citation, _NOTHING_EVALUATED[table])
        credited = [fate.compound for fate in fates]
        uncredited = {c: cells for c, cells in masses.items() if c not in credited}
        if self.series is None and any(s.pretreated for s in book.study.unit.streams):
            self.series = EarlierTreatment(book, counted, credited)
        joining = self.series.joining(credited) if self.series else []
        links = {"RMR": required["RMR"], "uncredited": self._uncredited(uncredited, joining)}
        if self.series:
            links |= self.series.links(counted)
        if book.study.events:
            links["runs"] = runs_sampled(book, credited)
        sheet = book.fill(
            SERIES_LIMIT if self.series else SUBPART_G_LIMIT,
            scope,
            links,
            [{"fbio": fate.fbio, **_inlet_mass(book, fate)} for fate in fates],
            row_labels=[compound.name for compound in credited],
        )
        book.result.figures.append(Figure(f"Actual mass removal{which}", sheet["AMR"]))
        if not scope.part:
            warn_of_partial_runs(book, sheet, credited)
            _remark_on_compounds(book, table, [f.compound for f in self.fates], credited, masses)
            if required["RMR"].known:
                remark_if_exempt(book, masses)
        figures = (sheet[key] for key in ("AMR", "RMR", "margin", "met", "required_fbio"))
        verdict = with_runs(compared(book, title, citation, *figures), sheet)
        return self._explained(verdict, sheet, list(uncredited), bool(joining))

    def _counted(self, table: RuleTable, masses: Masses) -> set[Compound]:
        met_with = {f.compound for f in self.fates} | {c for *_, c in carried(self.book)}
        if table == 8:
            return set(filter(on_table_8, met_with))
        return {c for c in met_with if c.fr is not None or c in masses}

    def _uncredited(self, masses: Masses, joining: list[Value]) -> Value:
        cells = [cell for each in masses.values() for cell in each] + joining
        if not cells:
            return absent("Every compound in the streams was evaluated", "kg/hr")
        if self.series is None:
            label = f"Mass flow in the streams of {_names(list(masses))}"
            return self.book.calc(label, "kg/hr", "total(streams)", streams=cells)
        return self.book.calc(
            "Mass flow that earns no credit",
            "kg/hr",
            "max(0, total(streams) - total(removed))",
            streams=cells,
            removed=self.series.removed(set(masses)),
        )

    def _explained(
        self, verdict: Verdict, sheet: Sheet, uncredited: list[Compound], joined: bool
    ) -> Verdict:
        by_process = self.series is not None and self.series.across is False
        if self.series and sheet["AMR"].known:
            way = "each process" if by_process else "the whole series, by a derived equation"
            words = f"This includes the treatment before the unit, tested across {way}."
            verdict = explained(verdict, words)
        if uncredited:
            words = f"Not evaluated: {_names(uncredited)}. Their mass counts in the required removal, but earns no credit{' in the biological unit' * by_process}."
            verdict = explained(verdict, words)
        if joined:
            words = "Streams that join after the first process earn no credit, and what the unit leaves of them is subtracted."
            verdict = explained(verdict, words)
        if sheet["could_meet"].plain is True:
            remedies = ["evaluating them"] * bool(uncredited) + [
                "a test across each process"
            ] * joined
            words = f"{' or '.join(remedies).capitalize()} could make up the shortfall."
            verdict = explained(replace(verdict, state="inconclusive"), words)
        return verdict


def _names(compounds: list[Compound]) -> str:
    return "; ".join(compound.name for compound in compounds)


def _inlet_mass(book: Book, fate: Fate) -> dict[str, Value]:
    """In the wastewater alone: what a recycle stream brings back has been counted once."""
    events, compound = book.study.events, fate.compound
    sampled = any(inlet_samples(event, compound) for event in events)
    if not sampled and fate.load is not None and fate.load.state != "empty":
        return {"mass": fate.load}
    if not events:
        return {}
    mass = book.calc(
        f"Mean mass flow at the inlet, {compound.name}",
        "g/s",
        "sumproduct(flows, concentrations) / count(flows)",
        flows=[book.record.event(event, "flow") for event in events],
        concentrations=[concentration(book, event, "inlet", compound) for event in events],
    )
    return {"mass": mass}


def _remark_on_compounds(
    book: Book,
    table: RuleTable,
    evaluated: list[Compound],
    credited: list[Compound],
    masses: Masses,
) -> None:
    streams = book.study.unit.streams
    for compound in evaluated:
        if compound not in credited and table == 8:
            message = "The streams are Group 1 only for Table 8 compounds, and this is not one, so its removal earns no credit."
            book.say("note", "not-on-table-8", message, about=compound.name)
        elif compound not in credited:
            message = "This compound has no Fr from Table 9 and is in no stream that counts, so its removal earns no credit."
            book.say("note", "not-on-table-9", message, about=compound.name)
        elif compound.fr is None and book.study.facility.limit.option == "g-95":
            message = "This compound earns credit, but has no Fr on record, and only Table 9 compounds count. Enter its Fr, or take it out of the streams."
            place = f"compound/{compound.key}/fr"
            book.say("warning", "credit-without-fr", message, about=compound.name, place=place)
        elif streams and not any(compound.key in stream.concentrations for stream in streams):
            message = (
                "This compound earns credit at the unit's inlet, but none of the streams on record carries it, so the required removal may be too low. "
                "Add it to its streams, or say where it comes from."
            )
            book.say(
                "warning",
                "in-no-stream",
                message,
                about=compound.name,
                place=f"{STREAMS}/{compound.key}",
            )
    for compound in masses:
        if compound not in evaluated:
            message = "This compound is in the streams but was not evaluated. It counts in the required removal and earns no credit in the biological unit, as 63.145(a)(8) allows."
            book.say("note", "stream-compound-not-evaluated", message, about=compound.name)
