"""Telling people. A notice is stored with the act that it reports, and mailed afterwards."""

import datetime
from collections.abc import Iterable

from django.conf import settings
from django.db.models import QuerySet
from django.utils import timezone

from accounts import mail
from accounts.models import User
from facilities.access import Right, facilities_for, has_right, people_with
from reports.models import Notification, Submission

# The waits double from a minute, so a mail server may be down for about a day and a half.
MOST_ATTEMPTS = 12


def tell(people: Iterable[User], submission: Submission, subject: str, text: str) -> None:
    now = timezone.now()
    Notification.objects.bulk_create(
        Notification(
            user=user,
            submission=submission,
            subject=subject,
            text=text,
            created_at=now,
            mail_due=now if settings.MAIL_IS_SET_UP else None,
        )
        for user in people
    )


def plant(submission: Submission) -> QuerySet[User]:
    return people_with(submission.facility, Right.EDIT)


def both_sides(submission: Submission, but: User) -> QuerySet[User]:
    reviewers = people_with(submission.facility, Right.REVIEW)
    return (plant(submission) | reviewers).exclude(pk=but.pk)


def unread(user: User) -> QuerySet[Notification]:
    facilities = facilities_for(user, Right.READ_SUBMITTED)
    return Notification.objects.filter(user=user, read=False, submission__facility__in=facilities)


def mail_due() -> None:
    due = Notification.objects.filter(mail_due__lte=timezone.now()).order_by("pk")
    for notice in due.select_related("user", "submission__facility")[:20]:
        row = Notification.objects.filter(pk=notice.pk)
        attempt = notice.mail_attempts + 1
        retry = timezone.now() + datetime.timedelta(minutes=2**notice.mail_attempts)
        # Booking the retry first keeps other workers off, and survives this one's death.
        if not row.filter(mail_attempts=notice.mail_attempts).update(
            mail_attempts=attempt, mail_due=retry if attempt < MOST_ATTEMPTS else None
        ):
            continue
        if not has_right(notice.user, notice.submission.facility, Right.READ_SUBMITTED):
            row.update(mail_due=None)
        elif mail.send(notice.user, notice.subject, _letter(notice)):
            row.update(mail_due=None, mailed_at=timezone.now())
        else:
            return  # a server that is down must not hold up rendering once for each notice


def _letter(notice: Notification) -> str:
    submission = notice.submission
    return (
        f"{notice.text}\n\n"
        f"Submission: {submission}\n"
        f"Facility: {submission.facility}\n"
        f"Unit: {submission.unit_name}\n"
        f"Title: {submission.title}\n"
        f"{mail.absolute_url(submission.get_absolute_url())}\n"
    )
