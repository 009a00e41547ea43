"""The history of a unit's zones, and the pages that correct it."""

import datetime
from dataclasses import dataclass
from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404

from accounts.fieldsets import posted
from facilities import past_zones
from facilities.access import FacilityRequest, Right, requires
from facilities.fieldsets.unit import PastZoneFieldset
from facilities.models import Facility, PastZone, TreatmentUnit
from facilities.views.editing import delete_page, edit_page
from facilities.zone_history import STATE_FIELDS, ZoneHistory


@dataclass(frozen=True, slots=True)
class DatedChange:
    date: datetime.date
    # Each zone that ended on the day, with each field's name, old value and new value.
    zones: list[tuple[PastZone, list[tuple[str, Any, Any]]]]
    divided_into: int | None  # for a new division, whose zones cannot be compared with the old


def dated_changes(unit: TreatmentUnit) -> list[DatedChange]:
    """The latest first."""
    history, found = ZoneHistory(unit), []
    for date in reversed(history.dates):
        ended, after = [past for past in history.past if past.until == date], history.on(date)
        if ended[0].ends_division:
            found.append(DatedChange(date, [(past, []) for past in ended], len(after)))
        else:
            pairs = [(past, _differences(past, after[past.number - 1])) for past in ended]
            found.append(DatedChange(date, pairs, None))
    return found


def _differences(old: PastZone, new: object) -> list[tuple[str, Any, Any]]:
    fields: list[Any] = [PastZone._meta.get_field(name) for name in STATE_FIELDS]
    values = ((f.verbose_name, getattr(old, f.name), getattr(new, f.name)) for f in fields)
    return [(name, before, after) for name, before, after in values if before != after]


@requires(Right.EDIT)
def edit(
    request: FacilityRequest, facility: Facility, unit_id: int, past_zone_id: int
) -> HttpResponse:
    unit = get_object_or_404(facility.units, pk=unit_id)
    zone = get_object_or_404(unit.past_zones, pk=past_zone_id)
    first = ZoneHistory(unit).first_day(zone)
    days = f"from {first} and " * (first > datetime.date.min) + f"before {zone.until}"
    return edit_page(
        request,
        PastZoneFieldset(posted(request), facility=facility, instance=zone),
        back=f"{unit.get_absolute_url()}#zone-history",
        save=past_zones.save_past_zone,
        title=f"Correct zone {zone.number} as it was before {zone.until}",
        lede=f"This bears only on the days {days}, and may move their results.",
        unit=unit,
    )


@requires(Right.EDIT)
def undo(
    request: FacilityRequest, facility: Facility, unit_id: int, past_zone_id: int
) -> HttpResponse:
    unit = get_object_or_404(facility.units, pk=unit_id)
    zone = get_object_or_404(unit.past_zones, pk=past_zone_id)
    if zone.ends_division:
        words = {
            "question": f"Undo the division of {zone.until}?",
            "consequence": "The earlier zones become the unit's zones again, and the present ones are deleted.",
            "verb": "Undo the division",
            "done": "The unit has its earlier zones again.",
        }
    else:
        words = {
            "question": f"Take the change of zone {zone.number} on {zone.until} as a correction?",
            "consequence": "The zone's earlier figures are deleted, and the later ones count for its earlier days too. That may move their results.",
            "verb": "Delete the earlier figures",
            "done": f"Zone {zone.number} no longer has a change on {zone.until}.",
        }
    return delete_page(
        request,
        facility,
        zone,
        back=f"{unit.get_absolute_url()}#zone-history",
        then=f"{unit.get_absolute_url()}#zones",
        delete=past_zones.delete_past_zone,
        timing=None,
        watch=lambda: str(ZoneHistory(unit).last_change()),
        unit=unit,
        **words,
    )
