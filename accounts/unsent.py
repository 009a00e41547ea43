"""Keeps a form that was sent after its session ended, and offers it again after signing in."""

from allauth.core import ratelimit
from django.contrib import messages
from django.http import HttpRequest
from django.middleware.csrf import get_token
from django.utils.html import format_html, format_html_join

_KEY = "unsent_form"
_SECONDS_KEPT = 3600
_MOST_CHARACTERS = 200_000


def keep(request: HttpRequest) -> None:
    """The form has passed the CSRF check by now, so it came from one of our own pages."""
    if not request.POST:
        return
    fields = [
        (name, value)
        for name, values in request.POST.lists()
        for value in values
        if name != "csrfmiddlewaretoken"
    ]
    request.session.pop(_KEY, None)
    if _may_keep(request, fields):
        request.session[_KEY] = {"address": request.get_full_path(), "fields": fields}
        request.session.set_expiry(_SECONDS_KEPT)
        advice = "Sign in within an hour, and you can send it again without retyping."
    else:
        advice = "Sign in, then send it again."
    messages.warning(request, f"You were signed out, so the form was not saved. {advice}")


def _may_keep(request: HttpRequest, fields: list[tuple[str, str]]) -> bool:
    has_secret = request.path.startswith("/account/") or any("password" in n for n, _ in fields)
    # Anyone can get here, so neither the size nor the number of forms is left open.
    return (
        not has_secret
        and not request.FILES
        and sum(len(name) + len(value) + 1 for name, value in fields) <= _MOST_CHARACTERS
        and bool(ratelimit.consume(request, action="keep_unsent_form"))
    )


def offer(request: HttpRequest) -> None:
    """Never sent unasked: the person who signed in may not be the one who typed it."""
    form = request.session.pop(_KEY, None)
    if form is None:
        return
    fields = [("csrfmiddlewaretoken", get_token(request)), *form["fields"]]
    inputs = format_html_join("", '<input type="hidden" name="{}" value="{}">', fields)
    messages.warning(
        request,
        format_html(
            '<form method="post" action="{}">{}The form that you sent while signed out is not '
            "saved yet, and is dropped if you leave this page. "
            '<button class="btn btn-sm btn-primary">Send it again</button></form>',
            form["address"],
            inputs,
        ),
    )
