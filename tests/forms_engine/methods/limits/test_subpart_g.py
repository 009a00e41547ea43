from dataclasses import replace

import pytest

from forms_engine.core.study.inputs import Determination, Stream
from forms_engine.methods.procedures import evaluate
from measures.compounds import METHANOL, Compound, listed_compounds
from measures.units import Quantity
from tests.forms_engine.helpers import codes, kraft_mill_expected
from tests.forms_engine.methods.mixing.helpers import enter
from tests.forms_engine.methods.studies import mill, with_events, with_methanol, with_unit

BENZENE = "71-43-2"
ENHANCED = (Determination("mixing", {"thoroughly_mixed": True, "enhanced": True}),)


def stream(levels, group=1, **more):
    """At 1,000 m³/hr, a concentration in mg/L is a mass flow in kg/hr."""
    found = {key: Quantity(float(level), "mg/L") for key, level in levels.items()}
    return Stream(f"Stream {group}", group, Quantity(1000.0, "m3/hr"), found, **more)


def plant(option, *streams):
    study = with_unit(mill(option=option), streams=streams)
    study = enter(study, "c-collection", suppressed=True)
    return replace(study, compounds=(*study.compounds, listed_compounds()[BENZENE]))


def test_required_removal_takes_fr_of_group_1_and_actual_removal_the_inlet():
    result = evaluate(plant("g-required", stream({METHANOL: 400}), stream({METHANOL: 90}, 2)))
    (verdict,) = result.verdicts
    assert verdict.limit.number == pytest.approx(400 * 0.31)
    inlet = (23.5 * 132 + 24.3 * 122 + 26.7 * 123) / 3 * 3.785411784 / 24
    fbio = sum(day["fbio"] for day in kraft_mill_expected()["days"][:3]) / 3
    assert verdict.measure.number == pytest.approx(inlet * fbio)
    assert verdict.required_fbio.number == pytest.approx(124 / inlet)
    # The streams make up only half of the mill's flow.
    assert (verdict.state, codes(result, "warning")) == ("met", ["inlet-above-streams"])


def test_the_95_percent_option_counts_both_groups():
    (verdict,) = evaluate(
        plant("g-95", stream({METHANOL: 400}), stream({METHANOL: 90}, 2))
    ).verdicts
    assert verdict.limit.number == pytest.approx(0.95 * 490)
    assert verdict.state == "not-met"


def test_method_305_results_are_divided_by_fm_in_streams_and_at_the_unit():
    study = plant("g-95", stream({METHANOL: 85}, method_305=True))
    plain = evaluate(study).verdicts[0]
    assert plain.limit.number == pytest.approx(95)
    events = (
        replace(e, samples=tuple(replace(s, method="EPA Method 305") for s in e.samples))
        for e in study.events
    )
    adjusted = evaluate(replace(study, events=tuple(events))).verdicts[0]
    assert adjusted.measure.number == pytest.approx(plain.measure.number / 0.85)


@pytest.mark.parametrize(
    ("methanol", "benzene", "state"),
    [(300, 20, "met"), (300, 400, "inconclusive"), (1600, 5, "not-met")],
)
def test_a_stream_compound_that_was_not_evaluated_is_required_but_earns_nothing(
    methanol, benzene, state
):
    (verdict,) = evaluate(
        plant("g-required", stream({METHANOL: methanol, BENZENE: benzene}))
    ).verdicts
    assert verdict.state == state
    assert "Not evaluated: Benzene" in verdict.explanation


def test_a_compound_off_table_9_earns_no_credit():
    study = plant("g-required", stream({BENZENE: 10}))
    compounds = tuple(replace(c, fr=None) if c.key == METHANOL else c for c in study.compounds)
    assert evaluate(replace(study, compounds=compounds)).verdicts[0].state == "inconclusive"


def test_credit_for_a_compound_that_no_stream_carries_needs_an_answer():
    assert "in-no-stream" in codes(evaluate(plant("g-required", stream({BENZENE: 10}))), "warning")


@pytest.mark.parametrize(
    "streams",
    [
        (),
        (stream({}),),
        (stream({METHANOL: 50}, 2),),
        (replace(stream({METHANOL: 50}), flow=None),),
        (stream({"unknown": 5}),),
    ],
)
def test_incomplete_streams_never_give_met(streams):
    result = evaluate(plant("g-required", *streams))
    assert result.verdicts[0].state == "undetermined"
    assert result.obstacles


def test_one_stream_without_concentrations_withholds_the_verdict():
    result = evaluate(plant("g-required", stream({METHANOL: 50}), stream({})))
    assert result.verdicts[0].state == "undetermined"
    assert [need.label for need in result.missing] == ["Concentrations, stream 2 (Stream 1)"]


def test_what_the_recycle_brings_back_is_not_counted_as_inlet_mass():
    study = plant("g-required", stream({METHANOL: 400}))
    before = evaluate(study).sheet("g-limit")["inlet"].number
    study = with_events(with_unit(study, has_recycle=True), recycle_flow=Quantity(9.0, "MGD"))
    for day in range(3):
        study = with_methanol(study, day, {"recycle": 30})
    assert evaluate(study).sheet("g-limit")["inlet"].number == pytest.approx(before)


def exemption(levels, determinations=ENHANCED):
    study = plant("g-required", stream(levels))
    tank = study.unit.zones[:1]
    study = with_unit(study, zones=tank, has_recycle=True, determinations=determinations)
    study = replace(study, events=())
    own = Compound("own", "Own compound", fr=0.9)
    return evaluate(
        replace(study, procedure="g-exemption", entries={}, compounds=(*study.compounds, own))
    )


@pytest.mark.parametrize(
    ("benzene", "state", "shown"), [(1, "met", "99 %"), (1.001, "inconclusive", "98.999 %")]
)
def test_the_list_1_exemption(benzene, state, shown):
    result = exemption({METHANOL: 99, BENZENE: benzene})
    assert (result.verdicts[0].state, result.verdicts[0].measure_shown) == (state, shown)
    assert result.obstacles == []


def test_the_exemption_needs_an_enhanced_unit_and_known_lists():
    assert codes(exemption({METHANOL: 99}, ())) == ["procedure-not-allowed"]
    assert "unlisted-compounds" in codes(exemption({METHANOL: 99, "own": 30}), "warning")


def test_a_tested_unit_is_told_that_it_is_exempt():
    result = evaluate(
        with_unit(plant("g-required", stream({METHANOL: 400})), determinations=ENHANCED)
    )
    assert any("need not determine Fbio" in words for words in result.statements)
