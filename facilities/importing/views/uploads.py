"""One file: its preview or what it did, the import and its undoing."""

from collections import Counter

from django.contrib import messages
from django.db.models import Count
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from facilities import chain
from facilities.access import FacilityRequest, Right, requires
from facilities.importing import committing, undoing
from facilities.importing.models import Outcome, Upload
from facilities.importing.views import preview
from facilities.importing.views.lookups import upload_of
from facilities.importing.views.paging import about, paged, tabs
from facilities.models import Facility
from measures.errors import InputError


def _have(uploads: list[Upload]) -> str:
    return f"{uploads[0].name} has" if len(uploads) == 1 else f"{len(uploads)} files have"


@requires(Right.READ)
def page(request: FacilityRequest, facility: Facility, upload_id: int) -> HttpResponse:
    upload = upload_of(facility, upload_id)
    if upload.state == Upload.State.PREVIEW:
        return preview.page(request, upload)
    counts = upload.lines.order_by().values_list("outcome").annotate(Count("pk"))
    context = about(upload, **tabs(request, Counter(dict(counts))))
    lines = upload.lines.filter(outcome=context["shown"]).defer("before", "after")
    context |= paged(request, lines)
    logged = upload.lines.filter(model="loggedday").order_by("date")
    context["last_logged"] = logged.values_list("date", flat=True).last()
    context["others"] = [each for each in upload.together() if each != upload]
    return render(request, "importing/imported.html", context)


@requires(Right.EDIT)
@require_POST
def commit(request: FacilityRequest, facility: Facility, upload_id: int) -> HttpResponse:
    upload = upload_of(facility, upload_id)
    if upload.state != Upload.State.PREVIEW:
        return redirect(upload)  # a second click
    together = upload.together()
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
        messages.success(request, f"{_have(together)} been imported.")
    return redirect(upload)


@requires(Right.EDIT)
@require_POST
def discard(request: FacilityRequest, facility: Facility, upload_id: int) -> HttpResponse:
    upload = upload_of(facility, upload_id)
    with chain.locked(facility.pk):
        together = upload.together()
        doomed = together if "all" in request.POST else [upload]
        waiting = Upload.objects.filter(state=Upload.State.PREVIEW)
        discarded, _ = waiting.filter(pk__in=[each.pk for each in doomed]).delete()
    if not discarded:
        messages.error(request, "A file that was imported is kept. You can undo the import.")
        return redirect(upload)
    messages.success(request, f"{_have(doomed)} been discarded.")
    if left := [each for each in together if each not in doomed]:
        return redirect(left[0])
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
    context = about(
        upload,
        removed=removed,
        restored=len(reversal.reverted) - removed,
        **paged(request, reversal.kept),
    )
    return render(request, "importing/undo.html", context)
