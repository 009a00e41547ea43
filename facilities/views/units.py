"""A treatment unit's overview, and the pages that edit the unit itself."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.text import capfirst

from accounts.fieldsets import posted
from facilities import places
from facilities.access import FacilityRequest, Right, requires
from facilities.compounds import compounds_for
from facilities.fieldsets.unit import ZONE_FIELDS, UnitFieldset
from facilities.models import MAX_INLETS, MAX_ZONES, Event, Facility, TreatmentUnit, Zone
from facilities.views import sampling
from facilities.views.editing import delete_page, edit_page
from facilities.views.events import with_result_counts
from measures.numbers import counted


@requires(Right.READ)
def overview(request: FacilityRequest, facility: Facility, unit_id: int) -> HttpResponse:
    unit = get_object_or_404(facility.units, pk=unit_id)
    zones, inlets = list(unit.zones.all()), list(unit.inlets.all())
    names = {key: compound.name for key, compound in compounds_for(facility).items()}
    determinations = list(unit.determinations.all())
    in_force = {each.kind: each for each in determinations if not each.retracted}
    context = {
        "facility": facility,
        "unit": unit,
        "zones": zones,
        "zone_rows": _zone_rows(zones),
        "inlets": inlets,
        "takes_inlet": zones and len(inlets) + 1 < MAX_INLETS,
        "has_room": len(zones) < MAX_ZONES,
        "events": with_result_counts(unit.events.order_by("-date")[:5]),
        "event_count": unit.events.count(),
        "streams": [
            (stream, [(names.get(key, key), each) for key, each in stream.quantities().items()])
            for stream in unit.streams.all()
        ],
        "sampling": sampling.stated(unit),
        "recoveries": [(each, names.get(each.compound)) for each in unit.recoveries.all()],
        # Tests and unsafe days are shown by the trend.
        "determinations": [
            (each, each is in_force.get(each.kind))
            for each in reversed(determinations)
            if each.kind not in ("test", "unsafe-day")
        ],
    }
    return render(request, "facilities/unit.html", context)


def _zone_rows(zones: list[Zone]) -> list[tuple[Any, list[Any]]]:
    """The zones side by side, without the rows in which none of them has anything."""
    rows = []
    for name in ZONE_FIELDS[1:]:
        values = [getattr(zone, name) for zone in zones]
        if name in ("area", "depth", "aerators", "backmix") or any(values):
            field: Any = Zone._meta.get_field(name)
            rows.append((capfirst(field.verbose_name), values))
    return rows


@requires(Right.EDIT)
def add(request: FacilityRequest, facility: Facility) -> HttpResponse:
    return edit_page(
        request,
        UnitFieldset(posted(request), facility=facility, instance=TreatmentUnit(facility=facility)),
        back=facility.get_absolute_url(),
        then=TreatmentUnit.get_absolute_url,
        title="Add a treatment unit",
        step="unit",
    )


@requires(Right.EDIT)
def edit(request: FacilityRequest, facility: Facility, unit_id: int) -> HttpResponse:
    unit = get_object_or_404(facility.units, pk=unit_id)
    return edit_page(
        request,
        UnitFieldset(posted(request), facility=facility, instance=facility.units.get(pk=unit_id)),
        back=unit.get_absolute_url(),
        title="Edit the unit",
        unit=unit,
        delete_url=reverse("facilities:delete_unit", args=[facility.pk, unit.pk]),
    )


@requires(Right.EDIT)
def delete(request: FacilityRequest, facility: Facility, unit_id: int) -> HttpResponse:
    unit = get_object_or_404(facility.units, pk=unit_id)
    events = Event.objects.filter(unit=unit).count()
    return delete_page(
        request,
        facility,
        unit,
        back=unit.get_absolute_url(),
        then=facility.get_absolute_url(),
        unit=unit,
        consequence="Its zones, streams, studies, imported files, draft evaluations and "
        f"{counted(events, 'sampling event')} are deleted with it. "
        "A unit with a submission is never deleted.",
    )


@requires(Right.READ)
def place(request: FacilityRequest, facility: Facility, unit_id: int) -> HttpResponse:
    unit = get_object_or_404(facility.units, pk=unit_id)
    name = request.GET.get("at", "")[:200]
    url = places.locate(
        unit, name, editing=Right.EDIT in request.rights, day=request.GET.get("on", "")
    )
    if url is None:
        messages.warning(request, "That zone or event is no longer part of this unit.")
    return redirect(url or unit.get_absolute_url())
