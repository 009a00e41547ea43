"""Which of several inlets earn credit under subpart S: those with the regulated condensates."""

from collections.abc import Sequence

from forms_engine.core.results.book import Book
from forms_engine.core.sheets.sheet import Sheet
from forms_engine.core.study.inputs import Event, TreatmentUnit
from forms_engine.core.values.value import Value
from forms_engine.methods.unit.concentrations import blend, concentration
from forms_engine.methods.unit.inlets import summed
from measures.compounds import Compound
from measures.numbers import show


def credited_inlets(unit: TreatmentUnit) -> list[int]:
    """Empty until the record says it of every inlet. One feed needs no such word."""
    if not unit.has_different_feeds:
        return list(unit.inlet_numbers)
    answers = {inlet: unit.is_regulated(inlet) for inlet in unit.inlet_numbers}
    return [] if None in answers.values() else [n for n, answer in answers.items() if answer]


def credited_feed(book: Book, event: Event, compounds: dict[str, Compound]) -> dict[str, Value]:
    """The flow of the credited inlets together, and the concentration of each compound in it."""
    unit = book.study.unit
    inlets = credited_inlets(unit)
    if len(inlets) == len(unit.inlet_numbers):
        levels = {key: concentration(book, event, "inlet", c) for key, c in compounds.items()}
        return {"flow": book.record.event(event, "flow"), **levels}
    if not inlets:
        return {key: _unanswered(book, key) for key in ("flow", *compounds)}
    flows = [book.record.inlet_flow(event, inlet) for inlet in inlets]
    flow = summed(book, f"Flow of {_named(unit, inlets)}, {event.date}", "m3/s", flows)
    return {"flow": flow} | {key: blend(book, event, inlets, c) for key, c in compounds.items()}


def _unanswered(book: Book, key: str) -> Value:
    unit = book.study.unit
    own_feeds = [inlet for inlet in unit.inlet_numbers[1:] if not unit.shares_feed(inlet)]
    asked_at = next((n for n in own_feeds if unit.is_regulated(n) is None), own_feeds[0])
    label = "Which inlets carry the regulated condensates (at least one must)"
    missing = book.record.fact(None, "", label, f"inlet/{asked_at}/regulated")
    return book.calc(label, "m3/s" if key == "flow" else "mg/L", "total(which)", which=[missing])


def _named(unit: TreatmentUnit, inlets: Sequence[int]) -> str:
    names = ["", *(inlet.name for inlet in unit.inlets)]
    return " and ".join(f"inlet {n} ({names[n - 1]})".removesuffix(" ()") for n in inlets)


def describe_credit(book: Book, sheet: Sheet, methanol_load: Value | None) -> None:
    """`sheet` is the limit's, and the load that of all the inlets."""
    unit = book.study.unit
    credited = credited_inlets(unit)
    if not unit.has_different_feeds or not credited:
        return
    others = [inlet for inlet in unit.inlet_numbers if inlet not in credited]
    if not others:
        words = "The facility states that every inlet carries regulated condensates, so all their methanol earns credit."
        book.result.statements.append(words)
        return
    book.result.statements.append(
        f"The regulated condensates enter by {_named(unit, credited)}. Only their methanol earns credit, and r is theirs; fbio is that of all the inlets together."
    )
    entry = {inlet: unit.entry_zone(inlet) or 1 for inlet in unit.inlet_numbers}
    if methanol_load and max(entry[n] for n in credited) > min(entry[n] for n in others):
        _check_later_entry(book, sheet, methanol_load)


def _check_later_entry(book: Book, sheet: Sheet, load: Value) -> None:
    """Methanol that passes more zones is degraded further, and so flatters the condensates' fbio."""
    if sheet["met"].plain is not True or not load.known:
        return
    share = min(1, sheet["methanol_in"].plain_in("g/s") / load.plain_in("g/s"))
    least = max(0, 1 - (1 - sheet["fbio"].plain_in("")) / share)
    required = sheet["required_fbio"].plain_in("")
    if least < required:
        message = (
            f"The condensates bring {show(100 * share, 3)} % of the methanol, and bypass a zone that other wastewater passes. Their own fbio could be as low as "
            f"{show(least, against=required)}, which would miss the limit. Say why the fbio of all the inlets holds for them."
        )
        sheet.say("warning", "condensates-enter-later", message, "fbio")
