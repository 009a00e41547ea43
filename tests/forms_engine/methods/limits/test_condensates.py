"""Subpart S credits only the inlets that carry the regulated condensates."""

from dataclasses import replace

import pytest

from forms_engine.core.study.inputs import Inlet, InletReading, Limit
from forms_engine.methods.procedures import evaluate
from measures.compounds import METHANOL
from measures.units import Quantity
from tests.forms_engine.helpers import codes, example
from tests.forms_engine.methods.studies import with_unit


def stated(sewer, condensate, zone=2):
    inlets = (Inlet("Condensate", zone, regulated=condensate),)
    return with_unit(example("two-inlets"), inlets=inlets, inlet_1_regulated=sewer)


def with_each_event(study, change):
    return replace(study, events=tuple(map(change, study.events)))


def inlet_methanol(study):
    return evaluate(study).sheet("s-limit")["Fb"].number


def test_the_credits_of_the_inlets_add_up_to_that_of_both():
    sewer, condensate = inlet_methanol(stated(True, False)), inlet_methanol(stated(False, True))
    assert sewer < condensate / 3
    assert sewer + condensate == pytest.approx(inlet_methanol(stated(True, True)))


@pytest.mark.parametrize("answers", [(None, None), (None, True), (True, None), (False, False)])
def test_there_is_no_verdict_until_the_record_says_which(answers):
    result = evaluate(stated(*answers))
    assert [need.place for need in result.missing] == ["inlet/2/regulated"]
    assert (result.verdicts[0].state, result.fbio.known) == ("undetermined", True)


def test_another_rule_does_not_ask():
    study = stated(None, None)
    study = replace(study, facility=replace(study.facility, limit=Limit("permit", 0.5)))
    assert evaluate(study).obstacles == []


def test_a_sewer_needs_no_results_of_the_other_hap():
    def thinned(event):
        kept = (s for s in event.samples if s.location != "inlet" or s.compound == METHANOL)
        return replace(event, samples=tuple(kept))

    study = example("two-inlets")
    result = evaluate(with_each_event(study, thinned))
    assert result.obstacles == []
    assert result.verdicts[0].measure.number == evaluate(study).verdicts[0].measure.number


def test_two_condensate_inlets_are_weighted_by_their_flows():
    def halved(event):
        flow = event.inlet_flow(2)
        parts = (
            InletReading(n, Quantity(flow.number * share, flow.unit))
            for n, share in ((2, 0.25), (3, 0.75))
        )
        copies = (replace(s, location="inlet-3") for s in event.samples if s.location == "inlet-2")
        return replace(event, inlets=tuple(parts), samples=(*event.samples, *copies))

    study = example("two-inlets")
    three = with_each_event(with_unit(study, inlets=study.unit.inlets * 2), halved)
    removed = [evaluate(each).verdicts[0].measure.number for each in (study, three)]
    assert removed[0] == pytest.approx(removed[1])


def test_condensates_that_bypass_a_zone_cannot_lean_on_the_sewers_fbio():
    def mostly_sewer(event):
        samples = (
            replace(s, value=Quantity(2000, "mg/L"))
            if (s.location, s.compound) == ("inlet", METHANOL)
            else s
            for s in event.samples
        )
        return replace(event, samples=tuple(samples))

    def warned(zone):
        study = with_each_event(stated(False, True, zone), mostly_sewer)
        study = replace(study, facility=replace(study.facility, limit=Limit("s-percent")))
        return "condensates-enter-later" in codes(evaluate(study), "warning")

    assert (warned(1), warned(2)) == (False, True)
