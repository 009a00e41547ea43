"""Each zone's measured biorate: its rate constant, and an estimate for a zone that has none."""

from forms_engine.core.forms.form import Form
from forms_engine.core.forms.lines import POSITIVE, Check, Line, Range, Table, left_out_column
from forms_engine.core.plots.plot import Point
from forms_engine.core.sheets.sheet import Sheet
from forms_engine.core.values.value import points
from forms_engine.methods.fbio.biorates.monod import (
    NO_CONSTANTS,
    biorate_plot,
    lineweaver_burk_plot,
    monod_lines,
)

FORM_2_ZONES = range(1, 6)
FORM_2_PRINTED_LINES = tuple(str(number) for number in range(1, 17))


def _each_zone(text: str, offset: int = 0) -> str:
    return "(" + ", ".join(text.format(zone + offset) for zone in FORM_2_ZONES) + ")"


def _form_2_points(sheet: Sheet) -> tuple[Point, ...]:
    return points(
        (sheet[str(zone + 6)] for zone in FORM_2_ZONES),
        (sheet[str(zone + 1)] for zone in FORM_2_ZONES),
    )


RATE_CONSTANTS = Form(
    ("mz-2",),
    "Biorate for each zone",
    (
        Line(
            "1",
            "Number of zones",
            default_formula="5 if entered.L11 else 4 if entered.L10 else 3 if entered.L9 else 2 if entered.L8 else 1",
            default_note="The last zone with a concentration.",
            valid=Range("a whole number from 1 to 5", 1, 5, whole=True),
        ),
        *(
            Line(str(zone + 1), f"Biorate, zone {zone}", "mg/L-s", needed=zone == 1)
            for zone in FORM_2_ZONES
        ),
        *(
            Line(
                str(zone + 6),
                f"Concentration, zone {zone}",
                "mg/L",
                valid=POSITIVE,
                needed=f"L1 >= {zone} or present(L{zone + 1})",
            )
            for zone in FORM_2_ZONES
        ),
        *(
            Line(
                str(zone + 11),
                f"Bioremoval rate constant, zone {zone}",
                "1/s",
                f"L{zone + 1} / L{zone + 6}",
                result=True,
            )
            for zone in FORM_2_ZONES
        ),
        *(
            Line(
                f"{axis}{zone}",
                f"1 / {name}, zone {zone}",
                unit,
                f"1 / L{zone + offset}",
                when=f"L{zone + 11} > 0",
                hidden=True,
            )
            for axis, name, unit, offset in (
                ("x", "concentration", "L/mg", 6),
                ("y", "biorate", "L-s/mg", 1),
            )
            for zone in FORM_2_ZONES
        ),
        *monod_lines(
            _each_zone("x{}"), _each_zone("y{}"), _each_zone("L{}", 6), _each_zone("L{}", 1)
        ),
    ),
    purpose="The first-order rate constant of each zone, from its measured biorate and concentration.",
    checks=(
        *(
            Check(
                "error",
                "zone-count",
                f"L1 < {zone} and present(L{zone + 6})",
                f"Line 1 says {{L1}} zones, but zone {zone} has data.",
                line=str(zone + 6),
                bars=(str(zone + 11),),
            )
            for zone in FORM_2_ZONES[1:]
        ),
        NO_CONSTANTS,
    ),
    plots=(
        lambda s: lineweaver_burk_plot(s, _form_2_points(s)) if "slope" in s.lines else None,
        lambda s: biorate_plot(s, _form_2_points(s)) if "slope" in s.lines else None,
    ),
)


def _kept_and_left_out(sheet: Sheet) -> tuple[tuple[Point, ...], tuple[Point, ...]]:
    out = [row for row in sheet.rows if not row["rate"].known]
    return (
        points(sheet.column("C"), sheet.column("rate")),
        points((row["C"] for row in out), (row["biorate"] for row in out)),
    )


# A line with a negative intercept runs to infinite rates, so it only interpolates.
_LINE_REACHES = "slope > 0 and (intercept >= 0 or C * min(col.x) <= 1)"
_LINE_IS_FIRM = (
    "intercept + slope / C > sqrt(scatter ** 2 / points + (slope_se * (1 / C - mean_x)) ** 2)"
)

ZONE_BIORATES = Form(
    ("mz-monod",),
    "Measured biorates and Monod constants",
    (
        Line(
            "method",
            "A zone that was not measured takes its biorate from",
            kind="choice",
            choices={"line": "The Lineweaver-Burk line", "direct": "The direct fit"},
            default_formula="'line'",
            when="total(col.is_measured) < rows",
        ),
        *monod_lines("col.x", "col.y", "col.C", "col.rate"),
    ),
    table=Table(
        (
            Line("C", "Concentration", "mg/L", valid=POSITIVE),
            Line(
                "biorate",
                "Measured biorate",
                "mg/L-s",
                needed="row == 1 or total(col.is_measured) < 3",
                help="Zone 1 is always measured. Once three zones are, the others may be left blank.",
            ),
            left_out_column(),
            Line("is_measured", "Measured", "", "1 if entered.biorate else 0", hidden=True),
            Line(
                "rate",
                "Biorate in the fit",
                "mg/L-s",
                "biorate",
                when="biorate > 0 and not present(left_out)",
                hidden=True,
            ),
            Line("x", "1 / concentration", "L/mg", "1 / C", when="present(rate)"),
            Line("y", "1 / biorate", "L-s/mg", "1 / rate"),
            Line(
                "estimate",
                "Estimated biorate",
                "mg/L-s",
                "direct_Vmax * C / (direct_Ks + C) if method == 'direct' else C / (slope + intercept * C)",
                when=f"not present(biorate) and (method == 'direct' or ({_LINE_REACHES} and {_LINE_IS_FIRM}))",
            ),
            Line("used", "Biorate used", "mg/L-s", "either(biorate, estimate)"),
        ),
        row_name="Zone",
        max_rows=100,
    ),
    basis="derived",
    source="Multiple zones document, section IV.F.1",
    purpose="Takes the biorate measured on each zone's biomass. With three or more, Monod's equation supplies those of the other zones.",
    checks=(
        NO_CONSTANTS,
        Check(
            "stop",
            "biorate-not-estimated",
            "not present(biorate) and not present(estimate)",
            "The measured biorates do not determine this zone's. Measure it, or measure more of the other zones.",
            line="biorate",
            bars=("used",),
            each_row=True,
        ),
        Check(
            "note",
            "biorate-estimated",
            "present(estimate)",
            "This zone's biorate was not measured. It is estimated from the other zones by Monod's equation.",
            line="estimate",
            each_row=True,
        ),
    ),
    plots=(
        lambda sheet: lineweaver_burk_plot(sheet, *_kept_and_left_out(sheet)),
        lambda sheet: biorate_plot(sheet, *_kept_and_left_out(sheet)),
    ),
)
