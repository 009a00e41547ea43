import pytest
from playwright.sync_api import expect

from facilities import places
from facilities.models import Event, Sample
from measures.units import Quantity
from tests.factories import make_event, make_facility, make_member, make_sample, make_unit

INLET, OUTLET = "#inlet-67-56-1", "#outlet-67-56-1"


@pytest.fixture
def event(transactional_db):
    return make_event(make_unit(make_facility(option="s-percent"), zones=2))


@pytest.fixture
def sheet(page, sign_in, event):
    sign_in(page, make_member(event.unit.facility, "preparer"))
    page.goto(event.get_absolute_url())
    return page


def saved(page):
    expect(page.locator("#save-status")).to_have_text("All changes saved")


def enter(page, selector, text):
    page.fill(selector, text)
    page.press(selector, "Enter")


def paste(page, selector, text):
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.locator(selector).first.focus()
    page.evaluate("text => navigator.clipboard.writeText(text)", text)
    page.keyboard.press("ControlOrMeta+V")


def results():
    return {
        (each.location, each.compound): str(each.value or f"<{each.mdl}")
        for each in Sample.objects.all()
    }


def test_typing_and_moving_by_keyboard(sheet, axe):
    sheet.evaluate("document.body.addEventListener('record-saved', () => window.heard = true)")
    sheet.focus(INLET)
    sheet.keyboard.type("1,250\n40\n")
    sheet.keyboard.press("ArrowDown")
    sheet.keyboard.type("<0.5")
    sheet.keyboard.press("ArrowRight")
    sheet.keyboard.type("3.")
    saved(sheet)
    expect(sheet.locator("#outlet-75-07-0")).to_be_focused()
    sheet.keyboard.type("6")  # the pause saved 3, and must not have taken the point away
    saved(sheet)
    assert results() == {
        ("inlet", "67-56-1"): "1250 mg/L",
        ("zone-1", "67-56-1"): "40 mg/L",
        ("outlet", "67-56-1"): "<0.5 mg/L",
        ("outlet", "75-07-0"): "3.6 mg/L",
    }
    assert sheet.evaluate("window.heard")
    sheet.get_by_text("Each result's qualifier").click()
    expect(sheet.locator("#details")).to_contain_text("Not detected")
    axe(sheet)


def test_a_pasted_block_keeps_its_bad_cells_and_reports_what_does_not_fit(sheet, axe):
    paste(sheet, INLET, '132\t"2.2"\r\n41\toops\r\n\t7\r\n<0.5\t\r\n99\t\r\n')
    expect(sheet.locator("#zone-1-75-07-0-message")).to_have_text("“oops” is not a number.")
    expect(sheet.locator("[data-grid-notice]")).to_contain_text("stayed out: 99")
    assert results() == {
        ("inlet", "67-56-1"): "132 mg/L",
        ("inlet", "75-07-0"): "2.2 mg/L",
        ("zone-1", "67-56-1"): "41 mg/L",
        ("zone-2", "75-07-0"): "7 mg/L",
        ("outlet", "67-56-1"): "<0.5 mg/L",
    }
    axe(sheet)
    sheet.get_by_role("button", name="Add a run").click()
    enter(sheet, f"{INLET}_2_1", "140")
    expect(sheet.locator("#zone-1-75-07-0")).to_have_value("oops")
    expect(sheet.locator("#result-grid .field-error")).to_have_text("“oops” is not a number.")
    expect(sheet.locator("#save-status")).to_contain_text("1 value is not saved")
    enter(sheet, "#zone-1-75-07-0", "1.5")
    saved(sheet)
    assert Sample.objects.get(run=2).value == Quantity(140, "mg/L")


def test_units_limits_and_replicates(sheet):
    enter(sheet, "#method-67-56-1", "NCASI 94.03")
    expect(sheet.locator("#method-67-56-1-message")).to_contain_text("first result")
    enter(sheet, "#mdl-67-56-1", "20")
    enter(sheet, INLET, "900")
    enter(sheet, OUTLET, "nd")
    sheet.get_by_label("Methanol: unit").select_option("µg/L")
    sheet.get_by_role("button", name="Add a replicate").click()
    enter(sheet, f"{INLET}_1_2", "0.95 mg/L")
    saved(sheet)
    sheet.reload()
    for selector, text in ((INLET, "900"), (f"{INLET}_1_2", "0.95 mg/L"), (OUTLET, "<20")):
        expect(sheet.locator(selector)).to_have_value(text)
    assert Sample.objects.get(location="outlet").mdl == Quantity(20, "µg/L")
    assert set(Sample.objects.values_list("method", flat=True)) == {"NCASI 94.03"}


def test_two_people_never_overwrite_each_other(sheet, event, open_page, sign_in):
    other = open_page()
    sign_in(other, make_member(event.unit.facility, "official"))
    other.goto(event.get_absolute_url())
    for selector, text in (("#wind", "12"), ("#flow", "30"), (INLET, "100")):
        enter(other, selector, text)
    saved(other)

    enter(sheet, "#wind", "3")
    message = sheet.locator("#wind-message")
    expect(message).to_contain_text("has changed this to “12 mph”")
    expect(message).to_contain_text("Official")
    expect(sheet.locator("#wind")).to_have_value("3")
    expect(sheet.locator("#flow")).to_have_value("30")
    assert Event.objects.get().wind == Quantity(12, "mph")
    sheet.get_by_role("button", name="Keep mine").click()
    saved(sheet)

    enter(other, "#wind", "15")
    other.get_by_role("button", name="Use theirs").click()
    expect(other.locator("#wind")).to_have_value("3")
    assert Event.objects.get().wind == Quantity(3, "mph")


def test_work_outlasts_a_lost_connection_and_a_quick_link(sheet):
    sheet.route("**/cells/", lambda route: route.abort())
    enter(sheet, INLET, "132")
    expect(sheet.locator("#save-status")).to_contain_text("Not saved")
    sheet.unroute("**/cells/")
    enter(sheet, OUTLET, "4")
    saved(sheet)
    sheet.fill("#wind", "9")
    sheet.get_by_role("link", name="History").first.click()
    expect(sheet.locator("ins").first).to_have_text("9 mph")
    assert len(results()) == 2


def test_a_missing_input_link_lands_in_its_cell(sheet, event):
    make_sample(event, "inlet", "132 mg/L")
    for place, target in (
        ("event/2025-06-02/sample/zone-2/71-43-2", "#zone-2-71-43-2"),
        ("event/2025-06-02/zone/1/temperature", "#zone-1-temperature"),
        ("zone/2/depth", "#depth"),
    ):
        sheet.goto(places.url_for(event.unit, place))
        expect(sheet.locator(target)).to_be_focused()
