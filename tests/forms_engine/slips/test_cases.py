"""Every study in tests/cases/slips. Its README says what each slip is."""

import pytest

from forms_engine.core.study_file import load_study
from forms_engine.procedures import evaluate
from tests.forms_engine.helpers import CASES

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
}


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


@pytest.mark.parametrize("name", sorted(path.stem for path in SLIPS.glob("*.sound.json")))
def test_sound_data_stay_quiet(name):
    assert raised(name) == []
