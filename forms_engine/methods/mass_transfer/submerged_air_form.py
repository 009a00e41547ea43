from forms_engine.core.forms.form import Form
from forms_engine.core.forms.lines import POSITIVE, Line
from forms_engine.methods.common_lines import HENRY_RATIO_UNIT, temperature

SUBMERGED_AIR = Form(
    ("tm-10", "e-7"),
    "Equivalent KL for a submerged air system",
    (
        Line("1", "Rate of gas leaving the unit", "m3/s"),
        temperature("2"),
        Line(
            "3",
            "Henry's law value, g/m³ in gas per g/m³ in liquid",
            HENRY_RATIO_UNIT,
            valid=POSITIVE,
        ),
        Line("4", "Surface area", "m2", valid=POSITIVE),
        Line("5", "Gas rate times Henry's law value", "m3/s", "L1 * L3"),
        Line("6", "Equivalent KL", "m/s", "L5 / L4", result=True),
    ),
    purpose="What submerged air strips, expressed as a surface coefficient.",
)
