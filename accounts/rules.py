"""Who may use a route. Every view states one rule, which a test reads from `view.access_rule`."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse, HttpResponseBase

from accounts import unsent
from accounts.models import User

View = Callable[..., HttpResponseBase]


def with_rule(view: View, rule: object) -> View:
    view.access_rule = rule  # type: ignore[attr-defined]
    return view


def user_of(request: HttpRequest) -> User:
    """The person behind a request to a view that is not public."""
    if not isinstance(request.user, User):
        raise PermissionDenied
    return request.user


def ask_to_sign_in(request: HttpRequest) -> HttpResponse:
    if "HX-Request" in request.headers:
        # A redirect would put the sign-in page inside a fragment, and what was typed would be lost.
        return HttpResponse("You are signed out.", status=401, content_type="text/plain")
    if request.method != "POST":
        return redirect_to_login(request.get_full_path())
    unsent.keep(request)
    # Back to the form's page, since the address that it posts to may have none.
    # allauth ignores a `next` on another host.
    return redirect_to_login(request.headers.get("Referer") or request.get_full_path())


def public(view: View) -> View:
    @wraps(view)
    def for_anyone(request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        return view(request, *args, **kwargs)

    return with_rule(for_anyone, "public")


def signed_in(view: View) -> View:
    @wraps(view)
    def for_users(request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        if not request.user.is_authenticated:
            return ask_to_sign_in(request)
        return view(request, *args, **kwargs)

    return with_rule(for_users, "signed_in")


def administrator(view: View) -> View:
    @wraps(view)
    def for_administrators(request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        if not user_of(request).is_administrator:
            raise PermissionDenied
        return view(request, *args, **kwargs)

    return with_rule(signed_in(for_administrators), "administrator")
