from forms_engine.core.forms.form import Form
from forms_engine.core.forms.lines import POSITIVE, Check, Line, Range, Table, left_out_column
from forms_engine.methods.common_lines import K1_UNIT
from forms_engine.methods.kinetics.batch.plots import curve_plot, reciprocal_plot
from forms_engine.methods.kinetics.continuous_k1_forms import biomass

MAX_SAMPLES = 500
MAXIMUM_RATE_UNIT = "mg/g-hr"
HEADSPACE_FACTOR = Range("above 0 and at most 1", 0, 1, above_low=True)
ESTIMATORS = {
    "curve": "A direct fit to the samples",
    "line": "EPA's straight line",
}
# Beyond this the 95 % interval of K1 reaches from half of it to one and a half times.
_UNCERTAIN = 25
POOR_FIT = 25  # % of scatter about a curve; a laboratory's duplicates agree far better
NEW_ESTIMATOR = "curve"
_CURVE, _LINE = "fit == 'curve'", "fit == 'line'"
_OUTSIDE = f"{_LINE} and L5 > 0 and not present(L7) and not present(F_at_8)"
# Stored with a test's first samples. A test without it keeps EPA's line, as it was signed.
BEGUN_WITH = Line(
    "test_fit",
    "The estimator that the batch test was begun with",
    kind="choice",
    choices=ESTIMATORS,
    needed=False,
    hidden=True,
)


def _of_curve(key: str, label: str, unit: str) -> Line:
    """EPA's line needs the direct fit too, for the scatter of the samples."""
    text = f"direct_fit('{key}', col.B, col.sample, L1)"
    return Line(f"curve_{key}", label, unit, text, hidden=True)


BATCH_RATES = Form(
    ("mz-12", "c-xii"),
    "Batch rates and the Monod constants",
    (
        Line("1", "Stripping rate constant", "1/hr", help="Zero for a sealed reactor."),
        biomass("2", "Biomass in the batch test"),
        Line(
            "3",
            "Headspace correction factor",
            valid=HEADSPACE_FACTOR,
            help="1 for an aerated reactor.",
        ),
        Line(
            "LOQ",
            "Limit of quantitation",
            "mg/L",
            needed=False,
            help="Results below it, and blank ones, are left out.",
        ),
        BEGUN_WITH,
        Line(
            "fit",
            "Lines 6, 7 and 9 come from",
            kind="choice",
            choices=ESTIMATORS,
            default_formula="either(test_fit, 'line')",
            any_is_default=True,
            help="The direct fit is much less affected by scatter, and also takes first-order data.",
            interpretation="The batch form allows the Monod parameters in place of its table. For the direct fit, Fbio fits the starting concentration, K1 and 1/Ks ≥ 0 "
            "of the integrated rate equation by least squares on the logarithm of concentration. It warns when the standard error of line 9 is over 25 %.",
        ),
        Line(
            "4",
            "Slope of column G on column D",
            "hr-L/mg",
            "slope(col.G_fitted, col.D)",
            interpretation="EPA draws the line of the batch test “near the intercept”. Fbio uses least squares over all intervals, unless you leave some out with a reason.",
        ),
        Line("5", "Intercept", "hr", "intercept(col.G_fitted, col.D)"),
        _of_curve("start", "Direct fit: concentration at the first sample", "mg/L"),
        _of_curve("slope", "Direct fit: slope", "hr-L/mg"),
        _of_curve("slope_se", "Direct fit: standard error of the slope", "hr-L/mg"),
        _of_curve("intercept", "Direct fit: intercept", "hr"),
        _of_curve("intercept_se", "Direct fit: standard error of the intercept", "hr"),
        _of_curve("correlation", "Direct fit: correlation of slope and intercept", ""),
        _of_curve("scatter", "Scatter of the samples about the direct fit", "%"),
        Line(
            "slope_used",
            "Slope of the direct fit, in place of line 4",
            "hr-L/mg",
            "curve_slope",
            when=_CURVE,
        ),
        Line(
            "intercept_used",
            "Intercept of the direct fit, in place of line 5",
            "hr",
            "curve_intercept",
            when=_CURVE,
        ),
        Line(
            "6",
            "First-order rate constant, Qm/Ks",
            K1_UNIT,
            f"1 / ((intercept_used if {_CURVE} else L5) * L2 * L3)",
        ),
        Line(
            "7",
            "Zero-order rate constant, Qm",
            MAXIMUM_RATE_UNIT,
            f"1 / ((slope_used if {_CURVE} else L4) * L2 * L3)",
            # Rounding noise is no slope.
            when=f"slope_used > 0 if {_CURVE} else L4 * max(col.D) > 1e-9 * abs(L5)",
        ),
        Line("8", "Concentration in the full-scale unit", "mg/L"),
        Line(
            "F_at_8",
            "Adjusted rate at that concentration",
            "1/hr",
            "interpolate(L8, col.D, col.F_fitted)",
            when=_LINE,
        ),
        Line(
            "G_at_8_se",
            "Standard error of the line at that concentration",
            "%",
            "100 * residual_sd(col.G_fitted, col.D_fitted) / (L5 + L4 * L8)"
            " * sqrt(1 / count(col.D_fitted) + ((L8 - mean(col.D_fitted)) / stdev(col.D_fitted)) ** 2 / (count(col.D_fitted) - 1))",
            when=f"{_LINE} and present(L7) and not present(F_at_8) and count(col.D_fitted) > 2",
            interpretation="EPA does not say how far the line of the batch test may be extended. Outside the data Fbio gives no K1 when the line's standard error there exceeds its value.",
        ),
        Line(
            "curve_se",
            "Standard error of the direct fit at that concentration",
            "%",
            "100 * sqrt(abs(curve_intercept_se ** 2 + (L8 * curve_slope_se) ** 2"
            " + 2 * curve_correlation * curve_intercept_se * L8 * curve_slope_se)) / (curve_intercept + curve_slope * L8)",
            hidden=True,
        ),
        Line(
            "9",
            "Effective biorate constant, K1",
            K1_UNIT,
            f"1 / ((intercept_used + slope_used * L8) * L2 * L3) if {_CURVE}"
            " else F_at_8 / (L2 * L3) if present(F_at_8) else L7 / (L7 / L6 + L8)",
            result=True,
            interpretation="EPA looks up the rate at line 8 in column F. With EPA's line, Fbio interpolates linearly between the values of column D, and outside them uses the Monod constants of lines 6 and 7.",
        ),
        Line(
            "F_at_8_se",
            "Standard error of the interpolated rate",
            "%",
            "curve_scatter * interpolation_error(L8, col.D_fitted, col.B, col.until) / F_at_8",
            when="present(F_at_8)",
            hidden=True,
        ),
        Line(
            "K1_se",
            "Standard error of line 9",
            "%",
            f"curve_se if {_CURVE} else sqrt(curve_se ** 2 + either(G_at_8_se, 0) ** 2) if count(col.unsmoothed) > 0"
            " else either(F_at_8_se, G_at_8_se)",
            when="present(L9)",
        ),
    ),
    table=Table(
        (
            Line("A", "Concentration", "mg/L", needed="row == 1"),
            Line("B", "Time", "hr"),
            Line(
                "S",
                "Quantified concentration",
                "mg/L",
                "A",
                # An uploaded non-detect arrives at its limit, with this reason.
                when="A > 0 and A >= either(LOQ, 0) and not (present(left_out) and left_out == 'Not detected')",
                hidden=True,
            ),
            Line(
                "C",
                "Rate for the interval",
                "mg/L-hr",
                "(A - next.A) / (next.B - B)",
                when="present(S) and present(next.S)",
            ),
            Line(
                "D",
                "Log mean concentration",
                "mg/L",
                "(A - next.A) / ln(A / next.A)",
                when="S != next.S",
            ),
            Line("E", "Rate over concentration", "1/hr", "C / D"),
            Line("F", "Adjusted rate", "1/hr", "E - L1"),
            Line("G", "1 / adjusted rate", "hr", "1 / F", when="E > L1"),
            left_out_column(),
            Line("G_fitted", "G in the fit", "hr", "G", when="not present(left_out)", hidden=True),
            Line("D_fitted", "D in the fit", "mg/L", "D", when="present(G_fitted)", hidden=True),
            Line("F_fitted", "F in the fit", "1/hr", "F", when="present(G_fitted)", hidden=True),
            Line("until", "End of the interval", "hr", "next.B", hidden=True),
            Line(
                "unsmoothed",
                "Sample before smoothing",
                "mg/L",
                valid=POSITIVE,
                needed=False,
                hidden=True,
            ),
            Line(
                "sample",
                "Sample in the direct fit",
                "mg/L",
                "either(unsmoothed, S)",
                when=f"not present(left_out) if {_CURVE} else count(unsmoothed, G_fitted, prev.G_fitted) > 0",
                hidden=True,
            ),
        ),
        row_name="Sample",
        after="LOQ",
        max_rows=MAX_SAMPLES,
        series=True,
    ),
    purpose="The biorate constant at the full-scale concentration, from the fall of concentration in a batch test.",
    checks=(
        Check(
            "error",
            "time-order",
            "next.B <= B",
            "The next sample's time, {next.B} hr, is not after this one's. Put the samples in order of time.",
            line="B",
            bars=("C", "sample"),
            each_row=True,
        ),
        Check(
            "stop",
            "too-few-samples",
            "count(col.S) < 6",
            "A batch test needs at least six quantified samples, and this one has {count(col.S)}. Repeat it with more samples or with diluted biomass.",
            line="4",
            bars=("4", "5", "slope_used", "intercept_used", "F_at_8", "9"),
        ),
        Check(
            "stop",
            "too-many-left-out",
            f"{_CURVE} and count(col.sample) < 6 <= count(col.S)",
            "The direct fit needs at least six samples, and {count(col.sample)} are left. It takes samples at any concentration, so leave out only faulty ones.",
            line="fit",
            bars=("slope_used", "intercept_used", "9"),
        ),
        Check(
            "stop",
            "no-curve",
            f"{_CURVE} and count(col.sample) >= 6 and not present(curve_intercept)",
            "No Monod curve fits these samples: the concentration does not fall, or no faster than stripping explains. Check the samples, the unit of time and line 1.",
            line="fit",
            bars=("slope_used", "intercept_used", "9"),
        ),
        Check(
            "stop",
            "curve-not-determined",
            f"{_CURVE} and count(col.sample) >= 6 and curve_se > 100",
            "The samples do not determine K1 at {L8} mg/L: its standard error there is {curve_se} %. Repeat the test over a range that includes this concentration.",
            line="9",
            bars=("9",),
        ),
        Check(
            "stop",
            "intercept-not-positive",
            f"{_LINE} and L5 <= 0",
            "The intercept is {L5} hr, so there is no first-order constant. Choose the direct fit, or sample down to lower concentrations.",
            line="5",
            bars=("6", "7", "9"),
        ),
        Check(
            "stop",
            "outside-the-data",
            _OUTSIDE,
            "The data show no saturation, so EPA's line cannot be extended to {L8} mg/L. Choose the direct fit, which takes first-order data, or repeat the test over a range that includes this concentration.",
            line="8",
            bars=("9",),
        ),
        Check(
            "stop",
            "k1-not-determined",
            "G_at_8_se > 100",
            "The intervals scatter too much to be extended to {L8} mg/L: the line's standard error there is {G_at_8_se} %. Choose the direct fit, leave out the intervals far from that concentration, or repeat the test over a range that includes it.",
            line="G_at_8_se",
            bars=("9",),
        ),
        Check(
            "warning",
            "k1-uncertain",
            f"K1_se > {_UNCERTAIN}",
            f"K1 is {{L9}} L/g-hr with a standard error of {{K1_se}} %, which is over {_UNCERTAIN} %. The samples scatter too much, or lie too far from {{L8}} mg/L. "
            f"{{'Repeat' if {_CURVE} else 'Choose the direct fit, or repeat'}} the test with more samples near that concentration.",
            line="9",
        ),
        Check(
            "warning",
            "poor-fit",
            f"{_CURVE} and present(L9) and K1_se <= {_UNCERTAIN} and curve_scatter > {POOR_FIT}",
            "The samples scatter by {curve_scatter} % about the direct fit, so one may be mistyped, or Monod's equation describes them poorly. Look at the plot.",
            line="fit",
        ),
        Check(
            "warning",
            "interval-left-out",
            f"{_LINE} and present(C) and not present(G) and not present(left_out)",
            "The concentration does not fall in this interval, or no faster than stripping explains, so the interval is left out.",
            line="F",
            each_row=True,
        ),
        Check(
            "warning",
            "no-saturation",
            f"{_LINE} and L5 > 0 and not present(L7)",
            "The slope is not positive: the data show no saturation, and give no zero-order constant.",
            line="4",
        ),
        *(
            Check(
                "note",
                "direct-fit-gives",
                f"{fault} and curve_se <= {_UNCERTAIN}",
                "The direct fit gives a K1 of {1 / ((curve_intercept + curve_slope * L8) * L2 * L3)} L/g-hr from the same samples, with a standard error of {curve_se} %.",
                line="9",
            )
            for fault in (_OUTSIDE, f"{_LINE} and L5 <= 0", f"{_LINE} and K1_se > {_UNCERTAIN}")
        ),
        Check(
            "note",
            "first-order",
            "slope_used == 0",
            "The samples show no saturation, so there is no zero-order constant, and K1 is the first-order one.",
            line="7",
        ),
        Check(
            "note",
            "zero-order",
            "curve_intercept_se > intercept_used and present(L9)",
            "The samples do not reach low enough to determine line 6. Line 9 has its own standard error.",
            line="6",
        ),
        Check(
            "note",
            "not-quantified",
            "not present(S)",
            "This result is blank or below the limit of quantitation, and is left out.",
            line="A",
            each_row=True,
        ),
        Check(
            "note",
            "monod-used",
            f"{_LINE} and present(L9) and not present(F_at_8)",
            "Line 8 lies outside the values of column D, so line 9 comes from the Monod constants.",
            line="9",
        ),
        Check(
            "note",
            "stripping-dominates",
            f"L1 * (intercept_used if {_CURVE} else L5) > 1",
            "Stripping is faster than biodegradation in this test, so K1 is uncertain. Consider less air or more biomass.",
            line="1",
        ),
    ),
    plots=(reciprocal_plot, curve_plot),
)
