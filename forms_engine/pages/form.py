"""One form as EPA lays it out, with the zones side by side."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any

from django.http import Http404
from django.utils.safestring import SafeString

from forms_engine.core.forms.documents import DOCUMENTS, document_of, printed_number
from forms_engine.core.forms.lines import Line
from forms_engine.core.plots.plot import Plot
from forms_engine.core.plots.svg import plot_svg
from forms_engine.core.sheets.findings import Finding
from forms_engine.core.sheets.layout import Block, derivation
from forms_engine.core.sheets.sheet import Sheet
from forms_engine.core.study.inputs import MAX_ZONES
from forms_engine.core.values.notation import name_markup
from forms_engine.core.values.value import Origin, Value
from forms_engine.pages import controls
from forms_engine.pages.findings import Shown, shown
from forms_engine.pages.table import table_context
from forms_engine.pages.tasks import MOST_LISTED, STATES, form_tabs, state_of
from forms_engine.pages.viewing import Viewing
from measures.units import pretty

_WIDEST_TABLE = 8  # columns


def form_context(viewing: Viewing, sheet_key: str) -> dict[str, Any]:
    found = (b for b in viewing.blocks if any(sheet.key == sheet_key for sheet in b.sheets))
    block = next(found, None)
    if block is None:
        raise Http404
    first, table = block.first, block.first.form.table
    findings = _findings(viewing, block)
    heads = block.column_heads
    rows = [_row(viewing, heads, line, values, findings) for line, values in block.lines()]
    if not printed_number(first.form_id):
        rows = _in_use(rows)
    turned = _turned(viewing, block, findings)
    keys = [line.key for line in first.form.lines]
    above = set(keys[: keys.index(table.after) + 1]) if table and table.after else set()
    laid_out = {value for _, values in block.lines() for value in values}
    position = viewing.blocks.index(block)
    return {
        "viewing": viewing,
        "block_": block,
        "sheet": first,
        "state": STATES[state_of(block.sheets)],
        "form_tabs": form_tabs(viewing, block),
        "numbered": any(row["number"] for row in rows),
        "upper_lines": [row for row in rows if row["line"].key in above],
        "table": table_context(viewing, block) if table and not turned else None,
        "turned": turned,
        "form_basis": first.basis,  # a template's sheet.basis finds Form 14's line of that key
        "source": _source(first),
        "lower_lines": [row for row in rows if row["line"].key not in above],
        "general_findings": [
            item
            for value, items in findings.items()
            if value not in laid_out and not (value and value.row and value.sheet is first)
            for item in items
        ],
        "needs": _needs(viewing, block),
        "plots": drawn(plot for sheet in block.sheets for plot in sheet.plots()),
        "previous": viewing.blocks[position - 1] if position else None,
        "next": viewing.blocks[position + 1] if position + 1 < len(viewing.blocks) else None,
        "siblings": [
            (
                other.scope.label or "The whole evaluation",
                viewing.sheet_url(other.first.key),
                other is block,
            )
            for other in _siblings(viewing, block)
        ],
    }


def _in_use(rows: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """Only a printed form needs to show the lines that do not apply."""
    kept, section = [], ""
    for row in rows:
        section = row["section"] or section
        if not row["unused"] or row["findings"]:
            kept.append(row | {"section": section})
            section = ""
    return kept


def _source(sheet: Sheet) -> str:
    """A numbered form is cited by its document, and any other by its own source."""
    document = DOCUMENTS.get(document_of(sheet.form_id), "")
    return document if printed_number(sheet.form_id) else sheet.form.source or document


def _is_turned(block: Block) -> bool:
    """A table of many columns and few rows reads better with its rows side by side."""
    sheet = block.first
    is_short = sheet.fixed_rows and 0 < len(sheet.rows) <= MAX_ZONES
    return bool(is_short) and len(block.columns()) > _WIDEST_TABLE


def _turned(
    viewing: Viewing, block: Block, findings: dict[Value | None, list[Shown]]
) -> dict[str, Any] | None:
    if not _is_turned(block):
        return None
    sheet, columns = block.first, block.columns()
    heads = [sheet.row_label(number) for number in range(1, len(sheet.rows) + 1)]
    rows = [_row(viewing, heads, each, list(sheet.column(each.key)), findings) for each in columns]
    return {"heads": heads, "rows": rows}


def _needs(viewing: Viewing, block: Block) -> list[tuple[str, str]]:
    """What is missing and has no field on this page, each with the address of its place."""
    found = {
        need.label: viewing.spot_url(need) if need.place else ""
        for sheet in block.sheets
        for need in sheet.needs()
        if need.sheet is None or need in sheet.shortfalls
    }
    return list(found.items())


def drawn(plots: Iterable[Plot]) -> list[tuple[str, SafeString]]:
    return [(plot.title, SafeString(svg)) for plot in plots if (svg := plot_svg(plot))]


def _findings(viewing: Viewing, block: Block) -> dict[Value | None, list[Shown]]:
    """By the value that they stand beside. One that several zones share is said once."""
    groups: dict[tuple[object, ...], list[Finding]] = defaultdict(list)
    for sheet in block.sheets:
        for finding in sheet.findings:
            line = finding.value.line if finding.value else None
            row = finding.value.row if finding.value else None
            words = (finding.message, finding.answer, finding.outdated_answer)
            groups[line and line.key, row, finding.code, words].append(finding)
    found = defaultdict(list)
    for group in groups.values():
        zones = [str(f.sheet.scope.zone) for f in group if f.sheet and len(block.sheets) > 1]
        prefix = f"Zone{'s' * (len(zones) > 1)} {', '.join(zones)}: " if zones else ""
        if (value := group[0].value) and value.row and value.sheet:
            prefix = f"{value.sheet.row_label(value.row)}: "
        found[value].append(shown(viewing, group, prefix))
    for value, finding in _about_the_record(viewing, block):
        in_rows = value.row and not _is_turned(block)
        found[None if in_rows else value].append(shown(viewing, [finding]))
    return found


def _about_the_record(viewing: Viewing, block: Block) -> Iterator[tuple[Value, Finding]]:
    """Each warning about a recorded value, with the first line here that takes it in."""
    said = {finding.key for sheet in block.sheets for finding in sheet.findings}
    waiting = [f for f in viewing.result.findings if f.level == "warning" and f.key not in said]
    by_place = {place: finding for finding in waiting for place in finding.all_places}
    for sheet in block.sheets if by_place else ():
        for value in sheet.values():
            for place in _places_behind(value):
                if (finding := by_place.get(place)) and finding.key not in said:
                    said.add(finding.key)
                    yield value, finding


def _places_behind(value: Value) -> set[str]:
    """The fields of the record that reach a line without a calculation on another form."""
    places, seen, waiting = set(), set(), [value]
    while waiting:
        root = waiting.pop().root()
        if root.place:
            places.add(root.place)
        elif root.sheet is None and root not in seen:
            seen.add(root)
            waiting += root.inputs()
    return places


def _row(
    viewing: Viewing,
    heads: list[str],
    line: Line,
    values: list[Value],
    findings: dict[Value | None, list[Shown]],
) -> dict[str, Any]:
    here = [item for value in values for item in findings.get(value, ())]
    refused = {f.value for item in here for f, _ in item.occurrences if f.level == "error"}
    formula, references = derivation(line, values)
    name = f"Line {line.key}, {line.label}" if line.key[0].isdigit() else line.label
    heads = heads if len(values) > 1 else [""]
    typed = [viewing.editable and controls.is_typed_here(value) for value in values]
    is_numbered = line.key[0].isdigit() or (bool(values[0].row) and len(line.key) == 1)
    number = line.key if is_numbered else ""
    is_short_key = len(line.key) <= 4 and not is_numbered and not line.key.islower()
    symbol = line.symbol or (line.key if is_short_key else "")
    if re.search(rf"\b{re.escape(symbol)}\b", line.label):
        symbol = ""
    return {
        "line": line,
        "section": line.section,
        "number": number,
        "formula": SafeString(formula),
        "references": [
            text
            for text in references
            if text != "overridden" and not (all(typed) and text in ("entered", "default"))
        ],
        "cells": [
            controls.line_cell(
                viewing, value, f"{name}, {head}".strip(", "), value in refused, len(values) > 1
            )
            for value, head in zip(values, heads, strict=True)
        ],
        "symbol": SafeString(name_markup(symbol)) if symbol else "",
        "unit": controls.own_unit_select(values[0], name) if typed == [True] else pretty(line.unit),
        "findings": here,
        "overrides": [v for v in values if v.origin is Origin.OVERRIDDEN and v.state != "empty"],
        "unused": all(value.state == "empty" for value in values) and not any(typed),
        "wordy": line.kind in ("text", "file", "choice"),
    }


def _siblings(viewing: Viewing, block: Block) -> list[Block]:
    """The form's copies. Of many: this compound's other days, and this day's other compounds."""
    copies = [other for other in viewing.blocks if other.first.form_id == block.first.form_id]
    if len(copies) <= MOST_LISTED:
        return copies
    here = block.first.scope
    return [
        other
        for other in copies
        if other.first.scope.event == here.event or other.first.scope.compound == here.compound
    ]
