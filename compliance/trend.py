"""A unit's signed results over time."""

import datetime
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from facilities.models import Determination
from forms_engine.core.plots.plot import Plot, Series
from forms_engine.core.results.result import VERDICT_WORDS
from forms_engine.methods.limits.signed_tests import TEST, UNSAFE_DAY, Outcome, read_outcome
from measures.numbers import show
from reports.models import Submission

TAGS = {"met": "tag-good", "not-met": "tag-bad", "within-range": "tag-warn"}
_MOST_TICKS = 7
_MOST_DAYS = 400  # beyond this the single events would hide the tests


@dataclass(frozen=True)
class Signed:
    outcome: Outcome
    unsafe_day: bool
    reference: str = ""
    submission: Submission | None = None  # none for an approval on paper

    @property
    def fbio(self) -> str:
        return show(self.outcome.fbio, against=self.outcome.required_fbio)

    @property
    def required_fbio(self) -> str:
        required = self.outcome.required_fbio
        return "" if required is None else show(required, against=self.outcome.fbio)

    @property
    def words(self) -> str:
        verdict = self.outcome.verdict
        return (
            "Short, within range"
            if verdict == "within-range"
            else VERDICT_WORDS.get(verdict, "No limit stated")
        )

    @property
    def tag(self) -> str:
        return TAGS.get(self.outcome.verdict, "")


def signed_results(
    determinations: Iterable[Determination], submissions: Iterable[Submission] | None = None
) -> list[Signed]:
    """Oldest first. A test that was approved on paper gives way to a signed one of the same days.

    With the unit's `submissions` at hand, it makes no query.
    """
    rows = [each for each in determinations if each.kind in (TEST, UNSAFE_DAY)]
    if submissions is None:
        signed = Submission.objects.filter(evaluation__in={row.source_evaluation for row in rows})
        submissions = signed.defer("statement", "note")
    sources = {(each.evaluation_id, str(each)): each for each in submissions}
    found = [
        Signed(
            outcome,
            row.kind == UNSAFE_DAY,
            row.reference,
            sources.get((row.source_evaluation or 0, row.reference)),
        )
        for row in rows
        if (outcome := read_outcome(row.data))
    ]
    covered = {(each.outcome.first, each.outcome.last) for each in found if each.submission}
    found = [
        each
        for each in found
        if each.submission or (each.outcome.first, each.outcome.last) not in covered
    ]
    return sorted(found, key=lambda each: each.outcome.last)


def trend_plot(results: Sequence[Signed]) -> Plot:
    """Under a limit on mass, the fbio that is needed moves with the load, so each result has its own."""
    tests = [each.outcome for each in results if not each.unsafe_day]
    unsafe = [each.outcome for each in results if each.unsafe_day]
    start = min(each.outcome.first for each in results).toordinal() - 7
    end = results[-1].outcome.last.toordinal() + 7
    needed = sorted(
        (_middle(o), o.required_fbio) for o in tests + unsafe if o.required_fbio is not None
    )
    if needed:
        needed = [(start, needed[0][1]), *needed, (end, needed[-1][1])]
    days = {
        (day.date.toordinal(), day.fbio)
        for test in tests
        if len(test.days) > 1
        for day in test.days
    }
    series = (
        Series(
            "Event of a test", tuple(sorted(days)) if len(days) <= _MOST_DAYS else (), "left-out"
        ),
        Series("fbio needed for the limit", tuple(needed), "guide"),
        Series("Test", tuple(sorted((_middle(test), test.fbio) for test in tests)), "joined"),
        Series("Unsafe day (estimate)", tuple((_middle(day), day.fbio) for day in unsafe)),
    )
    return Plot(
        "fbio over time",
        "Date of sampling",
        "fbio",
        series,
        x_ticks=_ticks(start, end),
        from_origin=False,
    )


def _middle(outcome: Outcome) -> float:
    return (outcome.first.toordinal() + outcome.last.toordinal()) / 2


def _ticks(start: int, end: int) -> tuple[tuple[float, str], ...]:
    """The first of each month, thinned to fit; single days when the span holds too few."""
    first, last = (
        datetime.date.fromordinal(min(max(n, 1), datetime.date.max.toordinal()))
        for n in (start, end)
    )
    months = range(first.year * 12 + first.month, last.year * 12 + last.month)
    if len(months) < 2:
        days = (
            datetime.date.fromordinal(n) for n in range(first.toordinal(), last.toordinal() + 1, 7)
        )
        return tuple((day.toordinal(), str(day)) for day in days)
    step = next((n for n in (1, 3, 6, 12) if len(months) <= n * _MOST_TICKS), 24)
    firsts = (
        datetime.date(month // 12, month % 12 + 1, 1) for month in months if month % step == 0
    )
    return tuple((day.toordinal(), f"{day:%b %Y}") for day in firsts)
