"""Whatever is typed, an evaluation comes back, and one that can be signed has an outcome."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from forms_engine.core.plots.svg import plot_svg
from forms_engine.core.results.result_json import dump_result
from forms_engine.methods.procedures import evaluate
from tests.forms_engine.helpers import EXAMPLES
from tests.forms_engine.methods.mixing.helpers import enter, plant

NAMES = sorted(
    path.stem.removeprefix("chemical-plant-")
    for kind in ("mixing", "zones")
    for path in EXAMPLES.glob(f"chemical-plant-{kind}-*.json")
)
NUMBERS = [0, -1, 1, 0.5, 3, 11, 1e-320, 1e-200, 1e-9, 1e9, 1e99, 1e300, "text"]


def entries_for(line):
    values = {"number": NUMBERS, "yes-no": [True, False], "choice": list(line.choices)}
    return st.sampled_from([None, *((v, "", "A reason") for v in values.get(line.kind, ["x"]))])


def changed(study, data):
    sheets = [sheet for sheet in evaluate(study).sheets if sheet.key.count("~") == 0]
    sheet = data.draw(st.sampled_from(sheets))
    inputs = [v for v in sheet.values() if v.line.is_input]
    value = data.draw(st.sampled_from(inputs))
    entry = data.draw(entries_for(value.line))
    if not value.row:
        return enter(study, sheet.key, **{value.line.key: entry})
    rows = [
        {key: (cell.value, cell.unit, cell.reason) for key, cell in row.items()}
        for row in sheet.entries.rows
    ]
    rows[value.row - 1][value.line.key] = entry or ""
    return enter(study, sheet.key, rows)


@pytest.mark.parametrize("name", NAMES)
@settings(max_examples=25)
@given(data=st.data())
def test_no_entry_raises_or_leaves_a_signable_blank(name, data):
    study = plant(name)
    for _ in range(data.draw(st.integers(1, 4))):
        study = changed(study, data)
    result = evaluate(study)
    dump_result(result)
    for plot in (*result.plots, *(plot for sheet in result.sheets for plot in sheet.plots())):
        assert "nan" not in plot_svg(plot)
    if not result.obstacles:
        assert result.determinations or result.proposed_zones
    if result.proposed_zones:
        assert sum(result.proposed_zones) == pytest.approx(1)
