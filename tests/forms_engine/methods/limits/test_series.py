"""A steam stripper before the tank. Expected values come from the rule's formulas, written out here."""

import random
from dataclasses import replace
from math import sqrt
from statistics import fmean

import pytest

from forms_engine.core.study.inputs import Limit, SheetEntries
from forms_engine.methods.procedures import evaluate
from measures.compounds import METHANOL
from measures.units import Quantity
from tests.forms_engine.helpers import codes, example
from tests.forms_engine.methods.mixing.helpers import enter
from tests.forms_engine.methods.studies import finding, with_unit

BENZENE, TOLUENE = "71-43-2", "108-88-3"
GPM = 0.22712470704  # m³/hr
FLOWS = [(298, 320), (305, 327), (296, 319)]
RUNS = {
    "Benzene": [(244, 1.7), (231, 1.5), (238, 1.6)],
    "Methanol": [(826, 510), (803, 497), (815, 506)],
    "Toluene": [(183, 1.2), (174, 1.0), (178, 1.1)],
}
DAYS = [(970, 6), (990, 5), (955, 7)]  # gpm, mph
# Henry's value, diffusivities in water and air, and each day's inlet and outlet.
TANK = {
    "Benzene": (308, 1.03e-5, 0.089534, [(1.35, 0.0095), (1.26, 0.0087), (1.41, 0.0101)]),
    "Methanol": (0.289, 1.65e-5, 0.1582741, [(229, 3.3), (222, 3.1), (238, 3.5)]),
    "Toluene": (357, 9.2043e-6, 0.0778039, [(2.1, 0.0098), (1.95, 0.0096), (2.15, 0.0092)]),
}
WASH, BOTTOMS = 300 * GPM * (240 + 820 + 180) / 1000, 650 * GPM * (1.2 + 95 + 2.5) / 1000


def stripper(side, names=RUNS):
    """kg/hr entering (0) or leaving (1)."""
    runs = (zip(FLOWS, RUNS[name], strict=True) for name in names)
    return sum(fmean(q[side] * GPM * c[side] / 1000 for q, c in each) for each in runs)


def tank(names=RUNS):
    """kg/hr entering, and biodegraded: what neither leaves with the effluent nor is stripped."""
    entering = degraded = 0
    for name in names:
        henry, dw, da, results = TANK[name]
        loads, fractions = [], []
        for (gpm, mph), (inlet, outlet) in zip(DAYS, results, strict=True):
            liquid = 2.78e-6 * (dw / 8.5e-6) ** (2 / 3)
            gas = 4.82e-3 * (mph * 0.44704) ** 0.78 * (1.81e-4 / 1.2e-3 / da) ** -0.67
            gas *= sqrt(4 * 1200 / 3.14) ** -0.11 * henry / 55555 / (8.21e-5 * 298)
            bubbles = 2200 * 0.3048**3 / 60 * henry * 273.16 / 298.16 * 0.804 / 1000
            to_air = 1200 / (1 / liquid + 1 / gas) + bubbles
            fractions.append(1 - outlet / inlet * (1 + to_air * 3600 / (gpm * GPM)))
            loads.append(gpm * GPM * inlet / 1000)
        entering += fmean(loads)
        degraded += fmean(loads) * fmean(fractions)
    return entering, degraded


def concentrations(runs=RUNS, scale=(1, 1), outlet=True):
    return [
        {"for_row": f"{name}, run {n}", "inlet": a * scale[0]}
        | ({"outlet": b * scale[1]} if outlet else {})
        for name, each in runs.items()
        for n, (a, b) in enumerate(each, 1)
    ]


@pytest.fixture
def study():
    return example("stripper-in-series")


def across(study, hard_piped=True):
    return enter(study, "g-series", way="across", hard_piped=hard_piped, processes=None)


def only_the_wash(study):
    """One stream with the load of both, so that nothing joins after the stripper."""
    wash = replace(study.unit.streams[0], flow=Quantity(950.0, "gpm"))
    levels = {BENZENE: 76, METHANOL: 260, TOLUENE: 57}
    found = {key: Quantity(float(level), "mg/L") for key, level in levels.items()}
    study = with_unit(study, streams=(replace(wash, concentrations=found),))
    return enter(study, "g-process", concentrations(outlet=False))


def test_across_each_process_the_removals_add(study):
    result = evaluate(study)
    (verdict,) = result.verdicts
    entering, degraded = tank()
    before = stripper(0) - stripper(1)
    assert verdict.measure.number == pytest.approx(before + degraded, rel=1e-7)
    assert verdict.limit.number == pytest.approx(0.95 * (WASH + BOTTOMS))
    assert verdict.required_fbio.number == pytest.approx((verdict.limit.number - before) / entering)
    assert (verdict.state, codes(result, "warning"), result.obstacles) == ("met", [], [])


def test_unmarked_the_stripper_earns_nothing_and_the_checks_point_to_it(study):
    streams = tuple(replace(stream, pretreated=False) for stream in study.unit.streams)
    result = evaluate(with_unit(study, streams=streams))
    assert result.verdicts[0].measure.number == pytest.approx(tank()[1], rel=1e-7)
    assert result.verdicts[0].state == "not-met"
    assert "treated before it reaches" in finding(result, "inlet-below-streams").message


def test_across_the_series_what_the_tank_leaves_is_taken_from_the_first_inlet(study):
    result = evaluate(across(only_the_wash(study)))
    entering, degraded = tank()
    assert result.verdicts[0].measure.number == pytest.approx(
        stripper(0) - (entering - degraded), rel=1e-7
    )
    assert (result.verdicts[0].state, result.obstacles) == ("met", [])
    assert "Derived" in result.sheet("g-series-limit").basis


def test_a_stream_that_joins_later_leaves_a_shortfall_undecided(study):
    (verdict,) = evaluate(across(study)).verdicts
    assert verdict.measure.number < verdict.limit.number
    assert verdict.state == "inconclusive"
    assert "A test across each process could make up" in verdict.explanation


def test_a_series_that_is_not_hard_piped_is_not_tested_as_a_whole(study):
    result = evaluate(across(study, hard_piped=False))
    assert codes(result, "stop") == ["series-not-hard-piped"]
    assert result.verdicts[0].state == "undetermined"


def test_a_compound_without_fbio_earns_the_strippers_removal_only_if_that_was_measured(study):
    study, two = replace(study, evaluated=(METHANOL, TOLUENE)), ("Methanol", "Toluene")
    entering, degraded = tank(two)
    each, whole = (evaluate(s).verdicts[0].measure.number for s in (study, across(study)))
    assert each == pytest.approx(stripper(0) - stripper(1) + degraded, rel=1e-7)
    assert whole == pytest.approx(stripper(0, two) - (entering - degraded), rel=1e-7)


def test_method_305_results_are_divided_by_fm(study):
    sheet = evaluate(enter(study, "g-process-flows", method_305=True)).sheet("g-process")
    assert sheet["entering"].number == pytest.approx(
        stripper(0, ["Benzene", "Toluene"]) + stripper(0, ["Methanol"]) / 0.85
    )


@pytest.mark.parametrize("form", ["g-series", "g-process-flows", "g-process"])
def test_nothing_is_judged_until_the_test_is_entered(study, form):
    result = evaluate(replace(study, entries={**study.entries, form: SheetEntries()}))
    assert result.verdicts[0].state == "undetermined"
    assert {need.sheet.key for need in result.missing} == {form}


@pytest.mark.parametrize("seed", range(3))
def test_a_process_split_in_two_removes_the_same(study, seed):
    share = random.Random(seed).random()
    between = {name: [b + share * (a - b) for a, b in runs] for name, runs in RUNS.items()}
    split = enter(study, "g-series", processes=2)
    for side, part in enumerate(("", "~process-2")):
        flows = [{"inlet": (q[0], "gpm"), "outlet": (q[side], "gpm")} for q in FLOWS]
        halves = {
            name: [
                (m, b) if side else (a, m) for (a, b), m in zip(runs, between[name], strict=True)
            ]
            for name, runs in RUNS.items()
        }
        split = enter(split, f"g-process-flows{part}", flows, process="Stripper", method_305=False)
        split = enter(split, f"g-process{part}", concentrations(halves))
    result = evaluate(split)
    assert result.verdicts[0].measure.number == pytest.approx(
        evaluate(study).verdicts[0].measure.number
    )
    assert result.obstacles == []


@pytest.mark.parametrize(
    ("scale", "code"),
    [
        ((10, 1), "process-inlet-differs"),
        ((1, 0.001), "inlet-above-streams"),
        ((1, 10), "inlet-below-streams"),
    ],
)
def test_a_slip_at_the_stripper_draws_a_warning(study, scale, code):
    assert code in codes(
        evaluate(enter(study, "g-process", concentrations(scale=scale))), "warning"
    )


def test_one_run_is_set_against_the_same_compounds_other_runs(study):
    slipped = RUNS | {"Methanol": [(826, 510), (803, 49.7), (815, 506)]}
    result = evaluate(enter(study, "g-process", concentrations(slipped)))
    assert finding(result, "unlike-other-rows").where.endswith("Methanol, run 2, Concentration out")


def test_a_surplus_at_the_stripper_does_not_pass_for_95_percent(study):
    poor = [
        replace(s, value=Quantity(40.0, "mg/L"))
        if s.compound == METHANOL and s.location != "inlet"
        else s
        for s in study.events[0].samples
    ]
    study = replace(study, events=(replace(study.events[0], samples=tuple(poor)),))
    result = evaluate(enter(study, "g-process", concentrations(scale=(1.3, 1))))
    assert "more reaches the series" in finding(result, "inlet-above-streams").message


def test_each_table_has_its_own_95_percent(study):
    wash, bottoms = study.unit.streams
    nine, eight = evaluate(
        with_unit(study, streams=(wash, replace(bottoms, table_8=True)))
    ).verdicts
    volatile = ("Benzene", "Toluene")
    assert nine.limit.number == pytest.approx(0.95 * (WASH + BOTTOMS))
    assert eight.limit.number == pytest.approx(0.95 * GPM * (300 * 420 + 650 * 3.7) / 1000)
    assert eight.measure.number == pytest.approx(
        stripper(0, volatile) - stripper(1, volatile) + tank(volatile)[1], rel=1e-7
    )


def test_other_rules_ignore_the_mark(study):
    facility = replace(study.facility, limit=Limit("permit", 0.9))
    assert evaluate(replace(study, facility=facility)).sheet("g-series") is None
