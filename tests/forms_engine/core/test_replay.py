import numpy as np
import pytest

from forms_engine.core.values.replay import replay
from forms_engine.methods.procedures import evaluate
from tests.forms_engine.helpers import EXAMPLES, example, first_case, sheet_of


def _is_comparable(value):
    return value.line.kind in ("number", "yes-no") and value.line.key != "residual"


@pytest.mark.parametrize("name", sorted(path.stem for path in EXAMPLES.glob("*.json")))
def test_arrays_give_every_line_that_the_forms_give(name):
    result = evaluate(example(name))
    given = [v for v in result.values if v.number is not None and not any(v.inputs())]
    lines = [v for sheet in result.sheets for v in sheet.values() if _is_comparable(v)]
    run = replay(lines, {value: np.full(2, value.number) for value in given})
    assert not run.stopped.any()
    for value in lines:
        expected = float(value.plain) if value.known else np.nan
        noise = (
            1e-9
            * max((abs(item.number or 0) for item in value.inputs()), default=0)
            * ("-" in (value.formula.text if value.formula else ""))
        )
        assert run[value][1] == pytest.approx(expected, rel=1e-8, abs=noise, nan_ok=True), value.key


def test_each_trial_takes_its_own_branch():
    lines = first_case("mz-7")["lines"]
    sheet, winds = sheet_of("mz-7", lines), [0, 1, 3.25, 3.26, 12]
    run = replay([sheet["30"]], {sheet["5"]: winds})
    one_by_one = [sheet_of("mz-7", {**lines, "5": wind})["30"].value for wind in winds]
    assert list(run[sheet["30"]]) == pytest.approx(one_by_one, rel=1e-12, abs=0)


def test_a_trial_that_meets_a_stop_is_marked():
    sheet = sheet_of("e-1", **first_case("e-1"))
    assert list(replay([sheet["18"]], {sheet["8"]: [4, 500]}).stopped) == [False, True]
