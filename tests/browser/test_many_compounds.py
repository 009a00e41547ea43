"""A chemical plant's test of 30 compounds, as its preparer, signer and reviewer see it."""

from pathlib import Path

import pytest
from playwright.sync_api import expect

from forms_engine.core.study.file import load_study
from forms_engine.opening import open_study
from reports.submissions import agreements, submitting
from tests.factories import make_facility, make_member
from tests.installations.records import answer_warnings

STUDY = load_study((Path(__file__).parents[1] / "cases/thirty-compounds.json").read_bytes())
NAMES = [STUDY.compound(key).name for key in STUDY.evaluated]


@pytest.fixture
def plant(page):
    return open_study(make_facility(STUDY.facility.name), STUDY, None)[0]


def column(page, number):
    cells = page.locator(f"#compound-table tbody tr > :nth-child({number})")
    return [text.strip() for text in cells.all_text_contents()]


def height(page):
    return page.evaluate("document.documentElement.scrollHeight")


def test_the_overview_is_a_verdict_a_table_and_one_compound(page, sign_in, plant, axe):
    sign_in(page, make_member(plant.unit.facility, "preparer"))
    page.goto(plant.get_absolute_url())
    expect(page.locator(".verdict")).to_be_in_viewport()
    expect(page.locator("#answer .stat-value")).to_have_count(2)
    assert column(page, 1) == NAMES
    assert height(page) < 3500

    page.get_by_role("button", name="fbio").press("Enter")
    rising = [float(text) for text in column(page, 3)]
    assert rising == sorted(rising) and column(page, 1) != NAMES
    page.get_by_role("button", name="fbio").press("Enter")
    assert [float(text) for text in column(page, 3)] == rising[::-1]
    axe(page)

    order = column(page, 1)
    page.locator("#compounds").get_by_role("link", name="Methanol", exact=True).click()
    expect(page.locator("#compound h2")).to_have_text("Methanol")
    expect(page.locator("#compound")).to_be_in_viewport()
    expect(page.locator("#days h2")).to_have_text("Methanol, day by day")
    expect(page.locator("#plots figcaption")).to_have_text("Methanol along the unit")
    assert column(page, 1) == order

    with page.expect_response(lambda response: "/save/" in response.url):
        page.evaluate("""() => {
            document.addEventListener("morphed", () => (document.body.dataset.morphed = "yes"));
            document.dispatchEvent(new Event("visibilitychange"));
        }""")
    expect(page.locator("body")).to_have_attribute("data-morphed", "yes")
    expect(page.locator("#compound h2")).to_have_text("Methanol")
    expect(page.locator("[aria-sort=descending]")).to_contain_text("fbio")
    assert column(page, 1) == order

    page.locator("#task-c-xiii summary").click()
    expect(page.locator("#task-c-xiii .copies a")).to_have_count(3)
    page.locator("#task-c-xiii .copies a").first.click()
    expect(page.locator("#copies button")).to_contain_text("Methanol")
    expect(page.locator("#copies .dropdown-item")).to_have_count(30 + 2)
    page.get_by_role("link", name="Operating data").click()
    expect(page.locator("#operating")).to_contain_text("the other 26")


def test_the_signer_and_the_reviewer_open_the_same_table(page, sign_in, plant, axe, blank_pages):
    facility = plant.unit.facility
    official = make_member(facility, "official")
    agreements.agree(official, facility, "Manager")
    answer_warnings(plant)
    signed = submitting.sign_now(plant, official, "")
    sign_in(page, official)
    for address in (f"{plant.get_absolute_url()}sign/", signed.get_absolute_url()):
        page.goto(address)
        expect(page.get_by_role("columnheader", name="Required")).to_be_in_viewport()
        assert height(page) < 2500
        page.get_by_text("Each of the 30 compounds").click()
        page.get_by_role("button", name="Compound", exact=True).click()
        assert column(page, 1)[:3] == ["Acetaldehyde", "Acetonitrile", "Acetophenone"]
        page.locator("#compound-table td a").first.click()
        expect(page.locator("#trace")).to_contain_text("Mass flow")
        axe(page)
