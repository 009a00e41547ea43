"""Noticing that the plant's records no longer match what was signed."""

import datetime
import logging
from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from django.db import transaction
from django.db.models import Count, F, OuterRef, QuerySet, Subquery

from facilities.daily_log import FROM_THE_LOG, SHARED
from facilities.importing.models import Outcome, Upload
from facilities.importing.planning import Plan
from facilities.models import ChainEnd
from forms_engine.core.results import result_json
from forms_engine.core.study.file import load_study
from forms_engine.core.study.inputs import Event, Study
from forms_engine.methods.procedures import evaluate
from forms_engine.studies import build_study, plain_unit
from reports.completeness.checklist import DESCRIPTIONS
from reports.jobs import notifications
from reports.models import Contents, Status, Submission
from reports.review.changed_inputs import differences

logger = logging.getLogger(__name__)

AT_A_TIME = 5
_STANDING = (Status.SUBMITTED, Status.ACCEPTED)


def signed_study(submission: Submission) -> Study:
    return load_study(Contents.objects.values_list("study", flat=True).get(submission=submission))


def current_study(submission: Submission, signed: Study) -> Study:
    """What the records now say of the submission's days. One without events is of its signing.

    A change made on the day of signing may be dated that day or the next, before or after it.
    """
    evaluation, day = submission.evaluation, submission.signed_on
    if not evaluation.events:
        near = (day + datetime.timedelta(step) for step in (0, -1, 1))
        day = next(
            (d for d in near if plain_unit(evaluation.unit, days=[d]).zones == signed.unit.zones),
            day,
        )
    return build_study(evaluation, day)


def has_changed(signed: Study, current: Study) -> bool:
    """What other evaluations or the daily log have since added counts only if it moves the result."""
    signed, current = _data_alone(signed), _data_alone(current)
    as_then = replace(
        current, unit=replace(current.unit, determinations=signed.unit.determinations)
    )
    then_on = {event.date: event for event in signed.events + signed.other_events}
    events, others = (
        tuple(_without_logged(event, then_on.get(event.date)) for event in each)
        for each in (current.events, current.other_events)
    )
    as_then = replace(as_then, events=events, other_events=others)
    if differences(signed, as_then):
        return True
    if not differences(as_then, current):
        return False
    then, now = (result_json.result_to_json(evaluate(study)) for study in (as_then, current))
    return bool(result_json.differences(then, now))


def _without_logged(event: Event, signed: Event | None) -> Event:
    """Without the values that it has come to take from the daily log."""
    taken, from_the_log, _ = event.source.partition(FROM_THE_LOG)
    if signed is None or not from_the_log:
        return event
    added = (name for name in SHARED if name in taken.lower() and getattr(signed, name) is None)
    blanks: dict[str, Any] = dict.fromkeys(added)
    return replace(event, **blanks, source=signed.source)


def touched_by(plan: Plan) -> list[tuple[Submission, int, int]]:
    """Standing submissions in whose period an import writes: the values replaced, and those added."""
    if not plan.dates:
        return []
    overlapping = Submission.objects.filter(
        evaluation__unit=plan.unit, first_date__lte=plan.dates[-1], last_date__gte=plan.dates[0]
    )
    writes = Counter((entry.date, entry.outcome == Outcome.CHANGED) for entry in plan.writes)
    return _touched(overlapping, writes)


def touched_after_signing(upload: Upload) -> list[tuple[Submission, int, int]]:
    """The same for a file that has been imported, until a new revision is signed."""
    lines = upload.lines.filter(outcome__in=(Outcome.CHANGED, Outcome.CREATED))
    counts = lines.exclude(model="loggedday").order_by().values_list("date", "outcome")
    writes = {(day, how == Outcome.CHANGED): n for day, how, n in counts.annotate(Count("pk"))}
    # A signature's time is kept in whole seconds.
    earlier = Submission.objects.filter(signed_at__lt=upload.at.replace(microsecond=0))
    return _touched(earlier.filter(evaluation__unit=upload.unit_id), writes)


def _touched(
    submissions: QuerySet[Submission], writes: Mapping[tuple[datetime.date | None, bool], int]
) -> list[tuple[Submission, int, int]]:
    touched = []
    for submission in submissions.filter(status__in=_STANDING).order_by("first_date", "pk"):
        first, last = submission.first_date, submission.last_date
        counts: Counter[bool] = Counter()
        for (day, replaces), count in writes.items():
            if first and last and day and first <= day <= last:
                counts[replaces] += count
        if counts:
            touched.append((submission, counts[True], counts[False]))
    return touched


def _data_alone(study: Study) -> Study:
    """Descriptions are rewritten for later reports, and an imported file counts by its values."""
    wordless: dict[str, Any] = dict.fromkeys(DESCRIPTIONS, "")
    files = tuple(file for file in study.attachments if file.holds != ("imported",))
    return replace(study, unit=replace(study.unit, **wordless), attachments=files)


def check_some() -> None:
    """Look at submissions whose facility has been written to, and tell the plant once."""
    log_length = ChainEnd.objects.filter(facility=OuterRef("facility")).values("length")
    due = (
        Submission.objects.filter(status__in=_STANDING)
        .annotate(log_length=Subquery(log_length))
        .filter(checked_through__lt=F("log_length"))
        .order_by("checked_through", "-pk")
    )
    for submission in due[:AT_A_TIME]:
        row = Submission.objects.filter(pk=submission.pk)
        try:
            signed = signed_study(submission)
            changed = has_changed(signed, current_study(submission, signed))
        except Exception:  # one bad record must not keep the others from being checked
            logger.exception("%s could not be compared with the records.", submission)
            changed = submission.data_changed
        with transaction.atomic():
            if row.filter(data_changed=not changed).update(data_changed=changed) and changed:
                notifications.tell(
                    notifications.plant(submission),
                    submission,
                    f"The data behind {submission} has changed",
                    "The submission stays as it was signed. If the change corrects it, sign a "
                    "new revision.",
                )
            row.update(checked_through=submission.log_length)
