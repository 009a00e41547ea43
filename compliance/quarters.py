"""Subpart S asks for a test within 45 days after the beginning of each quarter (63.453(j)(3))."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass

from compliance.trend import Signed
from forms_engine.methods.limits.signed_tests import quarter_of

GRACE = datetime.timedelta(days=45)
SHOWN = 8


@dataclass(frozen=True)
class Quarter:
    start: datetime.date
    words: str
    tag: str
    test: Signed | None = None
    sampled: datetime.date | None = None  # the first day of its test, signed or not

    @property
    def name(self) -> str:
        return quarter_name(self.start)

    @property
    def due(self) -> datetime.date:
        return self.start + GRACE


def _number(day: datetime.date) -> int:
    return day.year * 4 + quarter_of(day) - 1


def _start(number: int) -> datetime.date:
    return datetime.date(number // 4, number % 4 * 3 + 1, 1)


def quarter_name(day: datetime.date) -> str:
    return f"{day.year} Q{quarter_of(day)}"


def quarter_start(day: datetime.date, later: int = 0) -> datetime.date:
    """Of the day's quarter, or of one so many quarters later."""
    return _start(_number(day) + later)


def sampling_due(day: datetime.date) -> datetime.date:
    return quarter_start(day) + GRACE


def counts_for_a_quarter(result: Signed) -> bool:
    outcome = result.outcome
    return not (result.unsafe_day or outcome.after_excursion or outcome.verdict == "inconclusive")


def quarters(
    results: Sequence[Signed], today: datetime.date, unsigned: Sequence[datetime.date] = ()
) -> list[Quarter]:
    """Newest first, beginning with the quarter whose test is due next, back to the first test.

    `unsigned` holds the first day of each test that is still a draft.
    """
    begun = {_number(day): day for day in unsigned if day <= today}
    tests = [each for each in results if counts_for_a_quarter(each)]
    by_quarter = {_number(each.outcome.first): each for each in reversed(tests)}
    now = _number(today)
    newest = now + (now in by_quarter)
    oldest = max(min([now, *by_quarter]), newest - SHOWN + 1)
    found = []
    for number in range(newest, oldest - 1, -1):
        start, test = _start(number), by_quarter.get(number)
        if test is not None and test.outcome.last <= start + GRACE:
            words, tag = "Tested", "tag-good"
        elif test is not None:
            # The initial test has its own deadline.
            words, tag = (
                ("First test", "tag-good")
                if test is tests[0]
                else ("Ended after day 45", "tag-warn")
            )
        elif number in begun:
            words, tag = "Sampled, not signed", "tag-info"
        elif number < now:
            words, tag = "No signed test", "tag-warn"
        else:
            words, tag = ("Overdue", "tag-bad") if today > start + GRACE else ("Due", "tag-info")
        sampled = test.outcome.first if test else begun.get(number)
        found.append(Quarter(start, words, tag, test, sampled))
    return found
