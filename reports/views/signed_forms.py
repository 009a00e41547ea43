"""A submission's forms and traces, on the pages that show a draft's.

Those pages run today's engine. Where it disagrees with what was signed, they are not used.
"""

from typing import Any

from django.db.models import Count
from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.template.defaultfilters import pluralize
from django.views.decorators.http import require_safe

from facilities.access import FacilityRequest, Right, requires
from facilities.models import Facility
from forms_engine.core.values.value import Value
from forms_engine.pages import Viewing, form_context, overview_context, trace_response
from reports.fieldsets import CommentFieldset
from reports.models import Contents, Submission
from reports.review.signed_values import frozen_sheet
from reports.verification import stored_copy
from reports.verification.recomputing import Recomputation
from reports.views.submission import (
    altered,
    comment_url,
    contents_of,
    frame,
    read_brief,
    recomputed,
    submission_of,
    threads,
)


@requires(Right.READ_SUBMITTED)
@require_safe
def sheets(request: FacilityRequest, facility: Facility, submission_id: int) -> HttpResponse:
    submission = submission_of(facility, submission_id)
    contents = contents_of(submission)
    context = frame(submission, "forms")
    if viewing := _viewing(submission, recomputed(contents)):
        overview = overview_context(viewing, request.GET.get("compound", ""))
        return render(request, "reports/forms.html", overview | context)
    return _signed_values(request, submission, contents)


@requires(Right.READ_SUBMITTED)
@require_safe
def sheet(
    request: FacilityRequest, facility: Facility, submission_id: int, sheet_key: str
) -> HttpResponse:
    submission = submission_of(facility, submission_id)
    contents = contents_of(submission)
    today, context = recomputed(contents), frame(submission, "forms")
    if viewing := _viewing(submission, today):
        return render(request, "reports/forms.html", form_context(viewing, sheet_key) | context)
    return _signed_values(request, submission, contents, sheet_key)


@requires(Right.READ_SUBMITTED)
@require_safe
def trace(request: FacilityRequest, facility: Facility, submission_id: int) -> HttpResponse:
    submission = submission_of(facility, submission_id)
    contents = contents_of(submission)
    if viewing := _viewing(submission, recomputed(contents)):
        return trace_response(
            request,
            viewing,
            extra="reports/parts/value_comments.html",
            context=lambda value: comments_on(request, submission, value),
        )
    if "HX-Request" in request.headers:
        return render(request, "reports/parts/engine_differs.html", {"submission": submission})
    return _signed_values(request, submission, contents)


def comments_on(request: FacilityRequest, submission: Submission, value: Value) -> dict[str, Any]:
    return {
        "value": value,
        "threads": threads(submission, value_key=value.key),
        "comment_url": comment_url(request, submission),
        "comment_form": CommentFieldset(),
    }


def _signed_values(
    request: FacilityRequest, submission: Submission, contents: Contents, sheet_key: str = ""
) -> HttpResponse:
    """An altered copy also disagrees with the engine, and must not pass for what was signed."""
    if any(check.outcome != "passed" for check in stored_copy.audit_signature(submission)):
        return altered(request, submission)
    context = frame(submission, "forms") | {"sheets": read_brief(contents).get("sheets")}
    if sheet_key:
        context["sheet"] = frozen_sheet(contents.result, sheet_key, recomputed(contents).result)
        if context["sheet"] is None:
            raise Http404
    return render(request, "reports/signed_values.html", context)


def _viewing(submission: Submission, today: Recomputation) -> Viewing | None:
    if not (today.agrees and today.study and today.result):
        return None
    counts = submission.comments.order_by().values_list("value_key").annotate(Count("pk"))
    marks = {key: f"{count} comment{pluralize(count)}" for key, count in counts if key}
    return Viewing(today.study, today.result, submission.get_absolute_url(), marks=marks)
