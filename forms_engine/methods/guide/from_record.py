"""The guide's advice when nobody is asked: from the record, and the usual case where it is silent."""

from collections.abc import Sequence
from dataclasses import replace

from forms_engine.core.study.inputs import Event, Facility, TreatmentUnit
from forms_engine.methods.appendix_e.unsafe_day import UNSAFE_DAY
from forms_engine.methods.guide.advice import Advice, guide
from forms_engine.methods.guide.rules import USES

_USUAL = {
    "rule": "other",
    "mixed": "unknown",
    "suppressed": "yes",
    "samples": "none",
    "unsafe": "no",
    "rates": "none",
}
_ENCLOSED = "This assumes that the collection system meets the rule's suppression requirements."
_AS_BEFORE = "The unit's last signed test used it, so the results can be compared."


def recommend(
    facility: Facility, unit: TreatmentUnit, events: Sequence[Event], last_used: str = ""
) -> Advice | None:
    """`last_used` is the procedure of the last signed test, which stands while the record allows it."""
    answers: dict[str, str] = {}
    found = on_record = guide(facility, unit, events, answers)
    while silent := [q.key for q in found.questions if not q.answer and q.key in _USUAL]:
        answers[silent[0]] = _USUAL[silent[0]]
        found = guide(facility, unit, events, answers)
    best = found.recommended
    if best and best.procedure is UNSAFE_DAY:
        return best
    if last_used in USES and USES[last_used].leads:
        before = next(each for each in on_record.advice if each.procedure.id == last_used)
        if before.state not in ("not-suitable", "not-allowed"):
            return Advice(before.procedure, "recommended", _AS_BEFORE)
    if best and "suppressed" in answers:
        return replace(best, reason=f"{best.reason} {_ENCLOSED}")
    return best
