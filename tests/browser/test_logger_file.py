"""A logger's file that is not recognized, taken to a tracer curve by hand."""

from playwright.sync_api import expect

from tests.browser.test_form_pages import cell


def test_the_user_points_at_the_readings_and_the_sensor(page, sign_in, user, axe):
    # By trapezoids the mean is 10 hr and the variance 25 hr², once the release is at 09:00.
    readings = ((8, 0), (9, 0), (14, 4), (19, 0), (24, 4), (29, 0))
    lines = [f"2025-09-{15 + h // 24} {h % 24}:00,31,{dye}" for h, dye in readings]
    content = "\n".join(["Stamp,Ch1,Ch2", *lines, "2000-01-01 0:00,0,0"])
    sign_in(page, user)
    page.goto("/forms/mz-tracer-curve/")
    file = {"name": "log.csv", "mimeType": "text/csv", "buffer": content.encode()}
    page.set_input_files("#series-file", file)
    preview = page.locator("#series-preview")
    expect(preview).to_contain_text("row 8, column Stamp: The time runs backwards")
    axe(page)
    page.get_by_label("Last row of readings").fill("7")
    page.keyboard.press("Tab")
    expect(preview).to_contain_text("Which of the file's columns measures the tracer?")
    page.select_option("#column-concentration", label="Ch2")
    page.select_option("#unit-concentration", "mg/L")
    expect(preview).to_contain_text("Fill the table")
    page.get_by_label("The tracer was released at").fill("2025-09-15 09:00")
    page.keyboard.press("Tab")
    expect(preview).to_contain_text("-3600")
    axe(page)
    page.get_by_role("button", name="Fill the table with these 6 rows").click()
    expect(cell(page, "mz-tracer-curve:dimensionless_variance")).to_have_text("0.25")
