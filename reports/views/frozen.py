"""The forms of a submission. Where today's engine disagrees, they show the signed values only."""

from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_safe

from facilities.access import FacilityRequest, Right, requires
from facilities.models import Facility
from reports.frozen_sheets import frozen_sheet
from reports.views.submission import contents_of, frame, read_brief, recomputed, submission_of


@requires(Right.READ_SUBMITTED)
@require_safe
def sheets(request: FacilityRequest, facility: Facility, submission_id: int) -> HttpResponse:
    submission = submission_of(facility, submission_id)
    contents = contents_of(submission)
    context = frame(submission, "forms") | {"sheets": read_brief(contents).get("sheets")}
    return render(request, "reports/signed_values.html", context)


@requires(Right.READ_SUBMITTED)
@require_safe
def sheet(
    request: FacilityRequest, facility: Facility, submission_id: int, sheet_key: str
) -> HttpResponse:
    submission = submission_of(facility, submission_id)
    contents = contents_of(submission)
    today = recomputed(contents)
    signed = frozen_sheet(contents.result, sheet_key, today.result)
    if signed is None:
        raise Http404
    context = frame(submission, "forms") | {"sheet": signed}
    return render(request, "reports/signed_values.html", context)


@requires(Right.READ_SUBMITTED)
@require_safe
def trace(request: FacilityRequest, facility: Facility, submission_id: int) -> HttpResponse:
    submission = submission_of(facility, submission_id)
    return redirect("reports:sheets", facility.pk, submission.pk)
