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
def grid(page, sign_in, event):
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


def test_typing_and_moving_by_keyboard(grid, axe):
    grid.evaluate("document.body.addEventListener('record-saved', () => window.heard = true)")
    grid.focus(INLET)
    grid.keyboard.type("1,250\n40\n")
    grid.keyboard.press("ArrowDown")
    grid.keyboard.type("<0.5")
    grid.keyboard.press("ArrowRight")
    grid.keyboard.type("3.")
    saved(grid)
    expect(grid.locator("#outlet-75-07-0")).to_be_focused()
    grid.keyboard.type("6")  # the pause saved 3, and must not have taken the point away
    saved(grid)
    assert results() == {
        ("inlet", "67-56-1"): "1250 mg/L",
        ("zone-1", "67-56-1"): "40 mg/L",
        ("outlet", "67-56-1"): "<0.5 mg/L",
        ("outlet", "75-07-0"): "3.6 mg/L",
    }
    assert grid.evaluate("window.heard")
    grid.get_by_text("Each result's qualifier").click()
    expect(grid.locator("#details")).to_contain_text("Not detected")
    axe(grid)


def test_a_pasted_block_keeps_its_bad_cells_and_reports_what_does_not_fit(grid, axe):
    paste(grid, INLET, '132\t"2.2"\r\n41\toops\r\n\t7\r\n<0.5\t\r\n99\t\r\n')
    expect(grid.locator("#zone-1-75-07-0-message")).to_have_text("“oops” is not a number.")
    expect(grid.locator("[data-grid-notice]")).to_contain_text("stayed out: 99")
    assert results() == {
        ("inlet", "67-56-1"): "132 mg/L",
        ("inlet", "75-07-0"): "2.2 mg/L",
        ("zone-1", "67-56-1"): "41 mg/L",
        ("zone-2", "75-07-0"): "7 mg/L",
        ("outlet", "67-56-1"): "<0.5 mg/L",
    }
    axe(grid)
    grid.get_by_role("button", name="Add a run").click()
    enter(grid, f"{INLET}_2_1", "140")
    expect(grid.locator("#zone-1-75-07-0")).to_have_value("oops")
    expect(grid.locator("#result-grid .field-error")).to_have_text("“oops” is not a number.")
    expect(grid.locator("#save-status")).to_contain_text("1 value is not saved")
    enter(grid, "#zone-1-75-07-0", "1.5")
    saved(grid)
    assert Sample.objects.get(run=2).value == Quantity(140, "mg/L")


def test_units_limits_and_replicates(grid):
    enter(grid, "#method-67-56-1", "NCASI 94.03")
    expect(grid.locator("#method-67-56-1-message")).to_contain_text("first result")
    enter(grid, "#mdl-67-56-1", "20")
    enter(grid, INLET, "900")
    enter(grid, OUTLET, "nd")
    grid.get_by_label("Methanol: unit").select_option("µg/L")
    grid.get_by_role("button", name="Add a replicate").click()
    enter(grid, f"{INLET}_1_2", "0.95 mg/L")
    saved(grid)
    grid.reload()
    for selector, text in ((INLET, "900"), (f"{INLET}_1_2", "0.95 mg/L"), (OUTLET, "<20")):
        expect(grid.locator(selector)).to_have_value(text)
    assert Sample.objects.get(location="outlet").mdl == Quantity(20, "µg/L")
    assert set(Sample.objects.values_list("method", flat=True)) == {"NCASI 94.03"}


def test_two_people_never_overwrite_each_other(grid, event, open_page, sign_in):
    other = open_page()
    sign_in(other, make_member(event.unit.facility, "official"))
    other.goto(event.get_absolute_url())
    for selector, text in (("#wind", "12"), ("#flow", "30"), (INLET, "100")):
        enter(other, selector, text)
    saved(other)

    enter(grid, "#wind", "3")
    message = grid.locator("#wind-message")
    expect(message).to_contain_text("has changed this to “12 mph”")
    expect(message).to_contain_text("Official")
    expect(grid.locator("#wind")).to_have_value("3")
    expect(grid.locator("#flow")).to_have_value("30")
    assert Event.objects.get().wind == Quantity(12, "mph")
    grid.get_by_role("button", name="Keep mine").click()
    saved(grid)

    enter(other, "#wind", "15")
    other.get_by_role("button", name="Use theirs").click()
    expect(other.locator("#wind")).to_have_value("3")
    assert Event.objects.get().wind == Quantity(3, "mph")


def test_work_outlasts_a_lost_connection_and_a_quick_link(grid):
    grid.route("**/cells/", lambda route: route.abort())
    enter(grid, INLET, "132")
    expect(grid.locator("#save-status")).to_contain_text("Not saved")
    grid.unroute("**/cells/")
    enter(grid, OUTLET, "4")
    saved(grid)
    grid.fill("#wind", "9")
    grid.get_by_role("link", name="History").first.click()
    expect(grid.locator("ins").first).to_have_text("9 mph")
    assert len(results()) == 2


def test_a_missing_input_link_lands_in_its_cell(grid, event):
    make_sample(event, "inlet", "132 mg/L")
    for place, target in (
        ("event/2025-06-02/sample/zone-2/71-43-2", "#zone-2-71-43-2"),
        ("event/2025-06-02/zone/1/temperature", "#zone-1-temperature"),
        ("zone/2/depth", "#depth"),
    ):
        grid.goto(places.url_for(event.unit, place))
        expect(grid.locator(target)).to_be_focused()
