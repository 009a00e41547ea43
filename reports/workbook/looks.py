"""How a cell is shown: its style, its digits, and the height that its text needs."""

import math
import textwrap
from typing import Any

from forms_engine.core.formulas.formula import Plain

_RIGHT = {"align": "right"}
_WRAP = {"text_wrap": True}
_HEAD = {"bold": True, "bg_color": "#E3E9EC"}
_BOX = {"border": 1, "border_color": "#B9C4CA", **_RIGHT}
_STYLES: dict[str, dict[str, Any]] = {
    "": {},
    "title": {"bold": True, "font_size": 14, "font_color": "#14323D"},
    "head": _HEAD,
    "column": {**_HEAD, **_WRAP, **_RIGHT},
    "bold": {"bold": True, **_WRAP},
    "wrap": _WRAP,
    "muted": {"font_color": "#52636C"},
    "value": {**_WRAP, **_RIGHT},
    "result": {"bold": True, **_WRAP, **_RIGHT},
    "input": {"font_color": "#0B45B5", "bg_color": "#FFF9DB", **_BOX},
    "fixed": {"bg_color": "#F1F3F4", **_WRAP, **_RIGHT},
    "solved": {"bold": True, "bg_color": "#FCD9B8", **_BOX},
    "status": {"bold": True},
}
_DIGITS = 6
LINE = 15  # points
_TITLE, _TALLEST = 21, 409


def cell_format(style: str, digits: str, indented: bool) -> dict[str, Any]:
    """`indented` keeps a unit or a remark clear of the number to its left."""
    indent = {"align": "left", "indent": 1} if indented and "align" not in _STYLES[style] else {}
    return {"valign": "top", "num_format": digits, **_STYLES[style], **indent}


def number_format(now: Plain) -> str:
    """Only the display is rounded. A number that is short already shows as it was typed."""
    if not isinstance(now, float) or not now or not math.isfinite(now):
        return "General"
    if not 1e-3 <= abs(now) < 1e9:
        return "0.0000E+00"
    decimals = max(_DIGITS - 1 - math.floor(math.log10(abs(now))), 0)
    if math.isclose(round(now, decimals + 1), now, rel_tol=1e-13):
        return "General"
    return f"0.{'0' * decimals}".rstrip(".")


def height(now: Plain, style: str, width: float) -> int:
    """Stated in the file, since LibreOffice does not fit rows to their text on opening."""
    if style == "title":
        return _TITLE
    if not isinstance(now, str) or "text_wrap" not in _STYLES[style]:
        return LINE
    fits = int(width * (0.92 if "bold" in _STYLES[style] else 1))
    lines = len(textwrap.wrap(now, fits)) if len(now) > fits else 1
    return min(LINE * max(lines, 1), _TALLEST)
