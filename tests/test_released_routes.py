"""Bookmarks and links in mail must outlive an upgrade."""

import re
from pathlib import Path

from tests.test_routes import ROUTES

RELEASED = Path(__file__).parent / "fixtures" / "routes"


def test_every_route_of_a_release_is_still_a_route():
    # tests/test_routes.py then shows that each of them answers.
    released = set((RELEASED / "1.0.0.txt").read_text("utf-8").split())
    assert len(released) > 100
    assert released - {re.sub(r"<\w+:", "<", route) for route in ROUTES} == set()
