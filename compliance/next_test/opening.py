"""Makes the next test's evaluation, or finds the one that was begun."""

import datetime
from collections.abc import Collection

from accounts.models import User
from compliance.next_test.carrying import LastTest
from compliance.next_test.days import open_draft
from compliance.quarters import quarter_name
from facilities import chain, changes
from facilities.models import Event, TreatmentUnit
from forms_engine.core.study.file import to_json
from forms_engine.models import Evaluation


def open_test(
    unit: TreatmentUnit,
    last: LastTest,
    dates: Collection[datetime.date],
    user: User | None,
    *,
    also: Collection[str] = (),
    after_excursion: bool = False,
) -> Evaluation:
    """`also` names the optional sheets to take over. Nothing that a draft holds is replaced."""
    with chain.locked(unit.facility_id):
        evaluation = open_draft(unit, last, dates) or Evaluation(
            unit=unit,
            procedure=last.procedure,
            title=_title(unit, min(dates), after_excursion),
            compounds=list(last.study.evaluated),
            entries=to_json(last.carried()),
        )
        evaluation.events = sorted(map(str, dates))
        added = {each.key: to_json(each.entries) for each in last.optional if each.key in also}
        if after_excursion:
            lines = added.setdefault("s-limit", {}).setdefault("lines", {})
            lines["after_excursion"] = {"value": True}
        for key, sheet in added.items():
            held = evaluation.entries.get(key, {})
            lines = sheet.get("lines", {}) | held.get("lines", {})
            evaluation.entries[key] = sheet | held | ({"lines": lines} if lines else {})
        return changes.save(evaluation, user)


def record_sampling(
    unit: TreatmentUnit, last: LastTest, dates: Collection[datetime.date], user: User | None
) -> Evaluation:
    """Days whose results are still to come. Their empty events show what is missing."""
    with chain.locked(unit.facility_id):
        present = set(unit.events.filter(date__in=dates).values_list("date", flat=True))
        events = [Event(unit=unit, date=date) for date in sorted(set(dates) - present)]
        changes.save_many(unit.facility, events, user)
        draft = open_draft(unit, last, dates)
        begun = map(datetime.date.fromisoformat, draft.events if draft else ())
        return open_test(unit, last, {*dates, *begun}, user)


def _title(unit: TreatmentUnit, first: datetime.date, after_excursion: bool) -> str:
    if after_excursion:
        return f"Test after an excursion, {first}"
    if unit.facility.is_subpart_s:
        return f"Quarterly test, {quarter_name(first)}"
    return f"Performance test, {first:%B %Y}"
