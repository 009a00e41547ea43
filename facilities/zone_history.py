"""A unit's zones on any day. The date of a change is the first day that has it."""

import datetime
from bisect import bisect_right
from typing import Any

from facilities.models import FormerDivision, PastZone, TreatmentUnit, Zone, ZoneState

STATE_FIELDS = tuple(
    field.name for field in ZoneState._meta.fields if field.name not in ("version", "number")
)


def state_of(zone: ZoneState) -> dict[str, Any]:
    return {name: getattr(zone, name) for name in STATE_FIELDS}


class ZoneHistory:
    """Two queries, however many days are asked about."""

    def __init__(self, unit: TreatmentUnit) -> None:
        self.unit = unit
        self.present = list(Zone.objects.filter(unit=unit))
        self.past = list(PastZone.objects.filter(unit=unit).select_related("division"))
        self.divisions = list(dict.fromkeys(zone.division for zone in self.past if zone.division))
        self.dates = sorted({zone.until for zone in self.past})

    def division_on(self, day: datetime.date) -> FormerDivision | None:
        """None for the present one."""
        return next((each for each in self.divisions if day < each.until), None)

    def division_start(self, day: datetime.date = datetime.date.max) -> datetime.date:
        ends = (each.until for each in self.divisions if each.until <= day)
        return max(ends, default=datetime.date.min)

    def last_change(self, day: datetime.date = datetime.date.max) -> datetime.date:
        index = bisect_right(self.dates, day)
        return self.dates[index - 1] if index else datetime.date.min

    def on(self, day: datetime.date) -> list[ZoneState]:
        division = self.division_on(day)
        found: dict[int, ZoneState] = {} if division else {z.number: z for z in self.present}
        for zone in reversed(self.past):
            if zone.division == division and day < zone.until:
                found[zone.number] = zone
        return [found[number] for number in sorted(found)]

    def earlier_states(self, zone: ZoneState) -> list[PastZone]:
        """Of the same zone in the same division, the latest first."""
        end, division = _end(zone), zone.division if isinstance(zone, PastZone) else None
        return [
            past
            for past in reversed(self.past)
            if (past.number, past.division) == (zone.number, division) and past.until < end
        ]

    def first_day(self, zone: ZoneState) -> datetime.date:
        """From which the zone was in this state."""
        earlier = self.earlier_states(zone)
        return (
            earlier[0].until if earlier else self.division_start(_end(zone) - datetime.timedelta(1))
        )

    def ever(self) -> list[ZoneState]:
        return [*self.past, *self.present]


def _end(zone: ZoneState) -> datetime.date:
    return zone.until if isinstance(zone, PastZone) else datetime.date.max


def present_division_start(unit: TreatmentUnit) -> datetime.date:
    ends = FormerDivision.objects.filter(unit=unit).values_list("until", flat=True)
    return ends.last() or datetime.date.min


def has_history(unit: TreatmentUnit) -> bool:
    """Whether a day's data or a determination rests on the present zones."""
    if not unit.zones.exists():
        return False
    start = present_division_start(unit)
    return (
        unit.events.filter(date__gte=start).exists()
        or unit.determinations.filter(retracted=False, date__gte=start).exists()
    )
