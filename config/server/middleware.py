from collections.abc import Callable

from django.core.exceptions import BadRequest
from django.http import HttpRequest, HttpResponse
from django.utils.cache import patch_vary_headers

Handler = Callable[[HttpRequest], HttpResponse]


def refuse_null_characters(get_response: Handler) -> Handler:
    """PostgreSQL raises on a NUL in a query, and addresses reach queries through no form."""

    def check(request: HttpRequest) -> HttpResponse:
        if "%00" in request.get_full_path():
            raise BadRequest("The address holds a NUL character.")
        return get_response(request)

    return check


def vary_on_fragments(get_response: Handler) -> Handler:
    """Many addresses serve a page or a fragment of it, and Back must not show the one for the other.

    Every address may, since a fragment is refused in its own way when the session has ended.
    """

    def mark(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        patch_vary_headers(response, ["HX-Request"])
        return response

    return mark
