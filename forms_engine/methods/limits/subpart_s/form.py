"""The limit on kraft pulping condensates, and what a shortfall means after an excursion."""

from forms_engine.core.forms.form import Form
from forms_engine.core.forms.lines import FRACTION, POSITIVE, Check, Line, Range, Table
from forms_engine.methods.limits.common_lines import margin, runs_check, runs_line

_BY_MASS = "option != 'percent'"
_PRORATED = "option == 'mass-prorated'"
_MEASURED = "r_source == 'measured'"
_REUSED = "r_source == 'first-quarter'"


_TEST = (
    Line(
        "option",
        "Option that the mill has elected",
        kind="choice",
        choices={
            "percent": "92 % reduction",
            "mass-bleached": "Mass removed, with bleaching",
            "mass-unbleached": "Mass removed, without bleaching",
            "mass-prorated": "Mass removed, prorated",
        },
    ),
    Line(
        "unsafe_day",
        "fbio is Appendix E's estimate for an unsafe day",
        kind="yes-no",
        default=False,
    ),
    Line(
        "after_excursion",
        "This test follows a monitoring parameter excursion",
        kind="yes-no",
        default=False,
        when="not unsafe_day",
    ),
    runs_line(when="not unsafe_day"),
    Line(
        "quarter",
        "Calendar quarter of the test",
        valid=Range("1, 2, 3 or 4", 1, 4, whole=True),
        needed=False,
        when=f"{_REUSED} and not unsafe_day",
    ),
    Line(
        "r_source",
        "Where r, the ratio of the other HAP to methanol, comes from",
        kind="choice",
        choices={"measured": "Measured at the inlet", "first-quarter": "The first quarter's test"},
        default_formula="'measured'",
        help="The first quarter's test measures all four compounds. Later quarters may reuse its r (63.453(j)(3)(ii)).",
    ),
)

_RATIO = (
    Line("methanol_in", "Mean mass flow of methanol", "g/s", "mean(col.methanol_flow)"),
    Line(
        "others_in",
        "Mean mass flow of acetaldehyde, methyl ethyl ketone and propionaldehyde",
        "g/s",
        "mean(col.others_flow)",
        when=_MEASURED,
    ),
    Line("first_quarter_r", "r of the first quarter's test", when=_REUSED),
    Line("first_quarter_test", "The test that gave that r", kind="text", when=_REUSED),
    Line(
        "r",
        "Ratio of the other HAP to methanol, r",
        "",
        f"others_in / methanol_in if {_MEASURED} else first_quarter_r",
        interpretation="The rule does not say how to combine days. r is a ratio of mean mass flows, and Fb is the mean mass flow over the mean production.",
    ),
)

_REMOVAL = (
    Line(
        "factor",
        "Factor on r in the equations of 63.457(l)",
        default=1.087,
        default_note="Not checked against the printed rule.",
        valid=POSITIVE,
        section="Removal",
    ),
    Line(
        "confirmed",
        "I have checked this factor, and the equations for percent reduction and mass removed, against 40 CFR 63.457(l)",
        kind="yes-no",
        help="The copy of the rule behind Fbio lacks these two equations. Compare them with the current rule before signing.",
    ),
    Line("fbio", "fbio of methanol", valid=FRACTION, against="required_fbio"),
    Line(
        "reduction",
        "Percent reduction",
        "%",
        "100 * fbio / (1 + factor * r)",
        against="percent_limit",
        result=True,
    ),
    Line(
        "pulp",
        "Mean production of oven-dried pulp",
        "Mg/day",
        "mean(col.production)",
        when=_BY_MASS,
    ),
    Line("Fb", "Inlet methanol per oven-dried pulp, Fb", "kg/Mg", "86.4 * methanol_in / pulp"),
    Line(
        "removed",
        "Methanol removed per oven-dried pulp",
        "kg/Mg",
        "Fb * fbio / (1 + factor * r)",
        against="mass_limit",
        result=True,
    ),
    Line(
        "removed_lb", "The same in pounds per ton", "lb/ton", "2 * removed", against="mass_limit_lb"
    ),
)

_LIMIT = (
    Line(
        "percent_limit",
        "Least percent reduction",
        "%",
        "92",
        when="option == 'percent'",
        section="Limit",
    ),
    Line("bleached", "Annual bleached pulp", "Mg/yr", when=_PRORATED),
    Line("unbleached", "Annual unbleached pulp", "Mg/yr", when=_PRORATED),
    Line(
        "mass_limit",
        "Least mass removed",
        "kg/Mg",
        "5.1 if option == 'mass-bleached' else 3.3 if option == 'mass-unbleached' else "
        "(5.1 * bleached + 3.3 * unbleached) / (bleached + unbleached)",
        when=_BY_MASS,
        against="removed",
    ),
    Line(
        "mass_limit_lb",
        "The same in pounds per ton",
        "lb/ton",
        "2 * mass_limit",
        against="removed_lb",
    ),
    Line(
        "required_fbio",
        "fbio at which the limit is just met",
        "",
        f"(mass_limit / Fb if {_BY_MASS} else percent_limit / 100) * (1 + factor * r)",
        against="fbio",
    ),
    Line(
        "percent_margin",
        "Margin, in percentage points",
        "%",
        margin("reduction", "percent_limit"),
        when="option == 'percent'",
    ),
    Line("mass_margin", "Margin", "kg/Mg", margin("removed", "mass_limit"), when=_BY_MASS),
    Line("mass_margin_lb", "The same in pounds per ton", "lb/ton", "2 * mass_margin"),
    Line(
        "met",
        "The limit is met",
        "",
        f"removed >= mass_limit if {_BY_MASS} else reduction >= percent_limit",
        kind="yes-no",
        result=True,
    ),
)

_EXCURSION = (
    Line(
        "has_range",
        "The agency has approved tests that establish a range of fbio",
        kind="yes-no",
        when=f"(unsafe_day or (after_excursion and {_BY_MASS})) and not met",
        section="A shortfall after an excursion",
    ),
    Line("range_low", "Lowest fbio of the approved tests", valid=FRACTION, when="has_range"),
    Line("range_high", "Highest fbio of the approved tests", valid=FRACTION, when="has_range"),
    Line("approval", "The agency's approval of those tests", kind="text", when="has_range"),
    Line(
        "within_range",
        "fbio is within the approved range",
        "",
        "range_low <= fbio <= range_high",
        kind="yes-no",
        when="has_range",
    ),
    Line(
        "low_load",
        "The inlet load was too low to meet the limit",
        kind="yes-no",
        when="has_range and not unsafe_day",
        default_formula="required_fbio > range_high",
        interpretation="63.453(p)(2)(iii) does not say when a load is too low to meet the limit. The default is yes when even the highest approved fbio "
        "would fall short at this load. Load cannot explain a shortfall in percent reduction.",
    ),
    Line(
        "excused",
        "The shortfall is no violation",
        "",
        "within_range and (unsafe_day or low_load)",
        kind="yes-no",
        when="has_range",
    ),
)

SUBPART_S_LIMIT = Form(
    ("s-limit",),
    "Subpart S limit",
    (*_TEST, *_RATIO, *_REMOVAL, *_LIMIT, *_EXCURSION),
    table=Table(
        (
            Line("flow", "Flow", "m3/s", valid=POSITIVE),
            Line("methanol", "Methanol", "mg/L", valid=POSITIVE),
            Line("acetaldehyde", "Acetaldehyde", "mg/L", when=_MEASURED),
            Line("mek", "MEK", "mg/L", when=_MEASURED),
            Line("propionaldehyde", "Propionaldehyde", "mg/L", when=_MEASURED),
            Line("production", "Pulp", "Mg/day", when=_BY_MASS),
            Line("methanol_flow", "Methanol in", "g/s", "flow * methanol"),
            Line(
                "others_flow",
                "Other HAP in",
                "g/s",
                "flow * (acetaldehyde + mek + propionaldehyde)",
            ),
        ),
        row_name="Event",
        after="r_source",
        max_rows=20_000,
    ),
    basis="unconfirmed",
    source="40 CFR 63.446(e), 63.453(j) and (p), and 63.457(l)",
    purpose="Turns methanol's fbio and the inlet samples into percent reduction or mass removed, and compares that with the mill's limit.",
    checks=(
        runs_check("63.457(c)(3)"),
        Check(
            "stop",
            "equations-not-confirmed",
            "entered.confirmed and not confirmed",
            "The equations are not confirmed, so there is no verdict. Compare them with 63.457(l), correct the factor if the rule prints another, and answer yes.",
            line="confirmed",
            bars=("met",),
        ),
        Check(
            "warning",
            "r-reused-in-first-quarter",
            "quarter == 1 and not after_excursion",
            "The first quarter's test must measure all four compounds (63.453(j)(3)(i)), and this one reuses an earlier r. "
            "Enter their inlet results, or say which quarter is the mill's first.",
            line="r_source",
        ),
        Check(
            "error",
            "no-production",
            "pulp == 0",
            "No pulp was produced on these days, so there is no mass per ton of pulp. Check the production of each event.",
            line="pulp",
            bars=("Fb",),
        ),
        Check(
            "warning",
            "day-without-production",
            "production == 0 and pulp > 0",
            "No pulp is recorded for this day, which raises the mass removed per ton. Enter the production, or say why the day is representative (63.457(c)(3)).",
            line="production",
            each_row=True,
        ),
        Check(
            "error",
            "no-annual-production",
            "bleached + unbleached == 0",
            "The limit cannot be prorated when both annual productions are zero. Enter them on the facility's page.",
            line="bleached",
            bars=("mass_limit",),
        ),
        Check(
            "error",
            "range-reversed",
            "range_low > range_high",
            "The lowest approved fbio is above the highest. Swap them.",
            line="range_low",
            bars=("within_range",),
        ),
        Check(
            "warning",
            "fbio-above-range",
            "range_low <= range_high < fbio",
            "fbio, {fbio}, is above the approved range. The rule excuses a shortfall only when fbio is “within the range” established during the "
            "initial and subsequent performance tests (63.453(p)), so it counts as not met although the unit did better than in any of them. Ask the agency how it reads this.",
            line="within_range",
        ),
        Check(
            "warning",
            "low-load-claimed",
            "low_load and required_fbio <= range_high",
            "At this load an fbio of {required_fbio}, which is not above the approved range, would have met the limit. Say why the load is the cause of the shortfall.",
            line="low_load",
        ),
    ),
)
