import datetime
from dataclasses import replace

import pytest

from forms_engine.core.study.inputs import ZoneReading
from forms_engine.methods.mixing.step_forms import SIGNS_OF_POOR_MIXING
from forms_engine.methods.procedures import evaluate
from measures.units import Quantity
from tests.forms_engine.helpers import codes
from tests.forms_engine.methods.mixing.helpers import enter, missing, plant, sheet_keys, with_zones
from tests.forms_engine.methods.studies import with_events, with_unit

GPM = 0.003785411784 / 60
STEPS = ["tm-step-1", "tm-step-2", "tm-step-3", "tm-step-4"]


def outcome(study):
    result = evaluate(study)
    assert result.obstacles == [], missing(result)
    (determination,) = result.determinations
    assert determination.kind == "mixing"
    return determination.data["thoroughly_mixed"], determination.data["enhanced"]


def diffused_tank(depth="15 ft", air="2200 scfm", **answers):
    study = with_zones(
        plant("mixing-dispersion"), depth=Quantity.parse(depth), submerged_air=Quantity.parse(air)
    )
    yes = dict.fromkeys(("unplugged", "full_floor", "inlet_mixes"), True)
    return enter(study, "tm-step-3", **yes | answers)


def meets_table_2(study):
    return evaluate(study).sheet("tm-step-3")["met"].plain


@pytest.mark.parametrize(
    ("name", "expected", "forms"),
    [
        ("checklist", (True, True), []),
        ("dispersion", (True, True), ["tm-4", "tm-2", "tm-3", "tm-5"]),
        ("pumping", (True, False), ["tm-9", "tm-4", "tm-5"]),
        ("tracer-pulse", (True, True), ["tm-tracer-pulse", "tm-7", "tm-4", "tm-5"]),
        ("tracer-step", (False, False), ["tm-tracer-step", "tm-7", "tm-4", "tm-5"]),
        ("indicator", (True, True), ["tm-4", "tm-6", "tm-8", "tm-indicator-conditions"]),
    ],
)
def test_each_route_fills_only_its_own_forms_and_can_be_signed(name, expected, forms):
    study = plant(f"mixing-{name}")
    assert outcome(study) == expected
    assert [key for key in sheet_keys(study) if key not in (*STEPS, "kl-settings")] == forms
    assert ("not shown" in evaluate(study).statements[0]) != expected[0]


def test_the_dispersion_route_end_to_end():
    result = evaluate(plant("mixing-dispersion"))
    retention = 1200 * 4.5 / (1420 * GPM)
    number = 0.068 * retention / 40**2
    mixing = retention * (0.107 + (0.042 - 0.107) * (number - 2) / 2)
    zone = "~2025-04-07~108-90-7~z1"
    kl = result.sheet(f"tm-11{zone}")["30"].number + result.sheet(f"tm-10{zone}")["6"].number
    comparison = result.sheet("tm-5")
    assert comparison["12"].number == pytest.approx(mixing / retention)
    assert comparison["4"].number == pytest.approx(mixing / (0.693 * 4.5 / kl))


def test_steps_appear_as_they_are_called_for():
    whole = plant("mixing-dispersion")
    for answered, shown in ((0, 2), (2, 3), (3, 4)):
        study = replace(whole, entries={key: whole.entries[key] for key in STEPS[:answered]})
        result = evaluate(study)
        assert sheet_keys(study) == STEPS[:shown]
        assert result.missing and not result.determinations
        assert "not determined" in result.statements[0]


@pytest.mark.parametrize(("biomass", "enhanced"), [("999 mg/L", False), ("1001 mg/L", True)])
def test_an_enhanced_unit_needs_1_kg_of_biomass(biomass, enhanced):
    study = with_events(plant("mixing-checklist"), biomass=Quantity.parse(biomass))
    assert outcome(study) == (True, enhanced)


def test_exactly_1_kg_passes_with_a_warning():
    study = with_events(plant("mixing-checklist"), biomass=Quantity.parse("1000 mg/L"))
    (warning,) = evaluate(study).findings
    assert warning.code == "biomass-exactly-1"
    assert outcome(replace(study, answers={warning.key: "Agreed with the agency."})) == (True, True)


def test_the_lowest_zone_decides_the_biomass():
    thin = (ZoneReading(3, biomass=Quantity(0.9, "g/L")),)
    result = evaluate(with_events(plant("mixing-tracer-step"), zones=thin))
    assert result.sheet("tm-step-1")["met"].plain is False


def test_without_a_clarifier_biomass_is_not_asked():
    study = enter(with_events(plant("mixing-checklist"), biomass=None), STEPS[0], clarifier=False)
    assert outcome(study) == (True, False)


@pytest.mark.parametrize("sign", SIGNS_OF_POOR_MIXING[1:])
def test_any_sign_of_table_1_passes_over_step_3(sign):
    study = enter(plant("mixing-pumping"), STEPS[1], **{sign: True})
    assert STEPS[2] not in sheet_keys(study)
    assert "zones-suggested" in codes(evaluate(study))
    assert outcome(study) == (True, False)


@pytest.mark.parametrize(
    ("length", "end_to_end", "signs"), [(120, None, 0), (121, None, None), (121, False, 0), (121, True, 1)]
)  # fmt: skip
def test_only_a_unit_over_4_to_1_is_asked_where_its_ends_are(length, end_to_end, signs):
    study = with_unit(plant("mixing-dispersion"), length=Quantity(length, "m"))
    result = evaluate(enter(study, STEPS[1], end_to_end=end_to_end))
    assert result.sheet(STEPS[1])["signs"].number == signs


def test_a_zone_without_aeration_is_a_dead_zone():
    study = enter(plant("mixing-tracer-step"), STEPS[1], dead_zones=None)
    *aerated, last = study.unit.zones
    still = replace(last, has_submerged_air=False, submerged_air=None)
    result = evaluate(with_unit(study, zones=(*aerated, still)))
    assert result.sheet(STEPS[1])["dead_zones"].plain is True
    air = [result.sheet(f"tm-10~2025-05-05~108-90-7~z{zone}")["6"].number for zone in (1, 2)]
    assert result.sheet("tm-4")["4"].number == pytest.approx(sum(air) / 3)


def test_table_2_for_diffusers_at_its_boundaries():
    assert meets_table_2(diffused_tank()) is True
    assert meets_table_2(diffused_tank(depth="14.99 ft")) is False
    for length, met in ((90, True), (90.1, False)):
        assert meets_table_2(with_unit(diffused_tank(), length=Quantity(length, "m"))) is met
    for air, met in (("1000 scfm", False), ("1000.1 scfm", True)):
        study = with_zones(diffused_tank(air=air), volume=Quantity(100_000, "ft3"))
        assert meets_table_2(study) is met
    assert meets_table_2(enter(diffused_tank(), STEPS[1], shape="other")) is False


@pytest.mark.parametrize("item", ["unplugged", "full_floor", "inlet_mixes"])
def test_table_2_for_diffusers_needs_every_item(item):
    assert meets_table_2(diffused_tank(**{item: False})) is False


def test_table_2_for_jets_needs_every_item():
    jets = plant("mixing-checklist")
    for change in ({"jets_as_specified": False}, {"jets_at_bottom": False}):
        assert meets_table_2(enter(jets, STEPS[2], **change)) is False
    for rate, met in ((5250, False), (5251, True)):
        assert meets_table_2(enter(jets, STEPS[2], pumping=(rate, "gpm"))) is met
    for depth, met in ((24.9, False), (25, True)):
        assert meets_table_2(with_zones(jets, depth=Quantity(depth, "ft"))) is met


def test_table_2_is_questioned_where_there_are_surface_aerators():
    study = enter(with_zones(plant("mixing-checklist"), aerators=2), STEPS[1], exposed_inlet=False)
    assert codes(evaluate(study)) == ["table-2-surface-aerators"]


def test_stopping_short_of_step_4_records_an_unmixed_unit():
    study = enter(plant("mixing-dispersion"), STEPS[3], route="none", spiral=None)
    assert outcome(study) == (False, False)


def test_no_diffusivity_is_assumed_while_spiral_flow_is_unanswered():
    result = evaluate(enter(plant("mixing-dispersion"), STEPS[3], spiral=None))
    assert result.sheet("tm-5")["mixed"].state == "missing"


def test_spiral_flow_in_a_circular_tank_takes_form_1_from_the_record():
    study = enter(plant("mixing-checklist"), STEPS[2], system="other")
    study = enter(enter(study, STEPS[3], route="dispersion", spiral=True), "tm-1", _5=7, _7=True)
    result = evaluate(study)
    eddy = result.sheet("tm-1")
    assert eddy["2"].number == pytest.approx(5027 / 80 * 0.3048)
    assert eddy["6"].number == pytest.approx(1100 * 60 / (5027 * 26))
    assert result.sheet("tm-2")["5"].number == eddy["17"].number
    assert codes(result, "warning") == ["spiral-not-rolling"]


def test_dispersion_is_questioned_without_submerged_air():
    study = enter(plant("mixing-pumping"), STEPS[3], route="dispersion", spiral=False)
    assert codes(evaluate(study), "warning") == ["dispersion-without-air"]


def test_several_events_give_mean_flows_and_the_fewest_aerators():
    study = plant("mixing-pumping")
    later = replace(
        study.events[0],
        date=datetime.date(2025, 2, 19),
        flow=Quantity(800, "gpm"),
        recycle_flow=Quantity(100, "gpm"),
        zones=(ZoneReading(1, aerators_running=3),),
    )
    result = evaluate(replace(study, events=(*study.events, later)))
    assert result.sheet("tm-5")["10"].number == pytest.approx(750 * GPM)
    assert result.sheet("tm-9")["2"].number == 3
    assert "mean conditions of 2 events" in result.statements[0]


def test_times_from_a_report_need_its_graph():
    study = enter(plant("mixing-tracer-pulse"), STEPS[3], route="tracer-report")
    result = evaluate(enter(study, "tm-7", _7=(20, "min"), _8=(13, "min")))
    assert result.sheet("tm-5")["1"].number == 780
    assert [need.value.line.key for need in result.missing] == ["graph"]


def test_separate_feeds_leave_no_determination():
    result = evaluate(enter(plant("mixing-indicator"), STEPS[3], separate_feeds=True))
    assert codes(result, "stop") == ["separate-feeds"]
    assert not result.determinations


def test_a_missing_recycle_flow_is_not_taken_as_zero():
    result = evaluate(with_events(plant("mixing-dispersion"), recycle_flow=None))
    assert [need.place for need in result.missing] == ["event/2025-04-07/recycle_flow"]


def test_an_override_that_leaves_the_outcome_blank_cannot_be_signed():
    study = enter(plant("mixing-checklist"), STEPS[2], shape=("rectangular", "", "Rebuilt"))
    assert evaluate(study).obstacles
