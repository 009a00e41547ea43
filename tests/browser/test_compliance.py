import pytest
from playwright.sync_api import expect

from tests.compliance.helpers import UNSAFE_DAY, characterized_basin
from tests.compliance.quarterly import set_clock
from tests.reports.helpers import render_blank


@pytest.fixture
def basin(page, sign_in, monkeypatch):
    monkeypatch.setattr("reports.jobs.rendering.render_pdf", render_blank)
    found = characterized_basin()
    sign_in(page, found.official)
    page.goto(found.unit.get_absolute_url())
    return found


def test_the_units_page_shows_the_trend_and_the_next_test(page, basin, axe, monkeypatch):
    set_clock(monkeypatch, "2025-07-20")
    page.reload()
    panel = page.locator("#compliance")
    expect(panel.get_by_role("img", name="fbio over time")).to_be_visible()
    expect(page.locator("#next-test")).to_contain_text("2025 Q3 is due by 2025-08-15")
    expect(panel.get_by_role("row", name="2025 Q2")).to_contain_text("First test")
    axe(page)
    panel.get_by_role("link", name=str(basin.signed)).click()
    expect(page).to_have_url(basin.signed.get_absolute_url())


def test_an_unsafe_day_from_one_screen(page, basin, axe):
    page.get_by_role("link", name="Record an unsafe day").click()
    page.fill("#date", "2025-06-14")
    expect(page.locator("#flow_helptext")).to_have_text("On record: 23.4 MGD")
    for name, typed in (UNSAFE_DAY | {"outlet": "ND"}).items():
        page.fill(f"#{name}", typed.split(" ")[0] if name != "reason" else typed)
    expect(page.locator("#flow_helptext")).to_have_count(0)
    page.check("#confirmed")
    page.get_by_role("button", name="Save and evaluate").click()
    expect(page.get_by_role("alert")).to_contain_text("Methanol at the outlet: Give a non-detect")
    axe(page)
    page.fill("#outlet", "1.14")
    page.keyboard.press("Enter")
    expect(page.get_by_role("heading", level=1)).to_contain_text("Unsafe day, 2025-08-12")
    expect(page.get_by_role("main")).to_contain_text("0.8903")
    expect(page.get_by_role("main")).to_contain_text("20.6 mph) is outside")


def test_what_if_follows_the_typing(page, basin, axe):
    page.get_by_role("link", name="What if?").click()
    page.select_option("#event", "2025-06-14")
    page.get_by_role("button", name="Use this day").click()
    expect(page.get_by_role("heading", name="Changes to 2025-06-14")).to_be_visible()
    verdicts = page.get_by_role("row", name="Limit Met").get_by_role("cell")
    expect(verdicts).to_have_text(["Met", "Met", ""])
    page.fill("#inlet", "40")
    expect(verdicts).to_have_text(["Met", "Not met", ""])
    expect(page.locator("#inlet")).to_be_focused()
    expect(page.locator("#loads")).to_contain_text("Highest load")
    axe(page)
    page.select_option("#event", "2025-06-13")
    page.get_by_role("button", name="Use this day").click()
    expect(page.get_by_role("heading", name="Changes to 2025-06-13")).to_be_visible()
    expect(page.locator("#inlet")).to_have_value("40")
    expect(verdicts).to_have_text(["Met", "Not met", ""])
    page.fill("#flow", "fast")
    expect(page.locator("#prediction")).to_contain_text("Wastewater flow: “fast” is not a number")
