"""The standing of any number of units, in a fixed number of queries."""

import datetime
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from django.db.models import F, Max

from compliance.excursions.tasks import daily_monitoring
from compliance.standing import sources
from compliance.standing.tasks import Report, Standing
from compliance.trend import signed_results
from facilities.models import Determination, TreatmentUnit
from forms_engine.methods.limits.signed_tests import TEST, UNSAFE_DAY
from forms_engine.models import Evaluation
from reports.models import Notification, Submission

# Each adds its tasks to all the standings at once, so that its queries do not grow with the units.
SOURCES: tuple[Callable[[Sequence[Standing]], None], ...] = (
    sources.first_steps,
    sources.unsafe_days,
    sources.quarterly_tests,
    daily_monitoring,
    sources.signatures_and_reviews,
    sources.unsent_reports,
    sources.waiting_files,
)


def standings(units: Iterable[TreatmentUnit]) -> list[Standing]:
    """Each unit must come with its facility loaded."""
    found = without_tasks(units)
    for source in SOURCES:
        source(found)
    for each in found:
        each.tasks.sort(key=lambda task: (task.urgency, task.due or datetime.date.max))
    return found


def without_tasks(units: Iterable[TreatmentUnit]) -> list[Standing]:
    by_key = {unit.pk: unit for unit in units}
    signed = Submission.objects.filter(evaluation__unit__in=by_key).defer("statement", "note")
    submissions = defaultdict(list)
    for submission in signed.order_by("revision"):
        submissions[submission.evaluation_id].append(submission)
    reports, outcomes = _reports(by_key, submissions), _outcomes(by_key)
    found = []
    for key, unit in by_key.items():
        own = [each for report in reports[key] for each in submissions[report.evaluation.pk]]
        results = signed_results(outcomes[key], own)
        found.append(Standing(unit, unit.facility.today(), results, reports[key]))
    return found


def _outcomes(units: Iterable[int]) -> dict[int, list[Determination]]:
    found = defaultdict(list)
    rows = Determination.objects.filter(unit__in=units, retracted=False)
    for row in rows.filter(kind__in=(TEST, UNSAFE_DAY)):
        # These are nearly all of its data, and of the time that it takes to read.
        row.data = {key: item for key, item in row.data.items() if key not in ("days", "usual")}
        found[row.unit_id].append(row)
    return found


def _reports(
    units: dict[int, TreatmentUnit], submissions: dict[int, list[Submission]]
) -> dict[int, list[Report]]:
    requests = Notification.objects.filter(evaluation__unit__in=units, submission=None)
    asked = dict(requests.order_by().values_list("evaluation").annotate(Max("created_at")))
    rows: Iterable[Any] = (
        Evaluation.objects.filter(unit__in=units)
        .only("unit", "title", "procedure", "events")
        .annotate(
            excursion=F("entries__s-limit__lines__after_excursion__value"),
            notified=F("entries__e-unsafe-conditions__lines__notified__value"),
        )
    )
    found = defaultdict(list)
    for row in rows:
        row.unit = units[row.unit_id]
        latest = submissions[row.pk][-1] if submissions[row.pk] else None
        waits = row.pk in asked and (
            # A signature's time is kept in whole seconds.
            latest is None or asked[row.pk].replace(microsecond=0) > latest.signed_at
        )
        excursion = str(row.excursion).lower() in ("true", "yes", "1", "1.0")
        notified = bool(str(row.notified or "").strip())
        found[row.unit_id].append(Report(row, latest, waits, excursion, notified))
    return found
