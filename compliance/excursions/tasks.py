"""The daily log's part of a unit's standing."""

import datetime
from collections.abc import Iterator, Sequence

from compliance.daily_log.pages import day_url, excursion_url
from compliance.excursions.outstanding import Outstanding, outstanding, with_logs
from compliance.excursions.wording import breach_words, is_explained
from compliance.monitoring.reporting import ReportPeriod
from compliance.standing.tasks import Standing, Task, Urgency
from facilities.access import Right
from facilities.models import TreatmentUnit
from forms_engine.methods.monitoring.excursions import Excursion
from measures.numbers import counted

# For so long after an excursion a test is still urged. BOD5 alone comes five days late.
_FRESH = datetime.timedelta(days=7)
_MOST_NAMED = 2


def daily_monitoring(standings: Sequence[Standing]) -> None:
    marks = dict(with_logs(TreatmentUnit.objects.filter(pk__in=[s.unit.pk for s in standings])))
    for each in (each for each in standings if each.unit.pk in marks):
        found = outstanding(each.unit, each.today, marks[each.unit.pk])
        each.has_log = True
        each.tasks += [*_excursions(each, found), *_gaps(each, found)]
        if found.report:
            each.tasks.append(_report(each, found.report))


def _excursions(standing: Standing, found: Outstanding) -> Iterator[Task]:
    def needs_a_test(each: Excursion) -> bool:
        return each.outcome == "untested" and standing.today - each.last <= _FRESH

    waiting = [e for e in reversed(found.excursions) if needs_a_test(e) or not is_explained(e)]
    for each in waiting[:_MOST_NAMED]:
        lack = (
            "a test, or the estimate of an unsafe day"
            if needs_a_test(each)
            else "its cause and corrective action"
        )
        yield Task(
            f"The excursion of {each.span} needs {lack}",
            Urgency.NOW if needs_a_test(each) else Urgency.ATTENTION,
            breach_words(each.breaches[0]),
            action="Open the excursion",
            url=excursion_url(standing.unit, each.first),
            right=Right.READ,
        )
    if earlier := waiting[_MOST_NAMED:]:
        yield Task(
            f"{counted(len(earlier), 'earlier excursion')} to attend to",
            Urgency.ATTENTION,
            action="See them",
            url=excursion_url(standing.unit, earlier[0].first),
            right=Right.READ,
        )


def _gaps(standing: Standing, found: Outstanding) -> Iterator[Task]:
    unit, ended = standing.unit, found.last_logged or standing.today
    within = [day for day in found.unexplained if day <= ended]
    if len(within) < len(found.unexplained):
        first = ended + datetime.timedelta(days=1)
        yield Task(
            f"The daily log ends on {ended}",
            # A plant that enters its log weekly is not behind.
            Urgency.ATTENTION if standing.today - first > _FRESH else Urgency.WHEN_READY,
            "Each later day counts as monitoring downtime until it is entered.",
            action="Open the log",
            url=day_url(unit, first),
        )
    if within:
        yield Task(
            f"Readings are missing on {counted(len(within), 'day')}, with no cause recorded",
            Urgency.ATTENTION,
            action="See the days",
            url=f"{standing.url('compliance:excursions')}#missing",
        )
    if found.unranged:
        yield Task(
            f"No approved range is in force for {', '.join(found.unranged)}",
            Urgency.ATTENTION,
            "No excursion can be found without one.",
            action="Record the ranges",
            url=standing.url("compliance:ranges"),
        )


def _report(standing: Standing, period: ReportPeriod) -> Task:
    text = f"{'Semiannual' if standing.subpart_s else 'Periodic'} report of {period.span}"
    if period.last >= standing.today:
        return Task(text, Urgency.LATER, due=period.due)
    begun = period.evaluation
    return Task(
        text,
        standing.by(period.due),
        due=period.due,
        action="Open the report" if begun else "Start the report",
        url=begun.get_absolute_url() if begun else standing.url("compliance:reports"),
    )
