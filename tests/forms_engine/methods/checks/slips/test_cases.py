"""Every study in tests/cases/slips. Its README says what each slip is."""

import json

import pytest

from forms_engine.core.study.file import load_study
from forms_engine.methods.procedures import evaluate
from tests.forms_engine.helpers import CASES, sheet_of

SLIPS = CASES / "slips"
# The one finding that each slip draws, and words that it must hold.
NOTICED = {
    "tank.streams-in-micrograms": (
        "inlet-above-streams",
        "in mg/L",
        "3.753 kg/hr against 3.845 (Not met)",
    ),
    "tank.outlet-not-detected": ("false-non-detect", "the recycle holds 0.305 mg/L", "(Not met)"),
    "passes.no-air": ("oxygen-without-aeration", "2.1 mg/L", "(Not met)"),
    "passes.zone-1-not-detected": ("false-non-detect", "zone 2 holds 0.125 mg/L", "(Not met)"),
    "covered.vent-below-air": ("vent-below-air", "45 scfm", "450 scfm", "(Not met)"),
    "mill.zones-reversed": ("rises-along-unit", "reverse order", "(Not met)"),
    "tank.flow-times-ten": (
        "unlike-other-days",
        "9,850 gpm",
        "3.753 kg/hr against 3.845 (Not met)",
    ),
    "mill.celsius-as-fahrenheit": ("unlikely", "38 °F", "°C", "88.06 %"),
    "copied-days": ("copied-days", "2025-04-07"),
    "tracer.hours-as-seconds": ("residence-times-differ", "hours"),
    "tracer.short-circuit": ("residence-times-differ", "bypasses"),
    "dispersion.metres-as-feet": ("outline-differs", "120 ft", "1,200 m²"),
    "bench.reactor-kl": ("verdict-rests-on-bench-kl", "0.7117", "0.9942"),
}
ON_FORM_XII = {
    "form-xii.twice-the-truth": ("warning", "standard error of 88"),
    "form-xii.first-order": ("stop", "direct fit"),
}
BATCH = "batch.smoothed-error-hidden"
SOUND = ["bench.unit-kl", *sorted(path.stem for path in SLIPS.glob("*.sound.json"))]


def raised(name):
    result = evaluate(load_study((SLIPS / f"{name}.json").read_bytes()))
    return [finding for finding in result.findings if finding.level != "note"]


@pytest.mark.parametrize("name", NOTICED)
def test_a_slip_draws_one_warning_that_names_it(name):
    code, *words = NOTICED[name]
    findings = raised(name)
    assert [finding.code for finding in findings] == [code]
    for expected in words:
        assert expected in findings[0].message


@pytest.mark.parametrize("name", SOUND)
def test_sound_data_stay_quiet(name):
    assert raised(name) == []


@pytest.mark.parametrize("name", ON_FORM_XII)
def test_form_xii_says_when_its_line_cannot_be_trusted(name):
    level, words = ON_FORM_XII[name]
    sheet = sheet_of("c-xii", **json.loads((SLIPS / f"{name}.json").read_text()))
    assert any(f.level == level and words in f.message for f in sheet.findings)


def test_smoothing_does_not_hide_the_error_of_a_batch_test():
    assert "k1-uncertain" in [finding.code for finding in raised(BATCH)]


def test_every_case_is_run():
    assert {path.stem for path in SLIPS.glob("*.json")} == {*NOTICED, *ON_FORM_XII, BATCH, *SOUND}
