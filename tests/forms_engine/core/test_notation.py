import re

import pytest

from forms_engine.core.formulas.formula import formula
from forms_engine.core.values.naming import Naming
from forms_engine.core.values.notation import condition_markup, formula_markup, plain_text
from forms_engine.core.values.value import constant
from forms_engine.methods.catalog import all_forms
from forms_engine.reference import each_form_once, rule


@pytest.mark.parametrize(
    ("form_id", "text", "words"),
    [
        ("s-limit", "mean(col.methanol_flow)", "mean of column “Methanol in”"),
        ("s-limit", "100 * fbio / r", "100 × “fbio of methanol” / r"),
        ("mz-5", "total(col.stripping) / L16", "(sum of column “Air stripping”) / line 16"),
        ("mz-13", "Keq * either(L, kG)", "Keq × (L if given, otherwise kG)"),
        ("e-3", "slope(col.N, col.O)", "slope of column N on column O"),
        ("e-2", "L3 if row == rows else 0", "line 3 if this is the last row, otherwise 0"),
    ],
)
def test_a_formula_calls_things_as_its_form_does(form_id, text, words):
    assert plain_text(formula_markup(formula(text), Naming(all_forms()[form_id]))) == words


@pytest.mark.parametrize(
    ("form_id", "text", "words"),
    [
        ("kl-settings", "source == 'forms'", "“Where KL comes from” is “EPA's forms”"),
        (
            "tm-step-4",
            "route != 'none'",
            "“Route” is not “None: treat the unit as not thoroughly mixed”",
        ),
        ("mz-6", "L3 and not from_model", "line 3 is yes and “KL comes from another model” is no"),
        ("mz-14", "not entered.L3", "line 3 was not entered"),
        ("mz-2", "not present(L3)", "line 3 is blank"),
    ],
)
def test_a_condition_is_a_sentence(form_id, text, words):
    assert plain_text(condition_markup(formula(text), Naming(all_forms()[form_id]))) == words


def test_no_rule_shows_the_key_of_a_choice_or_the_name_of_a_fit_s_result():
    for form in (each.form for each in each_form_once()):
        lines = (*form.lines, *form.column.values())
        keys = {key for line in lines for key, label in line.choices.items() if key != label}
        for line in lines:
            quoted = set(re.findall("“([^“”]*)”", plain_text(rule(form, line))))
            assert not quoted & keys and not any("_" in each for each in quoted), line


def test_comments_on_a_changed_default_keep_their_key():
    assert constant(3, "m", "Default value").key == constant(3, "m", "Offered value").key
