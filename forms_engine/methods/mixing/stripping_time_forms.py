"""How fast chlorobenzene is stripped, and what the thoroughly mixed document compares with that."""

from forms_engine.core.forms.form import Form
from forms_engine.core.forms.lines import POSITIVE, Check, Line
from forms_engine.methods.mixing.dispersion_forms import flow, path_length, recycle_flow, volume
from forms_engine.methods.mixing.mixing_time_forms import TARGET_RATIO, too_quick

STRIPPING_TIME = Form(
    ("tm-4",),
    "Stripping time of chlorobenzene",
    (
        Line("1", "Surface area of the unit", "m2", valid=POSITIVE),
        volume("2"),
        Line("3", "KL of the surface", "m/s"),
        Line(
            "4",
            "Equivalent KL of the submerged air",
            "m/s",
            needed=False,
            help="Blank if the unit has no submerged air.",
        ),
        Line("5", "Total equivalent KL", "m/s", "total(L3, L4)"),
        Line("6", "Stripping time", "s", "L2 / (L1 * L5)"),
        Line("7", "50 % stripping time", "s", "0.693 * L6", result=True),
    ),
    purpose="The time in which the unit would lose half of its chlorobenzene to the air, with no biodegradation.",
    checks=(
        Check(
            "error",
            "no-mass-transfer",
            "L5 == 0",
            "Lines 3 and 4 add up to zero, so there is no stripping time.",
            line="3",
            bars=("6",),
        ),
    ),
)


def _below_target(ratio: str, target: str) -> str:
    return f"{ratio} < {target} or ({ratio} == {target} and present(L2) and L2 == 'tracer')"


COMPARISON = Form(
    ("tm-5",),
    "Mixing time against stripping time and retention time",
    (
        Line("1", "Mixing time", "s", valid=POSITIVE),
        Line(
            "2",
            "How the mixing time was obtained",
            kind="choice",
            needed=False,
            choices={
                "dispersion": "Dispersion number (Form 3)",
                "tracer": "Tracer test (Form 7)",
                "pumping": "Pumping rate (Form 9)",
            },
        ),
        Line("3", "50 % stripping time", "s", valid=POSITIVE),
        Line(
            "4",
            "Mixing time over stripping time",
            "",
            "L1 / L3",
            against="5",
            section="Against the stripping time",
        ),
        Line("5", "Target ratio", "", f"{TARGET_RATIO}"),
        Line(
            "6",
            "The stripping time ratio is less than the target",
            "",
            _below_target("L4", "L5"),
            kind="yes-no",
            interpretation="The form asks for ratios “less than” the target, while section IV.C accepts equality for a tracer test. "
            "A ratio equal to the target passes on the tracer route alone.",
        ),
        Line("7", "Volume of the unit", "m3", valid=POSITIVE, section="Against the retention time"),
        flow("8"),
        recycle_flow("9"),
        Line("10", "Total inlet flow", "m3/s", "total(L8, L9)"),
        Line("11", "Retention time", "s", "L7 / L10"),
        Line("12", "Mixing time over retention time", "", "L1 / L11", against="13"),
        Line("13", "Target ratio", "", f"{TARGET_RATIO}"),
        Line(
            "14",
            "The retention time ratio is less than the target",
            "",
            _below_target("L12", "L13"),
            kind="yes-no",
        ),
        Line("mixed", "The unit is thoroughly mixed", "", "L6 and L14", kind="yes-no", result=True),
    ),
    purpose="A unit is thoroughly mixed when it mixes well before chlorobenzene is stripped and well before the water leaves.",
    checks=(too_quick("1", "7", unless="present(L2) and L2 == 'tracer'"),),  # Form 7 says it
)

SAMPLING_DISTANCE = Form(
    ("tm-6",),
    "Sampling distance limits",
    (
        Line("1", "Stripping time", "s", valid=POSITIVE, help="Form 4, line 6."),
        volume("2"),
        flow("3"),
        recycle_flow("4"),
        path_length("5"),
        Line("6", "Total inlet flow", "m3/s", "total(L3, L4)", section="Sampling limit"),
        Line("7", "Retention time", "s", "L2 / L6"),
        Line("8", "Mean velocity, u", "m/s", "L5 / L7"),
        Line("9", "Sampling distance limit", "m", "L1 * L8", result=True),
        Line(
            "limit_50",
            "Recommended limit, from the 50 % stripping time",
            "m",
            "0.693 * L9",
            result=True,
            against="distance",
            interpretation="The form takes the stripping time of Form 4, line 6, and the text the 50 % stripping time. "
            "Fbio fills the form as printed and recommends the shorter limit, which meets both.",
        ),
        Line(
            "aerator_distance",
            "Distance from the inlet to the nearest aerator",
            "m",
            valid=POSITIVE,
            needed="entered.pipe_diameter",
            section="Alternative limit, if that is too near the inlet for a representative sample",
        ),
        Line(
            "pipe_diameter",
            "Diameter of the inlet pipe",
            "m",
            valid=POSITIVE,
            needed="entered.aerator_distance",
        ),
        Line(
            "alternative_limit",
            "Alternative limit",
            "m",
            "min(aerator_distance / 2, 10 * pipe_diameter, 10)",
            when="present(pipe_diameter)",
            against="distance",
        ),
        Line(
            "distance",
            "Distance from the inlet at which the unit was sampled",
            "m",
            needed=False,
            section="As sampled",
        ),
    ),
    purpose="How far from the inlet the unit may be sampled for the indicator test.",
    checks=(
        Check(
            "warning",
            "sampled-too-far",
            "distance > max(limit_50, alternative_limit)",
            "The unit was sampled {distance} m from the inlet, beyond the limit of {max(limit_50, alternative_limit)} m. That far in, a poorly mixed unit can pass the test.",
            line="distance",
        ),
        Check(
            "note",
            "alternative-limit-used",
            "limit_50 < distance <= alternative_limit",
            "The samples meet only the alternative limit, which EPA allows where the calculated one is too near the inlet.",
            line="distance",
        ),
    ),
)
