"""Typing, pasting, uploading and tracing on a form, in a browser."""

from playwright.sync_api import expect

from tests.factories import make_member
from tests.forms_engine.web.helpers import open_example

PASTE = """(field, text) => {
  const clipboardData = new DataTransfer();
  clipboardData.setData("text/plain", text);
  field.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
}"""


def cell(page, key):
    return page.locator(f'[id="v-{key}"]')


def settled(page):
    expect(page.locator("#save-status")).to_have_attribute("data-state", "saved")


def test_a_calculator_follows_the_typing_and_names_bad_input_on_its_line(page, sign_in, user, axe):
    sign_in(page, user)
    page.goto("/forms/mz-5/")
    for line, text in {"1": "2", "2": "10,000", "3": "4", "4": "0.1", "6": "100"}.items():
        cell(page, f"mz-5:{line}").fill(text)
    cell(page, "mz-5:C.1").evaluate(PASTE, "20\t1000\t1e-5\n10\t1500\t2 x 10^-5\n")
    effluent = cell(page, "mz-5:8")
    effluent.press_sequentially("5")
    # 10 g/s come in; 0.2 + 0.3 are stripped and 0.5 leave.
    expect(cell(page, "mz-5:18")).to_have_text("0.9")
    expect(effluent).to_be_focused()
    page.keyboard.type(".5")
    expect(cell(page, "mz-5:18")).to_have_text("0.895")

    for line, text, message, mended in (
        ("3", "0", "must be greater than zero", "4"),
        ("2", "ten thousand", "“ten thousand” is not a number", "10000"),
        ("8", "150", "is above the inlet load", "5"),
    ):
        cell(page, f"mz-5:{line}").fill(text)
        expect(page.locator(f"#line-{line}")).to_contain_text(message)
        expect(cell(page, f"mz-5:{line}")).to_have_value(text)
        expect(cell(page, "mz-5:6")).to_have_value("100")
        expect(cell(page, "mz-5:area.2")).to_have_value("1500")
        cell(page, f"mz-5:{line}").fill(mended)
        expect(page.locator(f"#line-{line}")).not_to_contain_text(message)

    page.get_by_label("Line 4, Flow of wastewater treated in the unit: unit").select_option("L/s")
    cell(page, "mz-5:4").fill("200")
    expect(cell(page, "mz-5:18")).to_have_text("0.925")

    cell(page, "mz-5:18").press("Enter")
    expect(page.locator("#trace .formula")).to_contain_text("18.5 / 20")
    axe(page)
    page.keyboard.press("Escape")
    expect(cell(page, "mz-5:18")).to_be_focused()

    page.get_by_role("button", name="Remove Zone 1").click()
    expect(cell(page, "mz-5:area.1")).to_have_value("1500")
    expect(cell(page, "mz-5:area.2")).to_have_value("")


def test_a_series_is_uploaded_and_a_point_left_out(page, sign_in, axe):
    evaluation = open_example("chemical-plant-batch-tests")
    sign_in(page, make_member(evaluation.unit.facility, "preparer"))
    key = "c-batch~67-56-1"
    page.goto(f"{evaluation.get_absolute_url()}forms/{key}/")
    first = {
        "name": "other.csv",
        "mimeType": "text/csv",
        "buffer": b"Time (s),C (ug/L)\n0,9\n5,4\n",
    }
    page.set_input_files("#series-file", first)
    expect(page.get_by_label("Concentration: unit in the file")).to_have_value("µg/L")
    rows = "Time (min),Result\n0,80\n30,55\n60,34\n90,18\n120,8\n150,3\n180,<0.5\n"
    page.set_input_files(
        "#series-file", {"name": "batch.csv", "mimeType": "text/csv", "buffer": rows.encode()}
    )
    expect(page.locator("#series-preview")).to_contain_text("Choose the unit of “Result”")
    page.get_by_label("Concentration: unit in the file").select_option("mg/L")
    axe(page)
    page.get_by_role("button", name="Fill the table with these 7 rows").click()
    expect(cell(page, f"{key}:time.2")).to_have_value("30")
    expect(page.get_by_label("Time: unit", exact=True)).to_have_value("min")
    expect(cell(page, f"{key}:left_out.7")).to_have_value("Not detected")
    expect(cell(page, f"{key}:S.2")).to_have_text("55")
    cell(page, f"{key}:left_out.2").fill("The vial was broken.")
    expect(cell(page, f"{key}:S.2")).to_have_text("–")
    settled(page)

    page.reload()
    expect(page.locator("#plots svg").first).to_be_visible()
    page.locator("#row-3").get_by_text("source").first.click()
    expect(page.locator("#trace")).to_contain_text("batch.csv, row 4")
    page.goto(evaluation.get_absolute_url())
    expect(page.locator("#departures-points-left-out-of-fits")).to_contain_text(
        "The vial was broken."
    )


def test_a_file_line_takes_an_attachment(page, sign_in):
    evaluation = open_example("kraft-mill")
    sign_in(page, make_member(evaluation.unit.facility, "preparer"))
    page.goto(f"{evaluation.get_absolute_url()}forms/kl-settings/")
    cell(page, "kl-settings:source").select_option("model")
    listing = {"name": "run 1.txt", "mimeType": "text/plain", "buffer": b"KL = 3e-6"}
    page.get_by_label("input and output listing").set_input_files(listing)
    with page.expect_download() as download:
        page.get_by_role("link", name="run 1.txt").click()
    assert download.value.path().read_bytes() == b"KL = 3e-6"
    page.get_by_role("button", name="Remove").click()
    expect(page.get_by_role("link", name="run 1.txt")).to_have_count(0)
    assert not evaluation.attachments.exists()
