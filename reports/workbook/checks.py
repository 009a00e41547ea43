"""The Checks tab: live tests that say when the workbook has stopped following the forms."""

import math
from collections.abc import Sequence

from forms_engine.core.results.result import Result
from forms_engine.core.values.trace import method, where
from forms_engine.core.values.value import Value
from reports.workbook.cells import CellWriter
from reports.workbook.grid import Live, Tab
from reports.workbook.terms import ATOM, literal
from reports.workbook.xlsx import ATTENTION

_GOOD = "OK"
_USE_FBIO = "Make this change in Fbio, and download the workbook again."


def checks_tab(result: Result, cells: CellWriter) -> Tab:
    tab = Tab("Checks", (70, 26, 14, 90), frozen=(2, 0))
    tab.add_row("Checks: what this workbook cannot recalculate", style="title")
    tab.add_row("Item", "State", "Residual", "If it needs attention", style="head")
    for value in cells.held:
        if value.residual is not None and value.known:
            _check_solved(tab, cells, value, value.residual)
        else:
            advice = f"{method(value)} It is a constant here. {_USE_FBIO}".strip()
            _add(tab, _name(value), _unchanged(cells, list(value.inputs())), "stale", advice)
    for decision in result.decisions:
        if isinstance(decision.plain, bool):
            holds = f"{cells.term(decision, tab).text}={literal(decision.plain).text}"
            label = f"{decision.label}: {decision.shown().lower()}"
            _add(
                tab, label, holds, "changed", f"This decides which forms are filled in. {_USE_FBIO}"
            )
    for sheet in result.sheets:
        for key, line in sheet.form.column.items():
            column = sheet.column(key)
            if (
                line.needed is True
                and column
                and all(cell in cells.typed and cell.known for cell in column)
            ):
                label = f"{sheet.name}, {line.label} ({sheet.scope.label})".removesuffix(" ()")
                holds = f"COUNT({cells.cell_range(column, tab)})={len(column)}"
                _add(tab, label, holds, "blank or text", "Every row of this column needs a number.")
    return tab


def overall_state(tab: Tab) -> Live:
    states = f"'{tab.name}'!B3:B{max(tab.rows, 3)}"
    advice = f"{ATTENTION}: the figures below no longer hold. See the Checks tab."
    return Live(
        f'IF(SUMPRODUCT(--(LEFT({states},{len(ATTENTION)})="{ATTENTION}"))>0,"{advice}","{_GOOD}")',
        _GOOD,
    )


def _name(value: Value) -> str:
    return f"{where(value)}: {value.label}" if value.sheet else value.label


def _state(holds: str, fault: str) -> Live:
    return Live(
        f'IF(IFERROR({holds},FALSE),"{_GOOD}",{literal(f"{ATTENTION}: {fault}").text})', _GOOD
    )


def _add(tab: Tab, label: str, holds: str, fault: str, advice: str) -> int:
    row = tab.add_row(label, "", "", advice, style="wrap")
    tab.at(row, 1).put(_state(holds, fault), "status")
    return row


def _check_solved(tab: Tab, cells: CellWriter, value: Value, residual: Value) -> None:
    spot, residual_spot = cells.spots[value], cells.spots[residual]
    scale = max((abs(item.number or 0) for item in residual.inputs()), default=0) or 1
    # Goal Seek stops at a change of 0.001 unless told otherwise.
    holds = f"ABS({residual_spot.seen_from(None)})<={literal(float(f'{scale * 1e-5:.1e}')).text}"
    advice = (
        f"Use Goal Seek on the tab {spot.tab.name}: set cell {residual_spot.address} "
        f"to 0 by changing cell {spot.address}."
    )
    row = _add(tab, _name(value), holds, "stale", advice)
    tab.at(row, 2).put(Live(residual_spot.seen_from(tab), residual.plain), "value")
    spot.tab.at(spot.row, spot.column + 1).put(Live(residual_spot.address, residual.plain), "value")
    spot.tab.at(spot.row, spot.column + 2).put("← residual", "muted")
    spot.tab.at(spot.row, spot.column + 3).put(_state(holds, f"stale. {advice}"), "status")


def _unchanged(cells: CellWriter, inputs: Sequence[Value]) -> str:
    """Compares a fingerprint that weighs each input alike, whatever its size."""
    numbers = [
        item
        for item in dict.fromkeys(inputs)
        if item.state in ("known", "empty") and item in cells.spots
    ]
    numbers = [item for item in numbers if not isinstance(item.plain, str | bool)]
    if not numbers:
        return "TRUE"
    column = cells.cell_range(numbers, None)
    now = math.fsum(
        n * math.log(abs(v.number or 0) + 1e-300) for n, v in enumerate(numbers, 1) if v.known
    )
    position = f"(ROW({column})-MIN(ROW({column}))+1)"
    fingerprint = f"SUM(IF(ISNUMBER({column}),{position}*LN(ABS({column})+1E-300),0))"
    cell = cells.helper(
        "Fingerprint of the inputs of a fitted value", Live(fingerprint, now, array=True)
    )
    return f"ABS({cell}-{literal(now).within(ATOM)})<1E-6"
