"""The list of a unit's sampling events, and one event's page."""

from collections.abc import Iterable
from typing import Any

from django.core.paginator import Paginator
from django.db.models import Count
from django.http import HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from accounts.fieldsets import posted
from facilities import chain
from facilities.access import FacilityRequest, Right, requires
from facilities.compounds import compound_choices
from facilities.event_edits import save_dated
from facilities.fieldsets.event import EventDateFieldset, EventFilterFieldset, SampleDetailsFieldset
from facilities.grid import layout, saving
from facilities.grid.cells import Grid
from facilities.models import Event, Facility, Sample
from facilities.views.editing import delete_page, edit_page
from measures.errors import InputError
from measures.numbers import counted

_RENUMBERED = (
    "Someone has changed the unit's zones or inlets, or the limit at which non-detects count. "
    "Copy what is not saved, and reload the page."
)


def with_result_counts(events: Iterable[Event]) -> list[tuple[Event, int]]:
    events = list(events)
    samples = Sample.objects.filter(event__in=events).order_by()
    counts = dict(samples.values_list("event").annotate(Count("pk")))
    return [(event, counts.get(event.pk, 0)) for event in events]


def _event(facility: Facility, unit_id: int, event_id: int) -> Event:
    return get_object_or_404(get_object_or_404(facility.units, pk=unit_id).events, pk=event_id)


@requires(Right.READ)
def table(request: FacilityRequest, facility: Facility, unit_id: int) -> HttpResponse:
    unit = get_object_or_404(facility.units, pk=unit_id)
    events = unit.events.order_by("-date")
    form = EventFilterFieldset(request.GET)
    if form.is_valid():
        bounds = {"date__gte": form.cleaned_data["first"], "date__lte": form.cleaned_data["last"]}
        events = events.filter(**{lookup: date for lookup, date in bounds.items() if date})
    page = Paginator(events, 50).get_page(request.GET.get("page"))
    context = {"facility": facility, "unit": unit, "form": form, "page": page}
    return render(request, "facilities/events.html", context | {"events": with_result_counts(page)})


@requires(Right.EDIT)
def edit_date(
    request: FacilityRequest, facility: Facility, unit_id: int, event_id: int | None = None
) -> HttpResponse:
    unit = get_object_or_404(facility.units, pk=unit_id)
    event = get_object_or_404(unit.events, pk=event_id) if event_id else Event(unit=unit)
    return edit_page(
        request,
        EventDateFieldset(posted(request), facility=facility, instance=event),
        back=event.get_absolute_url() if event.pk else unit.get_absolute_url(),
        save=save_dated,
        then=Event.get_absolute_url,
        title="Change the event's date" if event.pk else "Add a sampling event",
        unit=unit,
    )


def _results(request: FacilityRequest, grid: Grid) -> dict[str, Any]:
    compounds = layout.compounds_of(grid)
    results_part = layout.results(grid, compounds, request.GET)
    shown = {heading["key"] for heading in results_part["headings"]}
    others = [choice for choice in compound_choices(compounds) if choice[0] not in shown]
    context = {"facility": grid.facility, "unit": grid.unit, "event": grid.event}
    return context | {"results": results_part, "other_compounds": others}


@requires(Right.READ)
def page(request: FacilityRequest, facility: Facility, unit_id: int, event_id: int) -> HttpResponse:
    event = _event(facility, unit_id, event_id)
    grid = Grid(event)
    context = _results(request, grid) | {
        "basis": grid.basis,
        "conditions": layout.conditions(grid),
        "unsafe": layout.plain_box(grid, "unsafe"),
        "note": layout.plain_box(grid, "note"),
        "readings": layout.readings(grid),
        "earlier": event.unit.events.filter(date__lt=event.date).last(),
        "later": event.unit.events.filter(date__gt=event.date).first(),
    }
    response = render(request, "facilities/event.html", context)
    response["Cache-Control"] = "no-store"  # the Back button must not bring old values back
    return response


@requires(Right.READ)
def result_grid(
    request: FacilityRequest, facility: Facility, unit_id: int, event_id: int
) -> HttpResponse:
    context = _results(request, Grid(_event(facility, unit_id, event_id)))
    return render(request, "facilities/parts/results.html", context)


@requires(Right.EDIT)
@require_POST
def save(request: FacilityRequest, facility: Facility, unit_id: int, event_id: int) -> HttpResponse:
    try:
        basis, edits = saving.parse_edits(request.body)
    except InputError as error:
        return JsonResponse({"message": str(error)}, status=400)
    with chain.locked(facility.pk):
        grid = Grid(_event(facility, unit_id, event_id))
        if basis != grid.basis:
            return JsonResponse({"message": _RENUMBERED}, status=409)
        return JsonResponse(saving.apply(grid, layout.compounds_of(grid), edits, request.user))


@requires(Right.READ)
def details(
    request: FacilityRequest, facility: Facility, unit_id: int, event_id: int
) -> HttpResponse:
    grid = Grid(_event(facility, unit_id, event_id))
    compounds, order = layout.compounds_of(grid), layout.locations_of(grid)
    samples = sorted(
        (sample for column in grid.samples.values() for sample in column.values()),
        key=lambda each: (each.run, order.index(each.location), compounds[each.compound].name),
    )
    context = {"facility": facility, "unit": grid.unit, "event": grid.event}
    rows = [(sample, compounds[sample.compound].name) for sample in samples]
    return render(request, "facilities/parts/result_details.html", context | {"samples": rows})


@requires(Right.EDIT)
def edit_sample(
    request: FacilityRequest, facility: Facility, unit_id: int, event_id: int, sample_id: int
) -> HttpResponse:
    event = _event(facility, unit_id, event_id)
    sample = get_object_or_404(event.samples, pk=sample_id)
    return edit_page(
        request,
        SampleDetailsFieldset(posted(request), facility=facility, instance=sample),
        back=f"{event.get_absolute_url()}#details",
        title=f"{sample}, {event}",
        lede="The limits, method and qualifier of this one result.",
        unit=event.unit,
    )


@requires(Right.EDIT)
def delete(
    request: FacilityRequest, facility: Facility, unit_id: int, event_id: int
) -> HttpResponse:
    event = _event(facility, unit_id, event_id)
    count = event.samples.count()
    return delete_page(
        request,
        facility,
        event,
        back=event.get_absolute_url(),
        then=reverse("facilities:events", args=[facility.pk, unit_id]),
        unit=event.unit,
        consequence=f"Its readings and {counted(count, 'result')} are deleted with it, "
        "and drafts that use it will change. Signed submissions keep their own copy.",
    )
