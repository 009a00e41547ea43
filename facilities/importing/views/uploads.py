"""One file: its questions, its preview, the import and its undoing."""

from collections import Counter
from collections.abc import Mapping
from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import Count
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from facilities import chain
from facilities.access import FacilityRequest, Right, requires
from facilities.importing import committing, memory, previews, undoing
from facilities.importing.fieldsets import given_answers
from facilities.importing.models import Outcome, Upload
from facilities.importing.views.lookups import upload_of
from facilities.models import Facility
from measures.errors import InputError
from readers.cells.table import fold
from readers.parsed import Question

PAGE_SIZE = 100
MOST_QUESTIONS = 200  # on one page; a form may post only so many fields


def _context(upload: Upload, **more: Any) -> dict[str, Any]:
    return {"facility": upload.unit.facility, "unit": upload.unit, "upload": upload, **more}


def _paged(request: FacilityRequest, lines: Any) -> dict[str, Any]:
    page = Paginator(lines, PAGE_SIZE).get_page(request.GET.get("page"))
    return {"page": page, "is_dated": any(line.date for line in page)}


def _tabs(request: FacilityRequest, counts: Mapping[str, int]) -> dict[str, Any]:
    """The outcomes that occur, with those that most need attention first."""
    tabs = [(value, label, counts[value]) for value, label in Outcome.choices if counts.get(value)]
    shown = request.GET.get("show", "")
    return {"tabs": tabs, "shown": shown if counts.get(shown) else tabs[0][0] if tabs else ""}


@requires(Right.READ)
def page(request: FacilityRequest, facility: Facility, upload_id: int) -> HttpResponse:
    upload = upload_of(facility, upload_id)
    if upload.state == Upload.State.PREVIEW:
        return _preview_page(request, upload)
    counts = upload.lines.order_by().values_list("outcome").annotate(Count("pk"))
    context = _context(upload, **_tabs(request, Counter(dict(counts))))
    lines = upload.lines.filter(outcome=context["shown"]).defer("before", "after")
    context |= _paged(request, lines)
    return render(request, "importing/imported.html", context)


def _preview_page(request: FacilityRequest, upload: Upload) -> HttpResponse:
    preview = previews.preview(upload)
    unanswered = sorted(
        preview.parsed.interview.open, key=lambda q: (q.topic == "compound", q.topic)
    )
    earlier = upload.unit.uploads.filter(sha256=upload.sha256, state=Upload.State.IMPORTED)
    context = _context(
        upload,
        fault=preview.fault,
        unanswered=unanswered[:MOST_QUESTIONS],
        later_questions=max(len(unanswered) - MOST_QUESTIONS, 0),
        asks_compounds=any(q.key.startswith("compound:") for q in unanswered),
        asks_locations=any(q.topic == "location" for q in unanswered),
        relied_on=[q for q in _answered(preview) if not q.is_presumed and q.key != "existing"],
        clash=preview.parsed.interview.asked.get("existing"),
        unused=[place.column for place, meaning in preview.parsed.columns if not meaning],
        has_columns=bool(preview.parsed.columns),
        earlier=earlier.first(),
    )
    if plan := preview.plan:
        context |= _tabs(request, plan.counts)
        entries = [entry for entry in plan.entries if entry.outcome == context["shown"]]
        context |= {
            "plan": plan,
            **_paged(request, entries),
            "fingerprint": plan.fingerprint(),
            "summary": committing.summarize(plan) if plan.writes else "",
            "problems": plan.counts[Outcome.PROBLEM],
            "notes": plan.counts[Outcome.NOTE],
        }
    return render(request, "importing/preview.html", context)


def _answered(preview: previews.Preview) -> list[Question]:
    return [question for question in preview.questions if question.answer is not None]


@requires(Right.EDIT)
def answers(request: FacilityRequest, facility: Facility, upload_id: int) -> HttpResponse:
    """Takes answers from any of the preview's forms; shows all of them, and the columns."""
    upload = upload_of(facility, upload_id)
    if upload.state != Upload.State.PREVIEW:
        return redirect(upload)
    preview = previews.preview(upload)
    if request.method == "POST":
        try:
            memory.record_answers(
                upload, given_answers(request.POST, preview.questions), request.user
            )
        except InputError as error:
            messages.error(request, str(error))
        return redirect(upload)
    asked = preview.parsed.interview.asked
    columns = {
        fold(place.column): (place.column, meaning) for place, meaning in preview.parsed.columns
    }
    context = _context(
        upload,
        answered=[q for q in _answered(preview) if q.topic != "column"][:MOST_QUESTIONS],
        columns=[
            (heading, meaning, asked[f"column:{key}"])
            for key, (heading, meaning) in columns.items()
            if f"column:{key}" in asked
        ][: 3 * MOST_QUESTIONS],
    )
    return render(request, "importing/answers.html", context)


@requires(Right.EDIT)
@require_POST
def commit(request: FacilityRequest, facility: Facility, upload_id: int) -> HttpResponse:
    upload = upload_of(facility, upload_id)
    if upload.state != Upload.State.PREVIEW:
        return redirect(upload)  # a second click
    try:
        committing.commit(
            upload,
            request.POST.get("fingerprint", ""),
            request.user,
            skip_problems="skip_problems" in request.POST,
        )
    except InputError as error:
        messages.error(request, str(error))
    else:
        messages.success(request, f"{upload.name} has been imported.")
    return redirect(upload)


@requires(Right.EDIT)
@require_POST
def discard(request: FacilityRequest, facility: Facility, upload_id: int) -> HttpResponse:
    upload = upload_of(facility, upload_id)
    with chain.locked(facility.pk):
        discarded, _ = Upload.objects.filter(pk=upload.pk, state=Upload.State.PREVIEW).delete()
    if not discarded:
        messages.error(request, "A file that was imported is kept. You can undo the import.")
        return redirect(upload)
    messages.success(request, f"{upload.name} has been discarded.")
    return redirect("importing:start", facility.pk, upload.unit_id)


@requires(Right.EDIT)
def undo(request: FacilityRequest, facility: Facility, upload_id: int) -> HttpResponse:
    upload = upload_of(facility, upload_id)
    if upload.state != Upload.State.IMPORTED:
        return redirect(upload)
    if request.method == "POST":
        try:
            reversal = undoing.undo(upload, request.user)
        except InputError as error:
            messages.error(request, str(error))
        else:
            messages.success(request, f"The import has been undone: {reversal.summary}.")
        return redirect(upload)
    reversal = undoing.plan_undo(upload)
    removed = sum(line.outcome == Outcome.CREATED for line, _ in reversal.reverted)
    context = _context(
        upload,
        removed=removed,
        restored=len(reversal.reverted) - removed,
        **_paged(request, reversal.kept),
    )
    return render(request, "importing/undo.html", context)
