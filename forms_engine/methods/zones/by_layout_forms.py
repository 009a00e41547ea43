"""The two ways that give zones of unequal size: the unit's design, and samples along it."""

from forms_engine.core.forms.form import Form
from forms_engine.core.forms.lines import COUNT, POSITIVE, Check, Line, Table
from forms_engine.core.plots.plot import Plot, Series
from forms_engine.core.sheets.sheet import Sheet
from forms_engine.core.study.inputs import MAX_ZONES
from forms_engine.core.values.value import points
from forms_engine.methods.common_lines import zone_table
from forms_engine.methods.mixing.dispersion_forms import path_length

_RATIO = Line(
    "ratio",
    "Internal recycle (backmix) ratio, if known",
    needed=False,
    help="The backflow between zones over the total flow: 0 across a weir, and 2 to 4 in a basin with surface aerators.",
)

BY_DESIGN = Form(
    ("mz-zones-design",),
    "Zones by design",
    (
        Line(
            "features",
            "The features that divide the unit",
            kind="text",
            help="Baffles, curtains, the path of the flow, groups of aerators, or changes in aeration.",
        ),
        _RATIO,
        Line("total", "Sum of the sizes", "%", "total(col.size)"),
        Line("zones", "Number of zones", "", "rows", result=True),
    ),
    table=zone_table(
        Line("description", "What bounds the zone and makes it uniform", kind="text"),
        Line("size", "Part of the unit's volume", "%", valid=POSITIVE),
        Line("share", "Share", "", "size / line.total"),
        after="ratio",
    ),
    basis="derived",
    source="Multiple zones document, section IV.C.4",
    purpose="List the zones in flow order. Too many zones do no harm, while too few cost accuracy.",
    checks=(
        Check(
            "error",
            "sizes-not-whole",
            "abs(line.total - 100) > 1",
            "The zones add up to {line.total} % of the unit. They must add up to 100 %.",
            line="total",
            bars=("zones", "share"),
        ),
    ),
)


def _running(key: str, label: str, unit: str, alone: str, joined: str) -> Line:
    formula = f"{joined} if row > 1 and zone == prev.zone else {alone}"
    return Line(key, label, unit, formula, hidden=True)


def _profile(sheet: Sheet) -> Plot | None:
    samples = points(sheet.column("position"), sheet.column("concentration"))
    if not samples:
        return None
    means = tuple(
        spot
        for row in sheet.rows
        for spot in points((row["start"], row["end"]), (row["zone_mean"], row["zone_mean"]))
    )
    return Plot(
        "Concentration along the unit",
        "Distance from the inlet (m)",
        "Concentration (mg/L)",
        (Series("Samples", samples), Series("Mean of each zone", means, "line")),
    )


_MEAN_IF_JOINED = "(prev.sum + concentration) / (prev.samples + 1)"
_FITS = f"max(prev.highest, concentration) <= 1.15 * {_MEAN_IF_JOINED} and min(prev.lowest, concentration) >= 0.85 * {_MEAN_IF_JOINED}"

BY_CONCENTRATIONS = Form(
    ("mz-zones-concentrations",),
    "Zones by concentrations",
    (
        Line("compound", "Volatile compound measured", kind="text"),
        path_length("length"),
        _RATIO,
        Line("zones", "Number of zones", "", "last.zone", result=True),
        Line("allowed", "Departure that counts as uniform", "%", "15", hidden=True),
        Line(
            "largest_departure",
            "Largest departure of a sample from its zone's mean",
            "%",
            "max(col.departure)",
            against="allowed",
        ),
    ),
    table=Table(
        (
            Line("position", "Distance from the inlet", "m"),
            Line("concentration", "Concentration", "mg/L", valid=POSITIVE),
            Line(
                "zone",
                "Zone",
                valid=COUNT,
                default_formula=f"1 if row == 1 else prev.zone if position == prev.position or ({_FITS}) else prev.zone + 1",
                default_note="A sample joins the zone before it while all of that zone stays within 15 % of its mean.",
            ),
            _running("samples", "Samples of the zone so far", "", "1", "prev.samples + 1"),
            _running("sum", "Their sum", "mg/L", "concentration", "prev.sum + concentration"),
            _running(
                "highest",
                "The highest",
                "mg/L",
                "concentration",
                "max(prev.highest, concentration)",
            ),
            _running(
                "lowest", "The lowest", "mg/L", "concentration", "min(prev.lowest, concentration)"
            ),
            Line(
                "start",
                "Start of the zone",
                "m",
                "0 if row == 1 else either(prev.end, prev.start)",
                hidden=True,
            ),
            Line(
                "end",
                "End of the zone",
                "m",
                "length if row == rows else (position + next.position) / 2",
                when="row == rows or next.zone != zone",
                interpretation="EPA does not say where one zone ends and the next begins. Fbio puts the boundary midway between their nearest samples, "
                "and sizes the zones as if the unit's cross-section were constant.",
            ),
            Line("zone_mean", "Mean of the zone", "mg/L", "sum / samples", when="present(end)"),
            Line(
                "departure",
                "Largest departure",
                "%",
                "100 * max(highest - zone_mean, zone_mean - lowest) / zone_mean",
                when="present(end)",
                against="allowed",
            ),
            Line("share", "Share of the unit", "", "(end - start) / length", when="present(end)"),
            Line(
                "lone",
                "A zone of one sample",
                "",
                "zone",
                when="present(end) and samples == 1",
                hidden=True,
            ),
        ),
        row_name="Sample",
        after="ratio",
        min_rows=2,
        max_rows=100,
    ),
    basis="derived",
    source="Multiple zones document, section IV.C.5",
    purpose="List the samples from inlet to exit. A zone is uniform when its samples lie within 15 % of their mean. You may change the default zones.",
    checks=(
        Check(
            "error",
            "positions-out-of-order",
            "position < prev.position",
            "List the samples from inlet to exit: this one lies before the one above it.",
            line="position",
            bars=("zones",),
            each_row=True,
        ),
        Check(
            "error",
            "beyond-the-exit",
            "position > length",
            "{position} m from the inlet is beyond the exit, at {length} m.",
            line="position",
            bars=("zones",),
            each_row=True,
        ),
        Check(
            "error",
            "zone-numbering",
            "zone != 1 if row == 1 else zone != prev.zone and zone != prev.zone + 1",
            "Number the zones in flow order from 1: a sample is in the zone of the one above it, or in the next.",
            line="zone",
            bars=("zones",),
            each_row=True,
        ),
        Check(
            "error",
            "zone-without-size",
            "share == 0",
            "Zone {zone} begins and ends at the same place. Put samples from one distance in one zone.",
            line="zone",
            bars=("zones",),
            each_row=True,
        ),
        Check(
            "stop",
            "too-many-zones",
            f"last.zone > {MAX_ZONES}",
            f"The samples fall into {{last.zone}} zones, and the forms hold {MAX_ZONES}. Join neighbouring zones by entering their numbers.",
            line="zones",
            bars=("zones",),
        ),
        Check(
            "warning",
            "zone-not-uniform",
            "departure > allowed",
            "A sample of zone {zone} lies {departure} % from the zone's mean, more than 15 %. EPA accepts that only if you show that the error in fbio is small against your margin.",
            line="departure",
            each_row=True,
        ),
        Check(
            "note",
            "zones-of-one-sample",
            "count(col.lone) > 0",
            "A single sample cannot show that a zone is uniform. Zones that have only one: {count(col.lone)}, the first being zone {min(col.lone)}.",
            line="largest_departure",
        ),
    ),
    plots=(_profile,),
)
