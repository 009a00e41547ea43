from forms_engine.core.forms.form import Form
from forms_engine.core.forms.lines import ANY, POSITIVE, Check, Line, Table

ZONE_ESTIMATE = Form(
    ("c-zone-estimate",),
    "Concentration of a zone that was not sampled",
    (
        Line(
            "position",
            "Mean position between the neighbours",
            "",
            "mean(col.position)",
            valid=ANY,
            interpretation="Appendix C does not say how an unsampled zone correlates with its neighbours. Fbio takes its mean position, in log concentration, "
            "between the nearest sampled zones over at least two earlier, fully sampled events, and reports the scatter.",
        ),
        Line("scatter", "Standard deviation of the position", "", "stdev(col.position)"),
        Line(
            "upstream_today",
            "Concentration in the sampled zone before, this day",
            "mg/L",
            valid=POSITIVE,
        ),
        Line(
            "downstream_today",
            "Concentration in the sampled zone after, this day",
            "mg/L",
            valid=POSITIVE,
        ),
        Line(
            "estimate",
            "Estimated concentration",
            "mg/L",
            "upstream_today * (downstream_today / upstream_today) ** position",
            result=True,
        ),
        Line(
            "spread",
            "Scatter of the estimate, one standard deviation",
            "%",
            "100 * (exp(scatter * abs(ln(downstream_today / upstream_today))) - 1)",
        ),
    ),
    table=Table(
        (
            Line("upstream", "Zone before", "mg/L", valid=POSITIVE),
            Line("zone", "This zone", "mg/L", valid=POSITIVE),
            Line("downstream", "Zone after", "mg/L", valid=POSITIVE),
            Line(
                "position",
                "Position",
                "",
                "ln(zone / upstream) / ln(downstream / upstream)",
                when="upstream != downstream",
            ),
        ),
        row_name="Event",
        min_rows=2,
    ),
    basis="derived",
    source="Appendix C, section III.E",
    purpose="Allowed for an interior zone that is inaccessible, or in a unit of more than five zones.",
    checks=(
        Check(
            "stop",
            "no-correlation",
            "count(col.position) < 2",
            "Fewer than two earlier events show a difference between the neighbouring zones, so there is no correlation. Sample the zone.",
            line="position",
            bars=("estimate",),
        ),
        Check(
            "warning",
            "zone-estimated",
            "present(estimate)",
            "This zone was not sampled; its concentration is estimated, with a scatter of {spread} %. Confirm that your permit does not require monitoring each zone, and that this is no worse than the sampling error.",
            line="estimate",
        ),
    ),
)
