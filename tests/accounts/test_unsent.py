"""A form that is sent after the session has ended."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client

from accounts.models import User
from tests.accounts.helpers import code_for, give_second_factor
from tests.conftest import PASSWORD
from tests.installations.visitor import Page

INVITE = "/people/invite/"
TYPED = {"email": "new@example.org", "full_name": 'A "<b>" & B', "job_title": "Engineer"}


def form_in(response, *names):
    return Page("", response.status_code, response.headers, response.content).form_with(*names)


def sign_in(client, page, user):
    values = {**form_in(page, "login").values, "login": user.email, "password": PASSWORD}
    return client.post("/account/sign-in/", values, follow=True)


def send_signed_out(client, values, **headers):
    token = form_in(client.get("/account/sign-in/"), "login").values["csrfmiddlewaretoken"]
    values = {**values, "csrfmiddlewaretoken": token}
    return client.post(INVITE, values, headers=headers, follow=True)


@pytest.mark.parametrize("second_factor", [False, True])
def test_it_is_offered_once_after_signing_in(administrator, second_factor):
    client = Client(enforce_csrf_checks=True)
    if second_factor:
        give_second_factor(administrator)
    page = send_signed_out(client, TYPED, referer="http://testserver/people/")
    assert "without retyping" in page.text
    assert client.session.get_expiry_age() == 3600

    page = sign_in(client, page, administrator)
    if second_factor:
        values = {**form_in(page, "code").values, "code": code_for()}
        page = client.post("/account/sign-in/code/", values, follow=True)
    assert page.request["PATH_INFO"] == "/people/"
    assert client.session.get_expiry_age() == 12 * 3600
    assert not User.objects.filter(email=TYPED["email"]).exists()

    offered = form_in(page, *TYPED)
    client.post(offered.attributes["action"], offered.values)
    assert User.objects.get(email=TYPED["email"]).full_name == TYPED["full_name"]
    assert "Send it again" not in client.get("/people/").text


@pytest.mark.parametrize(
    "more",
    [{"password": "secret"}, {"file": SimpleUploadedFile("a.csv", b"1")}, {"note": "x" * 300_000}],
    ids=["password", "file", "huge"],
)
def test_what_cannot_be_kept_is_said_to_be_unsaved(client, administrator, more):
    page = send_signed_out(client, TYPED | more)
    assert "was not saved. Sign in, then" in page.text
    assert "Send it again" not in sign_in(client, page, administrator).text


def test_a_form_that_fails_the_csrf_check_is_not_kept(administrator):
    client = Client(enforce_csrf_checks=True)
    assert client.post(INVITE, TYPED).status_code == 403
    page = sign_in(client, client.get("/account/sign-in/"), administrator)
    assert "Send it again" not in page.text


def test_signing_in_never_leads_to_another_site(client, administrator):
    page = send_signed_out(client, TYPED, referer="https://other.example/")
    assert sign_in(client, page, administrator).redirect_chain[0][0] == "/"
