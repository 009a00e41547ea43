"""How many zones? Four ways, each ending in a division that can be applied to the unit."""

from collections.abc import Callable

from forms_engine.core.plots.plot import Plot, Series
from forms_engine.core.results.book import Book, Procedure
from forms_engine.core.results.result import Figure
from forms_engine.core.sheets.sheet import Sheet
from forms_engine.core.values.value import points
from forms_engine.methods.mixing.dispersion_forms import DISPERSION_NUMBER, EDDY_DIFFUSIVITY
from forms_engine.methods.tracers.curve_forms import MOMENTS
from forms_engine.methods.unit.conditions import (
    aeration_rate,
    has_recycle,
    mean_flow,
    warn_unless_submerged_air,
    zones_with_air,
)
from forms_engine.methods.unit.geometry import unit_depth, unit_volume
from forms_engine.methods.zones.backmixed_tanks import LONGEST_TIME, pulse_response
from forms_engine.methods.zones.by_dispersion_form import BY_DISPERSION
from forms_engine.methods.zones.by_layout_forms import BY_CONCENTRATIONS, BY_DESIGN
from forms_engine.methods.zones.by_tracer_forms import BY_SHAPE, BY_VARIANCE, DEPARTURE, ONE_PASS
from forms_engine.methods.zones.choice_form import ZONES_WAY
from measures.numbers import show

_UNDETERMINED = "The number of zones is not determined yet."


def _build(book: Book) -> None:
    way = _choose_way(book)
    follow, words = _WAYS.get(str(way["way"].plain), (None, ""))
    if book.study.unit.inlets and follow in (_by_dispersion, _by_tracer):
        message = "This way takes all the flow to enter at the head of the unit, which has several inlets. Say that they enter together, or divide the unit by its design or its concentrations."
        book.say("warning", "zones-with-several-inlets", message, place="unit/inlets")
    division = follow(book, way) if follow else None
    if division is None:
        book.result.statements.append(_UNDETERMINED)
    else:
        _propose(book, division, words)


def _choose_way(book: Book) -> Sheet:
    """What the record lacks altogether is entered on the form, so that a new unit can start here."""
    study = book.study
    links = {"has_recycle": has_recycle(book)}
    if study.unit.zones:
        links["volume"] = unit_volume(book)
    if study.unit.length is not None:
        links["length"] = book.record.unit("length")
    if study.events:
        links["flow"] = mean_flow(book)
        if links["has_recycle"].plain:
            links["recycle"] = mean_flow(book, "recycle_flow")
    return book.fill(ZONES_WAY, links=links)


def _by_dispersion(book: Book, way: Sheet) -> Sheet | None:
    warn_unless_submerged_air(book)
    if not way["spiral"].known:
        return None
    links = {"1": way["volume"], "2": way["flow"], "3": way["recycle"], "4": way["length"]}
    if way["spiral"].plain:
        links["5"] = _eddy_diffusivity(book, way)["17"]
    number = book.fill(DISPERSION_NUMBER, links=links)["9"]
    sheet = book.fill(BY_DISPERSION, links={"dispersion_number": number})
    book.result.figures += [
        Figure("Dispersion number", sheet["dispersion_number"]),
        Figure("Dimensionless variance", sheet["variance"]),
    ]
    return sheet


def _eddy_diffusivity(book: Book, way: Sheet) -> Sheet:
    links = {"3": way["length"], "4": way["flow"]}
    if book.study.unit.zones:
        links["1"] = unit_depth(book)
    if book.study.unit.width is not None:
        links["2"] = book.record.unit("width")
    if zones_with_air(book):
        links["6"] = aeration_rate(book)
    return book.fill(EDDY_DIFFUSIVITY, links=links)


def _by_tracer(book: Book, way: Sheet) -> Sheet | None:
    curve = book.fill(MOMENTS)
    links = {
        **{key: way[key] for key in ("volume", "flow", "recycle", "mass")},
        **{key: curve[key] for key in ("mean", "area")},
        "measured_variance": curve["dimensionless_variance"],
    }
    one_pass = book.fill(ONE_PASS, links=links)
    book.result.figures += [
        Figure("Dimensionless variance", one_pass["variance"]),
        Figure("Tracer's time against the hydraulic time", one_pass["time_ratio"]),
    ]
    if not way["tables"].known:
        return None
    if way["tables"].plain == "variance":
        sheet = book.fill(BY_VARIANCE, links={"variance": one_pass["variance"]})
    else:
        links = {
            **{key: one_pass[key] for key in ("variance", "retention", "mass", "volume")},
            **{key: curve[key] for key in ("peak_time", "peak")},
        }
        sheet = book.fill(BY_SHAPE, links=links)
        if one_pass["R"].number:
            message = "The peak's time and height include tracer that returned with the recycle. Only the variance is corrected for it, so Table 4 is the safer guide."
            book.say("warning", "peak-not-corrected", message, about="Tables 5 and 6")
    if one_pass["R"].number == 0:
        _plot_against_model(book, curve, sheet)
    return sheet


def _plot_against_model(book: Book, curve: Sheet, division: Sheet) -> None:
    mean, area = curve["mean"].number, curve["area"].number
    zones, ratio = division["zones"].number, division["ratio"].number
    if not (mean and area and zones) or ratio is None:
        return
    read = points(curve.column("time"), curve.column("net"))
    measured = tuple((time / mean, net * mean / area) for time, net in read)
    times = [min(measured[-1][0], LONGEST_TIME) * step / 120 for step in range(121)]
    model = tuple((time, pulse_response(int(zones), ratio, time)) for time in times)
    series = (
        Series("Measured", measured),
        Series("Exact model of the proposed zones", model, "line"),
    )
    book.result.plots.append(
        Plot(
            "The tracer curve beside the proposed zones",
            "Time / mean residence time",
            "Concentration, scaled to an area of 1",
            series,
        )
    )


def _by_design(book: Book, way: Sheet) -> Sheet:
    return book.fill(BY_DESIGN)


def _by_concentrations(book: Book, way: Sheet) -> Sheet:
    sheet = book.fill(BY_CONCENTRATIONS, links={"length": way["length"]})
    book.result.figures.append(Figure("Largest departure in a zone", sheet["largest_departure"]))
    return sheet


_WAYS: dict[str, tuple[Callable[[Book, Sheet], Sheet | None], str]] = {
    "dispersion": (_by_dispersion, "By dispersion analysis"),
    "tracer": (_by_tracer, "By its tracer curve"),
    "design": (_by_design, "By its design"),
    "concentrations": (_by_concentrations, "By the concentrations along it"),
}


def _shares(division: Sheet) -> tuple[float, ...]:
    """Nothing while any of them is unknown."""
    count = int(division["zones"].number or 0)
    if "share" not in division.form.column:
        return tuple(1 / count for _ in range(count))
    shares = tuple(cell.number for cell in division.column("share") if cell.number)
    return shares if len(shares) == count else ()


def _propose(book: Book, division: Sheet, words: str) -> None:
    result, ratio = book.result, division["ratio"]
    headline = [Figure("Number of zones", division["zones"])]
    if ratio.state != "empty":
        headline.append(Figure("Backmix ratio", ratio))
    result.figures[:0] = headline
    shares = _shares(division)
    refused = any(f.level in ("error", "stop") for sheet in result.sheets for f in sheet.findings)
    if not shares or refused or "missing" in (ratio.state, division["zones"].state):
        result.statements.append(_UNDETERMINED)
        return
    if division.form is BY_SHAPE and not division["distance_1"].known:
        result.statements.append(_UNDETERMINED)
        return
    result.proposed_zones = shares
    if len(shares) == 1:
        result.statements.append(
            f"{words}, the unit is one zone. That is no finding that it is thoroughly mixed, which has its own determination."
        )
        return
    result.proposed_backmix = ratio.number
    backmix = f", with a backmix ratio of {ratio.shown()}" if ratio.known else ""
    result.statements.append(f"{words}, the unit divides into {_sizes(shares)}{backmix}.")
    if division.form is BY_SHAPE:
        result.statements.append(DEPARTURE)


def _sizes(shares: tuple[float, ...]) -> str:
    if len(set(shares)) == 1:
        return f"{len(shares)} zones of equal volume"
    *first, last = (show(100 * share, 3) for share in shares)
    return f"{len(shares)} zones of {', '.join(first)} and {last} % of its volume, in flow order"


NUMBER_OF_ZONES = Procedure(
    "number-of-zones",
    "Number of zones",
    _build,
    document="mz",
    summary="How many zones? Divides a unit that is not thoroughly mixed into zones: by dispersion, a tracer curve, its design or concentrations along it.",
    citation="Multiple zones document, section IV.C",
    group="zones",
    uses_compounds=False,
    uses_events=False,
    uses_zones=False,
)
