"""The conditions under which an indicator test of mixing means something."""

from forms_engine.core.forms.form import Form
from forms_engine.core.forms.lines import POSITIVE, WHOLE, Check, Line
from forms_engine.methods.sampling.form import PRACTICES, practice

HANDLING = ("inlet_direct", "exit_direct", "losses_avoided", "acidified", "chilled", "part_136")
# The statement, and the harm where it is false.
_CONDITIONS = {
    "stable": ("Flow and waste composition had no major variations", "Swings in the feed hide a difference between unit and exit. Repeat the test in a stable period, or take another route."),
    "suitable": ("The unit degrades the indicator and does not make it", "An indicator that resists biodegradation is the same everywhere in any unit, and proves nothing."),
    "together": ("The three samples of each set were taken together, and the sets about equally apart", "Unit and exit can be compared only at the same time."),
}  # fmt: skip
_MEASURED = ("depth", "span", "quantitation_limit")


def _condition(key: str, section: str = "", help: str = "") -> Line:
    return Line(key, _CONDITIONS[key][0], kind="yes-no", needed=False, section=section, help=help)


INDICATOR_CONDITIONS = Form(
    ("tm-indicator-conditions",),
    "Conditions of the indicator test",
    (
        _condition("stable", section="Operation and indicator"),
        _condition(
            "suitable",
            help="Not dissolved solids or chloride; nor TOC or COD, where much of the waste resists biodegradation.",
        ),
        Line(
            "quantitation_limit",
            "Quantitation limit of the method",
            "mg/L",
            valid=POSITIVE,
            needed=False,
        ),
        Line(
            "lowest_exit", "Lowest exit result", "mg/L", needed=False, against="quantitation_limit"
        ),
        Line(
            "depth",
            "Depth of the unit's samples below the surface",
            "ft",
            needed=False,
            section="Depth and timing",
            help="EPA asks for 0.5 to 1 ft.",
        ),
        _condition("together"),
        Line("span", "Time from the first set to the last", "hr", valid=POSITIVE, needed=False),
        Line("sets", "Sets of samples", valid=WHOLE, needed=False),
        Line(
            "interval",
            "Time between sets",
            "hr",
            "span / (sets - 1)",
            when="present(span) and present(sets) and sets > 1",
        ),
        Line("retention", "Retention time", "hr", valid=POSITIVE, needed=False),
        Line(
            "interval_asked",
            "Time between sets that EPA asks for",
            "hr",
            "min(retention / 4, 24 / (sets - 1))",
            when="present(retention) and present(sets) and sets > 1",
            interpretation="EPA asks for sets roughly a quarter of the retention time apart, and all within 24 hours. Where both cannot hold, the 24 hours govern. "
            "Fbio takes “roughly” as within a factor of two.",
        ),
        *(practice(key, "Sites and handling" * (key == HANDLING[0])) for key in HANDLING),
    ),
    basis="derived",
    source="Thoroughly mixed document, section IV.D.1",
    purpose="Samples that miss these conditions can make a poorly mixed unit pass Form 8. What the unit's sampling record states is filled in.",
    checks=(
        *(
            Check(
                "warning",
                "indicator-condition",
                f"not {key}",
                f"The answer is no. {harm}",
                line=key,
            )
            for key, (_, harm) in (_CONDITIONS | {key: PRACTICES[key] for key in HANDLING}).items()
        ),
        Check(
            "warning",
            "exit-not-quantified",
            "lowest_exit <= quantitation_limit",
            "An exit result of {lowest_exit} mg/L is not above the quantitation limit of {quantitation_limit} mg/L, so unit and exit may agree only because neither can be measured. Choose another indicator or method.",
            line="lowest_exit",
        ),
        Check(
            "warning",
            "indicator-depth",
            "not 0.5 <= depth <= 1",
            "The unit was sampled {depth} ft below the surface, and EPA asks for 0.5 to 1 ft.",
            line="depth",
        ),
        Check(
            "warning",
            "sets-over-24-hours",
            "span > 24",
            "The sets span {span} hours. EPA requires all of them within the same 24 hours.",
            line="span",
        ),
        Check(
            "warning",
            "sets-spacing",
            "span <= 24 and not interval_asked / 2 <= interval <= 2 * interval_asked",
            "The sets are {interval} hours apart, and EPA asks for about {interval_asked}, so that they catch the variation of the inlet and the exit.",
            line="interval",
        ),
        Check(
            "note",
            "conditions-not-stated",
            " or ".join(f"not present({key})" for key in (*_CONDITIONS, *_MEASURED, *HANDLING)),
            "Not all of EPA's conditions for the indicator test are stated, so a reviewer cannot tell whether they were met. Fill in the blank lines.",
            line="stable",
        ),
    ),
)
