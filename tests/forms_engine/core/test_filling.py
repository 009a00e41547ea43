import pytest

from forms_engine.core.forms.form import Form
from forms_engine.core.forms.lines import POSITIVE, Check, Line, Solve, Table
from forms_engine.core.formulas.formula import Formula
from forms_engine.core.sheets.filling import fill
from forms_engine.core.sheets.sheet import Sheet
from forms_engine.core.study.inputs import Entry, SheetEntries
from forms_engine.core.values.trace import explain
from forms_engine.core.values.value import Origin, constant
from tests.forms_engine.helpers import codes

FORM = Form(
    ("test",),
    "Test",
    (
        Line("1", "Flow", "m3/s", valid=POSITIVE),
        Line("2", "Recycle", "m3/s", needed=False),
        Line("3", "Factor", default=2),
        Line("4", "Total", "m3/s", "total(L1, L2)"),
        Line("5", "High branch", "", "L4 * L3", when="L4 > 0.3"),
        Line("6", "Result", "", "either(L5, 1 / (L4 - 0.25))"),
    ),
    checks=(Check("stop", "too-much", "L4 > 10", "{L4} is too much.", line="4", bars=("6",)),),
)


def filled(links=None, form=FORM, rows=(), **given):
    lines = {key[1:]: raw if isinstance(raw, Entry) else Entry(raw) for key, raw in given.items()}
    return fill(Sheet(form, "test"), SheetEntries(lines, rows), links)


def test_a_term_that_is_absent_adds_nothing_and_a_missing_one_spreads():
    assert filled(_1=4)["6"].value == 8
    sheet = filled(_2=4)
    assert [value.state for value in sheet.values()] == [
        "missing",
        "known",
        "known",
        "missing",
        "missing",
        "missing",
    ]
    assert [need.label for need in sheet.needs()] == ["Test, line 1: Flow"]


@pytest.mark.parametrize("blank", ["", "  "])
def test_a_blank_is_missing_and_never_zero(blank):
    assert filled(_1=blank)["4"].state == "missing"


def test_floating_point_noise_does_not_choose_a_branch():
    assert 0.1 + 0.2 > 0.3
    assert filled(_1=0.1, _2=0.2)["5"].state == "empty"


def test_a_stop_bars_only_the_lines_that_it_names():
    sheet = filled(_1=11)
    assert (sheet["5"].value, sheet["6"].state) == (22, "barred")
    assert [(f.level, f.message) for f in sheet.findings] == [("stop", "11 is too much.")]


@pytest.mark.parametrize("raw", [0, -1, "many", float("nan"), True, 1e200, Entry(1, "acres")])
def test_a_refused_input_is_named_on_its_line_and_bars_the_rest(raw):
    sheet = filled(_1=raw)
    assert [(f.level, f.where) for f in sheet.findings] == [("error", "Test, line 1")]
    assert sheet["6"].state == "barred"


def test_a_zero_divisor_is_named_on_its_line():
    (finding,) = filled(_1=0.25).findings
    assert (finding.level, finding.where) == ("error", "Test, line 6")
    assert "divides by zero" in finding.message


def test_an_entry_in_another_unit_keeps_what_was_typed():
    flow = filled(_1=Entry(3600, "m3/hr"))["1"]
    assert flow.value == pytest.approx(1)
    assert explain(flow).typed.shown_with_unit() == "3,600 m³/hr"


def test_an_override_needs_a_reason():
    links = {"1": constant(5, "m3/s")}
    assert "reason" in filled(links, _1=4).needs()[0].label
    sheet = filled(links, _1=Entry(4, reason="Meter fault"))
    assert not sheet.needs()
    assert (sheet["1"].origin, sheet["1"].replaced.value, sheet["6"].value) == (
        Origin.OVERRIDDEN,
        5,
        8,
    )


def test_the_trace_holds_only_the_branch_taken():
    trace = explain(filled(_1=0.05)["6"])
    assert (trace.formula, trace.filled) == ("1 / (line 4 − 0.25)", "1 / (0.05 − 0.25)")
    assert [step.value.label for step in trace.steps] == ["Total"]


SOLVED = Form(
    ("test",),
    "Root",
    (
        Line("1", "Square"),
        Line("2", "Root", solve=Solve("residual", 1e-3, 1e3, "There is no root.")),
        Line("residual", "Residual", "", "L2 ** 2 - L1"),
    ),
)


def test_a_solved_line():
    assert filled(form=SOLVED, _1=9)["2"].value == pytest.approx(3, rel=1e-12)
    assert filled(form=SOLVED, _1=9, _2=2)["residual"].value == -5
    assert codes(filled(form=SOLVED, _1=0), "stop") == ["no-solution"]
    assert filled(form=SOLVED)["2"].state == "missing"


def test_a_table_without_rows_is_missing_and_not_a_sum_of_zero():
    form = Form(
        ("test",), "Sum", (Line("1", "Sum", "", "total(col.x)"),), table=Table((Line("x", "x"),))
    )
    assert filled(form=form)["1"].state == "missing"
    assert filled(form=form, rows=({"x": Entry(1)}, {}))["1"].state == "missing"
    assert filled(form=form, rows=({"x": Entry(1)}, {"x": Entry(2)}))["1"].value == 3


@pytest.mark.parametrize("text", ["open('x')", "a[0]", "lambda: 1"])
def test_a_formula_holds_arithmetic_alone(text):
    with pytest.raises(SyntaxError):
        Formula(text)


def test_a_number_in_a_foreign_unit_is_refused_for_its_unit():
    (finding,) = filled(L1="5 mph").findings
    assert finding.message == "The unit “mph” cannot be read here. Give the number in m³/s."
