"""Step 4 of the thoroughly mixed determination: the forms of each route."""

from dataclasses import dataclass

from forms_engine.core.results.book import Book
from forms_engine.core.results.result import Figure
from forms_engine.core.sheets.sheet import Sheet
from forms_engine.core.values.value import Value, absent, constant
from forms_engine.methods.mass_transfer.zone_kl import zone_kl
from forms_engine.methods.mixing.conditions_form import HANDLING, INDICATOR_CONDITIONS
from forms_engine.methods.mixing.dispersion_forms import DISPERSION_NUMBER, EDDY_DIFFUSIVITY
from forms_engine.methods.mixing.indicator_form import INDICATOR
from forms_engine.methods.mixing.mixing_time_forms import (
    FROM_DISPERSION,
    FROM_PUMPING,
    TRACER_SUMMARY,
)
from forms_engine.methods.mixing.stripping_time_forms import (
    COMPARISON,
    SAMPLING_DISTANCE,
    STRIPPING_TIME,
)
from forms_engine.methods.sampling.reporting import recorded
from forms_engine.methods.tracers.curve_forms import PULSE, STEP
from forms_engine.methods.unit.conditions import (
    aeration_rate,
    mean_flow,
    over_events,
    warn_unless_submerged_air,
    zones_with_air,
)
from forms_engine.methods.unit.geometry import area_weighted, unit_area, unit_depth, unit_volume
from measures.compounds import listed_compounds

CHLOROBENZENE = "108-90-7"
_ROUTE_WORDS = {
    "dispersion": "By its dispersion number",
    "pumping": "By its pumping rate",
    "tracer": "By the tracer test",
}


@dataclass(frozen=True, slots=True)
class Evidence:
    """What a route found. `grounds` is a sentence, complete once `mixed` is known."""

    mixed: Value
    grounds: str
    figures: tuple[Figure, ...] = ()


def follow_route(book: Book, choice: Sheet, table_1: Sheet) -> Evidence:
    route = str(choice["route"].plain)
    if route == "none":
        untested = constant(False, label="Mixing shown in step 4", note="No route was chosen.")
        return Evidence(untested, "Its mixing was not evaluated in step 4.")
    if route == "indicator":
        return _indicator(book, choice)
    if route == "dispersion":
        return _compare(book, route, _dispersion(book, choice, table_1))
    if route == "pumping":
        return _compare(book, route, _pumping(book))
    return _compare(book, "tracer", _tracer(book, route))


def _flows(book: Book, volume: str, flow: str, recycle: str) -> dict[str, Value]:
    return {
        volume: unit_volume(book),
        flow: mean_flow(book),
        recycle: mean_flow(book, "recycle_flow"),
    }


def _stripping(book: Book) -> Sheet:
    if sheet := book.filled(STRIPPING_TIME):
        return sheet
    compound = book.study.compound(CHLOROBENZENE) or listed_compounds()[CHLOROBENZENE]
    days = {
        event.date: [zone_kl(book, event, compound, zone) for zone in book.zones]
        for event in book.study.events
    }

    def whole_unit(part: str, label: str) -> Value:
        by_day = {date: [getattr(kl, part) for kl in zones] for date, zones in days.items()}
        if all(kl.state == "empty" for zones in by_day.values() for kl in zones):
            return absent(label, "m/s")
        weighted = [
            area_weighted(book, f"{label}, by area, {date}", zones)
            for date, zones in by_day.items()
        ]
        return over_events(book, label, weighted)

    links = {
        "1": unit_area(book),
        "2": unit_volume(book),
        "3": whole_unit("surface", "KL of the surface"),
        "4": whole_unit("air", "Equivalent KL of the submerged air"),
    }
    return book.fill(STRIPPING_TIME, links=links)


def _dispersion(book: Book, choice: Sheet, table_1: Sheet) -> Value:
    warn_unless_submerged_air(book)
    half_life = _stripping(book)["7"]
    links = {**_flows(book, "1", "2", "3"), "4": book.record.unit("length")}
    if choice["spiral"].plain is True:
        eddy = _eddy_diffusivity(book, table_1)
        links |= {"4": eddy["3"], "5": eddy["17"]}
    elif not choice["spiral"].known:
        links["5"] = _awaiting(book, choice["spiral"], "Eddy diffusivity", "m2/s")
    number = book.fill(DISPERSION_NUMBER, links=links)
    links = {"1": number["9"], "2": number["7"], "half_life": half_life}
    return book.fill(FROM_DISPERSION, links=links)["4"]


def _awaiting(book: Book, answer: Value, label: str, unit: str) -> Value:
    """Keeps a default from standing in while the question that governs it is open."""
    return book.calc(label, unit, "answer", answer=answer)


def _eddy_diffusivity(book: Book, table_1: Sheet) -> Sheet:
    length, width = book.record.unit("length"), book.record.unit("width")
    if table_1["shape"].plain == "circular":
        width = book.calc(
            "Width of the circular tank",
            "m",
            "area / diameter",
            area=unit_area(book),
            diameter=length,
        )
    if table_1["rolling_or_tapered"].plain is False:
        message = "Spiral circulation is rolling aeration, which step 2 says that the unit does not have. Correct one of the two answers."
        book.say("warning", "spiral-not-rolling", message, about="Steps 2 and 4")
    links = {"1": unit_depth(book), "2": width, "3": length, "4": mean_flow(book)}
    if zones_with_air(book):
        links["6"] = aeration_rate(book)
    return book.fill(EDDY_DIFFUSIVITY, links=links)


def _pumping(book: Book) -> Value:
    links = {"7": unit_volume(book)}
    if zones := [zone for zone in book.zones if book.study.unit.zones[zone - 1].aerators]:
        days = [
            book.calc(
                f"Aerators running, {event.date}",
                "",
                "total(zones)",
                zones=[book.record.reading(event, zone, "aerators_running") for zone in zones],
            )
            for event in book.study.events
        ]
        fewest = book.calc("Fewest aerators running on a day", "", "min(days)", days=days)
        if book.decide("Aerators ran on every day", "fewest > 0", fewest=fewest) is not False:
            links["1"] = constant("Surface aerators", label="Type of mixing equipment")
            links["2"] = fewest
    return book.fill(FROM_PUMPING, links=links)["12"]


def _tracer(book: Book, route: str) -> Value:
    links = _flows(book, "5", "3", "4")
    if route == "tracer-pulse":
        curve = book.fill(PULSE)
        links |= {"7": curve["peak_time"], "8": curve["time_95"], "mean": curve["mean"]}
    elif route == "tracer-step":
        curve, no_peak = book.fill(STEP), absent("A step has no time of peak", "s")
        links |= {"7": no_peak, "8": curve["time_95"], "mean": curve["mean"]}
    return book.fill(TRACER_SUMMARY, links=links)["8"]


def _compare(book: Book, method: str, mixing_time: Value) -> Evidence:
    links = {
        "1": mixing_time,
        "2": constant(method, label="Route", note="Chosen in step 4."),
        "3": _stripping(book)["7"],
        **_flows(book, "7", "8", "9"),
    }
    sheet = book.fill(COMPARISON, links=links)
    bound = "at most" if method == "tracer" else "under"
    grounds = (
        f"{_ROUTE_WORDS[method]} it mixes in {sheet['1'].shown_with_unit()}, which is {sheet['4'].shown()} of the 50 % stripping time "
        f"of chlorobenzene and {sheet['12'].shown()} of the retention time. Both must be {bound} {sheet['5'].shown()}."
    )
    figures = (
        Figure("Mixing time", sheet["1"]),
        Figure("Mixing time / 50 % stripping time", sheet["4"]),
        Figure("Mixing time / retention time", sheet["12"]),
    )
    return Evidence(sheet["mixed"], grounds, figures)


def _indicator(book: Book, choice: Sheet) -> Evidence:
    links = {
        "1": _stripping(book)["6"],
        **_flows(book, "2", "3", "4"),
        "5": book.record.unit("length"),
        "distance": choice["sampling_distance"],
    }
    retention = book.fill(SAMPLING_DISTANCE, links=links)["7"]
    sheet = book.fill(INDICATOR, links={"separate_feeds": choice["separate_feeds"]})
    if book.study.unit.has_different_feeds and sheet["separate_feeds"].plain is False:
        message = "The unit's record has inlets with different feeds, which bars the indicator test. Use the design or a tracer test."
        sheet.say("stop", "separate-feeds", message, "separate_feeds")
    lowest = book.calc("Lowest exit result", "mg/L", "min(exits)", exits=sheet.column("exit_used"))
    links = {"lowest_exit": lowest, "sets": sheet["pairs"], "retention": retention}
    book.fill(INDICATOR_CONDITIONS, links=links | recorded(book, HANDLING))
    by_slope = book.decide("The slope method decides", "trend", trend=sheet["trend"])
    method, statistic = (
        ("slope method", sheet["slope_ratio"]) if by_slope else ("t test", sheet["t"])
    )
    if statistic.state == "empty":
        grounds = f"The indicator samples show no scatter, so the {method} compares unit and exit directly."
        return Evidence(sheet["mixed"], grounds)
    grounds = (
        f"For the indicator samples near the inlet against those of the exit, the {method} gives {statistic.shown()}. "
        f"It must be at most {sheet['t_critical'].shown()}."
    )
    figures = (
        Figure(f"Test parameter, {method}", statistic),
        Figure("Critical value at 95 %", sheet["t_critical"]),
    )
    return Evidence(sheet["mixed"], grounds, figures)
