from dataclasses import replace

import pytest

from forms_engine.core.study.inputs import Spike
from forms_engine.core.values.value import upstream
from forms_engine.methods.procedures import evaluate
from tests.forms_engine.helpers import codes, example, sheet_of
from tests.forms_engine.methods.studies import finding, mill, with_unit

R = 0.9122  # of the pairs in the d-recovery case, which the example uses


def recovering(**fields):
    study = mill("linerboard-mill")
    return with_unit(study, recoveries=(replace(study.unit.recoveries[0], **fields),))


def inlet(result):
    return result.sheet("mz-5~2025-02-03~67-56-1")["6"]


def measured():
    return inlet(evaluate(recovering(locations=()))).number


def test_results_are_divided_by_the_recovery_and_trace_to_it():
    result = evaluate(recovering())
    assert inlet(result).number == pytest.approx(measured() / R)
    assert "d-recovery" in {
        value.sheet.form_id for value in upstream([inlet(result)]) if value.sheet
    }
    assert any("0.9122" in words for words in result.statements)


def test_fm_multiplies_afterwards():
    assert inlet(evaluate(recovering(apply_fm=True))).number == pytest.approx(measured() / R * 0.85)


def test_only_the_studys_locations_compound_and_method_are_corrected():
    assert inlet(evaluate(recovering(locations=("outlet",)))).number == measured()
    assert inlet(evaluate(recovering(compound="75-07-0"))).number == measured()
    other = evaluate(recovering(method="Purge and trap"))
    assert inlet(other).number == measured()
    assert "recovery-of-other-method" in codes(other, "warning")
    assert inlet(evaluate(recovering(method="direct-injection gc"))).number > measured()


def test_an_unacceptable_method_bars_its_results():
    result = evaluate(recovering(spikes=(Spike(130.0, 100.0, 50.0),) * 3))
    assert "another method" in finding(result, "recovery-not-acceptable").message
    assert result.fbio.state == "barred"


@pytest.mark.parametrize("spikes", [(), (Spike(150.0, None, 50.0),)])
def test_an_unfinished_study_leaves_its_results_missing(spikes):
    result = evaluate(recovering(spikes=spikes))
    assert result.fbio.state == "missing"
    assert {need.place for need in result.missing} == {"unit/recoveries"}


def test_two_studies_for_one_result_are_refused():
    study = recovering()
    result = evaluate(with_unit(study, recoveries=study.unit.recoveries * 2))
    assert "several-recoveries" in codes(result, "error")
    assert not result.fbio.known


@pytest.mark.parametrize(
    ("spiked", "acceptable", "shown"),
    [
        (135, True, "0.7"),
        (134.999, False, "0.69998"),
        (165, True, "1.3"),
        (165.001, False, "1.30002"),
    ],
)
def test_the_acceptable_range(spiked, acceptable, shown):
    sheet = sheet_of("d-recovery", {}, [{"spiked": spiked, "unspiked": 100, "spike": 50}] * 3)
    assert (sheet["acceptable"].value, sheet["R"].shown()) == (acceptable, shown)


def test_a_spike_of_the_wrong_size_is_warned_of():
    rows = [{"spiked": 100 + spike, "unspiked": 100, "spike": spike} for spike in (40, 60, 61)]
    assert [f.value.row for f in sheet_of("d-recovery", {}, rows).findings] == [3]


def test_the_studies_can_be_reported_on_their_own():
    study = example("linerboard-mill-recovery")
    assert [figure.value.number for figure in evaluate(study).figures] == pytest.approx([R])
    assert "is acceptable for Methanol" in evaluate(study).statements[0]
    assert evaluate(with_unit(study, recoveries=())).missing
