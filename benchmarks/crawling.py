"""Finds the pages by following links, and times them. Runs inside the demo."""

from collections import Counter, deque
from collections.abc import Iterator
from functools import partial
from urllib.parse import urlsplit

from django.db import connection
from django.test import Client
from django.urls import Resolver404, resolve

from accounts.models import User
from benchmarks.inside import grow, signed_in
from benchmarks.measuring import typical_seconds
from config.demo import first_start
from config.server import serving
from tests.installations.visitor import Page

PAGES_PER_ROUTE = 3  # for each facility


def _crawl(client: Client) -> Iterator[tuple[str, str]]:
    """Routes and addresses of pages and fragments."""
    waiting, seen, taken = deque(["/"]), set(), Counter()
    while waiting:
        path = waiting.popleft().partition("#")[0]
        try:
            match = resolve(urlsplit(path).path)
        except Resolver404:
            continue
        group = (match.view_name, match.kwargs.get("facility_id"))
        if path in seen or urlsplit(path).netloc or taken[group] >= PAGES_PER_ROUTE:
            continue
        seen.add(path)
        response = client.get(path)
        if response.status_code == 302:
            waiting.append(response.url)
            continue
        taken[group] += 1
        if response.status_code == 200 and response["Content-Type"].startswith("text/html"):
            yield match.view_name, path
            waiting += Page(path, 200, response.headers, response.content).addresses


def _queries(client: Client, path: str) -> int:
    made = []

    def count(execute, *query):
        made.append(query)
        return execute(*query)

    with connection.execute_wrapper(count):
        assert client.get(path).status_code == 200, path
    return len(made)


def time_pages() -> list[dict]:
    first_start.load_once()
    serving.warm_up()
    pages = []
    for role in ("official", "reviewer", "administrator"):
        client = signed_in(User.objects.get(email=f"{role}@example.org"))
        pages += [(client, route, path) for route, path in _crawl(client)]
    before = [_queries(client, path) for client, _, path in pages]
    grow(facilities=200, days=5 * 365 + 1)
    return [
        {
            "route": route,
            "path": path,
            "more_queries": _queries(client, path) - queries,
            "seconds": typical_seconds(partial(client.get, path), 3),
        }
        for (client, route, path), queries in zip(pages, before, strict=True)
    ]
