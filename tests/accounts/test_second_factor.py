import json

import pytest
from allauth.mfa.models import Authenticator
from cryptography.fernet import InvalidToken

from accounts.reauthentication import ReauthenticationFailed, reauthenticate
from tests.accounts.helpers import (
    SECRET,
    code_for,
    give_second_factor,
    is_signed_in,
    post_sign_in,
)
from tests.conftest import PASSWORD


def failure(*answers):
    with pytest.raises(ReauthenticationFailed) as caught:
        reauthenticate(*answers)
    return caught.value


def test_the_database_alone_does_not_give_the_secret(user, settings):
    give_second_factor(user)
    stored = Authenticator.objects.get()
    assert SECRET not in json.dumps(stored.data)
    settings.SECOND_FACTOR_KEY = "another installation's"
    with pytest.raises(InvalidToken):
        stored.wrap().validate_code(code_for())


def test_signing_in_needs_the_code_too(client, user):
    give_second_factor(user)
    step = post_sign_in(client, user).url
    client.post(step, {"code": code_for(steps_ahead=10)})
    assert not is_signed_in(client)
    client.post(step, {"code": code_for()})
    assert is_signed_in(client)


def test_guessing_codes_at_sign_in_is_limited(client, user):
    give_second_factor(user)
    step = post_sign_in(client, user).url
    for _ in range(5):
        client.post(step, {"code": code_for(steps_ahead=10)})
    assert "Too many failed attempts" in client.post(step, {"code": code_for()}).text


def test_an_unattended_session_cannot_turn_it_off(client, user):
    give_second_factor(user)
    client.force_login(user)
    assert client.post("/account/second-factor/off/").url.startswith("/account/confirm/")
    assert Authenticator.objects.exists()


def test_signing_asks_for_the_password_and_any_second_factor(user):
    reauthenticate(user, PASSWORD)
    assert failure(user, "wrong").field == "password"
    give_second_factor(user)
    assert failure(user, PASSWORD).field == "code"
    assert failure(user, PASSWORD, code_for(steps_ahead=10)).field == "code"
    code = code_for()
    reauthenticate(user, PASSWORD, f"{code[:3]} {code[3:]}")
    assert "has been used" in str(failure(user, PASSWORD, code))


def test_only_failures_count_towards_the_limit_at_signing(user, make_user):
    for _ in range(7):
        reauthenticate(user, PASSWORD)
    for _ in range(5):
        assert str(failure(user, "wrong")) == "The password is not correct."
    assert "Too many failed attempts" in str(failure(user, PASSWORD))
    reauthenticate(make_user("colleague"), PASSWORD)
