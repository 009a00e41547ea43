"""A form's signed values, read from the frozen result alone, beside what today's engine gets."""

import json
import math
from dataclasses import dataclass
from typing import Any

from forms_engine.core.results.result import Result
from forms_engine.core.results.result_json import FITTED_TOLERANCE, sheet_values
from measures.numbers import show
from measures.units import pretty


@dataclass(frozen=True, slots=True)
class FrozenLine:
    key: str
    label: str
    unit: str
    signed: str
    today: str  # empty where it is the same


@dataclass(frozen=True, slots=True)
class FrozenSheet:
    heading: str
    about: str
    lines: list[FrozenLine]


def frozen_sheet(result_text: str, key: str, today: Result | None) -> FrozenSheet | None:
    frozen = json.loads(result_text)
    sheet = next((sheet for sheet in frozen["sheets"] if sheet["key"] == key), None)
    if sheet is None:
        return None
    legend = frozen["forms"][sheet["form"]]
    live = today.sheet(key) if today else None
    now = sheet_values(live) if live else {"lines": {}, "rows": []}
    lines = _lines("", sheet["lines"], now["lines"], legend["lines"])
    for index, row in enumerate(sheet["rows"]):
        row_now = now["rows"][index] if index < len(now["rows"]) else {}
        lines += _lines(f"Row {index + 1}: ", row, row_now, legend["columns"])
    return FrozenSheet(legend["heading"], sheet["about"], lines)


def _lines(
    prefix: str, signed: dict[str, Any], now: dict[str, Any], legend: dict[str, Any]
) -> list[FrozenLine]:
    return [
        FrozenLine(
            key if key[0].isdigit() or len(key) == 1 else "",
            prefix + legend[key]["label"],
            pretty(legend[key]["unit"]),
            _shown(value),
            "" if _same(value, now.get(key)) else _shown(now.get(key)) or "none",
        )
        for key, value in signed.items()
        if key in legend and (value is not None or now.get(key) is not None)
    ]


def _same(signed: Any, now: Any) -> bool:
    if isinstance(signed, float) and isinstance(now, float):
        return math.isclose(signed, now, rel_tol=FITTED_TOLERANCE, abs_tol=1e-15)
    return bool(signed == now)


def _shown(value: Any) -> str:
    if isinstance(value, bool):
        return "Yes" if value else "No"
    return show(value, 7) if isinstance(value, int | float) else value or ""
