"""The steps of Appendix E's initial performance test that EPA gives in prose."""

from forms_engine.core.forms.form import Form
from forms_engine.core.forms.lines import COUNT, FRACTION, POSITIVE, Check, Line, Table
from forms_engine.core.plots.plot import Plot, Series
from forms_engine.core.sheets.sheet import Sheet
from forms_engine.core.values.value import points
from forms_engine.methods.common_lines import zone_table

COMPOSITE_KS = Form(
    ("e-ks",),
    "Composite Ks",
    (
        Line("median", "Median Ks of the data sets", "g/m3", "median(col.Ks)"),
        Line(
            "adjusted",
            "Adjusted Ks",
            "g/m3",
            valid=POSITIVE,
            needed=False,
            instead_of="the median",
            help="Only where the median fails the 10 % comparison.",
            interpretation="EPA says to lower Ks when the estimated fbio is low, but in these equations that lowers it further. Fbio searches both ways "
            "for the three-digit Ks nearest the median, within a factor of 1,000, at which every data set agrees.",
        ),
        Line("Ks", "Composite Ks", "g/m3", "either(adjusted, median)", result=True),
    ),
    table=Table((Line("Ks", "Ks from Form 3", "g/m3", valid=POSITIVE),), row_name="Data set"),
    basis="derived",
    source="Appendix E, section III.C",
    purpose="Selects one Ks for the unit from those of the test's data sets.",
)


def _search_plot(sheet: Sheet) -> Plot | None:
    tried = tuple(sorted(points(sheet.column("Ks"), sheet.column("difference"))))
    if not tried:
        return None
    allowed = ((tried[0][0], 10.0), (tried[-1][0], 10.0))
    series = (Series("Worst data set", tried, "joined"), Series("Allowed", allowed, "guide"))
    return Plot(
        "The search for Ks", "Trial Ks (g/m³)", "Difference in fbio (%)", series, log_x=True
    )


KS_SEARCH = Form(
    ("e-ks-search",),
    "The search for a Ks at which every data set agrees",
    (
        Line("median", "Median Ks, where the search starts", "g/m3", valid=POSITIVE),
        Line("allowed", "Difference allowed", "%", "10"),
        Line(
            "found", "Agreeing Ks nearest the median", "g/m3", "either(col.candidate)", result=True
        ),
    ),
    table=Table(
        (
            Line("Ks", "Trial Ks", "g/m3", valid=POSITIVE),
            Line("difference", "Largest difference in fbio", "%", against="allowed"),
            Line("agrees", "Every set agrees", "", "difference <= allowed", kind="yes-no"),
            Line("candidate", "Agreeing Ks", "g/m3", "Ks", when="agrees", hidden=True),
        ),
        row_name="Trial",
        after="allowed",
    ),
    basis="derived",
    source="Appendix E, section III.C(4)",
    purpose="Every three-digit Ks within a factor of 1,000 of the median is tried on Forms 2 and 1. The table holds a selection of the trials, nearest the median first.",
    plots=(_search_plot,),
)

FBIO_COMPARISON = Form(
    ("e-comparison",),
    "The 10 % comparison",
    (
        Line("Ks", "Composite Ks", "g/m3", valid=POSITIVE),
        Line("largest", "Largest difference", "%", "max(col.difference)", against="allowed"),
        Line("allowed", "Difference allowed", "%", "10"),
        Line(
            "agree", "Every data set agrees", "", "largest <= allowed", kind="yes-no", result=True
        ),
        Line("agreeing_Ks", "Ks that meets the comparison", "g/m3", "Ks"),
    ),
    table=Table(
        (
            Line("measured", "fbio, measured zones", valid=FRACTION),
            Line("estimated", "fbio, estimated zones", valid=FRACTION),
            Line(
                "difference",
                "Difference",
                "%",
                "100 * abs(estimated - measured) / measured",
                against="allowed",
            ),
            Line("agrees", "Within 10 %", "", "difference <= allowed", kind="yes-no"),
        ),
        row_name="Data set",
        after="Ks",
    ),
    basis="derived",
    source="Appendix E, section III.C(4)",
    purpose="With the composite Ks, each data set's estimated fbio must be within 10 % of its measured one.",
    checks=(
        Check(
            "stop",
            "fbio-disagrees",
            "not agree",
            "At a Ks of {Ks} g/m³ the estimated fbio of a data set is {largest} % from the measured one, and 10 % is allowed, so this Ks cannot characterize the unit.",
            line="agree",
            bars=("agreeing_Ks",),
        ),
    ),
)


def _parity_plot(sheet: Sheet) -> Plot | None:
    pairs: dict[object, list[tuple[float, float]]] = {True: [], False: []}
    for row in sheet.rows:
        if row["passes"].known:
            pairs[row["passes"].plain] += points([row["measured"]], [row["estimated"]])
    measured = [x for found in pairs.values() for x, _ in found if x > 0]
    if not measured:
        return None
    equal = tuple((x, x) for x in (min(measured), max(measured)))
    series = (
        Series("Within the allowance", tuple(pairs[True])),
        Series("Outside it", tuple(pairs[False]), "left-out"),
        Series("Equal", equal, "guide"),
    )
    return Plot(
        "Zone concentrations", "Measured (mg/L)", "Estimated (mg/L)", series, log_x=True, log_y=True
    )


MONOD_CONFIRMATION = Form(
    ("e-monod",),
    "Confirmation of Monod kinetics",
    (
        Line("sets", "Data sets", "", "count(col.passed)"),
        Line("sets_passing", "Data sets in which every zone passes", "", "total(col.passed)"),
        Line(
            "share",
            "Share of the sets that pass",
            "%",
            "100 * sets_passing / sets",
            against="least",
        ),
        Line("least", "Least share", "%", "80"),
        Line(
            "confirmed",
            "Monod kinetics are confirmed",
            "",
            "share >= least",
            kind="yes-no",
            result=True,
        ),
        Line("Ks", "Composite Ks", "g/m3", valid=POSITIVE, needed=False),
        Line("unit_Ks", "Ks of the unit's characterization", "g/m3", "Ks", result=True),
    ),
    table=Table(
        (
            Line("zone", "Zone", valid=COUNT, help="Zone 1 starts a new data set."),
            Line("measured", "Measured", "mg/L"),
            Line("estimated", "Estimated", "mg/L"),
            Line("difference", "Difference", "mg/L", "abs(estimated - measured)"),
            Line("allowed", "Allowed", "mg/L", "0.25 * measured if measured > 8 else 2"),
            Line("passes", "Zone passes", "", "difference <= allowed", kind="yes-no"),
            Line(
                "so_far",
                "The set's zones pass so far",
                "",
                "passes and (row == 1 or zone == 1 or prev.so_far)",
                kind="yes-no",
                hidden=True,
            ),
            Line(
                "set_passes",
                "Set passes",
                "",
                "so_far",
                kind="yes-no",
                when="row == rows or next.zone == 1",
            ),
            Line("passed", "Sets passed", "", "1 if set_passes else 0", hidden=True),
        ),
        row_name="Sample",
        after="unit_Ks",
        max_rows=20_000,
    ),
    basis="derived",
    source="Appendix E, section III.D",
    purpose="Each zone's estimate must be within 25 % of a measured value over 8 mg/L, or within 2 mg/L of a lower one, in at least 80 % of the data sets.",
    plots=(_parity_plot,),
    checks=(
        Check(
            "stop",
            "monod-not-confirmed",
            "not confirmed",
            "Only {sets_passing} of {sets} data sets ({share} %) pass in every zone, and 80 % must. Monod kinetics are not confirmed, so Appendix E cannot be used on unsafe days. "
            "See which zones fail, and check their results, volumes and backmix ratios; the unit may need other zones and a new test. "
            "The measured fbio can still be reported by the zone concentrations procedure.",
            line="confirmed",
            bars=("unit_Ks",),
        ),
    ),
)

SET_LEFT_OUT = Form(
    ("e-left-out",),
    "A data set left out of the test",
    (
        Line("reason", "Why the data set is left out", kind="text"),
        Line("approval", "Reference of the agency's approval to leave it out", kind="text"),
    ),
    basis="derived",
    source="Appendix E, section III.C",
    purpose="Every data set within the test's dates belongs to the test, unless the agency has approved otherwise. Both answers are printed on the report's first page.",
)

_PLAN = (
    ("Sampling methods", "Procedures, times, and how losses in sampling and holding are avoided."),
    ("Biomass sampling", "Methods, locations and times."),
    ("Conditions that matter", "Such as dissolved oxygen and temperature: their targets in each zone, and how they were controlled and monitored."),
    ("Analytical measurements", "Preparation of solutions, dilutions, sampling and monitoring of conditions."),
    ("Instruments", "Their calibration, accuracy and precision."),
    ("Test methods", "For HAP concentrations (63.457(c)(3)) and the other measurements."),
    ("Data handling", "How data are captured, recorded and stored."),
    ("Equations and software", "The equations used, their solutions, and any software for calculation or curve fitting."),
)  # fmt: skip

QA_PLAN = Form(
    ("e-qa-plan",),
    "QA/QC plan",
    (
        *(Line(str(n), label, kind="text", help=hint) for n, (label, hint) in enumerate(_PLAN, 1)),
        Line("drawings", "Schematic drawings of the sampling", kind="file", needed=False),
    ),
    basis="derived",
    source="Appendix E, section III.G",
    purpose="The plan that is submitted with the initial performance test.",
    checks=(
        Check(
            "note",
            "no-drawings",
            "not present(drawings)",
            "Appendix E asks for simplified schematic drawings with the sampling methods (section III.G(1)). Attach them here, in one file.",
            line="drawings",
        ),
    ),
)

ZONE_WATER = Form(
    ("e-zone-water",),
    "Dissolved oxygen and solids of the zones",
    (
        Line(
            "complete",
            "Every zone has both",
            "",
            "count(col.oxygen, col.dissolved_solids) == 2 * rows",
            kind="yes-no",
        ),
    ),
    table=zone_table(
        Line("oxygen", "Dissolved oxygen", "mg/L", needed=False),
        Line("dissolved_solids", "Dissolved solids", "mg/L", needed=False),
        after="",
    ),
    basis="derived",
    source="Appendix E, section III.B.1(2)",
    purpose="The characteristics of each zone that no other form holds. They are the means of the events' readings; where those lack them, enter them here.",
    checks=(
        Check(
            "note",
            "zone-water-lacking",
            "not complete",
            "Appendix E lists dissolved oxygen and dissolved solids among the data of each zone. Enter those that are blank. They do not enter Ks or fbio.",
            line="complete",
        ),
    ),
)
