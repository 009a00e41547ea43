"""Lines and checks that several forms print alike."""

from forms_engine.core.forms.lines import COUNT, LIKELY_WATER, LIQUID, Check, Line, Table
from forms_engine.core.study.inputs import MAX_ZONES

HENRY_UNIT = "atm/mol fraction"
HENRY_VOLUME_UNIT = "atm-m3/mol"
HENRY_RATIO_UNIT = "gas/liquid"
K1_UNIT = "L/g-hr"


def temperature(key: str, label: str = "Temperature of the liquid", symbol: str = "") -> Line:
    return Line(key, label, "°C", symbol=symbol, valid=LIQUID, likely=LIKELY_WATER)


def zone_table(*columns: Line, after: str, last_row_first: bool = False) -> Table:
    return Table(
        columns, row_name="Zone", after=after, max_rows=MAX_ZONES, last_row_first=last_row_first
    )


def zone_count(key: str) -> Line:
    return Line(
        key,
        "Number of zones",
        default_formula="rows",
        default_note="The number of rows in the table.",
        valid=COUNT,
    )


def zone_count_check(key: str, bars: tuple[str, ...]) -> Check:
    message = f"Line {key} says {{L{key}}} zones, but the table has {{rows}}."
    return Check("error", "zone-count", f"L{key} != rows", message, line=key, bars=bars)


def recycle_flow_check(concentration: str, flow: str, bars: tuple[str, ...]) -> Check:
    """The two lines are both numbered, or both named."""
    prefix, to_clear = (
        ("L", f"line {concentration}") if flow.isdigit() else ("", "the concentration")
    )
    return Check(
        "error",
        "recycle-flow",
        f"{prefix}{concentration} > 0 and not present({prefix}{flow})",
        f"A recycle concentration is given without a recycle flow. Enter the flow, or clear {to_clear}.",
        line=flow,
        bars=bars,
    )
