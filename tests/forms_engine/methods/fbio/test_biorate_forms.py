import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.optimize import curve_fit

from tests.forms_engine.helpers import codes, first_case, sheet_of
from tests.forms_engine.methods.kinetics.helpers import column, labels, numbers

sizes = st.floats(1e-3, 1e4)
shares = st.floats(0, 0.5)
LEVELS = [80.0, 40.0, 15.0, 6.0, 2.0]
SCATTERED = [0.0081, 0.0064, 0.0044, 0.0022, 0.00093]


def varied(form_id, lines, rows=None):
    case = first_case(form_id)
    return sheet_of(form_id, case["lines"] | lines, rows or case.get("rows"))


def monod(rates, levels=LEVELS, **lines):
    rows = [{"C": c, "biorate": rate} for c, rate in zip(levels, rates, strict=True)]
    return sheet_of("mz-monod", lines, rows)


@given(st.lists(st.tuples(sizes, sizes), min_size=1, max_size=10), sizes, sizes)
def test_form_1_fractions_sum_to_one(zones, volume, kl):
    rows = [{"C": c, "biorate": rate} for c, rate in zones]
    sheet = varied("mz-1", {"1": None, "2": volume, "6": kl}, rows)
    assert sum(numbers(sheet, "21", "22", "23")) == approx(1)


@given(st.lists(sizes, min_size=6, max_size=6))
def test_form_3_fractions_sum_to_one(given_lines):
    sheet = sheet_of("mz-3", {str(n): number for n, number in enumerate(given_lines, 1)})
    assert sum(numbers(sheet, "11", "12", "13")) == approx(1)


@given(st.lists(st.floats(0, 0.01), min_size=6, max_size=6), st.floats(0, 20))
def test_form_4_solves_the_three_mass_balances(rates, ratio):
    rows = [{"A": a, "B": b} for a, b in zip(rates[:3], rates[3:], strict=True)]
    sheet = sheet_of("mz-4", {"1": 0.5, "3": ratio, "4": 9000, "8": 100}, rows)
    loss, back = [(row["A"] + row["B"]) * 3000 for row in rows], 0.5 * ratio
    balances = [
        [0.5 + back + loss[0], -back, 0],
        [-0.5 - back, 0.5 + 2 * back + loss[1], -back],
        [0, -0.5 - back, 0.5 + back + loss[2]],
    ]
    assert column(sheet, "concentration") == approx(np.linalg.solve(balances, [50, 0, 0]))
    assert sum(numbers(sheet, "fbio", "fe", "fr")) == approx(1)


@given(shares, shares, st.integers(1, 10))
def test_first_zone_follows_the_geometric_series(fb, fe, n):
    sheet = sheet_of("mz-first-zone", {"fb1": fb, "fe1": fe, "n": n})
    assert len(sheet.rows) == n
    assert sheet["fr"].number == approx((1 - fb - fe) ** n, abs=1e-12)
    assert sum(numbers(sheet, "fbio", "fe", "fr")) == approx(1)


@given(st.lists(st.tuples(shares, st.floats(0, 0.4)), min_size=1, max_size=10))
def test_zones_in_series_sum_to_one_and_match_the_comparison_without_mixing(zones):
    rows = [{"zone_fb": fb, "zone_fe": fe} for fb, fe in zones]
    sheet = sheet_of("c-zones", {"flow": 1, "recycle": 0}, rows)
    assert sum(numbers(sheet, "fbio", "fe", "fr")) == approx(1)
    assert sheet["mixed_fbio"].number == approx(sheet["fbio"].number)


def test_endless_recycle_or_backmixing_makes_zones_one_tank():
    # Each zone degrades as much as it passes on, so one tank of both degrades 2 of 3.
    rows = [{"zone_fb": 0.5, "zone_fe": 0}] * 2
    recycled = sheet_of("c-zones", {"flow": 1, "recycle": 1e7}, rows)
    backmixed = sheet_of("c-zones", {}, [rows[0], rows[1] | {"backmix": 1e7}])
    for sheet in (recycled, backmixed):
        assert numbers(sheet, "fbio", "mixed_fbio") == approx([0.75, 2 / 3])
        assert codes(sheet) == ["mixing-matters"]


@pytest.mark.parametrize(
    ("form_id", "lines", "code", "barred"),
    [
        ("mz-1", {"1": 4}, "zone-count", "21"),
        ("mz-1", {"5": None}, "recycle-flow", "21"),
        ("mz-1", {"9": 200}, "effluent-above-inlet", "21"),
        ("mz-1", {"3": 0}, "out-of-range", "21"),
        ("mz-2", {"1": 2}, "zone-count", "14"),
        ("mz-4", {"2": 4}, "zone-count", "c3"),
        ("mz-8", {"2": 70}, "exit-above-inlet", "11"),
        ("mz-11", {"6": 0.01}, "negative-biodegradation", "13"),
        ("mz-first-zone", {"fe1": 0.6}, "fractions-over-1", "fbio"),
        ("mz-first-zone", {"n": 11}, "out-of-range", "fbio"),
    ],
)
def test_a_stop_or_refusal_leaves_no_result(form_id, lines, code, barred):
    sheet = varied(form_id, lines)
    assert code in codes(sheet)
    assert sheet[barred].state == "barred"


def test_form_1_warns_when_the_biorates_do_not_explain_the_effluent():
    assert codes(varied("mz-1", {})) == []
    halved = [row | {"biorate": row["biorate"] / 2} for row in first_case("mz-1")["rows"]]
    assert codes(varied("mz-1", {}, halved), "warning") == ["remaining-differs"]


def test_form_4_compares_the_measured_exit():
    assert codes(varied("mz-4", {"exit": 0.3})) == []
    sheet = varied("mz-4", {"exit": 2 * 0.2876968903339899})
    assert (sheet["10"].number, codes(sheet)) == (approx(2), ["exit-differs"])


def test_form_iv_by_hand_and_its_stops():
    lines = {"biomass": 2, "volume": 1800, "area": 500, "flow": 0.1, "inlet": 100, "exit": 4}
    sheet = sheet_of("c-iv", lines | {"exit_without": 80})
    assert numbers(sheet, "KL", "K1") == approx([0.025 / 500, 2.4 - 0.025])
    for exit_without, code in ((120, "exit-above-inlet"), (3, "negative-biodegradation")):
        stopped = sheet_of("c-iv", lines | {"exit_without": exit_without})
        assert (codes(stopped), stopped["K1"].state) == ([code], "barred")


def test_fbio_is_weighted_by_mass_flow():
    assert sheet_of("c-fbio", {}, [{"fbio": 0.9, "M": 3}, {"fbio": 0.5, "M": 1}])[
        "Fbio"
    ].number == approx(0.8)
    assert codes(sheet_of("c-fbio", {}, [{"fbio": 0.9, "M": 0}])) == ["no-mass-flow"]


@settings(max_examples=25)
@given(st.floats(1e-5, 1), st.floats(1, 200))
def test_both_fits_recover_the_constants_of_exact_biorates(vmax, ks):
    sheet = monod([vmax * c / (ks + c) for c in LEVELS])
    assert numbers(sheet, "Vmax", "Ks", "direct_Vmax", "direct_Ks") == approx([vmax, ks] * 2)


def test_standard_errors_agree_with_numpy_and_minpack():
    sheet, levels, rates = monod(SCATTERED), np.array(LEVELS), np.array(SCATTERED)
    (slope, intercept), covariance = np.polyfit(1 / levels, 1 / rates, 1, cov=True)
    gradient = np.array([1 / intercept, -slope / intercept**2])
    assert numbers(sheet, "slope_se", "intercept_se") == approx(np.sqrt(np.diag(covariance)))
    assert sheet["Ks_se"].number == approx(np.sqrt(gradient @ covariance @ gradient))
    best, spread = curve_fit(lambda c, v, k: v * c / (k + c), levels, rates, (0.01, 20))
    found = numbers(sheet, "direct_Vmax", "direct_Ks", "direct_Vmax_se", "direct_Ks_se")
    assert found == approx([*best, *np.sqrt(np.diag(spread))], rel=1e-4)


def test_form_2_fits_like_the_table_and_plots():
    lines = {str(n + 2): rate for n, rate in enumerate(SCATTERED)}
    sheet = sheet_of("mz-2", lines | {str(n + 7): c for n, c in enumerate(LEVELS)})
    keys = ("Vmax", "Ks_se", "direct_Ks")
    assert numbers(sheet, "1", *keys) == approx([5, *numbers(monod(SCATTERED), *keys)])
    assert sheet.plots()[0].title == "Lineweaver-Burk plot"


def test_form_2_with_two_zones_has_no_fit():
    sheet = sheet_of("mz-2", {"2": 0.004, "3": 0.001, "7": 20, "8": 4})
    assert numbers(sheet, "12", "13", "14", "slope") == approx([2e-4, 2.5e-4, None, None])
    assert (sheet.findings, sheet.needs(), sheet.plots()) == ([], [], [])


def test_first_order_biorates_give_no_monod_constants():
    sheet = monod([2e-4 * c for c in LEVELS])
    assert sheet["first_order"].number == approx(2e-4)
    assert numbers(sheet, "Vmax", "Ks", "direct_Vmax", "direct_Ks") == [None] * 4
    assert sorted(codes(sheet, "note")) == ["no-monod-constants", "undetermined"]


@pytest.mark.parametrize("method", ["line", "direct"])
def test_an_unmeasured_zone_takes_its_biorate_from_the_others(method):
    exact = [0.01 * c / (20 + c) for c in LEVELS]
    sheet = monod([*exact[:3], None, None], method=method)
    assert column(sheet, "used") == approx(exact)
    assert codes(sheet) == ["biorate-estimated"] * 2


def test_the_first_zone_and_three_in_all_must_be_measured():
    assert monod([None, *SCATTERED[1:]]).rows[0]["used"].state == "missing"
    assert monod([*SCATTERED[:2], None, None, None]).rows[4]["used"].state == "missing"


@pytest.mark.parametrize(
    ("rates", "levels", "method"),
    [
        ([0.001, 0.002, 0.004, None], [80, 40, 15, 6], "line"),  # faster as it thins
        ([0.008, 0.004, 0.0015, None], [80, 40, 15, 6], "direct"),  # first order
        ([0.02, 0.004, 0.001, None], [80, 40, 15, 90], "line"),  # beyond a negative intercept
    ],
)
def test_a_biorate_that_the_others_do_not_determine_is_a_stop(rates, levels, method):
    sheet = monod(rates, levels, method=method)
    assert codes(sheet, "stop") == ["biorate-not-estimated"]
    assert sheet.rows[3]["used"].number is None


def test_a_slope_within_its_standard_error_gives_no_constants_and_only_interpolates():
    levels, rates = np.array([80, 40, 15]), np.array([0.0100, 0.0090, 0.0095])
    (slope, intercept), covariance = np.polyfit(1 / levels, 1 / rates, 1, cov=True)
    assert 0 < slope < np.sqrt(covariance[0, 0])
    sheet = monod([*rates.tolist(), None, None], [*levels.tolist(), 30, 0.1])
    assert numbers(sheet, "first_order", "Vmax", "Ks") == [None] * 3
    assert column(sheet, "used")[3:] == [approx(1 / (intercept + slope / 30)), None]
    assert codes(sheet, "stop") == ["biorate-not-estimated"]


def test_a_left_out_point_leaves_the_fit_but_keeps_its_biorate():
    rows = [{"C": c, "biorate": 0.01 * c / (20 + c)} for c in LEVELS]
    rows[1] |= {"biorate": 0.05, "left_out": "Oxygen ran out"}
    sheet = sheet_of("mz-monod", {}, rows)
    assert numbers(sheet, "Ks", "direct_Ks") == approx([20, 20])
    assert sheet.rows[1]["used"].number == 0.05
    assert all("Left out" in labels(plot) for plot in sheet.plots())
