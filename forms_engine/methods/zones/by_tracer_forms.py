"""From a tracer curve's mean, variance and peak to a number of zones."""

from forms_engine.core.forms.form import Form
from forms_engine.core.forms.lines import POSITIVE, Check, Line, Range, Table
from forms_engine.methods.checks.thresholds import PAIR_APART, RESIDENCE_APART
from forms_engine.methods.mixing.dispersion_forms import flow, recycle_flow, volume
from forms_engine.methods.zones import backmixed_tanks
from forms_engine.methods.zones.by_dispersion_form import TABLE_RATIO
from forms_engine.methods.zones.epa_tables import (
    DEFAULT_RATIO,
    RATIOS,
    TABLE_4,
    TABLE_4_INTERPRETATION,
    TANKS,
    exact_variance,
    in_words,
    stepped,
)

_SECTION = "Multiple zones document, section IV.C.3"
_VARIANCE = "Dimensionless variance of one pass, σ²"

ONE_PASS = Form(
    ("mz-tracer-pass",),
    "One pass of the tracer",
    (
        Line("mean", "Mean residence time, as measured", "s", valid=POSITIVE),
        Line("measured_variance", "Dimensionless variance, as measured", valid=POSITIVE),
        volume("volume"),
        flow("flow"),
        recycle_flow("recycle"),
        Line(
            "returns",
            "Tracer came back with the recycle",
            kind="yes-no",
            when="recycle > 0",
            section="Correction for the recycle",
            help="Answer no only if the recycle carried no tracer during the test.",
        ),
        Line("total_flow", "Total inlet flow", "m3/s", "total(flow, recycle)"),
        Line(
            "R",
            "Share of the flow that returns tracer",
            "",
            "recycle / total_flow if either(returns, False) else 0",
        ),
        Line("pass_mean", "Mean residence time of one pass", "s", "(1 - R) * mean"),
        Line(
            "variance",
            _VARIANCE,
            "",
            "(measured_variance - R) / (1 - R)",
            result=True,
            interpretation="EPA requires a correction for tracer that returns with the recycle, but gives none. Fbio lets that share return at once, which ignores the clarifier's delay.",
        ),
        Line(
            "retention",
            "Hydraulic residence time",
            "s",
            "volume / total_flow",
            section="Checks of the test",
        ),
        Line(
            "time_ratio",
            "Tracer's time against the hydraulic time",
            "%",
            "100 * pass_mean / retention",
        ),
        Line("area", "Area under the curve", "mg-s/L", valid=POSITIVE, needed="present(mass)"),
        Line("recovered", "Tracer recovered", "g", "area * total_flow * (1 - R)"),
        Line("mass", "Tracer released", "g", valid=POSITIVE, needed=False),
        Line("recovery", "Recovery", "%", "100 * recovered / mass"),
    ),
    basis="derived",
    source=_SECTION,
    purpose="Takes out the tracer that returned with the recycle, and checks the test against the unit's volume and flow.",
    checks=(
        Check(
            "stop",
            "variance-below-recycle",
            "measured_variance <= R",
            "A recycle of {100 * R} % of the flow would alone spread the tracer more than was measured (σ² = {measured_variance}). The tail is cut off, or the tracer did not return at once.",
            line="variance",
            bars=("variance",),
        ),
        Check(
            "note",
            "recycle-corrected",
            "R > 0",
            "The mean and variance are corrected as if the recycle returned its tracer at once. This ignores the delay in the clarifier.",
            line="variance",
        ),
        Check(
            "warning",
            "residence-times-differ",
            f"abs(time_ratio - 100) > {100 * RESIDENCE_APART.value}",
            f"The tracer's mean residence time is {{time_ratio}} % of volume over flow, more than {100 * RESIDENCE_APART.value:g} % off. That points to bypassing, dead volume, an unsuitable tracer or a wrong time unit.",
            line="time_ratio",
        ),
        Check(
            "warning",
            "tracer-recovery",
            "abs(recovery - 100) > 25",
            "The curve accounts for {recovery} % of the tracer released, more than 25 % off. Check the mass, the flow, the baseline and the concentration's unit.",
            line="recovery",
        ),
    ),
)

BY_VARIANCE = Form(
    ("mz-zones-variance",),
    "Zones by Table 4",
    (
        Line("variance", _VARIANCE, valid=POSITIVE),
        Line(
            "zones",
            "Number of zones",
            "",
            stepped(TABLE_4, "variance", 10),
            result=True,
            help=f"σ² {in_words(TABLE_4)}; else 10.",
            interpretation=TABLE_4_INTERPRETATION,
        ),
        Line(
            "ratio",
            "Internal recycle (backmix) ratio",
            valid=Range("between 2 and 4, as Table 4 assumes", 2, 4),
            default=DEFAULT_RATIO,
            default_note="EPA's default, in the middle of Table 4's range of 2 to 4.",
            result=True,
        ),
        Line(
            "exact_variance",
            "Exact σ² of that many backmixed tanks, for comparison",
            "",
            exact_variance("zones", "ratio"),
        ),
    ),
    basis="derived",
    source=f"{_SECTION} and Table 4",
    purpose="For a unit whose internal recycle ratio is 2 to 4, as in basins with surface aerators.",
)

_OFFERS = ("Closest", "Second closest", "Third closest")
_PLACES = range(1, len(_OFFERS) + 1)


def _ranking(place: int) -> tuple[Line, Line]:
    """The pairs still in the running for this place, and the one that takes it."""
    left = " and ".join(f"row != min(col.row_{before})" for before in range(1, place))
    return (
        Line(
            f"left_{place}",
            "Distance, if not among the closer pairs",
            "",
            "distance",
            when=left,
            hidden=True,
        ),
        Line(
            f"row_{place}",
            f"Row of the {_OFFERS[place - 1].lower()} pair",
            "",
            "row",
            when=f"left_{place} == distance_{place}",
            hidden=True,
        ),
    )


def _offer(place: int) -> tuple[Line, ...]:
    name, row, width = _OFFERS[place - 1], f"min(col.row_{place})", len(RATIOS)
    return (
        Line(f"zones_{place}", f"{name}: zones", "", f"ceil({row} / {width})", section="The closest pairs" * (place == 1)),
        Line(f"ratio_{place}", f"{name}: recycle ratio", "", f"{row} - 1 - {width} * (zones_{place} - 1)"),
        Line(f"distance_{place}", f"{name}: distance", "", f"min(col.left_{place})"),
    )  # fmt: skip


DEPARTURE = (
    "Tables 5 and 6 depart widely from the exact model of backmixed tanks whenever the recycle ratio is above 0: "
    "for 2 tanks at a ratio of 4 the peak height is printed as 0.309 and is exactly 0.890."
)
_OFFERED = " or ".join(f"(zones == zones_{n} and ratio == ratio_{n})" for n in _PLACES)

BY_SHAPE = Form(
    ("mz-zones-peak",),
    "Zones by Tables 2, 5 and 6",
    (
        Line("variance", _VARIANCE, valid=POSITIVE),
        Line("peak_time", "Time of the peak", "s"),
        Line("retention", "Hydraulic residence time", "s", valid=POSITIVE),
        Line("peak", "Peak concentration above the baseline", "mg/L", valid=POSITIVE),
        Line("mass", "Tracer released", "g", valid=POSITIVE),
        volume("volume"),
        Line(
            "time",
            "Dimensionless peak time",
            "",
            "peak_time / retention",
            interpretation="Table 5 prints “8.0” for 5 tanks with no recycle. It is 0.8.",
        ),
        Line(
            "height",
            "Dimensionless peak concentration",
            "",
            "peak / (mass / volume)",
            interpretation=f"The printed tables decide, with the exact model beside them. {DEPARTURE}",
        ),
        Line("pairs", "Pairs that EPA tabulates", "", str(len(TANKS) * len(RATIOS)), hidden=True),
        *(line for place in _PLACES for line in _offer(place)),
        Line(
            "model_zones",
            "Closest by the exact model: zones",
            "",
            f"ceil(min(col.model_row) / {len(RATIOS)})",
            section="For comparison",
        ),
        Line(
            "model_ratio",
            "Closest by the exact model: recycle ratio",
            "",
            f"min(col.model_row) - 1 - {len(RATIOS)} * (model_zones - 1)",
        ),
        Line(
            "zones",
            "Number of zones chosen",
            valid=Range("a whole number from 1 to 10", 1, 10, whole=True),
            result=True,
            section="Your choice",
            help="More zones with more recycle give nearly the same curve, so let the unit's layout guide you. In doubt, EPA says to take more zones.",
        ),
        Line("ratio", "Internal recycle (backmix) ratio chosen", valid=TABLE_RATIO, result=True),
        Line(
            "exact_variance",
            "Exact σ² of that many backmixed tanks, for comparison",
            "",
            exact_variance("zones", "ratio"),
        ),
    ),
    table=Table(
        (
            Line("tanks", "Tanks", "", f"ceil(row / {len(RATIOS)})"),
            Line("recycle", "Recycle ratio", "", f"row - 1 - {len(RATIOS)} * (tanks - 1)"),
            Line("table_2", "σ², Table 2", "", "printed_variance(tanks, recycle)"),
            Line("model_variance", "σ², exact", "", exact_variance("tanks", "recycle")),
            Line("table_5", "Peak time, Table 5", "", "printed_peak_time(tanks, recycle)"),
            Line(
                "model_time",
                "Peak time, exact",
                "",
                f"{backmixed_tanks.exact_peak_time.__name__}(tanks, recycle)",
            ),
            Line("table_6", "Peak height, Table 6", "", "printed_peak_height(tanks, recycle)"),
            Line(
                "model_height",
                "Peak height, exact",
                "",
                f"{backmixed_tanks.exact_peak_height.__name__}(tanks, recycle)",
            ),
            Line(
                "distance",
                "Distance",
                "",
                "sqrt((variance - table_2) ** 2 + (time - table_5) ** 2 + (height - table_6) ** 2)",
                interpretation="EPA does not say how to weigh the three tables. Fbio ranks the pairs by the root of the summed squared differences, and the preparer chooses.",
            ),
            *(column for place in _PLACES for column in _ranking(place)),
            Line(
                "model_distance",
                "Distance from the exact model",
                "",
                "sqrt((variance - model_variance) ** 2 + (time - model_time) ** 2 + (height - model_height) ** 2)",
                hidden=True,
            ),
            Line(
                "model_row",
                "Row of the closest pair by the exact model",
                "",
                "row",
                when="model_distance == min(col.model_distance)",
                hidden=True,
            ),
        ),
        row_name="Pair",
        after="exact_variance",
        counted_by="pairs",
    ),
    basis="derived",
    source=f"{_SECTION} and Tables 2, 5 and 6",
    purpose="Compares the curve with each pair of tanks and recycle ratio that EPA tabulates, and lists the closest to choose from.",
    checks=(
        Check("note", "tables-5-and-6-depart", "present(height)", DEPARTURE, line="height"),
        Check(
            "warning",
            "no-close-pair",
            f"distance_1 > {PAIR_APART.value}",
            "Even the closest pair lies {distance_1} from the measured figures, so the tables describe this curve poorly. Consider Table 4.",
            line="distance_1",
        ),
        Check(
            "warning",
            "pair-not-offered",
            f"not ({_OFFERED})",
            "{zones} zones at a ratio of {ratio} is not among the three closest pairs. Say why you chose it.",
            line="zones",
        ),
    ),
)
