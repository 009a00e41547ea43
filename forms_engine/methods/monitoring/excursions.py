"""Runs of days outside a range and what became of each, and runs of monitoring downtime."""

import math
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass

from forms_engine.core.study.monitoring import (
    DowntimeNote,
    ExcursionNote,
    Parameter,
    SignedResult,
)
from forms_engine.methods.monitoring.terms import OUTCOMES, Outcome, span_words
from forms_engine.methods.monitoring.timeline import ONE_DAY, Breach, Date, Timeline, days_from


@dataclass(frozen=True, slots=True)
class Excursion:
    """`days` and `hours` are those within the timeline; `first` and `last` may lie beyond it."""

    first: Date
    last: Date
    days: tuple[Date, ...]
    hours: float
    breaches: tuple[Breach, ...]
    results: tuple[SignedResult, ...]  # those that sampled any of its days
    outcome: Outcome
    notes: tuple[ExcursionNote, ...]  # oldest first

    @property
    def span(self) -> str:
        return span_words(self.first, self.last)

    @property
    def words(self) -> str:
        return OUTCOMES[self.outcome]

    @property
    def is_cleared(self) -> bool:
        return self.outcome in ("cleared", "excused")

    @property
    def parameters(self) -> list[Parameter]:
        return list(dict.fromkeys(breach.parameter for breach in self.breaches))

    def cause_on(self, day: Date) -> str:
        """A later note takes over from its own date."""
        if not self.notes:
            return "unknown"
        return next((n for n in reversed(self.notes) if n.date <= day), self.notes[0]).cause


@dataclass(frozen=True, slots=True)
class Downtime:
    """Consecutive days that lack the same readings for the same reason."""

    days: tuple[Date, ...]
    hours: float
    lacking: tuple[Parameter, ...]
    note: DowntimeNote | None

    @property
    def span(self) -> str:
        return span_words(self.days[0], self.days[-1])

    @property
    def cause(self) -> str:
        return self.note.cause if self.note else "unknown"


def runs(
    days: Iterable[Date], kind: Callable[[Date], Hashable] = lambda day: None
) -> list[tuple[Date, ...]]:
    """Ordered days, as runs of consecutive ones of the same kind."""
    found: list[list[Date]] = []
    previous: Hashable = None
    for day in days:
        this = kind(day)
        if found and found[-1][-1] + ONE_DAY == day and this == previous:
            found[-1].append(day)
        else:
            found.append([day])
        previous = this
    return [tuple(run) for run in found]


def find_excursions(timeline: Timeline, *, subpart_s: bool) -> list[Excursion]:
    """Oldest first. Only subpart S lets a test clear one."""
    monitoring, period = timeline.monitoring, timeline.monitoring.period
    notes = sorted(monitoring.excursion_notes, key=lambda note: note.date)
    found = []
    for days in runs(timeline.breaches):
        first, last = days[0], days[-1]
        if period and first == period.first:
            first = period.excursion_from or first
        if period and last == period.last:
            last = period.excursion_to or last
        results = tuple(
            result
            for result in monitoring.signed_results
            if subpart_s and any(first <= day <= last for day in result.days)
        )
        found.append(
            Excursion(
                first,
                last,
                days,
                math.fsum(timeline.hours[day] for day in days),
                tuple(dict.fromkeys(each for day in days for each in timeline.breaches[day])),
                results,
                _outcome(first, last, results) if subpart_s else "listed",
                tuple(note for note in notes if first <= note.date <= last),
            )
        )
    return found


def _outcome(first: Date, last: Date, results: tuple[SignedResult, ...]) -> Outcome:
    verdicts = {result.verdict for result in results}
    if "not-met" in verdicts:
        return "failed"
    estimated = {day for result in results if result.unsafe for day in result.days}
    is_tested = any(not result.unsafe for result in results)
    if not (is_tested or estimated.issuperset(days_from(first, last))):
        return "untested"
    return "excused" if "within-range" in verdicts else "cleared"


def find_downtime(timeline: Timeline) -> list[Downtime]:
    """Oldest first."""

    def kind(day: Date) -> tuple[tuple[Parameter, ...], DowntimeNote | None]:
        return tuple(timeline.missed[day]), timeline.downtime_note(day)

    return [
        Downtime(days, math.fsum(timeline.hours[day] for day in days), *kind(days[0]))
        for days in runs(timeline.missed, kind)
    ]
