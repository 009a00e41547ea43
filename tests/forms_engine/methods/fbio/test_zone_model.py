from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.optimize import fsolve

from forms_engine.core.study.inputs import ZoneReading
from forms_engine.methods.procedures import evaluate
from tests.forms_engine.helpers import codes, sheet_of
from tests.forms_engine.methods.kinetics.helpers import (
    BENZENE,
    METHANOL,
    column,
    entering,
    message,
    numbers,
    plant,
    q,
    without_samples,
)
from tests.forms_engine.methods.studies import with_events, with_zone

FIT = f"mz-zone-fit~{METHANOL}"
PREDICTED = f"mz-zone-model~{METHANOL}~prediction"
FRACTIONS = ("fbio", "fe", "fr")
quick = settings(max_examples=25)


def simulated(inlet, k1, ks, ratio, zones=4, flow=0.1, active=1500, transfer=0.004):
    """Solves all the balances at once, unlike the form, which works back from the outlet."""
    back = np.array([0, *[ratio] * (zones - 1), 0])

    def imbalance(logs):
        c = np.exp(logs)
        entering = (1 + back[:-1]) * [inlet, *c[:-1]] + back[1:] * [*c[1:], 0]
        lost = k1 * active * c / 3600 / (1 + c / ks) + transfer * c
        return np.log(flow * entering / (flow * (1 + back[:-1] + back[1:]) * c + lost))

    levels = np.exp(fsolve(imbalance, np.log(inlet) - np.arange(1, zones + 1), xtol=1e-11))
    shared = {"flow": flow, "inlet": inlet, "active": active, "transfer": transfer}
    return [
        {"zone": n, "measured": float(c), **shared}
        if n == 1
        else {"zone": n, "measured": float(c), "active": active, "transfer": transfer}
        for n, c in enumerate(levels, 1)
    ]


def days(k1=0.5, ks=20, ratio=1.5):
    return [row for inlet in (40, 120, 300) for row in simulated(inlet, k1, ks, ratio)]


def predicting(study=None, rows=(), **lines):
    study = replace(study or plant("zone-model"), entries={})
    return evaluate(entering(study, "mz-prediction", {"predict": True, **lines}, rows))


@quick
@given(st.floats(0, 50), st.floats(0.1, 10), st.floats(0, 1e-3), st.floats(0.01, 2))
def test_one_zone_with_first_order_rates_is_form_3(k1, biomass, kl, flow):
    form_3 = sheet_of("mz-3", {"1": k1, "2": biomass, "3": 5000, "4": 900, "5": kl, "6": flow})
    rows = [{"active": biomass * 5000, "transfer": kl * 900}]
    model = sheet_of("mz-zone-model", {"flow": flow, "inlet": 80, "K1": k1}, rows)
    assert numbers(model, *FRACTIONS) == approx(numbers(form_3, "11", "12", "13"))


@quick
@given(st.lists(st.floats(0, 0.01), min_size=6, max_size=6), st.floats(0, 20))
def test_three_zones_with_first_order_rates_are_form_4(rates, ratio):
    zones = list(zip(rates[:3], rates[3:], strict=True))
    lines = {"1": 0.5, "3": ratio, "4": 9000, "8": 100}
    form_4 = sheet_of("mz-4", lines, [{"A": a, "B": b} for a, b in zones])
    rows = [{"active": a * 3000, "transfer": b * 3000, "backmix": ratio} for a, b in zones]
    model = sheet_of("mz-zone-model", {"flow": 0.5, "inlet": 100, "K1": 3600}, rows)
    assert column(model, "concentration") == approx(column(form_4, "concentration"))
    assert numbers(model, *FRACTIONS) == approx(numbers(form_4, *FRACTIONS))


@quick
@given(st.integers(1, 10), st.floats(0.05, 2), st.floats(1, 200), st.floats(0, 5))
def test_the_steady_state_balances_every_zone(zones, k1, ks, ratio):
    rows = [{"active": 1500, "transfer": 0.004, "backmix": ratio}] * zones
    lines = {"flow": 0.08, "recycle": 0.02, "inlet": 120, "returned": 20, "K1": k1, "Ks": ks}
    model = sheet_of("mz-zone-model", lines, rows)
    expected = [row["measured"] for row in simulated(100, k1, ks, ratio, zones)]
    assert column(model, "concentration") == approx(expected)
    assert sum(numbers(model, *FRACTIONS)) == approx(1)


@pytest.mark.parametrize(
    ("lines", "code"), [({"exit": 70}, "not-balanced"), ({"returned": 3}, "recycle-flow")]
)
def test_the_steady_state_refuses_inputs_that_break_the_balance(lines, code):
    given_lines = {"flow": 1, "inlet": 80, "K1": 1} | lines
    model = sheet_of("mz-zone-model", given_lines, [{"active": 3600, "transfer": 0}])
    assert (codes(model), model["fbio"].state) == ([code], "barred")


@settings(max_examples=12)
@given(st.floats(0.2, 3), st.floats(5, 100), st.floats(0, 4))
def test_the_fit_recovers_the_constants_of_simulated_days(k1, ks, ratio):
    sheet = sheet_of("mz-zone-fit", {}, days(k1, ks, ratio))
    assert numbers(sheet, "K1", "Ks", "ratio") == approx([k1, ks, ratio], rel=1e-5, abs=1e-6)


def test_the_standard_errors_match_the_scatter_of_repeated_trials():
    exact, random = days(), np.random.default_rng(1)
    trials = []
    for _ in range(40):
        rows = [r | {"measured": r["measured"] * float(random.lognormal(0, 0.03))} for r in exact]
        keys = ("K1", "Ks", "ratio", "K1_se", "Ks_se", "ratio_se")
        trials.append(numbers(sheet_of("mz-zone-fit", {}, rows), *keys))
    found = np.array(trials)
    assert found[:, 3:].mean(axis=0) == approx(found[:, :3].std(axis=0, ddof=1), rel=0.3)


def test_first_order_data_do_not_determine_ks():
    rows = days(ks=1e12)
    sheet = sheet_of("mz-zone-fit", {}, rows)
    assert "do not determine Ks" in message(sheet, "undetermined")
    assert numbers(sheet, "K1", "Ks", "ratio") == [None] * 3
    simpler = sheet_of("mz-zone-fit", {"kinetics": "first-order"}, rows)
    assert numbers(simpler, "K1", "Ks", "ratio") == approx([0.5, None, 1.5])


def test_a_uniform_unit_does_not_determine_the_recycle_ratio():
    rows = days(ratio=1e4)
    assert "the recycle ratio" in message(sheet_of("mz-zone-fit", {}, rows), "undetermined")


@pytest.mark.parametrize(
    ("rows", "code"),
    [
        (days()[:3], "too-few-samples"),
        (days()[:4] + days()[5:6], None),
        ([row | {"active": 0} for row in days()], "undetermined"),
        ([row | {"measured": 400} for row in days()], "undetermined"),
    ],
)
def test_a_fit_without_the_data_for_it_gives_no_number(rows, code):
    sheet = sheet_of("mz-zone-fit", {}, rows)
    assert (codes(sheet), sheet["K1"].state) == ([code or "zone-order"], "barred")


def test_the_example_returns_the_constants_that_made_it():
    result = evaluate(plant("zone-model"))
    assert numbers(result.sheet(FIT), "K1", "Ks", "ratio") == approx([0.48, 45, 1], rel=0.05)
    measured = evaluate(plant("zone-samples")).fate(METHANOL).fbio.number
    assert result.fbio.number == approx(measured, abs=0.002)


def test_the_recorded_backmix_is_needed_only_when_it_is_not_fitted():
    study = with_zone(plant("zone-model"), 2, backmix=None)
    assert evaluate(study).obstacles == []
    recorded = evaluate(entering(study, FIT, {"fit_ratio": False}))
    assert [need.place for need in recorded.missing] == ["zone/2/backmix"]
    held = evaluate(entering(plant("zone-model"), FIT, {"fit_ratio": False}))
    assert numbers(held.sheet(FIT), "K1", "ratio") == [approx(0.48, rel=0.05), None]


def test_an_unsampled_zone_is_modelled_but_a_day_needs_some():
    result = evaluate(without_samples(plant("zone-model"), "zone-2"))
    assert result.fate(METHANOL).concentrations[1].number == approx(22.4, rel=0.1)
    bare = evaluate(without_samples(plant("zone-model"), "zone-1", "zone-2", "zone-3"))
    assert (len(bare.missing), bare.fbio.state) == (9, "missing")


def test_a_stray_non_detect_spoils_the_fit_until_it_is_left_out():
    study = plant("zone-model")
    first = study.events[0]
    samples = tuple(
        replace(s, value=None, detected=False, mdl=q("8 mg/L")) if s.location == "zone-2" else s
        for s in first.samples
    )
    study = replace(study, events=(replace(first, samples=samples), *study.events[1:]))
    assert {"non-detect-in-fit", "poor-fit"} <= set(codes(evaluate(study)))
    rows = [{}, {"left_out": "Not detected"}, {}]
    result = evaluate(entering(study, f"mz-zone-data~{first.date}~{METHANOL}", rows=rows))
    assert (result.obstacles, len(result.left_out)) == ([], 1)
    assert result.sheet(FIT)["K1"].number == approx(0.48, rel=0.05)


def test_a_prediction_with_nothing_changed_is_the_last_event():
    result = predicting()
    last = result.fate(METHANOL, plant("zone-model").events[-1].date)
    assert result.sheet(PREDICTED)["fbio"].number == approx(last.fbio.number, rel=1e-10)


@pytest.mark.parametrize("change", [{"flow": 0.08}, {"strength": 2}])
def test_more_flow_or_load_lowers_the_prediction_and_not_the_result(change):
    before, after = predicting(), predicting(**change)
    assert after.sheet(PREDICTED)["fbio"].number < before.sheet(PREDICTED)["fbio"].number - 0.005
    assert after.fbio.number == before.fbio.number


@pytest.mark.parametrize("running", [0, 3])
def test_changed_aeration_gives_the_kl_of_a_day_with_that_aeration(running):
    study = with_zone(plant("zone-model"), 1, aerators=3, aerator_power=q("10 hp"))
    study = with_events(study, zones=(ZoneReading(1, aerators_running=1),))
    result = predicting(study, [{"running": running, "air": 0.4}])
    reading = ZoneReading(1, aerators_running=running, submerged_air=q("0.4 m3/s"))
    such_a_day = evaluate(with_events(study, zones=(reading,)))
    kl = such_a_day.fate(METHANOL, study.events[-1].date).kl
    assert column(result.sheet(PREDICTED), "transfer") == approx([k.number * 300 for k in kl])
    assert "aerators-running" in codes(predicting(study, [{"running": 4}]), "error")


def test_several_compounds_get_a_predicted_fbio_of_all():
    result = predicting(plant("zone-model", evaluated=(METHANOL, BENZENE)))
    each = [result.value(f"mz-zone-model~{key}~prediction:fbio") for key in (BENZENE, METHANOL)]
    assert each[0].number < result.value("c-fbio~prediction:Fbio").number < each[1].number


def test_a_prediction_is_plotted_and_says_when_it_extrapolates():
    assert "beyond-the-fit" not in codes(predicting(strength=1.5))
    result = predicting(strength=4)
    assert "beyond-the-fit" in codes(result, "note")
    before, after = result.plots[-1].series
    assert all(new > old for (_, old), (_, new) in zip(before.points, after.points, strict=True))
