"""Records that would raise fbio without anybody being told."""

from dataclasses import replace

import pytest

from forms_engine.core.study.inputs import Limit, Sample, ZoneReading
from forms_engine.methods.checks.facts import times
from forms_engine.methods.procedures import evaluate
from tests.forms_engine.helpers import codes, example, sheet_of
from tests.forms_engine.methods.checks.helpers import warnings
from tests.forms_engine.methods.kinetics.helpers import (
    METHANOL,
    entering,
    plant,
    q,
    under,
    with_mixing,
)
from tests.forms_engine.methods.studies import (
    mill,
    non_detect,
    with_events,
    with_methanol,
    with_unit,
    with_zone,
)


@pytest.mark.parametrize(
    ("sample", "expected"),
    [
        (Sample("outlet", METHANOL, q("0 mg/L")), {"zero-result"}),
        (non_detect("zone-1", 0), {"zero-result"}),
        (Sample("zone-1", METHANOL, q("60 mg/L"), mdl=q("0.5 g/L")), {"below-detection-limit"}),
        (Sample("zone-1", METHANOL, q("60 µg/L"), mdl=q("0.5 mg/L")), {"unlike-other-days"}),
        (Sample("outlet", METHANOL, q("500 µg/L"), mdl=q("0.5 mg/L")), set()),
        (non_detect("inlet", 120), {"inlet-not-detected"}),
        (non_detect("outlet"), set()),
    ],
)
def test_results_that_cannot_be_taken_at_face_value(sample, expected):
    assert warnings(with_methanol(mill(), 0, {sample.location: sample})) == expected


def test_equipment_that_kl_would_pass_over():
    assert warnings(with_zone(mill(), 4, aerator_power=q("75 hp"))) == {"power-without-aerators"}
    assert warnings(with_zone(mill(), 1, submerged_air=q("0 scfm"))) == {"no-air-rate"}
    study = mill()
    *others, last = study.events[0].zones
    aired = (*others, replace(last, submerged_air=q("900 scfm")))
    assert warnings(with_events(study, zones=aired)) == {"air-not-used"}


def test_results_of_a_recycle_that_the_unit_lacks():
    assert warnings(with_methanol(mill(), 0, {"recycle": 2})) == {"recycle-not-used"}


@pytest.mark.parametrize(("volume", "warned"), [("5670 m3", False), ("5671 m3", True)])
def test_a_volume_that_area_and_depth_do_not_give(volume, warned):
    """1,200 m² × 4.5 m is 5,400 m³."""
    study = with_zone(plant("bench-reactor"), 1, volume=q(volume))
    assert ("volume-differs" in warnings(study)) == warned


@pytest.mark.parametrize(("installed", "running"), [(0, 14), (14, 15), (14, -1)])
def test_a_refused_count_of_aerators_gives_no_fbio(installed, running):
    study = with_zone(mill(), 1, aerators=installed)
    first, *others = study.events[0].zones
    study = with_events(study, zones=(replace(first, aerators_running=running), *others))
    result = evaluate(study)
    assert (result.fbio.state, result.verdicts[0].state) == ("barred", "undetermined")


def test_a_kl_of_zero_from_a_model_or_a_vent():
    study = entering(plant("model-kl"), f"c-ii~2025-04-07~{METHANOL}~z1", {"model_KL": 0})
    assert warnings(study) == {"no-stripping"}
    shut = with_zone(plant("inlet-outlet"), 1, covered=True, vent_rate=q("0 scfm"))
    assert warnings(shut) == {"no-stripping"}


@pytest.mark.parametrize(
    "procedure", ["zone-concentrations", "c-procedure-5", "measured-biorates", "zone-model"]
)
def test_one_zone_is_not_taken_for_a_mixed_unit_unasked(procedure):
    study = plant("zone-samples", procedure=procedure)
    study = with_events(with_unit(study, zones=study.unit.zones[:1]), zones=(ZoneReading(1),))
    assert codes(evaluate(study), "stop") == ["procedure-not-allowed"]
    assert "mixing-not-determined" in warnings(with_mixing(study, None))
    assert "mixing-not-determined" not in warnings(with_mixing(study, True))


def test_marking_a_sampled_day_unsafe_does_not_drop_it_unasked():
    study = mill(days=4)
    first, second, *later = study.events
    dropped = replace(second, unsafe=True)
    study = replace(study, events=(first, *later), other_events=(dropped,))
    assert warnings(study) == {"event-left-out"}
    ends = tuple(s for s in second.samples if not s.location.startswith("zone"))
    assert warnings(replace(study, other_events=(replace(dropped, samples=ends),))) == set()


def test_three_inlet_runs_alone_are_no_test():
    study = mill(days=1)
    (event,) = study.events

    def repeated(*locations):
        again = [s for s in event.samples if s.location in locations]
        more = (
            replace(s, run=run, value=times(1 + run / 100)(s.value))
            for s in again
            for run in (2, 3)
        )
        return with_events(study, samples=(*event.samples, *more))

    assert warnings(repeated("inlet")) == {"fewer-outlet-runs"}
    assert warnings(repeated("inlet", "outlet")) == set()


def test_a_day_without_production_under_a_mass_limit():
    study = mill()
    idle = replace(study.events[0], production=q("0 ton/day"))
    study = replace(study, events=(idle, *study.events[1:]))
    assert warnings(study) == {"day-without-production"}
    assert warnings(under(study, "s-percent")) == set()


def test_the_load_weighted_fbio_needs_the_load_of_every_event():
    study = under(plant("bench-reactor", evaluated=(METHANOL,)), "")
    study = replace(study, events=(replace(study.events[0], samples=()), *study.events[1:]))
    assert evaluate(study).value(f"fbio-mean~{METHANOL}:weighted_fbio").state == "empty"


def recovering(*changes, limit=None):
    study = example("linerboard-mill")
    studies = tuple(replace(study.unit.recoveries[0], **each) for each in changes)
    facility = replace(study.facility, limit=limit or study.facility.limit)
    return with_unit(replace(study, facility=facility), recoveries=studies)


def test_a_recovery_that_corrects_only_some_results_of_its_method():
    inside = ("zone-1", "zone-2", "zone-3", "zone-4", "outlet")
    inlet = {"locations": ("inlet",)}
    assert warnings(recovering(inlet)) == {"recovery-not-applied"}
    assert warnings(recovering({"locations": ()})) == {"recovery-not-applied"}
    assert warnings(recovering(inlet, {"locations": inside})) == set()
    uneven = recovering(inlet, {"locations": inside, "apply_fm": True})
    assert warnings(uneven) == {"fm-at-some-locations"}


def test_fm_is_not_for_subpart_g():
    assert warnings(recovering({"apply_fm": True})) == set()
    assert "fm-under-subpart-g" in warnings(recovering({"apply_fm": True}, limit=Limit("g-95")))


def test_a_limit_that_is_missed_never_reads_as_equal():
    sheet = sheet_of("g-limit", {"RMR": 21.164}, [{"mass": 42.322, "fbio": 0.5}])
    assert sheet["met"].plain is False
    assert (sheet["AMR"].shown(), sheet["RMR"].shown()) == ("21.16", "21.164")
    assert (sheet["Fbio"].shown(), sheet["required_fbio"].shown()) == ("0.5", "0.5001")
    lines = {"option": "mass-prorated", "r_source": "first-quarter", "first_quarter_r": 0}
    lines |= {"fbio": 0.38141, "bleached": 2, "unbleached": 5, "confirmed": True}
    sheet = sheet_of("s-limit", lines, [{"flow": 1, "methanol": 100, "production": 864}])
    # (2 × 5.1 + 5 × 3.3) / 7 is 3.81429.
    assert (sheet["removed"].shown(), sheet["mass_limit"].shown()) == ("3.814", "3.8143")
