"""The table, lines and checks that the forms of a tracer curve share."""

from forms_engine.core.forms.lines import ANY, Check, Line, Table, left_out_column
from forms_engine.methods.checks.thresholds import SECOND_PEAK
from forms_engine.methods.tracers.second_peaks import turns_beyond_scatter


def hidden_line(key: str, label: str, unit: str, formula: str, when: str = "") -> Line:
    return Line(key, label, unit, formula, when=when, hidden=True)


def trapezoid(key: str, label: str, now: str, before: str) -> Line:
    formula = f"(time - earlier_time) * ({now}net + {before}earlier_net) / 2"
    return hidden_line(key, label, "", formula)


SLICE = trapezoid("slice", "Trapezoid of concentration", "", "")
FIRST_MOMENT = trapezoid(
    "first_moment", "Trapezoid of time × concentration", "time * ", "earlier_time * "
)


def curve_table(*columns: Line, after: str = "baseline") -> Table:
    """A point that is left out is bridged: `earlier_time` and `earlier_net` skip over it."""
    return Table(
        (
            Line("time", "Time since the release", "s", valid=ANY),
            Line(
                "concentration",
                "Tracer",
                "mg/L",
                valid=ANY,
                needed="not present(left_out)",
                help="A signal proportional to concentration, such as volts, gives the same times and variance: enter it as mg/L, and give no tracer mass.",
            ),
            left_out_column(),
            Line(
                "net",
                "Above the baseline",
                "mg/L",
                "concentration - baseline",
                when="time >= 0 and not present(left_out)",
            ),
            hidden_line(
                "background",
                "Reading before the release",
                "mg/L",
                "concentration",
                "time < 0 and not present(left_out)",
            ),
            hidden_line("out_of_order", "Point out of order", "", "row", "time <= prev.time"),
            hidden_line("used_time", "Time of a point in use", "s", "time", "present(net)"),
            hidden_line(
                "earlier_time",
                "Time of the point before",
                "s",
                "either(prev.used_time, prev.earlier_time)",
            ),
            hidden_line(
                "earlier_net", "The point before", "mg/L", "either(prev.net, prev.earlier_net)"
            ),
            *columns,
        ),
        row_name="Point",
        after=after,
        min_rows=4,
        series=True,
    )


BASELINE = Line(
    "baseline",
    "Baseline concentration",
    "mg/L",
    valid=ANY,
    default_formula="either(mean(col.background), 0)",
    default_note="The mean of the readings at negative times, or zero if there are none.",
    help="What the effluent reads with no tracer in it. It is subtracted from every point.",
)


def curve_checks(bars: tuple[str, ...]) -> tuple[Check, ...]:
    return (
        Check(
            "error",
            "times-out-of-order",
            "count(col.out_of_order) > 0",
            "Times must rise from point to point, and point {min(col.out_of_order)} is no later than the one before it.",
            bars=("net",),
        ),
        Check(
            "stop",
            "too-few-points",
            "count(col.net) < 4",
            "The curve needs at least four points from the release on that are not left out.",
            bars=bars,
        ),
        Check(
            "stop",
            "no-tracer",
            "max(col.net) <= 0",
            "No reading lies above the baseline, so the curve shows no tracer. Check the baseline and its unit.",
            line="baseline",
            bars=bars,
        ),
        Check(
            "warning",
            "baseline-not-entered",
            "not entered.baseline and count(col.background) == 0 and min(col.net) > 0.02 * max(col.net) > 0",
            "No reading is under {min(col.net)} mg/L, yet the baseline is taken as zero. Enter the baseline, even if it is 0.",
            line="baseline",
        ),
    )


PEAK_LINES = (
    Line("peak", "Peak concentration above the baseline", "mg/L", "max(col.net)"),
    Line("peak_time", "Time of the peak", "s", "min(col.at_peak)"),
    Line(
        "second_peak",
        "Height of any second peak, against the main one",
        "%",
        "100 * max(col.reversal) / peak",
        hidden=True,
    ),
)
PEAK_COLUMNS = (
    hidden_line("at_peak", "Time, if this is the peak", "s", "time", "net == peak"),
    hidden_line(
        "extreme",
        "Highest so far, and after the peak the lowest since",
        "mg/L",
        "max(net, prev.extreme) if time <= peak_time else min(net, prev.extreme)",
    ),
    hidden_line("reversal", "Fall before the peak, or rise after it", "mg/L", "abs(net - extreme)"),
)
_TURNS = f"second_peak > {100 * SECOND_PEAK.value:g}"
_BEYOND_SCATTER = f"{turns_beyond_scatter.__name__}(col.time, col.net)"


def peak_checks(bars: tuple[str, ...]) -> tuple[Check, ...]:
    return (
        Check(
            "stop",
            "no-peak",
            "peak_time == max(col.used_time)",
            "The last point is the highest, so the curve has not reached its peak. Add the later readings.",
            line="peak_time",
            bars=bars,
        ),
        Check(
            "warning",
            "several-peaks",
            f"{_TURNS} and {_BEYOND_SCATTER}",
            "The curve has more than one peak: it turns back by {second_peak} % of its height. That can mean short-circuiting, returning tracer or a faulty reading.",
            line="peak_time",
        ),
        Check(
            "note",
            "ragged-curve",
            f"{_TURNS} and not {_BEYOND_SCATTER}",
            "The curve turns back by {second_peak} % of its height, which the scatter of its readings can explain. The time of its peak is uncertain.",
            line="peak_time",
        ),
    )
