import re
from pathlib import Path

import pytest

from forms_engine.core.forms.documents import printed_number
from forms_engine.methods.catalog import all_forms
from forms_engine.methods.procedures import all_procedures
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


def test_each_section_of_epas_documents_leads_to_forms_that_exist():
    text = (ROOT / "docs" / "epa-sections.md").read_text("utf-8")
    named = set(re.findall(r"`([^`]+)`", text)) - {"code"}
    assert named - all_forms().keys() - all_procedures().keys() == set()
    assert {key for key in all_forms() if printed_number(key)} - named == set()
    assert not re.search(r"\| *\|", text)
