import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.linalg import expm

from forms_engine.methods.zones.backmixed_tanks import pulse_response
from forms_engine.methods.zones.epa_tables import TABLE_1
from tests.forms_engine.helpers import codes, sheet_of


def by_dispersion(number, ratio=None):
    return sheet_of("mz-zones-dispersion", {"dispersion_number": number, "known_ratio": ratio})


def by_peak(variance, time, height, **lines):
    given = {"variance": variance, "peak_time": time, "peak": height}
    return sheet_of("mz-zones-peak", {**given, "retention": 1, "mass": 1, "volume": 1, **lines})


def one_pass(**lines):
    given = {"mean": 1000, "measured_variance": 0.7, "volume": 1000, "flow": 1}
    return sheet_of("mz-tracer-pass", given | lines)


@pytest.mark.parametrize(("number", "variance"), TABLE_1)
def test_the_equation_gives_table_1_to_all_its_digits(number, variance):
    assert by_dispersion(number)["variance"].number == pytest.approx(variance, abs=6e-8)


@pytest.mark.parametrize("number", [999, 1001, 1e9])
def test_a_huge_dispersion_number_stays_accurate(number):
    assert by_dispersion(number)["variance"].number == pytest.approx(1 - 1 / (3 * number), abs=1e-7)


@pytest.mark.parametrize(
    ("number", "zones"),
    [
        *[(10.01, 2), (10, 3), (1.41, 3), (1.4, 4), (0.71, 4), (0.7, 5), (0.51, 5), (0.5, 6)],
        *[(0.43, 6), (0.42, 7), (0.3, 8), (0.25, 9), (0.21, 10), (0.001, 10)],
    ],
)
def test_table_3_takes_the_larger_number_on_a_boundary_and_table_4_past_its_end(number, zones):
    sheet = by_dispersion(number)
    assert (sheet["zones"].number, sheet["ratio"].number) == (zones, 3)


@pytest.mark.parametrize(
    ("number", "ratio", "zones"),
    [(100, 3, 1), (10, 3, 2), (1.55, 3, 3), (1.4, 3, 4), (0.5, 0, 2), (0.8, 1, 3), (0.6, 4, 6)],
)
def test_table_2_rounds_up_and_never_falls_back_under_6(number, ratio, zones):
    assert by_dispersion(number, ratio)["zones"].number == zones


def test_table_2_is_linear_between_its_columns_and_rows():
    sheet = by_dispersion(0.8, 1.5)
    assert sheet.rows[2]["printed"].number == pytest.approx((0.62 + 0.76) / 2)
    assert sheet["by_table_2"].number == pytest.approx(3 + (0.69 - 0.6867261) / (0.69 - 0.59))


def test_table_4_says_that_it_assumes_backmixing():
    assert codes(by_dispersion(0.05, 0)) == ["table-4-assumes-backmixing"]


@given(st.floats(0.01, 200), st.floats(1, 5), st.none() | st.floats(0, 4))
def test_less_dispersion_never_gives_fewer_zones(number, factor, ratio):
    more, fewer = (by_dispersion(d, ratio)["zones"].number for d in (number, number * factor))
    assert 1 <= fewer <= more <= 10


@pytest.mark.parametrize(
    ("bound", "zones"),
    [(1, 2), (0.8, 3), (0.66, 4), (0.57, 5), (0.53, 6), (0.47, 7), (0.41, 8), (0.35, 9)],
)
def test_table_4_takes_the_larger_number_on_a_boundary(bound, zones):
    above, on = (sheet_of("mz-zones-variance", {"variance": v}) for v in (bound + 1e-6, bound))
    assert (above["zones"].number, on["zones"].number) == (zones, zones + 1)


def test_the_exact_model_stands_beside_the_printed_tables():
    sheet = by_peak(0.5, 0.5, 0.5)
    assert "tables-5-and-6-depart" in codes(sheet, "note")
    for row in sheet.rows:
        assert row["table_2"].number == pytest.approx(row["model_variance"].number, abs=0.04)
        if row["recycle"].number == 0:
            n = int(row["tanks"].number)
            height = n * (n - 1) ** (n - 1) * math.exp(1 - n) / math.factorial(n - 1)
            assert row["model_time"].number == pytest.approx((n - 1) / n, abs=2e-6)
            assert row["model_height"].number == pytest.approx(height)
            assert row["table_5"].number == pytest.approx((n - 1) / n, abs=0.011)
    two_at_four = sheet.rows[9]
    assert two_at_four["table_6"].number == pytest.approx(0.309)
    assert two_at_four["model_height"].number == pytest.approx(0.890, abs=5e-4)


@given(st.integers(1, 10), st.floats(0, 4), st.floats(0, 5))
def test_the_pulse_response_solves_the_tanks_balances(tanks, ratio, time):
    flows = np.diag([1 + ratio] * (tanks - 1), -1) + np.diag([ratio] * (tanks - 1), 1)
    flows = flows - np.diag(flows.sum(axis=0) + np.eye(tanks)[-1])
    expected = tanks * expm(flows * tanks * time)[-1, 0]
    assert pulse_response(tanks, ratio, time) == pytest.approx(expected, abs=1e-9)


def test_the_closest_pairs_are_offered_and_the_user_chooses():
    sheet = by_peak(0.66, 0.54, 0.573)
    offers = [(sheet[f"zones_{n}"].number, sheet[f"ratio_{n}"].number) for n in (1, 2, 3)]
    assert offers == [(4, 2), (5, 3), (6, 3)]
    assert sheet["zones"].state == "missing"
    assert codes(by_peak(0.66, 0.54, 0.573, zones=5, ratio=3), "warning") == []
    assert codes(by_peak(0.66, 0.54, 0.573, zones=5, ratio=2), "warning") == ["pair-not-offered"]


def test_the_closest_pair_by_the_exact_model_is_shown_but_not_offered():
    sheet = by_peak(0.9, 0.16, 0.89)  # two tanks at a ratio of 4
    assert (sheet["model_zones"].number, sheet["model_ratio"].number) == (2, 4)
    assert sheet["zones_1"].number == 1


def test_a_curve_unlike_every_pair_is_questioned():
    assert codes(by_peak(0.02, 1, 3), "warning") == ["no-close-pair"]


@given(st.floats(0.1, 1), st.floats(0.01, 3))
def test_the_recycle_correction_recovers_one_pass(variance, recycle):
    # The number of passes is geometric, so the measured moments are those of a random sum.
    leaves, mean = 1 / (1 + recycle), 1000 / (1 + recycle)
    passes, passes_variance = 1 / leaves, (1 - leaves) / leaves**2
    measured = (passes * variance * mean**2 + passes_variance * mean**2) / (passes * mean) ** 2
    sheet = one_pass(measured_variance=measured, recycle=recycle, returns=True, area=5, mass=5)
    assert sheet["variance"].number == pytest.approx(variance)
    assert sheet["time_ratio"].number == pytest.approx(100)
    assert sheet["recovery"].number == pytest.approx(100)
    assert codes(sheet) == ["recycle-corrected"]


def test_whether_tracer_returned_is_asked_and_never_assumed():
    assert one_pass(recycle=1)["variance"].state == "missing"
    assert one_pass(recycle=1, returns=False)["variance"].number == 0.7


@pytest.mark.parametrize(
    ("lines", "found"),
    [
        ({"mean": 750}, []),
        ({"mean": 749}, ["residence-times-differ"]),
        ({"area": 74, "mass": 100}, ["tracer-recovery"]),
        ({"area": 125, "mass": 100}, []),
        (
            {"recycle": 1, "returns": True, "measured_variance": 0.5},
            ["variance-below-recycle", "recycle-corrected"],
        ),
    ],
)
def test_the_tracer_test_is_checked_against_the_unit(lines, found):
    assert codes(one_pass(**lines)) == found
