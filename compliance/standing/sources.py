"""What gives a unit something to do. `gathering.SOURCES` lists these."""

import datetime
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from django.db.models import Exists, OuterRef
from django.template.defaultfilters import pluralize
from django.urls import reverse

from compliance import deadlines
from compliance.quarters import Quarter, quarters
from compliance.standing.tasks import Report, Standing, Task, Urgency
from facilities.access import Right
from facilities.importing.models import Upload, still_waiting
from facilities.models import Event, Sample, TreatmentUnit, Zone
from forms_engine.methods.appendix_e.unsafe_day_forms import UNSAFE_CONDITIONS
from reports.models import Status, Submission
from reports.submissions.sending import to_be_sent

# An older draft is taken as abandoned, and no longer as a report that is owed.
_OWED_FOR = datetime.timedelta(days=183)
_EACH_QUARTER = "A test is due within 45 days after each quarter begins."


def _of_evaluation(name: str, report: Report, *more: str) -> str:
    evaluation = report.evaluation
    return reverse(name, args=[evaluation.unit.facility_id, evaluation.pk, *more])


def first_steps(standings: Sequence[Standing]) -> None:
    facts = TreatmentUnit.objects.filter(pk__in=[each.unit.pk for each in standings]).values_list(
        "pk",
        Exists(Zone.objects.filter(unit=OuterRef("pk"))),
        Exists(Event.objects.filter(unit=OuterRef("pk"))),
    )
    has = {key: (zones, events) for key, zones, events in facts}
    for each in (each for each in standings if not each.reports and not each.results):
        zones, events = has.get(each.unit.pk, (False, False))
        if not zones:
            text, action, route = (
                "Describe the unit's zones",
                "Add zones",
                "facilities:describe_zones",
            )
        elif not events:
            text, action, route = "Bring in the sampling data", "Import files", "importing:start"
        else:
            text, action, route = "Evaluate the first test", "New evaluation", "evaluations:new"
        each.tasks.append(Task(text, Urgency.WHEN_READY, action=action, url=each.url(route)))


def unsafe_days(standings: Sequence[Standing]) -> None:
    for each in (each for each in standings if each.subpart_s):
        days = [r for r in each.reports if r.is_unsafe_day and each.today - r.last <= _OWED_FOR]
        drafts = [day for day in days if day.submission is None and not day.asked]
        for day in drafts:
            each.tasks.append(_unsigned_unsafe_day(each, day))
        latest = max(days, key=lambda day: day.last, default=None)
        if latest and not deadlines.follow_up(each, latest):
            each.tasks.append(
                Task(
                    f"No test has followed the unsafe day of {latest.last}",
                    Urgency.NOW,
                    deadlines.FOLLOW_UP,
                    action="Follow-up test",
                    url=each.url("compliance:next_test" if each.repeatable else "evaluations:new"),
                )
            )


def _unsigned_unsafe_day(standing: Standing, day: Report) -> Task:
    if deadlines.notice_recorded(standing, day):
        return _finishing(day, f"Finish and sign the unsafe day of {day.last}", Urgency.ATTENTION)
    return Task(
        f"Notify the agency of the unsafe day of {day.last}",
        Urgency.NOW,
        deadlines.NOTICE,
        action="Record the notice",
        url=_of_evaluation("evaluations:form", day, UNSAFE_CONDITIONS.ids[0]),
        draft=day.evaluation,
    )


def _finishing(report: Report, text: str, urgency: Urgency) -> Task:
    url = report.evaluation.get_absolute_url()
    return Task(text, urgency, action="Open the draft", url=url, draft=report.evaluation)


def _awaiting_signature(report: Report) -> Task:
    return Task(
        f"“{report.evaluation}” awaits a signature",
        Urgency.ATTENTION,
        action="Review and sign",
        url=_of_evaluation("reports:sign", report),
        right=Right.SIGN,
        draft=report.evaluation,
    )


def owed_reports(standing: Standing) -> list[Report]:
    """Tests that were sampled and are not signed. Of several drafts of the same days, one."""
    periods = [(r.outcome.first, r.outcome.last) for r in standing.results if not r.unsafe_day]
    found = []
    for report in sorted(standing.reports, key=lambda report: not report.asked):
        is_open = report.is_test and not report.stands and standing.today - report.last <= _OWED_FOR
        if is_open and not any(report.overlaps(*period) for period in periods):
            found.append(report)
            periods.append((report.first, report.last))
    return found


def quarterly_tests(standings: Sequence[Standing]) -> None:
    owed = [(each, owed_reports(each)) for each in standings if each.subpart_s]
    with_results = Event.objects.filter(
        Exists(Sample.objects.filter(event=OuterRef("pk"))),
        unit__in=[each.unit.pk for each in standings],
        date__in=[datetime.date.min, *{report.last for _, reports in owed for report in reports}],
    )
    analyzed = set(with_results.values_list("unit", "date"))
    for each, reports in owed:
        for report in reports:
            if not (report.submission and report.submission.status == Status.RETURNED):
                each.tasks.append(
                    _report_due(each, report, (each.unit.pk, report.last) in analyzed)
                )
        if each.results:
            each.tasks += _tests_due(each)
        elif each.reports and not reports:
            each.tasks.append(_first_test(each))


def _first_test(standing: Standing) -> Task:
    """Earlier quarters may have been reported by other means, so nothing is called overdue."""
    hint = f"No test of this unit is signed yet. {_EACH_QUARTER}"
    for report in standing.reports:
        if report.is_test and not report.submission and not report.asked:
            task = _finishing(report, f"Finish and sign “{report.evaluation}”", Urgency.WHEN_READY)
            return replace(task, hint=hint)
    url = standing.url("evaluations:new")
    return Task("Evaluate a test", Urgency.WHEN_READY, hint, action="New evaluation", url=url)


def _report_due(standing: Standing, report: Report, analyzed: bool) -> Task:
    due = deadlines.report_due(report.last)
    if report.asked:
        task = _awaiting_signature(report)
    elif analyzed or not standing.repeatable:
        task = _finishing(report, f"Finish and sign “{report.evaluation}”", Urgency.DUE)
    else:
        task = Task(
            f"“{report.evaluation}” is sampled, and needs the laboratory's results",
            Urgency.DUE,
            action="This quarter's test",
            url=standing.url("compliance:next_test"),
            draft=report.evaluation,
        )
    hint = f"Sampling ended on {report.last}, and the report is due within 60 days."
    return replace(task, urgency=standing.by(due), due=due, hint=hint)


def quarters_of(standing: Standing) -> list[Quarter]:
    owed = (report for report in owed_reports(standing) if not report.after_excursion)
    return quarters(standing.results, standing.today, [report.first for report in owed])


def _tests_due(standing: Standing) -> Iterator[Task]:
    coming, *earlier = quarters_of(standing)
    text, hint = f"Test of {coming.name}", _EACH_QUARTER
    if coming.start > standing.today:
        yield Task(text, Urgency.LATER, hint, coming.due)
        earlier = earlier[1:]
    elif not coming.sampled:
        if standing.today > coming.due:
            hint = "No sampling is on record for it. If it was sampled in time, record the days."
        route = "compliance:next_test" if standing.repeatable else "evaluations:new"
        urgency = standing.by(coming.due)
        yield Task(text, urgency, hint, coming.due, "This quarter's test", standing.url(route))
    if earlier and not earlier[0].sampled:
        yield Task(
            f"{earlier[0].name} has no signed test",
            Urgency.ATTENTION,
            action="New evaluation",
            url=standing.url("evaluations:new"),
        )


def signatures_and_reviews(standings: Sequence[Standing]) -> None:
    for each in standings:
        listed = {task.draft for task in each.tasks}
        for report in (report for report in each.reports if report.evaluation not in listed):
            signed = report.submission
            if report.asked:
                each.tasks.append(_awaiting_signature(report))
            elif signed and signed.status == Status.RETURNED:
                each.tasks.append(
                    Task(
                        f"The reviewer has returned “{signed.title}”",
                        Urgency.ATTENTION,
                        "Correct it, and sign a new revision.",
                        action="Read why",
                        url=signed.get_absolute_url(),
                        right=Right.READ,
                    )
                )
            elif signed and signed.stands and signed.data_changed:
                each.tasks.append(
                    Task(
                        f"The records behind “{signed.title}” have changed since it was signed",
                        Urgency.ATTENTION,
                        "If the change corrects it, sign a new revision.",
                        action="Open the evaluation",
                        url=report.evaluation.get_absolute_url(),
                        right=Right.READ,
                    )
                )


def unsent_reports(standings: Sequence[Standing]) -> None:
    """Of recent signings only: 1.0.0 had no mark, so its reports were sent without one."""
    signed = Submission.objects.filter(evaluation__unit__in=[each.unit.pk for each in standings])
    unsent = set(to_be_sent(signed).values_list("pk", flat=True))
    for each in standings:
        for report in each.reports:
            submission = report.submission
            if not submission or submission.pk not in unsent:
                continue
            if each.today - each.unit.facility.local(submission.signed_at).date() > _OWED_FOR:
                continue
            task = Task(
                f"Send “{submission.title}” to the agency",
                Urgency.ATTENTION,
                "It is signed, and not marked as sent.",
                action="Open the report",
                url=submission.get_absolute_url(),
            )
            if each.subpart_s and report.is_test and submission.revision == 1:
                due = deadlines.report_due(report.last)
                task = replace(task, urgency=each.by(due), due=due)
            each.tasks.append(task)


def waiting_files(standings: Sequence[Standing]) -> None:
    uploads = still_waiting(Upload.objects.filter(unit__in=[each.unit.pk for each in standings]))
    waiting = defaultdict(list)
    for unit, key in uploads.values_list("unit", "pk"):
        waiting[unit].append(key)
    for each in standings:
        if keys := waiting[each.unit.pk]:
            each.tasks.append(
                Task(
                    f"{len(keys)} file{pluralize(len(keys), ' is,s are')} uploaded, but not imported yet",
                    Urgency.WHEN_READY,
                    action="Preview",
                    url=reverse("importing:upload", args=[each.unit.facility_id, keys[0]]),
                )
            )
