"""An fbio from rate constants, against the unit's own mixing and samples."""

from dataclasses import replace
from statistics import mean

import numpy as np
import pytest

from forms_engine.core.study.inputs import Limit, ZoneReading
from forms_engine.methods.procedures import evaluate
from tests.forms_engine.helpers import codes
from tests.forms_engine.methods.checks.helpers import warnings
from tests.forms_engine.methods.kinetics.helpers import (
    GPM,
    METHANOL,
    entering,
    message,
    plant,
    q,
    without_samples,
)
from tests.forms_engine.methods.studies import with_events, with_unit, with_zone


def with_minimum(study, minimum):
    return replace(study, facility=replace(study.facility, limit=Limit("permit", minimum)))


def plug_flow(name):
    study = with_zone(with_zone(plant(name), 2, backmix=0.0), 3, backmix=0.0)
    study = with_events(with_unit(study, has_recycle=False), recycle_flow=None)
    return without_samples(study, "recycle", "outlet")


def backmixed_fbio(stripping, recycle, ratio):
    """The three zones' balances on the first day, solved at once."""
    flow, rate = 900 * GPM, (320 - 28) * 0.34 / 6 / 28 * 1200 / 3600
    total = flow + recycle
    back, loss = ratio * total, rate + stripping
    balances = [
        [total + back + loss, -back, -recycle],
        [-total - back, total + 2 * back + loss, -back],
        [0, -total - back, total + back + loss],
    ]
    return rate * float(np.linalg.solve(balances, [flow, 0, 0]).sum()) / flow


@pytest.mark.parametrize("name", ["first-zone", "zone-k1"])
def test_recycle_and_backmixing_are_shown_and_warned_of(name):
    result = evaluate(plant(name))
    stripping = result.value(f"mz-3~2025-05-05~{METHANOL}~z1:8").number
    shown = result.value(f"c-zones~2025-05-05~{METHANOL}:mixed_fbio")
    assert shown.number == pytest.approx(backmixed_fbio(stripping, 450 * GPM, 1))
    assert codes(result, "warning") == ["mixing-matters"] * 3
    assert warnings(plug_flow(name)) == set()


@pytest.mark.parametrize("name", ["first-zone", "zone-k1"])
def test_unrecorded_recycle_or_backmixing_is_not_taken_for_none(name):
    assert warnings(with_zone(plug_flow(name), 3, backmix=None)) == {"backmix-not-recorded"}
    unmeasured = evaluate(with_unit(plug_flow(name), has_recycle=True))
    assert "event/2025-05-05/recycle_flow" in [need.place for need in unmeasured.missing]


@pytest.mark.parametrize("name", ["first-zone", "zone-k1"])
def test_a_small_overstatement_that_decides_the_verdict(name):
    study = with_zone(with_zone(plug_flow(name), 2, backmix=0.1), 3, backmix=0.1)
    study = replace(study, events=study.events[:1])
    stripping = evaluate(study).value(f"mz-3~2025-05-05~{METHANOL}~z1:8").number
    lower = backmixed_fbio(stripping, 0, 0.1)
    assert warnings(with_minimum(study, lower + 1e-5)) == {"met-only-in-series"}
    assert warnings(with_minimum(study, lower - 1e-5)) == set()


@pytest.mark.parametrize(
    ("readings", "words"),
    [
        ((ZoneReading(1, submerged_air=q("200 scfm")),), "less submerged air"),
        ((ZoneReading(3, biomass=q("1.5 g/L")),), "more biomass"),
    ],
)
def test_the_shortcut_goes_by_the_days_readings(readings, words):
    result = evaluate(with_events(plant("first-zone"), zones=readings))
    assert words in message(result, "first-zone-favoured")


def test_the_shortcut_sees_idle_aerators_and_a_cover_in_zone_1():
    study = plug_flow("first-zone")
    covered = with_zone(study, 1, covered=True, vent_rate=q("450 scfm"))
    assert "is covered" in message(evaluate(covered), "first-zone-favoured")
    for zone in (1, 2, 3):
        study = with_zone(study, zone, aerators=2, aerator_power=q("10 hp"))
    assert warnings(with_events(study, zones=(ZoneReading(1, aerators_running=2),))) == set()
    idle = evaluate(with_events(study, zones=(ZoneReading(1, aerators_running=0),)))
    assert "less aerator power" in message(idle, "first-zone-favoured")


def with_outlet(study, level):
    def changed(sample):
        leaving = sample.location in ("outlet", "recycle")
        return replace(sample, value=q(level)) if leaving else sample

    def ends(event):
        return tuple(changed(s) for s in event.samples if not s.location.startswith("zone"))

    events = (replace(event, samples=ends(event)) for event in study.events)
    return replace(study, events=tuple(events), evaluated=(METHANOL,))


@pytest.mark.parametrize(
    ("name", "inlets"), [("bench-reactor", (322, 308, 335)), ("zone-k1", (318, 395, 246))]
)
def test_an_fbio_above_all_that_the_samples_show_removed(name, inlets):
    result = evaluate(with_outlet(plant(name), "100 mg/L"))
    removed = mean(1 - 100 / inlet for inlet in inlets)
    assert f"only {removed:.4f} removed" in message(result, "above-measured-removal")


def test_samples_that_would_miss_a_limit_which_the_bench_test_meets():
    study = with_outlet(plant("bench-reactor"), "7 mg/L")
    removed = mean(1 - 7 / inlet for inlet in (322, 308, 335))
    assert warnings(with_minimum(study, removed + 1e-4)) == {"not-met-by-samples"}
    assert warnings(with_minimum(study, removed - 1e-4)) == set()
    zero = entering(study, f"c-k1-source~{METHANOL}", {"route": "zero"})
    assert "above-measured-removal" not in warnings(zero)
