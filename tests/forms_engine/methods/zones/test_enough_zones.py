from dataclasses import replace
from math import exp

import pytest

from forms_engine.core.study.inputs import Limit
from forms_engine.methods.procedures import evaluate
from tests.forms_engine.helpers import codes, example, sheet_of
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


def test_a_later_inlet_starts_a_profile_of_its_own():
    """Zone 1 is clean, and zones 2 and 3 decay from 100 mg/L."""
    levels = (0.01, 100 * exp(-0.5), 100 * exp(-1.5))
    rows = [{"C": c, "area": 1, "KL": 1e-5, "fed": n == 1} for n, c in enumerate(levels)]
    sheet = sheet_of("mz-division-error", {"load": 1, "inlet": 100, "outlet": 100 * exp(-2)}, rows)
    assert sheet.column("finer")[1].number == pytest.approx(100 * (1 - exp(-1)))


def test_plug_flow_is_what_very_many_zones_in_series_come_to():
    rates, left, fbio = ((3.0, 1.0), (0.5, 0.01)), 1, 0  # over the flow: biodegradation, stripping
    for bio, air in rates:
        for _ in range(20_000):
            left /= 1 + (bio + air) / 20_000
            fbio += left * bio / 20_000
    rows = [
        {"entering": entering, "zone_fb": bio / (1 + bio + air), "left": 1 / (1 + bio + air)}
        for entering, (bio, air) in zip((1, 0), rates, strict=True)
    ]
    sheet = sheet_of("mz-series-error", {"load": 1}, rows)
    assert sheet["finely"].number == pytest.approx(fbio, rel=1e-4)


def test_an_fbio_from_rate_constants_has_an_estimate_too():
    study = example("chemical-plant-zone-k1")
    study = replace(study, evaluated=study.evaluated[:1])
    fbio = evaluate(study).fbio.number

    def against(minimum):
        limit = Limit("permit", minimum)
        return evaluate(replace(study, facility=replace(study.facility, limit=limit)))

    assert "enough-zones" in codes(against(fbio - 0.2), "note")
    near = [against(fbio - 1e-6), against(fbio + 1e-6)]
    (shown,) = [
        result.sheet("mz-enough-zones") for result in near if result.sheet("mz-enough-zones")
    ]
    assert shown["enough"].plain is False
