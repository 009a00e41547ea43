from forms_engine.core.forms.form import Form
from forms_engine.core.forms.lines import WHOLE, Check, Line, Table, likely_range
from forms_engine.methods.common_lines import zone_table

_SOURCE = "Multiple zones document, section IV.F.4"
_FEWEST = 3  # the least in EPA's list of section IV.G.2

WORST_CASE = Form(
    ("mz-worst-case",),
    "The worst-case option",
    (
        Line(
            "way",
            "How fbio is found",
            kind="choice",
            choices={
                "k1": "From K1, with the lowest biomass of each zone",
                "concentrations": "From the highest concentration in each zone",
            },
        ),
        Line("conditions", "What is abnormal or not uniform in the unit", kind="text"),
        Line(
            "enough",
            "Why the measurements establish the worst case",
            kind="text",
            help="Say where in each zone they were taken, and that they include its stagnant and its most heavily loaded parts.",
        ),
    ),
    basis="derived",
    source=_SOURCE,
    purpose="Where biomass, oxygen or concentration is not uniform within a zone, the worst that was measured stands for the whole zone.",
    interpretations=(
        "EPA does not say what the worst-case conditions are, or how many measurements establish them. Fbio takes each zone's lowest biomass and highest result of the day, "
        f"and asks for at least {_FEWEST} measurements in each zone. A shortfall under them shows no violation.",
    ),
)

WORST_BIOMASS = Form(
    ("mz-worst-biomass",),
    "Lowest biomass and oxygen",
    (
        Line("recorded", "Biomass on the event's record", "mg/L", needed=False),
        Line("lowest", "Lowest biomass", "mg/L", "min(col.biomass, recorded)", result=True),
        Line("recorded_oxygen", "Dissolved oxygen on the event's record", "mg/L", needed=False),
        Line(
            "lowest_oxygen", "Lowest dissolved oxygen", "mg/L", "min(col.oxygen, recorded_oxygen)"
        ),
    ),
    table=Table(
        (
            Line("place", "Where it was measured", kind="text"),
            Line("biomass", "Biomass", "mg/L", likely=likely_range("biomass", "mg/L")),
            Line("oxygen", "Dissolved oxygen", "mg/L", likely=likely_range("oxygen", "mg/L")),
        ),
        row_name="Place",
        min_rows=_FEWEST,
    ),
    basis="derived",
    source=_SOURCE,
    purpose="The lowest biomass of several places goes to Form 3 for the whole zone.",
    checks=(
        Check(
            "warning",
            "worst-oxygen-low",
            "lowest_oxygen < 1.5",
            "Dissolved oxygen is as low as {lowest_oxygen} mg/L, and under 1.5 mg/L the kinetics may differ (section IV.F.5). "
            "Say at what oxygen K1 was measured, and why it holds here.",
            line="lowest_oxygen",
        ),
    ),
)

WORST_CONCENTRATIONS = Form(
    ("mz-worst-concentration",),
    "Highest concentration in each zone",
    (Line("fewest", "Fewest results in a zone", "", "min(col.results)"),),
    table=zone_table(
        Line("results", "Results", valid=WHOLE),
        Line("usual", "Mean", "mg/L"),
        Line("highest", "Highest", "mg/L"),
        after="",
    ),
    basis="derived",
    source=_SOURCE,
    purpose="The highest of a zone's results goes to Form 5. Enter the results of several places in a zone as its replicates.",
    checks=(
        Check(
            "warning",
            "few-worst-case-results",
            f"0 < fewest < {_FEWEST}",
            f"A zone has only {{fewest}} of the {_FEWEST} or more results that establish its worst case. Add results from other places in it, or say why these are the worst.",
            line="fewest",
        ),
    ),
)
