"""The table of a form, with a spare row to type in where the user decides the rows."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from html import escape
from typing import Any

from django.utils.safestring import SafeString

from forms_engine.core.forms.lines import Line
from forms_engine.core.sheets.findings import Finding
from forms_engine.core.sheets.layout import Block, derivation
from forms_engine.core.sheets.sheet import Sheet
from forms_engine.core.values.value import Origin, Value
from forms_engine.editing.texts import SERIES_FILE, UNCHOSEN, kinds_of, rows_fingerprint
from forms_engine.pages import controls
from forms_engine.pages.findings import Shown, shown
from forms_engine.pages.viewing import Viewing
from measures.units import pretty

_PROBE = 12  # rows that are enough to tell how a column is derived


def table_context(viewing: Viewing, block: Block) -> dict[str, Any]:
    sheet, table = block.first, block.first.form.table
    assert table is not None
    columns = block.columns()
    grows = viewing.editable and not sheet.fixed_rows
    units = {column.key: _commonest_unit(sheet, column) for column in columns}
    by_row: dict[int, list[Finding]] = defaultdict(list)
    for finding in sheet.findings:
        if finding.value and finding.value.row and finding.value.sheet is sheet:
            by_row[finding.value.row].append(finding)
    rows: list[tuple[SafeString, list[Shown]]] = [
        (
            _row(viewing, sheet, number, columns, units, by_row[number], grows),
            [shown(viewing, [finding]) for finding in by_row[number]],
        )
        for number in range(1, len(sheet.rows) + 1)
    ]
    if grows:
        last = min(max(len(rows) + 1, table.min_rows), table.max_rows)
        spare = range(len(rows) + 1, last + 1)
        rows += [(_spare_row(sheet, number, columns, units), []) for number in spare]
    elif table.last_row_first:
        rows.reverse()
    read_from = sheet.entries.lines.get(SERIES_FILE)
    return {
        "sheet": sheet,
        "declared": table,
        "heads": list(_heads(viewing, sheet, columns, units)),
        "rows": rows,
        "grows": grows,
        "span": len(columns) + 1 + grows,
        "seen": rows_fingerprint(sheet.entries.rows),
        "file": next(
            (f for f in viewing.study.attachments if read_from and f.sha256 == read_from.value),
            None,
        ),
        "interpretations": [column for column in columns if column.interpretation],
        "overrides": [
            v for row in sheet.rows for v in row.values() if v.origin is Origin.OVERRIDDEN
        ],
    }


def _commonest_unit(sheet: Sheet, column: Line) -> str:
    typed = (row[column.key].unit for row in sheet.entries.rows if column.key in row)
    counts = Counter(unit or column.unit for unit in typed)
    is_typed = any(controls.is_typed_here(row[column.key]) for row in sheet.rows[:_PROBE])
    return counts.most_common(1)[0][0] if counts and is_typed else column.unit


def _heads(
    viewing: Viewing, sheet: Sheet, columns: list[Line], units: dict[str, str]
) -> Iterator[dict[str, Any]]:
    for column in columns:
        probe = [row[column.key] for row in sheet.rows[:_PROBE]]
        typed = column.is_input and (
            not sheet.fixed_rows or any(map(controls.is_typed_here, probe))
        )
        formula, references = derivation(column, probe)
        # While the column is empty, the page alone remembers the unit that was picked.
        is_empty = all(column.key not in row for row in sheet.entries.rows)
        attributes = f'id="c-{escape(sheet.key)}:{column.key}"' + " data-keep" * is_empty
        # Any number is a likely time in some unit, so nothing could tell a wrong default.
        asks = is_empty and "time" in kinds_of(column.unit)
        unit = UNCHOSEN if asks else units[column.key]
        select = controls.unit_select(column, unit, attributes, column.label)
        yield {
            "line": column,
            "unit": select if viewing.editable and typed else pretty(column.unit),
            "formula": SafeString(formula),
            "references": references[:2] if not typed else [],
        }


def _row(
    viewing: Viewing,
    sheet: Sheet,
    number: int,
    columns: list[Line],
    units: dict[str, str],
    findings: list[Finding],
    grows: bool,
) -> SafeString:
    row, name = sheet.rows[number - 1], sheet.row_label(number)
    refused: set[Value | None] = {f.value for f in findings if f.level == "error"}
    cells = []
    for column in columns:
        value = row[column.key]
        label = f"{name}, {column.label}"
        html = controls.table_cell(viewing, value, label, value in refused, units[column.key])
        cells.append(f'<td class="{_alignment(column)}">{html}</td>')
    if grows:
        cells.append(
            f'<td class="row-tool"><button type="button" data-action="remove-row" '
            f'data-target="{escape(sheet.key)}" data-number="{number}" aria-label="Remove {escape(name)}" '
            f'title="Remove this row">×</button></td>'
        )
    left_out = ' class="left-out"' if "left_out" in row and row["left_out"].known else ""
    return SafeString(
        f'<tr id="row-{number}"{left_out}><th scope="row">{escape(name)}</th>{"".join(cells)}</tr>'
    )


def _spare_row(sheet: Sheet, number: int, columns: list[Line], units: dict[str, str]) -> SafeString:
    name, cells = escape(sheet.row_label(number)), []
    for column in columns:
        html = ""
        if column.is_input and column.kind != "file":
            key = f"{sheet.key}:{column.key}.{number}"
            attributes = (
                f'id="v-{escape(key)}" {controls.cell_attributes(key, None)} '
                f'aria-label="{name}, {escape(column.label)}"{controls.column_unit(sheet.key, column)}'
            )
            html = controls.field(column, None, attributes, unit=units[column.key])
        cells.append(f'<td class="{_alignment(column)}">{html}</td>')
    return SafeString(
        f'<tr id="row-{number}" class="spare"><th scope="row">{name}</th>{"".join(cells)}<td class="row-tool"></td></tr>'
    )


def _alignment(column: Line) -> str:
    return "num" if column.kind == "number" else "words"
