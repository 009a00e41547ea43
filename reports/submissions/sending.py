"""Where a facility has no reviewer, the plant sends the signed PDF itself, and says that it has."""

import datetime

from django.db.models import Case, F, QuerySet, Value, When

from accounts.models import User
from facilities import chain, changes
from facilities.models import Membership, Role
from measures.errors import InputError
from reports.models import Status, Submission

SIGNED, SENT = "signed", "sent"
# What pages call a submission: its status, told apart further while nobody has decided on it.
STAGES = {SIGNED: "Signed", SENT: "Sent", **dict(Status.choices)}


def reviewed_facilities() -> "QuerySet[Membership, int]":
    reviewers = Membership.objects.filter(role=Role.REVIEWER, user__is_active=True)
    return reviewers.values_list("facility", flat=True)


def stage_of(submission: Submission, *, has_reviewer: bool) -> str:
    if submission.status != Status.SUBMITTED:
        return submission.status
    return SENT if submission.sent_on else Status.SUBMITTED if has_reviewer else SIGNED


def with_stage(submissions: QuerySet[Submission]) -> QuerySet[Submission]:
    """Annotated with `stage`, as `stage_of` gives it."""
    return submissions.annotate(
        stage=Case(
            When(status=Status.SUBMITTED, sent_on__isnull=False, then=Value(SENT)),
            When(facility__in=reviewed_facilities(), then=F("status")),
            When(status=Status.SUBMITTED, then=Value(SIGNED)),
            default=F("status"),
        )
    )


def to_be_sent(submissions: QuerySet[Submission]) -> QuerySet[Submission]:
    waiting = submissions.filter(status=Status.SUBMITTED, sent_on=None)
    return waiting.exclude(facility__in=reviewed_facilities())


def mark_sent(submission: Submission, user: User, day: datetime.date | None, how: str = "") -> None:
    """Without a day it takes the mark back."""
    with chain.locked(submission.facility_id):
        submission.refresh_from_db(fields=["status", "sent_on", "sent_how"])
        if submission.status != Status.SUBMITTED:
            raise InputError(f"{submission} is now {submission.get_status_display().lower()}.")
        before = {"sent_on": submission.sent_on, "sent_how": submission.sent_how}
        after = {"sent_on": day, "sent_how": how}
        if before != after:
            Submission.objects.filter(pk=submission.pk).update(**after)
            action = "marked as sent" if day else "marked as not sent"
            changes.log(submission.facility, user, action, submission, before, after)
