"""Editing a unit's further inlets."""

from functools import partial

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse

from accounts.fieldsets import posted
from facilities import inlets
from facilities.access import FacilityRequest, Right, requires
from facilities.fieldsets.inlet import InletFieldset
from facilities.models import Facility, Inlet
from facilities.views.editing import delete_page, edit_page


@requires(Right.EDIT)
def edit(
    request: FacilityRequest, facility: Facility, unit_id: int, inlet_id: int | None = None
) -> HttpResponse:
    unit = get_object_or_404(facility.units, pk=unit_id)
    last = unit.inlets.count() + 1
    if inlet_id is None:
        inlet = Inlet(unit=unit, number=last + 1)
    else:
        inlet = get_object_or_404(unit.inlets, pk=inlet_id)
    deleting = [facility.pk, unit.pk, inlet.pk]
    form = InletFieldset(posted(request), facility=facility, instance=inlet)
    return edit_page(
        request,
        form,
        back=f"{unit.get_absolute_url()}#inlets",
        save=lambda inlet, user: inlets.save_inlet(inlet, user, form.of_inlet_1()),
        title=f"{'Edit' if inlet.pk else 'Add'} inlet {inlet.number}",
        lede="Inlet 1 enters zone 1, and an event's wastewater flow is then that of inlet 1 alone. "
        "Every event that you evaluate needs this inlet's flow too: 0 on a day when it was shut.",
        unit=unit,
        delete_url=reverse("facilities:delete_inlet", args=deleting)
        if inlet.number == last
        else "",
    )


@requires(Right.EDIT)
def delete(
    request: FacilityRequest, facility: Facility, unit_id: int, inlet_id: int
) -> HttpResponse:
    unit = get_object_or_404(facility.units, pk=unit_id)
    inlet = get_object_or_404(unit.inlets, pk=inlet_id)
    data = partial(inlets.describe_data, inlet)
    lost = f"Its {data()} will be deleted with it. " if data() else ""
    return delete_page(
        request,
        facility,
        inlet,
        back=f"{unit.get_absolute_url()}#inlets",
        then=unit.get_absolute_url(),
        delete=inlets.remove_inlet,
        watch=data,
        unit=unit,
        consequence=f"{lost}Drafts will no longer count its load. Signed submissions keep their own copy.",
    )
