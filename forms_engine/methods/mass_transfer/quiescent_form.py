from forms_engine.core.forms.form import Form
from forms_engine.core.forms.lines import LIKELY_WIND, POSITIVE, Check, Line, likely_range
from forms_engine.methods.common_lines import HENRY_VOLUME_UNIT, temperature
from forms_engine.methods.mass_transfer.defaults_form import default_as

LIKELY_DW = likely_range("dw", "cm2/s")
LIKELY_DA = likely_range("da", "cm2/s")
# The fetch counts only above this wind, in m/s, and up to this multiple of the depth.
LIGHT_WIND, LONG_FETCH = 3.25, 51.2
_MACKAY_YEUN = "U > 3.25 and L17 < 14"
_RATIO = "(Dw / Dether) ** (2 / 3)"

QUIESCENT = Form(
    ("mz-7", "tm-11", "e-5", "c-vii"),
    "Mass transfer coefficient for a quiescent surface impoundment",
    (
        Line("1", "Facility", kind="text"),
        Line("2", "Compound", kind="text"),
        Line(
            "3",
            "Impoundment fetch",
            "m",
            symbol="F",
            valid=POSITIVE,
            default_formula="L26",
            default_note="No fetch was measured, so the effective diameter stands for it.",
            interpretation="The forms do not say how to find the fetch. Where none was measured, Fbio takes the effective diameter of line 26. "
            "Where the unit's length or width is on record and could change KL, it shows what fbio would be with each.",
        ),
        Line("4", "Impoundment depth", "m", symbol="D", valid=POSITIVE),
        Line("5", "Wind speed 10 m above the surface", "m/s", symbol="U", likely=LIKELY_WIND),
        Line(
            "6",
            "Diffusivity of the compound in water",
            "cm2/s",
            symbol="Dw",
            valid=POSITIVE,
            likely=LIKELY_DW,
            interpretation="The forms have no step that adjusts the diffusivities in water and air for temperature, so Fbio uses them as listed, for 25 °C. "
            "In warmer water they are higher, and so is KL.",
        ),
        default_as("7", "Dether"),
        default_as("8", "mu_G"),
        default_as("9", "rho_a"),
        Line(
            "10",
            "Diffusivity of the compound in air",
            "cm2/s",
            symbol="Da",
            valid=POSITIVE,
            likely=LIKELY_DA,
        ),
        Line("11", "Area of the impoundment", "m2", symbol="A", valid=POSITIVE),
        Line("12", "Henry's law constant", HENRY_VOLUME_UNIT, symbol="H", valid=POSITIVE),
        default_as("13", "R"),
        default_as("14", "mu_L"),
        default_as("15", "rho_L"),
        temperature("16", "Impoundment temperature", "T"),
        Line(
            "17",
            "Fetch over depth",
            "",
            "F / D",
            section="Liquid phase",
            interpretation="The forms leave the boundaries between the kL equations unassigned. Fbio uses line 22 at a wind of exactly 3.25 m/s, "
            "line 23 at F/D of exactly 14 or 51.2, and line 20 at a friction velocity of exactly 0.3.",
        ),
        Line(
            "18",
            "Schmidt number, liquid side",
            "",
            "mu_L / (rho_L * Dw)",
            symbol="ScL",
            when=_MACKAY_YEUN,
        ),
        Line(
            "19",
            "Friction velocity",
            "m/s",
            "0.01 * U * (6.1 + 0.63 * U) ** 0.5",
            when=_MACKAY_YEUN,
        ),
        Line(
            "20",
            "kL, short fetch and friction velocity of 0.3 or more",
            "m/s",
            "1e-6 + 0.00341 * L19 * ScL ** -0.5",
            when="L19 >= 0.3",
        ),
        Line(
            "21",
            "kL, short fetch and friction velocity under 0.3",
            "m/s",
            "1e-6 + 0.0144 * L19 ** 2.2 * ScL ** -0.5",
            when="L19 < 0.3",
        ),
        Line("22", "kL, wind up to 3.25 m/s", "m/s", f"2.78e-6 * {_RATIO}", when="U <= 3.25"),
        Line(
            "23",
            "kL, F/D from 14 to 51.2",
            "m/s",
            f"(2.605e-9 * L17 + 1.277e-7) * U ** 2 * {_RATIO}",
            when="U > 3.25 and 14 <= L17 <= 51.2",
        ),
        Line(
            "24",
            "kL, F/D over 51.2",
            "m/s",
            f"2.611e-7 * U ** 2 * {_RATIO}",
            when="U > 3.25 and L17 > 51.2",
        ),
        Line(
            "25",
            "Schmidt number, gas side",
            "",
            "mu_G / (rho_a * Da)",
            symbol="ScG",
            section="Gas phase",
        ),
        Line("26", "Effective diameter", "m", "(4 * A / 3.14) ** 0.5", symbol="de"),
        Line(
            "27",
            "Gas phase coefficient",
            "m/s",
            "0.00482 * U ** 0.78 * ScG ** -0.67 * de ** -0.11",
            symbol="kG",
        ),
        Line(
            "28",
            "Partition coefficient",
            "",
            "H / (R * (T + 273))",
            symbol="Keq",
            section="Overall",
        ),
        Line(
            "29",
            "Overall quiescent coefficient",
            "m/s",
            "1 / (1 / either(L20, L21, L22, L23, L24) + 1 / (Keq * kG)) if U > 0 else 0",
            symbol="Kq",
            interpretation="Scans of the quiescent form show Keq − kG for the product Keq × kG and, once, the exponent 2 for 2/3. Both are scan errors. With no wind, Kq is 0.",
        ),
        Line("30", "KL where the whole surface is quiescent", "m/s", "L29", result=True),
    ),
    purpose="How fast a compound leaves a still surface, driven by the wind.",
    checks=(
        Check(
            "warning",
            "no-wind",
            "U == 0",
            "With no wind the form gives no stripping from the quiescent surface, which raises fbio. Confirm that the air was calm.",
            line="5",
        ),
        Check(
            "note",
            "fetch-assumed",
            "F == de",
            "No fetch was measured, so the effective diameter (line 26) stands for it.",
            line="3",
        ),
    ),
)
