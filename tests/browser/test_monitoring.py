"""From importing the half-year's log to its signed report, through the pages alone."""

import json

from playwright.sync_api import expect

from reports.models import Submission
from reports.submissions import agreements
from tests.browser.test_review_round import certify, press, worker  # noqa: F401
from tests.compliance.daily.helpers import HALF_YEAR
from tests.factories import make_facility, make_member, make_unit

RANGES = (
    ("Outlet soluble BOD5", "day", "maximum", "45"),
    ("Outlet soluble BOD5", "month", "maximum", "30"),
    ("MLVSS", "day", "minimum", "120"),
    ("Aerator horsepower", "day", "minimum", "1,950"),
)
STATEMENTS = ("process", "equipment", "audit", "changes")


def open_section(page, name):
    page.get_by_role("navigation", name="Monitoring").get_by_role("link", name=name).click()


def import_the_log(page, unit):
    page.goto(unit.get_absolute_url())
    press(page, "Monitoring", "link")
    press(page, "Import or paste a log", "link")
    page.set_input_files("[name=file]", HALF_YEAR / "daily-log.csv")
    press(page, "Preview")
    expect(page.locator("dl.facts")).to_contain_text("Daily log183 days")
    press(page, "Import")
    press(page, "See the daily log", "link")


def record_the_ranges(page, axe):
    open_section(page, "Ranges")
    for name, averaging, bound, number in RANGES:
        press(page, f"Record an approved range of {name}", "link")
        page.select_option("#averaging", averaging)
        page.fill(f"#{bound}", number)
        page.fill("#start", "2025-07-01")
        page.fill("#reference", "The agency's letter")
        press(page, "Save")
    axe(page)


def slip_and_mend(page, axe):
    open_section(page, "Daily log")
    cell = page.locator("#log-2025-12-01-bod")
    measured = cell.input_value()
    cell.fill("2000")
    expect(page.locator("#log-2025-12-01-bod-message")).to_contain_text("at most 45 mg/L")
    expect(page.locator("tr.at-field")).to_contain_text("where the other days have about")
    axe(page)
    cell.fill(measured)
    expect(page.locator("#log-summary")).to_contain_text("20.1 mg/L")
    expect(page.locator("#save-status")).to_have_text("All changes saved")


def explain_the_days(page, axe):
    open_section(page, "Excursions")
    page.select_option("#span", "2025-07-01")
    press(page, "Show")
    expect(page.locator("#excursions tbody tr")).to_have_count(3)
    axe(page)
    for _ in range(3):
        page.get_by_role("link", name="Record the cause of the excursion").first.click()
        page.select_option("#cause", "process")
        page.fill("#explanation", "A spill.")
        page.fill("#action", "It was diverted.")
        press(page, "Save")
    press(page, "Record a cause for several days", "link")
    page.fill("#first", "2025-11-27")
    page.fill("#last", "2025-12-27")
    page.select_option("#cause", "monitor")
    page.fill("#action", "The sampler was repaired.")
    press(page, "Save")


def test_from_a_log_to_its_signed_report(page, sign_in, axe, worker, blank_pages):  # noqa: F811
    unit = make_unit(make_facility(option="s-percent"))
    official = make_member(unit.facility, "official")
    agreements.agree(official, unit.facility, "Mill manager")
    sign_in(page, official)
    import_the_log(page, unit)
    record_the_ranges(page, axe)
    slip_and_mend(page, axe)
    explain_the_days(page, axe)
    open_section(page, "Charts")
    expect(page.locator("svg.plot")).to_have_count(5)
    axe(page)

    open_section(page, "Reports")
    press(page, "Start the report of 2025-07-01 to 2025-12-31")
    page.get_by_role("link", name="What the plant states").first.click()
    for key in STATEMENTS:
        page.locator(f'[id="v-monitoring-statements:{key}"]').fill("As described in the permit.")
    page.keyboard.press("Tab")
    expect(page.locator("#headline")).to_contain_text("Complete")
    page.goto(unit.evaluations.get().get_absolute_url())
    press(page, "Review and sign", "link")
    certify(page, axe)
    expected = json.loads((HALF_YEAR / "expected.json").read_text())["summary"]
    assert Submission.objects.get().outcome == f"Exceedances: {expected['exceedance_hours']} hr"
