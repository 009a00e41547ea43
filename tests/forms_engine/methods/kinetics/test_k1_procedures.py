import hashlib
from dataclasses import replace
from statistics import mean

import pytest
from pytest import approx

from forms_engine.core.study.inputs import Limit, Sample, ZoneReading
from forms_engine.methods.procedures import evaluate
from tests.forms_engine.helpers import EXAMPLES, codes
from tests.forms_engine.methods.kinetics.helpers import (
    BENZENE,
    GPM,
    METHANOL,
    TOLUENE,
    column,
    entering,
    message,
    plant,
    q,
    sampled,
    under,
    with_mixing,
    without_samples,
)
from tests.forms_engine.methods.studies import with_events, with_unit, with_zone

SOURCE = f"c-k1-source~{METHANOL}"


def methanol(name, **changes):
    return plant(name, evaluated=(METHANOL,), **changes)


def test_procedure_3_returns_the_measured_mass_balance():
    study = plant("inlet-outlet")
    result = evaluate(study)
    for event in study.events:
        fate = result.fate(BENZENE, event.date)
        inlet, outlet = (sampled(event, spot, BENZENE) for spot in ("inlet", "outlet"))
        emitted = fate.kl[0].number * 1200 * outlet / (event.flow.to("m3/s") * inlet)
        assert fate.fbio.number == approx(1 - outlet / inlet - emitted)


def test_fbio_of_several_compounds_is_weighted_by_their_loads():
    study = plant("inlet-outlet")
    result = evaluate(study)
    loads = {
        key: mean(event.flow.number * sampled(event, "inlet", key) for event in study.events)
        for key in study.evaluated
    }
    degraded = sum(result.fate(key).fbio.number * load for key, load in loads.items())
    assert result.fbio.number == approx(degraded / sum(loads.values()))
    assert result.figures[0].value is result.overall_fbio
    assert evaluate(methanol("inlet-outlet")).overall_fbio is None


def test_each_compound_takes_its_own_source():
    result = evaluate(plant("default-k1"))
    k1 = {key: result.value(f"c-iii~2025-04-07~{key}:1") for key in (METHANOL, BENZENE, TOLUENE)}
    assert (k1[METHANOL].number, k1[TOLUENE].number) == (0.2, 0)
    assert k1[BENZENE].source.sheet.form_id == "c-vi"
    assert result.fate(TOLUENE).fbio.number == 0


@pytest.mark.parametrize(
    ("name", "mixed", "enhanced", "option", "words"),
    [
        ("inlet-outlet", None, False, "g-95", "no mixing determination"),
        ("inlet-outlet", False, False, "", "only for a thoroughly mixed unit"),
        ("inlet-outlet", True, False, "g-required", "63.145(h)(2)(ii)"),
        ("default-k1", True, False, "g-95", "only for an enhanced unit"),
        ("default-k1", True, True, "s-percent", "belong to subpart G"),
        ("bench-reactor", False, False, "", "Divide it into zones"),
        ("first-zone", True, True, "", "as a whole"),
    ],
)
def test_a_procedure_that_the_rule_denies_the_unit(name, mixed, enhanced, option, words):
    result = evaluate(under(with_mixing(plant(name), mixed, enhanced), option))
    assert words in message(result, "procedure-not-allowed")
    assert result.fbio is None


def test_outside_subpart_g_procedure_3_needs_only_thorough_mixing():
    assert evaluate(under(with_mixing(plant("inlet-outlet"), True), "")).obstacles == []


@pytest.mark.parametrize(
    ("name", "compound", "route", "words"),
    [
        ("zone-k1", METHANOL, "inlet-outlet", "thoroughly mixed"),
        ("zone-k1", METHANOL, "table-37", "enhanced"),
        ("default-k1", BENZENE, "table-37", "list 1"),
        ("default-k1", BENZENE, "covered", "covered unit"),
    ],
)
def test_a_compound_cannot_take_a_source_that_the_rule_denies(name, compound, route, words):
    result = evaluate(entering(plant(name), f"c-k1-source~{compound}", {"route": route}))
    assert words in message(result, "source-not-allowed")
    assert result.fbio.state == "barred"


def test_an_open_collection_system_allows_only_bench_tests():
    for name in ("inlet-outlet", "before-seeding", "zone-samples"):
        result = evaluate(entering(plant(name), "c-collection", {"suppressed": False}))
        assert "suppression" in message(result, "source-not-allowed")
    bench = entering(plant("bench-reactor"), "c-collection", {"suppressed": False})
    assert evaluate(bench).obstacles == ["1 input is missing"]
    assert not evaluate(entering(bench, "c-collection", {"changes": "Spiked feed"})).obstacles


def test_an_unanswered_question_is_all_that_is_asked_at_first():
    result = evaluate(plant("zone-k1", entries={}))
    assert [need.value.key for need in result.missing] == [
        "c-collection:suppressed",
        f"{SOURCE}:route",
    ]
    assert result.fbio.state == "missing"


def test_method_304b_is_barred_for_a_compound_that_reacts():
    result = evaluate(entering(plant("bench-reactor"), SOURCE, {"reacts": True}))
    assert (codes(result, "stop"), result.fbio.state) == (["reacts-in-scrubber"], "barred")


def test_a_warm_bench_test_is_warned_of_and_not_adjusted():
    result = evaluate(entering(plant("bench-reactor"), SOURCE, {"bench_temperature": 30}))
    assert codes(result, "warning") == ["bench-warmer"]
    k1 = (320 - 4.9) * 0.24 / 6 / (4.9 * 2.75)
    assert result.value(f"c-iii~2025-04-07~{METHANOL}:1").number == approx(k1)


@pytest.mark.parametrize("vent_measured", [False, True])
def test_method_304a_carries_its_equivalent_kl_to_the_unit(vent_measured):
    study = plant("bench-reactor", evaluated=(TOLUENE,))
    answers = {"kl_from": None, "vent_measured": vent_measured}
    study = entering(study, f"c-k1-source~{TOLUENE}", answers)
    ratio = 357 * 0.804 * 273.16 / 298.16 / 1000
    if vent_measured:
        key, ratio = f"c-v-a~{TOLUENE}~bench", 0.2
        study = replace(study, entries={**study.entries, key: study.entries[key.replace("-a", "")]})
        study = entering(study, key, {"6": 0.064 * ratio})
    result = evaluate(study)
    assert result.obstacles == []
    assert result.fate(TOLUENE).kl[0].number == approx(1e-6 * ratio / 0.03)


@pytest.mark.parametrize("vent", [None, "0.04 mg/L"])
def test_a_covered_unit_takes_k1_from_its_vent(vent):
    study = methanol("inlet-outlet")
    study = with_zone(study, 1, covered=True, vent_rate=q("1 m3/s"))
    event = study.events[0]
    extra = (Sample("vent-1", METHANOL, q(vent)),) if vent else ()
    study = replace(study, events=(replace(event, samples=event.samples + extra),))
    result = evaluate(entering(study, SOURCE, {"route": "covered"}))
    in_vent = 0.04 if vent else 4.6 * 0.289 * 0.804 * 273.16 / 298.16 / 1000
    assert result.fbio.number == approx(1 - 4.6 / 322 - in_vent / (950 * GPM * 322))


def test_a_unit_with_no_determination_is_evaluated_with_a_warning():
    result = evaluate(with_mixing(plant("bench-reactor"), None))
    assert codes(result, "warning") == ["mixing-not-determined"]


def test_a_thoroughly_mixed_unit_of_several_zones_is_one_tank():
    whole = methanol("bench-reactor")
    zone = whole.unit.zones[0]
    parts = tuple(
        replace(zone, area=q(f"{area} m2"), submerged_air=q(f"{air} scfm"))
        for area, air in ((300, 200), (900, 2000))
    )
    whole = with_events(whole, biomass=q("2.5 g/L"))
    readings = (ZoneReading(1, biomass=q("1 g/L")), ZoneReading(2, biomass=q("3 g/L")))
    result = evaluate(with_events(with_unit(whole, zones=parts), zones=readings))
    assert result.fbio.number == approx(evaluate(whole).fbio.number, rel=1e-4)
    assert len(result.fate(METHANOL).kl) == 2


def test_zone_by_zone_is_tanks_in_series_under_either_document():
    study = plant("zone-k1")
    result, event = evaluate(study), study.events[0]
    fate, flow = result.fate(METHANOL, event.date), 900 * GPM
    biological = (320 - 28) * 0.34 / 6 / (28 * 2.4) * 2.4 * 1200 / 3600
    stripping = fate.kl[0].number * 300
    remaining = (flow / (flow + biological + stripping)) ** 3
    assert fate.fbio.number == approx((1 - remaining) * biological / (biological + stripping))
    entries = {key.replace("mz-8", "c-i"): sheet for key, sheet in study.entries.items()}
    same = evaluate(replace(study, procedure="c-procedure-1", entries=entries))
    assert same.fbio.number == result.fbio.number
    assert {s.form_id for s in result.sheets} >= {"mz-3", "mz-6", "mz-8"}
    assert {s.form_id for s in same.sheets} >= {"c-iii", "c-ii", "c-i"}


def test_each_zone_can_have_its_own_bench_test():
    study = entering(plant("zone-k1"), SOURCE, {"each_zone": True})
    for zone in (1, 2, 3):
        lines = {"1": 10 * zone + 1, "2": 1, "3": 2, "5": 5, "6": 1}
        study = entering(study, f"mz-8~{METHANOL}~z{zone}", lines)
    result = evaluate(study)
    found = [result.value(f"mz-3~2025-05-05~{METHANOL}~z{zone}:1").number for zone in (1, 2, 3)]
    assert found == approx([1, 2, 3])


def test_procedure_2_zone_by_zone_returns_the_measured_profile():
    study = plant("zone-k1", procedure="c-procedure-2")
    study = entering(replace(study, events=study.events[:1]), SOURCE, {"route": None})
    for zone, level in enumerate((310, 305, 301), 1):
        study = entering(study, f"c-iv~{METHANOL}~z{zone}", {"exit_without": level})
    result, event = evaluate(study), study.events[0]
    remaining = column(result.sheet(f"c-zones~{event.date}~{METHANOL}"), "fr")
    assert remaining == approx([sampled(event, f"zone-{zone}") / 318 for zone in (1, 2, 3)])
    assert result.fate(METHANOL).kl[1].number == approx(900 * GPM * 5 / 305 / 300)


def test_one_compound_needs_no_inlet_sample_unless_its_limit_does():
    study = without_samples(methanol("bench-reactor"), "inlet", "outlet", "recycle")
    assert evaluate(under(study, "")).obstacles == []
    assert evaluate(study).missing


def test_the_batch_tests_return_the_constants_that_made_them():
    result = evaluate(plant("batch-tests"))
    made_with = {METHANOL: (23, 20), BENZENE: (2.0, 1.1), TOLUENE: (4.2, 1.6)}
    for compound, (qm, ks) in made_with.items():
        sheet = result.sheet(f"c-xii~{compound}")
        assert sheet["9"].number == approx(qm / (ks + sheet["8"].number), rel=0.06)
    assert result.value(f"c-xii~{METHANOL}:8").number == approx((4.6 + 4.3 + 4.9) / 3)


@pytest.mark.parametrize("keq_from", ["both", "samples"])
def test_an_aerated_test_can_take_keq_from_form_x(keq_from):
    study = entering(plant("batch-tests"), f"c-k1-source~{TOLUENE}", {"keq_from": keq_from})
    study = entering(study, f"c-x~{TOLUENE}", rows=[{"liquid": n, "gas": n / 4} for n in (1, 2, 4)])
    if keq_from == "samples":
        study = entering(study, f"c-batch~{TOLUENE}", {"gas_flow": 3, "liquid_volume": 1})
    result = evaluate(study)
    assert result.obstacles == []
    key, expected = ("c-xi~{}:expected", 0.25) if keq_from == "both" else ("c-xii~{}:1", 0.75)
    assert result.value(key.format(TOLUENE)).number == approx(expected)


def test_a_batch_test_waits_for_its_samples_and_stops_without_usable_ones():
    key = f"c-batch~{METHANOL}"
    waiting = evaluate(entering(plant("batch-tests"), key, rows=[]))
    assert [need.sheet.key for need in waiting.missing] == [key]
    assert codes(waiting, "stop") == []
    stopped = evaluate(entering(plant("batch-tests"), key, {"LOQ": 500}))
    assert (codes(stopped, "stop"), stopped.fbio.state) == (["too-few-samples"], "barred")


def test_a_batch_test_needs_its_plan_and_the_units_concentration():
    study = without_samples(methanol("batch-tests"), "outlet")
    result = evaluate(entering(study, "c-batch-qa", {"records": None}))
    assert {need.value.key for need in result.missing} == {
        "c-batch-qa:records",
        f"c-xii~{METHANOL}:8",
    }


def test_one_batch_test_gives_each_zone_k1_at_its_own_concentration():
    entries = plant("batch-tests").entries
    result = evaluate(plant("zone-k1", procedure="c-procedure-4", entries=entries))
    k1 = [result.value(f"c-xii~{METHANOL}~z{zone}:9").number for zone in (1, 2, 3)]
    assert k1 == approx([23 / (20 + level) for level in (61.0, 22.4, 7.9)], rel=0.06)


def test_the_first_zone_of_equal_zones_stands_for_them_exactly():
    assert evaluate(plant("first-zone")).fbio.number == approx(
        evaluate(plant("zone-k1")).fbio.number
    )


def test_the_shortcut_needs_its_assurance_and_a_miss_is_inconclusive():
    study = plant("first-zone")
    assert evaluate(entering(study, "mz-assurance", {"assurance": None})).missing
    strict = replace(study.facility, limit=Limit("permit", 0.999))
    assert [v.state for v in evaluate(replace(study, facility=strict)).verdicts] == ["inconclusive"]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"area": q("200 m2"), "submerged_air": q("300 scfm")}, "zone 1 is larger,"),
        ({"depth": q("3 m"), "area": q("400 m2")}, "zone 1 is deeper,"),
        ({"submerged_air": q("900 scfm")}, "less submerged air"),
        ({"aerators": 1, "aerator_power": q("20 hp")}, "less aerator power"),
    ],
)
def test_the_shortcut_warns_when_the_record_favours_zone_1(changes, words):
    result = evaluate(with_zone(plant("first-zone"), 3, **changes))
    assert words in message(result, "first-zone-favoured")


def test_another_models_kl_takes_the_place_of_the_kl_forms():
    study = plant("model-kl")
    result = evaluate(study)
    listing = (EXAMPLES / study.attachments[0].name).read_bytes()
    assert result.value("kl-settings:model_listing").value == hashlib.sha256(listing).hexdigest()
    assert not {"c-vii", "c-v"} & {sheet.form_id for sheet in result.sheets}
    emitted = 1.9e-6 * 1200 * 4.6 / (950 * GPM * 322)
    assert result.fate(METHANOL, study.events[0].date).fe.number == approx(emitted)
    assert evaluate(entering(study, "kl-settings", {"model_listing": None})).missing
