"""Whatever is typed, a form answers with numbers, gaps or findings."""

import math
import random
from dataclasses import replace

import pytest

from forms_engine.core.plots.svg import plot_svg
from forms_engine.core.study.inputs import Entry, SheetEntries
from forms_engine.core.values.trace import explain
from forms_engine.methods.procedures import evaluate
from tests.forms_engine.methods.kinetics.helpers import plant

EXAMPLES = [
    "inlet-outlet",
    "bench-reactor",
    "before-seeding",
    "batch-tests",
    "default-k1",
    "model-kl",
    "zone-k1",
    "first-zone",
    "biorates",
    "three-zones",
    "zone-model",
]
NUMBERS = [0, -1, 1, 2, 1e-300, 1e-12, 0.5, 1e9, 1e99, "abc", ""]
ROUNDS = 15


def mistyped(study, result, chance):
    """The study with a few inputs of its sheets overwritten, linked ones included."""
    entries = dict(study.entries)
    sheets = {sheet.form_id: sheet for sheet in result.sheets}
    for sheet in chance.sample(list(sheets.values()), 2):
        lines = dict(sheet.entries.lines)
        rows = [dict(row) for row in sheet.entries.rows] or [{} for _ in sheet.rows]
        inputs = [value for value in sheet.values() if value.line.is_input]
        for value in chance.sample(inputs, min(len(inputs), chance.randint(1, 2))):
            options = [True, False] if value.line.kind == "yes-no" else list(value.line.choices)
            entry = Entry(chance.choice(options or NUMBERS), reason="Trial")
            (rows[value.row - 1] if value.row else lines)[value.line.key] = entry
        entries[sheet.key] = SheetEntries(lines, tuple(rows))
    return replace(study, entries=entries)


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_example_can_be_signed_and_traced(name):
    result = evaluate(plant(name))
    assert result.obstacles == []
    assert [verdict.state for verdict in result.verdicts] == ["met"]
    for fate in result.fates:
        assert fate.fbio.number + fate.fe.number + fate.fr.number == pytest.approx(1)
    assert all(explain(value) for value in result.values)


@pytest.mark.parametrize("name", EXAMPLES)
def test_no_entry_raises_or_leaves_a_gap_unexplained(name):
    study, chance = plant(name), random.Random(name)
    complete = evaluate(study)
    for _ in range(ROUNDS):
        result = evaluate(mistyped(study, complete, chance))
        assert all(math.isfinite(value.number or 0) for value in result.values)
        assert result.obstacles or result.fbio.known
        for plot in result.plots + [plot for sheet in result.sheets for plot in sheet.plots()]:
            assert "nan" not in plot_svg(plot)
