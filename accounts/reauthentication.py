"""Asks someone who is signed in to prove it again, as signing requires."""

from allauth.core import ratelimit
from allauth.mfa.models import Authenticator
from django.db.models import QuerySet
from django.http import HttpRequest

from accounts.models import User


class ReauthenticationFailed(Exception):
    def __init__(self, field: str, message: str) -> None:
        super().__init__(message)
        self.field = field


def authenticator_apps() -> QuerySet:
    return Authenticator.objects.filter(type=Authenticator.Type.TOTP)


def has_second_factor(user: User) -> bool:
    return authenticator_apps().filter(user=user).exists()


def reauthenticate(user: User, password: str, code: str = "") -> None:
    """Call this outside any transaction: a rollback would forget the failed attempt."""
    # The limit is per person, so all that allauth needs of a request is its method.
    attempt = HttpRequest()
    attempt.method = "POST"
    limit = {"action": "confirm_identity", "user": user}
    if not ratelimit.consume(attempt, **limit):
        raise ReauthenticationFailed(
            "password", "Too many failed attempts. Wait 15 minutes, then try again."
        )
    if not user.is_active or not user.check_password(password):
        raise ReauthenticationFailed("password", "The password is not correct.")
    authenticator = authenticator_apps().filter(user=user).first()
    if authenticator is not None:
        if not code.strip():
            raise ReauthenticationFailed("code", "Enter the code from your authenticator app.")
        if not authenticator.wrap().validate_code("".join(code.split())):
            raise ReauthenticationFailed(
                "code", "The code is not correct, or has been used. Wait for the next one."
            )
        authenticator.record_usage()
    ratelimit.clear(attempt, **limit)
