import pytest
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext

from accounts import links
from accounts.reauthentication import has_second_factor
from tests.accounts.helpers import choose, give_second_factor, is_signed_in, link_in, post_sign_in


def change(office, person, what):
    page = office.post(f"/people/{person.pk}/access/", {"change": what}, follow=True).text
    person.refresh_from_db()
    return page


def test_deactivating_ends_sessions_and_links_for_good(client, office, user):
    client.force_login(user)
    path = links.password_path(user)
    change(office, user, "deactivate")
    assert post_sign_in(Client(), user).status_code == 200
    assert Client().get(path).status_code == 410
    again = office.post("/people/invite/", {"email": user.email, "full_name": "Engineer"})
    assert "has been deactivated" in again.text

    fresh = link_in(change(office, user, "reactivate"))
    assert not is_signed_in(client)
    choose(client, fresh)
    assert is_signed_in(client)


@pytest.mark.parametrize("what", ["deactivate", "demote"])
def test_administrators_cannot_remove_themselves(office, administrator, what):
    assert "Only another administrator" in change(office, administrator, what)
    assert administrator.is_active
    assert administrator.is_administrator


def test_rights_are_given_and_taken_at_once(client, office, user):
    client.force_login(user)
    assert client.post(f"/people/{user.pk}/access/", {"change": "promote"}).status_code == 403
    change(office, user, "promote")
    assert client.get("/people/").status_code == 200
    change(office, user, "demote")
    assert client.get("/people/").status_code == 403
    assert "Nothing was changed" in change(office, user, "demote")


def test_the_owner_sees_what_an_administrator_did(client, office, user):
    give_second_factor(user)
    change(office, user, "remove-second-factor")
    change(office, user, "link")
    assert not has_second_factor(user)
    client.force_login(user)
    page = client.get("/account/").text
    assert "<td>Second factor removed</td><td>Administrator</td>" in page
    assert "<td>Password link shown to an administrator</td><td>Administrator</td>" in page


def test_a_new_address_is_recorded_and_told_to_the_old_one(office, user, with_mail):
    details = {"full_name": "Engineer", "job_title": user.job_title}
    taken = office.post(f"/people/{user.pk}/", {**details, "email": "Administrator@example.org"})
    assert "Somebody already has this address." in taken.text
    page = office.post(f"/people/{user.pk}/", {**details, "email": "new@example.org"}, follow=True)
    assert "from “engineer@example.org” to “new@example.org”" in page.text
    assert [message.to for message in with_mail] == [["engineer@example.org"]]


def test_the_list_is_paged_and_its_queries_do_not_grow(office, make_user):
    def queries():
        with CaptureQueriesContext(connection) as captured:
            office.get("/people/")
        return len(captured)

    few = queries()
    for number in range(60):
        make_user(f"viewer-{number:02}")
    assert queries() == few
    assert "51–61 of 61" in office.get("/people/?page=2").text
    assert office.get("/people/?q=VIEWER-07").text.count("@example.org") == 1
