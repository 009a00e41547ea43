"""Deciding on a submission, sending or withdrawing it, and the conversation about it."""

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from accounts.fieldsets import posted
from facilities.access import FacilityRequest, Right, requires
from facilities.models import Facility
from measures.errors import InputError
from reports.fieldsets import CommentFieldset, DecisionFieldset, SendingFieldset, WithdrawalFieldset
from reports.models import Status
from reports.review import decisions
from reports.submissions import sending
from reports.submissions.signed_summary import describe
from reports.views.signed_forms import comments_on
from reports.views.submission import contents_of, frame, recomputed, submission_of, threads


@requires(Right.REVIEW)
def decide(request: FacilityRequest, facility: Facility, submission_id: int) -> HttpResponse:
    submission = submission_of(facility, submission_id)
    form = DecisionFieldset(posted(request))
    if not form.is_bound and not submission.stands:
        return redirect(submission)
    if form.is_valid():
        act = (
            decisions.accept
            if form.cleaned_data["decision"] == "accept"
            else decisions.return_to_plant
        )
        try:
            act(submission, request.user, form.cleaned_data["reason"])
        except InputError as error:
            form.add_error("reason", str(error))
        else:
            messages.success(request, "Your decision is recorded, and the plant has been told.")
            return redirect(submission)
    return render(request, "reports/decide.html", frame(submission, "") | {"form": form})


@requires(Right.SIGN)
def withdraw(request: FacilityRequest, facility: Facility, submission_id: int) -> HttpResponse:
    submission = submission_of(facility, submission_id)
    form = WithdrawalFieldset(posted(request))
    if not form.is_bound and submission.status == Status.WITHDRAWN:
        return redirect(submission)
    if form.is_valid():
        try:
            decisions.withdraw(submission, request.user, form.cleaned_data["reason"])
        except InputError as error:
            form.add_error(None, str(error))
        else:
            messages.success(request, f"{submission} is withdrawn.")
            return redirect(submission)
    return render(request, "reports/withdraw.html", frame(submission, "") | {"form": form})


@requires(Right.EDIT)
def mark_sent(request: FacilityRequest, facility: Facility, submission_id: int) -> HttpResponse:
    submission = submission_of(facility, submission_id)
    form = SendingFieldset(posted(request), submission)
    try:
        if "not_sent" in request.POST:
            sending.mark_sent(submission, request.user, None)
        elif form.is_valid():
            day, how = form.cleaned_data["sent_on"], form.cleaned_data["sent_how"]
            sending.mark_sent(submission, request.user, day, how)
        else:
            return render(request, "reports/sent.html", frame(submission, "") | {"form": form})
    except InputError as error:
        messages.error(request, f"Nothing was marked. {error}")
    return redirect(submission)


def _comment(request: FacilityRequest, facility: Facility, submission_id: int) -> HttpResponse:
    """`?of=` names the value that it is about, and `?to=` the comment that it answers."""
    submission = submission_of(facility, submission_id)
    parent = value = None
    if answered := request.GET.get("to", ""):
        if not (answered.isascii() and answered.isdigit() and len(answered) < 18):
            raise Http404
        parent = get_object_or_404(submission.comments, pk=answered, parent=None)
    elif key := request.GET.get("of"):
        result = recomputed(contents_of(submission)).result
        value = result.value(key) if result else None
        if value is None:
            raise Http404
    form = CommentFieldset(posted(request))
    made = None
    if form.is_valid():
        text = form.cleaned_data["text"]
        made = decisions.comment(submission, request.user, text, parent=parent, on=value)
    if value and "HX-Request" in request.headers:
        beside = comments_on(request, submission, value) | ({} if made else {"comment_form": form})
        return render(request, "reports/parts/value_comments.html", beside)
    if made:
        return redirect(f"{submission.get_absolute_url()}#comment-{made.pk}")
    context = frame(submission, "") | {
        "form": form,
        "subject": describe(value) if value else "",
        "threads": threads(submission, pk=parent.pk) if parent else [],
    }
    return render(request, "reports/comment.html", context)


reviewer_comment = requires(Right.REVIEW)(_comment)
plant_comment = requires(Right.EDIT)(_comment)
