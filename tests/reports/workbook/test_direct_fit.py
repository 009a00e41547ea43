"""A batch test on the direct fit, in the workbook and in the Monte Carlo draws."""

from pytest import approx

from forms_engine.methods.procedures import evaluate
from reports.uncertainty.errors import Assumptions
from reports.uncertainty.monte_carlo import simulate
from tests.forms_engine.methods.kinetics.helpers import BENZENE, METHANOL, TOLUENE, entering, plant
from tests.reports.workbook.recalculating import Trial, recalculate


def on_the_direct_fit():
    study = plant("batch-tests")
    for compound in (BENZENE, METHANOL, TOLUENE):
        study = entering(study, f"c-batch~{compound}", {"fit": "curve"})
    return study


def test_the_workbook_recalculates_to_our_values(tmp_path):
    trial = Trial(on_the_direct_fit(), evaluate(on_the_direct_fit()))
    recalculate([trial], tmp_path)
    assert (trial.mismatches(trial.result), trial.state) == ([], "OK")


def test_the_draws_spread_as_with_the_line_on_clean_samples():
    line, curve = (
        simulate(evaluate(study), Assumptions(draws=500))
        for study in (plant("batch-tests"), on_the_direct_fit())
    )
    assert curve.held == []
    assert curve.stopped <= line.stopped
    assert curve.spreads[0].sd == approx(line.spreads[0].sd, rel=0.25)
