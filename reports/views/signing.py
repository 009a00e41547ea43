"""The signer's path: the agreement once, then check the answers, see the PDF, and certify."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_safe

from accounts.fieldsets import posted
from facilities.access import FacilityRequest, Right, people_with, requires
from facilities.models import Facility
from forms_engine.core.study.file import load_study
from forms_engine.methods.procedures import evaluate
from forms_engine.models import Evaluation
from forms_engine.studies import build_study
from forms_engine.views.drafts import evaluation_of
from measures.errors import InputError
from reports.completeness.checklist import absent
from reports.fieldsets import AgreementFieldset, NoteFieldset, SignFieldset
from reports.jobs import rendering
from reports.models import Rendering, Submission
from reports.pdf import CERTIFICATION
from reports.review.revision_comparison import changed_parts
from reports.submissions import agreements, changed_records, submitting
from reports.submissions.earlier_determinations import grounds_of
from reports.submissions.signed_summary import brief_of, summary_of
from reports.views.responses import PDF, file_response, progress, progress_context


@requires(Right.SIGN)
@sensitive_post_parameters()
def agreement(request: FacilityRequest, facility: Facility) -> HttpResponse:
    made = agreements.agreement_of(request.user)
    form = AgreementFieldset(
        request.user, posted(request), initial={"title": request.user.job_title}
    )
    if form.is_bound and (made or form.is_valid()):
        if made is None:
            agreements.agree(request.user, facility, form.cleaned_data["title"])
        onward = request.GET.get("next", "")
        local = onward.startswith("/") and url_has_allowed_host_and_scheme(onward, None)
        return redirect(onward if local else request.path)
    terms = made.text.splitlines() if made else agreements.TERMS
    context = {"facility": facility, "form": form, "agreement": made, "terms": terms}
    return render(request, "reports/agreement.html", context)


@requires(Right.SIGN)
@never_cache
def check_answers(request: FacilityRequest, facility: Facility, evaluation_id: int) -> HttpResponse:
    evaluation = evaluation_of(facility, evaluation_id)
    if agreements.agreement_of(request.user) is None:
        return redirect(
            reverse("reports:agreement", args=[facility.pk], query={"next": request.path})
        )
    revision = submitting.next_revision(evaluation)
    earlier = Rendering.objects.filter(evaluation=evaluation, user=request.user, revision=revision)
    note = earlier.order_by("pk").values_list("note", flat=True).last()
    form = NoteFieldset(revision, posted(request), initial={"note": note})
    if form.is_valid():
        try:
            note = form.cleaned_data["note"]
            return redirect(submitting.request_preview(evaluation, request.user, note))
        except InputError as error:
            form.add_error(None, str(error))
    context = answers_of(request, evaluation) | {"form": form}
    return render(request, "reports/check_answers.html", context)


def answers_of(request: FacilityRequest, evaluation: Evaluation) -> dict[str, Any]:
    """What a signer checks, for reports/check_answers.html and the pages that extend it."""
    facility, latest = evaluation.unit.facility, Submission.latest_of(evaluation)
    study = build_study(evaluation)
    result = evaluate(study).in_units(facility.preferred_units)
    return {
        "facility": facility,
        "evaluation": evaluation,
        "study": study,
        "result": result,
        "summary": summary_of(study, result),
        "brief": brief_of(study, result),
        "grounds": grounds_of(study, evaluation.unit_id),
        "obstacles": result.obstacles,
        "absent": absent(study),
        "latest": latest,
        "revision": submitting.next_revision(evaluation),
        "unchanged": submitting.already_submitted(evaluation, study),
        "changed_parts": latest
        and changed_parts(changed_records.signed_study(latest), study, [result]),
        "lacks_second_factor": submitting.lacks_second_factor(request.user, facility),
        "reviewers": people_with(facility, Right.REVIEW),
    }


@requires(Right.SIGN)
@never_cache
@sensitive_post_parameters()
def preview(request: FacilityRequest, facility: Facility, rendering_id: int) -> HttpResponse:
    job = _own_preview(request, facility, rendering_id)
    if "HX-Request" in request.headers:
        return progress(request, job)
    form = SignFieldset(request.user, posted(request))
    refusal = ""
    if job.submission_id is None and job.state == job.State.DONE:
        try:
            submitting.require_current(job)
            if form.is_valid():
                submitting.sign(job, request.user)
        except InputError as error:
            refusal = str(error)
    # Also when the other half of a double click has signed it meanwhile.
    job.refresh_from_db(fields=["submission"])
    if job.submission:
        if form.is_bound:
            done = "signed and submitted" if people_with(facility, Right.REVIEW) else "signed"
            messages.success(request, f"{job.submission} is {done}.")
        return redirect("reports:receipt", facility.pk, job.submission_id)
    context = {
        "facility": facility,
        "evaluation": job.evaluation,
        "form": form,
        "reference": rendering.reference_of(job),
        "statement": CERTIFICATION,
        "refusal": refusal,
        "substitutions": job.state == job.State.DONE and rendering.substitutions_in(job),
        "changed_parts": refusal
        and changed_parts(load_study(job.study), build_study(job.evaluation), []),
        **progress_context(job),
    }
    status = 409 if refusal and form.is_bound else 200
    return render(request, "reports/preview.html", context, status=status)


@requires(Right.SIGN)
@require_safe
def preview_pdf(request: FacilityRequest, facility: Facility, rendering_id: int) -> HttpResponse:
    job = _own_preview(request, facility, rendering_id)
    if job.pdf is None:
        return redirect(job)
    return file_response(job.pdf, f"{rendering.reference_of(job)}-unsigned.pdf", PDF, inline=True)


def _own_preview(request: FacilityRequest, facility: Facility, rendering_id: int) -> Rendering:
    previews = Rendering.objects.filter(facility=facility, user=request.user, revision__gte=1)
    return get_object_or_404(previews.defer("pdf", "study"), pk=rendering_id)
