"""Subpart S's deadlines for one evaluation. They depend on the day, so they are no part of its result."""

import datetime
from dataclasses import dataclass

from compliance.quarters import counts_for_a_quarter, quarter_name, sampling_due
from compliance.standing.tasks import Report, Standing
from measures.numbers import counted

NOTICE = "The notice, with the reasons, is due within 24 hours after the unsafe conditions began (63.455(f))."
FOLLOW_UP = (
    "Repeat the estimate every day until the conditions have passed, and then test in full "
    "within 24 hours (63.453(p)(3)(ii) and (v))."
)
_TO_REPORT = datetime.timedelta(days=60)
_SOON = 10  # days


@dataclass(frozen=True)
class Deadline:
    title: str
    words: str
    tag: str
    text: str


def report_due(last_sampled: datetime.date) -> datetime.date:
    return min(last_sampled, datetime.date.max - _TO_REPORT) + _TO_REPORT


def follow_up(standing: Standing, unsafe_day: Report) -> datetime.date | None:
    """The day on which the first test after it began, signed or not."""
    days = [report.first for report in standing.reports if report.is_test]
    days += [each.outcome.first for each in standing.results if not each.unsafe_day]
    return min((day for day in days if day >= unsafe_day.last), default=None)


def notice_recorded(standing: Standing, unsafe_day: Report) -> bool:
    """One notice serves for a spell of unsafe days."""
    days = {report.last.toordinal(): report for report in standing.reports if report.is_unsafe_day}
    day: Report | None = unsafe_day
    while day and not day.agency_notified:
        day = days.get(day.last.toordinal() - 1)
    return day is not None


def deadlines_of(standing: Standing, report: Report) -> list[Deadline]:
    if not standing.subpart_s:
        return []
    if report.is_unsafe_day:
        return [_notice(standing, report), _follow_up(standing, report)]
    if not report.is_test or _reworks_a_test_on_record(standing, report):
        return []
    return [*filter(None, [_sampling(standing, report)]), _report(standing, report)]


def _reworks_a_test_on_record(standing: Standing, report: Report) -> bool:
    """Another evaluation of the same days is signed, or they were approved on paper."""
    return not report.stands and any(
        (each.outcome.first, each.outcome.last) == (report.first, report.last)
        and not (each.submission and each.submission.evaluation_id == report.evaluation.pk)
        for each in standing.results
    )


def _days(span: datetime.timedelta) -> str:
    return counted(span.days, "day")


def _sampling(standing: Standing, report: Report) -> Deadline | None:
    """The unit's first test has its own deadline, and a quarter needs only one test."""
    name, due = quarter_name(report.first), sampling_due(report.first)
    earlier = [
        each.outcome.first
        for each in standing.results
        if counts_for_a_quarter(each) and each.outcome.first < report.first
    ]
    is_initial = report.evaluation.procedure == "e-initial-test" and not earlier
    if report.after_excursion or is_initial or name in map(quarter_name, earlier):
        return None
    title = f"Sampling for {name}"
    text = f"It was due by {due}, 45 days after the quarter began (63.453(j)(3)), and ended on {report.last}."
    if report.last <= due:
        return Deadline(title, "In time", "tag-good", text)
    if not earlier:
        text += " That does not apply if this is the unit's initial performance test."
    tag = "tag-bad" if earlier else "tag-warn"
    return Deadline(title, f"{_days(report.last - due)} late", tag, text)


def _report(standing: Standing, report: Report) -> Deadline:
    due, title = report_due(report.last), "Report to the agency"
    left = due - standing.today
    text = (
        f"It {'was' if left.days < 0 else 'is'} due by close of business on {due}, the 60th day "
        "after sampling ended, unless the agency has approved another day in writing (63.455(h)(1))."
    )
    if report.stands:
        return Deadline(title, "Signed", "", text)
    if left.days < 0:
        return Deadline(title, f"{_days(-left)} past due", "tag-bad", text)
    words = f"{_days(left)} left" if left else "Due today"
    return Deadline(title, words, "tag-warn" if left.days <= _SOON else "tag-info", text)


def _notice(standing: Standing, report: Report) -> Deadline:
    title = "Notice to the agency"
    if notice_recorded(standing, report):
        return Deadline(title, "Recorded", "tag-good", NOTICE)
    text = f"{NOTICE} Say when and how it was given on the form “The unsafe conditions”."
    return Deadline(title, "Not recorded", "tag-bad", text)


def _follow_up(standing: Standing, report: Report) -> Deadline:
    title, began = "Follow-up test", follow_up(standing, report)
    if began is None:
        return Deadline(title, "Not on record", "tag-warn", FOLLOW_UP)
    unsafe = [each.last for each in standing.reports if each.is_unsafe_day and each.last <= began]
    gap = began - max(unsafe)
    if gap.days <= 1:
        return Deadline(title, f"Began on {began}", "tag-good", FOLLOW_UP)
    text = f"{FOLLOW_UP} The next test began {_days(gap)} after the last unsafe day on record."
    return Deadline(title, f"Began on {began}", "tag-warn", text)
