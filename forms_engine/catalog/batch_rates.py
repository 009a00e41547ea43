from forms_engine.catalog.common import K1_UNIT
from forms_engine.catalog.continuous_k1 import biomass
from forms_engine.core.forms import Check, Form, Line, Range, Table, left_out_column
from forms_engine.core.plots import Plot, Series, points
from forms_engine.core.sheets import Sheet

MAX_SAMPLES = 500
MAXIMUM_RATE_UNIT = "mg/g-hr"
HEADSPACE_FACTOR = Range("above 0 and at most 1", 0, 1, above_low=True)


def _plot(sheet: Sheet) -> Plot | None:
    kept = points(sheet.column("D"), sheet.column("G_fitted"))
    out = [row for row in sheet.rows if row["left_out"].known]
    slope, intercept = sheet["4"].number, sheet["5"].number
    if not kept:
        return None
    line = (
        tuple((d, intercept + slope * d) for d in (0.0, max(d for d, _ in kept)))
        if slope is not None and intercept is not None
        else ()
    )
    return Plot(
        "Reciprocal of the adjusted rate against concentration",
        "Log mean concentration, column D (mg/L)",
        "1 / adjusted rate, column G (hr)",
        (
            Series("Intervals", kept),
            Series("Least squares", line, "line"),
            Series("Left out", points((r["D"] for r in out), (r["G"] for r in out)), "left-out"),
        ),
    )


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
        Line(
            "4",
            "Slope of column G on column D",
            "hr-L/mg",
            "slope(col.G_fitted, col.D)",
            reading="EPA draws the line of the batch test “near the intercept”. Fbio uses least squares over all intervals, unless you leave some out with a reason.",
        ),
        Line("5", "Intercept", "hr", "intercept(col.G_fitted, col.D)"),
        Line("6", "First-order rate constant, Qm/Ks", K1_UNIT, "1 / (L5 * L2 * L3)"),
        Line(
            "7",
            "Zero-order rate constant, Qm",
            MAXIMUM_RATE_UNIT,
            "1 / (L4 * L2 * L3)",
            when="L4 * max(col.D) > 1e-9 * abs(L5)",  # rounding noise is no slope
        ),
        Line("8", "Concentration in the full-scale unit", "mg/L"),
        Line(
            "F_at_8",
            "Adjusted rate at that concentration",
            "1/hr",
            "interpolate(L8, col.D, col.F_fitted)",
        ),
        Line(
            "G_at_8_se",
            "Standard error of the line at that concentration",
            "%",
            "100 * residual_sd(col.G_fitted, col.D_fitted) / (L5 + L4 * L8)"
            " * sqrt(1 / count(col.D_fitted) + ((L8 - mean(col.D_fitted)) / stdev(col.D_fitted)) ** 2 / (count(col.D_fitted) - 1))",
            when="present(L7) and not present(F_at_8) and count(col.D_fitted) > 2",
            reading="EPA does not say how far the line of the batch test may be extended. Outside the data Fbio gives no K1 when the line's standard error there exceeds its value.",
        ),
        Line(
            "9",
            "Effective biorate constant, K1",
            K1_UNIT,
            "F_at_8 / (L2 * L3) if present(F_at_8) else L7 / (L7 / L6 + L8)",
            result=True,
            reading="EPA looks up the rate at line 8 in column F. Fbio interpolates linearly between the values of column D, and outside them uses the Monod constants of lines 6 and 7.",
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
            bars=("C",),
            each_row=True,
        ),
        Check(
            "stop",
            "too-few-samples",
            "count(col.S) < 6",
            "A batch test needs at least six quantified samples, and this one has {count(col.S)}. Repeat it with more samples or with diluted biomass.",
            line="4",
            bars=("4", "5", "F_at_8", "9"),
        ),
        Check(
            "stop",
            "intercept-not-positive",
            "L5 <= 0",
            "The intercept is {L5} hr, so there is no first-order constant. Sample down to lower concentrations, or smooth the data.",
            line="5",
            bars=("6", "7", "9"),
        ),
        Check(
            "stop",
            "outside-the-data",
            "L5 > 0 and not present(L7) and not present(F_at_8)",
            "The data show no saturation, so they cannot be extended to {L8} mg/L. Repeat the test over a range that includes this concentration.",
            line="8",
            bars=("9",),
        ),
        Check(
            "stop",
            "k1-not-determined",
            "G_at_8_se > 100",
            "The intervals scatter too much to be extended to {L8} mg/L: the line's standard error there is {G_at_8_se} %. Smooth the data, leave out the intervals far from that concentration, or repeat the test over a range that includes it.",
            line="G_at_8_se",
            bars=("9",),
        ),
        Check(
            "warning",
            "interval-left-out",
            "present(C) and not present(G) and not present(left_out)",
            "The concentration does not fall in this interval, or no faster than stripping explains, so the interval is left out.",
            line="F",
            each_row=True,
        ),
        Check(
            "warning",
            "no-saturation",
            "L5 > 0 and not present(L7)",
            "The slope is not positive: the data show no saturation, and give no zero-order constant.",
            line="4",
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
            "present(L9) and not present(F_at_8)",
            "Line 8 lies outside the values of column D, so line 9 comes from the Monod constants.",
            line="9",
        ),
        Check(
            "note",
            "stripping-dominates",
            "L1 * L5 > 1",
            "Stripping is faster than biodegradation in this test, so K1 is uncertain. Consider less air or more biomass.",
            line="1",
        ),
    ),
    plots=(_plot,),
)
