"""Lays out one tab for each form, and gives every line and table cell its spot."""

import re
import textwrap

from forms_engine.core.forms.lines import Line
from forms_engine.core.formulas.formula import formula
from forms_engine.core.results.result import Result
from forms_engine.core.sheets.sheet import Sheet
from forms_engine.core.values.naming import Naming
from forms_engine.core.values.notation import formula_markup, plain_text
from forms_engine.core.values.value import Value
from measures.units import pretty
from reports.workbook.grid import Spot, Tab

_FIRST_VALUE_COLUMN = 3
_LONGEST_NAME = 31  # that Excel allows a tab


def form_tabs(result: Result, spots: dict[Value, Spot]) -> list[Tab]:
    by_form: dict[str, list[Sheet]] = {}
    for sheet in result.sheets:
        by_form.setdefault(sheet.form_id, []).append(sheet)
    tabs: list[Tab] = []
    for sheets in by_form.values():
        first = sheets[0]
        name = re.sub(r"[\[\]:*?/\\]", "", first.name).replace("'", "’")
        name = textwrap.shorten(name, _LONGEST_NAME, placeholder="…")
        if any(tab.name.lower() == name.lower() for tab in tabs):
            name = first.form_id[:_LONGEST_NAME]
        tab = Tab(name, (9, 62, 20, 16))
        tab.add_row(first.heading, style="title")
        tab.add_row(first.basis, style="muted")
        if first.form.table is None and not any(line.solve for line in first.form.lines):
            _side_by_side(tab, sheets, spots)
        else:
            for sheet in sheets:
                _stacked(tab, sheet, spots)
        tabs.append(tab)
    return tabs


def _label(line: Line) -> str:
    return f"{line.label} ({line.symbol})" if line.symbol else line.label


def _line_row(tab: Tab, line: Line) -> int:
    if line.section:
        tab.add_row("", line.section, style="bold")
    key = line.key if line.key.isdigit() else line.notation
    return tab.add_row(
        key, _label(line), pretty(line.unit), style="bold" if line.result else "wrap"
    )


def _formula_text(sheet: Sheet, line: Line) -> str:
    if not line.formula:
        return ""
    return f"= {plain_text(formula_markup(formula(line.formula), Naming(sheet.form)))}"


def _side_by_side(tab: Tab, sheets: list[Sheet], spots: dict[Value, Spot]) -> None:
    head = tab.add_row("Line", "Item", "Unit", style="head")
    tab.frozen = (head + 1, _FIRST_VALUE_COLUMN)
    for column, sheet in enumerate(sheets, _FIRST_VALUE_COLUMN):
        tab.at(head, column).put(sheet.scope.label or "Value", "column")
    for line in sheets[0].form.lines:
        if any(line.key in sheet.lines for sheet in sheets):
            row = _line_row(tab, line)
            for column, sheet in enumerate(sheets, _FIRST_VALUE_COLUMN):
                if line.key in sheet.lines:
                    spots[sheet[line.key]] = tab.at(row, column)
            tab.at(row, _FIRST_VALUE_COLUMN + len(sheets)).put(
                _formula_text(sheets[0], line), "muted"
            )


def _stacked(tab: Tab, sheet: Sheet, spots: dict[Value, Spot]) -> None:
    tab.add_row()
    tab.add_row("Line", sheet.scope.label or "Item", "Unit", "", style="head")
    after = sheet.form.table.after if sheet.form.table else None
    if after == "":
        _table(tab, sheet, spots)
    for line in sheet.form.lines:
        if line.key in sheet.lines:
            row = _line_row(tab, line)
            spots[sheet[line.key]] = tab.at(row, _FIRST_VALUE_COLUMN)
            tab.at(row, _FIRST_VALUE_COLUMN + 1).put(_formula_text(sheet, line), "muted")
        if line.key == after:
            _table(tab, sheet, spots)


def _table(tab: Tab, sheet: Sheet, spots: dict[Value, Spot]) -> None:
    head = tab.add_row("", "", "", style="head")
    for column, line in enumerate(sheet.form.column.values(), _FIRST_VALUE_COLUMN):
        letter, unit = (
            f"{line.key}. " * (len(line.key) == 1),
            f" ({pretty(line.unit)})" * bool(line.unit),
        )
        tab.at(head, column).put(f"{letter}{line.label}{unit}", "column")
    for number, cells in enumerate(sheet.rows, 1):
        row = tab.add_row("", sheet.row_label(number))
        for column, cell in enumerate(cells.values(), _FIRST_VALUE_COLUMN):
            spots[cell] = tab.at(row, column)
