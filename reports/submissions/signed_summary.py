"""What a submission opens on, in words fixed at signing so that no later engine can alter them."""

from typing import Any

from forms_engine.core.results.compound_rows import compound_rows
from forms_engine.core.results.result import Result, Verdict
from forms_engine.core.sheets.findings import Finding
from forms_engine.core.study.inputs import Study
from forms_engine.core.values.value import Value
from forms_engine.methods.departures.effects import (
    Departure,
    departures_of,
    describe,
    events_left_out,
)
from measures.units import pretty

Brief = dict[str, Any]


def brief_of(study: Study, result: Result) -> Brief:
    """Plain JSON data. Each `key` is that of a value, whose trace the reviewer can open."""
    warnings = [group for group in result.grouped_findings() if group[0].level == "warning"]
    notes = [group for group in result.grouped_findings() if group[0].level == "note"]
    recorded = {value.place: value for value in reversed(result.values) if value.place}
    return {
        "figures": [
            {
                "key": figure.value.key,
                "label": figure.label,
                "shown": result.shown(figure.value),
                "unit": pretty(figure.value.unit),
            }
            for figure in result.shown_figures
            if figure.value.known
        ],
        "compounds": [
            {
                "name": row.fate.compound.name,
                "cells": [
                    {"key": v.key, "number": v.number, "shown": v.shown()} for v in row.values
                ],
            }
            for row in compound_rows(result)
        ],
        "verdicts": [_verdict(verdict) for verdict in result.shown_verdicts],
        "statements": result.statements,
        **departures_brief(study, result),
        "non_detects": [_item(value, value.note) for value in result.non_detects],
        "warnings": [_findings(group, recorded) for group in warnings],
        "notes": [_findings(group, recorded) for group in notes],
        "sheets": [
            {"key": sheet.key, "heading": sheet.heading, "scope": sheet.scope.label}
            for sheet in result.sheets
        ],
    }


def summary_of(study: Study, result: Result) -> dict[str, Any]:
    """The columns of a submission that lists show."""
    state = result.gravest_state
    margins = [
        each.margin.shown_with_unit() for each in result.shown_verdicts if each.state == state
    ]
    period = study.monitoring and study.monitoring.period
    days = [period.first, period.last] if period else [event.date for event in study.events]
    return {
        "title": study.title or result.title,
        "unit_name": study.unit.name,
        "procedure": result.title,
        "first_date": days[0] if days else None,
        "last_date": days[-1] if days else None,
        "fbio": result.fbio.number if result.fbio else None,
        "outcome": _outcome(result),
        "verdict": state,
        "margin": "; ".join(filter(None, margins)),
    }


def _outcome(result: Result) -> str:
    if result.fbio and result.fbio.known:
        return f"fbio {result.shown(result.fbio)}"
    for figure in result.figures:
        if figure.value.known:
            shown = f"{result.shown(figure.value)} {pretty(figure.value.unit)}".strip()
            return f"{figure.label}: {shown}"
    return ""


def _verdict(verdict: Verdict) -> dict[str, str]:
    return {
        "key": verdict.margin.key,
        "state": verdict.state,
        "words": verdict.words,
        "title": verdict.title,
        "citation": verdict.citation,
        "measure": verdict.measure_shown,
        "limit": verdict.limit.shown_with_unit(),
        "margin": verdict.margin.shown_with_unit(),
        "explanation": verdict.explanation,
    }


def _item(value: Value, remark: str) -> dict[str, str]:
    return {
        "key": value.key,
        "what": describe(value),
        "shown": value.shown_with_unit(),
        "remark": remark,
    }


def departures_brief(study: Study, result: Result) -> Brief:
    departures = departures_of(study, result)
    return {
        "overrides": _departures(departures.of_kind("override")),
        "changed_defaults": _departures(departures.of_kind("default")),
        "left_out": _departures(departures.of_kind("left-out")) + _days_left_out(study),
        "all_departures": departures.together.words if departures.together else "",
    }


def _departures(departures: list[Departure]) -> list[dict[str, Any]]:
    """The effect of a departure follows the last of its cases."""
    items: list[dict[str, Any]] = []
    for departure in departures:
        items += [
            {
                "key": case.value.key if case.value.sheet else "",
                "what": case.what,
                "shown": case.shown,
                "replaced": case.replaced,
                "remark": case.reason,
            }
            for case in departure.cases
        ]
        if effect := departure.effect:
            items[-1] |= {"effect": effect.words, "decisive": effect.changes_verdict}
    return items


def _days_left_out(study: Study) -> list[dict[str, Any]]:
    return [
        {"what": f"The event of {event.date} is not in the evaluation", "remark": event.note}
        for event in events_left_out(study)
    ]


def _findings(group: list[Finding], recorded: dict[str, Value]) -> dict[str, Any]:
    return {"answer": group[0].answer, "cases": [_case(finding, recorded) for finding in group]}


def _case(finding: Finding, recorded: dict[str, Value]) -> dict[str, str]:
    """The signer is led to the field at `place`, and the reviewer to the value's trace."""
    values = (recorded[place] for place in finding.all_places if place in recorded)
    value = finding.value or next(values, None)
    return {
        "message": finding.message,
        "where": finding.where,
        "key": value.key if value else "",
        "place": finding.place,
    }
