"""Telling people. A notice is stored with the act that it reports, and mailed afterwards."""

import datetime
from collections.abc import Callable, Iterable
from typing import Any

from django.conf import settings
from django.db.models import Q, QuerySet
from django.utils import timezone

from accounts import mail
from accounts.models import User
from facilities.access import Right, facilities_for, people_with
from forms_engine.models import Evaluation
from reports.models import Notification, Submission

# The waits double from a minute, so a mail server may be down for about a day and a half.
MOST_ATTEMPTS = 12


def tell(people: Iterable[User], about: Submission | Evaluation, subject: str, text: str) -> None:
    now = timezone.now()
    submission = about if isinstance(about, Submission) else None
    Notification.objects.bulk_create(
        Notification(
            user=user,
            evaluation_id=submission.evaluation_id if submission else about.pk,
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
    return _open_to(user).filter(read=False)


def signature_requests(evaluation: Evaluation) -> QuerySet[Notification]:
    """Those not yet read."""
    return Notification.objects.filter(evaluation=evaluation, submission=None, read=False)


def _open_to(user: User) -> QuerySet[Notification]:
    """A notice is withheld once its reader has lost the role that it was sent to."""
    submitted = Q(submission__facility__in=facilities_for(user, Right.READ_SUBMITTED))
    to_sign = Q(submission=None, evaluation__unit__facility__in=facilities_for(user, Right.SIGN))
    return Notification.objects.filter(submitted | to_sign, user=user)


def mail_due() -> None:
    notices = Notification.objects.select_related(
        "user", "submission", "evaluation__unit__facility"
    )
    mail_each(notices, _letter)


def mail_each(notices: QuerySet[Any], letter: Callable[[Any], str | None]) -> None:
    """Those that are due, of any model with a Notification's `user`, `subject` and mail fields.

    `letter` gives None for one that its reader may no longer see.
    """
    for notice in notices.filter(mail_due__lte=timezone.now()).order_by("pk")[:20]:
        row = notices.filter(pk=notice.pk)
        attempt = notice.mail_attempts + 1
        retry = timezone.now() + datetime.timedelta(minutes=2**notice.mail_attempts)
        # Booking the retry first keeps other workers off, and survives this one's death.
        if not row.filter(mail_attempts=notice.mail_attempts).update(
            mail_attempts=attempt, mail_due=retry if attempt < MOST_ATTEMPTS else None
        ):
            continue
        if (text := letter(notice)) is None:
            row.update(mail_due=None)
        elif mail.send(notice.user, notice.subject, text):
            row.update(mail_due=None, mailed_at=timezone.now())
        else:
            return  # a server that is down must not hold up rendering once for each notice


def _letter(notice: Notification) -> str | None:
    if not _open_to(notice.user).filter(pk=notice.pk).exists():
        return None
    submission, unit = notice.submission, notice.evaluation.unit
    facts = {
        "Submission": submission,
        "Facility": unit.facility,
        "Unit": submission.unit_name if submission else unit.name,
        "Title": notice.title,
    }
    listed = "".join(f"{name}: {fact}\n" for name, fact in facts.items() if fact)
    return f"{notice.text}\n\n{listed}{mail.absolute_url(notice.get_absolute_url())}\n"
