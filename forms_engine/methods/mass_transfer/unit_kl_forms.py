"""The forms that say which KL applies to a unit, and add its parts."""

from forms_engine.core.forms.form import Form
from forms_engine.core.forms.lines import POSITIVE, Check, Line
from forms_engine.methods.common_lines import HENRY_UNIT

UNIT_TYPES = (
    "Quiescent impoundment",
    "Surface agitated impoundment",
    "Surface agitated impoundment with submerged air",
    "Unit agitated by submerged aeration gas",
    "Method 304A, covered unit, UNOX system or bench scale reactor",
)
_TITLE = "KL from unit specifications"
_PURPOSE = "Picks the KL forms that suit the type of unit, and adds their results."


def _head(types: int) -> tuple[Line, ...]:
    return (
        Line(
            "henry", "Henry's law value of the compound", HENRY_UNIT, valid=POSITIVE, needed=False
        ),
        *(
            Line(
                str(n),
                label,
                kind="yes-no",
                default=False,
                section="Type of unit (tick one)" * (n == 1),
            )
            for n, label in enumerate(UNIT_TYPES[:types], 1)
        ),
        Line(
            "from_model",
            "KL comes from another model",
            kind="yes-no",
            default=False,
            section="Mass transfer",
        ),
        Line("model", "Name and version of the model", kind="text", when="from_model"),
        Line(
            "model_includes_air",
            "The model's KL includes the submerged air or vent",
            kind="yes-no",
            when="from_model",
        ),
        Line("model_KL", "KL from the model", "m/s", when="from_model"),
    )


def _checks(types: int, result: str) -> tuple[Check, ...]:
    without_wind = "from_model or L5" if types == 5 else "from_model"
    ticked = " + ".join(f"(1 if L{n} else 0)" for n in range(1, types + 1))
    return (
        Check(
            "error",
            "one-unit-type",
            f"{ticked} != 1",
            "Tick exactly one type of unit.",
            line="1",
            bars=(result,),
        ),
        Check(
            "warning",
            "no-stripping",
            f"({without_wind}) and L{result} == 0",
            "KL is zero, so nothing is lost to the air, which raises fbio. Check the model's KL or the vent rate.",
            line=result,
        ),
    )


_SURFACE = "KL of the surface"
_AIR = "Equivalent KL of the submerged air or vent"
_AIR_NOT_IN_MODEL = "not (from_model and model_includes_air)"

UNIT_KL = Form(
    ("mz-6", "c-ii"),
    _TITLE,
    (
        *_head(5),
        Line("surface_KL", _SURFACE, "m/s", when="not from_model and not L5"),
        Line("air_KL", _AIR, "m/s", when=f"(L3 or L4 or L5) and {_AIR_NOT_IN_MODEL}"),
        Line("6", "KL of the unit", "m/s", "total(model_KL, surface_KL, air_KL)", result=True),
    ),
    purpose=_PURPOSE,
    checks=_checks(5, "6"),
)

UNIT_KL_APPENDIX_E = Form(
    ("e-4",),
    _TITLE,
    (
        *_head(4),
        Line("5", _SURFACE, "m/s", when="not from_model"),
        Line(
            "6",
            "Equivalent KL of the submerged air",
            "m/s",
            when=f"(L3 or L4) and {_AIR_NOT_IN_MODEL}",
        ),
        Line("7", "KL of the unit", "m/s", "total(model_KL, L5, L6)", result=True),
    ),
    purpose=_PURPOSE,
    checks=_checks(4, "7"),
)
