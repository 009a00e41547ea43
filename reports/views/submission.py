"""A submission as the plant and the reviewer read it."""

import json
from typing import Any

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_safe

from facilities.access import FacilityRequest, Right, requires
from facilities.models import Facility
from reports.fieldsets import DecisionFieldset
from reports.models import Comment, Contents, Status, Submission
from reports.review import revision_comparison
from reports.submissions import changed_records
from reports.submissions.earlier_determinations import grounds_of
from reports.submissions.signed_summary import departures_brief
from reports.verification import stored_copy
from reports.verification.recomputing import Recomputation, recompute_stored
from reports.verification.signed_pdf import result_check
from reports.views.responses import PDF, file_response


def submission_of(facility: Facility, submission_id: int) -> Submission:
    return get_object_or_404(facility.submissions, pk=submission_id)


def contents_of(submission: Submission) -> Contents:
    return Contents.objects.defer("pdf").get(submission=submission)


def recomputed(contents: Contents) -> Recomputation:
    return recompute_stored(contents.study, contents.result)


def frame(submission: Submission, tab: str) -> dict[str, Any]:
    """What the heading of every page of a submission needs."""
    revisions = list(submission.revisions())
    return {
        "facility": submission.facility,
        "submission": submission,
        "revisions": revisions,
        "newer": revisions[0] if revisions[0] != submission else None,
        "tab": tab,
    }


def threads(submission: Submission, **only: Any) -> list[Comment]:
    return list(submission.comments.filter(parent=None, **only).prefetch_related("answers"))


def comment_url(request: FacilityRequest, submission: Submission) -> str:
    """Empty for someone who may only read."""
    for right, name in ((Right.REVIEW, "reports:comment"), (Right.EDIT, "reports:answer")):
        if right in request.rights:
            return reverse(name, args=[submission.facility_id, submission.pk])
    return ""


def read_brief(contents: Contents) -> dict[str, Any]:
    """Nothing when the stored text is damaged, which the page's checks then report."""
    try:
        return dict(json.loads(contents.brief))
    except (ValueError, TypeError):
        return {}


@requires(Right.READ_SUBMITTED)
@require_safe
def overview(request: FacilityRequest, facility: Facility, submission_id: int) -> HttpResponse:
    submission = submission_of(facility, submission_id)
    news = submission.notifications.filter(user=request.user, read=False)
    if news.exists():
        news.update(read=True)
    contents = contents_of(submission)
    today = recomputed(contents)
    context = frame(submission, "overview")
    previous = next((r for r in context["revisions"] if r.revision < submission.revision), None)
    brief = read_brief(contents)
    if (
        brief
        and "all_departures" not in brief
        and today.study
        and today.result
        and not today.departures
    ):
        # Release 1.0.0 froze changed numbers only, and no effects.
        brief |= departures_brief(today.study, today.result)
    context |= {
        "brief": brief,
        "recomputation": result_check(today.departures),
        "grounds": today.study and grounds_of(today.study, submission.evaluation.unit_id),
        "threads": threads(submission),
        "comment_url": comment_url(request, submission),
        "previous": previous,
        "previous_threads": threads(previous) if previous else [],
        "previous_return": previous
        and previous.status_changes.filter(status=Status.RETURNED).last(),
        "status_changes": list(submission.status_changes.all()),
        "files": submission.files.defer("data"),
        "decision_form": DecisionFieldset(),
    }
    # The reviewer never sees the plant's unsigned work, nor that there is any.
    if Right.READ in request.rights and today.study and not context["newer"]:
        current = changed_records.current_study(submission, today.study)
        if changed_records.has_changed(today.study, current):
            results = [today.result] if today.result else []
            context["changed_parts"] = revision_comparison.changed_parts(
                today.study, current, results
            )
    return render(request, "reports/submission.html", context)


@requires(Right.READ_SUBMITTED)
@require_safe
def checks(request: FacilityRequest, facility: Facility, submission_id: int) -> HttpResponse:
    found = stored_copy.audit(submission_of(facility, submission_id))
    faults = [check for check in found if check.outcome != "passed"]
    return render(request, "reports/parts/audit.html", {"checks": found, "faults": faults})


@requires(Right.READ_SUBMITTED)
@require_safe
def receipt(request: FacilityRequest, facility: Facility, submission_id: int) -> HttpResponse:
    submission = submission_of(facility, submission_id)
    notice = submission.notifications.filter(user=submission.signer_id).order_by("pk").first()
    if notice and not notice.read and request.user.pk == submission.signer_id:
        submission.notifications.filter(pk=notice.pk).update(read=True)
    return render(
        request, "reports/receipt.html", frame(submission, "receipt") | {"notice": notice}
    )


@requires(Right.READ_SUBMITTED)
@require_safe
def changes(request: FacilityRequest, facility: Facility, submission_id: int) -> HttpResponse:
    submission = submission_of(facility, submission_id)
    context = frame(submission, "changes")
    earlier = [each for each in context["revisions"] if each.revision < submission.revision]
    if not earlier:
        return redirect(submission)
    base = next((r for r in earlier if str(r.revision) == request.GET.get("from")), earlier[0])
    try:
        compared = revision_comparison.compare(contents_of(base), contents_of(submission))
    except (ValueError, LookupError):
        return altered(request, submission)
    context |= {"base": base, "earlier": earlier, "comparison": compared}
    return render(request, "reports/changes.html", context)


@requires(Right.READ_SUBMITTED)
@require_safe
def pdf(request: FacilityRequest, facility: Facility, submission_id: int) -> HttpResponse:
    submission = submission_of(facility, submission_id)
    data = Contents.objects.values_list("pdf", flat=True).get(submission=submission)
    if stored_copy.sha256(data) != submission.pdf_sha256:
        return altered(request, submission)
    return file_response(data, f"{submission.file_stem}.pdf", PDF)


@requires(Right.READ_SUBMITTED)
@require_safe
def study_file(request: FacilityRequest, facility: Facility, submission_id: int) -> HttpResponse:
    submission = submission_of(facility, submission_id)
    name = f"{submission.file_stem}.json"
    return file_response(contents_of(submission).study, name, "application/json")


@requires(Right.READ_SUBMITTED)
@require_safe
def attachment(
    request: FacilityRequest, facility: Facility, submission_id: int, sha256: str
) -> HttpResponse:
    submission = submission_of(facility, submission_id)
    file = submission.files.filter(sha256=sha256).first()
    if file is None:
        raise Http404
    if stored_copy.sha256(file.data) != sha256:
        return altered(request, submission)
    return file_response(file.data, file.name, "application/octet-stream")


def altered(request: FacilityRequest, submission: Submission) -> HttpResponse:
    return render(request, "reports/altered.html", frame(submission, ""), status=409)
