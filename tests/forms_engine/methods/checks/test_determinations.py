"""Results that rest on an earlier finding about the unit, or on its streams."""

import json
from dataclasses import replace

import pytest

from forms_engine.core.study.inputs import Determination, ZoneReading
from forms_engine.methods.procedures import evaluate
from tests.forms_engine.helpers import codes, example
from tests.forms_engine.methods.checks.helpers import warnings
from tests.forms_engine.methods.kinetics.helpers import METHANOL, TOLUENE, message, plant, q, under
from tests.forms_engine.methods.studies import with_events, with_unit, with_zone


def signed(study, mixing):
    (found,) = evaluate(mixing).determinations
    stored = replace(found, data=json.loads(json.dumps(found.data)))
    return with_unit(study, determinations=(stored,))


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"depth": q("6 m")}, "volume of zone 1 was 5,400 m³ and is 7,200 m³"),
        ({"area": q("2000 m2")}, "area of zone 1 was 1,200 m² and is 2,000 m²"),
        ({"submerged_air": q("0.5 m3/s")}, "was 1.038 m³/s and is 0.5 m³/s"),
        ({"aerators": 2, "aerator_power": q("20 hp")}, "was 0 hp and is 40 hp"),
    ],
)
@pytest.mark.parametrize("name", ["inlet-outlet", "bench-reactor"])
def test_a_unit_that_has_changed_since_it_was_found_mixed(name, changes, words):
    study = signed(plant(name), plant("mixing-dispersion"))
    assert warnings(with_zone(study, 1, depth=q("14.76 ft"))) == set()
    assert words in message(evaluate(with_zone(study, 1, **changes)), "changed-since-mixing")


def test_a_mixed_unit_that_has_since_been_divided():
    on_paper = plant("inlet-outlet")
    for study in (on_paper, signed(on_paper, plant("mixing-dispersion"))):
        assert warnings(with_unit(study, zones=study.unit.zones * 2)) == {"changed-since-mixing"}


def test_fewer_aerators_running_than_when_it_was_found_mixed():
    pond = plant("mixing-pumping")
    study = under(signed(replace(plant("inlet-outlet"), unit=pond.unit), pond), "")
    for running, expected in ((4, set()), (3, {"changed-since-mixing"})):
        readings = (ZoneReading(1, aerators_running=running),)
        assert warnings(with_events(study, zones=readings)) == expected


@pytest.mark.parametrize("name", ["default-k1", "inlet-outlet"])
def test_an_enhanced_unit_that_no_longer_meets_the_definition(name):
    thin = evaluate(with_events(plant(name), biomass=q("999.99 mg/L")))
    assert "as low as 0.99999 kg/m³" in message(thin, "not-enhanced-now")
    once = with_events(with_unit(plant(name), has_recycle=False), recycle_flow=None)
    assert "no recycle" in message(evaluate(once), "not-enhanced-now")


def test_a_bench_test_does_not_rest_on_the_unit_being_enhanced():
    study = with_events(plant("bench-reactor"), biomass=q("900 mg/L"))
    assert "not-enhanced-now" not in warnings(study)


@pytest.mark.parametrize(
    ("zone", "changes", "words"),
    [
        (1, {"has_submerged_air": False, "submerged_air": None}, "had submerged air"),
        (4, {"has_submerged_air": True, "submerged_air": q("1 m3/s")}, "had no submerged air"),
        (2, {"aerator_power": q("40 hp")}, "75 hp in the test, and of 40 hp now"),
    ],
)
def test_equipment_that_has_changed_since_the_characterization(zone, changes, words):
    result = evaluate(with_zone(example("kraft-mill-unsafe-day"), zone, **changes))
    assert words in message(result, "equipment-changed")


def test_the_example_of_the_list_1_exemption():
    result = evaluate(plant("exemption"))
    on_list_1, toluene = 180 * (1450 + 38) + 60 * 1100, 180 * 6 + 60 * 14
    (verdict,) = result.verdicts
    assert verdict.measure.number == pytest.approx(100 * on_list_1 / (on_list_1 + toluene))
    assert (verdict.state, result.findings) == ("met", [])


def test_group_2_streams_that_would_cost_the_exemption():
    study = plant("exemption")
    *counted, drains = study.unit.streams
    drains = replace(drains, concentrations={TOLUENE: q("100 mg/L")})
    study = with_unit(study, streams=(*counted, drains))
    share = 100 * 333_840 / (333_840 + 1920 + 120 * 100)
    assert f"{share:.2f} %" in message(evaluate(study), "group-2-not-counted")
    assert evaluate(under(study, "g-95")).verdicts[0].state == "inconclusive"


def test_a_unit_that_is_not_mixed_is_not_enhanced():
    odd = Determination("mixing", {"thoroughly_mixed": False, "enhanced": True})
    result = evaluate(with_unit(plant("exemption"), determinations=(odd,)))
    assert codes(result) == ["procedure-not-allowed"]


def test_95_percent_that_is_met_only_because_a_stream_is_missing():
    study = under(plant("default-k1"), "g-95")
    assert evaluate(study).verdicts[0].state == "not-met"
    result = evaluate(with_unit(study, streams=study.unit.streams[:1]))
    assert (result.verdicts[0].state, codes(result, "warning")) == ("met", ["inlet-above-streams"])


def test_credit_under_95_percent_for_a_compound_without_fr():
    study = under(plant("inlet-outlet"), "g-95")
    compounds = tuple(replace(c, fr=None) if c.key == METHANOL else c for c in study.compounds)
    assert warnings(study) == set()
    assert warnings(replace(study, compounds=compounds)) == {"credit-without-fr"}
