"""Fits the zone model's constants to the concentrations measured in the zones."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from forms_engine.core.forms.form import Form
from forms_engine.core.forms.lines import COUNT, POSITIVE, Check, Line, Table
from forms_engine.core.formulas.functions import Undetermined, function
from forms_engine.core.formulas.gaps import EMPTY, gravest
from forms_engine.core.formulas.least_squares import best_fit
from forms_engine.core.plots.plot import Plot, Series
from forms_engine.core.sheets.sheet import Sheet
from forms_engine.core.values.value import points
from forms_engine.methods.common_lines import K1_UNIT
from forms_engine.methods.fbio.zone_model.model_forms import ACTIVE, TRANSFER
from forms_engine.methods.kinetics.batch.rates_form import MAXIMUM_RATE_UNIT

_COLUMNS = ("zone", "flow", "inlet", "active", "transfer", "backmix", "measured")
_HIGHEST_RATIO = 100


@dataclass(frozen=True, slots=True)
class _Zone:
    zone: float
    flow: float
    inlet: float
    active: float
    transfer: float
    backmix: Any  # this and the next may be empty
    measured: Any


def _steady_state(day: Sequence[_Zone], k1: float, ks: float, ratio: float | None) -> list[float]:
    """The balance of the steady-state form, quick enough to be searched over."""
    from scipy.optimize import brentq

    flow, inlet = day[0].flow, day[0].inlet

    def back_from(log_exit: float) -> tuple[list[float], float]:
        found = [math.exp(log_exit)]
        arriving = flow * found[0]
        for zone in reversed(day):
            c = found[-1]
            arriving += c * (k1 * zone.active / (3600 * (1 + c / ks)) + zone.transfer)
            if zone is not day[0]:
                back = zone.backmix if ratio is None else ratio
                found.append((arriving / flow + back * c) / (1 + back))
        return found[::-1], math.log(arriving / (flow * inlet))

    steepest = sum(math.log1p((k1 * z.active / 3600 + z.transfer) / flow) for z in day)
    top = math.log(inlet)
    return back_from(brentq(lambda x: back_from(x)[1], top - steepest - 1, top + 1, xtol=1e-14))[0]


@function(
    shape="raw",
    method="Least squares of the zone model on the logarithm of the measured concentrations",
)
def zone_model_fit(wanted: str, monod: Any, fit_ratio: Any, *columns: tuple[Any, ...]) -> Any:
    cells = (monod, fit_ratio, *(cell for column in columns for cell in column))
    gap = gravest(*(cell for cell in cells if cell is not EMPTY))
    if gap is not None:
        return gap
    found = _fit(monod, fit_ratio is True, tuple(zip(*columns, strict=True)))
    if isinstance(found, str):
        raise Undetermined(found)
    return found[wanted]


@lru_cache(maxsize=64)
def _fit(monod: bool, fit_ratio: bool, rows: tuple[tuple[Any, ...], ...]) -> dict[str, float] | str:
    """A failure is returned in words, so that it too is worked out once for all the lines."""
    days: list[list[_Zone]] = []
    for row in rows:
        if row[0] == 1 or not days:
            days.append([])
        days[-1].append(_Zone(*row))
    try:
        return _search(days, monod, fit_ratio)
    except Undetermined as reason:
        return str(reason)


def _search(days: list[list[_Zone]], monod: bool, fit_ratio: bool) -> dict[str, float]:
    sampled = [zone for day in days for zone in day if zone.measured is not EMPTY]
    lowest, highest = min(z.measured for z in sampled), max(z.measured for z in sampled)
    active = math.fsum(zone.active for day in days for zone in day)
    if not active:
        raise Undetermined("The zones hold no biomass, so there is no biorate to fit.")
    # K1 at which biodegradation equals the effluent, in a thoroughly mixed unit.
    scale = math.log(3600 * math.fsum(day[0].flow for day in days) / active)
    guess = scale + math.log(max(1, days[0][0].inlet / lowest)) / 2

    def misses(trial: Sequence[float]) -> list[float]:
        ks = math.exp(trial[1]) if monod else math.inf
        ratio = trial[-1] if fit_ratio else None
        return [
            math.log(c / zone.measured)
            for day in days
            for zone, c in zip(day, _steady_state(day, math.exp(trial[0]), ks, ratio), strict=True)
            if zone.measured is not EMPTY
        ]

    starts = [
        (guess, *[math.log(ks)] * monod, *[ratio] * fit_ratio)
        for ks, ratio in ((highest, 0.5), (math.sqrt(lowest * highest), 3.0))
    ]
    bounds = [(scale - 12, scale + 25)]
    bounds += [(math.log(lowest / 1e3), math.log(highest * 1e3))] * monod
    bounds += [(0, _HIGHEST_RATIO)] * fit_ratio
    k1, *others = best_fit(misses, list(dict.fromkeys(starts)), bounds)
    doubtful = [] if k1.is_firm_logarithm else ["K1"]
    advice = ["add events at other loads"]
    if monod and not others[0].is_firm_logarithm:
        doubtful.append("Ks")
        advice.append("choose first-order rates")
    ratio = others[-1] if fit_ratio else None
    if ratio and (ratio.doubt > max(ratio.value, 1) or ratio.value > 0.99 * _HIGHEST_RATIO):
        doubtful.append("the recycle ratio")
        advice.append("take the backmix ratios from the unit's record")
    if doubtful:
        raise Undetermined(
            f"The measured concentrations do not determine {' or '.join(doubtful)}: the standard "
            f"error exceeds the value. You can {', or '.join(advice)}."
        )
    found = dict(zip(("K1", "K1_se"), k1.antilog(), strict=True))
    if monod:
        found["Ks"], found["Ks_se"] = others[0].antilog()
    if ratio:
        found["ratio"], found["ratio_se"] = round(ratio.value, 9), ratio.error
    return found


def _fitted(key: str, label: str, unit: str, when: str = "", interpretation: str = "") -> Line:
    columns = ", ".join(f"col.{column}" for column in _COLUMNS)
    text = f"zone_model_fit('{key}', kinetics == 'monod', fit_ratio, {columns})"
    return Line(
        key, label, unit, text, when=when, interpretation=interpretation, result="_se" not in key
    )


_FITTED = (
    _fitted(
        "K1",
        "First-order biorate constant at 25 °C, K1",
        K1_UNIT,
        interpretation="EPA adjusts the Monod constants and the recycle ratio “until the measured concentrations match”. Fbio uses least squares on the "
        "logarithm of concentration over all events, with one ratio between all zones and Appendix E's temperature factor of 1.045.",
    ),
    _fitted("K1_se", "Standard error of K1", K1_UNIT),
    _fitted("Ks", "Half-saturation constant, Ks", "mg/L", "kinetics == 'monod'"),
    _fitted("Ks_se", "Standard error of Ks", "mg/L", "kinetics == 'monod'"),
    _fitted("ratio", "Internal recycle ratio", "", "fit_ratio"),
    _fitted("ratio_se", "Standard error of the ratio", "", "fit_ratio"),
)

ZONE_MODEL_FIT = Form(
    ("mz-zone-fit",),
    "Fit of the zone model",
    (
        Line(
            "kinetics",
            "Rate law",
            kind="choice",
            choices={"monod": "Monod", "first-order": "First order"},
            default_formula="'monod'",
        ),
        Line(
            "fit_ratio",
            "Fit the internal recycle ratio",
            kind="yes-no",
            default=True,
            when="max(col.zone) > 1",
            help="If not, each zone's recorded backmix ratio is used.",
        ),
        Line("points", "Concentrations in the fit", "", "count(col.measured)"),
        Line(
            "unknowns",
            "Constants to fit",
            "",
            "(2 if kinetics == 'monod' else 1) + (1 if either(fit_ratio, False) else 0)",
        ),
        *_FITTED,
        Line("Qm", "Maximum rate of removal at 25 °C, Qm", MAXIMUM_RATE_UNIT, "K1 * Ks"),
    ),
    table=Table(
        (
            Line(
                "zone", "Zone", valid=COUNT, help="Each day's rows run from zone 1, in flow order."
            ),
            Line("flow", "Total flow", "m3/s", valid=POSITIVE, when="zone == 1"),
            Line("inlet", "Inlet, waste plus recycle", "mg/L", valid=POSITIVE, when="zone == 1"),
            ACTIVE,
            TRANSFER,
            Line("backmix", "Backmix ratio", when="zone > 1 and not fit_ratio"),
            Line("measured", "Measured", "mg/L", valid=POSITIVE, needed=False),
        ),
        row_name="Point",
        after="fit_ratio",
    ),
    basis="derived",
    source="Multiple zones document, section IV.H",
    purpose="The biorate constants and recycle ratio at which the model best matches every event's zone concentrations.",
    checks=(
        Check(
            "error",
            "zone-order",
            "zone != 1 and zone != either(prev.zone, 0) + 1",
            "Each day's rows must run from zone 1, in flow order.",
            line="zone",
            bars=tuple(line.key for line in _FITTED),
            each_row=True,
        ),
        Check(
            "stop",
            "too-few-samples",
            "points <= unknowns",
            "{unknowns} constants with standard errors take more than {points} measured concentrations. Add events, or fit fewer constants.",
            line="points",
            bars=tuple(line.key for line in _FITTED),
        ),
    ),
)


def _match_plot(sheet: Sheet) -> Plot | None:
    pairs = points(sheet.column("measured"), sheet.column("modelled"))
    if not pairs:
        return None
    ends = (min(min(pair) for pair in pairs), max(max(pair) for pair in pairs))
    return Plot(
        "Modelled against measured concentration",
        "Measured (mg/L)",
        "Modelled (mg/L)",
        (Series("Zones", pairs), Series("Equal", tuple((c, c) for c in ends), "guide")),
        log_x=True,
        log_y=True,
    )


ZONE_MODEL_MATCH = Form(
    ("mz-zone-match",),
    "Match of the zone model",
    (
        Line(
            "scatter",
            "Root mean square difference",
            "%",
            "sqrt(sumproduct(col.miss, col.miss) / rows)",
            result=True,
        ),
    ),
    table=Table(
        (
            Line("measured", "Measured", "mg/L", valid=POSITIVE),
            Line("modelled", "Modelled", "mg/L", valid=POSITIVE),
            Line("miss", "Difference", "%", "100 * (modelled / measured - 1)"),
        ),
        row_name="Point",
    ),
    basis="derived",
    source="Multiple zones document, section IV.H",
    purpose="How closely the fitted model returns the concentrations that it was fitted to.",
    checks=(
        Check(
            "warning",
            "poor-fit",
            "scatter > 25",
            "The model misses the measured concentrations by {scatter} % on average. Check the zones and the data, or use the zone concentrations procedure.",
            line="scatter",
        ),
    ),
    plots=(_match_plot,),
)
