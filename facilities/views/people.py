"""Who works on a facility, in which roles, and what a signature there needs."""

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from accounts.fieldsets import posted
from accounts.invitations import invite
from accounts.models import User
from facilities import chain, changes, people
from facilities.access import FacilityRequest, Right, requires
from facilities.fieldsets.people import MemberInvitationFieldset, RolesFieldset
from facilities.models import Facility


@requires(Right.MANAGE)
def members(request: FacilityRequest, facility: Facility) -> HttpResponse:
    form = MemberInvitationFieldset(posted(request))
    if form.is_valid():
        typed = form.cleaned_data
        person = invite(request, typed["email"], typed["full_name"], typed["job_title"])
        try:
            with chain.locked(facility.pk):
                roles = people.roles_of(facility, person) | set(typed["roles"])
                people.set_roles(facility, person, roles, request.user)
        except ValidationError as error:
            form.add_error("roles", error.messages)
        else:
            if not person.is_invited:
                messages.success(
                    request, f"{person} already has an account, and now has the roles."
                )
            return redirect("facilities:people", facility.pk)
    page = Paginator(people.members(facility), 50).get_page(request.GET.get("page"))
    context = {"facility": facility, "page": page, "form": form}
    return render(request, "facilities/people.html", context)


@requires(Right.MANAGE)
def roles(request: FacilityRequest, facility: Facility, user_id: int) -> HttpResponse:
    person = get_object_or_404(
        User.objects.filter(memberships__facility=facility).distinct(), pk=user_id
    )
    with chain.locked(facility.pk):
        form = RolesFieldset(posted(request), people.roles_of(facility, person))
        if form.is_valid():
            chosen = [] if "remove" in request.POST else form.cleaned_data["roles"]
            people.set_roles(facility, person, chosen, request.user)
            done = f"Saved the roles of {person}." if chosen else f"Removed {person}."
            messages.success(request, done)
            return redirect("facilities:people", facility.pk)
    context = {"facility": facility, "person": person, "form": form}
    return render(request, "facilities/roles.html", context)


@requires(Right.MANAGE)
@require_POST
def second_factor(request: FacilityRequest, facility: Facility) -> HttpResponse:
    with chain.locked(facility.pk):
        facility.refresh_from_db()
        facility.require_second_factor = request.POST.get("required") == "yes"
        changes.save(facility, request.user)
    return redirect("facilities:people", facility.pk)
