"""Smooths a batch test by the integral of -ds/dt = k s + h Qm X s / (Ks + s)."""

import math
from collections.abc import Sequence
from functools import lru_cache

from forms_engine.core.forms.form import Form
from forms_engine.core.forms.lines import POSITIVE, Check, Line, Table
from forms_engine.core.formulas.functions import Undetermined, function
from forms_engine.core.formulas.least_squares import best_fit
from forms_engine.core.plots.plot import Plot, Series
from forms_engine.core.sheets.sheet import Sheet
from forms_engine.core.values.value import points
from forms_engine.methods.common_lines import K1_UNIT
from forms_engine.methods.kinetics.batch.rates_form import (
    HEADSPACE_FACTOR,
    MAX_SAMPLES,
    MAXIMUM_RATE_UNIT,
    POOR_FIT,
)
from forms_engine.methods.kinetics.continuous_k1_forms import biomass


def _log_fall(time: float, start: float, stripping: float, rate: float, ks: float) -> float:
    """ln(start / s) after `time`; `rate` is h Qm X. The integral gives time from s, so search."""
    from scipy.optimize import brentq

    both = stripping * ks + rate

    def time_taken(fall: float) -> float:
        linear = -start * math.expm1(-fall) / (both + stripping * start * math.exp(-fall))
        saturated = math.log1p(stripping * linear) / stripping if stripping else linear
        return (ks * fall + rate * saturated) / both

    if time <= 0:
        return 0.0
    try:
        return float(brentq(lambda f: time_taken(f) - time, 0, 2 * time * both / ks, xtol=1e-14))
    except RuntimeError as error:
        raise ArithmeticError from error


@function(
    method="The concentration at which Equation App. C-4 (C-6 without stripping) gives this time"
)
def batch_curve(time: float, start: float, stripping: float, rate: float, ks: float) -> float:
    return start * math.exp(-_log_fall(time, start, stripping, rate, ks))


@function(
    shape="paired",
    method="Least squares of Equation App. C-4 (C-6 without stripping) on the logarithm of concentration",
)
def batch_fit(
    wanted: str, times: tuple[float, ...], found: tuple[float, ...], stripping: float, active: float
) -> float:
    return _fit(times, found, stripping, active)[wanted]


@lru_cache(maxsize=64)
def _fit(
    times: tuple[float, ...], found: tuple[float, ...], stripping: float, active: float
) -> dict[str, float]:
    highest, lowest, began = max(found), min(found), min(times)
    if highest == lowest or max(times) == began:
        raise Undetermined("The concentration does not fall with time, so no curve can be fitted.")

    def misses(logs: Sequence[float]) -> list[float]:
        qm, ks, _ = map(math.exp, logs)
        return [
            logs[2]
            - _log_fall(t - began, math.exp(logs[2]), stripping, qm * active, ks)
            - math.log(s)
            for t, s in zip(times, found, strict=True)
        ]

    def without_stripping(ks: float) -> float:
        fall = highest - lowest + ks * math.log(highest / lowest)
        return math.log(fall / (max(times) - began) / active)

    middle = math.sqrt(highest * lowest)
    qm, ks, start = best_fit(
        misses,
        [(without_stripping(ks), math.log(ks), math.log(highest)) for ks in (middle, highest)],
        [
            (without_stripping(0) - 12, without_stripping(highest * 1e4)),
            (math.log(lowest / 1e3), math.log(highest * 1e3)),
            (math.log(highest / 100), math.log(highest * 100)),
        ],
    )
    if not all(each.is_firm_logarithm for each in (qm, ks, start)):
        raise Undetermined(
            "The samples do not determine Qm and Ks: a standard error exceeds its constant. Use the "
            "samples without smoothing, or repeat the test from above Ks to well below it."
        )
    names = ("Qm", "Qm_se", "Ks", "Ks_se", "start", "start_se")
    return dict(zip(names, (*qm.antilog(), *ks.antilog(), *start.antilog()), strict=True))


def _plot(sheet: Sheet) -> Plot | None:
    measured = points(sheet.column("time"), sheet.column("S"))
    if not points(sheet.column("time"), sheet.column("fitted")):
        return None
    constants = [sheet[key].number or 0.0 for key in ("start", "stripping", "rate", "Ks")]
    began, span = min(measured)[0], max(measured)[0] - min(measured)[0]
    along = (span * step / 60 for step in range(61))
    curve = tuple((began + time, batch_curve(time, *constants)) for time in along)
    return Plot(
        "Batch data and the fitted curve",
        "Time (hr)",
        "Liquid concentration (mg/L)",
        (Series("Measured", measured), Series("Fitted", curve, "line")),
    )


def _fitted(key: str, label: str, unit: str, interpretation: str = "") -> Line:
    text = f"batch_fit('{key}', col.time, col.S, stripping, headspace * biomass)"
    return Line(key, label, unit, text, interpretation=interpretation, result=key in ("Qm", "Ks"))


_FITTED = (
    _fitted(
        "Qm",
        "Maximum rate of removal, Qm",
        MAXIMUM_RATE_UNIT,
        "Appendix C names the curve for smoothing a batch test, but not how to fit it. Fbio fits Qm, Ks and the "
        "starting concentration by least squares on the logarithm of concentration, so that the low samples, which set K1, count in full.",
    ),
    _fitted("Qm_se", "Standard error of Qm", MAXIMUM_RATE_UNIT),
    _fitted("Ks", "Half-saturation constant, Ks", "mg/L"),
    _fitted("Ks_se", "Standard error of Ks", "mg/L"),
    _fitted("start", "Concentration at the first sample", "mg/L"),
)

BATCH_FIT = Form(
    ("c-batch-fit",),
    "Fitted batch curve",
    (
        Line("stripping", "Stripping rate constant", "1/hr"),
        biomass("biomass", "Biomass in the test (MLVSS)"),
        Line("headspace", "Headspace correction factor", valid=HEADSPACE_FACTOR),
        *_FITTED,
        Line("rate", "Maximum biorate in the reactor", "mg/L-hr", "headspace * Qm * biomass"),
        Line("first_order", "First-order rate constant, Qm/Ks", K1_UNIT, "Qm / Ks"),
        Line(
            "scatter",
            "Scatter about the curve",
            "%",
            "sqrt(sumproduct(col.miss, col.miss) / (rows - 3))",
        ),
    ),
    table=Table(
        (
            Line("time", "Time", "hr"),
            Line("S", "Measured", "mg/L", valid=POSITIVE),
            Line(
                "fitted",
                "On the curve",
                "mg/L",
                "batch_curve(time - min(col.time), start, stripping, rate, Ks)",
            ),
            Line("miss", "Difference", "%", "100 * ln(S / fitted)"),
        ),
        row_name="Sample",
        after="headspace",
        max_rows=MAX_SAMPLES,
    ),
    basis="derived",
    source="Appendix C, section III.D, Equations App. C-3 to C-6",
    purpose="Fits Monod's equation with stripping to scattered batch data. The points on the curve then take the samples' place.",
    checks=(
        Check(
            "stop",
            "too-few-samples",
            "rows < 6",
            "A batch test needs at least six quantified samples, and this one has {rows}. Repeat it with more samples or with diluted biomass.",
            line="Qm",
            bars=tuple(line.key for line in _FITTED),
        ),
        Check(
            "warning",
            "poor-fit",
            f"scatter > {POOR_FIT}",
            "The samples scatter by {scatter} % about the curve, so Monod's equation describes them poorly. Look at the plot.",
            line="scatter",
        ),
    ),
    plots=(_plot,),
)
