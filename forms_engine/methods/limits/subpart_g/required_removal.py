"""The unit's streams, and the mass that must be removed from them."""

from collections.abc import Iterator

from forms_engine.core.results.book import Book
from forms_engine.core.sheets.sheet import Scope, Sheet
from forms_engine.core.study.inputs import Stream
from forms_engine.core.values.value import Value, absent, constant
from forms_engine.methods.limits.subpart_g import new_sources
from forms_engine.methods.limits.subpart_g.forms import REQUIRED_REMOVAL, STREAM_MASS
from forms_engine.methods.limits.subpart_g.new_sources import RuleTable, on_table_8
from measures.compounds import Compound, listed_compounds

LIMITS = {
    "g-required": ("required", "40 CFR 63.138(f) and 63.145(f)"),
    "g-95": ("95-percent", "40 CFR 63.138(g) and 63.145(g)"),
}
STREAMS = "unit/streams"
_NOT_ENTERED = Compound("", "Concentrations")
_ETHYLENE_OXIDE = "75-21-8"
_WHOLE = Scope()

Masses = dict[Compound, list[Value]]  # kg/hr in each stream that counts


def carried(book: Book) -> Iterator[tuple[int, Stream, Compound]]:
    """Each compound of each stream, with the stream's number."""
    for number, stream in enumerate(book.study.unit.streams, 1):
        for key in sorted(stream.concentrations):
            yield number, stream, _compound(book, key)


def _compound(book: Book, key: str) -> Compound:
    return book.study.compound(key) or listed_compounds().get(key) or Compound(key, key)


def required_removal(
    book: Book, table: RuleTable = 9, scope: Scope = _WHOLE
) -> tuple[Sheet, Masses]:
    study = book.study
    rows, labels, compounds = [], [], []
    for number, stream in enumerate(study.unit.streams, 1):
        found = [_compound(book, key) for key in sorted(stream.concentrations)]
        # A stream without results leaves the required removal missing, and not too low.
        for compound in (
            [c for c in found if table == 9 or on_table_8(c)] if found else [_NOT_ENTERED]
        ):
            rows.append(_measured(book, number, compound) | _required(book, number, compound))
            labels.append(f"{stream.name}: {compound.name}")
            compounds.append(compound)
        if stream.table_8 and found and not any(map(on_table_8, found)):
            message = "The stream is marked as Group 1 for Table 8 compounds, but carries none of them. Add their concentrations, or take the mark off."
            place = f"stream/{number}/table_8"
            book.say("warning", "no-table-8-compounds", message, about=stream.name, place=place)
    option = LIMITS[study.facility.limit.option][0]
    links = {"option": book.record.fact(option, "", "Rule and option, facility", "facility/limit")}
    sheet = book.fill(REQUIRED_REMOVAL, scope, links, rows, row_labels=labels)
    if not study.unit.streams:
        book.need("The unit's wastewater streams at their points of determination", STREAMS)
    elif not rows:
        book.need("The concentrations of Table 8 compounds in the streams", STREAMS)
    if not rows:
        sheet.shortfalls.clear()  # asked for above
    masses: Masses = {}
    for compound, mass in zip(compounds, sheet.column("mass"), strict=False):
        if mass.state != "empty" and compound is not _NOT_ENTERED:
            masses.setdefault(compound, []).append(mass)
    return sheet, masses


def _named(book: Book, number: int) -> tuple[Stream, str]:
    stream = book.study.unit.streams[number - 1]
    return stream, f"stream {number} ({stream.name})"


def _measured(book: Book, number: int, compound: Compound) -> dict[str, Value]:
    (stream, of), record = _named(book, number), book.record
    level = stream.concentrations.get(compound.key)
    return {
        "flow": record.fact(stream.flow, "m3/hr", f"Flow, {of}", STREAMS),
        "concentration": record.fact(level, "mg/L", f"{compound.name}, {of}", STREAMS),
        "method_305": record.fact(stream.method_305, "", f"Measured by Method 305, {of}", STREAMS),
        "Fm": record.compound(compound, "fm") if level else absent(),
    }


def _required(book: Book, number: int, compound: Compound) -> dict[str, Value]:
    (stream, of), record = _named(book, number), book.record
    if stream.table_8 and on_table_8(compound):
        return {
            "group": record.fact(1, "", f"Group for Table 8 compounds, {of}", STREAMS),
            "Fr": constant(new_sources.FR, "", "Fr of a Table 8 compound", "40 CFR 63.138(e)(2)"),
        }
    return {
        "group": record.fact(stream.group, "", f"Group, {of}", STREAMS),
        "Fr": absent() if compound is _NOT_ENTERED else record.compound(compound, "fr"),
    }


def stream_mass(book: Book, number: int, compound: Compound) -> Value:
    """Whether or not it counts in the required removal."""
    (stream, of), facts = _named(book, number), _measured(book, number, compound)
    if not stream.method_305:
        facts["Fm"] = absent("Not measured by Method 305")
    return book.calc(f"Mass flow of {compound.name}, {of}", "kg/hr", STREAM_MASS, **facts)


def plain_stream_mass(stream: Stream, key: str, compound: Compound | None) -> float:
    """`stream_mass` without a trace, for warnings. In kg/hr, and 0 without a flow."""
    fm = (stream.method_305 and compound and compound.fm) or 1
    flow = stream.flow.to("m3/hr") if stream.flow else 0
    return flow * stream.concentrations[key].to("mg/L") / fm / 1000


def remark_on_ethylene_oxide(book: Book) -> None:
    carrying = [
        stream.name
        for _, stream, compound in carried(book)
        if _ETHYLENE_OXIDE in (compound.key, compound.cas)
        and stream.concentrations[compound.key].number > 0
    ]
    if carrying:
        book.result.statements.append(
            f"Ethylene oxide is in {'; '.join(carrying)}. The 2024 amendments add a limit of its own, under 1 ppm by weight "
            "(40 CFR 63.138(b)(3) and (c)(3)). Fbio does not judge that limit, and this result does not show that it is met."
        )
