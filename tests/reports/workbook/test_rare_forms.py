"""The forms that no example fills in, in a workbook and under the replay of trial inputs."""

from dataclasses import replace

import pytest

from forms_engine.core.study.inputs import Limit
from forms_engine.core.values.replay import replay
from forms_engine.methods.procedures import evaluate
from tests.forms_engine.helpers import example
from tests.forms_engine.methods.fbio.test_first_section import section
from tests.forms_engine.methods.fbio.test_several_inlets import split
from tests.forms_engine.methods.fbio.test_worst_case import measured, worst
from tests.forms_engine.methods.studies import mill
from tests.reports.workbook.recalculating import Trial, recalculate


def barely_missed(study):
    return replace(study.facility, limit=Limit("permit", evaluate(study).fbio.number + 1e-6))


def studies():
    by_k1, one_day = example("chemical-plant-zone-k1"), mill(days=1)
    near = replace(one_day.facility, limit=Limit("permit", 0.905))
    return {
        "c-zones-inlets": split(by_k1, zone=2),
        "mz-section": section(example("two-inlets"), 1),
        "mz-division-error": replace(one_day, facility=near),
        "mz-series-error": replace(
            split(by_k1, zone=2), facility=barely_missed(split(by_k1, zone=2))
        ),
        "mz-worst-biomass": measured(worst(by_k1, "k1"), (2400.0, 900.0, 3100.0)),
        "mz-worst-concentration": worst(one_day, "concentrations"),
    }


def test_their_workbooks_recalculate_to_our_values(tmp_path):
    trials = {form: Trial(study, evaluate(study)) for form, study in studies().items()}
    recalculate(list(trials.values()), tmp_path)
    for form, trial in trials.items():
        assert form in {sheet.form_id for sheet in trial.result.sheets}
        assert trial.mismatches(trial.result) == []


@pytest.mark.parametrize("form", studies())
def test_a_replay_of_the_same_flows_gives_the_same_values(form):
    result = evaluate(studies()[form])
    values = [v for s in result.sheets if s.form_id == form for v in s.values() if v.number]
    flows = {v: [v.number] for v in result.values if v.role == "flow" and v.number}
    again = replay(values, flows)
    assert [again[value][0] for value in values] == pytest.approx([v.number for v in values])
