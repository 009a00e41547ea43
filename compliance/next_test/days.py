"""Which days make up the next test, and the draft that they belong to."""

import datetime
from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass

from compliance.next_test.carrying import LastTest
from facilities.importing.planning import Plan
from facilities.models import Sample, TreatmentUnit
from forms_engine.fieldsets import LONGEST_PAUSE, LONGEST_TEST
from forms_engine.models import Evaluation
from reports.models import Status

_NEXT_TO = datetime.timedelta(days=2)


@dataclass(frozen=True)
class Day:
    date: datetime.date
    doubt: str = ""  # why it starts unticked


def open_draft(
    unit: TreatmentUnit, last: LastTest, dates: Collection[datetime.date]
) -> Evaluation | None:
    """The evaluation that these days were begun in, so that no test gets a second one."""
    first, final = str(min(dates)), str(max(dates))
    unsigned = unit.evaluations.filter(procedure=last.procedure).exclude(
        submissions__status__in=(Status.SUBMITTED, Status.ACCEPTED)
    )
    for draft in unsigned:
        days = draft.events
        is_later = days and str(last.last_day) < days[0]
        same = set(draft.compounds) == set(last.study.evaluated)
        if is_later and same and days[0] <= final and first <= days[-1]:
            return draft
    return None


def proposed_days(unit: TreatmentUnit, last: LastTest, plan: Plan | None = None) -> list[Day]:
    """The latest run of days that were sampled as the last test's were; with a plan, in its files."""
    compounds = last.study.evaluated
    stored = Sample.objects.filter(
        event__unit=unit, event__date__gt=last.last_day, compound__in=compounds
    )
    places: dict[datetime.date, set[str]] = defaultdict(set)
    for date, location in stored.order_by().values_list("event__date", "location").distinct():
        places[date].add(location)
    recorded = set(places)
    for entry in plan.writes if plan else ():
        if entry.slot and entry.date and entry.date > last.last_day and entry.slot[1] in compounds:
            places[entry.date].add(entry.slot[0])

    doubts: dict[datetime.date, str] = {}
    if last.sampled_zones:
        ends_only = (d for d in places if not any(p.startswith("zone-") for p in places[d]))
        doubts |= dict.fromkeys(ends_only, "no results from the zones")
    unsafe = unit.events.filter(unsafe=True, date__gt=last.last_day).values_list("date", flat=True)
    doubts |= dict.fromkeys(unsafe, "marked unsafe")
    full = places.keys() - doubts.keys()
    touched = full & {entry.date for entry in plan.entries} if plan else full
    if not touched:
        return []
    run = _run_around(max(filter(None, touched)), full)
    listed = {date for date in places if min(run) - _NEXT_TO <= date <= max(run) + _NEXT_TO}
    doubts |= dict.fromkeys(listed - run - doubts.keys(), f"beyond {LONGEST_TEST} days")
    if draft := open_draft(unit, last, run):
        own = set(map(datetime.date.fromisoformat, draft.events))
        within = {date for date in recorded if min(own) < date < max(own)}
        doubts = dict.fromkeys(within - own, "not in the draft so far") | doubts
        listed |= own & places.keys()
        # A day that was sampled and has no results must not drop out unseen.
        doubts |= dict.fromkeys(own - places.keys(), "in the draft, but without results")
        listed |= own
    return [Day(date, doubts.get(date, "")) for date in sorted(listed)]


def _run_around(anchor: datetime.date, dates: set[datetime.date]) -> set[datetime.date]:
    run = {anchor}
    for date in sorted(dates, key=lambda date: abs(date - anchor)):
        if len(run) < LONGEST_TEST and min(run) - LONGEST_PAUSE <= date <= max(run) + LONGEST_PAUSE:
            run.add(date)
    return run
