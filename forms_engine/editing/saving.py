"""Stores a page's edits in an evaluation, and in the events that it uses, with their log."""

import datetime
import json
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from django.utils import timezone

from accounts.models import User
from facilities import chain, changes
from facilities.access import FacilityRequest
from facilities.grid import layout, saving
from facilities.grid.cells import Grid
from facilities.models import Zone
from forms_engine.editing.entries import Entries
from forms_engine.editing.requests import Edit, Report, Upload, carry_out, read_edits
from forms_engine.models import Attachment, Evaluation


def basis_of(evaluation: Evaluation) -> str:
    """What the names of rows and zones mean. A page made on another basis may not save."""
    zones = Zone.objects.filter(unit=evaluation.unit_id).values_list("pk", flat=True)
    return " ".join(map(str, (evaluation.row_order, *zones)))


def save(request: FacilityRequest, evaluation: Evaluation) -> tuple[Report, bool]:
    """Brings `evaluation` up to date, and tells whether anything was changed."""
    edits = read_edits(request)
    if not edits and not request.POST.get("action"):
        return Report(), False
    facility = evaluation.unit.facility
    with chain.locked(facility.pk):
        stored = Evaluation.objects.filter(pk=evaluation.pk).values().first()
        if stored is None:
            raise changes.Conflict("Someone has deleted this evaluation.")
        vars(evaluation).update(stored)
        if request.POST.get("basis") != basis_of(evaluation):
            raise changes.Conflict(
                "Someone has changed the unit's zones or the rows of a table. "
                "Copy what is not saved, and reload the page."
            )
        on_events = [edit for edit in edits if edit.cell.startswith("event/")]
        if request.POST.get("action") == "record":
            on_events.append(
                Edit(*(request.POST.get(name, "") for name in ("target", "text", "seen", "unit")))
            )
        on_forms = tuple(edit for edit in edits if not edit.cell.startswith("event/"))
        entries = Entries(evaluation.entries, evaluation.answers, evaluation.answered_figures)
        report = carry_out(request, on_forms, entries, lambda label: _editor(evaluation, label))
        if entries.after:
            _store(evaluation, entries, report.upload, request.user)
        report.outcomes |= _save_in_events(evaluation, on_events, request.user)
    if request.POST.get("action") == "record":
        report.problem = report.outcomes[on_events[-1].cell].get("message", "")
    return report, bool(entries.after or on_events)


def _editor(evaluation: Evaluation, label: str) -> str:
    return changes.last_editor(evaluation, json.dumps(label)[1:-1])


def _store(evaluation: Evaluation, entries: Entries, upload: Upload | None, user: User) -> None:
    """Logs each entry by name, where `changes.save` would log all entries at every keystroke."""
    fields: dict[str, Any] = {
        "entries": entries.to_json(),
        "answers": entries.answers,
        "answered_figures": entries.answered_figures,
        "row_order": evaluation.row_order + entries.rows_moved,
        "version": evaluation.version + 1,
        "changed_at": timezone.now(),
    }
    Evaluation.objects.filter(pk=evaluation.pk).update(**fields)
    vars(evaluation).update(fields)
    facility = evaluation.unit.facility
    changes.log(facility, user, "changed", evaluation, entries.before, entries.after)
    keep_named_files(evaluation, [upload] if upload else [], user)


def keep_named_files(evaluation: Evaluation, uploads: Sequence[Upload], user: User | None) -> None:
    """An evaluation holds the files that its entries name, beside its supporting files."""
    text = json.dumps(evaluation.entries)
    held = {file.sha256: file for file in evaluation.attachments.defer("data")}
    for file in held.values():
        if file.sha256 not in text and not file.holds:
            changes.delete(file, user)
    for sha256, upload in {upload.sha256: upload for upload in uploads}.items():
        if sha256 in text and sha256 not in held:
            file = Attachment(
                evaluation=evaluation,
                sha256=sha256,
                name=upload.name,
                size=len(upload.data),
                data=upload.data,
            )
            changes.save(file, user)


def _save_in_events(
    evaluation: Evaluation, edits: list[Edit], user: User
) -> dict[str, dict[str, str]]:
    """A cell is named `event/DATE/CELL`, where CELL is its name on the event's own page."""
    by_date = defaultdict(list)
    for edit in edits:
        date, _, cell = edit.cell.removeprefix("event/").partition("/")
        by_date[date].append(saving.Edit(cell, edit.text, edit.unit, edit.seen))
    gone = {
        "state": "invalid",
        "message": "This event is no longer in the evaluation. Reload the page.",
    }
    outcomes = {edit.cell: gone for edit in edits}
    for date in by_date.keys() & set(evaluation.events):
        event = evaluation.unit.events.filter(date=datetime.date.fromisoformat(date)).first()
        if event is None:
            continue
        grid = Grid(event)
        answer = saving.apply(grid, layout.compounds_of(grid), by_date[date], user)
        for cell, outcome in answer["outcomes"].items():
            seen = answer["cells"].get(cell, {}).get("seen", "")
            outcomes[f"event/{date}/{cell}"] = outcome | {"seen": seen}
    return outcomes
