from forms_engine.core.forms.form import Form
from forms_engine.core.forms.lines import POSITIVE, Line
from forms_engine.methods.common_lines import (
    HENRY_RATIO_UNIT,
    HENRY_UNIT,
    HENRY_VOLUME_UNIT,
    temperature,
)

ADJUSTMENT = Line(
    "adjustment",
    "Temperature adjustment of Henry's law value",
    kind="choice",
    choices={"interpolate": "Between 25 and 100 °C", "none": "None"},
    default_formula="'interpolate'",
)
_INTERPOLATED = "ln H linear in 1/T through the values at 25 and 100 °C"

HENRY = Form(
    ("mz-14", "tm-13", "c-ix"),
    "Henry's law constant for a compound in the biological treatment unit",
    (
        Line(
            "1",
            "Listed Henry's law value at 25 °C",
            HENRY_UNIT,
            valid=POSITIVE,
            help="Mole fraction in gas over mole fraction in water, at 1 atm. Use Appendix C Table I where it lists the compound.",
        ),
        temperature("2", "Temperature of the liquid in the unit"),
        ADJUSTMENT,
        Line(
            "H100",
            "Listed Henry's law value at 100 °C",
            HENRY_UNIT,
            valid=POSITIVE,
            needed=False,
            when="adjustment == 'interpolate' and not entered.L3",
            help="Needed for the adjustment. Without it, enter line 3 or choose no adjustment.",
        ),
        Line(
            "3",
            "Temperature-adjusted Henry's law value",
            HENRY_UNIT,
            valid=POSITIVE,
            default_formula="L1 if adjustment == 'none' or L2 == 25 else "
            "L1 * (H100 / L1) ** ((1 / 298.15 - 1 / (L2 + 273.15)) / (1 / 298.15 - 1 / 373.15))",
            interpretation="EPA gives no rule for the temperature-adjusted Henry's law value. Fbio takes ln H as linear in 1/T "
            "(T = °C + 273.15) through Table I's values at 25 and 100 °C. You may choose no adjustment, or enter a value and its basis.",
        ),
        Line(
            "basis",
            "Basis of the temperature adjustment",
            kind="text",
            default_formula=f"'' if entered.L3 else 'No adjustment' if adjustment == 'none' else '{_INTERPOLATED}'",
        ),
        Line("4", "Temperature in kelvins", "K", "L2 + 273.16"),
        Line("5", "Temperature ratio", "", "273.16 / L4"),
        Line("6", "Henry's law adjustment factor", "", "0.804 * L5"),
        Line(
            "7",
            "Henry's law value, g/m³ in gas per g/m³ in liquid",
            HENRY_RATIO_UNIT,
            "L3 * L6 / 1000",
            result=True,
        ),
        Line(
            "8",
            "Henry's law value",
            HENRY_VOLUME_UNIT,
            "L3 / 55555",
            result=True,
            help="The thoroughly mixed document's copy cuts this line off; it is kept as the other copies print it.",
        ),
    ),
    purpose="Turns the listed Henry's law value into the units that the KL forms need, at the water's temperature.",
)
