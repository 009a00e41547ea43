"""Forms 1 to 7 and 9 of the thoroughly mixed document, beyond the shared cases."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from forms_engine.core.sheets.calculator import needs_to_calculate
from tests.forms_engine.helpers import codes, first_case, sheet_of

PRINTED_RATIOS = {
    **{0.025: 0.85, 0.1: 0.8, 0.15: 0.7, 0.2: 0.6, 0.25: 0.514, 0.3: 0.459},
    **{0.5: 0.33, 1: 0.199, 2: 0.107, 4: 0.042, 6: 0.013},
}


def varied(form_id, **lines):
    changes = {key.lstrip("_"): value for key, value in lines.items()}
    return sheet_of(form_id, first_case(form_id)["lines"] | changes)


@pytest.mark.parametrize(
    ("fine", "air", "m", "a"),
    [(1, 1.8, 0.64, 7), (1, 1.8001, 0.46, 12), (0, 1.8, 0.78, 3.5), (0, 1.8001, 0.56, 4.9)],
)
def test_fujie_constants_change_just_above_a_theta_of_20(fine, air, m, a):
    sheet = sheet_of("tm-1", {"1": 2, "2": 2, "3": 30, "4": 1, "5": 2, "6": air, "7": fine})
    assert sheet["9"].number == pytest.approx(20, rel=1e-3)
    assert (sheet["10"].number, sheet["11"].number) == (m, a)


def test_diffusers_below_the_floor_are_refused():
    sheet = varied("mz-15", _5=4.6)
    assert codes(sheet) == ["diffusers-below-floor"]
    assert sheet["17"].state == "barred"


def test_dispersion_number_takes_the_default_diffusivity_and_no_recycle():
    sheet = sheet_of("mz-16", {"1": 1000, "2": 0.1, "4": 20})
    assert sheet["9"].number == pytest.approx(0.068 * 10_000 / 400)


@pytest.mark.parametrize(("number", "ratio"), [*PRINTED_RATIOS.items(), (6.001, 0.01)])
def test_mixing_time_ratio_is_the_printed_one_on_each_row(number, ratio):
    assert sheet_of("tm-3", {"1": number, "2": 100})["3"].number == pytest.approx(ratio)


def test_below_the_table_the_jump_is_noted():
    sheet = sheet_of("tm-3", {"1": 0.02499, "2": 100})
    assert sheet["3"].number > 1.87
    assert codes(sheet) == ["below-mixing-table"]


@pytest.mark.parametrize(
    ("number", "half_life", "warns"),
    [
        (0.5, None, True),  # 0.33 by the table, 0.3297 by the equation
        (0.5, 50, False),  # fails on the stripping time either way
        (0.6, None, False),
        (0.4, None, False),
        (1.5, 45, True),  # 15.3 s by the table and 14.2 s by the equation, against 14.85 s
        (6, 4, True),  # here the equation gives more: 1.34 s against the table's 1.3 s
    ],
)
def test_warning_when_the_equation_would_change_the_verdict(number, half_life, warns):
    sheet = sheet_of("tm-3", {"1": number, "2": 100, "half_life": half_life})
    assert codes(sheet) == ["equation-changes-verdict"] * warns


@given(st.floats(1e-4, 100), st.floats(1, 10))
def test_more_dispersion_never_mixes_more_slowly(number, factor):
    slow, fast = (sheet_of("tm-3", {"1": x, "2": 1})["4"].number for x in (number, number * factor))
    assert fast <= slow + 1e-12


def test_no_mass_transfer_is_refused_on_its_line():
    sheet = varied("tm-4", _3=0, _4=None)
    assert [(f.code, f.value.line.key) for f in sheet.findings] == [("no-mass-transfer", "3")]


@pytest.mark.parametrize(
    ("method", "time", "passes"),
    [
        ("tracer", 330, True),
        ("tracer", 330.001, False),
        ("pumping", 330, False),
        ("dispersion", 330, False),
        (None, 330, False),
        ("pumping", 329.999, True),
    ],
)
def test_equality_with_the_target_passes_for_a_tracer_alone(method, time, passes):
    sheet = sheet_of("tm-5", {"1": time, "2": method, "3": 1000, "7": 300, "8": 0.1, "9": 0.2})
    assert [sheet[key].plain for key in ("6", "14", "mixed")] == [passes] * 3


def test_a_ratio_just_under_the_target_is_not_shown_as_the_target():
    assert sheet_of("tm-5", {"1": 329.999, "3": 1000, "7": 1, "8": 1})["4"].shown() == "0.329999"


@pytest.mark.parametrize(("half_life", "volume"), [(100, 1e6), (1e6, 100)])
def test_both_ratios_must_pass(half_life, volume):
    assert sheet_of("tm-5", {"1": 50, "3": half_life, "7": volume, "8": 1})["mixed"].plain is False


@pytest.mark.parametrize(("aerator", "pipe", "limit"), [(8, 1, 4), (30, 0.3, 3), (30, 2, 10)])
def test_alternative_sampling_limit_is_the_least_of_three(aerator, pipe, limit):
    sheet = varied("tm-6", aerator_distance=aerator, pipe_diameter=pipe)
    assert sheet["alternative_limit"].number == pytest.approx(limit)


@pytest.mark.parametrize(
    ("more", "found"),
    [
        ({"distance": 0.693}, []),
        ({"distance": 0.7}, ["sampled-too-far"]),
        ({"distance": 3, "aerator_distance": 6, "pipe_diameter": 1}, ["alternative-limit-used"]),
        ({"distance": 3.1, "aerator_distance": 6, "pipe_diameter": 1}, ["sampled-too-far"]),
    ],
)
def test_sampling_distance_is_held_against_both_limits(more, found):
    assert codes(sheet_of("tm-6", {"1": 10, "2": 100, "3": 1, "5": 10, **more})) == found


def test_half_of_the_alternative_limit_asks_for_the_other_half():
    (need,) = needs_to_calculate(varied("tm-6", aerator_distance=8))
    assert "inlet pipe" in need.label


def test_95_percent_after_the_peak_is_questioned():
    assert codes(varied("tm-7", _8=6001)) == ["95-percent-after-peak"]


def test_one_type_of_pump_is_enough():
    sheet = varied("tm-9", _5=None, _6=None)
    assert sheet["9"].state == "empty"
    assert sheet["12"].number == pytest.approx(5 * 6529 / 12.6)


@pytest.mark.parametrize("blank", ["_5", "_6"])
def test_half_a_second_pump_is_missing_and_not_zero(blank):
    assert varied("tm-9", **{blank: None})["12"].state == "missing"
