from playwright.sync_api import expect

from facilities.models import Stream, Zone
from measures.units import Quantity
from tests.browser.test_event_page import paste


def test_an_administrator_describes_a_plant(page, sign_in, administrator, axe):
    def follow(name):
        axe(page)
        page.get_by_role("link", name=name).first.click()

    def save():
        page.get_by_role("button", name="Save", exact=True).click()

    sign_in(page, administrator)
    follow("Add a facility")
    page.fill("#name", "Mill <b>& Co</b>")
    save()
    expect(page.locator("h1")).to_have_text("Mill <b>& Co</b>")
    follow("Add a treatment unit")
    page.fill("#name", "Basin")
    save()

    follow("Describe the zones")
    page.fill("#zone-1-aerators", "0")
    page.get_by_role("button", name="Save the zones").click()
    follow("Zones and mixing")
    follow("Add a zone")
    page.fill("#area", "16,000")
    page.select_option("[name=area_unit]", "m2")
    page.fill("#depth", "0")
    page.fill("#aerators", "many")
    save()
    expect(page.locator(".error-summary")).to_be_focused()
    expect(page.locator("#depth_error")).to_have_text("This must be more than zero.")
    expect(page.locator("#aerators_error")).to_have_text("“many” is not a number.")
    expect(page.locator("#area")).to_have_value("16,000")
    axe(page)
    page.fill("#depth", "4.5 m")
    page.fill("#aerators", "14")
    save()
    expect(page.locator("#zones")).to_contain_text("16,000 m²")
    assert Zone.objects.get(number=2).depth == Quantity(4.5, "m")

    follow("Wastewater streams")
    follow("Add a stream")
    page.fill("#name", "Condensate")
    block = "methanol\t900\tmg/L\nBenzene\t12\tug/l\n108-88-3\t3\tppm\nStyrene\t1\tmg/L\n"
    paste(page, "[name=concentrations_0]", block)
    axe(page)
    save()
    expect(page.locator("#streams")).to_contain_text("Toluene 3 mg/L")
    assert len(Stream.objects.get().concentrations) == 4

    page.get_by_role("link", name="Mill <b>").click()
    for tab in ("Compounds", "People and roles", "Change log"):
        page.get_by_role("link", name=tab).first.click()
        axe(page)
    expect(page.get_by_text("The log is intact.")).to_be_visible()
