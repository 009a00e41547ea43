"""Checks of the equipment, run on each period between the unit's changes."""

import datetime
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

from forms_engine.core.study.inputs import Study, TreatmentUnit
from forms_engine.methods.checks.doubts import Doubt

Check = Callable[[Study], Iterable[Doubt]]


def by_period(check: Check) -> Check:
    return lambda study: _in_periods(check, study) if study.unit.changes else check(study)


def _in_periods(check: Check, study: Study) -> Iterator[Doubt]:
    """No correction is tried, since it would be of one period alone."""
    unit, said = study.unit, set()
    for change in (None, *unit.changes):
        day = change.date if change else datetime.date.min
        events = tuple(e for e in study.events if unit.change_in_force(e.date) is change)
        for doubt in check(replace(study, unit=unit.on(day), events=events)):
            places = tuple(_dated(place, unit, day) for place in doubt.places)
            if (key := (doubt.code, doubt.disagreement, places)) not in said:
                said.add(key)
                about = f"{doubt.about}, from {day}" if places != doubt.places else doubt.about
                yield replace(doubt, about=about, places=places, correction=None)


def _dated(place: str, unit: TreatmentUnit, day: datetime.date) -> str:
    match place.split("/"):
        case ["zone", number, field] if since := unit.changed_on(int(number), field, day):
            return f"zone/{number}@{since}/{field}"
    return place
