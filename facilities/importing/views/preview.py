"""The preview of one file or several, and the answers to their questions."""

from collections import Counter
from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render

from facilities.access import FacilityRequest, Right, requires
from facilities.importing import committing, memory, previews
from facilities.importing.fieldsets import ANSWER_PREFIX, PRESUMED_ALOUD, given_answers
from facilities.importing.models import Outcome, Upload
from facilities.importing.planning import Plan
from facilities.importing.previews import SentFile
from facilities.importing.views.lookups import upload_of
from facilities.importing.views.paging import about, paged, tabs
from facilities.models import Facility
from measures.errors import InputError
from readers.cells.table import fold
from readers.parsed import Question

MOST_QUESTIONS = 200  # on one page; a form may post only so many fields
_MOST_NOTES = 4
_MOST_PRESUMED = 6


def _prefix(file: SentFile, upload: Upload) -> str:
    """Of the fields for a file's answers, on the page of `upload`."""
    return ANSWER_PREFIX if file.upload == upload else f"file-{file.upload.pk}:{ANSWER_PREFIX}"


def page(request: FacilityRequest, upload: Upload) -> HttpResponse:
    preview = previews.preview(upload)
    listed: set[object] = set()
    files = [_file(file, upload, preview.plan, listed) for file in preview.files]
    unanswered = [question for file in files for question in file["unanswered"]]
    context = about(
        upload,
        files=files,
        several=len(files) > 1,
        question_count=len(unanswered),
        later_questions=sum(file["later_questions"] for file in files),
        asks_compounds=any(q.key.startswith("compound:") for q in unanswered),
        asks_locations=any(q.topic == "location" for q in unanswered),
    )
    if plan := preview.plan:
        context |= tabs(request, plan.counts)
        entries = [entry for entry in plan.entries if entry.outcome == context["shown"]]
        notes = [entry for entry in plan.entries if entry.outcome == Outcome.NOTE]
        context |= {
            "plan": plan,
            **paged(request, entries),
            "fingerprint": plan.fingerprint(),
            "summary": committing.summarize(plan.writes) if plan.writes else "",
            "problems": plan.counts[Outcome.PROBLEM],
            "clash": plan.interview.asked.get("existing"),
            "clash_prefix": files[0]["prefix"],
            "notes": _first_notes(notes),
            "note_count": len(notes),
        }
    return render(request, "importing/preview.html", context)


def _first_notes(notes: list[Any]) -> list[tuple[Any, int]]:
    """Those on a whole table first, and each wording once, with the number of others like it."""
    counts = Counter((note.upload, note.text) for note in notes)
    first = {(note.upload, note.text): note for note in reversed(notes)}
    chosen = sorted(counts, key=lambda key: first[key].place.row > 0)[:_MOST_NOTES]
    return [(first[key], counts[key] - 1) for key in chosen]


def _file(file: SentFile, upload: Upload, plan: Plan | None, listed: set[object]) -> dict[str, Any]:
    """`listed` gathers the questions on the page, so that files do not repeat a remembered one."""

    def once(questions: list[Question]) -> list[Question]:
        new = [q for q in questions if not (memory.is_remembered(q) and q.key in listed)]
        listed.update(question.key for question in new)
        return new

    each, still_open = file.upload, [] if file.fault else file.parsed.interview.open
    unanswered = once(sorted(still_open, key=lambda q: (q.topic == "compound", q.topic)))
    answered = [question for question in file.questions if question.answer is not None]
    presumed = once([q for q in answered if q.is_presumed and q.topic in PRESUMED_ALOUD])
    writes = [entry for entry in plan.writes if entry.upload is each] if plan else []
    return {
        "upload": each,
        "prefix": _prefix(file, upload),
        "fault": file.fault,
        "layout": file.layout,
        "is_waiting": bool(still_open),
        "unanswered": unanswered[:MOST_QUESTIONS],
        "later_questions": max(len(unanswered) - MOST_QUESTIONS, 0),
        "presumed": presumed[:_MOST_PRESUMED],
        "relied_on": [q for q in answered if not q.is_presumed and q.key != "existing"],
        "unused": [place.column for place, meaning in file.parsed.columns if not meaning],
        "has_columns": bool(file.parsed.columns),
        "summary": committing.summarize(writes) if plan else "",
        "earlier": each.unit.uploads.filter(
            sha256=each.sha256, state=Upload.State.IMPORTED
        ).first(),
    }


@requires(Right.EDIT)
def answers(request: FacilityRequest, facility: Facility, upload_id: int) -> HttpResponse:
    """Takes answers from any of the preview's forms; shows all of one file's, and its columns."""
    upload = upload_of(facility, upload_id)
    if upload.state != Upload.State.PREVIEW:
        return redirect(upload)
    preview = previews.preview(upload)
    if request.method == "POST":
        for file in preview.files:
            given, refusals = given_answers(request.POST, file.questions, _prefix(file, upload))
            try:
                memory.record_answers(file.upload, given, request.user)
            except InputError as error:
                refusals.append(str(error))
            for refusal in refusals:
                messages.error(request, refusal)
        return redirect(upload)
    file, asked = preview.own, preview.own.parsed.interview.asked
    columns = {
        fold(place.column): (place.column, meaning) for place, meaning in file.parsed.columns
    }
    answered = [q for q in file.questions if q.answer is not None and q.topic != "column"]
    context = about(
        upload,
        prefix=ANSWER_PREFIX,
        answered=answered[:MOST_QUESTIONS],
        by_hand=bool(file.layout),
        columns=[
            (heading, meaning, asked.get(f"column:{key}"))
            for key, (heading, meaning) in columns.items()
        ][: 3 * MOST_QUESTIONS],
    )
    return render(request, "importing/answers.html", context)
