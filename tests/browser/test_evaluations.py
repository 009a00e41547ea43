"""The chain in a browser: the wind, the trace, overrides, warnings, and two people at once."""

import pytest
from playwright.sync_api import expect

from facilities import changes
from measures.units import Quantity
from tests.browser.test_form_pages import cell, settled
from tests.factories import make_member
from tests.forms_engine.web.helpers import open_example

DAY = "2025-06-02~67-56-1"


@pytest.fixture
def mill(page, sign_in):
    evaluation = open_example("kraft-mill")
    sign_in(page, make_member(evaluation.unit.facility, "preparer"))
    return evaluation


def test_changing_the_wind_changes_fbio_at_once(page, mill, axe):
    page.goto(mill.get_absolute_url())
    expect(page.locator("#leading-figure")).to_have_text("0.9195")
    axe(page)
    page.get_by_role("link", name="Operating data").click()
    wind, day = page.get_by_label("Wind, 2025-06-02"), page.locator("#day-2025-06-02 .n")
    expect(day).to_have_text("0.9068")
    wind.fill("25")
    expect(day).not_to_have_text("0.9068")
    expect(wind).to_be_focused()
    assert float(day.inner_text()) < 0.9068
    expect(page.locator("#headline")).not_to_contain_text("0.9195")
    assert str(mill.unit.events.first().wind) == "25 mph"

    wind.fill("calm")
    wind.press("Enter")
    expect(page.locator("#day-2025-06-02")).to_contain_text("“calm” is not a number")
    expect(wind).to_have_value("calm")
    axe(page)
    wind.fill("25")
    settled(page)

    page.get_by_role("link", name="2025-06-02", exact=True).click()
    expect(page.locator("#evaluations")).to_contain_text("This day")
    page.fill("#wind", "11.6")
    expect(page.locator("#evaluations")).to_contain_text("0.9068")


def test_a_number_leads_back_to_the_wind_by_keyboard_and_it_is_changed_there(page, mill, axe):
    page.goto(f"{mill.get_absolute_url()}forms/mz-5~{DAY}/")
    trace = page.locator("#trace")
    cell(page, f"mz-5~{DAY}:KL.4").press("Enter")
    for step in ("Form 6, line 6", "Form 6, ", "Form 7, line 30", "line 29", "line 27", "line 5"):
        link = trace.locator("h3 + .trace-steps li").filter(has_text=step).locator("a").first
        key = link.get_attribute("data-trace")
        link.press("Enter")
        expect(trace.locator(f'[id="t-{key}"]')).to_be_visible()
    expect(trace).to_contain_text("As typed11.6 mph")
    axe(page)
    trace.get_by_label("Change it in the plant's record").fill("25")
    page.keyboard.press("Enter")
    expect(trace).to_contain_text("As typed25 mph")
    expect(cell(page, f"mz-5~{DAY}:18")).not_to_have_text("0.9068")
    trace.get_by_role("button", name="Back").click()
    expect(trace.locator(".trace-where")).to_contain_text("line 27")


def test_an_override_needs_a_reason_and_its_warning_an_answer(page, mill):
    page.goto(f"{mill.get_absolute_url()}forms/mz-5~{DAY}/")
    cell(page, f"mz-5~{DAY}:KL.1").click()
    page.get_by_text("Override it on this form").click()
    page.get_by_label("Value to use", exact=True).fill("6e-5")
    page.get_by_role("button", name="Override", exact=True).click()
    expect(page.locator("#trace")).to_contain_text("Give the reason")
    page.get_by_label("Reason").fill("Measured with a <tracer> gas.")
    page.get_by_role("button", name="Override", exact=True).click()
    expect(page.locator("#form-table")).to_contain_text("Reason: Measured with a <tracer> gas.")
    expect(page.locator("#line-14")).to_contain_text("EPA says not to use this method")

    page.get_by_role("link", name="Overview").click()
    expect(page.locator("#departures-overrides")).to_contain_text("Measured with a <tracer> gas.")
    expect(page.locator("#headline")).to_contain_text("2 warnings have no answer")
    answer, far_off = (
        page.locator(".finding", has_text=words).get_by_label("Your answer")
        for words in ("EPA says not to use", "the value that it overrides")
    )
    far_off.fill("The tracer gas gave this.")
    expect(page.locator("#headline")).to_contain_text("1 warning has no answer")
    answer.press_sequentially("KL was measured, ")
    expect(page.locator("#headline")).to_contain_text("Complete")
    page.keyboard.type("not estimated.")
    page.locator("#departures-overrides").get_by_role("link").first.click()
    expect(answer).to_have_value("KL was measured, not estimated.")

    cell(page, f"mz-5~{DAY}:KL.1").click()
    page.get_by_label("Value to use", exact=True).fill("7e-5")
    page.get_by_role("button", name="Override", exact=True).click()
    for outdated in ("2 answers need confirming", "1 answer needs confirming"):
        expect(page.locator("#headline")).to_contain_text(outdated)
        page.get_by_role("button", name="Confirm that it still holds").first.click()
    expect(page.locator("#headline")).to_contain_text("Complete")
    expect(answer).to_have_value("KL was measured, not estimated.")

    cell(page, f"mz-5~{DAY}:KL.1").click()
    page.get_by_role("button", name="Remove the override").click()
    expect(cell(page, f"mz-5~{DAY}:18")).to_have_text("0.9068")


def test_a_form_sent_straight_after_typing_waits_for_the_save(page, mill):
    make_member(mill.unit.facility, "official")
    event = mill.unit.events.earliest("date")
    event.wind = Quantity(60, "mph")
    changes.save(event, None)
    page.goto(mill.get_absolute_url())
    page.get_by_label("Your answer").fill("A storm.")
    page.get_by_role("button", name="Ask for a signature").click()
    expect(page.get_by_text("Your request is in the inbox")).to_be_visible()


def test_two_people_never_overwrite_each_other_silently(page, open_page, sign_in, mill):
    other = open_page()
    sign_in(other, make_member(mill.unit.facility, "official"))
    for each in (page, other):
        each.goto(f"{mill.get_absolute_url()}forms/kl-settings/")
    cell(page, "kl-settings:J").fill("2.5")
    settled(page)
    cell(other, "kl-settings:J").fill("3.5")
    problem = other.locator("#line-J")
    expect(problem).to_contain_text("has changed this to “2.5” meanwhile")
    expect(problem).to_contain_text("Preparer")
    cell(other, "kl-settings:Ot").fill("0.9")
    expect(other.locator("#line-Ot")).to_contain_text("changed from")
    expect(cell(other, "kl-settings:J")).to_have_value("3.5")
    problem.get_by_role("button", name="Keep mine").click()
    settled(other)

    cell(page, "kl-settings:J").fill("2.6")
    page.get_by_role("button", name="Use theirs").click()
    expect(cell(page, "kl-settings:J")).to_have_value("3.5")
    expect(cell(page, "kl-settings:Ot")).to_have_value("0.9")
    mill.refresh_from_db()
    assert mill.entries["kl-settings"]["lines"] == {"J": {"value": 3.5}, "Ot": {"value": 0.9}}


def test_the_guide_leads_to_a_new_evaluation(page, mill, axe):
    page.goto(mill.unit.get_absolute_url())
    page.get_by_role("link", name="Which procedure?").click()
    axe(page)
    start = page.get_by_role("link", name="Start this evaluation")
    for _ in range(8):
        if start.count():
            break
        with page.expect_response("**/guide/?*"):
            page.locator("fieldset:not(:has(:checked))").first.get_by_role("radio").last.check()
        expect(page.locator(".htmx-request, .htmx-settling")).to_have_count(0)
    start.click()
    expect(page.locator("[name=procedure]:checked")).to_have_count(1)
    axe(page)
    page.get_by_text("Other procedures").click()
    page.check("#procedure-zone-concentrations")
    page.get_by_label("2025-06-03").uncheck()
    page.fill("#last", "2025-06-04")
    expect(page.locator("#event-picks")).to_contain_text("3 events")
    page.get_by_role("button", name="Start the evaluation").click()
    expect(page.locator(".lede")).to_contain_text("2 events, 2025-06-02 to 2025-06-04")
    expect(page.locator("#findings")).to_contain_text("is left out of it")
