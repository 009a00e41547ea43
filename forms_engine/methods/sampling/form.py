"""The sampling record of the multiple zones document, section IV.G."""

from forms_engine.core.forms.form import Form
from forms_engine.core.forms.lines import POSITIVE, WHOLE, Check, Line

# By the field of the unit's sampling record: the statement, and the harm where it is false.
PRACTICES = {
    "inlet_direct": ("The inlet is sampled just before the unit, or upstream in a closed pipe that nothing joins", "What is lost on the way to the unit counts as biodegraded."),
    "exit_direct": ("The exit is sampled at the unit's outfall", "What is lost after the unit is credited to it."),
    "zones_central": ("Each zone is sampled near its center, or at a place shown to represent it", "An edge may not show what the zone loses to the air."),
    "same_day": ("Inlet, zones and exit are sampled within the same 24 hours", "EPA requires that of every set of samples."),
    "losses_avoided": ("Samples are taken and bottled so that little can volatilize", "A loss from a sample reads as removal in the unit."),
    "acidified": ("Samples are brought below pH 2 with hydrochloric acid, or to a pH shown to stop biodegradation", "Biodegradation in the bottle reads as removal in the unit."),
    "chilled": ("Samples are kept at 4 °C until they are analyzed", "A loss from a sample reads as removal in the unit."),
    "part_136": ("Preservation, storage and analysis follow 40 CFR part 136", "EPA asks for those procedures, with their quality control."),
}  # fmt: skip
_UNEXPLAINED = "not present(exceptions)"
_EXPLAIN = "Say what is done instead: here, or once for all tests in the unit's sampling record."
_DEPARTS = " or ".join(f"(present({key}) and not {key})" for key in PRACTICES)


def practice(key: str, section: str = "") -> Line:
    return Line(key, PRACTICES[key][0], kind="yes-no", needed=False, section=section)


def _optional(key: str, label: str, unit: str) -> Line:
    return Line(key, label, unit, valid=POSITIVE, needed=False)


SAMPLING_RECORD = Form(
    ("mz-sampling",),
    "Sampling record",
    (
        Line(
            "depth",
            "Depth of the zones' samples below the surface",
            "ft",
            needed=False,
            against="least_depth",
            section="Where and when",
        ),
        Line("least_depth", "Least depth", "ft", "1", hidden=True),
        *(practice(key, "Handling" * (key == "losses_avoided")) for key in PRACTICES),
        Line("exceptions", "What is done instead, and why", kind="text", needed=False),
        Line(
            "lacking",
            "Zone readings without dissolved oxygen, pH or COD",
            valid=WHOLE,
            needed=False,
        ),
        Line(
            "confirmation",
            "Compound and date",
            kind="text",
            needed=False,
            section="Confirmation sample near the inlet",
        ),
        _optional("near_inlet", "Result near the inlet", "mg/L"),
        _optional("first_zone", "Result at the center of the first zone", "mg/L"),
        Line(
            "excess",
            "The result near the inlet exceeds the mean of the two by",
            "%",
            "100 * (near_inlet - first_zone) / (near_inlet + first_zone)",
            when="present(near_inlet) and present(first_zone)",
            against="most_excess",
            interpretation="Section IV.G does not say when the sample near the inlet confirms the first zone. Fbio takes the 15 % from the mean that section IV.C.5 calls uniform.",
        ),
        Line("most_excess", "Most that counts as uniform", "%", "15", hidden=True),
        Line(
            "distance",
            "Distance of the sample from the inlet",
            "m",
            valid=POSITIVE,
            needed=False,
            against="distance_limit",
        ),
        _optional("aerator_distance", "Distance from the inlet to the nearest aerator", "m"),
        _optional("pipe_diameter", "Diameter of the inlet pipe", "m"),
        Line(
            "distance_limit",
            "Greatest sampling distance",
            "m",
            "min(either(aerator_distance, 20) / 2, 10 * either(pipe_diameter, 1), 10)",
            when="present(distance)",
            help="The least of half the way to the aerator, ten pipe diameters, and 10 m.",
        ),
    ),
    basis="derived",
    source="Multiple zones document, section IV.G",
    purpose="Sets the unit's sampling record against EPA's guidance. The record is kept on the unit's page and serves every test.",
    checks=(
        Check(
            "warning",
            "sampled-too-shallow",
            f"depth < least_depth and {_UNEXPLAINED}",
            f"The zones are sampled {{depth}} ft below the surface. EPA asks for at least 1 ft, since the surface has lost more to the air. {_EXPLAIN}",
            line="depth",
        ),
        *(
            Check(
                "warning",
                "sampling-departs",
                f"not {key} and {_UNEXPLAINED}",
                f"The answer is no. {harm} {_EXPLAIN}",
                line=key,
            )
            for key, (_, harm) in PRACTICES.items()
        ),
        Check(
            "note",
            "sampling-exception",
            f"present(exceptions) and ({_DEPARTS} or depth < least_depth)",
            "The sampling departs from EPA's guidance, for the reason that the sampling record gives.",
            line="exceptions",
        ),
        Check(
            "note",
            "zone-readings-lacking",
            "lacking > 0",
            "EPA asks for dissolved oxygen, pH and COD in each zone, and {lacking} of this test's zone readings lack one or more. They do not enter fbio.",
            line="lacking",
        ),
        Check(
            "warning",
            "first-zone-not-confirmed",
            "excess > most_excess",
            "The sample near the inlet holds {near_inlet} mg/L and the zone's center {first_zone} mg/L, so the first zone is not uniform, and its loss to the air may be understated. "
            "Make the first zone smaller, or say why it stands.",
            line="excess",
        ),
        Check(
            "warning",
            "confirmed-too-far",
            "distance > distance_limit",
            "The sample was taken {distance} m from the inlet, beyond the limit of {distance_limit} m, so it does not confirm the first zone.",
            line="distance",
        ),
    ),
)
