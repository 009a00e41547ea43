"""Writes tabs to an .xlsx file."""

import io
from collections.abc import Iterable
from typing import Any

import xlsxwriter

from forms_engine.core.formula import Plain
from forms_engine.core.gaps import EMPTY, Gap
from reports.workbook.grid import Live, Tab

_RIGHT = {"align": "right"}
_BOX = {"border": 1, "border_color": "#B9C4CA", **_RIGHT}
_STYLES: dict[str, dict[str, Any]] = {
    "": {},
    "title": {"bold": True, "font_size": 14, "font_color": "#14323D"},
    "head": {"bold": True, "bg_color": "#E3E9EC"},
    "column": {"bold": True, "bg_color": "#E3E9EC", "text_wrap": True, **_RIGHT},
    "bold": {"bold": True},
    "wrap": {"text_wrap": True},
    "muted": {"font_color": "#52636C"},
    "value": _RIGHT,
    "result": {"bold": True, **_RIGHT},
    "input": {"font_color": "#0B45B5", "bg_color": "#FFF9DB", **_BOX},
    "fixed": {"bg_color": "#F1F3F4", **_RIGHT},
    "solved": {"bold": True, "bg_color": "#FCD9B8", **_BOX},
    "status": {"bold": True},
}
ATTENTION = "Attention"


def to_xlsx(tabs: Iterable[Tab], title: str) -> bytes:
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as workbook:
        workbook.set_properties({"title": title[:250]})
        formats = {
            (name, small): workbook.add_format(
                {"valign": "top", **style, **({"num_format": "0.0000E+00"} if small else {})}
            )
            for name, style in _STYLES.items()
            for small in (False, True)
        }
        alarm = workbook.add_format({"font_color": "#A4231B", "bg_color": "#FBE6E4"})
        for tab in tabs:
            worksheet = _add_worksheet(workbook, tab)
            for (row, column), (content, style) in tab.cells.items():
                now = content.now if isinstance(content, Live) else content
                small = isinstance(now, float) and (0 < abs(now) < 1e-3 or abs(now) >= 1e9)
                _write(worksheet, row, column, content, formats[style, small])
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
    worksheet.set_landscape()
    if last < 12:
        worksheet.fit_to_pages(1, 0)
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
