"""What an unsafe day's report says about the day, and how the day compares with the characterization."""

from collections.abc import Iterator

from forms_engine.core.forms.form import Form
from forms_engine.core.forms.lines import ANY, POSITIVE, Check, Line
from forms_engine.methods.checks.thresholds import BEYOND_THE_TEST
from forms_engine.methods.common_lines import zone_table
from measures.units import conversion, pretty

UNSAFE_CONDITIONS = Form(
    ("e-unsafe-conditions",),
    "The unsafe conditions",
    (
        Line("reason", "Why the zones could not be sampled safely", kind="text"),
        Line("onset", "When the unsafe conditions began", kind="text", needed=False),
        Line(
            "notified",
            "When and how the agency was notified",
            kind="text",
            needed=False,
            help="No later than 24 hours after the onset.",
        ),
    ),
    basis="derived",
    source="40 CFR 63.453(p)(3) and 63.455(f)",
    purpose="Documents why fbio is estimated and not measured.",
)

_RETEST = "Correct the zone, or say why the characterization still holds; a changed unit needs a new initial performance test."

CHARACTERIZATION = Form(
    ("e-characterization",),
    "The unit's characterization",
    (
        Line("reference", "Signed initial performance test", kind="text"),
        Line("Ks", "Composite Ks", "g/m3", valid=POSITIVE, result=True),
    ),
    table=zone_table(
        Line("backmix_then", "Backmix ratio in the test"),
        Line("backmix", "Backmix ratio now"),
        Line("area_then", "Area in the test", "m2", valid=POSITIVE),
        Line("area", "Area now", "m2", valid=POSITIVE),
        Line("volume_then", "Volume in the test", "m3", valid=POSITIVE),
        Line("volume", "Volume now", "m3", valid=POSITIVE),
        after="Ks",
    ),
    basis="derived",
    source="Appendix E, section III.B.1",
    purpose="Cites the test that gave Ks and the backmix ratios, and checks that the zones are still those that were tested, to within 1 %.",
    checks=tuple(
        Check(
            "warning",
            f"{key}-changed",
            f"abs({key} - {key}_then) > 0.01 * {key}_then",
            f"The zone's {name} is now {{{key}}}{unit}, and was {{{key}_then}}{unit} in the test. The estimate uses {used}. {_RETEST}",
            line=key,
            each_row=True,
        )
        for key, name, unit, used in (
            ("backmix", "backmix ratio", "", "the test's"),
            ("area", "area", " m²", "today's"),
            ("volume", "volume", " m³", "today's"),
        )
    ),
)

# Key: (label, unit, the unit in which US plants know it).
UNIT_CONDITIONS = {
    "flow": ("Total flow", "m3/s", "MGD"),
    "inlet": ("Inlet concentration", "mg/L", ""),
    "wind": ("Wind speed", "m/s", "mph"),
}
ZONE_CONDITIONS = {
    "temperature": ("Temperature", "°C", "°F"),
    "biomass": ("Biomass", "mg/L", ""),
    "aerators": ("Aerators running", "", ""),
    "air": ("Submerged air", "m3/s", "scfm"),
}
_SWINGING = ("flow", "inlet", "biomass")


def _range_lines(key: str, label: str, unit: str) -> tuple[Line, ...]:
    return tuple(
        Line(name, words, unit, valid=ANY, needed=False)
        for name, words in (
            (key, f"{label} on the day"),
            (f"{key}_low", f"{label}, lowest in the test"),
            (f"{key}_high", f"{label}, highest in the test"),
        )
    )


def _range_checks(key: str, label: str, unit: str, customary: str) -> Iterator[Check]:
    def amount(name: str) -> str:
        plain = f"{{1 * {name}}} {pretty(unit)}".strip()  # a product is shown rounded
        if not customary:
            return plain
        before, factor, after = conversion(unit, customary)
        return f"{plain} ({{({name} - {before}) * {factor} + {after}}} {customary})"

    margin = 1 + BEYOND_THE_TEST.value if key in _SWINGING else 1
    far = f"{key} * {margin} < {key}_low or {key} > {key}_high * {margin}"
    code = f"{key}-outside-test"
    outside = f"{label}: {amount(key)} is outside the {amount(f'{key}_low')} to {amount(f'{key}_high')} of the initial performance test"
    advice = "so Ks is used where it was not confirmed. Check the value, and say why the estimate still holds."
    yield Check("warning", code, far, f"{outside}, {advice}", line=key)
    if key in _SWINGING:
        near = f"({key} < {key}_low or {key} > {key}_high) and not ({far})"
        yield Check("note", code, near, f"{outside}, by no more than days swing.", line=key)


def _conditions(form_id: str, title: str, conditions: dict[str, tuple[str, str, str]]) -> Form:
    return Form(
        (form_id,),
        title,
        tuple(line for key, about in conditions.items() for line in _range_lines(key, *about[:2])),
        basis="derived",
        source="Appendix E, section III.G(3)",
        purpose="Checks that the day lies within the conditions under which the unit was characterized.",
        checks=tuple(c for key, about in conditions.items() for c in _range_checks(key, *about)),
    )


UNIT_RANGES = _conditions(
    "e-unit-conditions", "The day's load and wind against the test", UNIT_CONDITIONS
)
ZONE_RANGES = _conditions("e-zone-conditions", "The day's zones against the test", ZONE_CONDITIONS)
