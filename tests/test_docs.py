import re
from pathlib import Path

import pytest

from tests.test_routes import ROUTES

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def test_the_documented_routes_are_the_routes():
    documented = set()
    for section in (ROOT / "docs" / "routes.md").read_text("utf-8").split("\n## ")[1:]:
        prefix, *routes = re.findall(r"`([^`]+)`", section)
        documented |= {prefix + route.removeprefix(".") for route in routes}
    assert documented == {re.sub(r"<\w+:", "<", route) for route in ROUTES}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_readme_leads_to_every_page():
    readme = PAGES[0].read_text("utf-8")
    assert [page for page in PAGES[1:] if page.relative_to(ROOT).as_posix() not in readme] == []
