"""An evaluation that reuses outlines cannot be told from a fresh one."""

import io
import random
import zipfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import pytest

from forms_engine.core.forms.form import Form
from forms_engine.core.forms.lines import ANY, Line
from forms_engine.core.results.result_json import dump_result
from forms_engine.core.sheets.deferred import fill_on_demand
from forms_engine.core.sheets.sheet import NO_ENTRIES, Sheet
from forms_engine.core.study.file import load_study
from forms_engine.core.study.inputs import Entry, SheetEntries
from forms_engine.core.values.value import Origin, Value, constant
from forms_engine.methods.checks.facts import correcting, daily_facts, standing_facts, times
from forms_engine.methods.procedures import evaluate
from reports.workbook import write_workbook

EXAMPLES = Path(__file__).parents[3] / "examples"
DOUBLE = Form(("double",), "Twice", (Line("x", "x", "m", valid=ANY), Line("y", "y", "m", "2 * x")))


def example(name):
    study = load_study((EXAMPLES / f"{name}.json").read_bytes())
    return replace(study, events=study.events[:3])


def graph(result):
    """All that a trace can show: every attribute of every value, and which value is which."""
    numbers = {value: number for number, value in enumerate(result.values)}

    def told(item):
        if isinstance(item, Value):
            return numbers.get(item, repr(item))
        if isinstance(item, tuple):
            return [told(each) for each in item]
        return (
            item.key
            if isinstance(item, Sheet)
            else id(item)
            if isinstance(item, Line)
            else repr(item)
        )

    names = ["plain", "unit", "label", "origin", "key", *Value.__annotations__]
    return [[told(getattr(value, name)) for name in names] for value in result.values]


def before_any_trace(result):
    return (
        [(s.key, s.state, list(s.line_keys), s.fixed_rows) for s in result.sheets],
        [
            (f.key, f.message, f.where, f.figures, f.answer, f.outdated_answer)
            for f in result.findings
        ],
        [repr(value.plain) for fate in result.fates for value in (fate.fbio, fate.fe, *fate.kl)],
        [need.label for need in result.missing],
        result.determinations,
    )


def assert_alike(study):
    reused, fresh = evaluate(study, reuse=True), evaluate(study)
    assert before_any_trace(reused) == before_any_trace(fresh)
    assert graph(reused) == graph(fresh)
    assert dump_result(reused) == dump_result(fresh)
    return fresh


def edited(study, result, chance):
    """One thing that a user does, rightly or not."""
    kind = chance.choice(["record", "record", "record", "blank", "entry", "answer"])
    facts = [*standing_facts(study), *daily_facts(study.events)]
    inputs = [v for s in result.sheets for v in s.lines.values() if v.line.is_input and v.number]
    if kind == "record" and facts:
        factor = chance.choice([0, 0.9, 1.1, 1.1, 10, 1000])
        return correcting("", [chance.choice(facts).place], times(factor)).apply(study)
    if kind == "blank" and study.events:
        first, *others = study.events
        return replace(study, events=(replace(first, samples=first.samples[1:]), *others))
    if kind == "entry" and inputs:
        value = chance.choice(inputs)
        typed = value.sheet.entries
        lines = {**typed.lines, value.line.key: Entry(value.number * 2, reason="Measured")}
        return replace(
            study, entries={**study.entries, value.sheet.key: SheetEntries(lines, typed.rows)}
        )
    warnings = [finding for finding in result.findings if finding.level == "warning"]
    return replace(
        study,
        answers={finding.key: "It stands." for finding in warnings},
        answered_figures={finding.key: finding.figures for finding in warnings},
    )


@pytest.mark.parametrize("name", sorted(path.stem for path in EXAMPLES.glob("*.json")))
def test_after_any_edits_the_result_is_that_of_a_fresh_evaluation(name):
    study, chance = example(name), random.Random(name)
    for _ in range(4):
        study = edited(study, assert_alike(study), chance)


def test_the_workbook_is_the_same():
    study = example("kraft-mill")

    def tabs(result):
        with zipfile.ZipFile(io.BytesIO(write_workbook(study, result))) as book:
            return {name: book.read(name) for name in book.namelist() if name.startswith("xl/")}

    assert tabs(evaluate(study, reuse=True)) == tabs(evaluate(study))


def test_most_sheets_wait_to_be_read_and_none_does_in_a_fresh_evaluation():
    study = example("kraft-mill")
    reused, fresh = evaluate(study, reuse=True), evaluate(study)
    assert sum(type(sheet) is Sheet for sheet in reused.sheets) < len(reused.sheets) / 4
    assert all(type(sheet) is Sheet for sheet in fresh.sheets)


def test_spoiling_one_result_leaves_the_next_whole():
    study = example("kraft-mill")
    spoiled = evaluate(study, reuse=True)
    for value in spoiled.values:
        value.plain = 7.0
    for sheet in spoiled.sheets:
        sheet.findings.clear()
    assert_alike(study)


def test_threads_with_different_winds_each_get_their_own_result():
    study = example("kraft-mill")
    wind = [f"event/{study.events[0].date}/wind"]
    studies = [correcting("", wind, times(1 + n / 7)).apply(study) for n in range(4)]
    with ThreadPoolExecutor(8) as pool:
        texts = list(pool.map(lambda each: dump_result(evaluate(each, reuse=True)), studies * 2))
    assert texts == [dump_result(evaluate(each)) for each in studies] * 2
    assert len(set(texts)) == len(studies)


def doubled(link):
    return fill_on_demand(Sheet(DOUBLE, "double"), NO_ENTRIES, {"x": link}, None, None)


def test_links_that_python_holds_equal_are_kept_apart():
    assert [str(doubled(constant(zero, "m"))["y"].plain) for zero in (0.0, -0.0)] == ["0.0", "-0.0"]
    assert [str(doubled(constant(one, "m"))["x"].plain) for one in (1.0, True)] == ["1.0", "True"]
    assert [doubled(constant(1.0, unit))["y"].plain for unit in ("m", "cm")] == [2.0, 0.02]


def test_what_a_procedure_marks_on_a_waiting_sheet_stays():
    sheet = doubled(constant(3.0, "m"))
    value = sheet["y"]
    value.note, value.estimated = "Marked", True
    assert value.origin is Origin.COMPUTED
    assert (sheet.lines["y"], value.note, value.estimated) == (value, "Marked", True)


def test_a_link_that_changes_afterwards_is_an_error_and_never_a_wrong_trace():
    link = constant(3.0, "m")
    sheet = doubled(link)
    link.plain = 4.0
    with pytest.raises(RuntimeError, match="changed after it was linked"):
        sheet.values()
