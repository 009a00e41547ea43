"""Sets the error of a mass balance's division into zones against the margin to its limit."""

from collections.abc import Iterator

from forms_engine.core.results.book import Book
from forms_engine.core.results.result import Fate
from forms_engine.core.sheets.sheet import Scope, Sheet
from forms_engine.core.values.value import Value
from forms_engine.methods.fbio.first_section.forms import SECTION_BALANCE
from forms_engine.methods.fbio.zone_concentrations.form import ZONE_CONCENTRATIONS
from forms_engine.methods.limits.permit_form import PERMIT_LIMIT
from forms_engine.methods.limits.subpart_g.verdict import limit_sheets
from forms_engine.methods.limits.subpart_s.form import SUBPART_S_LIMIT
from forms_engine.methods.unit.compartments import mean_of_events
from forms_engine.methods.zones.enough_forms import DIVISION_ERROR, ENOUGH_ZONES
from measures.compounds import METHANOL
from measures.numbers import show

# The forms join the evaluation once the error is this share of the margin. Below it, a note does.
_NOTICEABLE = 0.25
# The lines of the total flow and of the concentration leaving.
_BALANCES = {ZONE_CONCENTRATIONS: ("9", "8"), SECTION_BALANCE: ("total_flow", "leaving")}


def judge_division(book: Book) -> None:
    """Against the nearest limit."""
    limits = [each for each in _limits(book) if each[0].known and each[1].known and each[2]]
    if not limits:
        return
    fbio, required, fates = min(limits, key=lambda at: abs(at[0].plain_in("") - at[1].plain_in("")))
    days = [_balances(book, fate) for fate in fates]
    if not all(days) or not all(_has_profile(*pair) for pair in zip(fates, days, strict=True)):
        return
    errors = [_error(book, *pair) for pair in zip(fates, days, strict=True)]
    sheet = book.fill(
        ENOUGH_ZONES,
        links={"fbio": fbio, "required": required},
        rows=[{"load": each["load"], "error": each["error"]} for each in errors],
        row_labels=[fate.compound.name for fate in fates],
    )
    error, margin = sheet["error"].number, sheet["margin"].number
    entered = any(each.key in book.study.entries for each in (*errors, sheet))
    if error is not None and margin and error < _NOTICEABLE * margin and not entered:
        book.withdraw([*errors, sheet])
        message = f"There are enough zones: more would change fbio by about {show(error, 2)}, and it lies {show(margin, 2)} from the limit (multiple zones document, section IV.C.5)."
        book.say("note", "enough-zones", message)


def _limits(book: Book) -> Iterator[tuple[Value, Value, list[Fate]]]:
    """Each limit's fbio, the one that it requires, and the compounds that make it up."""
    fates = [fate for fate in book.result.fates if fate.event is None]
    if sheet := book.filled(SUBPART_S_LIMIT):
        methanol = [fate for fate in fates if fate.compound.key == METHANOL]
        yield sheet["fbio"], sheet["required_fbio"], methanol
    for sheet in limit_sheets(book):
        credited = [fate for fate in fates if fate.compound.name in sheet.row_labels]
        yield sheet["Fbio"], sheet["required_fbio"], credited
    if sheet := book.filled(PERMIT_LIMIT):
        yield sheet["fbio"], sheet["minimum"], fates


def _balances(book: Book, fate: Fate) -> list[Sheet]:
    scopes = [Scope(event.date, fate.compound) for event in book.study.events]
    return [sheet for form in _BALANCES for scope in scopes if (sheet := book.filled(form, scope))]


def _has_profile(fate: Fate, days: list[Sheet]) -> bool:
    """Of two or more zones, measured and above zero. An unsafe day's come from a model of the zones."""
    measured = any(not cell.estimated for cell in days[0].column("C"))
    levels = [*fate.concentrations, *(day[_BALANCES[day.form][1]] for day in days)]
    return measured and len(fate.concentrations) > 1 and all(level.number for level in levels)


def _error(book: Book, fate: Fate, days: list[Sheet]) -> Sheet:
    assert fate.load is not None
    (flow, leaving), name = _BALANCES[days[0].form], fate.compound.name
    links = {
        "load": fate.load,
        "inlet": book.calc(
            f"{name} in waste plus recycle",
            "mg/L",
            "load / mean(flows)",
            load=fate.load,
            flows=[day[flow] for day in days],
        ),
        "outlet": mean_of_events(book, f"{name} leaving", [day[leaving] for day in days]),
    }
    rows = [
        {"C": level, "area": area, "KL": kl}
        for level, area, kl in zip(
            fate.concentrations, days[0].column("area"), fate.kl, strict=True
        )
    ]
    return book.fill(DIVISION_ERROR, Scope(compound=fate.compound), links, rows)
