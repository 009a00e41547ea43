"""Carries out what static/js/live.js sends: typed edits, and at most one other action."""

import hashlib
import json
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from django.http import HttpRequest

from forms_engine.attachments import LARGEST_FILE
from forms_engine.core.study.file import from_json
from forms_engine.core.study.inputs import Entry
from forms_engine.editing import series
from forms_engine.editing.entries import Cell, Entries, Overtaken, findings_named, form_of
from forms_engine.editing.texts import NOT_DETECTED, kinds_of, non_detect_limit, typed_entry
from measures.errors import InputError


@dataclass(frozen=True, slots=True)
class Edit:
    cell: str
    text: str
    seen: str
    unit: str = ""
    row: str = ""


@dataclass(frozen=True, slots=True)
class Upload:
    name: str
    data: bytes

    @property
    def sha256(self) -> str:
        return hashlib.sha256(self.data).hexdigest()


@dataclass
class Report:
    outcomes: dict[str, dict[str, str]] = field(default_factory=dict)  # by cell
    problem: str = ""  # why the action was not carried out
    upload: Upload | None = None  # a file that the entries now name


def read_edits(request: HttpRequest) -> tuple[Edit, ...]:
    try:
        edits = json.loads(request.POST.get("edits", "[]"))
    except (ValueError, RecursionError):
        edits = None
    return from_json(tuple[Edit, ...], edits, "What was typed")


def read_upload(file: Any) -> Upload:
    if file is None or not file.size:
        raise InputError("Choose a file that is not empty.")
    if file.size > LARGEST_FILE:
        raise InputError(f"“{file.name}” is larger than {LARGEST_FILE // 2**20} MB.")
    name = "".join(letter for letter in file.name if letter.isprintable())
    return Upload(name[-200:] or "attachment", file.read())


def carry_out(
    request: HttpRequest,
    edits: tuple[Edit, ...],
    entries: Entries,
    who: Callable[[str], str] = lambda label: "Someone else",
) -> Report:
    """`who` names the last person to change the entry with a given label."""
    report = Report()
    # A non-detect fills its row's reason, which a pasted block may also hold.
    for edit in sorted(edits, key=lambda edit: ":left_out." not in edit.cell):
        try:
            report.outcomes[edit.cell] = {"state": "saved", "seen": _apply(edit, entries)}
        except Overtaken as error:
            message = f"{who(error.label)} {error}"
            report.outcomes[edit.cell] = {
                "state": "conflict",
                "message": message,
                "seen": error.seen,
            }
        except InputError as error:
            report.outcomes[edit.cell] = {"state": "invalid", "message": str(error)}
    try:
        report.upload = _act(request, entries)
    except Overtaken as error:
        report.problem = f"{who(error.label)} {error} Look at it, and try again."
    except InputError as error:
        report.problem = str(error)
    return report


def _apply(edit: Edit, entries: Entries) -> str:
    if edit.cell.startswith("answer/"):
        return entries.answer(findings_named(edit.cell), edit.text, edit.seen)
    cell = Cell.named(edit.cell, edit.row)
    if cell.line.kind == "file":
        raise InputError("This line takes a file.")
    limit = non_detect_limit(edit.text) if _takes_non_detects(cell) else None
    if limit is None:
        return entries.put(cell, typed_entry(cell.line, edit.text, edit.unit), edit.seen)
    seen = entries.put(cell, typed_entry(cell.line, limit, edit.unit), edit.seen)
    entries.leave_out(cell, NOT_DETECTED)
    return seen


def _takes_non_detects(cell: Cell) -> bool:
    """A concentration in a series whose points can be left out, as when read from a file."""
    form = form_of(cell.sheet)
    is_series = cell.row and form.table and form.table.series and "left_out" in form.column
    return bool(is_series) and "concentration" in kinds_of(cell.line.unit)


def _act(request: HttpRequest, entries: Entries) -> Upload | None:
    action, target, seen, row, text, unit, reason, number = (
        request.POST.get(name, "").strip()
        for name in ("action", "target", "seen", "row", "text", "unit", "reason", "number")
    )
    upload = None
    match action:
        case "override":
            cell = Cell.named(target, row)
            if not text or cell.line.kind == "file":
                raise InputError("Enter the value to use.")
            if not reason:
                raise InputError("Give the reason for the override.")
            entries.put(cell, typed_entry(cell.line, text, unit, reason), seen)
        case "clear":
            entries.put(Cell.named(target, row), None, seen)
        case "attach":
            cell, upload = Cell.named(target, row), read_upload(request.FILES.get("file"))
            if cell.line.kind != "file":
                raise InputError("This line takes no file.")
            entries.put(cell, Entry(upload.sha256), seen)
        case "remove-row":
            entries.remove_row(
                target, int(number) if number.isdecimal() and len(number) < 6 else 0, seen
            )
        case "clear-rows":
            entries.replace_rows(target, [], seen)
        case "read-series":
            upload = read_upload(request.FILES.get("file"))
            parsed = series.read(form_of(target), upload.name, upload.data, request.POST)
            if parsed.open_points:
                raise InputError(parsed.open_points[0])
            entries.replace_rows(target, parsed.rows, seen, upload.sha256)
        case "confirm":
            entries.answer(findings_named(target), seen.replace("\r\n", "\n"), seen)
        case "forget":
            for key in findings_named(target):
                entries.forget(key.partition("@")[2])
    return upload
