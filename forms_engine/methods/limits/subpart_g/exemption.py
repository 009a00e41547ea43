"""The list 1 exemption from the performance test."""

from dataclasses import replace

from forms_engine.core.results.book import Book, Procedure
from forms_engine.core.results.result import Figure, Verdict
from forms_engine.core.sheets.sheet import Sheet
from forms_engine.core.study.inputs import Facility, TreatmentUnit
from forms_engine.core.values.value import absent
from forms_engine.methods.limits.subpart_g.forms import LIST_1_EXEMPTION
from forms_engine.methods.limits.subpart_g.new_sources import on_table_8
from forms_engine.methods.limits.subpart_g.required_removal import (
    LIMITS,
    Masses,
    carried,
    plain_stream_mass,
    remark_on_ethylene_oxide,
    required_removal,
    stream_mass,
)
from forms_engine.methods.mixing.determination import is_enhanced, rely_on_enhanced
from measures.numbers import settle, show

_EXEMPT = "The unit is enhanced, and at least 99 % by weight of its Table 36 compounds are on list 1, so it need not determine Fbio or be tested."


def remark_if_exempt(book: Book, masses: Masses) -> None:
    listed = is_enhanced(book.study.unit) and any(c.table_36_list == 1 for c in masses)
    if listed and _exemption(book, masses)["exempt"].plain is True:
        book.result.statements.append(f"{_EXEMPT} (40 CFR 63.145(h)(1))")


def _with_whole_streams(book: Book, masses: Masses) -> Masses:
    """A stream that is Group 1 only for Table 8 counts here with its other compounds too."""
    whole = {compound: list(cells) for compound, cells in masses.items()}
    if book.study.facility.limit.option == "g-required":
        for number, stream, compound in carried(book):
            if stream.table_8 and stream.group == 2 and not on_table_8(compound):
                whole.setdefault(compound, []).append(stream_mass(book, number, compound))
    return whole


def _exemption(book: Book, masses: Masses) -> Sheet:
    unit, masses = book.study.unit, _with_whole_streams(book, masses)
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
    for _, stream, compound in carried(book):
        if stream.group == 2 and not stream.table_8 and stream.flow and compound.table_36_list:
            mass = plain_stream_mass(stream, compound.key, compound)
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
    required, masses = required_removal(book)
    remark_on_ethylene_oxide(book)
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
    if facility.limit.option not in LIMITS:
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
