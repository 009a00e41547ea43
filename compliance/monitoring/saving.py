"""Writing a unit's parameters and logged days."""

import datetime
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

from accounts.models import User
from compliance.models import Parameter
from facilities import chain, changes
from facilities.daily_log import agree, can_serve, sampled_conditions
from facilities.event_edits import mark_edited
from facilities.importing.monitored import HOURS
from facilities.inputs import usual_unit
from facilities.models import Event, LoggedDay, TreatmentUnit
from forms_engine.core.study import monitoring as plain
from forms_engine.core.study.monitoring_rules import check_day
from forms_engine.methods.monitoring.terms import STANDARD_PARAMETERS
from forms_engine.studies import mirrored
from measures.errors import InputError
from measures.readings import KIND_OF_KEY, Reading, parse_reading
from measures.units import Quantity


@dataclass(frozen=True, slots=True)
class DayEdit:
    """`values` holds, by parameter's key or `HOURS`, only what is to change. None clears it."""

    date: datetime.date
    values: Mapping[str, Reading | None] = field(default_factory=dict)
    source: str = ""  # such as "log.csv, row 12"; empty for what was typed
    source_url: str = ""


def stored_parameter(unit: TreatmentUnit, given: plain.Parameter) -> Parameter:
    return Parameter(unit=unit, measured_in=given.unit, **mirrored(plain.Parameter, given, "unit"))


def add_standard_parameters(unit: TreatmentUnit, user: User | None) -> None:
    """Those of 63.453(j)(1) that the unit lacks, in the facility's preferred units."""
    system = unit.facility.preferred_units
    with chain.locked(unit.facility_id):
        known = set(unit.parameters.values_list("key", flat=True))
        lacking = [
            replace(each, unit=usual_unit(KIND_OF_KEY[each.key], system))
            for each in STANDARD_PARAMETERS
            if each.key not in known
        ]
        changes.save_many(unit.facility, [stored_parameter(unit, each) for each in lacking], user)


def save_days(
    unit: TreatmentUnit, edits: Iterable[DayEdit], user: User | None, *, correcting: bool = False
) -> None:
    """All or nothing; raises InputError. A day that is left with nothing is deleted.

    With `correcting`, for what a person types over a value that they see, a sampling event that
    held the same value follows. An import leaves every event alone.
    """
    edits = list(edits)
    if not edits:
        return
    span = min(edit.date for edit in edits), max(edit.date for edit in edits)
    if unit.facility.is_future(span[1]):
        raise InputError(f"{span[1]} has not come yet.")
    with chain.locked(unit.facility_id):
        parameters = {each.key: each.plain() for each in unit.parameters.all()}
        stored = {day.date: day for day in unit.logged_days.filter(date__range=span)}
        sampled = sampled_conditions(unit, *span) if correcting else {}
        days: dict[datetime.date, LoggedDay] = {}
        for edit in edits:
            day = stored.get(edit.date) or LoggedDay(unit=unit, date=edit.date)
            days[edit.date] = stored[edit.date] = day
            _check(edit, parameters)
            if edit.date in sampled:
                _correct_event(unit, day, edit, sampled[edit.date], user)
            _apply(edit, day)
        kept = {date for date, day in days.items() if day.readings or day.hours is not None}
        changes.save_many(unit.facility, [days[date] for date in sorted(kept)], user)
        if emptied := [day for day in days.values() if day.pk and day.date not in kept]:
            changes.delete_many(unit.facility, emptied, user)


def _check(edit: DayEdit, parameters: Mapping[str, plain.Parameter]) -> None:
    texts = {key: str(each) for key, each in edit.values.items() if each and key != HOURS}
    hours = edit.values.get(HOURS)
    try:
        if hours and not (hours.detected and hours.unit in ("", "hr")):
            raise InputError("Give the operating hours as a plain number.")
        check_day(plain.Day(edit.date, hours.number if hours else None, texts), parameters)
    except InputError as error:
        raise InputError(f"{edit.date}: {error}") from None


def _apply(edit: DayEdit, day: LoggedDay) -> None:
    before, readings = (day.hours, day.readings), dict(day.readings)
    for key, reading in edit.values.items():
        if key == HOURS:
            day.hours = float(reading.number) if reading else None
        elif reading:
            readings[key] = str(reading)
        else:
            readings.pop(key, None)
    day.readings = readings
    if (day.hours, day.readings) == before:
        return
    if edit.source:
        earlier = [part for part in day.source.split("; ") if part and part != edit.source]
        day.source = "; ".join([*earlier, edit.source])[-500:]
        day.source_url = edit.source_url
    else:
        day.source = mark_edited(day.source)


def _correct_event(
    unit: TreatmentUnit,
    day: LoggedDay,
    edit: DayEdit,
    sampled: Mapping[str, Quantity],
    user: User | None,
) -> None:
    for key in sampled.keys() & edit.values.keys():
        reading, own = edit.values[key], day.readings.get(key)
        if reading is None and own is None:
            raise InputError(
                f"{edit.date}: This is the sampling event's value. Clear it there, if it is wrong."
            )
        was_one = own is None or agree(key, parse_reading(own).quantity, sampled[key])
        if was_one and reading and can_serve(key, reading) and reading.quantity != sampled[key]:
            event = Event.objects.get(unit=unit, date=edit.date)
            setattr(event, key, reading.quantity)
            event.source = mark_edited(event.source)
            changes.save(event, user)
