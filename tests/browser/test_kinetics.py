"""A batch test from its first question to fbio, and a prediction of the zone model."""

from playwright.sync_api import expect

from tests.browser.test_form_pages import cell, settled
from tests.factories import make_member
from tests.forms_engine.helpers import first_case
from tests.forms_engine.web.helpers import open_example

METHANOL = "67-56-1"


def open_as_preparer(page, sign_in, name):
    evaluation = open_example(f"chemical-plant-{name}")
    sign_in(page, make_member(evaluation.unit.facility, "preparer"))
    page.goto(evaluation.get_absolute_url())


def go_to(page, form):
    if "/forms/" in page.url:
        settled(page)
    page.get_by_role("link", name="Overview").click()
    page.get_by_role("link", name=form).first.click()


def test_a_batch_test_from_the_choice_of_source_to_k1(page, sign_in, axe):
    open_as_preparer(page, sign_in, "model-kl")
    go_to(page, "Source of K")
    source, test = f"c-k1-source~{METHANOL}", f"c-batch~{METHANOL}"
    cell(page, f"{source}:route").select_option("batch")
    expect(cell(page, f"{source}:reactor")).to_have_role("combobox")
    cell(page, f"{source}:reactor").select_option("collapsible")
    cell(page, f"{source}:bench_temperature").fill("25")
    go_to(page, "Batch test samples")
    typed = {"wall_loss": 0.04312, "biomass": 0.8, "substrate": 0.07, "storage": 2, "LOQ": 1}
    for key, number in (typed | {"oxygen": 1.5}).items():
        cell(page, f"{test}:{key}").fill(str(number))
    expect(page.get_by_role("main")).to_contain_text("Dissolved oxygen fell to 1.5 mg/L")
    cell(page, f"{test}:oxygen").fill("4")
    settled(page)
    rows = "".join(f"{60 * row['B']:g},{row['A']}\n" for row in first_case("mz-12")["rows"])
    file = f"Time (min),Methanol (mg/L)\n{rows}300,<1\n".encode()
    page.set_input_files(
        "#series-file", {"name": "batch.csv", "mimeType": "text/csv", "buffer": file}
    )
    page.get_by_role("button", name="Fill the table with these").click()
    expect(page.get_by_role("img", name="Batch test")).to_be_visible()
    axe(page)
    go_to(page, "Form XII")
    expect(page.get_by_role("img", name="The samples and the direct fit")).to_be_visible()
    cell(page, f"c-xii~{METHANOL}:fit").select_option("line")
    expect(cell(page, f"c-xii~{METHANOL}:6")).to_have_text("2.329")
    expect(page.get_by_role("img", name="Reciprocal of the adjusted rate")).to_be_visible()


def test_the_prediction_follows_the_typing(page, sign_in, axe):
    open_as_preparer(page, sign_in, "zone-model")
    go_to(page, "Changes to predict")
    cell(page, "mz-prediction:strength").fill("4")
    settled(page)
    page.get_by_role("link", name="Overview").click()
    expect(page.get_by_role("main")).to_contain_text("the prediction is an extrapolation")
    expect(page.get_by_role("img", name="as predicted")).to_be_visible()
    axe(page)
