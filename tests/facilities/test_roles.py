import pytest
from django.contrib.auth.models import AnonymousUser
from django.core.exceptions import ValidationError

from facilities import changes, people
from facilities.access import Right, facilities_for, rights_of
from facilities.models import Facility
from tests.factories import make_event, make_facility, make_member, make_unit

pytestmark = pytest.mark.django_db


@pytest.mark.parametrize(
    ("role", "rights"),
    [
        ("preparer", {"READ", "EDIT", "READ_SUBMITTED"}),
        ("official", {"READ", "EDIT", "SIGN", "READ_SUBMITTED"}),
        ("viewer", {"READ", "READ_SUBMITTED"}),
        ("reviewer", {"READ_SUBMITTED", "REVIEW"}),
    ],
)
def test_a_role_gives_its_rights_at_one_facility_only(role, rights):
    facility, other = make_facility(), make_facility()
    user = make_member(facility, role)
    assert {right.name for right in rights_of(user, facility)} == rights
    assert not rights_of(user, other)
    for right in Right:
        assert list(facilities_for(user, right)) == [facility] * (right.name in rights)
        assert not facilities_for(AnonymousUser(), right)
    user.is_active = False
    assert not rights_of(user, facility)


def test_an_administrator_manages_people_but_reads_no_data(client, administrator):
    page = make_facility().get_absolute_url()
    client.force_login(administrator)
    assert client.get(f"{page}people/").status_code == 200
    assert client.get(page).status_code == 403


def test_another_facilitys_records_are_neither_listed_nor_reachable(client):
    mine, theirs = make_unit(), make_event(make_unit(make_facility("Rival")))
    client.force_login(make_member(mine.facility, "official"))
    assert "Rival" not in client.get("/").text
    assert client.get(theirs.get_absolute_url()).status_code == 404
    assert client.get(f"{mine.get_absolute_url()}events/{theirs.pk}/").status_code == 404
    history = f"{mine.facility.get_absolute_url()}log/?record=facilities.event:{theirs.pk}"
    assert "Nothing has been logged" in client.get(history).text


def test_a_reviewer_never_holds_a_plant_role_too():
    facility = make_facility()
    user = make_member(facility, "viewer")
    with pytest.raises(ValidationError):
        people.set_roles(facility, user, ["viewer", "reviewer"], None)
    assert people.roles_of(facility, user) == {"viewer"}
    people.set_roles(facility, user, ["reviewer"], None)
    assert people.roles_of(facility, user) == {"reviewer"}


def test_inviting_and_removing_are_logged(client, administrator):
    facility = make_facility()
    url = f"{facility.get_absolute_url()}people/"
    client.force_login(administrator)
    invitation = {"email": "New@example.org", "full_name": "Engineer", "roles": ["preparer"]}
    assert "data-password-link" in client.post(url, invitation, follow=True).text
    assert "cannot also hold" in client.post(url, invitation | {"roles": ["reviewer"]}).text
    person = facility.memberships.get().user
    assert "meanwhile" in client.post(f"{url}{person.pk}/", {"seen": "viewer"}).text
    client.post(f"{url}{person.pk}/", {"seen": "preparer", "roles": "preparer", "remove": "yes"})
    assert not rights_of(person, facility)
    assert list(changes.history(facility).values_list("action", "label", "user"))[:2] == [
        ("deleted", "Preparer: new@example.org", administrator.pk),
        ("created", "Preparer: new@example.org", administrator.pk),
    ]


def test_only_an_administrator_decides_on_the_second_factor(client, administrator):
    facility = make_facility()
    url = f"{facility.get_absolute_url()}people/second-factor/"
    client.force_login(administrator)
    client.post(url, {"required": "yes"})
    client.force_login(make_member(facility, "official"))
    assert client.post(url, {"required": "no"}).status_code == 403
    assert Facility.objects.get().require_second_factor


def test_a_reviewer_is_led_to_the_inbox(client):
    facility = make_facility()
    reviewer = make_member(facility, "reviewer")
    client.force_login(reviewer)
    assert client.get("/").url == "/inbox/"
    people.set_roles(make_facility("Own plant"), reviewer, ["viewer"], None)
    assert f'href="/inbox/?facility={facility.pk}"' in client.get("/").text
