"""Writes tabs to an .xlsx file."""

import io
from collections.abc import Iterable
from functools import cache
from typing import Any

import xlsxwriter

from forms_engine.core.formulas.formula import Plain
from forms_engine.core.formulas.gaps import EMPTY, Gap
from reports.workbook import looks
from reports.workbook.grid import Live, Tab

ATTENTION = "Attention"


def to_xlsx(tabs: Iterable[Tab], title: str) -> bytes:
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as workbook:
        workbook.set_properties({"title": title[:250]})
        format_of = cache(lambda *look: workbook.add_format(looks.cell_format(*look)))
        alarm = workbook.add_format({"font_color": "#A4231B", "bg_color": "#FBE6E4"})
        for tab in tabs:
            worksheet = _add_worksheet(workbook, tab)
            heights: dict[int, int] = {}
            for (row, column), (content, style) in tab.cells.items():
                now = content.now if isinstance(content, Live) else content
                look = format_of(style, looks.number_format(now), column > 1)
                _write(worksheet, row, column, content, look)
                height = looks.height(now, style, tab.widths[min(column, len(tab.widths) - 1)])
                if height > heights.get(row, looks.LINE):
                    heights[row] = height
                    worksheet.set_row(row, height)
                if style == "status":
                    rule = {
                        "type": "text",
                        "criteria": "begins with",
                        "value": ATTENTION,
                        "format": alarm,
                    }
                    worksheet.conditional_format(row, column, row, column, rule)
    return file.getvalue()


def _add_worksheet(workbook: Any, tab: Tab) -> Any:
    worksheet = workbook.add_worksheet(tab.name)
    last = max(len(tab.widths) - 1, *(column for _, column in tab.cells))
    for column, width in enumerate(tab.widths):
        worksheet.set_column(column, last if column == len(tab.widths) - 1 else column, width)
    if any(tab.frozen):
        worksheet.freeze_panes(*tab.frozen)
        worksheet.repeat_rows(tab.frozen[0] - 1)
    worksheet.set_footer("&L&A&RPage &P of &N")
    worksheet.set_landscape()
    if last < 12:
        worksheet.fit_to_pages(1, 0)
    else:
        worksheet.set_print_scale(50)
        worksheet.repeat_columns(0, 2)
    return worksheet


def _write(worksheet: Any, row: int, column: int, content: Live | Plain, style: Any) -> None:
    if isinstance(content, Live):
        now = content.now
        cached = "" if now is EMPTY else "#N/A" if isinstance(now, Gap) else now
        formula = f"{{={content.formula}}}" if content.array else f"={content.formula}"
        worksheet.write_formula(row, column, formula, style, cached)
    elif isinstance(content, Gap) or content == "":
        worksheet.write_blank(row, column, None, style)
    elif isinstance(content, bool):
        worksheet.write_boolean(row, column, content, style)
    elif isinstance(content, str):
        worksheet.write_string(row, column, content, style)
    else:
        worksheet.write_number(row, column, content, style)
