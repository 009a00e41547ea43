"""A unit's reporting periods, and starting the report of one."""

import datetime
from dataclasses import dataclass
from typing import Any

from accounts.models import User
from compliance.monitoring.records import first_logged
from facilities import chain, changes
from facilities.models import TreatmentUnit
from forms_engine.core.study.monitoring import Period
from forms_engine.core.study.monitoring_rules import check_date
from forms_engine.methods.monitoring.periods import CALENDAR_HALVES, due_date, period_of
from forms_engine.methods.monitoring.procedure import MONITORING_REPORT
from forms_engine.methods.monitoring.report_forms import STATEMENTS
from forms_engine.methods.monitoring.terms import REPORT, span_words
from forms_engine.methods.monitoring.timeline import ONE_DAY
from forms_engine.models import Evaluation
from forms_engine.studies import plain_facility, plain_unit
from measures.errors import InputError
from reports.models import Submission

Date = datetime.date
# The audit's date and the changes are asked anew, since last period's would be wrong unnoticed.
_CARRIED = ("pollutants", "process", "equipment")


@dataclass(frozen=True, slots=True)
class ReportPeriod:
    first: Date
    last: Date
    due: Date
    evaluation: Evaluation | None
    submission: Submission | None  # the latest revision

    @property
    def span(self) -> str:
        return span_words(self.first, self.last)

    @property
    def is_signed(self) -> bool:
        return self.submission is not None and self.submission.stands


def why_no_report(unit: TreatmentUnit) -> str:
    return MONITORING_REPORT.barred(plain_facility(unit.facility), plain_unit(unit))


def _reports(unit: TreatmentUnit) -> dict[Period, Evaluation]:
    """Oldest first."""
    found = unit.evaluations.filter(procedure=REPORT).order_by("period_first")
    return {
        Period(each.period_first, each.period_last): each
        for each in found
        if each.period_first and each.period_last
    }


def _anchor(unit: TreatmentUnit, started: list[Period]) -> Date:
    """Under subpart G the plant's own periods follow from its reports."""
    if unit.facility.is_subpart_s or not started:
        return CALENDAR_HALVES
    latest = started[-1]
    return next(
        (p.first for p in started if period_of(latest.first, p.first) == latest), latest.first
    )


def _overlap(one: Period, other: Period) -> bool:
    return one.first <= other.last and other.first <= one.last


def report_periods(unit: TreatmentUnit, today: Date | None = None) -> list[ReportPeriod]:
    """Newest first: the present one, those back to the first logged day, and any other begun."""
    today, reports = today or unit.facility.today(), _reports(unit)
    anchor, periods = _anchor(unit, list(reports)), set(reports)
    day = min(first_logged(unit) or today, today)
    while (period := period_of(day, anchor)).first <= today:
        if not any(_overlap(period, other) for other in reports):
            periods.add(period)
        day = period.last + ONE_DAY
    revisions = Submission.objects.filter(evaluation__in=reports.values()).order_by("revision")
    signed = {each.evaluation_id: each for each in revisions}
    return [
        ReportPeriod(
            period.first,
            period.last,
            due_date(period.last, subpart_g=not unit.facility.is_subpart_s),
            reports.get(period),
            signed.get(reports[period].pk) if period in reports else None,
        )
        for period in sorted(periods, key=lambda period: period.first, reverse=True)
    ]


def next_report(unit: TreatmentUnit, today: Date | None = None) -> ReportPeriod | None:
    """The last period that has ended, until it is signed; then the present one.

    None for a unit with no log, or under neither subpart. Older periods may have been reported
    by other means, so they are not held against the unit.
    """
    if not unit.facility.option.startswith(("s-", "g-")) or first_logged(unit) is None:
        return None
    today = today or unit.facility.today()
    periods = report_periods(unit, today)
    ended = next((period for period in periods if period.last < today), None)
    return ended if ended and not ended.is_signed else periods[0]


def start_report(unit: TreatmentUnit, first: Date, user: User | None) -> Evaluation:
    """The report of the six months from `first`; the one that is there, if any. Raises InputError."""
    if reason := why_no_report(unit):
        raise InputError(reason)
    check_date(first)
    if first > unit.facility.today():
        raise InputError(f"{first} has not come yet.")
    if unit.facility.is_subpart_s and period_of(first).first != first:
        raise InputError("Under subpart S a period begins on January 1 or July 1.")
    with chain.locked(unit.facility_id):
        reports = _reports(unit)
        period = period_of(first, _anchor(unit, list(reports)))
        period = period if period.first == first else period_of(first, first)
        if period in reports:
            return reports[period]
        if other := next((each for each in reports if _overlap(period, each)), None):
            raise InputError(
                f"The report of {span_words(other.first, other.last)} already covers some of these days."
            )
        name = "Semiannual report" if unit.facility.is_subpart_s else "Periodic report"
        report = Evaluation(
            unit=unit,
            procedure=REPORT,
            title=f"{name}, {period.first:%B %Y} to {period.last:%B %Y}",
            period_first=period.first,
            period_last=period.last,
            entries=_first_entries(unit, list(reports.values()))
            if unit.facility.is_subpart_s
            else {},
        )
        return changes.save(report, user)


def _first_entries(unit: TreatmentUnit, earlier: list[Evaluation]) -> dict[str, Any]:
    described = " ".join(filter(None, (unit.process.strip(), unit.description.strip())))
    lines = {"pollutants": {"value": "Total HAP in the pulping condensates, measured as methanol"}}
    lines |= {"process": {"value": described}} if described else {}
    sheet = STATEMENTS.ids[0]
    for report in earlier:
        typed = report.entries.get(sheet, {}).get("lines", {})
        lines |= {key: typed[key] for key in _CARRIED if key in typed}
    return {sheet: {"lines": lines}}
