import time

import pytest
from django.test import Client

from accounts.models import CacheEntry
from tests.accounts.helpers import NEW_PASSWORD, is_signed_in, post_sign_in
from tests.conftest import PASSWORD


def test_the_address_may_be_typed_in_any_case(client, user):
    client.post("/account/sign-in/", {"login": " Engineer@Example.ORG ", "password": PASSWORD})
    assert is_signed_in(client)


def test_a_wrong_password_keeps_the_address_and_says_so(client, user):
    page = post_sign_in(client, user, "wrong").text
    assert "The e-mail address or the password is not correct." in page
    assert 'value="engineer@example.org"' in page
    assert not is_signed_in(client)


def test_five_failures_lock_the_account_for_fifteen_minutes(client, user, make_user, monkeypatch):
    for attempt in range(5):
        post_sign_in(Client(), user, "wrong", headers={"host": f"localhost:{8000 + attempt}"})
    assert "Too many failed attempts" in post_sign_in(client, user).text
    assert CacheEntry.objects.exists(), "the count must be where every process sees it"
    assert post_sign_in(Client(), make_user("colleague")).status_code == 302

    later = time.time() + 15 * 60 + 1
    monkeypatch.setattr(time, "time", lambda: later)
    assert post_sign_in(client, user).status_code == 302


@pytest.mark.parametrize(
    ("wanted", "reached"), [("/account/", "/account/"), ("https://elsewhere.example/", "/")]
)
def test_signing_in_leads_back_only_within_the_site(client, user, wanted, reached):
    answers = {"login": user.email, "password": PASSWORD, "next": wanted}
    assert client.post("/account/sign-in/", answers).url == reached


def test_a_fragment_is_refused_rather_than_redirected_when_signed_out(client, db):
    assert client.get("/account/", headers={"HX-Request": "true"}).status_code == 401
    assert client.get("/account/").url == "/account/sign-in/?next=/account/"


def test_signing_out_takes_a_post(client, user):
    client.force_login(user)
    client.get("/account/sign-out/")
    assert is_signed_in(client)
    client.post("/account/sign-out/")
    assert not is_signed_in(client)


def test_changing_the_password_ends_other_sessions_and_tells_the_owner(client, user, with_mail):
    elsewhere = Client()
    elsewhere.force_login(user)
    client.force_login(user)
    new = {"password1": NEW_PASSWORD, "password2": NEW_PASSWORD}
    assert client.post("/account/password/", {"oldpassword": "wrong", **new}).status_code == 200
    assert client.post("/account/password/", {"oldpassword": PASSWORD, **new}).url == "/account/"
    assert is_signed_in(client)
    assert not is_signed_in(elsewhere)
    assert [message.to for message in with_mail] == [[user.email]]
    assert "Password changed" in client.get("/account/").text


def test_people_change_their_job_title_but_not_their_name_or_rights(client, user):
    client.force_login(user)
    client.post("/account/", {"job_title": "Manager", "full_name": "X", "is_administrator": "on"})
    user.refresh_from_db()
    assert (user.job_title, user.full_name, user.is_administrator) == ("Manager", "Engineer", False)
