"""From a logger's file to the points of a tracer curve."""

import datetime
import math
import random

import numpy as np
import pytest

from forms_engine.editing import series
from forms_engine.editing.thinning import thin
from forms_engine.methods.tracers.curve_forms import MOMENTS
from tests.forms_engine.helpers import sheet_of
from tests.forms_engine.methods.mixing.helpers import curve

START = datetime.datetime(2025, 9, 15, 8)


def read(content, **chosen):
    return series.read(MOMENTS, "dye.csv", content.encode(), chosen)


def pairs(reading):
    return [(row["time"].value, row["concentration"].value) for row in reading.rows]


def moments(times, values):
    area = np.trapezoid(values, times)
    mean = np.trapezoid(times * values, times) / area
    return area, mean, np.trapezoid((times - mean) ** 2 * values, times) / area


@pytest.mark.parametrize("seed", range(12))
def test_thinning_keeps_the_moments_and_the_peak(seed):
    chance = random.Random(seed)
    steps = [chance.choice([1, 1, 1, 5]) for _ in range(chance.randint(3000, 30000))]
    steps[-len(steps) // 3] = 2000  # the logger was off
    times = np.cumsum([0, *steps], dtype=float)
    scale, tanks = times[-1] / chance.choice([20, 100, 1000]), chance.randint(2, 8)
    values = (times / scale) ** (tanks - 1) * np.exp(-times / scale)
    thinned = np.array([point[:2] for point in thin(times, values, 500)]).T
    (*kept, variance), (*whole, true_variance) = moments(*thinned), moments(times, values)
    assert thinned.shape[1] <= 500 and np.all(np.diff(thinned[0]) > 0)
    assert kept == pytest.approx(whole, rel=1e-9)
    assert variance == pytest.approx(true_variance, rel=2e-3)
    assert thinned[1].max() == pytest.approx(values.max(), rel=2e-3)


def test_a_long_log_started_early_gives_the_moments_of_three_tanks():
    """Tanks of 1,000 s each: the mean is 3,000 s, and the variance 3,000,000 s²."""
    lines = ["#,Date Time,Temp (C),DO (mg/L),Dye (mg/L)"]
    for row, time in enumerate(range(-1800, 22000, 4)):
        dye = 0.2 + (time > 0) * (time / 1000) ** 2 * math.exp(-time / 1000)
        stamp = START + datetime.timedelta(seconds=time)
        lines.append(f"{row},{stamp},30,2,{-9999 if row % 500 == 7 else round(dye, 7)}")
    reading = read("\n".join(lines), **{"release-2025-09-15 07:30:00": "2025-09-15 8:00"})
    assert reading.open_points == [] and len(reading.rows) <= 500
    assert "12 rows with “-9999”" in reading.remarks[0] and "5,938 readings" in reading.remarks[-1]
    assert reading.rows[0]["concentration"].reason.startswith("dye.csv, weighted mean of rows 2 to")
    sheet = sheet_of("mz-tracer-curve", {}, curve(*pairs(reading)))
    found = [sheet[key].number for key in ("baseline", "mean", "variance")]
    assert found == pytest.approx([0.2, 3000, 3e6], rel=1e-3)


def test_among_several_sensors_the_user_chooses():
    content = "Minutes,Probe 1 (ppb),Probe 2 (ppb),pH\n0,0,0,7\n5,3,4,7.O"
    assert "measures the tracer" in read(content).open_points[0]
    chosen = read(content, **{"column-concentration": "2"})
    assert (chosen.open_points, pairs(chosen)) == ([], [(0, 0), (5, 4)])
    assert "“7.O” is not a number" in read(content, **{"column-concentration": "3"}).open_points[0]


def test_oxygen_is_not_taken_for_the_tracer():
    assert (
        "measures the tracer" in read("Minutes,ODO mg/L,SpCond µS/cm\n0,2,9\n5,3,8").open_points[0]
    )


def test_a_row_that_logs_only_an_event_is_left_out():
    content = "Time,Dye (ppb),Coupler\n08:00,0,\n08:01,,Logged\n08:05,3,"
    assert pairs(read(content)) == [(0, 0), (300, 3)]


@pytest.mark.parametrize(
    ("release", "message"), [("noon", "like 08:00:00"), ("9:00", "no reading")]
)
def test_a_release_that_cannot_be(release, message):
    reading = read("Time,Dye (ppb)\n08:00,0\n08:05,3", **{"release-08:00:00": release})
    assert message in reading.open_points[0]
