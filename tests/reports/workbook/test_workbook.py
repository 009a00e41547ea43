import io
from dataclasses import replace

import openpyxl
import pytest

from forms_engine.core.study.inputs import Entry, SheetEntries
from forms_engine.methods.procedures import evaluate
from reports.workbook import write_workbook
from tests.forms_engine.helpers import EXAMPLES, example, fbio
from tests.reports.workbook.recalculating import Trial, recalculate


def cells_of(content):
    book = openpyxl.load_workbook(io.BytesIO(content))
    return [
        cell for tab in book for row in tab.iter_rows() for cell in row if cell.value is not None
    ]


def recorded(trial, place):
    return next(value for value in trial.assembly.typed if value.place == place)


def test_users_text_is_never_a_formula():
    study, text = example("kraft-mill"), "=SUM(4711,1)"
    override = {"mz-5~2025-06-02~67-56-1": SheetEntries({"8": Entry(2, reason=text)})}
    compounds = tuple(replace(compound, name=text) for compound in study.compounds)
    study = replace(
        study,
        title=text,
        compounds=compounds,
        facility=replace(study.facility, name=text),
        entries=override,
        events=study.events[:1],
    )
    holding = [
        cell
        for cell in cells_of(write_workbook(study, evaluate(study)))
        if "4711" in str(getattr(cell.value, "text", cell.value)) and cell.data_type != "n"
    ]
    assert len(holding) > 5
    assert {cell.data_type for cell in holding} == {"s"}


def test_the_command_writes_regressions_and_a_solved_value(tmp_path):
    assert fbio("evaluate", EXAMPLES / "kraft-mill-ks.json", "--xlsx", tmp_path / "ks.xlsx")[0] == 0
    written = " ".join(str(cell.value) for cell in cells_of((tmp_path / "ks.xlsx").read_bytes()))
    assert "SLOPE(" in written and "INTERCEPT(" in written and "Goal Seek" in written


def test_a_workbook_gives_no_number_where_fbio_would_give_none(tmp_path):
    study = example("kraft-mill")
    study = replace(study, events=study.events[:3])
    blank, stopped, idle = trials = [Trial(study, evaluate(study)) for _ in range(3)]
    blank.type_in(recorded(blank, "event/2025-06-02/wind"), None)
    stopped.type_in(recorded(stopped, "event/2025-06-02/sample/outlet/67-56-1"), 500)
    idle.type_in(recorded(idle, "event/2025-06-02/zone/2/aerators_running"), 0)
    unsafe_day = example("kraft-mill-unsafe-day")
    stale = Trial(unsafe_day, evaluate(unsafe_day))
    stale.type_in(recorded(stale, "event/2025-08-12/sample/inlet/67-56-1"), 120)
    recalculate([*trials, stale], tmp_path)

    assert blank.read(blank.result.fbio) == stopped.read(stopped.result.fbio) == "#N/A"
    assert idle.state.startswith("Attention") and stale.state.startswith("Attention")
    (solved,) = (value for value in stale.assembly.held if value.residual)
    assert abs(stale.read(solved.residual)) == pytest.approx(120 - 108)


def test_long_text_has_room_and_long_numbers_show_six_digits():
    study = example("kraft-mill-unsafe-day")
    summary = openpyxl.load_workbook(io.BytesIO(write_workbook(study, evaluate(study))))["Summary"]
    rows = {str(row[0].value)[:14]: row for row in summary.iter_rows()}
    assert rows["fbio, Methanol"][1].number_format == "0.000000"
    assert rows["    Least mass"][1].number_format == "General"
    assert summary.row_dimensions[rows["Notify the age"][0].row].height >= 45
