"""K1 from the inlet and exit of a reactor at steady state, at bench or full scale."""

from forms_engine.core.forms.form import Form
from forms_engine.core.forms.lines import LIKELY_BIOMASS, POSITIVE, Check, Line
from forms_engine.methods.common_lines import K1_UNIT, temperature


def biomass(key: str, label: str = "Biomass, as dried mixed liquor solids") -> Line:
    return Line(key, label, "g/L", valid=POSITIVE, likely=LIKELY_BIOMASS)


METHOD_304B = Form(
    ("mz-8", "c-i"),
    "K1 from Method 304B",
    (
        Line("1", "Inlet concentration", "g/m3"),
        Line("2", "Exit concentration", "g/m3", valid=POSITIVE),
        biomass("3", "Biomass in the bench reactor"),
        temperature("4", "Temperature of the bench reactor"),
        Line("5", "Volume of the bench reactor", "L", valid=POSITIVE),
        Line("6", "Flow of waste treated in the bench reactor", "L/hr", valid=POSITIVE),
        Line("7", "Residence time", "hr", "L5 / L6"),
        Line("8", "Concentration decrease", "g/m3", "L1 - L2"),
        Line("9", "Biorate", "g/m3-hr", "L8 / L7"),
        Line("10", "Exit concentration times biomass", "g/m3 × g/L", "L2 * L3"),
        Line("11", "K1", K1_UNIT, "L9 / L10", result=True),
        Line("12", "Temperature above 25 °C", "degrees", "L4 - 25"),
        Line(
            "13",
            "Temperature adjustment factor",
            default=1.046,
            default_note="The default that the form prints.",
            valid=POSITIVE,
        ),
        Line("14", "Biorate temperature ratio", "", "L13 ** L12"),
        Line("15", "K1 at 25 °C", K1_UNIT, "L11 / L14"),
    ),
    purpose="The biorate constant from a bench reactor with a scrubber and no vent.",
    checks=(
        Check(
            "stop",
            "exit-above-inlet",
            "L2 > L1",
            "The exit concentration is above the inlet's, so K1 would be negative. Check both and their units, or elect a K1 of zero.",
            line="2",
            bars=("9",),
        ),
    ),
)

FULL_SCALE = Form(
    ("mz-11", "c-vi"),
    "K1 from full-scale unit data with biodegradation",
    (
        biomass("1"),
        Line("2", "Volume of the full-scale system", "m3", valid=POSITIVE),
        Line("3", "Area of the liquid surface", "m2", valid=POSITIVE),
        Line("4", "Inlet concentration", "g/m3"),
        Line("5", "Exit concentration", "g/m3", valid=POSITIVE),
        Line("6", "KL", "m/s"),
        Line("7", "Flow of waste treated", "m3/s", valid=POSITIVE),
        Line("8", "Removal with biodegradation", "g/s", "(L4 - L5) * L7"),
        Line("9", "Stripping, per unit of concentration", "m3/s", "L3 * L6"),
        Line("10", "Total removal, per unit of concentration", "m3/s", "L8 / L5"),
        Line("11", "Biological removal, per unit of concentration", "m3/s", "L10 - L9"),
        Line("12", "Biomass times volume", "kg", "L1 * L2"),
        Line("13", "K1", K1_UNIT, "3600 * L11 / L12", result=True),
    ),
    purpose="The biorate constant of a thoroughly mixed unit, as the removal that stripping does not explain.",
    checks=(
        Check(
            "stop",
            "negative-biodegradation",
            "L10 < L9",
            "Stripping ({L9} m³/s) exceeds the whole removal ({L10} m³/s), so K1 would be negative. Check the concentrations and KL, or elect a K1 of zero.",
            line="11",
            bars=("13",),
        ),
    ),
)

WITH_AND_WITHOUT = Form(
    ("c-iv",),
    "K1 and KL from performance data with and without biodegradation",
    (
        biomass("biomass"),
        Line("volume", "Volume", "m3", valid=POSITIVE),
        Line("area", "Area of the liquid surface", "m2", valid=POSITIVE),
        Line(
            "flow", "Flow of waste treated", "m3/s", valid=POSITIVE, section="With biodegradation"
        ),
        Line("inlet", "Inlet concentration", "g/m3", valid=POSITIVE),
        Line("exit", "Exit concentration", "g/m3", valid=POSITIVE),
        Line(
            "flow_without",
            "Flow without biodegradation",
            "m3/s",
            valid=POSITIVE,
            default_formula="flow",
            default_note="The same as with biodegradation.",
            section="Without biodegradation, such as before the unit was seeded",
        ),
        Line(
            "inlet_without",
            "Inlet concentration without biodegradation",
            "g/m3",
            valid=POSITIVE,
            default_formula="inlet",
            default_note="The same as with biodegradation.",
        ),
        Line("exit_without", "Exit concentration without biodegradation", "g/m3", valid=POSITIVE),
        Line(
            "stripping",
            "Stripping, per unit of concentration",
            "m3/s",
            "flow_without * (inlet_without - exit_without) / exit_without",
            section="Constants",
        ),
        Line(
            "removal",
            "Total removal, per unit of concentration",
            "m3/s",
            "flow * (inlet - exit) / exit",
        ),
        Line("KL", "KL", "m/s", "stripping / area", result=True),
        Line("K1", "K1", K1_UNIT, "3600 * (removal - stripping) / (biomass * volume)", result=True),
    ),
    basis="derived",
    source="Appendix C, section III.B",
    purpose="Removal without biomass gives KL, and the further removal with it gives K1.",
    checks=(
        Check(
            "stop",
            "exit-above-inlet",
            "exit_without > inlet_without",
            "Without biodegradation the exit concentration is above the inlet's, so KL would be negative. Check both and their units.",
            line="exit_without",
            bars=("KL", "K1"),
        ),
        Check(
            "stop",
            "negative-biodegradation",
            "removal < stripping",
            "Less is removed with biomass than without, so K1 would be negative. Check the concentrations, or elect a K1 of zero.",
            line="removal",
            bars=("K1",),
        ),
    ),
)
