"""A newcomer who only ever takes the step that the page names reaches a result."""

from pathlib import Path

from playwright.sync_api import expect

from tests import factories
from tests.browser.test_event_page import paste
from tests.browser.test_review_round import press

EXAMPLES = Path(__file__).parents[2] / "examples"
ZONES = "16,000\t4.5\t14\t75\t2\n22,000\t4.5\t10\t75\n30,000\t4.5\t6\t75\n36,000\t4.5\tnone\n"


def test_each_page_leads_to_the_next(page, sign_in, administrator, axe):
    guide = page.locator("#first-visit")

    def at(step):
        expect(guide.locator("[aria-current=step]")).to_have_text(step)
        axe(page)

    def take(step, name):
        at(step)
        guide.get_by_role("link", name=name).click()

    sign_in(page, administrator)
    page.get_by_role("link", name="Add a facility").first.click()
    at("Facility")
    page.fill("#name", "Test Mill")
    page.select_option("#option", "s-percent")
    press(page, "Save")
    take("Unit", "Add the treatment unit")
    page.fill("#name", "Basin")
    press(page, "Save")

    take("Zones", "Describe the zones")
    for name, unit in (("area", "m2"), ("depth", "m"), ("submerged_air", "m3/s")):
        page.select_option(f"[name={name}_unit]", unit)
    paste(page, "#zone-1-area", ZONES)
    press(page, "Save the zones")
    at("Zones")
    press(page, "Zone 4, surface aerators: “none” is not a number.", "link")
    expect(page.locator("#zone-4-aerators")).to_be_focused()
    page.fill("#zone-4-aerators", "0")
    press(page, "Save the zones")

    take("Data", "Import the lab file and the log")
    files = [EXAMPLES / f"kraft-mill-{name}.csv" for name in ("lab", "operations")]
    page.get_by_label("File", exact=True).set_input_files(files)
    press(page, "Preview")
    page.get_by_label("How high is the anemometer").fill("10 m")
    press(page, "Import")

    take("Result", "Start the evaluation")
    at("Result")
    expect(page.get_by_role("radio")).to_have_count(1)
    expect(page.get_by_label("Zone concentrations", exact=True)).to_be_checked()
    press(page, "Start the evaluation")
    expect(page.locator("#basin")).to_be_visible()
    expect(page.locator("#days")).to_contain_text("0.9068")  # the kraft mill's first day

    press(page, "Basin", "link")
    expect(page.locator("#evaluations")).to_be_visible()
    expect(guide).to_have_count(0)


def test_a_link_to_a_card_opens_its_tab(page, sign_in, axe):
    unit = factories.make_unit(factories.make_facility(option="s-percent"), zones=2)
    sign_in(page, factories.make_member(unit.facility, "preparer"))
    tabs = page.get_by_role("navigation", name="This unit")
    page.goto(f"{unit.get_absolute_url()}#determinations")
    expect(tabs.locator("[aria-current]")).to_have_text("Zones and mixing")
    expect(page.locator("#determinations")).to_be_in_viewport()
    axe(page)
    tabs.get_by_role("link", name="Sampling").click()
    expect(page.locator("#events")).to_be_visible()
    expect(page.locator("#zones")).to_be_hidden()
    axe(page)
    page.go_back()
    expect(page.locator("#zones")).to_be_visible()
    for card in ("zones", "events", "sampling", "recoveries", "streams", "evaluations"):
        page.goto(f"{unit.get_absolute_url()}#{card}")
        expect(page.locator(f"#{card}")).to_be_in_viewport()
