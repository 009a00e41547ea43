"""A time column has no default unit, and a new batch test starts on the direct fit."""

from playwright.sync_api import expect

from tests.browser.test_form_pages import PASTE, cell, settled

FIRST_ORDER = "".join(f"{64 / 2**n}\t{30 * n}\n" for n in range(7))


def test_pasted_times_wait_for_their_unit(page, sign_in, user, axe):
    sign_in(page, user)
    page.goto("/forms/c-xii/")
    expect(cell(page, "c-xii:fit")).to_have_value("curve")
    for line, text in {"1": "0", "2": "1", "3": "1", "8": "0.05"}.items():
        cell(page, f"c-xii:{line}").fill(text)
    cell(page, "c-xii:A.1").evaluate(PASTE, FIRST_ORDER)
    expect(page.locator("#save-status")).to_contain_text("7 values are not saved")
    expect(page.get_by_text("Choose the unit of “Time”")).to_have_count(1)
    expect(cell(page, "c-xii:B.7")).to_have_value("180")
    axe(page)
    page.get_by_label("Time: unit", exact=True).select_option("min")
    settled(page)
    expect(cell(page, "c-xii:9")).to_have_text("1.386")  # two halvings an hour
    expect(page.get_by_label("Time: unit", exact=True)).to_have_value("min")
