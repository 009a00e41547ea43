"""The time zones among which a facility chooses."""

from functools import cache
from typing import Any
from zoneinfo import available_timezones

from django.core.exceptions import ValidationError

_US = {
    "America/New_York": "Eastern",
    "America/Chicago": "Central",
    "America/Denver": "Mountain",
    "America/Phoenix": "Arizona",
    "America/Los_Angeles": "Pacific",
    "America/Anchorage": "Alaska",
    "Pacific/Honolulu": "Hawaii",
    "America/Puerto_Rico": "Puerto Rico",
}
# The other names are old spellings, or offsets whose sign misleads.
_REGIONS = ("Africa", "America", "Asia", "Atlantic", "Australia", "Europe", "Indian", "Pacific")


@cache
def _names() -> list[str]:
    return ["UTC", *sorted(n for n in available_timezones() if n.partition("/")[0] in _REGIONS)]


def time_zone_words(name: str) -> str:
    return f"{_US[name]} time" if name in _US else name.replace("_", " ")


def time_zone_choices() -> list[tuple[str, Any]]:
    others = [name for name in _names() if name not in _US]
    return [
        (group, [(name, time_zone_words(name)) for name in names])
        for group, names in (("United States", list(_US)), ("All others", others))
    ]


def known_time_zone(name: str) -> None:
    if name not in _names():
        raise ValidationError("This is not a time zone, such as America/Chicago.")
