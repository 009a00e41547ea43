"""The three forms that give the time to 95 % mixing."""

from forms_engine.core.forms.form import Form
from forms_engine.core.forms.lines import ANY, COUNT, POSITIVE, WHOLE, Check, Line
from forms_engine.core.plots.plot import Plot, Series
from forms_engine.core.sheets.sheet import Sheet
from forms_engine.core.values.value import points
from forms_engine.methods.checks.thresholds import FASTEST_CURRENT, RESIDENCE_APART
from forms_engine.methods.mixing.dispersion_forms import flow, recycle_flow, volume

TARGET_RATIO = 0.33
_TURNOVERS = 5
# Tracer that returns with the recycle stays for the volume over the wastewater flow alone.
_RESIDENCE_DIFFERS = (
    f"present(mean) and (mean < {1 - RESIDENCE_APART.value} * L10"
    f" or mean > {1 + RESIDENCE_APART.value} * L5 / L3)"
)
_NUMBERS = (0.025, 0.1, 0.15, 0.2, 0.25, 0.3, 0.5, 1, 2, 4, 6)
_RATIOS = (0.85, 0.8, 0.7, 0.6, 0.514, 0.459, 0.33, 0.199, 0.107, 0.042, 0.013)
_EQUATION = "0.314375 * L1 ** -0.5 - 0.114921"


def _passes(ratio: str) -> str:
    in_time = f"{ratio} * L2 / half_life < {TARGET_RATIO}"
    return f"({ratio} < {TARGET_RATIO} and (not present(half_life) or {in_time}))"


def too_quick(time: str, size: str, unless: str) -> Check:
    """`time` and `size` are the numbers of the lines that hold the mixing time and the volume."""
    least = f"{_TURNOVERS} * L{size} ** (1 / 3) / {FASTEST_CURRENT.value}"
    return Check(
        "warning",
        "mixes-too-quickly",
        f"L{time} < {least} and not ({unless})",
        f"No aerator or mixer can mix {{L{size}}} m³ in {{L{time}}} s: it takes at least {{{least}}} s. "
        "A time, a pumping rate or a dimension is probably in the wrong unit.",
        line=time,
    )


def _ratio_plot(sheet: Sheet) -> Plot | None:
    here = points([sheet["1"]], [sheet["3"]])
    if not here:
        return None
    span = (min(_NUMBERS[0], here[0][0]), max(_NUMBERS[-1], here[0][0]))
    series = (
        Series("EPA's table", tuple(zip(_NUMBERS, _RATIOS, strict=True)), "line"),
        Series("This unit", here),
        Series("Target ratio", tuple((x, TARGET_RATIO) for x in span), "guide"),
    )
    return Plot(
        "Mixing time ratio",
        "Dispersion number, D/uL",
        "Mixing time / retention time",
        series,
        log_x=True,
    )


FROM_DISPERSION = Form(
    ("tm-3",),
    "Mixing time from the dispersion number",
    (
        Line("1", "Dispersion number, D/uL", valid=POSITIVE),
        Line("2", "Retention time", "s", valid=POSITIVE),
        Line(
            "3",
            "Mixing time ratio",
            "",
            f"0.01 if L1 > 6 else {_EQUATION} if L1 < 0.025 else interpolate(L1, {_NUMBERS}, {_RATIOS})",
            interpretation="EPA does not say how to read between the rows of its table. Fbio interpolates linearly. From 0.25 up, EPA's equation follows "
            "the table and gives less than a straight line between rows, so Fbio warns when the equation would change the verdict of Form 5.",
        ),
        Line("4", "Mixing time", "s", "L2 * L3", result=True),
        Line(
            "equation_ratio",
            "Mixing time ratio by EPA's equation",
            "",
            _EQUATION,
            when="0.25 <= L1 <= 6",
            section="For comparison",
        ),
        Line(
            "half_life",
            "50 % stripping time",
            "s",
            valid=POSITIVE,
            needed=False,
            help="Only to test whether the equation would change the verdict of Form 5.",
        ),
    ),
    purpose="For submerged aeration: the time to 95 % mixing as a share of the retention time.",
    checks=(
        Check(
            "note",
            "below-mixing-table",
            "L1 < 0.025",
            "Below a dispersion number of 0.025 EPA's equation replaces the table, and the ratio jumps from 0.85 to over 1.87.",
            line="3",
        ),
        Check(
            "warning",
            "equation-changes-verdict",
            f"present(equation_ratio) and (not {_passes('equation_ratio')} if {_passes('L3')} else {_passes('equation_ratio')})",
            "The table gives a ratio of {L3} and EPA's equation {equation_ratio}, and Form 5's verdict differs between them. The table is used. Another route would settle it.",
            line="3",
        ),
    ),
    plots=(_ratio_plot,),
)

TRACER_SUMMARY = Form(
    ("tm-7",),
    "Summary of tracer results",
    (
        Line(
            "tracer", "Tracer used", kind="text", help="Such as lithium chloride or rhodamine WT."
        ),
        Line("1", "Where the tracer was released", kind="text"),
        Line("2", "Where the tracer was measured", kind="text"),
        flow("3"),
        recycle_flow("4"),
        volume("5"),
        Line(
            "6",
            "Where the internal pumping draws from",
            kind="text",
            help="The draft tube of a surface aerator, the inlet of a jet mixer, the submerged agitators, or none.",
        ),
        Line(
            "7",
            "Time of the peak concentration",
            "s",
            needed=False,
            help="Blank for a step input, whose peak is extrapolated.",
        ),
        Line("8", "Time to reach 95 % of the peak", "s", valid=POSITIVE, result=True),
        Line("9", "Total inlet flow", "m3/s", "total(L3, L4)", section="Mixing time ratio"),
        Line("10", "Retention time", "s", "L5 / L9"),
        Line("11", "Mixing time ratio", "", "L8 / L10", against="12"),
        Line("12", "Target ratio", "", f"{TARGET_RATIO}"),
        Line("13", "The ratio is less than the target", "", "L11 < L12", kind="yes-no"),
        Line(
            "mean",
            "Mean residence time of the tracer",
            "s",
            valid=ANY,
            needed=False,
            section="Check for bypassing",
            help="From the curve, or from the test's report if it gives one.",
        ),
        Line("mean_share", "The same, against the retention time", "%", "100 * mean / L10"),
    ),
    purpose="The mixing time is the time that the effluent takes to reach 95 % of its peak tracer concentration. Form 5 gives the verdict.",
    checks=(
        Check(
            "warning",
            "95-percent-after-peak",
            "L8 > L7",
            "A curve reaches 95 % of its peak before the peak, not after. Check lines 7 and 8 and their units.",
            line="8",
        ),
        Check(
            "warning",
            "residence-times-differ",
            _RESIDENCE_DIFFERS,
            "The tracer stayed {mean / 3600} hr on average, where volume over flow is {L10 / 3600} hr, and Form 7 expects the two to agree. "
            "{'The flow bypasses much of the unit, so that it is not thoroughly mixed' if mean < L10 else 'The volume or the flow is wrong'}, or the times are in the wrong unit.",
            line="mean",
        ),
        too_quick("8", "5", unless=_RESIDENCE_DIFFERS),
    ),
)

FROM_PUMPING = Form(
    ("tm-9",),
    "Mixing time from the pumping rate",
    (
        Line("1", "Type of mixing equipment", kind="text", section="First type of equipment"),
        Line("2", "Number of units", valid=COUNT),
        Line(
            "3",
            "Pumping capacity of each",
            "m3/s",
            valid=POSITIVE,
            help="From the manufacturer, or an accurate correlation.",
        ),
        Line(
            "4",
            "Second type of mixing equipment",
            kind="text",
            needed="L5 > 0",
            section="Second type, if any",
        ),
        Line("5", "Number of units of the second type", valid=WHOLE, needed="entered.L6"),
        Line("6", "Pumping capacity of each of the second type", "m3/s", needed="L5 > 0"),
        Line("7", "Volume of the unit", "m3", valid=POSITIVE, section="Mixing time"),
        Line("8", "Flow of the first type", "m3/s", "L2 * L3"),
        Line("9", "Flow of the second type", "m3/s", "L5 * L6"),
        Line("10", "Total pumped flow", "m3/s", "total(L8, L9)"),
        Line("11", "Turnover time", "s", "L7 / L10"),
        Line("12", "Mixing time", "s", f"{_TURNOVERS} * L11", result=True),
    ),
    purpose="For surface aerators and jets: five turnovers of the unit's volume give 95 % mixing.",
)
