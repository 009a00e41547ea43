"""A unit's standing, and the tasks that make it up."""

import datetime
from dataclasses import dataclass, field
from enum import IntEnum

from django.urls import reverse

from compliance.trend import Signed
from facilities.access import Right
from facilities.models import TreatmentUnit
from forms_engine.methods.appendix_e.unsafe_day import UNSAFE_DAY
from forms_engine.methods.procedures import all_procedures
from forms_engine.models import Evaluation
from reports.models import Submission


class Urgency(IntEnum):
    OVERDUE = 0
    NOW = 1  # a matter of hours
    DUE = 2
    ATTENTION = 3  # it has no date
    WHEN_READY = 4
    LATER = 5  # nothing can be done about it yet


_STATES = {
    Urgency.OVERDUE: ("Overdue", "tag-bad"),
    Urgency.NOW: ("Act now", "tag-bad"),
    Urgency.DUE: ("Due", "tag-info"),
    Urgency.ATTENTION: ("Needs attention", "tag-warn"),
}


@dataclass(frozen=True)
class Task:
    text: str
    urgency: Urgency
    hint: str = ""
    due: datetime.date | None = None
    action: str = ""  # the words on its button
    url: str = ""
    right: Right = Right.EDIT  # that the button needs
    draft: Evaluation | None = None  # its result and open warnings are loaded beside the task


@dataclass(frozen=True)
class Report:
    """An evaluation, and how far it has come."""

    evaluation: Evaluation
    submission: Submission | None  # the latest revision
    asked: bool  # for a signature, since that revision
    after_excursion: bool
    agency_notified: bool  # of an unsafe day

    @property
    def first(self) -> datetime.date:
        return datetime.date.fromisoformat(self.evaluation.events[0])

    @property
    def last(self) -> datetime.date:
        return datetime.date.fromisoformat(self.evaluation.events[-1])

    @property
    def stands(self) -> bool:
        return self.submission is not None and self.submission.stands

    @property
    def is_unsafe_day(self) -> bool:
        return self.evaluation.procedure == UNSAFE_DAY.id and bool(self.evaluation.events)

    @property
    def is_test(self) -> bool:
        group = all_procedures()[self.evaluation.procedure].group
        gives_fbio = group in ("fbio", "appendix-e")
        return gives_fbio and bool(self.evaluation.events) and not self.is_unsafe_day

    def overlaps(self, first: datetime.date, last: datetime.date) -> bool:
        return self.first <= last and first <= self.last


@dataclass
class Standing:
    unit: TreatmentUnit
    today: datetime.date  # at the plant
    results: list[Signed]  # oldest first
    reports: list[Report]  # the latest changed first
    tasks: list[Task] = field(default_factory=list)  # the most urgent first
    has_log: bool = False

    @property
    def subpart_s(self) -> bool:
        return self.unit.facility.is_subpart_s

    @property
    def latest(self) -> Signed | None:
        return self.results[-1] if self.results else None

    @property
    def repeatable(self) -> bool:
        """Whether a test was signed here, from which the next can take its choices."""
        return any(each.submission and not each.unsafe_day for each in self.results)

    @property
    def urgency(self) -> Urgency:
        return min((task.urgency for task in self.tasks), default=Urgency.LATER)

    @property
    def failed(self) -> bool:
        return self.latest is not None and self.latest.outcome.verdict == "not-met"

    @property
    def rank(self) -> Urgency:
        """Its place on the home page. A limit that is not met is pressing, though it is no task."""
        return min(self.urgency, Urgency.NOW) if self.failed else self.urgency

    @property
    def state(self) -> tuple[str, str]:
        """Its words, and the class of their tag."""
        if self.failed and self.urgency > Urgency.NOW:
            return "Limit not met", "tag-bad"
        if self.urgency in _STATES:
            return _STATES[self.urgency]
        if not self.results:
            return "No signed test", ""
        # Fbio knows no calendar of tests but subpart S's.
        return ("Up to date", "tag-good") if self.subpart_s else ("Tested", "tag-good")

    def by(self, due: datetime.date) -> Urgency:
        return Urgency.OVERDUE if self.today > due else Urgency.DUE

    def url(self, name: str) -> str:
        """Of one of the unit's routes."""
        return reverse(name, args=[self.unit.facility_id, self.unit.pk])
