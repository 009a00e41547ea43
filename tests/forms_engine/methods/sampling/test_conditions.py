"""What EPA asks of the sampling: in a test of the zones, an indicator test, and Appendices D and E."""

from dataclasses import replace

import pytest

from forms_engine.core.study.inputs import Sampling
from forms_engine.methods.procedures import evaluate
from forms_engine.methods.sampling.form import PRACTICES
from measures.units import Quantity
from tests.forms_engine.helpers import codes, example
from tests.forms_engine.methods.mixing.helpers import enter
from tests.forms_engine.methods.studies import mill, with_unit


def record(**changes):
    study = example("linerboard-mill")
    typed = {
        k: Quantity.parse(v) if k != "exceptions" and isinstance(v, str) else v
        for k, v in changes.items()
    }
    return evaluate(with_unit(study, sampling=replace(study.unit.sampling, **typed))).sheet(
        "mz-sampling"
    )


def test_a_routine_test_needs_no_record_and_an_empty_one_hinders_nothing():
    assert evaluate(mill()).sheet("mz-sampling") is None
    result = evaluate(with_unit(mill(), sampling=Sampling()))
    assert (codes(result.sheet("mz-sampling")), result.obstacles) == (["zone-readings-lacking"], [])
    assert result.sheet("mz-sampling")["lacking"].number == 3 * 4


def test_a_test_without_zone_samples_leaves_the_record_out():
    study = with_unit(example("chemical-plant-inlet-outlet"), sampling=Sampling(chilled=False))
    assert evaluate(study).sheet("mz-sampling") is None


@pytest.mark.parametrize(
    ("changes", "found"),
    [
        ({"depth": "12 in"}, []),
        ({"depth": "11 in"}, ["sampled-too-shallow"]),
        *(({key: False}, ["sampling-departs"]) for key in PRACTICES),
        ({"chilled": False, "exceptions": "Analyzed at once."}, ["sampling-exception"]),
        ({"near_inlet": "115 mg/L", "first_zone": "85 mg/L"}, []),
        ({"near_inlet": "116 mg/L", "first_zone": "85 mg/L"}, ["first-zone-not-confirmed"]),
        ({"distance": "31 ft"}, ["confirmed-too-far"]),
    ],
)
def test_the_record_is_set_against_the_guidance(changes, found):
    assert codes(record(**changes)) == found


@pytest.mark.parametrize(
    ("aerator", "pipe", "limit"),
    [("8 m", "1 m", 4), ("30 m", "60 cm", 6), ("30 m", "2 m", 10), (None, None, 10)],
)
def test_the_sampling_distance_is_the_least_of_three(aerator, pipe, limit):
    assert record(aerator_distance=aerator, pipe_diameter=pipe)[
        "distance_limit"
    ].number == pytest.approx(limit)


@pytest.mark.parametrize(
    ("lines", "found"),
    [
        ({}, []),
        ({"stable": False}, ["indicator-condition"]),
        ({"stable": None}, ["conditions-not-stated"]),
        ({"depth": 0.4}, ["indicator-depth"]),
        ({"depth": 1.1}, ["indicator-depth"]),
        ({"span": 25}, ["sets-over-24-hours"]),
        ({"span": 2}, ["sets-spacing"]),
        ({"quantitation_limit": 42}, ["exit-not-quantified"]),
    ],
)
def test_the_indicator_tests_conditions(lines, found):
    study = enter(example("chemical-plant-mixing-indicator"), "tm-indicator-conditions", **lines)
    sheet = evaluate(study).sheet("tm-indicator-conditions")
    assert codes(sheet) == found
    assert sheet["interval_asked"].number == pytest.approx(5400 / (1395 * 0.22712470704) / 4)


def test_the_indicator_test_reuses_the_units_record_and_needs_nothing_more():
    study = with_unit(example("chemical-plant-mixing-indicator"), sampling=Sampling(chilled=True))
    entries = {key: each for key, each in study.entries.items() if key != "tm-indicator-conditions"}
    result = evaluate(replace(study, entries=entries))
    assert result.sheet("tm-indicator-conditions")["chilled"].plain is True
    assert result.obstacles == []


@pytest.mark.parametrize(
    ("changes", "found"),
    [
        ({}, []),
        ({"plan": "", "spiked_at_sampling": None}, ["no-sampling-plan"]),
        ({"epa_method": False}, ["not-an-epa-method"]),
        ({"spiked_at_sampling": False}, ["spiked-later"]),
    ],
)
def test_the_recovery_studys_plan(changes, found):
    study = example("linerboard-mill-recovery")
    recovery = replace(study.unit.recoveries[0], **changes)
    assert codes(evaluate(with_unit(study, recoveries=(recovery,)))) == found


def test_the_initial_test_averages_dissolved_solids_and_asks_for_what_is_lacking():
    study = replace(example("linerboard-mill"), procedure="e-initial-test")
    result = evaluate(study)
    assert result.sheet("e-zone-water").rows[0]["dissolved_solids"].number == pytest.approx(
        (1850 + 1890 + 1820) / 3
    )
    assert codes(result.sheet("e-zone-water")) == []
    assert codes(result.sheet("e-qa-plan")) == ["no-drawings"]
    bare = evaluate(replace(mill(), procedure="e-initial-test"))
    assert codes(bare.sheet("e-zone-water")) == ["zone-water-lacking"]
