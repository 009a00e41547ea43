"""The preliminary tests that show a batch reactor's gas and liquid to be at equilibrium."""

from forms_engine.core.forms.form import Form
from forms_engine.core.forms.lines import POSITIVE, Check, Line, Table, left_out_column
from forms_engine.core.plots.plot import Plot, Point, Series
from forms_engine.core.sheets.sheet import Sheet
from forms_engine.core.values.value import points
from forms_engine.methods.common_lines import HENRY_RATIO_UNIT
from forms_engine.methods.kinetics.batch.rates_form import MAX_SAMPLES

KEQ_LINES = ("points", "Keq", "trend", "trend_se", "change", "significant")
_KEPT = "not present(left_out)"


def _left_out(sheet: Sheet, x: str, y: str) -> Series:
    rows = [row for row in sheet.rows if row["left_out"].known]
    return Series("Left out", points((r[x] for r in rows), (r[y] for r in rows)), "left-out")


def _line(kept: tuple[Point, ...], start: float | None, slope: float | None) -> tuple[Point, ...]:
    if start is None or slope is None:
        return ()
    return tuple((x, start + slope * x) for x in (0.0, max(x for x, _ in kept)))


def _ratio_plot(sheet: Sheet) -> Plot | None:
    kept = points(sheet.column("x"), sheet.column("y"))
    if not kept:
        return None
    return Plot(
        "Ratio of gas to liquid concentration",
        "Liquid concentration (mg/L)",
        "Gas / liquid (mg/L per mg/L)",
        (
            Series("Measured", kept),
            Series("Mean, Keq", _line(kept, sheet["Keq"].number, 0), "line"),
            _left_out(sheet, "liquid", "ratio"),
        ),
    )


def _stripping_plot(sheet: Sheet) -> Plot | None:
    kept = points(sheet.column("x"), sheet.column("decline"))
    if not kept:
        return None
    line = _line(kept, sheet["intercept"].number, sheet["slope"].number)
    return Plot(
        "Stripping without biomass",
        "Time (hr)",
        "−ln(C / C₀)",
        (
            Series("Measured", kept),
            Series("Least squares", line, "line"),
            _left_out(sheet, "time", "decline"),
        ),
    )


def _too_few(bars: tuple[str, ...]) -> Check:
    message = "At least three points must stay in the fit, not {points}."
    return Check("stop", "too-few-samples", "points < 3", message, line="points", bars=bars)


HEADSPACE = Form(
    ("c-x",),
    "Keq and the headspace correction factor",
    (
        Line("points", "Pairs of samples used", "", "count(col.y)"),
        Line("trend", "Slope of the ratio on concentration", "L/mg", "slope(col.y, col.x)"),
        Line(
            "trend_se",
            "Standard error of the slope",
            "L/mg",
            "residual_sd(col.y, col.x) / (stdev(col.x) * sqrt(points - 1))",
            when="present(trend)",
        ),
        Line(
            "significant",
            "The trend is significant (two-sided, 5 %)",
            "",
            "abs(trend) > student_t(0.975, points - 2) * trend_se",
            when="present(trend)",
        ),
        Line(
            "change",
            "Change of the ratio over the concentrations",
            "%",
            "100 * abs(trend) * (max(col.x) - min(col.x)) / mean(col.y)",
            interpretation="Appendix C requires a constant ratio of gas to liquid concentration, and sets no tolerance. Fbio stops at a significant trend with concentration of over 20 % of the mean.",
        ),
        Line("Keq", "Keq, the mean ratio", HENRY_RATIO_UNIT, "mean(col.y)", result=True),
        Line("liquid_volume", "Average liquid volume in the reactor", "L", valid=POSITIVE),
        Line("gas_volume", "Average gas volume in the reactor", "L"),
        Line(
            "12",
            "Headspace correction factor",
            "",
            "liquid_volume / (liquid_volume + Keq * gas_volume)",
            result=True,
        ),
    ),
    table=Table(
        (
            Line("liquid", "Liquid concentration", "mg/L", valid=POSITIVE),
            Line("gas", "Gas concentration", "mg/L", valid=POSITIVE),
            Line("ratio", "Gas / liquid", "", "gas / liquid"),
            left_out_column(),
            Line("x", "Concentration in the fit", "mg/L", "liquid", when=_KEPT, hidden=True),
            Line("y", "Ratio in the fit", "", "ratio", when=_KEPT, hidden=True),
        ),
        row_name="Sample",
        min_rows=3,
        max_rows=MAX_SAMPLES,
        series=True,
    ),
    basis="derived",
    source="Appendix C, section III.D.2",
    purpose="Headspace and liquid samples taken together give Keq, and the share of the compound that is in the liquid.",
    checks=(
        _too_few(("trend",)),
        Check(
            "stop",
            "keq-not-constant",
            "significant and change > 20",
            "The ratio changes by {change} % with concentration, so gas and liquid are not at equilibrium. Mix harder and test again, or use another type of reactor.",
            line="change",
            bars=("Keq",),
        ),
        Check(
            "note",
            "large-headspace",
            "L12 < 0.5",
            "Most of the compound is in the headspace. A smaller headspace would make the test more accurate.",
            line="12",
        ),
    ),
    plots=(_ratio_plot,),
)

STRIPPING_TEST = Form(
    ("c-xi",),
    "Keq and the stripping constant of an aerated batch reactor",
    (
        Line(
            "gas_flow",
            "Gas flow",
            "L/hr",
            valid=POSITIVE,
            help="The same as in the test with biomass.",
        ),
        Line("liquid_volume", "Liquid volume in the reactor", "L", valid=POSITIVE),
        Line("points", "Samples used", "", "count(col.x)"),
        Line(
            "slope",
            "Slope of −ln(C/C₀) on time",
            "1/hr",
            "slope(col.decline, col.x)",
            interpretation="Appendix C does not say how to draw the stripping test's line. Fbio uses least squares with a free intercept, so that the first sample weighs no more than the others.",
        ),
        Line("intercept", "Intercept", "", "intercept(col.decline, col.x)"),
        Line(
            "Keq",
            "Keq, as measured",
            HENRY_RATIO_UNIT,
            "slope * liquid_volume / gas_flow",
            result=True,
        ),
        Line(
            "expected",
            "Expected Keq",
            HENRY_RATIO_UNIT,
            valid=POSITIVE,
            help="Line 7 of the Henry's law form, or Keq from Form X.",
        ),
        Line(
            "ratio",
            "Measured over expected Keq",
            "",
            "Keq / expected",
            interpretation="Appendix C asks for a “satisfactory” comparison of Keq with Henry's law, and sets no tolerance. Fbio warns when they differ by more than 25 %.",
        ),
        Line("11", "Stripping constant", "1/hr", "gas_flow * Keq / liquid_volume", result=True),
    ),
    table=Table(
        (
            Line("time", "Time", "hr"),
            Line(
                "C", "Concentration", "mg/L", valid=POSITIVE, help="In the liquid or the headspace."
            ),
            Line("decline", "−ln(C/C₀)", "", "ln(first.C / C)"),
            left_out_column(),
            Line("x", "Time in the fit", "hr", "time", when=_KEPT, hidden=True),
        ),
        row_name="Sample",
        after="liquid_volume",
        min_rows=3,
        max_rows=MAX_SAMPLES,
        series=True,
    ),
    basis="derived",
    source="Appendix C, section III.D.1",
    purpose="Air through filtered effluent, with no biomass, shows how fast the reactor strips the compound.",
    checks=(
        _too_few(("slope", "intercept")),
        Check(
            "stop",
            "no-stripping",
            "slope <= 0",
            "The concentration does not fall with time, so the test gives no Keq. Run it longer, or take Keq from Form X.",
            line="slope",
            bars=("Keq",),
        ),
        Check(
            "warning",
            "keq-differs",
            "abs(ratio - 1) > 0.25",
            "The measured Keq is {ratio} times the expected one. Validate it with Form X; if the reactor is not at equilibrium, change it or use another type of test.",
            line="ratio",
        ),
    ),
    plots=(_stripping_plot,),
)
