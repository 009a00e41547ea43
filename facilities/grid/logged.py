"""Edits of the conditions that an event shares with the daily log."""

from typing import Any

from django.core.exceptions import ValidationError

from accounts.models import User
from facilities import changes, daily_log
from facilities.event_edits import mark_edited
from facilities.models import Event


def correct_log(event: Event, field: str, value: Any, user: User | None) -> bool:
    """Carries an edit to the log where the two were one value. True if only the log held it.

    The caller holds the facility's lock. Raises ValidationError.
    """
    logged, own = daily_log.logged_for(event), getattr(event, field)
    if field not in logged:
        return False
    model_field: Any = Event._meta.get_field(field)
    model_field.validate(value, event)
    is_taken = field in daily_log.taken_from_log(event, event.zones.all(), logged)
    if is_taken and value is None:
        raise ValidationError("This is the daily log's value. Clear it there, if it is wrong.")
    was_one = is_taken or (own is not None and daily_log.agree(field, own, logged[field]))
    if was_one and value not in (None, own, logged[field]):
        day = event.unit.logged_days.get(date=event.date)
        day.readings, day.source = day.readings | {field: str(value)}, mark_edited(day.source)
        changes.save(day, user)
    return is_taken
