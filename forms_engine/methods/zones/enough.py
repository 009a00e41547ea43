"""Sets the error of a unit's division into zones against the margin to its limit."""

from collections.abc import Iterable, Iterator

from forms_engine.core.forms.form import Form
from forms_engine.core.results.book import Book
from forms_engine.core.results.result import Fate
from forms_engine.core.sheets.sheet import Scope, Sheet
from forms_engine.core.values.value import Value, constant
from forms_engine.methods.fbio.first_section.forms import SECTION_BALANCE
from forms_engine.methods.fbio.from_k1.fed_along_form import ZONES_FED_ALONG
from forms_engine.methods.fbio.from_k1.in_series_forms import ZONES_IN_SERIES
from forms_engine.methods.fbio.zone_concentrations.form import ZONE_CONCENTRATIONS
from forms_engine.methods.kinetics.continuous_k1_forms import WITH_AND_WITHOUT
from forms_engine.methods.limits.permit_form import PERMIT_LIMIT
from forms_engine.methods.limits.subpart_g.verdict import limit_sheets
from forms_engine.methods.limits.subpart_s.form import SUBPART_S_LIMIT
from forms_engine.methods.unit.compartments import mean_of_events
from forms_engine.methods.unit.inlets import inlets_of
from forms_engine.methods.zones.enough_forms import DIVISION_ERROR, ENOUGH_ZONES, SERIES_ERROR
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
    if all(days) and all(_has_profile(*pair) for pair in zip(fates, days, strict=True)):
        errors = [_error(book, *pair) for pair in zip(fates, days, strict=True)]
    elif all(_is_in_series(book, fate) for fate in fates):
        errors = [_series_error(book, fate) for fate in fates]
    else:
        return
    sheet = book.fill(
        ENOUGH_ZONES,
        links={"fbio": fbio, "required": required},
        rows=[{"load": each["load"], "error": each["error"]} for each in errors],
        row_labels=[fate.compound.name for fate in fates],
    )
    error, margin = sheet["error"].number, sheet["margin"].number
    entered = any(each.key in book.study.entries for each in (*errors, sheet))
    if error is None or margin is None or entered:
        return
    if error < _NOTICEABLE * margin:
        why = f"more would change fbio by about {show(error, 2)}, and it lies {show(margin, 2)} from the limit"
    elif errors[0].form is SERIES_ERROR and _widens_the_margin(sheet):
        why = f"more would move fbio about {show(error, 2)} further from the limit"
    else:
        return
    book.withdraw([*errors, sheet])
    message = f"There are enough zones: {why} (multiple zones document, section IV.C.5)."
    book.say("note", "enough-zones", message)


def _widens_the_margin(sheet: Sheet) -> bool:
    """Only plug flow is worked out exactly enough for its direction to be trusted."""
    lowering = sum(row["load"].plain_in("g/s") * row["error"].plain_in("") for row in sheet.rows)
    return (lowering < 0) == (sheet["fbio"].plain_in("") >= sheet["required"].plain_in(""))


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
    return _daily(book, fate, _BALANCES)


def _daily(book: Book, fate: Fate, forms: Iterable[Form]) -> list[Sheet]:
    scopes = [Scope(event.date, fate.compound) for event in book.study.events]
    return [sheet for form in forms for scope in scopes if (sheet := book.filled(form, scope))]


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
        {"C": level, "area": area, "KL": kl, "fed": _has_inlet(book, zone)}
        for zone, (level, area, kl) in enumerate(
            zip(fate.concentrations, days[0].column("area"), fate.kl, strict=True), 1
        )
    ]
    return book.fill(DIVISION_ERROR, Scope(compound=fate.compound), links, rows)


def _has_inlet(book: Book, zone: int) -> Value:
    fed = bool(inlets_of(book, range(zone, zone + 1)))
    return book.record.fact(fed, "", f"An inlet enters zone {zone}", "unit/inlets")


def _added_up(book: Book, fate: Fate) -> list[Sheet]:
    return _daily(book, fate, (ZONES_IN_SERIES, ZONES_FED_ALONG))


def _is_in_series(book: Book, fate: Fate) -> bool:
    """A K1 that was worked out from these very zones would change with them."""
    fitted = book.filled(WITH_AND_WITHOUT, Scope(compound=fate.compound, zone=1))
    return bool(_added_up(book, fate)) and fate.fbio.known and not fitted


def _series_error(book: Book, fate: Fate) -> Sheet:
    days, name = _added_up(book, fate), fate.compound.name

    def means(zone: int) -> dict[str, Value]:
        def mean(what: str, text: str, **operands: list[Value]) -> Value:
            return book.calc(
                f"{what}, {name}, zone {zone}: mean of the events", "", text, **operands
            )

        fb, fe = ([day.rows[zone - 1][key] for day in days] for key in ("zone_fb", "zone_fe"))
        if days[0].form is ZONES_FED_ALONG and inlets_of(book, range(zone, zone + 1)):
            loads = [day.rows[zone - 1]["entering"] for day in days]
            whole = [day["load"] for day in days]
            entering = mean("Entering", "total(loads) / total(whole)", loads=loads, whole=whole)
        else:
            entering = constant(int(zone == 1), label="Entering", note="Follows from the inlets.")
        return {
            "entering": entering,
            "zone_fb": mean("Biodegraded", "mean(fb)", fb=fb),
            "left": mean("Remaining", "max(1e-9, 1 - mean(fb) - mean(fe))", fb=fb, fe=fe),
        }

    alone = constant(1, "g/s", "Load", "One compound needs no weight.")
    links = {"load": fate.load if fate.load and fate.load.state != "empty" else alone}
    rows = [means(zone) for zone in book.zones]
    return book.fill(SERIES_ERROR, Scope(compound=fate.compound), links, rows)
