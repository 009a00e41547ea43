"""A chemical plant's result against its limit under subpart G, and the list 1 exemption."""

from dataclasses import replace

from forms_engine.core.results.book import Book, Procedure
from forms_engine.core.results.result import Fate, Figure, Verdict
from forms_engine.core.sheets.sheet import Sheet
from forms_engine.core.study.inputs import Facility, TreatmentUnit
from forms_engine.core.values.value import Value, absent
from forms_engine.methods.limits.subpart_g.forms import (
    LIST_1_EXEMPTION,
    REQUIRED_REMOVAL,
    SUBPART_G_LIMIT,
)
from forms_engine.methods.limits.verdicts import (
    compared,
    explained,
    not_compared,
    runs_sampled,
    warn_of_partial_runs,
    with_runs,
)
from forms_engine.methods.mixing.determination import is_enhanced, rely_on_enhanced
from forms_engine.methods.unit.concentrations import concentration, samples_at
from measures.compounds import Compound, listed_compounds
from measures.numbers import settle, show

_LIMITS = {
    "g-required": ("required", "40 CFR 63.138(f) and 63.145(f)"),
    "g-95": ("95-percent", "40 CFR 63.138(g) and 63.145(g)"),
}
_STREAMS = "unit/streams"
_NOT_ENTERED = Compound("", "Concentrations")
_EXEMPT = "The unit is enhanced, and at least 99 % by weight of its Table 36 compounds are on list 1, so it need not determine Fbio or be tested."

Masses = dict[Compound, list[Value]]  # kg/hr in each stream that counts


def subpart_g_verdict(book: Book) -> Verdict:
    title, citation = "Mass removed", _LIMITS[book.study.facility.limit.option][1]
    required, masses = _required_removal(book)
    overall = [fate for fate in book.result.fates if fate.event is None]
    fates = [f for f in overall if f.compound.fr is not None or f.compound in masses]
    if not fates:
        why = "None of the evaluated compounds has an Fr from Table 9 or is in the unit's streams. Evaluate the streams' compounds to compare with the limit."
        return not_compared(book, title, citation, why)
    credited = [fate.compound for fate in fates]
    uncredited = [compound for compound in masses if compound not in credited]
    links = {
        "RMR": required["RMR"],
        "uncredited": absent("Every compound in the streams was evaluated", "kg/hr"),
    }
    if uncredited:
        label = f"Mass flow in the streams of {_names(uncredited)}"
        cells = [cell for compound in uncredited for cell in masses[compound]]
        links["uncredited"] = book.calc(label, "kg/hr", "total(streams)", streams=cells)
    if book.study.events:
        links["runs"] = runs_sampled(book, credited)
    rows = [{"fbio": fate.fbio, **_inlet_mass(book, fate)} for fate in fates]
    sheet = book.fill(
        SUBPART_G_LIMIT, links=links, rows=rows, row_labels=[c.name for c in credited]
    )
    book.result.figures.append(Figure("Actual mass removal", sheet["AMR"]))
    warn_of_partial_runs(book, sheet, credited)
    _remark_on_compounds(book, [fate.compound for fate in overall], credited, masses)
    verdict = compared(
        book,
        title,
        citation,
        sheet["AMR"],
        sheet["RMR"],
        sheet["margin"],
        sheet["met"],
        sheet["required_fbio"],
    )
    verdict = with_runs(verdict, sheet)
    if uncredited:
        words = f"Not evaluated: {_names(uncredited)}. Their mass counts in the required removal, but earns no credit."
        verdict = explained(verdict, words)
    if sheet["could_meet"].plain is True:
        words = "Evaluating them could make up the shortfall."
        verdict = explained(replace(verdict, state="inconclusive"), words)
    listed = required["RMR"].known and any(c.table_36_list == 1 for c in masses)
    if is_enhanced(book.study.unit) and listed and _exemption(book, masses)["exempt"].plain is True:
        book.result.statements.append(f"{_EXEMPT} (40 CFR 63.145(h)(1))")
    return verdict


def _names(compounds: list[Compound]) -> str:
    return "; ".join(compound.name for compound in compounds)


def _compound(book: Book, key: str) -> Compound:
    return book.study.compound(key) or listed_compounds().get(key) or Compound(key, key)


def _required_removal(book: Book) -> tuple[Sheet, Masses]:
    study, record = book.study, book.record
    option = _LIMITS[study.facility.limit.option][0]
    rows, labels, compounds = [], [], []
    if not study.unit.streams:
        book.need("The unit's wastewater streams at their points of determination", _STREAMS)
    for number, stream in enumerate(study.unit.streams, 1):
        of = f"stream {number} ({stream.name})"
        # A stream without results leaves the required removal missing, and not too low.
        for key in sorted(stream.concentrations) or [_NOT_ENTERED.key]:
            level = stream.concentrations.get(key)
            compound = _compound(book, key) if level else _NOT_ENTERED
            rows.append(
                {
                    "group": record.fact(stream.group, "", f"Group, {of}", _STREAMS),
                    "flow": record.fact(stream.flow, "m3/hr", f"Flow, {of}", _STREAMS),
                    "concentration": record.fact(level, "mg/L", f"{compound.name}, {of}", _STREAMS),
                    "method_305": record.fact(
                        stream.method_305, "", f"Measured by Method 305, {of}", _STREAMS
                    ),
                    "Fm": record.compound(compound, "fm") if level else absent(),
                    "Fr": record.compound(compound, "fr") if level else absent(),
                }
            )
            labels.append(f"{stream.name}: {compound.name}")
            compounds.append(compound)
    links = {"option": record.fact(option, "", "Rule and option, facility", "facility/limit")}
    sheet = book.fill(REQUIRED_REMOVAL, links=links, rows=rows, row_labels=labels)
    if not rows:
        sheet.shortfalls.clear()  # the streams are asked for above
    masses: Masses = {}
    for compound, mass in zip(compounds, sheet.column("mass"), strict=False):
        if mass.state != "empty" and compound is not _NOT_ENTERED:
            masses.setdefault(compound, []).append(mass)
    return sheet, masses


def _inlet_mass(book: Book, fate: Fate) -> dict[str, Value]:
    """In the wastewater alone: what a recycle stream brings back has been counted once."""
    events, compound = book.study.events, fate.compound
    sampled = any(samples_at(event, "inlet", compound) for event in events)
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
    book: Book, evaluated: list[Compound], credited: list[Compound], masses: Masses
) -> None:
    streams = book.study.unit.streams
    for compound in evaluated:
        if compound not in credited:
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
                place=f"{_STREAMS}/{compound.key}",
            )
    for compound in masses:
        if compound not in evaluated:
            message = "This compound is in the streams but was not evaluated. It counts in the required removal and earns no credit, as 63.145(a)(8) allows."
            book.say("note", "stream-compound-not-evaluated", message, about=compound.name)


def _exemption(book: Book, masses: Masses) -> Sheet:
    unit = book.study.unit
    mixing = unit.determination("mixing")
    source = mixing.reference if mixing else ""
    enhanced = book.record.fact(
        is_enhanced(unit), "", "Enhanced unit", "unit/determinations", source
    )
    rows = [
        {
            "mass": book.calc(
                f"Mass flow in the streams, {compound.name}",
                "kg/hr",
                "total(streams)",
                streams=cells,
            ),
            "list": absent("Not on Table 36")
            if compound.table_36_list is None
            else book.record.compound(compound, "table_36_list"),
        }
        for compound, cells in masses.items()
    ]
    sheet = book.fill(
        LIST_1_EXEMPTION,
        links={"enhanced": enhanced},
        rows=rows,
        row_labels=[c.name for c in masses],
    )
    if sheet["exempt"].plain is True:
        rely_on_enhanced(book)
        if book.study.facility.limit.option == "g-required":
            _warn_of_group_2(book, sheet)
    return sheet


def _warn_of_group_2(book: Book, sheet: Sheet) -> None:
    on_list_1 = sheet["list_1"].plain_in("kg/hr")
    on_table = sheet["table_36"].plain_in("kg/hr")
    for stream in book.study.unit.streams:
        for key, level in stream.concentrations.items():
            compound = _compound(book, key)
            if stream.group == 2 and stream.flow and compound.table_36_list:
                fm = compound.fm if stream.method_305 and compound.fm else 1
                mass = stream.flow.to("m3/hr") * level.to("mg/L") / fm / 1000
                on_table += mass
                on_list_1 += mass * (compound.table_36_list == 1)
    share, least = 100 * on_list_1 / on_table, sheet["least"].plain_in("%")
    if settle(share) < least:
        message = (
            f"Only the Group 1 streams are counted. With the Group 2 streams the share on list 1 is {show(share, against=least)} %, and the unit would not be exempt. "
            "Say why those streams do not use the unit to comply with 63.138."
        )
        sheet.say("warning", "group-2-not-counted", message, "share")


def _claim_exemption(book: Book) -> None:
    required, masses = _required_removal(book)
    if not masses or not required["mass_in_streams"].known:
        return
    sheet = _exemption(book, masses)
    book.result.figures.append(Figure("Share on list 1", sheet["share"]))
    verdict = Verdict(
        "undetermined",
        "List 1 exemption",
        "40 CFR 63.145(h)(1)",
        sheet["share"],
        sheet["least"],
        sheet["margin"],
        sheet["exempt"],
    )
    if sheet["exempt"].plain is True:
        verdict = replace(verdict, state="met", explanation=_EXEMPT)
    elif sheet["exempt"].plain is False:
        words = "The unit is not exempt. That is no violation: determine Fbio by a procedure of Appendix C."
        verdict = replace(verdict, state="inconclusive", explanation=words)
    book.result.verdicts.append(verdict)


def _barred(facility: Facility, unit: TreatmentUnit) -> str:
    if facility.limit.option not in _LIMITS:
        return "The exemption belongs to subpart G, and the facility has not elected one of its options."
    if not is_enhanced(unit):
        return "Only an enhanced biological treatment unit can be exempt, and no signed or approved determination says that this one is."
    return ""


EXEMPTION = Procedure(
    "g-exemption",
    "Subpart G: list 1 exemption",
    _claim_exemption,
    document="g",
    summary="Shows from the unit's streams that an enhanced unit need not be tested.",
    citation="40 CFR 63.145(h)(1)",
    group="supporting",
    uses_compounds=False,
    uses_events=False,
    uses_zones=False,
    barred=_barred,
)
