"""Puts the workbook's tabs together, behind a summary."""

from dataclasses import dataclass

from forms_engine.core.results.result import ENGINE_VERSION, VERDICT_WORDS, Result, Verdict
from forms_engine.core.study.inputs import Study
from forms_engine.core.values.value import Value
from measures.units import pretty
from reports.workbook.cells import CellWriter
from reports.workbook.checks import checks_tab, overall_state
from reports.workbook.grid import Live, Spot, Tab
from reports.workbook.terms import literal

_LEGEND = (
    ("input", "Yellow: an input. Change it, and everything that depends on it follows."),
    ("fixed", "Grey: a name or a choice. The forms were picked by it, so change it in Fbio."),
    (
        "solved",
        "Orange: a solved or fitted value. It is a constant; the Checks tab says when it is stale.",
    ),
)
_NOTES = (
    "Every other figure is a formula. #N/A means that an input is missing or that a stop bars the line.",
    "Warnings and the ranges of inputs are not tested again here.",
    "This workbook is not the signed record. EPA has not reviewed or approved Fbio.",
)


@dataclass(frozen=True)
class Assembly:
    tabs: list[Tab]
    spots: dict[Value, Spot]
    typed: dict[Value, Spot]
    held: list[Value]


def assemble(study: Study, result: Result, source: str = "") -> Assembly:
    cells = CellWriter(result)
    checks = checks_tab(result, cells)
    summary = _summary(study, result, cells, checks, source)
    tabs = [summary, cells.inputs, *cells.forms, cells.steps, checks]
    return Assembly(tabs, cells.spots, cells.typed, cells.held)


def _summary(study: Study, result: Result, cells: CellWriter, checks: Tab, source: str) -> Tab:
    tab = Tab("Summary", (72, 18, 14, 22))
    tab.add_row(study.title or result.title, style="title")
    tab.add_row(
        f"{study.facility.name}, {study.unit.name}"
        + " (made-up example data)" * study.facility.made_up
    )
    tab.add_row(f"{result.title}. Fbio, engine {ENGINE_VERSION}", style="muted")
    tab.add_row(source, style="muted")
    tab.at(tab.add_row("State of this workbook"), 1).put(overall_state(checks), "status")
    tab.add_row()
    head = tab.add_row("Result", "", "Unit", "", style="head")
    tab.at(head, 1).put("Now", "column")
    tab.at(head, 3).put("As Fbio computed it", "column")

    def add(label: str, value: Value) -> None:
        row = tab.add_row(label, "", pretty(value.unit), style="wrap")
        tab.at(row, 1).put(Live(cells.term(value, tab).or_else('""'), value.plain), "result")
        tab.at(row, 3).put(value.plain, "value")

    for figure in result.figures:
        add(figure.label, figure.value)
    for verdict in result.verdicts:
        tab.add_row()
        row = tab.add_row(f"{verdict.title} ({verdict.citation})", style="wrap")
        tab.at(row, 1).put(_live_verdict(verdict, cells, tab), "result")
        tab.at(row, 3).put(verdict.words, "value")
        for value in (verdict.measure, verdict.limit, verdict.margin):
            add(f"    {value.label}", value)
    tab.add_row()
    if result.statements:
        for statement in result.statements:
            tab.add_row(statement, style="wrap")
        tab.add_row()
    tab.add_row("How to use it", "", "", "", style="head")
    for style, meaning in _LEGEND:
        tab.at(tab.add_row(meaning, style="wrap"), 1).put("", style)
    for note in _NOTES:
        tab.add_row(note, style="wrap")
    return tab


def _live_verdict(verdict: Verdict, cells: CellWriter, tab: Tab) -> Live:
    """Only the comparison is live: whether a shortfall is excused is for Fbio to say."""
    met, short, unknown = (
        literal(text).text
        for text in (VERDICT_WORDS["met"], "Short of the limit", VERDICT_WORDS["undetermined"])
    )
    test = cells.term(verdict.met, tab).or_else("NA()")
    now = met if verdict.met.plain is True else short if verdict.met.plain is False else unknown
    return Live(f"IFERROR(IF({test},{met},{short}),{unknown})", now.strip('"'))
