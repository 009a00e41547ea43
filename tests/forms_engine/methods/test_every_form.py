"""What must hold for every declaration, whatever it calculates."""

import json
import random

import pytest

from forms_engine.core.formulas.formula import formula
from forms_engine.core.plots.svg import plot_svg
from forms_engine.core.results.result_json import sheet_values
from forms_engine.core.values.notation import formula_markup
from forms_engine.core.values.trace import explain
from forms_engine.methods.catalog import all_forms
from forms_engine.methods.procedures import evaluate
from tests.forms_engine.helpers import EXAMPLES, example, sheet_of

FORMS = {form.ids[0]: form for form in all_forms().values()}
PRINTED = [
    *(f"mz-{n}" for n in range(1, 17)),
    *(f"tm-{n}" for n in range(1, 14)),
    *(f"e-{n}" for n in range(1, 8)),
    *(
        f"c-{n}"
        for n in (
            "i",
            "ii",
            "iii",
            "iv",
            "v",
            "v-a",
            "vi",
            "vii",
            "viii",
            "ix",
            "x",
            "xi",
            "xii",
            "xiii",
        )
    ),
]


def test_every_printed_form_is_offered():
    assert set(PRINTED) <= all_forms().keys()


@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
def test_a_declaration_is_consistent(form):
    keys = form.line.keys() | form.column.keys()
    assert len(form.line) == len(form.lines)
    for check in form.checks:
        assert {*check.bars, check.line} - {""} <= keys, check.code
        assert formula_markup(formula(check.when))
    for line in (*form.lines, *form.column.values()):
        assert not line.formula or formula_markup(formula(line.formula))
        assert not line.against or line.against in form.line


def _random_inputs(lines, chance, odd):
    def value(line):
        if line.kind == "choice":
            return chance.choice(list(line.choices))
        if line.kind != "number":
            return (
                chance.random() < 0.5
                if line.kind == "yes-no"
                else chance.choice([None, None, "text"])
            )
        if chance.random() < odd:
            return chance.choice([None, 0, 1, -1, 1e-300, 1e90, "x"])
        low, high = max(line.valid.low, 0.01), min(line.valid.high, 50)
        return chance.randint(1, 4) if line.valid.whole else chance.uniform(low, high)

    return {line.key: value(line) for line in lines if line.is_input}


@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
def test_no_input_raises_and_no_line_is_barred_in_silence(form):
    chance, form_id = random.Random(1), form.ids[0]
    for trial in range(24):
        odd = (0, 0.05, 0.3)[trial % 3]
        count = chance.choice([0, 1, 3, 3, 8]) if form.table else 0
        rows = [_random_inputs(form.column.values(), chance, odd) for _ in range(count)]
        sheet = sheet_of(form_id, _random_inputs(form.lines_of(form_id), chance, odd), rows)
        json.dumps(sheet_values(sheet), allow_nan=False)
        states = {value.state for value in sheet.values()}
        assert "barred" not in states or {"error", "stop"} & {f.level for f in sheet.findings}
        assert "missing" not in states or sheet.needs()
        assert all("nan" not in plot_svg(plot).split('"') for plot in sheet.plots())
        assert all(explain(value).origin for value in sheet.values())


@pytest.mark.parametrize("name", sorted(path.stem for path in EXAMPLES.glob("*.json")))
def test_every_example_is_ready_to_sign(name):
    result = evaluate(example(name))
    assert result.obstacles == []
    assert result.figures
