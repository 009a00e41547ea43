"""What can be had of an evaluation before it is signed."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST, require_safe

from facilities.access import FacilityRequest, Right, requires
from facilities.models import Facility
from forms_engine.studies import build_study
from forms_engine.views.drafts import evaluation_of
from measures.errors import InputError
from reports.jobs import rendering
from reports.models import Rendering, Submission
from reports.submissions import changed_records, signature_requests
from reports.views.responses import PDF, file_response, progress, progress_context


@requires(Right.READ)
@require_safe
def panel(request: FacilityRequest, facility: Facility, evaluation_id: int) -> HttpResponse:
    """The line of the evaluation's panel that says whether it still matches what was signed."""
    evaluation = evaluation_of(facility, evaluation_id)
    latest = Submission.latest_of(evaluation)
    changed = False
    if latest:
        signed = changed_records.signed_study(latest)
        changed = changed_records.has_changed(signed, changed_records.current_study(latest, signed))
    return render(request, "reports/parts/drift.html", {"latest": latest, "changed": changed})


@requires(Right.EDIT)
@require_POST
def ask_for_signature(
    request: FacilityRequest, facility: Facility, evaluation_id: int
) -> HttpResponse:
    evaluation = evaluation_of(facility, evaluation_id)
    try:
        names = ", ".join(map(str, signature_requests.ask_for_signature(evaluation, request.user)))
        messages.success(request, f"Your request is in the inbox of: {names}.")
    except InputError as error:
        messages.error(request, f"Nobody was asked. {error}")
    return redirect(evaluation)


@requires(Right.READ)
@require_POST
def request_draft(request: FacilityRequest, facility: Facility, evaluation_id: int) -> HttpResponse:
    evaluation = evaluation_of(facility, evaluation_id)
    return redirect(rendering.queue(evaluation, request.user, build_study(evaluation)))


@requires(Right.READ)
@require_safe
def draft(request: FacilityRequest, facility: Facility, rendering_id: int) -> HttpResponse:
    jobs = Rendering.objects.filter(facility=facility, revision=None).defer("pdf", "study")
    job = get_object_or_404(jobs, pk=rendering_id)
    if "HX-Request" in request.headers:
        return progress(request, job)
    context = {"facility": facility, "evaluation": job.evaluation, **progress_context(job)}
    return render(request, "reports/draft.html", context)


@requires(Right.READ)
@require_safe
def draft_pdf(request: FacilityRequest, facility: Facility, rendering_id: int) -> HttpResponse:
    jobs = Rendering.objects.filter(facility=facility, revision=None, state=Rendering.State.DONE)
    job = get_object_or_404(jobs, pk=rendering_id)
    return file_response(job.pdf or b"", f"{rendering.reference_of(job)}-draft.pdf", PDF)
