import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from scipy import stats

from tests.forms_engine.helpers import codes, sheet_of


def indicator(unit, exit, inlet=1000, **lines):
    rows = [{"inlet": inlet, "unit": u, "exit": e} for u, e in zip(unit, exit, strict=True)]
    return sheet_of("tm-8", lines, rows)


@given(st.lists(st.tuples(st.integers(1, 500), st.integers(1, 500)), min_size=3, max_size=12))
def test_statistics_agree_with_scipy(pairs):
    unit, exit = zip(*pairs, strict=True)
    assume(len(set(unit)) > 2 and len(set(exit)) > 2)
    sheet, test = indicator(unit, exit), stats.ttest_ind(unit, exit, alternative="greater")
    assert sheet["t"].number == pytest.approx(test.statistic, abs=1e-9)
    assert sheet["mixed_by_t"].plain == (test.pvalue >= 0.05)
    for key, column in (("unit_trend", unit), ("exit_trend", exit)):
        assert sheet[key].plain == (stats.linregress(range(len(column)), column).pvalue < 0.05)


def test_fit_through_the_origin_gives_the_certified_values_of_nist_noint1():
    sheet = indicator(range(130, 141), range(60, 71))
    assert sheet["slope"].number == pytest.approx(2.07438016528926, rel=1e-13)
    assert sheet["slope_se"].number == pytest.approx(0.0165289256198347, rel=1e-12)


@pytest.mark.parametrize(
    ("unit", "by_t", "by_slope"), [(0.1, True, True), (0.11, False, False), (0.09, True, False)]
)
def test_zero_scatter_gives_a_verdict(unit, by_t, by_slope):
    sheet = indicator([unit] * 3, [0.1] * 3)
    assert (sheet["mixed_by_t"].plain, sheet["mixed_by_slope"].plain) == (by_t, by_slope)
    assert sheet["mixed"].plain is by_t
    assert sheet["t"].state == sheet["slope_ratio"].state == "empty"
    assert codes(sheet) == []


RISING = [110, 122, 132, 143, 155, 165], [100, 110, 120, 130, 140, 150]


def test_with_a_trend_the_slope_decides_once_confirmed():
    sheet = indicator(*RISING)
    assert (sheet["mixed_by_t"].plain, sheet["mixed"].plain) == (True, False)
    assert codes(sheet) == ["confirm-trend"]
    assert codes(indicator(*RISING, trend=True)) == []


def test_overruling_the_trend_test_needs_an_answer():
    sheet = indicator(*RISING, trend=False)
    assert sheet["mixed"].plain is True
    assert codes(sheet) == ["trend-overruled"]
    assert codes(indicator([50, 48, 51], [49, 51, 49], trend=True)) == ["trend-overruled"]


def test_separate_feeds_stop_the_test():
    sheet = indicator([50, 48, 51], [49, 51, 49], separate_feeds=True)
    assert codes(sheet) == ["separate-feeds"]
    assert sheet["mixed"].state == "barred"


@pytest.mark.parametrize(("inlet", "found"), [(100, ["weak-indicator"]), (100.1, [])])
def test_the_inlet_must_stand_well_above_the_unit(inlet, found):
    assert codes(indicator([50, 49, 51], [50, 51, 49], inlet)) == found


@pytest.mark.parametrize(
    ("cv", "sets"), [(10, 3), (10.1, 4), (15, 4), (20, 6), (30, 9), (40, 12), (50, 15), (70, 15)]
)
def test_sets_recommended_follow_the_larger_scatter(cv, sets):
    sheet = indicator([100, 101, 99], [100, 100 + cv, 100 - cv])
    assert sheet["sets_asked"].number == sets
    assert ("more-sets-recommended" in codes(sheet)) == (sets > 3)


def test_warning_when_z_would_change_the_verdict():
    sheet = indicator([51.5, 50.5, 52.5], [50, 51, 49])  # t = 1.5 / sqrt(2/3) = 1.84
    assert sheet["mixed"].plain is True
    assert codes(sheet) == ["z-changes-verdict"]


def test_a_set_left_out_counts_nowhere_and_is_drawn_hollow():
    rows = [{"inlet": 900, "unit": u, "exit": e} for u, e in [(50, 49), (48, 51), (51, 49)]]
    spoiled = {"inlet": 900, "unit": 400, "exit": 50, "left_out": "Bottle mislabelled"}
    with_it, without = sheet_of("tm-8", {}, [*rows, spoiled]), sheet_of("tm-8", {}, rows)
    assert [v.plain for v in with_it.lines.values()] == [v.plain for v in without.lines.values()]
    assert with_it.plots()[0].series[-1].points == ((50, 400),)
    too_few = sheet_of("tm-8", {}, [*rows[:2], spoiled])
    assert codes(too_few, "stop") == ["too-few-sets"]
    assert too_few["mixed"].state == "barred"


def test_an_extra_sample_of_one_place_counts_in_its_mean():
    sheet = indicator([50, 48, 51, 47], [49, 51, 49, None])
    assert (sheet["df"].number, sheet["pairs"].number, sheet["unit_mean"].number) == (5, 3, 49)
    assert codes(sheet) == ["incomplete-set"]


def test_two_sets_give_no_verdict():
    assert indicator([50, 48], [49, 51])["mixed"].state == "missing"
