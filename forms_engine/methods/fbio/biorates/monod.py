"""Monod constants from biorates: the Lineweaver-Burk line, and a direct fit beside it."""

import math
from collections.abc import Sequence
from functools import lru_cache

from forms_engine.core.forms.lines import Check, Line
from forms_engine.core.formulas.functions import Undetermined, function
from forms_engine.core.formulas.least_squares import best_fit
from forms_engine.core.plots.plot import Plot, Point, Series
from forms_engine.core.sheets.sheet import Sheet


@function(
    shape="paired", method="Least squares of biorate = Vmax C / (Ks + C) on the measured biorates"
)
def monod_fit(wanted: str, concentrations: tuple[float, ...], rates: tuple[float, ...]) -> float:
    return _fit(concentrations, rates)[wanted]


@lru_cache(maxsize=256)
def _fit(concentrations: tuple[float, ...], rates: tuple[float, ...]) -> dict[str, float]:
    fastest, lowest, highest = max(rates), min(concentrations), max(concentrations)

    def misses(logs: Sequence[float]) -> list[float]:
        vmax, ks = map(math.exp, logs)
        pairs = zip(concentrations, rates, strict=True)
        return [(vmax * c / (ks + c) - rate) / fastest for c, rate in pairs]

    vmax, ks = best_fit(
        misses,
        [(math.log(fastest * (1 + ks / highest)), math.log(ks)) for ks in (lowest, highest)],
        [
            (math.log(fastest / 1e3), math.log(fastest * 1e4)),
            (math.log(lowest / 1e3), math.log(highest * 1e3)),
        ],
    )
    if not (vmax.is_firm_logarithm and ks.is_firm_logarithm):
        raise Undetermined(
            "The direct fit does not determine the Monod constants: a standard error exceeds its "
            "constant. That takes biorates at concentrations both below and above Ks."
        )
    names = ("Vmax", "Vmax_se", "Ks", "Ks_se")
    return dict(zip(names, (*vmax.antilog(), *ks.antilog()), strict=True))


def monod_lines(x: str, y: str, concentrations: str, rates: str) -> tuple[Line, ...]:
    """`x` and `y` are formulas for the reciprocals of the points that are fitted."""
    enough = "points >= 3"
    rises = "slope > slope_se"
    saturates = f"{rises} and intercept > max(intercept_se, 1e-9 * slope * mean_x)"

    def direct(key: str, label: str, unit: str, section: str = "") -> Line:
        text = f"monod_fit('{key}', {concentrations}, {rates})"
        return Line(
            f"direct_{key}",
            label,
            unit,
            text,
            when=enough,
            if_undetermined="note",
            section=section,
        )

    return (
        Line(
            "points",
            "Points in the fit",
            "",
            f"count({y})",
            section="Lineweaver-Burk line (three or more zones)",
        ),
        Line(
            "slope",
            "Slope of 1/biorate on 1/concentration",
            "s",
            f"slope({y}, {x})",
            when=enough,
            if_undetermined="note",
        ),
        Line(
            "scatter",
            "Scatter about the line",
            "L-s/mg",
            f"residual_sd({y}, {x})",
            when="present(slope)",
            hidden=True,
        ),
        Line("mean_x", "Mean of 1/concentration", "L/mg", f"mean({x})", hidden=True),
        Line(
            "slope_se",
            "Standard error of the slope",
            "s",
            f"scatter / (stdev({x}) * sqrt(points - 1))",
            when="present(slope)",
        ),
        Line("intercept", "Intercept", "L-s/mg", f"intercept({y}, {x})", when="present(slope)"),
        Line(
            "intercept_se",
            "Standard error of the intercept",
            "L-s/mg",
            "sqrt(scatter ** 2 / points + (mean_x * slope_se) ** 2)",
            when="present(slope)",
        ),
        Line("first_order", "First-order rate constant", "1/s", "1 / slope", when=rises),
        Line(
            "Vmax",
            "Maximum biorate, Vmax",
            "mg/L-s",
            "1 / intercept",
            when=saturates,
            interpretation="EPA leaves the statistics of the Lineweaver-Burk line open. Fbio uses unweighted least squares, carries its standard errors "
            "to the constants to first order, and gives no constants when the slope or the intercept is not above its standard error.",
        ),
        Line("Vmax_se", "Standard error of Vmax", "mg/L-s", "intercept_se * Vmax ** 2"),
        Line("Ks", "Half-saturation constant, Ks", "mg/L", "slope * Vmax"),
        Line(
            "Ks_se",
            "Standard error of Ks",
            "mg/L",
            "Vmax * sqrt((Ks * intercept_se) ** 2 + (1 + 2 * Ks * mean_x) * slope_se ** 2)",
        ),
        direct("Vmax", "Maximum biorate, direct fit", "mg/L-s", "Direct nonlinear fit"),
        direct("Vmax_se", "Standard error of that biorate", "mg/L-s"),
        direct("Ks", "Ks, direct fit", "mg/L"),
        direct("Ks_se", "Standard error of that Ks", "mg/L"),
    )


NO_CONSTANTS = Check(
    "note",
    "no-monod-constants",
    "present(slope) and not present(Vmax)",
    "The Lineweaver-Burk line gives no Monod constants: that takes a slope and an intercept that are each above their standard error.",
    line="intercept",
)


def lineweaver_burk_plot(
    sheet: Sheet, kept: Sequence[Point], left_out: Sequence[Point] = ()
) -> Plot | None:
    slope, intercept = sheet["slope"].number, sheet["intercept"].number
    if slope is None or intercept is None:
        return None

    def reciprocals(pairs: Sequence[Point]) -> tuple[Point, ...]:
        return tuple((1 / c, 1 / rate) for c, rate in pairs if c > 0 and rate > 0)

    ends = (0.0, max(x for x, _ in reciprocals(kept)))
    return Plot(
        "Lineweaver-Burk plot",
        "1 / concentration (L/mg)",
        "1 / biorate (L-s/mg)",
        (
            Series("Measured", reciprocals(kept)),
            Series("Least squares", tuple((x, intercept + slope * x) for x in ends), "line"),
            Series("Left out", reciprocals(left_out), "left-out"),
        ),
    )


def biorate_plot(
    sheet: Sheet, kept: Sequence[Point], left_out: Sequence[Point] = ()
) -> Plot | None:
    if sheet["slope"].number is None:
        return None
    highest = max(c for c, _ in (*kept, *left_out))

    def curve(prefix: str) -> tuple[Point, ...]:
        vmax, ks = sheet[f"{prefix}Vmax"].number, sheet[f"{prefix}Ks"].number
        if not vmax or not ks:
            return ()
        along = (highest * (step / 40) ** 2 for step in range(41))
        return tuple((c, vmax * c / (ks + c)) for c in along)

    return Plot(
        "Biorate against concentration",
        "Concentration (mg/L)",
        "Biorate (mg/L-s)",
        (
            Series("Measured", tuple(kept)),
            Series("Lineweaver-Burk constants", curve(""), "line"),
            Series("Direct fit", curve("direct_"), "guide"),
            Series("Left out", tuple(left_out), "left-out"),
        ),
    )
