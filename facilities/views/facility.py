"""The home page, and a facility's overview and details."""

from django.core.paginator import Paginator
from django.db import transaction
from django.db.models import Count, Max, Prefetch, Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from accounts.fieldsets import posted
from accounts.models import User
from accounts.rules import administrator, signed_in, user_of
from facilities import changes, people
from facilities.access import (
    FacilityRequest,
    Right,
    facilities_for,
    only_reviews,
    requires,
)
from facilities.fieldsets.facility import FacilityFieldset, NewFacilityFieldset
from facilities.models import Facility, Membership, Role
from facilities.views.editing import edit_page


@signed_in
def home(request: HttpRequest) -> HttpResponse:
    user = user_of(request)
    held = Membership.objects.filter(user=user)
    if only_reviews(user):
        return redirect("reports:inbox")
    mine = facilities_for(user, Right.MANAGE if user.is_administrator else Right.READ_SUBMITTED)
    search = request.GET.get("q", "").replace("\0", "").strip()
    if search:
        mine = mine.filter(Q(name__icontains=search) | Q(permit__icontains=search))
    mine = mine.prefetch_related("units", Prefetch("memberships", held, to_attr="held"))
    return render(request, "facilities/home.html", {"facilities": mine, "search": search})


@administrator
def add(request: HttpRequest) -> HttpResponse:
    form = NewFacilityFieldset(posted(request), facility=Facility())

    def roles() -> list[str]:
        ticks = {Role.PREPARER: "prepares", Role.OFFICIAL: "signs"}
        return [role for role, tick in ticks.items() if form.cleaned_data[tick]]

    @transaction.atomic
    def save(facility: Facility, user: User) -> None:
        changes.save(facility, user)
        people.set_roles(facility, user, roles(), user)

    def then(facility: Facility) -> str:
        return reverse(f"facilities:{'facility' if roles() else 'people'}", args=[facility.pk])

    back = reverse("facilities:home")
    return edit_page(
        request, form, back=back, save=save, then=then, title="Add a facility", step="facility"
    )


@requires(Right.READ)
def overview(request: FacilityRequest, facility: Facility) -> HttpResponse:
    units = facility.units.annotate(event_count=Count("events"), last_event=Max("events__date"))
    context = {
        "facility": facility,
        "page": Paginator(units.order_by("name", "pk"), 25).get_page(request.GET.get("page")),
        "members": people.members(facility),
    }
    return render(request, "facilities/facility.html", context)


@requires(Right.EDIT)
def edit(request: FacilityRequest, facility: Facility) -> HttpResponse:
    stored = Facility.objects.get(pk=facility.pk)  # the breadcrumbs must not show unsaved text
    form = FacilityFieldset(posted(request), facility=facility, instance=stored)
    return edit_page(request, form, back=facility.get_absolute_url(), title="Details and limit")
