"""Does the water just inside the inlet already look like the effluent?"""

from dataclasses import replace

from forms_engine.core.forms.form import Form
from forms_engine.core.forms.lines import POSITIVE, Check, Line, Table, left_out_column
from forms_engine.core.plots.plot import Plot, Series
from forms_engine.core.sheets.sheet import Sheet
from forms_engine.core.values.value import points

_PLACES = {"inlet": "Inlet", "unit": "In the unit", "exit": "Exit"}
_VERDICTS = ("mixed_by_t", "mixed_by_slope", "mixed")
_DECIDING = "(slope_ratio if trend else t)"
_PAIRED = "present(unit_used) and present(exit_used)"


def _statistics(place: str) -> tuple[Line, ...]:
    used = f"col.{place}_used"
    return (
        Line(f"{place}_sum", f"Sum, {place}", "mg/L", f"total({used})", section=_PLACES[place]),
        Line(f"{place}_n", f"Number of results, {place}", "", f"count({used})"),
        Line(f"{place}_mean", f"Mean, {place}", "mg/L", f"mean({used})"),
        Line(f"{place}_sd", f"Standard deviation, {place}", "mg/L", f"stdev({used})"),
        Line(
            f"{place}_cv",
            f"Coefficient of variation, {place}",
            "%",
            f"100 * {place}_sd / {place}_mean",
        ),
    )


def _trend(place: str) -> Line:
    """The slope against its standard error, multiplied out so that zero scatter divides nothing."""
    fit, n = f"col.{place}_used, col.{place}_order", f"{place}_n"
    return Line(
        f"{place}_trend",
        f"The {place} results trend with time",
        "",
        f"abs(slope({fit})) * stdev(col.{place}_order) * sqrt({n} - 1) > student_t(0.975, {n} - 2) * residual_sd({fit})",
        kind="yes-no",
    )


def _unit_against_exit(sheet: Sheet) -> Plot | None:
    kept = points(sheet.column("paired_exit"), sheet.column("paired_unit"))
    if not kept:
        return None
    dropped = [row for row in sheet.rows if row["left_out"].known]
    far = max(x for x, _ in kept)
    rise = sheet["slope"].number
    series = (
        Series("Sets of samples", kept),
        Series("Fit through the origin", ((0, 0), (far, rise * far)) if rise else (), "line"),
        Series("Unit equals exit", ((0, 0), (far, far)), "guide"),
        Series(
            "Left out",
            points((row["exit"] for row in dropped), (row["unit"] for row in dropped)),
            "left-out",
        ),
    )
    return Plot("Unit against exit", "Exit (mg/L)", "In the unit (mg/L)", series)


def _in_order(sheet: Sheet) -> Plot | None:
    series = tuple(
        Series(
            _PLACES[place],
            points(sheet.column(f"{place}_order"), sheet.column(f"{place}_used")),
            "joined",
        )
        for place in ("unit", "exit")
    )
    if not series[0].points:
        return None
    ticks = tuple((row, str(row)) for row in range(1, len(sheet.rows) + 1))
    return Plot("Results in the order taken", "Set", "Concentration (mg/L)", series, x_ticks=ticks)


INDICATOR = Form(
    ("tm-8",),
    "Indicator parameter test of mixing",
    (
        Line(
            "indicator",
            "Indicator parameter",
            kind="text",
            help="One that the unit biodegrades and does not make, such as COD, TOC or a volatile compound of the feed.",
        ),
        Line(
            "separate_feeds",
            "Different feeds enter by separate inlets",
            kind="yes-no",
            default=False,
        ),
        *(line for place in _PLACES for line in _statistics(place)),
        Line(
            "sets_asked",
            "Sets that EPA recommends at this scatter",
            "",
            "3 if cv <= 10 else 4 if cv <= 15 else 6 if cv <= 20 else 9 if cv <= 30 else 12 if cv <= 40 else 15",
            section="Number of sets",
            interpretation="EPA lists the sets needed at coefficients of variation of 10, 15, 20, 30, 40 and 50. "
            "Fbio goes by the larger coefficient of unit and exit, and between two rows takes the higher.",
        ),
        Line(
            "cv", "The larger coefficient of variation", "%", "max(unit_cv, exit_cv)", hidden=True
        ),
        Line("pairs", "Sets with both a unit and an exit result", "", "count(col.paired_exit)"),
        Line(
            "inlet_minus_unit",
            "Inlet mean less unit mean",
            "mg/L",
            "inlet_mean - unit_mean",
            section="Method 1: Student's t test",
        ),
        Line("unit_minus_exit", "Unit mean less exit mean", "mg/L", "unit_mean - exit_mean"),
        Line("df", "Degrees of freedom", "", "unit_n + exit_n - 2"),
        Line("t_critical", "t at 95 % confidence, one-sided", "", "student_t(0.95, df)"),
        Line(
            "Sw",
            "Pooled standard deviation",
            "mg/L",
            "sqrt((unit_sd ** 2 * (unit_n - 1) + exit_sd ** 2 * (exit_n - 1)) / df)",
            interpretation="The text divides the pooled variance by n₁ + n₂ + 1, the form by n₁ + n₂ − 2. The form is right.",
        ),
        Line(
            "t",
            "Test parameter",
            "",
            "unit_minus_exit / (Sw * sqrt(1 / unit_n + 1 / exit_n))",
            when="Sw > 0",
            against="t_critical",
            interpretation="The form's “−D” is the unit mean less the exit mean, as in the text.",
        ),
        Line(
            "mixed_by_t",
            "Well mixed by the t test",
            "",
            "unit_mean <= exit_mean or (Sw > 0 and t <= t_critical)",
            kind="yes-no",
        ),
        Line(
            "slope",
            "Slope of unit on exit",
            "",
            "sumproduct(col.paired_exit, col.paired_unit) / sumproduct(col.paired_exit, col.paired_exit)",
            section="Method 2: slope equivalency",
        ),
        Line("intercept", "Intercept, held at zero", "mg/L", "0"),
        Line(
            "slope_se",
            "Standard error of the slope",
            "",
            "sqrt(total(col.squared_residual) / (pairs - 1) / sumproduct(col.paired_exit, col.paired_exit))",
        ),
        Line(
            "r_squared",
            "r², about the origin",
            "",
            "1 - total(col.squared_residual) / sumproduct(col.paired_unit, col.paired_unit)",
        ),
        Line(
            "slope_ratio",
            "Distance of the slope from 1, in standard errors",
            "",
            "abs(slope - 1) / slope_se",
            when="slope_se > 1e-12 * slope",
            against="t_critical",
        ),
        Line(
            "mixed_by_slope",
            "Well mixed by the slope",
            "",
            "slope_ratio <= t_critical if present(slope_ratio) else slope == 1",
            kind="yes-no",
            interpretation="EPA's “z value” is looked up with degrees of freedom, so it is Student's t. Fbio warns when 1.645 would change the verdict.",
        ),
        replace(_trend("unit"), section="Which method decides"),
        _trend("exit"),
        Line(
            "trend",
            "There is a time trend, so the slope decides",
            kind="yes-no",
            default_formula="unit_trend or exit_trend",
            default_note="What the two tests found. Confirm it from the plot.",
            interpretation="EPA does not say when a time trend is significant. Fbio tests unit and exit against the order of the sets, two-sided at 5 %, and the preparer confirms.",
        ),
        Line(
            "mixed",
            "The unit is thoroughly mixed",
            "",
            "mixed_by_slope if trend else mixed_by_t",
            kind="yes-no",
            result=True,
        ),
    ),
    table=Table(
        (
            *(
                Line(
                    place,
                    label,
                    "mg/L",
                    valid=POSITIVE,
                    needed="row <= 3 and not present(left_out)",
                )
                for place, label in _PLACES.items()
            ),
            left_out_column(),
            *(
                Line(
                    f"{place}_used",
                    f"{label}, as used",
                    "mg/L",
                    place,
                    when="not present(left_out)",
                    hidden=True,
                )
                for place, label in _PLACES.items()
            ),
            *(
                line
                for place in ("unit", "exit")
                for line in (
                    Line(
                        f"{place}_order",
                        f"Order of the {place} result",
                        "",
                        "row",
                        when=f"present({place}_used)",
                        hidden=True,
                    ),
                    Line(
                        f"paired_{place}",
                        f"{_PLACES[place]}, in a pair",
                        "mg/L",
                        place,
                        when=_PAIRED,
                        hidden=True,
                    ),
                )
            ),
            Line(
                "squared_residual",
                "Squared residual",
                "",
                "(paired_unit - slope * paired_exit) ** 2",
                hidden=True,
            ),
        ),
        row_name="Set",
        after="separate_feeds",
        min_rows=3,
        max_rows=200,
    ),
    purpose="Compares samples taken just inside the inlet with the effluent. Enter the sets in the order taken, all within 24 hours.",
    checks=(
        Check(
            "stop",
            "separate-feeds",
            "separate_feeds",
            "The indicator test does not apply where different feeds enter by separate inlets. Use the design or a tracer test.",
            line="separate_feeds",
            bars=_VERDICTS,
        ),
        Check(
            "stop",
            "too-few-sets",
            "min(inlet_n, pairs) < 3",
            "The test needs at least three whole sets that are not left out.",
            line="pairs",
            bars=("df", "slope", "unit_trend", "exit_trend", *_VERDICTS),
        ),
        Check(
            "warning",
            "incomplete-set",
            "not present(left_out) and count(inlet, unit, exit) < 3",
            "Set {row} lacks a result. Its other results count in the means, and the slope uses only sets with both unit and exit.",
            line="unit",
            each_row=True,
        ),
        Check(
            "warning",
            "weak-indicator",
            "inlet_minus_unit <= unit_mean",
            "The inlet mean exceeds the unit mean by only {inlet_minus_unit} mg/L, no more than the unit mean itself ({unit_mean} mg/L). EPA suggests another indicator or another route.",
            line="inlet_minus_unit",
        ),
        Check(
            "warning",
            "more-sets-recommended",
            "3 <= pairs < sets_asked",
            "At a coefficient of variation of {cv} %, EPA recommends {sets_asked} sets, and there are {pairs}. With too few, scatter can hide a real difference.",
            line="sets_asked",
        ),
        Check(
            "warning",
            "confirm-trend",
            "trend and not entered.trend",
            "The results trend with time, so the slope method decides. Look at the plot, and confirm it on this line.",
            line="trend",
        ),
        Check(
            "warning",
            "trend-overruled",
            "not trend if unit_trend or exit_trend else trend",
            "This answer differs from what the trend tests found. Say why.",
            line="trend",
        ),
        Check(
            "warning",
            "z-changes-verdict",
            f"mixed and {_DECIDING} > 1.645",
            f"The test parameter, {{{_DECIDING}}}, passes against Student's t ({{t_critical}}) but would fail against a z value of 1.645.",
            line="mixed",
        ),
    ),
    plots=(_unit_against_exit, _in_order),
)
