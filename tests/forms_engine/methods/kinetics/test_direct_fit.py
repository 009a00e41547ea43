"""Form XII's two estimators, on tests simulated by integrating the rate equation numerically."""

import json
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import solve_ivp
from scipy.optimize import curve_fit

from forms_engine.core.results.result_json import differences, result_to_json
from forms_engine.core.study.file import load_study
from forms_engine.core.values.replay import replay
from forms_engine.methods.procedures import evaluate
from tests.forms_engine.helpers import CASES, codes, sheet_of
from tests.forms_engine.methods.kinetics.helpers import BENZENE, entering, labels, message, numbers

FROZEN = Path(__file__).parents[3] / "fixtures" / "results" / "1.0.0.jsonl"
TEST, FORM = f"c-batch~{BENZENE}", f"c-xii~{BENZENE}"


def logs_at(times, start, k1, ks, stripping=0.0):
    def rate(_, log):
        return -stripping - k1 / (1 + np.exp(log) / ks)

    span = (0, times[-1])
    return solve_ivp(rate, span, [np.log(start)], t_eval=times, rtol=1e-10, atol=1e-10).y[0]


def form_12(times, levels, at, fit="curve", **lines):
    rows = [{"A": float(a), "B": float(b)} for a, b in zip(levels, times, strict=True)]
    given = {"1": 0, "2": 1, "3": 1, "8": at, "fit": fit}
    return sheet_of("c-xii", given | {key.lstrip("_"): v for key, v in lines.items()}, rows)


def slip(name, fit=None):
    data = json.loads((CASES / "slips" / f"form-xii.{name}.json").read_text())
    return sheet_of("c-xii", data["lines"] | {"fit": fit}, data["rows"])


def smoothed():
    return load_study((CASES / "slips" / "batch.smoothed-error-hidden.json").read_bytes())


def form_of(study):
    return next(sheet for sheet in evaluate(study).sheets if sheet.key == FORM)


@pytest.mark.parametrize("saturation", [0.1, 1, 10])
def test_k1_is_within_15_percent_in_nine_tests_of_ten(saturation):
    """Ten samples with 5 % of scatter, down to a hundredth of the start; `saturation` is S0/Ks."""
    random, ks = np.random.default_rng(12), 20 / saturation
    times = np.linspace(0, (np.log(100) + 0.99 * saturation) / 5, 10)
    true, k1 = logs_at(times, 20, 5, ks), 5 / (1 + 0.05 / ks)
    sheets = [form_12(times, np.exp(random.normal(true, 0.05)), 0.05) for _ in range(30)]
    assert sum(sheet["9"].number == approx(k1, rel=0.15) for sheet in sheets) >= 27
    assert not any(codes(sheet, "stop") + codes(sheet, "warning") for sheet in sheets)


@pytest.mark.parametrize(("ks", "stripping"), [(2, 0), (8, 0.3), (100, 1.5), (0.5, 0.05)])
def test_exact_samples_give_back_their_constants(ks, stripping):
    times = np.linspace(0, (4 + 20 / ks) / (3 + stripping * (1 + 10 / ks)), 8)
    levels = np.exp(logs_at(times, 20, 3, ks, stripping))
    sheet = form_12(times + 2, levels, 0.4, _1=stripping, _2=2, _3=0.75)
    assert numbers(sheet, "6", "7", "9") == approx([2, 2 * ks, 2 / (1 + 0.4 / ks)], rel=1e-5)


def test_the_estimate_and_its_error_are_those_of_an_independent_fit():
    sheet = slip("twice-the-truth", "curve")
    times, levels = (np.array([v.number for v in sheet.column(key)]) for key in "BA")

    def model(times, start, k1_at_8, ks):
        return logs_at(times, start, k1_at_8 * (1 + 0.05 / ks), ks)

    best, covariance = curve_fit(model, times, np.log(levels), (19, 5, 2), epsfcn=1e-10)
    error = 100 * np.sqrt(covariance[1, 1]) / best[1]
    assert numbers(sheet, "9", "K1_se") == approx([best[1], error], rel=1e-3)
    assert (sheet["9"].number, codes(sheet)) == (approx(4.88, rel=0.15), [])
    assert [labels(plot) for plot in sheet.plots()] == [
        ["Intervals", "Least squares", "Direct fit"],
        ["Samples", "Direct fit"],
    ]


def test_the_line_warns_of_its_own_error():
    sheet = slip("twice-the-truth")
    assert sheet["9"].number == approx(10.37, abs=0.005)
    assert codes(sheet, "warning") == ["k1-uncertain"]
    assert sheet["K1_se"].number == approx(89, abs=1)
    assert "Choose the direct fit" in message(sheet, "k1-uncertain")


def test_the_error_of_an_interpolated_rate_is_its_scatter_over_many_tests():
    random, times = np.random.default_rng(3), np.linspace(0, 2, 10)
    true = logs_at(times, 20, 3, 10)
    sheets = [form_12(times, np.exp(random.normal(true, 0.05)), 2, "line") for _ in range(40)]
    found, errors = np.array([numbers(sheet, "9", "K1_se") for sheet in sheets]).T
    assert errors.mean() == approx(100 * found.std() / found.mean(), rel=0.3)


def test_first_order_data_need_no_ks():
    assert "Choose the direct fit" in message(slip("first-order"), "outside-the-data")
    sheet = slip("first-order", "curve")
    assert numbers(sheet, "7", "9") == [None, approx(1.19, abs=0.01)]
    assert codes(sheet) == ["first-order"]


def test_zero_order_data_give_k1_only_among_them():
    levels = [60.5, 49.4, 40.3, 30.1, 19.7, 10.05]
    within, below = (form_12(range(6), levels, at) for at in (25, 0.01))
    assert (within["9"].number, codes(within, "warning")) == (approx(10 / 25, rel=0.03), [])
    assert (below["9"].state, codes(below, "stop")) == ("barred", ["curve-not-determined"])


@pytest.mark.parametrize(
    ("levels", "stripping", "code"),
    [
        ([5, 6, 7, 8, 9, 10], 0, "no-curve"),
        ([5] * 6, 0, "no-curve"),
        ([64, 32, 16, 8, 4, 2], 0.8, "no-curve"),
        ([64, 32, 16, 8, 4], 0, "too-few-samples"),
    ],
)
def test_samples_that_give_no_curve_are_a_stop(levels, stripping, code):
    sheet = form_12(range(len(levels)), levels, 3, _1=stripping)
    assert code in codes(sheet, "stop")
    assert (numbers(sheet, "6", "7", "9"), codes(sheet, "error")) == ([None] * 3, [])


def test_a_mistyped_sample_is_warned_of_and_can_be_left_out():
    rows = [{"A": a, "B": n} for n, a in enumerate([64, 32, 16, 80, 4, 2, 1, 0.5])]
    lines = {"1": 0, "2": 1, "3": 1, "8": 1, "fit": "curve"}
    assert len(codes(sheet_of("c-xii", lines, rows), "warning")) == 1
    rows[3]["left_out"] = "Mistyped"
    assert sheet_of("c-xii", lines, rows)["9"].number == approx(np.log(2))
    rows[0]["left_out"] = rows[1]["left_out"] = "Far from the intercept"
    assert codes(sheet_of("c-xii", lines, rows), "stop") == ["too-many-left-out"]


def test_smoothing_does_not_hide_the_samples_error():
    line = form_of(smoothed())
    assert line["9"].number == approx(52.7, abs=0.05)
    assert codes(line, "warning") == ["k1-uncertain"]
    for key in (TEST, FORM):
        study = entering(smoothed(), key, {"fit": "curve"})
        assert "not-smoothed" in codes(evaluate(study))
        assert numbers(form_of(study), "9", "K1_se") == approx(
            numbers(line, "9", "K1_se"), rel=1e-3
        )
        assert codes(form_of(study), "warning") == ["k1-uncertain"]


def test_form_12_may_depart_from_the_estimator_that_its_test_began_with():
    study = entering(entering(smoothed(), TEST, {"fit": "curve"}), FORM, {"fit": "line"})
    result = evaluate(study)
    assert (form_of(study)["fit"].plain, result.overrides, result.missing) == ("line", [], [])


def test_trials_of_the_full_scale_concentration_follow_the_curve():
    times = np.linspace(0, 3, 8)
    sheet = form_12(times, np.exp(logs_at(times, 20, 3, 4)), 1)
    run = replay([sheet["9"]], {sheet["8"]: [0, 4, 12]})
    assert (run[sheet["9"]].tolist(), run.held) == (approx([3, 1.5, 0.75]), [])


@pytest.mark.parametrize("ks", [4, 1e9])
def test_trials_of_the_samples_agree_with_fitting_each_again(ks):
    random, times = np.random.default_rng(5), np.linspace(0, 2.5, 8)
    levels = np.exp(logs_at(times, 20, 3, ks, 0.2))
    trials = levels * np.exp(random.normal(0, 0.05, (21, 8)))
    strippings = 0.2 * np.exp(random.normal(0, 0.2, 21))
    sheet = form_12(times, levels, 0.5, _1=0.2)
    changes = dict(zip(sheet.column("A"), trials.T, strict=True)) | {sheet["1"]: strippings}
    again = [
        form_12(times, trial, 0.5, _1=float(stripping))["9"].number
        for trial, stripping in zip(trials, strippings, strict=True)
    ]
    assert np.std(again) > 0.01
    assert replay([sheet["9"]], changes)[sheet["9"]].tolist() == approx(
        again, abs=0.3 * np.std(again)
    )


@pytest.mark.parametrize(
    "case", [*map(json.loads, FROZEN.read_text().splitlines())], ids=lambda c: c["name"]
)
def test_a_study_without_the_choice_computes_as_release_1_0_0_did(case):
    today = result_to_json(evaluate(load_study(json.dumps(case["study"]).encode())))
    assert differences(case["result"], today) == []
