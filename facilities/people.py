"""Giving and taking roles."""

from collections.abc import Collection

from accounts.models import User
from facilities import chain, changes
from facilities.models import Facility, Membership


def roles_of(facility: Facility, person: User) -> set[str]:
    return set(facility.memberships.filter(user=person).values_list("role", flat=True))


def set_roles(facility: Facility, person: User, roles: Collection[str], user: User | None) -> None:
    """No roles removes the person. Raises ValidationError for a reviewer with a plant role."""
    with chain.locked(facility.pk):
        for dropped in facility.memberships.filter(user=person).exclude(role__in=roles):
            changes.delete(dropped, user)
        for role in sorted(set(roles) - roles_of(facility, person)):
            changes.save(Membership(facility=facility, user=person, role=role), user)


def members(facility: Facility) -> list[tuple[User, list[str]]]:
    """Each person, by name, with the labels of their roles."""
    found: dict[User, list[str]] = {}
    for each in facility.memberships.select_related("user").order_by("user__full_name", "role"):
        found.setdefault(each.user, []).append(each.get_role_display())
    return list(found.items())
