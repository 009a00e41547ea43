import io
import socket
from datetime import timedelta

import pytest
from django.core.management import CommandError, call_command
from django.test import Client
from django.utils import timezone

from accounts import links, mail
from accounts.models import PasswordLink, User
from tests.accounts.helpers import (
    NEW_PASSWORD,
    choose,
    give_second_factor,
    is_signed_in,
    link_in,
    post_sign_in,
)

FIRST = {
    "email": "Owner@example.org",
    "full_name": "Owner",
    "password1": NEW_PASSWORD,
    "password2": NEW_PASSWORD,
}
NEWCOMER = {"email": "Newcomer@Example.org", "full_name": "<b>Newcomer</b>"}


def test_the_first_administrator_is_made_once(client, db):
    path, from_another_process = links.first_administrator_path(), links.first_administrator_path()
    assert client.post(path, FIRST).status_code == 302
    assert is_signed_in(client)
    assert User.objects.get(email="owner@example.org").is_administrator
    for spent in (path, from_another_process):
        assert Client().post(spent, {**FIRST, "email": "late@example.org"}).status_code == 410
    assert links.first_administrator_path() is None


def test_one_kind_of_link_does_not_serve_as_the_other(client, user):
    first, own = links.first_administrator_path(), links.password_path(user)
    assert client.post(own.replace("/link/", "/first/"), FIRST).status_code == 410
    assert client.get(first.replace("/first/", "/link/")).status_code == 410
    assert client.get("/account/first/made-up/").status_code == 410


@pytest.mark.parametrize(
    ("password", "again", "message"),
    [
        ("short", "short", "at least 12 characters"),
        ("password1234", "password1234", "too common"),
        (NEW_PASSWORD, "another", "The two passwords differ."),
    ],
)
def test_a_refused_password_does_not_spend_the_link(client, db, password, again, message):
    path = links.first_administrator_path()
    page = client.post(path, {**FIRST, "password1": password, "password2": again}).text
    assert message in page
    assert 'value="Owner"' in page
    assert client.post(path, FIRST).status_code == 302


def test_without_mail_the_administrator_is_shown_the_link_once(client, office):
    shown = office.post("/people/invite/", NEWCOMER, follow=True)
    path = link_in(shown.text)
    assert "<b>Newcomer" not in shown.text
    assert path not in office.get(shown.request["PATH_INFO"]).text
    assert path.split("/")[-2] not in str(list(PasswordLink.objects.values()))

    assert client.get(path).status_code == 200, "a mail scanner's visit must not spend it"
    choose(client, path)
    assert is_signed_in(client)
    assert choose(Client(), path).status_code == 410


def test_with_mail_only_the_person_gets_the_link(client, office, with_mail):
    shown = office.post("/people/invite/", NEWCOMER, follow=True)
    (message,) = with_mail
    assert "/account/link/" not in shown.text
    assert message.to == ["newcomer@example.org"]
    assert "https://fbio.example.org/account/link/" in message.body
    choose(client, link_in(message.body))
    assert is_signed_in(client)


def test_a_mail_server_that_is_down_falls_back_to_the_link(office, with_mail, settings):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
        settings.EMAIL_HOST, settings.EMAIL_PORT = deaf.getsockname()
        page = office.post("/people/invite/", NEWCOMER, follow=True).text
    assert "The mail could not be sent." in page
    assert link_in(page)


def test_a_subject_stays_on_one_line(user, with_mail):
    assert mail.send(user, "Mill\r\nBcc: other@example.org", "<b>text</b>")
    assert with_mail[0].subject == "Mill Bcc: other@example.org"
    assert with_mail[0].message().get_content_type() == "text/plain"


def test_a_link_ends_with_age_or_with_a_newer_one(client, user):
    older, newer = links.password_path(user), links.password_path(user)
    assert [client.get(path).status_code for path in (older, newer)] == [410, 200]
    assert PasswordLink.objects.get().expires_at <= timezone.now() + timedelta(hours=24)
    PasswordLink.objects.update(expires_at=timezone.now())
    assert client.get(newer).status_code == 410


def test_a_reset_by_mail_does_not_tell_who_has_an_account(client, user, with_mail):
    for address in ("nobody@example.org", user.email):
        assert "is on its way" in client.post("/account/forgotten/", {"email": address}).text
    assert [message.to for message in with_mail] == [[user.email]]
    choose(client, link_in(with_mail[0].body))
    assert post_sign_in(Client(), user, NEW_PASSWORD).status_code == 302


def test_resets_cannot_flood_a_mailbox(client, user, with_mail):
    answers = [client.post("/account/forgotten/", {"email": user.email}) for _ in range(4)]
    assert [answer.status_code for answer in answers] == [200, 200, 200, 429]
    assert len(with_mail) == 3


def test_without_mail_the_page_says_whom_to_ask(client, user):
    assert "Ask an administrator" in client.post("/account/forgotten/", {"email": user.email}).text
    assert not PasswordLink.objects.exists()


def test_a_reset_lifts_the_lock_but_not_the_second_factor(client, user):
    give_second_factor(user)
    for _ in range(5):
        post_sign_in(client, user, "wrong")
    assert choose(client, links.password_path(user)).url == "/account/sign-in/code/"
    assert not is_signed_in(client)
    assert post_sign_in(Client(), user, NEW_PASSWORD).url == "/account/sign-in/code/"


def test_the_only_administrator_gets_back_in_from_the_server(client, administrator):
    give_second_factor(administrator)
    printed = io.StringIO()
    call_command("password_link", administrator.email, "--remove-second-factor", stdout=printed)
    choose(client, link_in(printed.getvalue()))
    assert "Password link printed on the server" in client.get("/account/").text
    with pytest.raises(CommandError, match="No active person"):
        call_command("password_link", "nobody@example.org")
