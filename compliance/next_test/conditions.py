"""The operating data that the last test had and this one lacks, as when the log was forgotten."""

import datetime
from collections.abc import Collection, Iterable
from typing import Any

from compliance.next_test.carrying import LastTest
from facilities.daily_log import logged_on
from facilities.importing.planning import Plan
from facilities.models import TreatmentUnit
from readers.parsed import Condition

_WORDS = {
    "flow": "flow",
    "wind": "wind",
    "temperature": "temperature",
    "biomass": "biomass",
    "production": "production",
    "aerators_running": "aerators running",
}


def _held(records: Iterable[Any]) -> set[str]:
    """By an event or any of its zones, plain or stored."""
    return {name for each in records for name in _WORDS if getattr(each, name, None) is not None}


def lacking_conditions(
    unit: TreatmentUnit, last: LastTest, dates: Collection[datetime.date], plan: Plan | None
) -> list[tuple[list[str], list[datetime.date]]]:
    """What is neither on record nor in the files, each with the days that lack it."""
    wanted = set(_WORDS).intersection(*(_held([e, *e.zones]) for e in last.study.events))
    events = unit.events.filter(date__in=dates)
    held: dict[datetime.date, set[str]] = {date: set() for date in sorted(dates)}
    for event in events.prefetch_related("zones"):
        held[event.date] |= _held([event, *event.zones.all()])
    for date in held:
        held[date].update(logged_on(unit, date))
    for entry in plan.writes if plan else ():
        if isinstance(entry.item, Condition) and entry.date in held:
            held[entry.date].add(entry.item.name)
    days: dict[tuple[str, ...], list[datetime.date]] = {}
    for date, names in held.items():
        if lacks := tuple(words for name, words in _WORDS.items() if name in wanted - names):
            days.setdefault(lacks, []).append(date)
    return [(list(lacks), each) for lacks, each in days.items()]
