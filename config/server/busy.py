"""What a request is told when it has waited for the database in vain."""

import time
from collections.abc import Callable
from typing import Any

from django.contrib.sessions.exceptions import SessionInterrupted
from django.contrib.sessions.middleware import SessionMiddleware
from django.core.cache.backends.db import DatabaseCache
from django.db import OperationalError, connection
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render

from accounts.busy import BUSY, is_busy

_LOCK_SECONDS = 12  # allauth's locks run out after ten
_SECRETS = {
    "oldpassword": "Current password",
    "password1": "New password",
    "password2": "New password again",
    "code": "Code from your authenticator app",
}


class Cache(DatabaseCache):
    """Django's hides a write that failed, which allauth takes for too many attempts."""

    def _base_set(self, *args: Any, **options: Any) -> Any:
        hidden = []

        def watch(execute: Callable[..., Any], *statement: Any) -> Any:
            try:
                return execute(*statement)
            except OperationalError as error:
                hidden.append(error)
                raise

        with connection.execute_wrapper(watch):
            is_set = super()._base_set(*args, **options)  # type: ignore[misc]
        if hidden:
            raise hidden[0]
        return is_set

    def add(self, key: str, *args: Any, **options: Any) -> bool:
        """allauth waits a second for a count's lock, but its holder may be kept waiting longer."""
        deadline = time.monotonic() + (_LOCK_SECONDS if key.endswith(":lock") else 0)
        while not (added := super().add(key, *args, **options)) and time.monotonic() < deadline:
            time.sleep(0.05)
        return added


class Sessions(SessionMiddleware):
    """Answers for a busy database, whether the view met it or the saving of the session did."""

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        return _busy(request, is_done=False) if is_busy(error) else None

    def process_response(self, request: HttpRequest, response: Any) -> Any:
        if response.status_code == 503:  # saving the session would wait all over again
            return response
        try:
            return super().process_response(request, response)
        except (OperationalError, SessionInterrupted) as error:
            if not is_busy(error):
                raise
            return response if request.method == "GET" else _busy(request, is_done=True)


def _busy(request: HttpRequest, *, is_done: bool) -> HttpResponse:
    response: HttpResponse
    if request.headers.get("HX-Request"):
        message = f"{BUSY} What you typed is still here. Try again in a moment."
        response = JsonResponse({"message": message}, status=503)
    else:
        sent = [(name, value) for name, values in request.POST.lists() for value in values]
        secrets = {n: _SECRETS.get(n, "Password") for n, value in sent if _is_secret(n) and value}
        fields = [(n, value) for n, value in sent if not _is_secret(n) and "csrf" not in n]
        context = {"fields": fields, "secrets": secrets, "is_done": is_done}
        response = render(request, "503.html", context, status=503)
    response["Retry-After"], response["Cache-Control"] = "10", "no-store"
    return response


def _is_secret(name: str) -> bool:
    return "password" in name or name in _SECRETS
