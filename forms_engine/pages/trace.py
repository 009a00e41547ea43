"""The trace of one number: its formula, and the way back to the measurements."""

from collections.abc import Callable, Mapping
from html import escape
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.safestring import SafeString

from forms_engine.core.values.trace import explain, reference, where
from forms_engine.core.values.value import Origin, Value, upstream
from forms_engine.editing.texts import fingerprint
from forms_engine.pages import controls
from forms_engine.pages.operating import record_field
from forms_engine.pages.viewing import Viewing

_MOST_LISTED = 80
_NOT_TYPED_OVER = (Origin.LINKED, Origin.RECORDED, Origin.CONSTANT, Origin.OVERRIDDEN)


def trace_response(
    request: HttpRequest,
    viewing: Viewing,
    extra: str = "",
    context: Callable[[Value], Mapping[str, Any]] = lambda value: {},
) -> HttpResponse:
    """For `?of=KEY`. The template `extra` is included at the bottom, with `context(value)`."""
    found = trace_context(viewing, request.GET.get("of", ""))
    if "value" in found:
        found |= {"extra": extra, **context(found["value"])}
    name = "parts/trace.html" if "HX-Request" in request.headers else "trace.html"
    return render(request, f"forms_engine/{name}", found)


def trace_context(viewing: Viewing, key: str) -> dict[str, Any]:
    value = viewing.result.value(key)
    if value is None:
        return {"viewing": viewing}
    trace = explain(value)
    typed = trace.typed
    measurements = [] if typed else _measurements(value)
    return {
        "viewing": viewing,
        "value": value,
        "trace": trace,
        "precise": value.shown(9) if value.number is not None and not typed else "",
        "non_detect": value.known and value.root().role == "non-detect",
        "formula": SafeString(trace.formula),
        "filled": SafeString(trace.filled),
        "conditions": [SafeString(text) for text in trace.conditions],
        "steps": [
            (SafeString(step.name), step.value, where(step.value) or reference(step.value))
            for step in trace.steps[:_MOST_LISTED]
        ],
        "more_steps": max(len(trace.steps) - _MOST_LISTED, 0),
        "note": value.note or trace.note,
        "place_url": viewing.place_url(typed.place) if _is_recorded(typed) and typed else "",
        "source_url": viewing.source_url(typed) if _is_recorded(typed) and typed else "",
        "measurements": measurements[:_MOST_LISTED],
        "measurement_count": len(measurements),
        "findings": [f for f in value.sheet.findings if f.value is value] if value.sheet else [],
        # Only from a line: the key of a value between forms changes when it is edited.
        "record": record_field(viewing.study, typed.place)
        if viewing.editable and typed and value.sheet
        else None,
        # A monitoring report is corrected in the log, so an override there can only be removed.
        "override": _override(value)
        if viewing.editable and (not viewing.study.monitoring or value.origin is Origin.OVERRIDDEN)
        else None,
    }


def _is_recorded(value: Value | None) -> bool:
    return value is not None and value.origin is Origin.RECORDED and bool(value.place)


def _measurements(value: Value) -> list[Value]:
    """The recorded and entered numbers at the ends of all trails, as they were typed."""
    return [
        each
        for each in upstream([value])
        if each.origin in (Origin.RECORDED, Origin.ENTERED, Origin.OVERRIDDEN)
        and each.source is None
        and each is not value
        and (each.number is not None or each.state == "missing")
    ]


def _override(value: Value) -> dict[str, Any] | None:
    line = value.line
    if not (line and line.is_input and line.kind != "file" and value.origin in _NOT_TYPED_OVER):
        return None
    entry = controls.entry_of(value) if value.origin is Origin.OVERRIDDEN else None
    unit = (entry.unit if entry else "") or line.unit
    box = controls.field(line, entry, 'id="override-text" name="text"', unit=unit)
    select = controls.unit_select(line, unit, 'name="unit"', "Value to use")
    return {
        "field": SafeString(box + (select or f' <span class="unit">{escape(line.unit)}</span>')),
        "entry": entry,
        "seen": fingerprint(controls.entry_of(value)),
        "row": controls.row_label_of(value),
    }
