from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from accounts.fieldsets import posted
from accounts.models import User
from facilities import changes
from facilities.access import FacilityRequest, Right, requires
from facilities.compounds import compounds_for, open_figures
from facilities.fieldsets.facility import CompoundFieldset
from facilities.models import Compound, Facility, Recovery, Sample, Stream
from facilities.views.editing import delete_page, edit_page
from measures.compounds import SOURCES, listed_compounds


@requires(Right.READ)
def table(request: FacilityRequest, facility: Facility) -> HttpResponse:
    listed = listed_compounds()
    own = {compound.key: compound for compound in facility.compounds.all()}
    search = request.GET.get("q", "").strip()
    rows = [
        {
            "compound": compound,
            "own": own.get(key),
            "can_supply": bool(open_figures(key)),
            "figures": [
                (getattr(compound, name), getattr(listed.get(key), name, None) is None)
                for name in SOURCES
            ],
        }
        for key, compound in sorted(
            compounds_for(facility).items(), key=lambda c: (c[0] not in own, c[1].name.lower())
        )
        if search.casefold() in f"{compound.name} {compound.cas}".casefold()
    ]
    sources = [(Compound._meta.get_field(name), source) for name, source in SOURCES.items()]
    context = {"facility": facility, "rows": rows, "search": search, "sources": sources}
    return render(request, "facilities/compounds.html", context)


@requires(Right.EDIT)
def edit(request: FacilityRequest, facility: Facility) -> HttpResponse:
    """Edits the compound that `?key=` names, listed or not; without a key, adds one."""
    key = request.GET.get("key", "")
    compound = next((each for each in facility.compounds.all() if each.key == key), None)
    listed = listed_compounds().get(key)
    if listed and not compound:
        compound = Compound(facility=facility, key=key, name=listed.name, cas=listed.cas)
    if key and not compound:
        raise Http404
    compound = compound or Compound(facility=facility)
    return edit_page(
        request,
        CompoundFieldset(posted(request), facility=facility, instance=compound),
        back=reverse("facilities:compounds", args=[facility.pk]),
        title=compound.name or "Add a compound",
        lede="Supply the figures that EPA's tables leave blank." if listed else "",
        delete_url=compound.pk
        and reverse("facilities:delete_compound", args=[facility.pk, compound.pk]),
    )


@requires(Right.EDIT)
def delete(request: FacilityRequest, facility: Facility, compound_id: int) -> HttpResponse:
    compound = get_object_or_404(facility.compounds, pk=compound_id)
    back = reverse("facilities:compounds", args=[facility.pk])
    listed = compound.key in listed_compounds()
    return delete_page(
        request,
        facility,
        compound,
        back=back,
        then=back,
        delete=changes.delete if listed else _delete_if_unused,
        consequence="Only the figures that you supplied are deleted." if listed else "",
    )


def _delete_if_unused(compound: Compound, user: User) -> None:
    facility, key = compound.facility, compound.key
    streams = Stream.objects.filter(unit__facility=facility)
    if (
        Sample.objects.filter(event__unit__facility=facility, compound=key).exists()
        or Recovery.objects.filter(unit__facility=facility, compound=key).exists()
        or any(key in stream.concentrations for stream in streams)
    ):
        raise changes.InUse("This cannot be deleted: results, streams or studies name it.")
    changes.delete(compound, user)
