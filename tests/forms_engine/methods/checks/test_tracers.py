"""Tracer tests and dimensions that disagree with the unit's record."""

import math
import random

import pytest
from pytest import approx

from forms_engine.core.study.file import load_study
from forms_engine.methods.procedures import evaluate
from measures.units import Quantity
from tests.forms_engine.helpers import CASES, codes, sheet_of
from tests.forms_engine.methods.mixing.helpers import curve, enter, plant
from tests.forms_engine.methods.studies import with_unit

RETENTION = 5400 / (1465 * 0.003785411784 / 60)  # of the tank, at 985 + 480 gpm


def slip(name):
    return load_study((CASES / "slips" / f"{name}.json").read_bytes())


def warnings(study):
    return {f.code: f.message for f in evaluate(study).findings if f.level == "warning"}


def in_unit(study, sheet, unit):
    rows = [
        {key: (entry.value, unit if key == "time" else entry.unit) for key, entry in row.items()}
        for row in study.entries[sheet].rows
    ]
    long_time = study.entries[sheet].lines.get("long_time")
    return enter(study, sheet, rows, long_time=long_time and (long_time.value, unit))


def test_a_sound_tracer_test_draws_no_warning():
    assert warnings(slip("tracer.sound")) == {}


def test_hours_under_seconds_are_named_with_the_verdict_that_they_hide():
    (said,) = warnings(slip("tracer.hours-as-seconds")).values()
    assert "if they were hours" in said
    assert "would be “Thoroughly mixed: No”" in said


def test_a_short_circuit_is_no_thorough_mixing():
    (said,) = warnings(slip("tracer.short-circuit")).values()
    assert "bypasses" in said
    assert "would fit" not in said


@pytest.mark.parametrize(
    ("name", "sheet"),
    [
        ("mixing-tracer-pulse", "tm-tracer-pulse"),
        ("mixing-tracer-step", "tm-tracer-step"),
        ("zones-tracer", "mz-tracer-curve"),
    ],
)
def test_every_wrong_unit_of_time_draws_one_warning(name, sheet):
    study = plant(name)
    right, sound = study.entries[sheet].rows[1]["time"].unit or "s", warnings(study)
    assert "residence-times-differ" not in sound
    for unit in {"s", "min", "hr", "day"} - {right}:
        found = warnings(in_unit(study, sheet, unit))
        assert found.keys() - sound.keys() == {"residence-times-differ"}
        assert "the result would be" in found["residence-times-differ"]


@pytest.mark.parametrize("length", [0.1, 0.5, 1, 3])
def test_a_mixed_tank_is_not_doubted_however_early_its_test_ends(length):
    scatter = random.Random(7)
    times = [0, 300, 600, 1200, *(length * RETENTION * n / 8 for n in range(3, 9))]
    for _ in range(5):
        levels = [
            (math.exp(-t / RETENTION) - math.exp(-t / 300)) * scatter.gauss(1, 0.02) for t in times
        ]
        study = enter(
            slip("tracer.sound"), "tm-tracer-pulse", curve(*zip(times, levels, strict=True))
        )
        assert warnings(study) == {}


def test_the_mean_of_a_cut_off_pulse_and_of_a_step():
    pulse = curve((0, 0), *((t, math.exp(-t / 500)) for t in range(1, 400, 10)))
    assert sheet_of("tm-tracer-pulse", rows=pulse)["mean"].number == approx(500, rel=0.01)
    step = curve(*((t, 1 - math.exp(-t / 500)) for t in range(0, 8000, 50)))
    assert sheet_of("tm-tracer-step", rows=step)["mean"].number == approx(500, rel=0.01)


def test_a_mixing_time_that_no_current_could_give():
    def form_5(seconds, method):
        return codes(sheet_of("tm-5", {"1": seconds, "2": method, "3": 9e3, "7": 8000, "8": 0.1}))

    assert [form_5(99, "pumping"), form_5(101, "pumping")] == [["mixes-too-quickly"], []]
    report = enter(slip("tracer.sound"), "tm-step-4", route="tracer-report")
    assert list(warnings(enter(report, "tm-7", _7=25, _8=18))) == ["mixes-too-quickly"]
    assert warnings(enter(report, "tm-7", _7=(25, "min"), _8=(18, "min"))) == {}


def test_metres_labelled_as_feet_in_the_record():
    (said,) = warnings(slip("dispersion.metres-as-feet")).values()
    assert "120 ft by 10 ft" in said
    assert "In m, the result would be “Thoroughly mixed: No”" in said


def test_a_size_entered_on_a_dispersion_form_is_compared_with_the_record():
    study = with_unit(
        slip("dispersion.metres-as-feet"), length=Quantity(120, "m"), width=Quantity(10, "m")
    )
    assert (
        "It seems to be in m."
        in warnings(enter(study, "tm-2", _4=(120, "ft", "Drawing")))["size-differs"]
    )
    assert "size-differs" in warnings(enter(study, "tm-2", _1=(540, "", "Drawing")))
    across = enter(study, "tm-2", _4=(10, "m", "The flow crosses the tank"))
    assert list(warnings(across)) == ["unlike-overridden-value"]


def test_a_side_that_the_record_lacks_is_compared_with_the_area():
    study = plant("zones-dispersion")
    metres = study.unit.length.to("m")
    study = with_unit(study, length=None)
    assert "size-differs" not in warnings(enter(study, "mz-zones", length=metres))
    assert "size-differs" in warnings(enter(study, "mz-zones", length=(metres, "ft")))
