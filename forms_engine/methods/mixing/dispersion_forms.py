"""Eddy diffusivity and the dispersion number, which both support documents print alike."""

from forms_engine.core.forms.form import Form
from forms_engine.core.forms.lines import POSITIVE, Check, Line


def flow(key: str) -> Line:
    return Line(key, "Flow of wastewater treated in the unit", "m3/s", valid=POSITIVE)


def recycle_flow(key: str) -> Line:
    return Line(key, "Recycle flow", "m3/s", needed=False, help="Blank if the unit has no recycle.")


def volume(key: str) -> Line:
    return Line(key, "Volume of the unit", "m3", valid=POSITIVE)


def path_length(key: str) -> Line:
    return Line(
        key,
        "Length from inlet to exit",
        "m",
        valid=POSITIVE,
        help="The mean path of the flow: the diameter of a circular tank, or the width where the flow crosses the tank.",
    )


EDDY_DIFFUSIVITY = Form(
    ("mz-15", "tm-1"),
    "Eddy diffusivity with submerged aeration",
    (
        Line("1", "Depth of the unit", "m", symbol="H", valid=POSITIVE),
        Line(
            "2",
            "Width of the unit",
            "m",
            symbol="W",
            valid=POSITIVE,
            help="For a circular tank, its area over its diameter.",
        ),
        path_length("3"),
        flow("4"),
        Line("5", "Depth of the diffusers", "m", symbol="h", valid=POSITIVE),
        Line(
            "6",
            "Aeration rate, air per volume of liquid",
            "m3/m3-hr",
            valid=POSITIVE,
        ),
        Line(
            "7",
            "Fine bubble system",
            kind="yes-no",
            interpretation="The form says to put the fine-bubble flag on line 8. It belongs on line 7.",
        ),
        Line("8", "Superficial air feed rate", "cm/s", "L6 * H / 36", section="Eddy diffusivity"),
        Line("9", "θ", "", "100 * h * L8 * (h / H) ** 0.5 * (H / W) ** 0.333"),
        Line(
            "10",
            "Exponent m",
            "",
            "(0.64 if L9 <= 20 else 0.46) if L7 else (0.78 if L9 <= 20 else 0.56)",
        ),
        Line(
            "11",
            "Coefficient a",
            "",
            "(7 if L9 <= 20 else 12) if L7 else (3.5 if L9 <= 20 else 4.9)",
        ),
        Line("12", "Spiral circulation rate at the surface", "cm/s", "L11 * L9 ** L10"),
        Line("13", "The same, per hour", "m/hr", "36 * L12"),
        Line("14", "λ", "", "0.0115 * (1 + H / L3) ** -3 * L8 ** -0.34"),
        Line("15", "Velocity of the flow along the unit", "m/hr", "3600 * L4 / (W * H)"),
        Line("16", "Eddy diffusivity, per hour", "m2/hr", "L14 * L13 * (H + W)"),
        Line("17", "Eddy diffusivity", "m2/s", "L16 / 3600", result=True),
    ),
    purpose="Fujie's method (1983). Use it only where the aeration drives a spiral circulation.",
    checks=(
        Check(
            "error",
            "diffusers-below-floor",
            "h > H",
            "The diffusers cannot lie {h} m deep in a unit that is {H} m deep.",
            line="5",
            bars=("9",),
        ),
    ),
)

DISPERSION_NUMBER = Form(
    ("mz-16", "tm-2"),
    "Dispersion number of a submerged aeration unit",
    (
        volume("1"),
        flow("2"),
        recycle_flow("3"),
        path_length("4"),
        Line(
            "5",
            "Eddy diffusivity, D",
            "m2/s",
            valid=POSITIVE,
            default=0.068,
            default_note="EPA's default (Chambers, 1988), for aeration without spiral flow.",
            interpretation="Form 16 of the multiple zones document takes the eddy diffusivity from “Form 1”. It means that document's Form 15.",
        ),
        Line("6", "Total inlet flow", "m3/s", "total(L2, L3)", section="Dispersion number"),
        Line("7", "Retention time", "s", "L1 / L6"),
        Line("8", "Mean velocity, u", "m/s", "L4 / L7"),
        Line("9", "Dispersion number, D/uL", "", "L5 / (L8 * L4)", result=True),
    ),
    purpose="Mixing along the unit against the flow through it: near 0 in plug flow, large in a mixed tank.",
)
