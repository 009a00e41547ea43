"""A Result as JSON data: what `fbio evaluate --json` prints and a submission freezes."""

import json
import math
from typing import Any

from forms_engine.core.results.result import ENGINE_VERSION, Fate, Result
from forms_engine.core.sheets.findings import Finding, Need
from forms_engine.core.sheets.sheet import Sheet
from forms_engine.core.values.trace import where
from forms_engine.core.values.value import Value

TOLERANCE = 1e-9
# A fit or a search stops within its own tolerance, which differs a little between machines.
FITTED_TOLERANCE = 1e-6


def sheet_values(sheet: Sheet) -> dict[str, Any]:
    return {
        "lines": {key: value.value for key, value in sheet.lines.items()},
        "rows": [{key: cell.value for key, cell in row.items()} for row in sheet.rows],
    }


def finding_json(finding: Finding) -> dict[str, Any]:
    return {
        "level": finding.level,
        "code": finding.code,
        "message": finding.message,
        "where": finding.where,
    }


def need_json(need: Need) -> dict[str, Any]:
    return {"level": "missing", "code": "missing", "message": f"Still needed: {need.label}."}


def _fate_json(fate: Fate) -> dict[str, Any]:
    fractions = {"fbio": fate.fbio.value, "fe": fate.fe.value, "fr": fate.fr.value}
    if fate.event is None:
        return {"compound": fate.compound.key, "name": fate.compound.name, **fractions}
    return {
        "date": fate.event.isoformat(),
        "compound": fate.compound.key,
        **fractions,
        "KL": [value.value for value in fate.kl],
        "concentrations": [value.value for value in fate.concentrations],
    }


def result_to_json(result: Result) -> dict[str, Any]:
    return {
        "format": "fbio-result",
        "version": 1,
        "engine": ENGINE_VERSION,
        "procedure": result.procedure,
        "fbio": result.fbio.value if result.fbio else None,
        "figures": [
            {
                "label": f.label,
                "value": f.value.value,
                "unit": f.value.unit,
                "shown": result.shown(f.value),
            }
            for f in result.figures
        ],
        "verdicts": [
            {
                "state": verdict.state,
                "title": verdict.title,
                "citation": verdict.citation,
                "measure": verdict.measure.value,
                "limit": verdict.limit.value,
                "margin": verdict.margin.value,
                "unit": verdict.measure.unit,
                "explanation": verdict.explanation,
            }
            for verdict in result.verdicts
        ],
        "statements": result.statements,
        "compounds": [_fate_json(fate) for fate in result.fates if fate.event is None],
        "days": [_fate_json(fate) for fate in result.fates if fate.event is not None],
        "findings": [
            {**finding_json(f), "key": f.key, "answer": f.answer} for f in result.findings
        ],
        "missing": [need.label for need in result.missing],
        "overrides": [{**_change_json(v), "reason": v.note} for v in result.overrides],
        "changed_defaults": [_change_json(value) for value in result.changed_defaults],
        "can_be_signed": not result.obstacles,
        "sheets": [
            {"key": s.key, "form": s.form_id, "about": s.scope.label, **sheet_values(s)}
            for s in result.sheets
        ],
        "forms": {sheet.form_id: _legend(sheet) for sheet in result.sheets},
    }


def dump_result(result: Result) -> str:
    """The same result always gives the same text."""
    return json.dumps(result_to_json(result), indent=1, ensure_ascii=False, allow_nan=False) + "\n"


def _change_json(value: Value) -> dict[str, Any]:
    replaced = value.replaced or value.default
    return {
        "key": value.key,
        "where": where(value),
        "label": value.label,
        "value": value.value,
        "unit": value.unit,
        "replaced": replaced.to(value.unit).value if replaced and replaced.known else None,
    }


def _legend(sheet: Sheet) -> dict[str, Any]:
    """Labels and units, so that a frozen result can be read without the catalog of its day."""
    lines, columns = sheet.form.lines_of(sheet.form_id), sheet.form.column.values()
    return {
        "heading": sheet.heading,
        "lines": {line.key: {"label": line.label, "unit": line.unit} for line in lines},
        "columns": {line.key: {"label": line.label, "unit": line.unit} for line in columns},
    }


def differences(frozen: dict[str, Any], today: dict[str, Any]) -> list[str]:
    """Where today's result departs from a frozen one. New lines and new wording do not count."""
    found = _differences(frozen.get("fbio"), today["fbio"], "fbio", TOLERANCE)
    for part in ("compounds", "days", "verdicts"):
        found += _differences(frozen.get(part, []), today[part], part, TOLERANCE)
    found += _differences(frozen.get("figures", []), today["figures"], "figures", FITTED_TOLERANCE)
    states = [
        [verdict.get("state") for verdict in each.get("verdicts", [])] for each in (frozen, today)
    ]
    if states[0] != states[1]:
        found.append(f"verdicts: {states[0]} then, {states[1]} now")
    sheets = {sheet["key"]: sheet for sheet in today["sheets"]}
    for sheet in frozen.get("sheets", []):
        found += _differences(sheet, sheets.get(sheet["key"]), sheet["key"], FITTED_TOLERANCE)
    return found


def _differences(then: Any, now: Any, path: str, tolerance: float) -> list[str]:
    if isinstance(then, dict) and isinstance(now, dict):
        # A solved line's residual is rounding noise around zero.
        keys = [key for key in then if key != "residual"]
        return [
            d
            for key in keys
            for d in _differences(then[key], now.get(key), f"{path} {key}", tolerance)
        ]
    if isinstance(then, list) and isinstance(now, list) and len(then) == len(now):
        pairs = enumerate(zip(then, now, strict=True), 1)
        return [d for n, (a, b) in pairs for d in _differences(a, b, f"{path} {n}", tolerance)]
    if isinstance(then, str) and isinstance(now, str):
        return []
    if isinstance(then, dict | list):
        return [f"{path}: not the same today"]
    numbers = isinstance(then, int | float) and isinstance(now, int | float)
    if then == now or (numbers and math.isclose(then, now, rel_tol=tolerance, abs_tol=1e-15)):
        return []
    return [f"{path}: {then} then, {now} now"]
