import math
import random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.forms_engine.helpers import codes, sheet_of
from tests.forms_engine.methods.mixing.helpers import curve

PULSE, STEP, MOMENTS = "tm-tracer-pulse", "tm-tracer-step", "mz-tracer-curve"
TRIANGLE = (0, 0), (10, 4), (20, 8), (30, 4), (40, 0)


def read(form_id, *pairs, **lines):
    return sheet_of(form_id, lines, curve(*pairs))


def test_95_percent_is_the_first_crossing_between_points():
    sheet = read(PULSE, *TRIANGLE)
    assert (sheet["peak_time"].number, sheet["time_95"].number) == (20, pytest.approx(19))
    assert sheet.plots()[0].series[1].points[1] == pytest.approx((19, 7.6))
    assert codes(sheet) == []


def test_a_long_test_gets_its_rise_enlarged():
    assert len(read(PULSE, *TRIANGLE).plots()) == 1
    _, rise = read(PULSE, *TRIANGLE, (400, 0)).plots()
    assert rise.series[0].points == TRIANGLE


def test_a_flat_top_peaks_at_its_start():
    assert read(PULSE, (0, 0), (10, 5), (20, 5), (30, 1))["peak_time"].number == 10


def test_a_rise_that_was_not_sampled_is_not_read_off_the_fall():
    sheet = read(PULSE, (60, 10), (600, 8), (1200, 5), (1800, 2), baseline=0)
    assert sheet["time_95"].number == 60
    assert codes(sheet) == ["rise-not-sampled"]


def test_readings_before_the_release_give_the_baseline():
    sheet = read(PULSE, (-20, 0.9), (-10, 1.1), *((t, c + 1) for t, c in TRIANGLE))
    assert sheet["baseline"].number == 1
    assert sheet["time_95"].number == pytest.approx(19)


def test_a_curve_that_never_comes_down_to_zero_asks_for_its_baseline():
    raised = [(t, c + 0.3) for t, c in TRIANGLE]
    assert codes(read(PULSE, *raised)) == ["baseline-not-entered"]
    assert codes(read(PULSE, *raised, baseline=0.3)) == []


@pytest.mark.parametrize("form_id", [PULSE, MOMENTS])
@pytest.mark.parametrize("position", range(6))
def test_a_point_left_out_is_bridged(form_id, position):
    rows = curve(*((t + 10, c) for t, c in TRIANGLE))
    spike = {"time": 10 * position + 5, "concentration": 99, "left_out": "Air bubble"}
    bridged = sheet_of(form_id, {}, [*rows[:position], spike, *rows[position:]])
    whole = sheet_of(form_id, {}, rows)
    assert [v.plain for v in bridged.lines.values()] == [v.plain for v in whole.lines.values()]
    assert bridged.plots()[0].series[-1].points == ((spike["time"], 99),)


@pytest.mark.parametrize(
    ("form_id", "pairs", "code"),
    [
        (PULSE, [(0, 0), (10, 4), (10, 8), (30, 1)], "times-out-of-order"),
        (PULSE, [(-5, 0), (0, 0), (10, 4), (30, 1)], "too-few-points"),
        (PULSE, [(0, 0), (10, 0), (20, 0), (30, 0)], "no-tracer"),
        (PULSE, [(0, 0), (10, 1), (20, 2), (30, 3)], "no-peak"),
        (PULSE, [(0, 9), (10, 5), (20, 2), (30, 1)], "high-at-release"),
        (STEP, [(0, 0), (1, 5), (2, 9), (30, 10)], "too-few-long-times"),
        (STEP, [(0, 0), (20, 2), (30, 3), (40, 4)], "step-unfinished"),
        (STEP, TRIANGLE, "not-a-step"),
        (MOMENTS, [(0, 0), (10, 0), (20, 0), (30, 0)], "no-tracer"),
        (MOMENTS, [(0, 0), (10, 1), (20, 2), (30, 3)], "no-peak"),
        (MOMENTS, [(0, 0), (10, 5), (20, 0), (30, 0)], "no-variance"),
        (MOMENTS, [(0, 0), (10, 1), (20, -4), (30, -4)], "curve-below-baseline"),
    ],
)
def test_an_unusable_curve_says_why_once_and_gives_no_number(form_id, pairs, code):
    sheet = read(form_id, *pairs)
    assert codes(sheet, "error") + codes(sheet, "stop") == [code]
    assert sheet["dimensionless_variance" if form_id == MOMENTS else "time_95"].state == "barred"


def test_a_blank_reading_is_missing():
    assert read(PULSE, (0, 0), (10, 4), (20, None), (30, 1))["time_95"].state == "missing"


def test_the_peak_of_a_step_is_the_intercept_against_inverse_time():
    sheet = read(STEP, (0, 0), *((t, 10 - 10 / t) for t in (2, 10, 20, 30, 40, 50)))
    assert sheet["peak"].number == pytest.approx(10)
    assert sheet["time_95"].number == pytest.approx(20)
    assert codes(sheet) == ["step-is-slow"]
    assert sheet.plots()[1].series[1].points[0] == pytest.approx((0, 10))


@pytest.mark.parametrize(
    ("readings", "found"),
    [
        ((0, 6, 4, 10, 5, 0), ["several-peaks"]),
        ((0, 10, 3, 4.1, 1, 0), ["several-peaks"]),
        ((0, 10, 3, 4, 1, 0), []),
        ((0, 10, 6, 3, 1, 0.51), ["tail-cut-off"]),
        ((0, 10, 6, 3, 1, 0.5), []),
    ],
)
def test_doubtful_curves_are_questioned(readings, found):
    assert codes(read(MOMENTS, *enumerate(readings))) == found


@pytest.mark.parametrize(
    ("points", "scatter", "hump", "fewest", "most"),
    [(30, 0.1, 0, 0, 1), (200, 0.1, 0, 0, 1), (30, 0.01, 0.5, 20, 20), (30, 0.1, 1.2, 15, 20)],
)
def test_a_second_peak_is_told_from_scatter(points, scatter, hump, fewest, most):
    """Three tanks with their peak of 1 at 20 s, and tracer that returns at 50 s."""

    def level(t):
        return (t / 20) ** 2 * math.exp(2 - t / 10) + hump * math.exp(-(((t - 50) / 6) ** 2))

    draw, times = random.Random(3), np.linspace(0, 100, points).tolist()
    curves = ([(t, level(t) * draw.lognormvariate(0, scatter)) for t in times] for _ in range(20))
    assert fewest <= sum("several-peaks" in codes(read(MOMENTS, *each)) for each in curves) <= most


def test_a_curve_that_starts_late_is_questioned():
    assert codes(read(MOMENTS, (10, 8), (20, 9), (30, 4), (40, 0))) == ["start-cut-off"]


@pytest.mark.parametrize("tanks", [2, 3, 5, 8])
def test_tanks_in_series_give_their_analytic_moments(tanks):
    pairs = [(t, t ** (tanks - 1) * math.exp(-tanks * t / 100)) for t in range(0, 1000, 2)]
    sheet = read(MOMENTS, *pairs)
    assert sheet["mean"].number == pytest.approx(100, rel=1e-3)
    assert sheet["dimensionless_variance"].number == pytest.approx(1 / tanks, rel=2e-3)
    d = sheet["dispersion_number"].number
    assert 2 * d - 2 * d**2 * (1 - math.exp(-1 / d)) == pytest.approx(1 / tanks, rel=2e-3)


@given(
    st.lists(st.tuples(st.integers(1, 600), st.integers(1, 100)), min_size=3, max_size=15),
    st.integers(0, 50),
)
def test_moments_are_numpys_trapezoids_above_any_baseline(steps, baseline):
    times = np.cumsum([0, *(step for step, _ in steps), 10]).astype(float)
    net = np.array([0, *(reading for _, reading in steps), 0], dtype=float)
    pairs = zip(times.tolist(), (net + baseline).tolist(), strict=True)
    sheet = read(MOMENTS, *pairs, baseline=baseline)
    area = np.trapezoid(net, times)
    mean = np.trapezoid(times * net, times) / area
    assert sheet["mean"].number == pytest.approx(mean)
    assert sheet["variance"].number == pytest.approx(
        np.trapezoid((times - mean) ** 2 * net, times) / area
    )


def test_a_variance_over_1_has_no_dispersion_number():
    sheet = read(MOMENTS, (0, 0), (1, 100), (2, 1), (100, 1), (101, 0))
    assert sheet["dimensionless_variance"].number > 1
    assert sheet["dispersion_number"].state == "empty"
    assert codes(sheet) == []
