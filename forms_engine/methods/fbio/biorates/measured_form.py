from forms_engine.core.forms.form import Form
from forms_engine.core.forms.lines import POSITIVE, Check, Line
from forms_engine.methods.common_lines import (
    recycle_flow_check,
    zone_count,
    zone_count_check,
    zone_table,
)

_FRACTIONS = ("21", "22", "23")

MEASURED_BIORATES = Form(
    ("mz-1",),
    "Multiple zone fraction biodegraded and air emissions",
    (
        zone_count("1"),
        Line("2", "Volume of the full-scale system", "m3", valid=POSITIVE),
        Line("3", "Average depth of the full-scale system", "m", valid=POSITIVE),
        Line("4", "Flow of wastewater treated in the unit", "m3/s", valid=POSITIVE),
        Line(
            "5",
            "Recycle flow added to the unit",
            "m3/s",
            needed=False,
            help="Leave blank if the unit has no recycle.",
        ),
        Line(
            "6",
            "KL of the unit",
            "m/s",
            interpretation="Form 1 assumes zones of equal volume and one KL. Fbio takes the area-weighted KL, and warns when a zone's volume or KL is more than 5 % from the mean.",
        ),
        Line("7", "Concentration in the wastewater", "mg/L", valid=POSITIVE),
        Line("8", "Concentration in the recycle flow", "mg/L", needed="L5 > 0"),
        Line("9", "Concentration in the effluent", "mg/L"),
        Line("10", "Total inlet flow", "m3/s", "total(L4, L5)"),
        Line("11", "Total residence time", "s", "L2 / L10"),
        Line("12", "Residence time in each zone", "s", "L11 / L1"),
        Line("13", "Fraction remaining, as measured", "", "L9 * L10 / total(L7 * L4, L8 * L5)"),
        Line("14", "Stripping factor", "1/s", "L6 / L3"),
        Line("15", "Sum of the biorates", "mg/L-s", "total(col.biorate)"),
        Line("16", "Sum of the air stripping", "mg/L-s", "total(col.stripping)"),
        Line("17", "Removal factor by air stripping", "mg/L-s", "L16"),
        Line("18", "Removal factor by biodegradation", "mg/L-s", "L15"),
        Line("19", "Removal factor for the effluent", "mg/L-s", "L9 / L12"),
        Line(
            "20",
            "Total of the three loss mechanisms",
            "mg/L-s",
            "L17 + L18 + L19",
            interpretation="Form 1 prints line 20 as the sum of “lines 20, 21 and 22”. The three loss mechanisms are lines 17, 18 and 19.",
        ),
        Line("21", "Fraction biodegraded, fbio", "", "L18 / L20", result=True),
        Line("22", "Fraction emitted to the air, fe", "", "L17 / L20"),
        Line(
            "23",
            "Fraction remaining in the effluent",
            "",
            "L19 / L20",
            interpretation="EPA's quality check is that line 23 should approximate line 13. Fbio warns when they differ by more than 25 % of line 13.",
        ),
        Line("24", "Total of the fractions", "", "L21 + L22 + L23"),
    ),
    table=zone_table(
        Line("C", "Concentration", "mg/L"),
        Line("biorate", "Biorate", "mg/L-s"),
        Line("stripping", "Air stripping", "mg/L-s", "L14 * C"),
        after="14",
    ),
    purpose="fbio as the share of the measured biorates in all losses from the zones.",
    checks=(
        zone_count_check("1", _FRACTIONS),
        recycle_flow_check("8", "5", _FRACTIONS),
        Check(
            "stop",
            "effluent-above-inlet",
            "L13 > 1",
            "The effluent load is {L13} times the inlet load, so no fbio can be worked out. Check the inlet and effluent concentrations and their units.",
            line="9",
            bars=_FRACTIONS,
        ),
        Check(
            "warning",
            "remaining-differs",
            "abs(L23 - L13) > 0.25 * L13",
            "The biorates leave a fraction of {L23} in the effluent, but {L13} was measured: more than 25 % apart. Check the biorates and their unit; the unit may need more zones.",
            line="23",
        ),
    ),
)
