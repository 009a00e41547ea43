"""An airport's wind and a month's sheet, from their questions to the traced wind at 10 m."""

import pytest
from playwright.sync_api import expect

from forms_engine.templatetags import evaluation_panels
from tests.browser.test_form_pages import cell
from tests.browser.test_importing import choose_files, press
from tests.factories import make_member
from tests.forms_engine.web.helpers import open_example

DAY = "2025-06-02~67-56-1"


@pytest.fixture
def mill(page, sign_in):
    evaluation = open_example("kraft-mill")
    sign_in(page, make_member(evaluation.unit.facility, "preparer"))
    page.goto(evaluation.unit.get_absolute_url())
    page.get_by_role("link", name="Import or export").click()
    return evaluation


def test_an_airports_wind_is_asked_its_height_and_traced_to_10_m(page, mill, axe):
    choose_files(
        page,
        airport='STATION,NAME,DATE,AWND\nUSW00000001,"MILL TOWN, US",2025-06-02,10',
        june="Day,Flow (MGD)\n2,26",
    )
    page.get_by_label("How high is the anemometer").fill("26")
    page.get_by_label("which unit “AWND” is in").select_option("mph")
    page.get_by_label("Which month is it?").fill("2025-06")
    axe(page)
    press(page, "Continue")
    expect(page.get_by_role("main")).to_contain_text("“26” is not a likely height with its unit")
    page.get_by_label("How high is the anemometer").fill("26 ft")
    press(page, "Continue")
    expect(page.get_by_role("main")).to_contain_text("10 mph at 26 ft")
    press(page, "Import")
    assert str(mill.unit.events.get(date="2025-06-02").flow) == "26 MGD"

    page.goto(f"{mill.get_absolute_url()}forms/mz-5~{DAY}/")
    trace = page.locator("#trace")
    cell(page, f"mz-5~{DAY}:KL.4").press("Enter")
    for step in ("Form 6, line 6", "Form 6, ", "Form 7, line 30", "line 29", "line 27", "line 5"):
        link = trace.locator("h3 + .trace-steps li").filter(has_text=step).locator("a").first
        key = link.get_attribute("data-trace")
        link.press("Enter")
        expect(trace.locator(f'[id="t-{key}"]')).to_be_visible()
    expect(trace).to_contain_text("4.621")  # 4.4704 m/s × (10 / 7.9248)^(1/7)
    expect(trace).to_contain_text("Shore Protection Manual")


def test_a_large_import_waits_for_its_warnings(page, mill, monkeypatch):
    monkeypatch.setattr(evaluation_panels, "_CHECKED_AT_ONCE", 0)
    held = []
    page.route("**/checks/", lambda route: held.append(route))
    with page.expect_request("**/checks/"):
        choose_files(page, log="Date,Flow (MGD)\n2025-06-02,2500")
    button = page.get_by_role("button", name="Import", exact=True)
    expect(button).to_be_disabled()
    held[-1].continue_()
    expect(page.locator("#checks")).to_contain_text("to read before you import")
    expect(button).to_be_enabled()
