"""Editing a unit's zones, streams, recovery studies and determinations."""

from functools import partial

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.views.decorators.http import require_POST

from accounts.fieldsets import posted
from facilities import chain, changes, zones
from facilities.access import FacilityRequest, Right, requires
from facilities.fieldsets.timing import TimingFieldset
from facilities.fieldsets.unit import RecoveryFieldset, StreamFieldset, ZoneFieldset
from facilities.models import Facility, Recovery, Stream, TreatmentUnit, Zone
from facilities.views.editing import delete_page, edit_page
from measures.errors import InputError


def _section(unit: TreatmentUnit, name: str) -> str:
    return f"{unit.get_absolute_url()}#{name}"


def _delete_url(unit: TreatmentUnit, kind: str, pk: int | None) -> str:
    return reverse(f"facilities:delete_{kind}", args=[unit.facility_id, unit.pk, pk]) if pk else ""


@requires(Right.EDIT)
def edit_zone(
    request: FacilityRequest, facility: Facility, unit_id: int, zone_id: int | None = None
) -> HttpResponse:
    unit = get_object_or_404(facility.units, pk=unit_id)
    if zone_id is None:
        zone = Zone(unit=unit, number=unit.zones.count() + 1)
    else:
        zone = get_object_or_404(unit.zones, pk=zone_id)
    timing = TimingFieldset(posted(request), unit)
    return edit_page(
        request,
        ZoneFieldset(posted(request), facility=facility, instance=zone),
        back=_section(unit, "zones"),
        save=partial(zones.save_zone if zone.pk else zones.add_zone, since=timing.since),
        timing=timing,
        # To the tab and not its card: a warning about what was saved is at the top of the page.
        then=lambda _: _section(unit, "tab-zones"),
        title=f"Edit zone {zone.number}" if zone.pk else f"Add zone {zone.number}",
        lede="Zones are numbered in flow order, from the inlet.",
        unit=unit,
        delete_url=_delete_url(unit, "zone", zone.pk),
    )


@requires(Right.EDIT)
@require_POST
def move_zone(
    request: FacilityRequest, facility: Facility, unit_id: int, zone_id: int
) -> HttpResponse:
    unit = get_object_or_404(facility.units, pk=unit_id)
    zone = get_object_or_404(unit.zones, pk=zone_id)
    step = -1 if request.POST.get("to") == "earlier" else 1
    try:
        if request.POST.get("number") != str(zone.number):
            raise changes.Conflict("The zones were reordered meanwhile, so nothing was moved.")
        zones.move_zone(zone, step, request.user)
    except InputError as error:
        messages.error(request, str(error))
    else:
        first, second = sorted([zone.number, zone.number + step])
        messages.success(
            request,
            f"Zones {first} and {second} have changed places, each with its readings and results. "
            "Check their backmix ratios.",
        )
    return redirect(_section(unit, "tab-zones"))


@requires(Right.EDIT)
def delete_zone(
    request: FacilityRequest, facility: Facility, unit_id: int, zone_id: int
) -> HttpResponse:
    unit = get_object_or_404(facility.units, pk=unit_id)
    zone = get_object_or_404(unit.zones, pk=zone_id)
    data = partial(zones.describe_data, unit, [zone.number])
    lost = f"If the record was wrong, its {data()} will be deleted with it. " if data() else ""
    timing = TimingFieldset(posted(request), unit)
    return delete_page(
        request,
        facility,
        zone,
        back=_section(unit, "zones"),
        then=_section(unit, "tab-zones"),
        delete=partial(zones.remove_zone, discard_data=True, since=timing.since),
        timing=timing,
        watch=data,
        unit=unit,
        consequence=f"{lost}Any zones after it are renumbered, and keep their own data.",
    )


@requires(Right.EDIT)
def edit_stream(
    request: FacilityRequest, facility: Facility, unit_id: int, stream_id: int | None = None
) -> HttpResponse:
    unit = get_object_or_404(facility.units, pk=unit_id)
    stream = get_object_or_404(unit.streams, pk=stream_id) if stream_id else Stream(unit=unit)
    return edit_page(
        request,
        StreamFieldset(posted(request), facility=facility, instance=stream),
        back=_section(unit, "streams"),
        title="Edit the stream" if stream.pk else "Add a stream",
        lede="A subpart G wastewater stream, as measured at its point of determination.",
        unit=unit,
        delete_url=_delete_url(unit, "stream", stream.pk),
    )


@requires(Right.EDIT)
def delete_stream(
    request: FacilityRequest, facility: Facility, unit_id: int, stream_id: int
) -> HttpResponse:
    unit = get_object_or_404(facility.units, pk=unit_id)
    stream = get_object_or_404(unit.streams, pk=stream_id)
    back = _section(unit, "streams")
    return delete_page(request, facility, stream, back=back, then=back, unit=unit)


@requires(Right.EDIT)
def edit_recovery(
    request: FacilityRequest, facility: Facility, unit_id: int, recovery_id: int | None = None
) -> HttpResponse:
    unit = get_object_or_404(facility.units, pk=unit_id)
    study = get_object_or_404(unit.recoveries, pk=recovery_id) if recovery_id else None
    return edit_page(
        request,
        RecoveryFieldset(posted(request), facility=facility, instance=study or Recovery(unit=unit)),
        back=_section(unit, "recoveries"),
        title="Edit the recovery study" if study else "Add a recovery study",
        lede="Appendix D: one study for each compound, method and waste matrix.",
        unit=unit,
        delete_url=_delete_url(unit, "recovery", recovery_id),
    )


@requires(Right.EDIT)
def delete_recovery(
    request: FacilityRequest, facility: Facility, unit_id: int, recovery_id: int
) -> HttpResponse:
    unit = get_object_or_404(facility.units, pk=unit_id)
    study = get_object_or_404(unit.recoveries, pk=recovery_id)
    back = _section(unit, "recoveries")
    return delete_page(request, facility, study, back=back, then=back, unit=unit)


@requires(Right.EDIT)
@require_POST
def retract_determination(
    request: FacilityRequest, facility: Facility, unit_id: int, determination_id: int
) -> HttpResponse:
    """One that a signature made goes only when its submission is withdrawn."""
    unit = get_object_or_404(facility.units, pk=unit_id)
    with chain.locked(facility.pk):
        on_paper = unit.determinations.filter(source_evaluation=None)
        determination = get_object_or_404(on_paper, pk=determination_id)
        determination.retracted = True
        changes.save(determination, request.user)
    return redirect(_section(unit, "determinations"))
