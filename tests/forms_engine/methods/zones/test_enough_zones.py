from dataclasses import replace
from math import exp

import pytest

from forms_engine.core.study.inputs import Limit
from forms_engine.methods.procedures import evaluate
from tests.forms_engine.helpers import codes, sheet_of
from tests.forms_engine.methods.studies import mill


def with_margin(margin):
    study = mill()
    limit = Limit("permit", evaluate(study).fbio.number - margin)
    return evaluate(replace(study, facility=replace(study.facility, limit=limit)))


@pytest.mark.parametrize(("zones", "decay"), [(2, 1), (3, 4), (5, 6), (10, 3)])
def test_the_error_is_exact_for_an_exponential_profile(zones, decay):
    middles = [100 * exp(-decay * (n + 0.5) / zones) for n in range(zones)]
    rows = [{"C": level, "area": 6000 / zones, "KL": 1e-5} for level in middles]
    lines = {"load": 100, "inlet": 100, "outlet": 100 * exp(-decay)}
    integral = 100 * (1 - exp(-decay)) / decay
    expected = 6000 * 1e-5 * (integral - sum(middles) / zones) / 100
    assert sheet_of("mz-division-error", lines, rows)["error"].number == pytest.approx(expected)


def test_a_uniform_unit_has_no_error():
    rows = [{"C": 5, "area": 100, "KL": 1e-5}] * 3
    sheet = sheet_of("mz-division-error", {"load": 9, "inlet": 90, "outlet": 5}, rows)
    assert sheet["error"].number == 0


@pytest.mark.parametrize(("error", "enough"), [(0.009, True), (0.01, True), (0.011, False)])
def test_epa_allows_one_point_of_error_at_91_against_90_percent(error, enough):
    lines, rows = {"fbio": 0.91, "required": 0.9}, [{"load": 1, "error": error}]
    assert sheet_of("mz-enough-zones", lines, rows)["enough"].plain is enough


def test_the_forms_appear_only_near_the_limit():
    wide, near, within, short = (with_margin(m) for m in (0.1, 0.004, 0.0003, -0.0003))
    assert "enough-zones" in codes(wide, "note")
    assert wide.sheet("mz-enough-zones") is None
    assert near.sheet("mz-enough-zones")["enough"].plain is True
    assert near.obstacles == []
    assert "too-few-zones" in codes(within, "warning")
    assert "more-zones-could-decide" in codes(short, "note")
