import pytest
from django.test import Client

from accounts.views import own_account


def assert_styled(response, status, words):
    assert response.status_code == status
    assert words in response.text
    assert "/static/css/fbio.css" in response.text
    assert "Traceback" not in response.text


def test_a_missing_page(client, db):
    assert_styled(client.get("/nowhere/"), 404, "There is no such page")
    assert_styled(client.get("/accounts/"), 404, "There is no such page")


def test_a_page_for_another_role(client, user):
    client.force_login(user)
    assert_styled(client.get("/people/"), 403, "Your role does not allow this")


def test_a_stale_form(db):
    response = Client(enforce_csrf_checks=True).post("/account/sign-in/")
    assert_styled(response, 403, "The page was out of date")


def test_an_unexpected_host_name(client, db):
    assert_styled(client.get("/", headers={"host": "other.example"}), 400, "FBIO_URL")


@pytest.mark.parametrize("path", ["/people/?q=%00", "/account/link/a%00b/"])
def test_a_null_character_in_the_address(client, administrator, path):
    client.force_login(administrator)
    assert_styled(client.get(path), 400, "The request was refused")


def test_a_fault_in_the_server(user, monkeypatch):
    monkeypatch.setattr(own_account, "history_page", None)
    client = Client(raise_request_exception=False)
    client.force_login(user)
    assert_styled(client.get("/account/"), 500, "Something went wrong on the server")
