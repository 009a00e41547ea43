"""A file's figure as the text that a daily log keeps."""

from typing import Any

from facilities.importing import monitored
from facilities.models import Facility
from measures.errors import InputError
from measures.readings import Reading, check_reading
from measures.units import Quantity
from readers.parsed import Condition

DOUBTFUL_BOD = (
    "This is read as the soluble BOD5 at the outlet. If it is total BOD, or from another place, "
    "set the column to Not used under Columns and answers."
)


def logged_text(condition: Condition, parameter: Any, facility: Facility) -> str:
    """Without a parameter it is the day's operating hours. Raises InputError."""
    value = condition.value
    assert condition.date and isinstance(value, Quantity)
    if facility.is_future(condition.date):
        raise InputError(
            "This day has not come yet. Check the year, and the order of day and month."
        )
    monitored.check_date(condition.date)
    if parameter is None:
        if not 0 <= value.number <= 24:
            raise InputError(f"{value.shown()}: A day has 0 to 24 operating hours.")
        return str(Reading(value.number))
    reading = Reading(value.number, value.unit or parameter.unit, condition.detected)
    try:
        check_reading(reading, parameter.unit)
    except InputError as error:
        raise InputError(f"{reading.shown()}: {error}") from None
    return str(reading)
