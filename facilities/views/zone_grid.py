"""Describing all the zones of a unit that has none yet."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from accounts.fieldsets import posted
from facilities import chain, changes, zones
from facilities.access import FacilityRequest, Right, requires
from facilities.fieldsets.zone_grid import ZoneGrid
from facilities.models import Facility


@requires(Right.EDIT)
def describe(request: FacilityRequest, facility: Facility, unit_id: int) -> HttpResponse:
    unit = get_object_or_404(facility.units, pk=unit_id)
    if request.method != "POST" and unit.zones.exists():
        return redirect(f"{unit.get_absolute_url()}#zones")
    grid = ZoneGrid(posted(request), unit)
    errors = grid.errors()
    if request.method == "POST" and not errors:
        with chain.locked(facility.pk):
            if present := unit.zones.last():
                who = changes.last_editor(present)
                errors = [
                    ("", f"{who} has described the zones already. Edit them on the unit's page.")
                ]
            else:
                for zone in grid.zones():
                    zones.add_zone(zone, request.user)
        if not errors:
            for warning in grid.warnings():
                messages.warning(request, warning)
            return redirect(unit)
    context = {"facility": facility, "unit": unit, "grid": grid, "errors": errors}
    return render(request, "facilities/zone_grid.html", context)
