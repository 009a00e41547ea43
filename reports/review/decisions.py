"""Accepting, returning, withdrawing and commenting. Each act is logged and the others are told."""

from django.core.exceptions import PermissionDenied
from django.utils import timezone

from accounts.models import User
from facilities import chain, changes
from facilities.access import Right, has_right, rights_of
from facilities.models import Determination
from forms_engine.core.values.value import Value
from measures.errors import InputError
from reports.jobs import notifications
from reports.models import Comment, Status, StatusChange, Submission
from reports.submissions.signed_summary import describe

MAY_FOLLOW: dict[str, set[str]] = {
    Status.ACCEPTED: {Status.SUBMITTED},
    Status.RETURNED: {Status.SUBMITTED, Status.ACCEPTED},
    Status.SUPERSEDED: {Status.SUBMITTED, Status.ACCEPTED, Status.RETURNED},
    Status.WITHDRAWN: {Status.SUBMITTED, Status.ACCEPTED, Status.RETURNED, Status.SUPERSEDED},
}


def accept(submission: Submission, reviewer: User, remark: str = "") -> None:
    require(reviewer, submission, Right.REVIEW)
    _decide(submission, reviewer, Status.ACCEPTED, remark)


def return_to_plant(submission: Submission, reviewer: User, reason: str) -> None:
    require(reviewer, submission, Right.REVIEW)
    if not reason.strip():
        raise InputError("Say what the plant must correct or explain.")
    _decide(submission, reviewer, Status.RETURNED, reason)


def withdraw(submission: Submission, official: User, reason: str) -> None:
    require(official, submission, Right.SIGN)
    if not reason.strip():
        raise InputError("Say why you withdraw it.")
    _decide(submission, official, Status.WITHDRAWN, reason)


def comment(
    submission: Submission,
    user: User,
    text: str,
    *,
    parent: Comment | None = None,
    on: Value | None = None,
) -> Comment:
    """A comment on a line or on the whole, or with `parent` an answer to one."""
    rights = rights_of(user, submission.facility)
    if not rights & {Right.REVIEW, Right.EDIT}:
        raise PermissionDenied
    if not text.strip():
        raise InputError("Write the comment first.")
    said = {"user": user, "text": text, "parent": parent, "value_key": on.key if on else ""}
    with chain.locked(submission.facility_id):
        last = submission.comments.last()
        if last and submission.comments.filter(pk=last.pk, **said).exists():
            return last  # a double click
        made = submission.comments.create(
            **said,
            subject=describe(on) if on else "",
            user_name=str(user),
            by_reviewer=Right.REVIEW in rights,
            at=timezone.now(),
        )
        about = (parent or made).subject
        changes.log(
            submission.facility, user, "commented on", submission, None, {"on": about, "text": text}
        )
        verb = "answered a comment" if parent else "commented"
        notifications.tell(
            notifications.both_sides(submission, but=user),
            submission,
            f"{user} {verb} on {submission}",
            f"{about}\n\n{text}".strip(),
        )
    return made


def require(user: User, submission: Submission, right: Right) -> None:
    if not has_right(user, submission.facility, right):
        raise PermissionDenied


def set_status(submission: Submission, user: User, status: Status, reason: str) -> None:
    """The caller holds the facility's lock."""
    submission.refresh_from_db(fields=["status"])
    before = submission.status
    if before not in MAY_FOLLOW[status]:
        raise InputError(
            f"{submission} is now {submission.get_status_display().lower()}, "
            f"so it cannot be {status.label.lower()}."
        )
    Submission.objects.filter(pk=submission.pk).update(status=status)
    submission.status = status
    StatusChange.objects.create(
        submission=submission,
        status=status,
        reason=reason,
        user=user,
        user_name=str(user),
        at=timezone.now(),
    )
    after = {"status": status.value, "reason": reason}
    changes.log(submission.facility, user, status.value, submission, {"status": before}, after)
    if not submission.stands:
        _retract_determinations(submission, user)


def _decide(submission: Submission, user: User, status: Status, reason: str) -> None:
    with chain.locked(submission.facility_id):
        last = submission.status_changes.last()
        if last and (last.status, last.user_id, last.reason) == (status, user.pk, reason):
            return  # a double click
        set_status(submission, user, status, reason)
        notifications.tell(
            notifications.both_sides(submission, but=user),
            submission,
            f"{submission} was {status.label.lower()}",
            f"{user} has {status.label.lower()} it.\n\n{reason}".strip(),
        )


def _retract_determinations(submission: Submission, user: User) -> None:
    for determination in Determination.objects.filter(
        source_evaluation=submission.evaluation_id, reference=str(submission), retracted=False
    ):
        determination.retracted = True
        changes.save(determination, user)
