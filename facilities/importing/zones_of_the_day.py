"""A file's zones against those that the unit had on each of its days."""

import datetime
import re
from functools import cache

from facilities.models import TreatmentUnit, ZoneState
from facilities.zone_history import ZoneHistory


class ZonesOfTheDay:
    def __init__(self, unit: TreatmentUnit) -> None:
        self.history = ZoneHistory(unit)
        self.on = cache(self.history.on)

    def fault(self, day: datetime.date, number: int, name: str = "") -> str:
        """Why a value cannot go to this zone; nothing when it can. `name` is the file's for it."""
        zones, present = self.on(day), self.history.present
        if number > len(zones):
            return f"On {day} the unit had no zone {number}."
        division, then = self.history.division_on(day), zones[number - 1]
        now = present[number - 1].name if number <= len(present) else then.name
        if division and name and now != then.name and not _names(name, then):
            return (
                f"“{name[:60]}” is taken for zone {number} of today, but the unit had other zones "
                f"before {division.until}. In the file, name the zone by its number of that time."
            )
        return ""

    def remark(self, day: datetime.date) -> str:
        division = self.history.division_on(day)
        if division is None:
            return ""
        return (
            f"Before {division.until} the unit had other zones. These values go to those of the "
            f"time: {'; '.join(map(str, self.on(day)))}."
        )


def _names(name: str, zone: ZoneState) -> bool:
    return name.casefold() == zone.name.casefold() or str(zone.number) in re.findall(r"\d+", name)
