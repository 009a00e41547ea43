"""Who may do what at a facility. Whatever is not granted here is denied."""

from collections.abc import Callable
from enum import Enum
from functools import wraps
from typing import Any

from django.contrib.auth.models import AnonymousUser
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponseBase
from django.shortcuts import get_object_or_404
from django.utils import timezone

from accounts.models import User
from accounts.rules import View, ask_to_sign_in, with_rule
from facilities.models import Facility, Membership, Role, TreatmentUnit


class Right(Enum):
    READ = "read"
    EDIT = "edit"
    SIGN = "sign"
    READ_SUBMITTED = "read-submitted"
    REVIEW = "review"
    MANAGE = "manage"


ROLES_WITH: dict[Right, frozenset[str]] = {
    Right.READ: frozenset({Role.PREPARER, Role.OFFICIAL, Role.VIEWER}),
    Right.EDIT: frozenset({Role.PREPARER, Role.OFFICIAL}),
    Right.SIGN: frozenset({Role.OFFICIAL}),
    Right.READ_SUBMITTED: frozenset(Role),
    Right.REVIEW: frozenset({Role.REVIEWER}),
    Right.MANAGE: frozenset(),  # the installation's administrators, whatever their roles
}


class FacilityRequest(HttpRequest):
    """The type of the request in a view under `requires`."""

    user: User
    rights: frozenset[Right]
    can: dict[str, bool]  # for templates: {% if request.can.edit %}


def facilities_for(user: User | AnonymousUser, right: Right) -> QuerySet[Facility]:
    if not isinstance(user, User) or not user.is_active:
        return Facility.objects.none()
    if right is Right.MANAGE:
        return Facility.objects.all() if user.is_administrator else Facility.objects.none()
    held = Membership.objects.filter(user=user, role__in=ROLES_WITH[right])
    return Facility.objects.filter(pk__in=held.values("facility"))


def rights_of(user: User | AnonymousUser, facility: Facility) -> frozenset[Right]:
    if not isinstance(user, User) or not user.is_active:
        return frozenset()
    roles = set(facility.memberships.filter(user=user).values_list("role", flat=True))
    rights = {right for right, allowed in ROLES_WITH.items() if roles & allowed}
    return frozenset(rights | {Right.MANAGE} if user.is_administrator else rights)


def has_right(user: User | AnonymousUser, facility: Facility, right: Right) -> bool:
    return right in rights_of(user, facility)


def people_with(facility: Facility, right: Right) -> QuerySet[User]:
    """The active members who hold a right, for instance to notify them."""
    held = facility.memberships.filter(role__in=ROLES_WITH[right])
    return User.objects.filter(is_active=True, pk__in=held.values("user"))


def only_reviews(user: User) -> bool:
    """Such a person works from the inbox, and has no facility page to open."""
    roles = Membership.objects.filter(user=user).values_list("role", flat=True)
    return not user.is_administrator and set(roles) == {Role.REVIEWER}


def requires(right: Right) -> Callable[[View], View]:
    """404 to outsiders, 403 to those without the right; calls `view(request, facility, ...)`.

    The view runs on the plant's clock, so its templates and queries give the plant's days.
    """

    def decorate(view: View) -> View:
        @wraps(view)
        def guarded(request: Any, facility_id: int, **parameters: Any) -> HttpResponseBase:
            if not request.user.is_authenticated:
                return ask_to_sign_in(request)
            facility = get_object_or_404(Facility, pk=facility_id)
            request.rights = rights_of(request.user, facility)
            request.can = {each.name.lower(): each in request.rights for each in Right}
            if not request.rights:
                raise Http404
            if right not in request.rights:
                raise PermissionDenied("Your role at this facility does not allow this.")
            with timezone.override(facility.clock):
                return view(request, facility, **parameters)

        return with_rule(guarded, right)

    return decorate


def unit_of(facility: Facility, unit_id: int) -> TreatmentUnit:
    return get_object_or_404(facility.units, pk=unit_id)
