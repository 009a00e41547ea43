"""Values of records: comparing them, showing them, and keeping them for undo."""

import datetime
import math
from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import Any

from facilities.importing.monitored import HOURS
from facilities.models import Event, InletReading, LoggedDay, Record, Sample, ZoneReading
from measures.numbers import exact
from measures.readings import parse_reading
from measures.units import Quantity
from readers.cells.table import clean

MODELS: dict[str, type[Record]] = {
    "event": Event,
    "zonereading": ZoneReading,
    "inletreading": InletReading,
    "sample": Sample,
    "loggedday": LoggedDay,
}
_KEPT_AS_TEXT = (Quantity, datetime.datetime)
_shown_quantity = lru_cache(maxsize=256)(Quantity.shown)  # limits recur on every row


def is_blank(value: object) -> bool:
    return value is None or value is False or value == ""


def same(first: object, second: object) -> bool:
    """132 mg/L is the same as 132,000 µg/L."""
    if first == second:
        return True
    if isinstance(first, Quantity) and isinstance(second, Quantity):
        return math.isclose(first.number, second.to(first.unit), rel_tol=1e-11, abs_tol=1e-300)
    return isinstance(first, str) and isinstance(second, str) and clean(first) == clean(second)


def same_reading(first: str, second: str) -> bool:
    one, other = parse_reading(first), parse_reading(second)
    return one.detected == other.detected and same(one.quantity, other.quantity)


def shown(value: object) -> str:
    if isinstance(value, Quantity):
        return _shown_quantity(value)
    if isinstance(value, bool):
        return "Yes" if value else "No"
    return "" if value is None else str(value)


def shown_figure(values: Mapping[str, Any], name: str) -> str:
    height = values.get("wind_height")
    return shown(values[name]) + (f" at {shown(height)}" if height else "")


def shown_result(values: Mapping[str, Any]) -> str:
    parts = [shown(values["value"]) if values["detected"] else "Non-detect"]
    for name, label in (("qualifier", "qualifier"), ("mdl", "MDL"), ("reporting_limit", "RL")):
        if values[name]:
            parts.append(f"{label} {shown(values[name])}")
    if values["sampled_at"]:
        parts.append(f"at {values['sampled_at']:%H:%M}")
    return ", ".join(filter(None, [*parts, values["method"]]))


def values_of(record: Record, names: Iterable[str]) -> dict[str, Any]:
    """A logged day's are texts, by parameter's key or `HOURS`."""
    if isinstance(record, LoggedDay):
        texts = record.readings | {HOURS: None if record.hours is None else exact(record.hours)}
        return {name: texts.get(name) for name in names}
    return {name: getattr(record, name) for name in names}


def as_json(values: Mapping[str, Any]) -> dict[str, Any]:
    return {
        name: str(value) if isinstance(value, _KEPT_AS_TEXT) else value
        for name, value in values.items()
    }


def assign(record: Record, values: Mapping[str, Any]) -> None:
    """Takes values as they are or as `as_json` wrote them."""
    if isinstance(record, LoggedDay):
        texts = values_of(record, [HOURS, *record.readings]) | dict(values)
        record.hours = None if (hours := texts.pop(HOURS)) is None else float(hours)
        record.readings = {key: text for key, text in texts.items() if text is not None}
        return
    for name, value in values.items():
        field: Any = record._meta.get_field(name)
        setattr(record, name, field.to_python(value))
