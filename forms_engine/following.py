"""Entries and answers name zones by number and events by date, so they follow a change of either."""

import datetime
import re
from collections.abc import Callable
from typing import Any

from accounts.models import User
from facilities import changes
from facilities.models import MAX_ZONES, Event, TreatmentUnit
from facilities.zone_history import ZoneHistory, present_division_start
from facilities.zones import Renumbering
from forms_engine.core.sheets.entries import ROW_LABEL
from forms_engine.methods.catalog import all_forms
from forms_engine.models import Evaluation

# The new text, or None when what it names is gone.
Rename = Callable[[str], str | None]

# In a sheet's key, in a place, in a location, and in the words of a finding or a row's label.
_ZONE = re.compile(r"(~z|\bzone/|\b(?:zone|vent)-|\b[Zz]one )(\d+)\b")
_DAY = re.compile(r"\d{4}-\d\d-\d\d")
_CELL = re.compile(r"(?P<head>[^@]+@(?P<form>[^~:]+)[^:]*:[^.]+\.)(?P<row>\d+)")


def _renaming(renumbering: Renumbering) -> Rename:
    def moved(number: str) -> int | None:
        return renumbering.get(int(number), int(number))

    def rename(text: str) -> str | None:
        if any(moved(match[2]) is None for match in _ZONE.finditer(text)):
            return None
        text = _ZONE.sub(lambda match: f"{match[1]}{moved(match[2])}", text)
        cell = _CELL.fullmatch(text)
        if cell and _has_a_row_per_zone(cell["form"]):
            return f"{cell['head']}{moved(cell['row'])}" if moved(cell["row"]) else None
        return text

    return rename


def follow_zones(unit: TreatmentUnit, renumbering: Renumbering, user: User | None) -> None:
    rename, start = _renaming(renumbering), str(present_division_start(unit))
    for evaluation in unit.evaluations.all():
        # One that begins in a former division goes on meaning the zones of that time.
        if min(evaluation.events, default=start) >= start:
            _rename(evaluation, rename)
            changes.save(evaluation, user)


def set_days(evaluation: Evaluation, days: list[str]) -> None:
    """In another division, what was entered for a zone on all days would pass to another zone."""
    history = ZoneHistory(evaluation.unit)
    old, new = (
        history.division_on(datetime.date.fromisoformat(min(each, default="9999-12-31")))
        for each in (evaluation.events, days)
    )
    evaluation.events = days
    if old != new:
        gone = _renaming(dict.fromkeys(range(1, MAX_ZONES + 1)))
        _rename(evaluation, lambda text: text if _DAY.search(text) else gone(text))


def follow_date(event: Event, old: datetime.date, user: User | None) -> None:
    before, after = str(old), str(event.date)

    def rename(text: str) -> str | None:
        # Whatever still names the new date belonged to an event that has been deleted.
        return None if after in text else text.replace(before, after)

    for evaluation in event.unit.evaluations.all():
        _rename(evaluation, rename)
        evaluation.events = sorted(filter(None, map(rename, evaluation.events)))
        changes.save(evaluation, user)


def _has_a_row_per_zone(form_id: str) -> bool:
    form = all_forms().get(form_id)
    return bool(form and form.table and form.table.row_name == "Zone")


def _rename(evaluation: Evaluation, rename: Rename) -> None:
    evaluation.answers, evaluation.answered_figures = (
        {new: text for key, text in by_key.items() if (new := rename(key))}
        for by_key in (evaluation.answers, evaluation.answered_figures)
    )
    evaluation.entries = {
        new: _with_rows_renamed(sheet, rename)
        for key, sheet in evaluation.entries.items()
        if (new := rename(key))
    }


def _with_rows_renamed(sheet: dict[str, Any], rename: Rename) -> dict[str, Any]:
    rows = []
    for row in sheet.get("rows", ()):
        if ROW_LABEL not in row:
            rows.append(row)
        elif label := rename(row[ROW_LABEL]["value"]):
            rows.append(row | {ROW_LABEL: {"value": label}})
    return sheet | {"rows": rows} if "rows" in sheet else sheet
