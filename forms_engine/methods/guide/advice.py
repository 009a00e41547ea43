"""From what a user has to the procedure to start with, and why not each of the others."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from forms_engine.core.results.book import Procedure
from forms_engine.core.study.inputs import Event, Facility, TreatmentUnit
from forms_engine.methods.guide.questions import Question, ask
from forms_engine.methods.guide.rules import MIXING_ROUTES, USES, ZONE_WAYS, Use
from forms_engine.methods.procedures import choosable_procedures

State = Literal["recommended", "possible", "open", "not-suitable", "not-allowed"]
Asked = Mapping[str, Question]

_WORDS: dict[State, str] = {
    "recommended": "Start here",
    "possible": "Also possible",
    "open": "Not settled yet",
    "not-suitable": "Not suitable",
    "not-allowed": "Not allowed",
}
_MIXING, _ZONES = "thoroughly-mixed", "number-of-zones"
# With no data at all, the first of these that the unit may use says what to collect.
_TO_COLLECT = {
    "c-procedure-3": "sample the inlet and the outlet",
    "zone-concentrations": "sample the inlet, the outlet and each zone",
    "c-procedure-4": "run batch tests on the unit's biomass",
}


@dataclass(frozen=True, slots=True)
class Advice:
    procedure: Procedure
    state: State
    reason: str

    @property
    def words(self) -> str:
        return _WORDS[self.state]


@dataclass(frozen=True, slots=True)
class Guidance:
    questions: tuple[Question, ...]
    advice: tuple[Advice, ...]  # best first

    @property
    def recommended(self) -> Advice | None:
        return next((advice for advice in self.advice if advice.state == "recommended"), None)


def guide(
    facility: Facility, unit: TreatmentUnit, events: Sequence[Event], answers: Mapping[str, str]
) -> Guidance:
    asked = ask(facility, unit, events, answers)
    procedures = choosable_procedures()
    preferred = dict.fromkeys([_MIXING, _ZONES, *USES, *procedures])
    advice = {
        key: _advise(procedures[key], facility, unit, asked)
        for key in preferred
        if key in procedures
    }
    if first := _first(advice, asked):
        advice[first.procedure.id] = first
    ranked = sorted(advice.values(), key=lambda each: list(_WORDS).index(each.state))
    return Guidance(tuple(asked.values()), tuple(ranked))


def _answer(asked: Asked, key: str) -> str:
    return asked[key].answer if key in asked else ""


def _advise(procedure: Procedure, facility: Facility, unit: TreatmentUnit, asked: Asked) -> Advice:
    if reason := procedure.barred(facility, unit):
        return Advice(procedure, "not-allowed", reason)
    if procedure.id == _MIXING:
        return Advice(procedure, *_on_mixing(asked))
    if procedure.id == _ZONES:
        return Advice(procedure, *_on_zones(asked))
    if procedure.id not in USES:
        return Advice(procedure, "possible", procedure.summary)
    return Advice(procedure, *_on_use(USES[procedure.id], asked))


def _on_mixing(asked: Asked) -> tuple[State, str]:
    mixed = asked["mixed"]
    if mixed.fixed:
        return (
            "not-suitable",
            "The unit already has a determination. Make a new one only if its design or operation has changed.",
        )
    if mixed.answer == "no":
        return (
            "not-suitable",
            "A unit that is treated as several zones needs no such determination.",
        )
    if not mixed.answer:
        return "open", "Use it if the unit may be thoroughly mixed."
    route = MIXING_ROUTES.get(_answer(asked, "evidence"), "")
    return (
        "recommended",
        f"The unit has no determination yet, and its outcome governs which procedures you may use. {route}".strip(),
    )


def _on_zones(asked: Asked) -> tuple[State, str]:
    if _answer(asked, "divided") == "no":
        way = ZONE_WAYS.get(_answer(asked, "evidence"), "")
        return (
            "recommended",
            f"A unit that is not thoroughly mixed must be divided into zones first. {way}".strip(),
        )
    if _answer(asked, "divided") == "yes":
        return (
            "possible",
            "The unit already has its zones. Use this to justify their number, or to divide it anew.",
        )
    if asked["mixed"].answer == "yes":
        return "not-suitable", "A thoroughly mixed unit is one zone."
    return "open", "Use it if the unit turns out not to be thoroughly mixed."


def _on_use(use: Use, asked: Asked) -> tuple[State, str]:
    conditions = [(each, asked[each.question]) for each in use.conditions if each.question in asked]
    failed = [each for each, q in conditions if q.answer and q.answer not in each.answers]
    if failed:
        gravest = max(failed, key=lambda each: each.is_rule)
        return "not-allowed" if gravest.is_rule else "not-suitable", gravest.otherwise
    if use.leads and "rates" not in asked:
        if _answer(asked, "divided") == "no":
            return "open", "Divide the unit into zones first."
        return "open", "First settle whether the unit is thoroughly mixed."
    if waiting := next((q for _, q in conditions if not q.answer), None):
        return "open", f"It depends on your answer to “{waiting.text}”"
    return "possible", use.fits


def _first(advice: Mapping[str, Advice], asked: Asked) -> Advice | None:
    """The most preferred procedure that fits, once no open question could favour another."""
    if "rates" not in asked:
        return None
    # Subpart G cites Appendix C, so its plants get the mass balance on Appendix C's forms.
    twin = {"zone-concentrations": "c-procedure-5"} if asked["rule"].answer == "g" else {}
    for key, use in USES.items():
        candidate = advice.get(twin.get(key, key))
        if candidate and use.leads and candidate.state == "open":
            return None
        if candidate and use.leads and candidate.state == "possible":
            return replace(candidate, state="recommended")
    for key, task in _TO_COLLECT.items():
        candidate = advice.get(twin.get(key, key))
        suits = key != "zone-concentrations" or asked["mixed"].answer == "no"
        if candidate and suits and candidate.state != "not-allowed":
            reason = f"Your data do not suffice for any procedure yet. The least work is to {task}, and then use this one."
            return Advice(candidate.procedure, "recommended", reason)
    return None
