"""A measured tracer curve, read three ways: a pulse's rise, a step's rise, and a pulse's moments."""

from forms_engine.core.forms.form import Form
from forms_engine.core.forms.lines import POSITIVE, Check, Line, Solve
from forms_engine.methods.tracers.curve_parts import (
    BASELINE,
    FIRST_MOMENT,
    PEAK_COLUMNS,
    PEAK_LINES,
    SLICE,
    curve_checks,
    curve_table,
    hidden_line,
    peak_checks,
    trapezoid,
)
from forms_engine.methods.tracers.plots import (
    extrapolation_plot,
    moments_plot,
    pulse_plot,
    rise_plot,
    step_plot,
)
from forms_engine.methods.zones.epa_tables import variance_from_dispersion

_TM_SECTION = "Thoroughly mixed document, section IV.C"
_CROSSING = hidden_line(
    "crossing",
    "Time at which the curve rises through 95 %",
    "s",
    "earlier_time + (time - earlier_time) * (level - earlier_net) / (net - earlier_net) if present(earlier_net) else time",
    "net >= level and (not present(earlier_net) or earlier_net < level)",
)
_RISE_LINES = (
    Line("level", "95 % of the peak", "mg/L", "0.95 * peak"),
    Line(
        "time_95",
        "Time to reach 95 % of the peak",
        "s",
        "min(col.crossing)",
        result=True,
        interpretation="EPA reads this time from a graph. Fbio takes the first crossing, linear between points.",
    ),
)
_RISE_CHECKS = (
    Check(
        "stop",
        "high-at-release",
        "either(col.net) >= level and min(col.used_time) == 0",
        "The reading at time zero is already at 95 % of the peak, so the curve shows no mixing time. Count the times from the release of the tracer.",
        line="time_95",
        bars=("time_95",),
    ),
    Check(
        "note",
        "rise-not-sampled",
        "either(col.net) >= level and min(col.used_time) > 0",
        "The first point is already at 95 % of the peak. Its time is taken as the mixing time, which may in truth be shorter.",
        line="time_95",
    ),
)

PULSE = Form(
    ("tm-tracer-pulse",),
    "Tracer curve after a pulse",
    (
        BASELINE,
        *PEAK_LINES,
        *_RISE_LINES,
        hidden_line("end", "The last point", "mg/L", "max(either(last.net, last.earlier_net), 0)"),
        hidden_line(
            "decay",
            "Time constant of the fall after the peak",
            "s",
            "total(col.falling) / (peak - end)",
            "end < 0.75 * peak and total(col.falling) > 0",
        ),
        Line(
            "mean",
            "Mean residence time",
            "s",
            "(total(col.first_moment) + end * decay * (max(col.used_time) + decay)) / (total(col.slice) + end * decay)",
            when="present(decay) and total(col.slice) > 0 and total(col.first_moment) > 0",
            interpretation="Form 7 expects the tracer's retention time to be about the theoretical one, but has no line for it. Fbio takes the curve's mean, "
            "and continues an unfinished tail at the rate at which the curve has fallen since its peak.",
        ),
    ),
    table=curve_table(
        *PEAK_COLUMNS,
        _CROSSING,
        SLICE,
        FIRST_MOMENT,
        hidden_line("falling", "Trapezoid after the peak", "", "slice", "time > peak_time"),
    ),
    basis="derived",
    source=_TM_SECTION,
    purpose="The effluent's tracer concentration after a pulse at the inlet gives lines 7 and 8 of Form 7, and its graph.",
    checks=(
        *curve_checks(("peak",)),
        *peak_checks(("level",)),
        *_RISE_CHECKS,
        Check(
            "note",
            "mean-not-determined",
            "present(time_95) and not present(mean)",
            "The curve ends before it has fallen by a quarter, so it gives no mean residence time and cannot rule out bypassing. Add later readings if you have them.",
            line="time_95",
        ),
    ),
    plots=(pulse_plot, rise_plot),
)

STEP = Form(
    ("tm-tracer-step",),
    "Tracer curve after a step",
    (
        BASELINE,
        Line(
            "long_time",
            "Start of the long times",
            "s",
            valid=POSITIVE,
            default_formula="max(col.used_time) / 2",
            default_note="Half of the test's length.",
            when="count(col.net) >= 4",
            interpretation="EPA does not say which times are “long”. The default is the second half of the test.",
        ),
        Line(
            "peak",
            "Peak: the intercept of concentration against 1/time",
            "mg/L",
            "intercept(col.net, col.inverse_time)",
        ),
        Line(
            "rise", "Slope of that line", "mg-s/L", "slope(col.net, col.inverse_time)", hidden=True
        ),
        *_RISE_LINES,
        hidden_line("plateau", "Median of the points after that time", "mg/L", "median(col.late)"),
        Line(
            "mean",
            "Mean residence time",
            "s",
            "max(col.used_time) - (total(col.slice) + min(col.used_time) * either(col.net) / 2) / plateau",
            when="present(time_95) and plateau > 0",
            interpretation="After a step, Fbio takes the mean residence time as the area between the curve and its median level after the 95 % time, over that level.",
        ),
    ),
    table=curve_table(
        Line("inverse_time", "1/time", "1/s", "1 / time", when="used_time >= long_time"),
        _CROSSING,
        SLICE,
        hidden_line("late", "A point after the 95 % time", "mg/L", "net", "used_time >= time_95"),
    ),
    basis="derived",
    source=_TM_SECTION,
    purpose="After a step change the peak is where the curve is heading. This gives line 8 of Form 7, and its graph.",
    checks=(
        *curve_checks(("peak", "rise")),
        Check(
            "stop",
            "too-few-long-times",
            "count(col.net) >= 4 and count(col.inverse_time) < 3",
            "The peak is not determined: it takes at least three points at long times. Add readings, or start the long times earlier.",
            line="long_time",
            bars=("peak", "rise"),
        ),
        Check(
            "stop",
            "not-a-step",
            "peak < 0.9 * max(col.net)",
            "The curve heads for {peak} mg/L, well under its highest reading. If the late readings scatter, add more or start the long times earlier. If the tracer was a pulse, use the pulse route.",
            line="peak",
            bars=("level",),
        ),
        Check(
            "stop",
            "step-unfinished",
            "max(col.net) < level",
            "The curve never reaches 95 % of its extrapolated peak ({level} mg/L), so the mixing time is not determined. Add later readings.",
            line="time_95",
            bars=("time_95",),
        ),
        *_RISE_CHECKS,
        Check(
            "note",
            "step-is-slow",
            "present(time_95)",
            "Even an ideally mixed tank takes three retention times to reach 95 % of a step, against a target of 0.33. A pulse test is the fairer way to show thorough mixing.",
            line="time_95",
        ),
    ),
    plots=(step_plot, extrapolation_plot),
)


MOMENTS = Form(
    ("mz-tracer-curve",),
    "Tracer curve analysis",
    (
        BASELINE,
        *PEAK_LINES,
        Line(
            "tail",
            "Last point, against the peak",
            "%",
            "100 * either(last.net, last.earlier_net) / peak",
        ),
        Line("area", "Area under the curve", "mg-s/L", "total(col.slice)"),
        Line("mean", "Mean residence time", "s", "total(col.first_moment) / area", result=True),
        Line("variance", "Variance", "s2", "total(col.second_moment) / area - mean ** 2"),
        Line(
            "dimensionless_variance",
            "Dimensionless variance, σ²",
            "",
            "variance / mean ** 2",
            result=True,
            interpretation="The text calls the standard deviation over the mean the dimensionless variance. It is the square of that ratio.",
        ),
        Line(
            "dispersion_number",
            "Dispersion number with this variance (Table 1)",
            valid=POSITIVE,
            when="0.0001 < dimensionless_variance < 0.9999",
            solve=Solve("mismatch", 1e-5, 1e4, "No dispersion number has this variance."),
            help="For information. The equation reaches only variances under 1.",
        ),
        Line(
            "mismatch",
            "Variance at that dispersion number, less the measured one",
            "",
            f"({variance_from_dispersion('dispersion_number')}) - dimensionless_variance",
            hidden=True,
        ),
    ),
    table=curve_table(
        *PEAK_COLUMNS,
        SLICE,
        FIRST_MOMENT,
        trapezoid(
            "second_moment",
            "Trapezoid of time² × concentration",
            "time ** 2 * ",
            "earlier_time ** 2 * ",
        ),
    ),
    basis="derived",
    source="Multiple zones document, section IV.C.3",
    purpose="The effluent's tracer concentration after a pulse at the inlet, summed by the trapezoid rule.",
    checks=(
        *curve_checks(("peak", "area")),
        *peak_checks(("area",)),
        Check(
            "stop",
            "curve-below-baseline",
            "area <= 0 or total(col.first_moment) <= 0",
            "Too much of the curve lies at or below the baseline for it to have a mean. Check the baseline.",
            line="area",
            bars=("mean",),
        ),
        Check(
            "stop",
            "no-variance",
            "variance <= 1e-9 * mean ** 2",
            "The curve has no positive variance: it has a single point above the baseline, or its tail lies below it.",
            line="variance",
            bars=("dimensionless_variance",),
        ),
        Check(
            "warning",
            "tail-cut-off",
            "tail > 5",
            "The last point is still at {tail} % of the peak. The missing tail makes the mean and the variance too small.",
            line="tail",
        ),
        Check(
            "warning",
            "start-cut-off",
            "area > 0 and min(col.used_time) * either(col.net) / 2 > 0.05 * area",
            "Much tracer had already left before the first point, and the sums miss it. Add the earlier readings, with the one at the release.",
            line="area",
        ),
    ),
    plots=(moments_plot,),
)
