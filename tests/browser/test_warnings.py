"""A slip is seen where it is made, and bars signing until it is corrected or answered."""

import pytest
from playwright.sync_api import expect

from facilities import changes
from forms_engine.models import Evaluation
from measures.compounds import METHANOL
from reports.submissions import agreements
from tests.browser.test_importing import press
from tests.facilities.importing.helpers import LAB, LOG, import_file
from tests.factories import make_facility, make_member, make_unit, make_zone

# 24.7 MGD is 17,150 gpm.
SLIPPED = LOG.replace("2025-06-05,24.7,", "2025-06-05,17150,")


@pytest.fixture
def unit(page, sign_in):
    """The mill's basin with its laboratory results, and its official signed in."""
    unit = make_unit(make_facility(option="s-mass-bleached"), kind="stabilization-basin")
    make_zone(unit, aerators=14, backmix=0, has_submerged_air=True, submerged_air="2 m3/s")
    for area, aerators, backmix in ((22000, 10, 0.8), (30000, 6, 0.6)):
        make_zone(unit, area=f"{area} m2", aerators=aerators, backmix=backmix)
    make_zone(unit, area="36000 m2", aerators=0, aerator_power=None, backmix=0.3)
    import_file(unit, LAB)
    official = make_member(unit.facility, "official")
    agreements.agree(official, unit.facility, "Mill manager")
    sign_in(page, official)
    return unit


def evaluation_of(unit):
    days = [f"2025-06-{day:02}" for day in range(2, 17)]
    fields = {"procedure": "zone-concentrations", "compounds": [METHANOL], "events": days}
    entries = {"s-limit": {"lines": {"confirmed": {"value": True}}}}
    return changes.save(Evaluation(unit=unit, title="June", entries=entries, **fields), None)


def test_a_flow_in_the_wrong_unit_is_seen_in_the_preview_and_bars_signing(page, unit, axe):
    page.goto(f"{unit.get_absolute_url()}imports/")
    page.get_by_label("Or paste rows").fill(SLIPPED)
    press(page, "Preview")
    warning = page.locator(".check")
    expect(warning).to_have_count(1)
    expect(warning).to_be_in_viewport(ratio=1)
    expect(warning).to_contain_text("2025-06-05")
    expect(warning).to_contain_text("gpm")
    expect(warning.get_by_role("link")).to_have_text("row 5, column B (Flow (MGD))")
    axe(page)
    press(page, "Import")
    expect(page.locator("#checks")).to_contain_text("2025-06-05")

    evaluation = evaluation_of(unit).get_absolute_url()
    onward = page.get_by_role("button", name="Continue to the PDF")
    page.goto(f"{evaluation}sign/")
    expect(page.get_by_role("main")).to_contain_text("1 warning has no answer")
    expect(onward).to_have_count(0)
    page.get_by_role("link", name="Answer it").click()
    answer = page.get_by_label("Your answer")
    for text, buttons in (("A storm.", 1), ("", 0)):
        page.goto(evaluation)
        answer.fill(text)
        answer.blur()
        expect(page.locator("#save-status")).to_have_text("All changes saved")
        page.goto(f"{evaluation}sign/")
        expect(onward).to_have_count(buttons)

    page.get_by_role("link", name="2025-06-05").click()
    expect(page.locator("#flow")).to_be_focused()
    expect(page.locator(".at-field")).to_contain_text("gpm")
    axe(page)
    page.keyboard.type("24.7")
    expect(page.locator(".at-field")).to_have_count(0)
    page.goto(f"{evaluation}sign/")
    expect(onward).to_be_visible()


def test_a_warning_comes_and_goes_at_its_field_as_one_types(page, unit, axe):
    import_file(unit, LOG, "log.csv")
    evaluation = evaluation_of(unit).get_absolute_url()
    zone = f"{unit.get_absolute_url()}zones/{unit.zones.first().pk}/"
    event = unit.events.first().get_absolute_url()
    for url, field, slip, message in (
        (zone, "#depth", "45", ".at-field"),
        (event, "#zone-2-temperature", "35", "#zone-2 + .at-field"),
        (event, f"#inlet-{METHANOL}", "132000", "#samples .at-field"),
        (f"{evaluation}operating/", "#flow-2025-06-04", "267", "#warnings-2025-06-04"),
    ):
        page.goto(url)
        box = page.locator(field)
        sound = box.input_value()
        box.fill(slip)
        expect(page.locator(message)).to_be_visible()
        expect(page.locator(f"{field}.doubted")).to_be_focused()
        box.fill(sound)
        expect(page.locator(message)).to_have_count(0)
        expect(page.locator(".doubted")).to_have_count(0)
