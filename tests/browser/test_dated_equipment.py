"""A zone goes from 14 aerators to 12 between two signed quarters."""

import datetime

from playwright.sync_api import expect

from facilities import changes
from facilities.models import Facility
from forms_engine.models import Evaluation
from reports.submissions import changed_records
from tests.facilities.test_zone_history import edit
from tests.reports.helpers import add_day, make_mill


def run_aerators(event, count):
    reading = event.zones.get(zone=1)
    reading.aerators_running = count
    changes.save(reading, None)


def test_a_change_of_aerators_between_two_signed_quarters(page, sign_in, axe, blank_pages):
    mill = make_mill(title="Second quarter")
    unit, first = mill.evaluation.unit, mill.evaluation
    edit(unit, 1, aerators=14)
    run_aerators(unit.events.get(), 14)
    mill.answer_warnings()
    second_quarter = mill.sign()

    sign_in(page, mill.official)
    page.goto(f"{unit.get_absolute_url()}#zones")
    page.get_by_role("link", name="Edit zone 1").click()
    page.fill("#aerators", "12")
    page.fill("#aerator_power", "100")
    page.get_by_role("button", name="Save", exact=True).click()
    expect(page.locator(".error-summary")).to_contain_text("Did the unit change")
    axe(page)
    page.get_by_label("The unit changed").check()
    page.get_by_label("First day with the change").fill("2025-07-01")
    page.get_by_role("button", name="Save", exact=True).click()
    expect(page.get_by_role("heading", level=1)).to_contain_text(unit.name)
    page.goto(f"{unit.get_absolute_url()}#zone-history")
    expect(page.locator("#zone-history")).to_be_visible()
    expect(page.locator("#zone-history")).to_contain_text(
        "installed 14 → 12; power of each 75 hp → 100 hp"
    )
    axe(page)

    august = add_day(unit, datetime.date(2025, 8, 4))
    page.goto(august.get_absolute_url())
    expect(page.locator("#zone-1")).to_contain_text("12 aerators")
    page.fill("#zone-1-aerators_running", "12")
    expect(page.locator("#save-status")).to_have_text("All changes saved")
    fields = {"procedure": first.procedure, "compounds": first.compounds}
    third = Evaluation(unit=unit, title="Third quarter", events=[str(august.date)], **fields)
    mill.evaluation = changes.save(third, None)
    mill.answer_warnings()
    third_quarter = mill.sign()
    # The days differ only in the aerators: 1,200 hp strip more than 1,050.
    assert third_quarter.fbio < second_quarter.fbio

    changed_records.check_some()
    page.goto(unit.get_absolute_url())
    rows = page.locator("#evaluations")
    for signed in (second_quarter, third_quarter):
        expect(rows).to_contain_text(f"As signed: {signed.outcome}")
    expect(rows).not_to_contain_text("has changed")
    rows.get_by_role("link", name="Second quarter").click()
    expect(page.locator("#leading-figure")).to_have_text(second_quarter.outcome.split()[1])
    expect(page.get_by_text("Nothing has changed since revision 1 was signed")).to_be_visible()
    page.goto(unit.events.first().get_absolute_url())
    expect(page.locator("#zone-1")).to_contain_text("14 aerators")


def test_a_new_facility_starts_with_the_browsers_time_zone(page, sign_in, administrator):
    session = page.context.new_cdp_session(page)
    session.send("Emulation.setTimezoneOverride", {"timezoneId": "America/Los_Angeles"})
    sign_in(page, administrator)
    page.goto("/facilities/new/")
    page.fill("#name", "Pacific Mill")
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_role("contentinfo")).to_contain_text("Times are in Pacific time")
    assert Facility.objects.get().time_zone == "America/Los_Angeles"
