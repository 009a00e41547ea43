import json

import pytest

from forms_engine.methods.catalog import get_form
from tests.forms_engine.helpers import cases, fbio

CASES = cases() + cases("published")


def agrees(got, expected, tolerance):
    if expected is None or isinstance(expected, bool):
        return got is expected
    return got == pytest.approx(expected, rel=tolerance, abs=0)


@pytest.mark.parametrize("case", CASES, ids=[f"{c['form']}-{n}" for n, c in enumerate(CASES)])
def test_calc_agrees_with_the_case_under_every_identity(case):
    tolerance = case.get("tolerance", 1e-6)
    given, expected = case["input"], case["expected"]
    form = get_form(case["form"])
    for form_id in form.ids:
        if not given["lines"].keys() <= {line.key for line in form.lines_of(form_id)}:
            assert form_id != case["form"]
            continue
        status, out, err = fbio("calc", form_id, "-", "--json", stdin=json.dumps(given).encode())
        assert status == 0, err
        output = json.loads(out)
        for key, value in expected["lines"].items():
            assert agrees(output["lines"][key], value, tolerance), (form_id, key)
        counter = form.table.counted_by if form.table else ""
        assert len(output["rows"]) == given["lines"].get(counter, len(given.get("rows", [])))
        for row, wanted in zip(output["rows"], expected.get("rows", []), strict=False):
            for key, value in wanted.items():
                assert agrees(row[key], value, tolerance), (form_id, key)
