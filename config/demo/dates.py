"""The examples have fixed dates. The demo moves them, so that its mills are up to date on its first day."""

import datetime
import re
from dataclasses import dataclass, replace
from itertools import cycle

from compliance.quarters import GRACE, quarter_start
from forms_engine.core.study.file import dump_study, load_study
from forms_engine.core.study.inputs import Study
from forms_engine.core.study.monitoring import Period
from forms_engine.methods.monitoring.periods import period_of
from forms_engine.methods.monitoring.timeline import days_from

TEST_DAYS = 3
SIGNED_QUARTERS = 3  # between the kraft mill's initial test and the one that waits
_DAY = datetime.timedelta(days=1)
_DATES = ((r"\b20\d\d-\d\d-\d\d", "%Y-%m-%d"), (r"\b\d\d/\d\d/20\d\d\b", "%m/%d/%Y"))
_MONTH = re.compile(r"\b[A-Z][a-z]+ 20\d\d\b")


@dataclass(frozen=True)
class Calendar:
    today: datetime.date

    @property
    def waiting_test(self) -> datetime.date:
        """The first day of the latest test that can have been sampled: in time, and before today.

        In a quarter's first days that is the last quarter's, whose report is not yet due.
        """
        latest = self.today - TEST_DAYS * _DAY
        return min(latest, quarter_start(latest) + GRACE - TEST_DAYS * _DAY)

    def earlier_test(self, quarters_before: int) -> datetime.date:
        """The first day of a test so many quarters before the waiting one. It ends just in time."""
        return quarter_start(self.waiting_test, -quarters_before) + GRACE - (TEST_DAYS - 1) * _DAY

    @property
    def test_days(self) -> list[datetime.date]:
        """Of the kraft mill's signed quarters and its waiting test. The nth is its example's nth day."""
        firsts = [self.earlier_test(before) for before in range(SIGNED_QUARTERS, 0, -1)]
        return [
            first + n * _DAY for first in (*firsts, self.waiting_test) for n in range(TEST_DAYS)
        ]

    @property
    def last_half_year(self) -> Period:
        """The latest that has ended."""
        return period_of(period_of(self.today).first - _DAY)

    @property
    def unsafe_day(self) -> datetime.date:
        """Where the example's half-year has it. That is the eve of a test, which is its follow-up."""
        return self.last_half_year.first + 42 * _DAY


def shift_text(text: str, by: datetime.timedelta) -> str:
    """Moves each date in a study file, a laboratory's file or a log."""
    for pattern, layout in _DATES:

        def moved(match: re.Match[str], layout: str = layout) -> str:
            return f"{datetime.datetime.strptime(match[0], layout) + by:{layout}}"

        text = re.sub(pattern, moved, text)
    return text


def starting_on(day: datetime.date, study: Study) -> Study:
    """With all its dates moved alike, and the month in its title."""
    moved = load_study(shift_text(dump_study(study), day - study.events[0].date))
    return replace(moved, title=_MONTH.sub(f"{day:%B %Y}", moved.title))


def reporting_on(period: Period, study: Study) -> Study:
    """A monitoring report moved to another half-year. A shorter one has a shorter outage."""
    assert study.monitoring and study.monitoring.period
    own = study.monitoring.period
    outage = next(day.date for day in study.monitoring.days if day.hours == 0)
    dropped = (own.last - own.first) - (period.last - period.first)
    days = tuple(day for day in study.monitoring.days if not outage <= day.date < outage + dropped)

    def moved(match: re.Match[str]) -> str:
        day = datetime.date.fromisoformat(match[0])
        return str(day + (period.first - own.first if day < outage else period.last - own.last))

    title = f"Semiannual report, {period.first:%B %Y} to {period.last:%B %Y}"
    kept = replace(study, title=title, monitoring=replace(study.monitoring, days=days))
    return load_study(re.sub(_DATES[0][0], moved, dump_study(kept)))


def logged_until(today: datetime.date, study: Study) -> Study:
    """Its quiet first month is repeated until yesterday, whose BOD5 is still to come."""
    assert study.monitoring
    days, late = list(study.monitoring.days), study.monitoring.parameters[0]
    for date, model in zip(days_from(days[-1].date + _DAY, today - _DAY), cycle(days[:31])):
        readings = dict(model.readings)
        if (today - date).days < late.days_late:
            del readings[late.key]
        days.append(replace(model, date=date, readings=readings))
    return replace(study, monitoring=replace(study.monitoring, days=tuple(days)))
