"""Where Fbio departs from allauth's defaults."""

import base64
import hashlib
from typing import Any

from allauth.account.adapter import DefaultAccountAdapter
from allauth.mfa.adapter import DefaultMFAAdapter
from cryptography.fernet import Fernet
from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.urls import reverse

from accounts import history, unsent
from accounts.models import User, normalize_address

_CHANGES = {
    "account/email/password_changed": "Password changed",
    "mfa/email/totp_activated": "Second factor turned on",
    "mfa/email/totp_deactivated": "Second factor turned off",
    "mfa/email/recovery_codes_generated": "Recovery codes replaced",
}


class AccountAdapter(DefaultAccountAdapter):
    error_messages = {
        **DefaultAccountAdapter.error_messages,
        "email_password_mismatch": "The e-mail address or the password is not correct.",
        "too_many_login_attempts": "Too many failed attempts. Wait 15 minutes, then try again.",
    }

    def is_open_for_signup(self, request: HttpRequest) -> bool:
        return False

    def post_login(self, request: HttpRequest, user: User, **options: Any) -> HttpResponse:
        response: HttpResponse = super().post_login(request, user, **options)
        unsent.offer(request)
        return response

    def get_password_change_redirect_url(self, request: HttpRequest) -> str:
        return reverse("mfa_index")

    def reauthenticate(self, user: User, password: str) -> bool:
        # allauth would look the address up in a table of its own, which Fbio leaves empty.
        return self.authenticate(self.request, email=user.email, password=password) == user

    def _get_login_attempts_cache_key(self, request: HttpRequest, **credentials: Any) -> str:
        # allauth counts per host name, which gives fresh attempts for each name of the server.
        return normalize_address(credentials.get("email", ""))

    def forget_failed_sign_ins(self, user: User) -> None:
        self._delete_login_attempts_cached_email(self.request, email=user.email)

    def send_notification_mail(
        self, template_prefix: str, user: User, *args: Any, **kwargs: Any
    ) -> None:
        if template_prefix in _CHANGES:
            user.password_links.all().delete()
            history.record_and_tell(user, _CHANGES[template_prefix], user)


class SecondFactorAdapter(DefaultMFAAdapter):
    """Encrypts TOTP secrets and the seeds of recovery codes, with a key outside the database."""

    def encrypt(self, text: str) -> str:
        return _cipher().encrypt(text.encode()).decode()

    def decrypt(self, encrypted_text: str) -> str:
        return _cipher().decrypt(encrypted_text).decode()


def _cipher() -> Fernet:
    key = hashlib.sha256(settings.SECOND_FACTOR_KEY.encode()).digest()
    return Fernet(base64.urlsafe_b64encode(key))
