"""What the guide asks. The unit's record answers what it can."""

import datetime
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from forms_engine.core.study.inputs import Event, Facility, TreatmentUnit
from forms_engine.methods.mixing import determination


@dataclass(frozen=True, slots=True)
class Question:
    key: str
    text: str
    choices: tuple[tuple[str, str], ...]
    help: str = ""
    answer: str = ""  # empty while open
    from_record: str = ""  # why the record gives this answer
    fixed: bool = False  # changing it means changing the record


_YES_NO = (("yes", "Yes"), ("no", "No"))
RULE = Question(
    "rule",
    "Which rule does the unit come under?",
    (
        ("s", "Subpart S: a kraft pulp mill"),
        ("g", "Subpart G: a chemical plant"),
        ("other", "Another rule, or a permit's own limit"),
    ),
)
MIXED = Question(
    "mixed",
    "Is the unit thoroughly mixed?",
    (*_YES_NO, ("unknown", "I do not know")),
    "In a thoroughly mixed unit, biomass and concentrations are nearly the same everywhere. Long basins, baffles and tanks in series usually rule it out.",
)
DIVIDED = Question("divided", "Has the unit been divided into zones?", _YES_NO)
EVIDENCE = Question(
    "evidence",
    "What do you have on how the unit mixes?",
    (
        ("tracer", "A tracer test"),
        ("samples", "Samples from inside the unit"),
        ("design", "Only its design and equipment data"),
    ),
)
SUPPRESSED = Question(
    "suppressed",
    "Does the collection system already meet the rule's suppression requirements?",
    _YES_NO,
    "That is, are the drains and units upstream enclosed as the rule requires? If not, today's influent is not the one that counts.",
)
SAMPLES = Question(
    "samples",
    "Which samples of the full-scale unit do you have?",
    (
        ("zones", "Inlet, outlet and each zone"),
        ("ends", "Inlet and outlet"),
        ("none", "None, or only the inlet"),
    ),
)
UNSAFE = Question(
    "unsafe",
    "Is this for a day on which the zones were unsafe to sample?",
    _YES_NO,
)
RATES = Question(
    "rates",
    "Which measurements of biodegradation rates do you have?",
    (
        ("bench", "A Method 304A or 304B bench reactor"),
        ("batch", "Batch tests, aerated or sealed"),
        ("biorates", "A biorate measured for each zone"),
        ("unseeded", "The unit's performance before and after biomass was added"),
        ("none", "None"),
    ),
)


def ask(
    facility: Facility, unit: TreatmentUnit, events: Sequence[Event], given: Mapping[str, str]
) -> dict[str, Question]:
    """The questions that apply, in order. Those on data wait until the unit's zones are settled."""
    asked: dict[str, Question] = {}

    def put(question: Question) -> str:
        choice = given.get(question.key, "")
        if not question.fixed and choice != question.answer and choice in dict(question.choices):
            question = replace(question, answer=choice, from_record="")
        asked[question.key] = question
        return question.answer

    rule = put(_rule(facility))
    mixed = put(_mixed(unit))
    divided = put(_divided(unit)) if mixed == "no" else ""
    if not mixed:
        return asked
    if divided == "no" or (mixed != "no" and not asked["mixed"].fixed):
        put(EVIDENCE)
        return asked
    if rule != "s":
        put(SUPPRESSED)
    samples = put(_samples(unit, events, mixed == "yes"))
    if rule == "s" and mixed == "no" and samples == "ends":
        put(_unsafe(events))
    put(RATES if mixed == "no" else _without(RATES, "biorates"))
    return asked


def _without(question: Question, choice: str) -> Question:
    return replace(question, choices=tuple(c for c in question.choices if c[0] != choice))


def _rule(facility: Facility) -> Question:
    option = facility.limit.option
    if not option:
        return RULE
    answer = "other" if option == "permit" else option[0]
    return replace(RULE, answer=answer, from_record="As the facility has elected.", fixed=True)


def _mixed(unit: TreatmentUnit) -> Question:
    if found := unit.determination("mixing"):
        source = ", ".join(str(part) for part in (found.reference, found.date) if part)
        return replace(
            MIXED,
            answer="yes" if determination.is_mixed(unit) else "no",
            from_record=f"By the unit's determination. {source}".strip(),
            fixed=True,
        )
    if len(unit.zones) > 1:
        return replace(MIXED, answer="no", from_record=f"The unit has {len(unit.zones)} zones.")
    return MIXED


def _divided(unit: TreatmentUnit) -> Question:
    count = len(unit.zones)
    has = f"{count} zones" if count > 1 else "one zone" if count else "no zones yet"
    answer = "yes" if count > 1 else "no"
    return replace(DIVIDED, answer=answer, from_record=f"The unit has {has}.", fixed=True)


def _samples(unit: TreatmentUnit, events: Sequence[Event], is_mixed: bool) -> Question:
    """Goes by the latest event that has both ends of the unit, and zones if any has."""
    question = _without(SAMPLES, "zones") if is_mixed else SAMPLES
    latest = max(events, key=lambda event: event.date, default=None)
    zones_first = not is_mixed and not (latest and latest.unsafe)

    def rank(event: Event) -> tuple[bool, datetime.date]:
        has_zones = any(sample.location.startswith("zone") for sample in event.samples)
        return zones_first and has_zones, event.date

    for event in sorted(events, key=rank, reverse=True):
        places = {sample.location for sample in event.samples}
        if not {"inlet", "outlet"} <= places:
            continue
        inside = sum(f"zone-{zone}" in places for zone in range(1, len(unit.zones) + 1))
        if is_mixed or not inside:
            answer, has = "ends", "inlet and outlet results"
        else:
            answer, has = "zones", f"results for inlet, outlet and {inside} of the zones"
        return replace(question, answer=answer, from_record=f"The event of {event.date} has {has}.")
    return question


def _unsafe(events: Sequence[Event]) -> Question:
    latest = max(events, key=lambda event: event.date, default=None)
    if latest is None or not latest.unsafe:
        return UNSAFE
    return replace(
        UNSAFE, answer="yes", from_record=f"The event of {latest.date} is marked unsafe."
    )
