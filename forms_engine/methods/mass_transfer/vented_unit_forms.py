from forms_engine.core.forms.form import Form
from forms_engine.core.forms.lines import LIKELY_BIOMASS, POSITIVE, Check, Line
from forms_engine.methods.common_lines import HENRY_RATIO_UNIT, K1_UNIT, temperature

# The lines that give the equivalent KL alone.
VENTED_KL_LINES = ("2", "6", "7", "11", "16")
VENT_MEASURED_KL_LINES = ("2", "5", "6", "7", "11", "16")


def _lines(line_6: Line, vent_formula: str, interpretation: str = "") -> tuple[Line, ...]:
    return (
        Line(
            "1",
            "Biomass, as dried mixed liquor solids",
            "g/L",
            valid=POSITIVE,
            likely=LIKELY_BIOMASS,
        ),
        Line("2", "Vent rate of all gas leaving the unit", "m3/s"),
        temperature("3"),
        Line("4", "Inlet concentration", "g/m3"),
        Line("5", "Exit concentration", "g/m3", valid=POSITIVE),
        line_6,
        Line("7", "Surface area", "m2", valid=POSITIVE),
        Line("8", "Volume", "m3", valid=POSITIVE),
        Line("9", "Flow of waste treated", "m3/s", valid=POSITIVE),
        Line("10", "Total removal", "g/s", "(L4 - L5) * L9"),
        Line("11", "Removal by the vent, per unit of concentration", "m3/s", vent_formula),
        Line("12", "Total removal, per unit of concentration", "m3/s", "L10 / L5"),
        Line("13", "Biological removal, per unit of concentration", "m3/s", "L12 - L11"),
        Line("14", "Biomass times volume", "kg", "L1 * L8"),
        Line("15", "K1", K1_UNIT, "3600 * L13 / L14", result=True, interpretation=interpretation),
        Line("16", "Equivalent KL", "m/s", "L11 / L7", result=True),
    )


_CHECKS = (
    Check(
        "stop",
        "vent-exceeds-biodegradation",
        "L11 > L13",
        "Line 11 ({L11}) is greater than line 13 ({L13}), so this procedure cannot show that the compound is biodegradable. Use another procedure, or elect a K1 of zero.",
        line="13",
        bars=("14", "15"),
    ),
)

VENTED = Form(
    ("mz-9", "c-v"),
    "K1 and equivalent KL from Method 304A or a covered, vented unit",
    _lines(
        Line(
            "6",
            "Henry's law value, g/m³ in gas per g/m³ in liquid",
            HENRY_RATIO_UNIT,
            valid=POSITIVE,
        ),
        "L2 * L6",
    ),
    purpose="The biorate constant where the vent's loss is estimated from Henry's law. Lines 2, 6 and 7 alone give the equivalent KL of submerged air.",
    part=(
        "Equivalent KL of submerged air or a vent",
        "What the air carries off, expressed as a surface coefficient. EPA's form is titled for Method 304A and covered units, and only these lines of it are needed here.",
    ),
    checks=_CHECKS,
)

VENT_MEASURED = Form(
    ("mz-10", "c-v-a"),
    "K1 and equivalent KL from a covered, vented unit whose vent concentration is measured",
    _lines(
        Line("6", "Vent concentration", "g/m3"),
        "L2 * L6 / L5",
        "EPA's Form V-A example prints 13.30 on line 15 because it first rounds line 13 to 2.77. Fbio never rounds between lines, and gives 13.315.",
    ),
    purpose="The biorate constant where the vent's loss is measured. Lines 2, 5, 6 and 7 alone give the equivalent KL.",
    part=(
        "Equivalent KL of a vent whose concentration is measured",
        "What the vent carries off, expressed as a surface coefficient. The form's other lines give K1, and are not needed here.",
    ),
    checks=_CHECKS,
)
