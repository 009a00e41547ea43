from forms_engine.core.forms.form import Form
from forms_engine.core.forms.lines import POSITIVE, Check, Line
from forms_engine.methods.common_lines import (
    recycle_flow_check,
    zone_count,
    zone_count_check,
    zone_table,
)

_FRACTIONS = ("18", "19", "20")

ZONE_CONCENTRATIONS = Form(
    ("mz-5", "e-1", "c-xiii"),
    "Multiple zone biodegradation from unit concentrations",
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
        Line("6", "Concentration in the wastewater", "mg/L", valid=POSITIVE),
        Line("7", "Concentration in the recycle flow", "mg/L", needed="L5 > 0"),
        Line("8", "Concentration in the effluent", "mg/L"),
        Line("9", "Total inlet flow", "m3/s", "total(L4, L5)"),
        Line("10", "Total residence time", "s", "L2 / L9"),
        Line("11", "Total area of the impoundment", "m2", "L2 / L3"),
        Line("12", "Sum of the zone areas", "m2", "total(col.area)"),
        Line("13", "Sum of the air stripping", "g/s", "total(col.stripping)"),
        Line("14", "Removal by air stripping", "g/s", "L13"),
        Line("15", "Loading in the effluent", "g/s", "L8 * L9"),
        Line("16", "Total loading", "g/s", "total(L5 * L7, L4 * L6)"),
        Line("17", "Removal by biodegradation", "g/s", "L16 - L14 - L15"),
        Line("18", "Fraction biodegraded, fbio", "", "L17 / L16", result=True),
        Line("19", "Fraction emitted to the air, fe", "", "L14 / L16"),
        Line("20", "Fraction remaining in the effluent", "", "L15 / L16"),
    ),
    table=zone_table(
        Line("C", "Concentration", "mg/L"),
        Line("area", "Area", "m2", valid=POSITIVE),
        Line("KL", "KL", "m/s"),
        Line("stripping", "Air stripping", "g/s", "KL * area * C"),
        after="11",
    ),
    purpose="fbio as what is left of the load after the effluent and the stripping of each zone.",
    checks=(
        zone_count_check("1", _FRACTIONS),
        recycle_flow_check("7", "5", _FRACTIONS),
        Check(
            "stop",
            "effluent-above-inlet",
            "L15 > L16",
            "The effluent load, {L15} g/s, is above the inlet load, {L16} g/s, so no fbio can be worked out. Check the inlet and effluent concentrations and their units.",
            line="8",
            bars=_FRACTIONS,
        ),
        Check(
            "stop",
            "negative-biodegradation",
            "L14 + L15 > L16",
            "Stripping ({L14} g/s) and effluent ({L15} g/s) together exceed the load ({L16} g/s), so biodegradation would be negative. Check the concentrations and KL, or use another procedure.",
            line="17",
            bars=_FRACTIONS,
        ),
        Check(
            "warning",
            "stripping-over-25-percent",
            "L17 >= 0 and L14 > 0.25 * (L14 + L17)",
            "Stripping is {100 * L14 / (L14 + L17)} % of the removal. EPA says not to use this method above 25 %, because KL is uncertain.",
            line="14",
        ),
        Check(
            "warning",
            "areas-differ",
            "abs(L12 - L11) > 0.05 * L11",
            "The zone areas add up to {L12} m², but volume over depth is {L11} m²: more than 5 % apart.",
            line="12",
        ),
    ),
)
