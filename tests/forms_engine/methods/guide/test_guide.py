from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from forms_engine.core.study.inputs import Limit
from forms_engine.methods.guide import questions as guide_questions
from forms_engine.methods.guide.advice import guide
from forms_engine.methods.guide.rules import USES
from forms_engine.methods.procedures import choosable_procedures, evaluate
from tests.forms_engine.helpers import codes, example
from tests.forms_engine.methods.mixing.helpers import enter, missing, plant
from tests.forms_engine.methods.studies import with_unit

TANK, BASIN, MILL = plant("inlet-outlet"), plant("zone-samples"), example("kraft-mill")
NEW = replace(with_unit(TANK, determinations=()), events=())
UNSAFE = example("kraft-mill-unsafe-day")
QUESTIONS = [q for q in vars(guide_questions).values() if isinstance(q, guide_questions.Question)]


def guided(study, **answers):
    return guide(study.facility, study.unit, study.events, answers)


def advice_on(guidance, procedure):
    return next(advice for advice in guidance.advice if advice.procedure.id == procedure)


def test_the_guide_knows_every_procedure():
    assert {*USES, "thoroughly-mixed", "number-of-zones"} == choosable_procedures().keys()


@pytest.mark.parametrize(
    ("study", "answers", "expected"),
    [
        (NEW, {}, None),
        (NEW, {"mixed": "unknown"}, "thoroughly-mixed"),
        (NEW, {"mixed": "yes"}, "thoroughly-mixed"),
        (NEW, {"mixed": "no"}, "number-of-zones"),
        (MILL, {}, "zone-concentrations"),
        (MILL, {"samples": "ends", "unsafe": "no", "rates": "batch"}, "c-procedure-4"),
        (MILL, {"samples": "none", "rates": "none"}, "zone-concentrations"),
        (UNSAFE, {}, "e-unsafe-day"),
        (TANK, {}, None),
        (TANK, {"suppressed": "yes"}, "c-procedure-3"),
        (TANK, {"suppressed": "no", "rates": "bench"}, "c-procedure-1"),
        (TANK, {"suppressed": "yes", "samples": "none", "rates": "unseeded"}, "c-procedure-2"),
        (TANK, {"suppressed": "yes", "samples": "none", "rates": "none"}, "c-table-37"),
        (BASIN, {"suppressed": "yes"}, "c-procedure-5"),
        (BASIN, {"suppressed": "no", "rates": "biorates"}, "measured-biorates"),
        (BASIN, {"suppressed": "yes", "samples": "ends", "rates": "biorates"}, "c-procedure-5"),
        (BASIN, {"suppressed": "no", "rates": "none"}, "c-procedure-4"),
    ],
)
def test_what_one_has_leads_to_a_procedure(study, answers, expected):
    first = guided(study, **answers).recommended
    assert (first and first.procedure.id) == expected


def test_the_record_answers_what_it_can():
    questions = {q.key: q for q in guided(MILL).questions}
    answers = {key: q.answer for key, q in questions.items() if q.from_record}
    assert answers == {"rule": "s", "mixed": "no", "divided": "yes", "samples": "zones"}
    assert "2025-06-16" in questions["samples"].from_record


def test_a_determination_cannot_be_answered_away():
    guidance = guided(BASIN, mixed="yes", rule="s", samples="nonsense")
    answers = {q.key: q.answer for q in guidance.questions}
    assert (answers["mixed"], answers["rule"], answers["samples"]) == ("no", "g", "zones")
    assert advice_on(guidance, "c-procedure-3").state == "not-allowed"


def test_a_tracer_test_is_put_to_use():
    for mixed in ("unknown", "no"):
        assert "tracer" in guided(NEW, mixed=mixed, evidence="tracer").recommended.reason


def test_an_open_collection_system_bars_the_full_scale_procedures():
    guidance = guided(BASIN, suppressed="no", rates="unseeded")
    for procedure in ("c-procedure-2", "c-procedure-5", "zone-concentrations"):
        advice = advice_on(guidance, procedure)
        assert advice.state == "not-allowed"
        assert "suppression" in advice.reason


@pytest.mark.parametrize("procedure", ["zone-concentrations", "zone-model"])
def test_what_the_guide_bars_for_an_open_collection_system_stops(procedure):
    assert advice_on(guided(BASIN, suppressed="no"), procedure).state == "not-allowed"
    study = replace(BASIN, procedure=procedure, evaluated=("67-56-1",))
    result = evaluate(enter(study, "c-collection", suppressed=False))
    assert (result.fbio, codes(result, "stop")) == (None, ["source-not-allowed"])
    assert "suppression" in missing(evaluate(enter(study, "c-collection", suppressed=None)))


def test_form_4_needs_biorates_and_not_k1():
    guidance = guided(BASIN, suppressed="yes", rates="batch")
    assert advice_on(guidance, "three-zones").state == "not-suitable"


def test_the_rule_is_asked_when_the_facility_states_none():
    study = replace(MILL, facility=replace(MILL.facility, limit=Limit()))
    assert guided(study).questions[0].answer == ""
    assert advice_on(guided(study, rule="other"), "e-initial-test").state == "not-allowed"
    assert advice_on(guided(study, rule="s"), "e-initial-test").state == "possible"


@given(
    st.sampled_from([NEW, TANK, BASIN, MILL, UNSAFE, with_unit(NEW, zones=())]),
    st.fixed_dictionaries({q.key: st.sampled_from(["", *dict(q.choices)]) for q in QUESTIONS}),
)
def test_every_procedure_gets_a_reason_and_a_barred_one_is_never_offered(study, answers):
    guidance = guided(study, **answers)
    states = [advice.state for advice in guidance.advice]
    assert len(states) == len(choosable_procedures())
    assert "recommended" not in states[1:]
    for advice in guidance.advice:
        assert advice.reason.endswith((".", "”"))
        if advice.procedure.barred(study.facility, study.unit):
            assert advice.state == "not-allowed"
    if all(question.answer for question in guidance.questions):
        assert guidance.recommended is not None


@pytest.mark.parametrize(("unsafe", "expected"), [(False, "zones"), (True, "ends")])
def test_one_later_day_without_zone_samples_decides_only_if_it_was_unsafe(unsafe, expected):
    study = replace(MILL, events=(*MILL.events, replace(UNSAFE.events[0], unsafe=unsafe)))
    assert {q.key: q.answer for q in guided(study).questions}["samples"] == expected
