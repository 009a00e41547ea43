import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.integrate import solve_ivp

from tests.forms_engine.helpers import codes, first_case, sheet_of
from tests.forms_engine.methods.kinetics.helpers import column, labels, numbers

CASE = first_case("mz-12")
FALLING = [row["A"] for row in CASE["rows"]]
CONDITIONS = {
    "reactor": "sealed",
    "biomass": 1,
    "substrate": 0.1,
    "oxygen": 2,
    "storage": 4,
    "volume_change": 10,
    "LOQ": 4,
}


def form_12(levels, lines=None, left_out=None):
    rows = [{"A": level, "B": n / 2} for n, level in enumerate(levels)]
    if left_out is not None:
        rows[left_out]["left_out"] = "Vial broke"
    return sheet_of("mz-12", CASE["lines"] | (lines or {}), rows)


def batch(levels=FALLING, **lines):
    rows = [{"time": n, "measured": level} for n, level in enumerate(levels)]
    return sheet_of("c-batch", CONDITIONS | lines, rows)


def fitted(levels, times=None, stripping=0.0, headspace=1.0):
    rows = [{"time": t, "S": s} for t, s in zip(times or range(len(levels)), levels, strict=True)]
    lines = {"stripping": stripping, "biomass": 2, "headspace": headspace}
    return sheet_of("c-batch-fit", lines, rows)


def headspace(ratios):
    rows = [{"liquid": n, "gas": n * ratio} for n, ratio in enumerate(ratios, 1)]
    return sheet_of("c-x", {"liquid_volume": 0.2, "gas_volume": 0.1}, rows)


def stripping_test(levels, expected=0.25):
    rows = [{"time": n, "C": level} for n, level in enumerate(levels)]
    return sheet_of("c-xi", {"gas_flow": 6, "liquid_volume": 2, "expected": expected}, rows)


def test_form_12_says_when_it_leaves_the_data():
    assert codes(form_12(FALLING)) == []
    assert codes(form_12(FALLING, {"8": 0.1})) == ["monod-used"]


@pytest.mark.parametrize(
    ("levels", "lines", "code"),
    [
        (FALLING[:5], {}, "too-few-samples"),
        (FALLING, {"LOQ": 10}, "too-few-samples"),
        ([50, 49, 47, 43, 35, 20, 0.001], {"1": 0}, "intercept-not-positive"),
        ([64, 32, 16, 8, 4, 2], {"8": 0.1}, "outside-the-data"),
        ([5, 6, 7, 8, 9, 10], {}, "undetermined"),
    ],
)
def test_form_12_stops(levels, lines, code):
    sheet = form_12(levels, lines)
    assert codes(sheet, "stop") == [code]
    assert sheet["9"].state == "barred"


@pytest.mark.parametrize(("left_out", "stops"), [((), ["k1-not-determined"]), ((0, 1, 2, 3), [])])
def test_form_12_extends_its_line_only_where_the_line_is_determined(left_out, stops):
    # Simulated with 3 % of scatter and a K1 of 1.33 at 0.05 mg/L. All intervals would give 6.8.
    levels = np.array([9.77, 8.63, 6.95, 5.31, 4.02, 2.71, 1.39, 0.576])
    rows = [{"A": level, "B": 1.25 * n} for n, level in enumerate(levels.tolist())]
    for n in left_out:
        rows[n]["left_out"] = "Far from the intercept"
    sheet = sheet_of("mz-12", {"1": 0, "2": 1, "3": 1, "8": 0.05}, rows)
    kept = levels[len(left_out) :]
    falls, at = -np.diff(np.log(kept)), np.array([0.05, 1])
    line, covariance = np.polyfit(-np.diff(kept) / falls, 1.25 / falls, 1, cov=True)
    assert sheet["G_at_8_se"].number == approx(100 * np.sqrt(at @ covariance @ at) / (line @ at))
    assert codes(sheet, "stop") == stops
    assert sheet["9"].number == (None if stops else approx(1 / (line @ at)))


def test_first_order_data_give_k1_only_within_them():
    sheet = form_12([64, 32, 16, 8, 4, 2], {"1": 0})
    assert codes(sheet) == ["no-saturation"]
    assert numbers(sheet, "7", "9") == approx([None, 2 * math.log(2) / 0.8])


@pytest.mark.parametrize("last", [3.415, 3.4, 5])
def test_an_interval_with_no_biological_fall_is_left_out_with_a_warning(last):
    sheet = form_12([*FALLING, last])
    assert codes(sheet) == ["interval-left-out"]
    assert sheet["9"].number == approx(0.9763279267643221)


@pytest.mark.parametrize("last", [0.5, 0, None])
def test_a_result_below_the_quantitation_limit_is_left_out_not_counted(last):
    sheet = form_12([*FALLING, last], {"LOQ": 1})
    assert codes(sheet) == ["not-quantified"]
    assert sheet["5"].number == approx(0.5366362581999482)


def test_an_uploaded_non_detect_ends_no_interval():
    rows = [*CASE["rows"], {"A": 3, "B": 4, "left_out": "Not detected"}]
    assert sheet_of("mz-12", CASE["lines"], rows)["5"].number == approx(0.5366362581999482)


def test_an_interval_can_be_left_out_with_a_reason():
    sheet = form_12([*FALLING, 3.2], left_out=6)
    assert sheet["5"].number == approx(0.5366362581999482)
    assert labels(sheet.plots()[0]) == ["Intervals", "Least squares", "Left out"]


def test_form_12_notes_heavy_stripping():
    levels = [64, 40, 24, 14, 8, 4.5]
    assert "stripping-dominates" in codes(form_12(levels, {"1": 0.8}), "note")


def test_times_out_of_order_are_refused():
    sheet = sheet_of("mz-12", CASE["lines"], [*CASE["rows"], {"A": 1, "B": 3}])
    assert (codes(sheet, "error"), sheet["9"].state) == (["time-order"], "barred")
    rows = [{"time": 1, "measured": 9}, {"time": 1, "measured": 3}]
    assert codes(sheet_of("c-batch", CONDITIONS, rows), "error") == ["time-order"]


def test_conditions_at_the_rules_limits_pass():
    sheet = batch()
    assert codes(sheet) == ["not-quantified"]
    assert column(sheet, "S") == [*FALLING[:6], None]


@pytest.mark.parametrize(
    ("lines", "code"),
    [
        ({"substrate": 0.71}, "substrate-ratio"),
        ({"oxygen": 1.9}, "oxygen-limited"),
        ({"storage": 4.1}, "biomass-stored"),
        ({"volume_change": 11}, "volume-changed"),
    ],
)
def test_a_test_outside_section_iii_d_gives_no_samples(lines, code):
    sheet = batch(**lines)
    assert codes(sheet, "stop") == [code]
    assert set(column(sheet, "S")) == {None}


def test_a_collapsible_reactor_may_change_volume_and_lose_through_its_wall():
    sheet = batch(reactor="collapsible", volume_change=50, wall_loss=0.02)
    assert (codes(sheet, "stop"), sheet["stripping"].number) == ([], 0.02)
    assert sheet.rows[0]["S"].number == FALLING[0]


def test_headspace_samples_are_divided_by_keq():
    assert batch(phase="headspace").rows[0]["S"].state == "missing"
    assert batch(phase="headspace", Keq=0.25).rows[0]["S"].number == 4 * FALLING[0]


def test_a_test_that_ends_above_the_quantitation_limit_is_warned_of():
    assert codes(batch(LOQ=1)) == ["ended-early"]


@settings(max_examples=15)
@given(st.floats(2, 40), st.floats(2, 30), st.sampled_from([0, 0.05, 0.4]), st.floats(0.5, 1))
def test_the_fit_recovers_the_constants_of_an_integrated_test(qm, ks, stripping, share):
    rate = share * qm * 2
    times = [1 + n * (50 + 3 * ks) / (rate + stripping * 25) / 8 for n in range(9)]
    logs = solve_ivp(
        lambda _, y: [-stripping - rate / (ks + math.exp(y[0]))],
        (times[0], times[-1]),
        [math.log(50)],
        t_eval=times,
        rtol=1e-11,
        atol=1e-11,
    ).y[0]
    levels = [math.exp(y) for y in logs]
    sheet = fitted(levels, times, stripping, share)
    assert numbers(sheet, "Qm", "Ks", "start") == approx([qm, ks, 50], rel=1e-5)
    assert column(sheet, "fitted") == approx(levels, rel=1e-6)


@pytest.mark.parametrize(
    "levels", [[64, 32, 16, 8, 4, 2], [60, 50, 40, 30, 20, 10], [5] * 6, [1, 2, 3, 4, 5, 6]]
)
def test_data_that_do_not_determine_the_constants_give_no_curve(levels):
    sheet = fitted(levels)
    assert codes(sheet) == ["undetermined"]
    assert (numbers(sheet, "Qm", "Ks"), sheet.plots()) == ([None, None], [])


def test_the_fit_needs_six_samples_and_warns_of_scatter():
    assert codes(fitted(FALLING[:5])) == ["too-few-samples"]
    curve = [100, 81, 63, 45, 29, 15, 5.5, 1.3, 0.2, 0.03, 0.004]
    sheet = fitted([level * (1.3, 0.75)[n % 2] for n, level in enumerate(curve)])
    assert (codes(sheet), labels(sheet.plots()[0])) == (["poor-fit"], ["Measured", "Fitted"])


def test_keq_is_the_mean_ratio_and_gives_the_headspace_factor():
    sheet = headspace([0.4, 0.6, 0.5, 0.5])
    assert (numbers(sheet, "Keq", "12"), codes(sheet)) == (approx([0.5, 0.8]), [])
    assert codes(headspace([5, 5, 5])) == ["large-headspace"]


@pytest.mark.parametrize(
    ("ratios", "found"),
    [
        ([0.40, 0.45, 0.50, 0.55], ["keq-not-constant"]),
        ([0.48, 0.49, 0.50, 0.51], []),  # significant, but small
        ([0.30, 0.70, 0.35, 0.75], []),  # large, but not significant
    ],
)
def test_only_a_large_and_significant_trend_stops_form_x(ratios, found):
    sheet = headspace(ratios)
    assert codes(sheet) == found
    assert sheet["12"].known == (not found)


def test_three_points_must_stay_in_an_equilibrium_test():
    rows = [{"liquid": n, "gas": n, "left_out": "Leak" * (n == 1)} for n in (1, 2, 3)]
    sheet = sheet_of("c-x", {"liquid_volume": 1, "gas_volume": 1}, rows)
    assert (codes(sheet), sheet["Keq"].state) == (["too-few-samples"], "barred")


def test_the_stripping_constant_is_the_slope():
    levels = [8 * math.exp(-0.75 * hours) for hours in range(4)]
    sheet = stripping_test(levels)
    assert (numbers(sheet, "11", "Keq"), codes(sheet)) == (approx([0.75, 0.25]), [])
    assert labels(sheet.plots()[0]) == ["Measured", "Least squares"]
    assert codes(stripping_test(levels, expected=0.5)) == ["keq-differs"]
    assert codes(stripping_test([5, 5, 5.1])) == ["no-stripping"]
