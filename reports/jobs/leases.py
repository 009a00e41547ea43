"""The queue of PDFs to render. A job is leased, so that the death of its worker only delays it."""

import datetime

from django.db.models import Q, QuerySet
from django.utils import timezone

from reports.models import Rendering

State = Rendering.State

LEASE = datetime.timedelta(seconds=20)
MOST_ATTEMPTS = 3
KEPT_FOR = datetime.timedelta(days=1)
GAVE_UP = (
    "The report worker stopped each time it tried to make this PDF. It may be short of memory."
)


def claim_next() -> Rendering | None:
    """Take the oldest job that is waiting or whose worker has gone silent."""
    for pk in _available().order_by("pk").values_list("pk", flat=True)[:10]:
        if job := claim(pk):
            return job
    return None


def claim(pk: int) -> Rendering | None:
    job = _available().filter(pk=pk).first()
    if job is None:
        return None
    unclaimed = _available().filter(pk=pk, attempt=job.attempt)
    if job.attempt >= MOST_ATTEMPTS:
        unclaimed.update(state=State.FAILED, failure=GAVE_UP)
        return None
    job.attempt, job.percent, job.stage = job.attempt + 1, 0, ""
    taken = unclaimed.update(
        state=State.RUNNING, attempt=job.attempt, percent=0, leased_until=timezone.now() + LEASE
    )
    return job if taken else None


def renew(job: Rendering) -> None:
    """Show that the worker lives, and how far it is."""
    _held(job).update(leased_until=timezone.now() + LEASE, percent=job.percent, stage=job.stage)


def finish(job: Rendering, pdf: bytes) -> None:
    _held(job).update(state=State.DONE, percent=100, pdf=pdf)


def fail(job: Rendering, message: str) -> None:
    _held(job).update(state=State.FAILED, failure=message)


def discard_old() -> None:
    old = Rendering.objects.filter(requested_at__lt=timezone.now() - KEPT_FOR)
    if old.exists():
        old.delete()


def _available() -> QuerySet[Rendering]:
    abandoned = Q(state=State.RUNNING, leased_until__lt=timezone.now())
    return Rendering.objects.filter(Q(state=State.WAITING) | abandoned)


def _held(job: Rendering) -> QuerySet[Rendering]:
    """Nothing, once another worker has taken the job over."""
    return Rendering.objects.filter(pk=job.pk, attempt=job.attempt, state=State.RUNNING)
