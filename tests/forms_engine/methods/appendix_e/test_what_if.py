from dataclasses import replace

import pytest

from forms_engine.methods.appendix_e.what_if import Scenario, what_if
from forms_engine.methods.procedures import evaluate
from measures.units import Quantity
from tests.forms_engine.helpers import codes, kraft_mill_expected
from tests.forms_engine.methods.studies import (
    mill,
    steady_state,
    with_events,
    with_methanol,
    with_unit,
    zones_on,
)

EXPECTED = kraft_mill_expected()


def unsafe(**limit):
    return mill("kraft-mill-unsafe-day", **limit)


def concentrations(result):
    return [each.number for each in result.fates[0].concentrations]


def at(study, inlet, **event):
    return what_if(study, Scenario(event, inlet=Quantity(inlet, "mg/L"))).predicted


def test_with_nothing_changed_it_reproduces_form_2():
    outcome = what_if(unsafe(), Scenario())
    assert concentrations(outcome.predicted) == pytest.approx(
        EXPECTED["unsafe_day"]["concentrations"], rel=1e-9
    )
    assert outcome.predicted.fbio.number == pytest.approx(EXPECTED["unsafe_day"]["fbio"], rel=1e-9)
    assert outcome.predicted.verdicts[0].margin.number == pytest.approx(
        evaluate(unsafe()).verdicts[0].margin.number
    )


def test_with_nothing_changed_it_reproduces_form_2_of_a_test_day_with_recycle():
    study = replace(unsafe(), events=mill(days=1).events)
    study = with_events(with_unit(study, has_recycle=True), recycle_flow=Quantity(5.0, "MGD"))
    study = with_methanol(study, 0, {"recycle": 4})
    assert concentrations(what_if(study, Scenario()).predicted) == pytest.approx(
        concentrations(evaluate(study)), rel=1e-9
    )


def test_a_prediction_agrees_with_the_balances_solved_forwards():
    study = unsafe()
    changes = {
        "flow": Quantity(1.5, "m3/s"),
        "biomass": Quantity(110.0, "mg/L"),
        "temperature": Quantity(28.0, "°C"),
    }
    zones = {1: {"temperature": Quantity(33.0, "°C")}, 3: {"aerators_running": 0}}
    outcome = what_if(study, Scenario(changes, zones, Quantity(0.2, "g/L")))
    kl = outcome.predicted.fates[0].kl
    assert kl[2].number < outcome.today.fates[0].kl[2].number
    basin = [
        (t, 110, *zone[2:])
        for t, zone in zip((33, 28, 28, 28), zones_on(study, study.events[0], kl), strict=True)
    ]
    k1 = evaluate(study).sheet("e-2~2025-08-12~67-56-1")["5"].number
    expected = steady_state(1.5, 200, k1, EXPECTED["characterization"]["Ks"], basin)
    assert concentrations(outcome.predicted) == pytest.approx(expected, rel=1e-8)
    assert outcome.predicted.sheet("s-limit")["r"].number == pytest.approx(
        outcome.today.sheet("s-limit")["r"].number
    )


def test_the_highest_load_is_where_a_minimum_fbio_is_just_met():
    study = unsafe(option="permit", minimum_fbio=0.85)
    outcome = what_if(study, Scenario())
    highest = outcome.same_production.highest
    assert (outcome.same_production.lowest, outcome.production_in_step) == (None, None)
    assert at(study, highest.inlet).verdicts[0].state == "met"
    assert at(study, highest.inlet * 1.001).verdicts[0].state == "not-met"


def test_a_limit_on_mass_removed_has_a_lowest_load_unless_production_follows():
    study = unsafe()
    outcome = what_if(study, Scenario())
    assert outcome.same_production.highest is None
    lowest = outcome.same_production.lowest
    assert [at(study, lowest.inlet * f).verdicts[0].state for f in (1, 0.999)] == ["met", "not-met"]
    highest = outcome.production_in_step.highest
    states = [
        at(study, highest.inlet * f, production=Quantity(highest.production * f, "Mg/day"))
        .verdicts[0]
        .state
        for f in (1, 1.001)
    ]
    assert states == ["met", "not-met"]


def test_a_limit_that_no_load_meets():
    assert not what_if(
        unsafe(option="permit", minimum_fbio=0.999), Scenario()
    ).same_production.met_anywhere


def test_a_day_without_k1_gives_no_prediction():
    outcome = what_if(with_methanol(unsafe(), 0, {"outlet": 500}), Scenario())
    assert outcome.predicted is None
    assert "no-solution" in codes(outcome.today)


@pytest.mark.parametrize("number", [1e-29, 1e-6, 1e9, 1e29])
@pytest.mark.parametrize(
    ("field", "unit"), [("flow", "MGD"), ("biomass", "mg/L"), ("wind", "mph"), ("inlet", "mg/L")]
)
def test_an_extreme_change_gives_a_fraction_or_says_why_not(field, unit, number):
    amount = Quantity(number, unit)
    scenario = Scenario(inlet=amount) if field == "inlet" else Scenario({field: amount})
    predicted = what_if(unsafe(), scenario).predicted
    assert (
        0 <= predicted.fbio.number <= 1
        if predicted.fbio.known
        else codes(predicted, "stop") + codes(predicted, "error")
    )
