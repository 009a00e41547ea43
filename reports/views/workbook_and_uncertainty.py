"""The workbook and the uncertainty of a draft, or of a submission as it was signed."""

from typing import Any

from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.text import slugify
from django.views.decorators.http import require_safe

from facilities.access import FacilityRequest, Right, requires
from facilities.models import Facility
from forms_engine.core.study.inputs import Study
from forms_engine.methods.procedures import evaluate
from forms_engine.studies import build_study
from forms_engine.views.drafts import evaluation_of
from measures.errors import InputError
from reports.models import Submission
from reports.uncertainty.fieldsets import AssumptionsFieldset
from reports.views.responses import XLSX, file_response
from reports.views.submission import contents_of, frame, recomputed, submission_of


@requires(Right.READ)
@require_safe
def draft_workbook(
    request: FacilityRequest, facility: Facility, evaluation_id: int
) -> HttpResponse:
    evaluation = evaluation_of(facility, evaluation_id)
    name = f"{slugify(str(evaluation))[:80] or 'evaluation'}-draft"
    source = f"From an unsigned draft, as it was on {facility.now():%Y-%m-%d at %H:%M %Z}"
    return _workbook(build_study(evaluation), name, source)


@requires(Right.READ_SUBMITTED)
@require_safe
def signed_workbook(
    request: FacilityRequest, facility: Facility, submission_id: int
) -> HttpResponse:
    submission = submission_of(facility, submission_id)
    study = _as_signed(submission)
    if study is None:
        return redirect("reports:sheets", facility.pk, submission.pk)
    source = f"From the inputs of {submission}, signed on {submission.signed_on}"
    return _workbook(study, submission.file_stem, source)


def _as_signed(submission: Submission) -> Study | None:
    """Nothing if today's engine would give other numbers under the submission's name."""
    today = recomputed(contents_of(submission))
    return today.study if today.agrees else None


def _workbook(study: Study, name: str, source: str) -> HttpResponse:
    from reports.workbook import write_workbook

    return file_response(write_workbook(study, evaluate(study), source), f"{name}.xlsx", XLSX)


@requires(Right.READ)
@require_safe
def draft_uncertainty(
    request: FacilityRequest, facility: Facility, evaluation_id: int
) -> HttpResponse:
    evaluation = evaluation_of(facility, evaluation_id)
    if "HX-Request" in request.headers:
        return _outcome(request, facility, build_study(evaluation))
    return _page(request, {"facility": facility, "evaluation": evaluation})


@requires(Right.READ_SUBMITTED)
@require_safe
def signed_uncertainty(
    request: FacilityRequest, facility: Facility, submission_id: int
) -> HttpResponse:
    submission = submission_of(facility, submission_id)
    if "HX-Request" in request.headers:
        if study := _as_signed(submission):
            return _outcome(request, facility, study)
        problem = "Today's engine does not give the signed result, so it cannot vary that result."
        return render(request, "uncertainty/outcome.html", {"problem": problem})
    return _page(request, frame(submission, "uncertainty"))


def _page(request: FacilityRequest, context: dict[str, Any]) -> HttpResponse:
    """The page opens at once, and then asks the same address for the draws."""
    template = f"uncertainty/{'signed' if 'submission' in context else 'draft'}.html"
    return render(request, template, {**context, "form": AssumptionsFieldset(request.GET)})


def _outcome(request: FacilityRequest, facility: Facility, study: Study) -> HttpResponse:
    from reports.uncertainty.monte_carlo import simulate
    from reports.uncertainty.presentation import present

    form = AssumptionsFieldset(request.GET)
    context: dict[str, Any] = {"problem": "Correct the uncertainties, and calculate again."}
    if form.is_valid():
        result, assumed = evaluate(study).in_units(facility.preferred_units), form.assumptions()
        try:
            context = {"draws": f"{assumed.draws:,}", **present(result, simulate(result, assumed))}
        except InputError as error:
            context = {"problem": str(error)}
    response = render(request, "uncertainty/outcome.html", context)
    response["Cache-Control"] = "no-store"  # or Back would show this fragment as the page
    return response
