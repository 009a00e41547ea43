"""A stripper's test entered from nothing, and a unit's sampling described once."""

from playwright.sync_api import expect

from forms_engine.models import Evaluation
from tests.browser.test_form_pages import PASTE, cell, settled
from tests.browser.test_mixing import go_to
from tests.factories import make_member
from tests.forms_engine.web.helpers import open_example

RESULTS = "244\t1.7\n231\t1.5\n238\t1.6\n826\t510\n803\t497\n815\t506\n183\t1.2\n174\t1\n178\t1.1\n"


def test_a_strippers_forms_open_one_after_another(page, sign_in, axe):
    evaluation = open_example("stripper-in-series")
    kept = {"c-collection": evaluation.entries["c-collection"]}
    Evaluation.objects.filter(pk=evaluation.pk).update(entries=kept)
    sign_in(page, make_member(evaluation.unit.facility, "preparer"))
    page.goto(evaluation.get_absolute_url())
    go_to(page, "Treatment in series")
    cell(page, "g-series:way").select_option("each")
    cell(page, "g-series:processes").fill("1")
    cell(page, "g-series:processes").blur()
    settled(page)
    go_to(page, "Process flows")
    cell(page, "g-process-flows:process").fill("Steam stripper")
    cell(page, "g-process-flows:method_305").select_option(label="No")
    cell(page, "g-process-flows:inlet.1").evaluate(PASTE, "68\t73\n69\t74\n67\t72\n")
    expect(cell(page, "g-process-flows:runs")).to_have_text("3")
    go_to(page, "Process concentrations")
    cell(page, "g-process:inlet.1").evaluate(PASTE, RESULTS)
    # (68 × 1253 + 69 × 1208 + 67 × 1231) / 3, in g/hr
    expect(cell(page, "g-process:entering")).to_have_text("83.68")
    axe(page)
    go_to(page, "Overview")
    expect(page.get_by_role("main")).to_contain_text("includes the treatment before the unit")


def test_a_no_in_the_sampling_record_reaches_the_test(page, sign_in, axe):
    evaluation = open_example("linerboard-mill")
    sign_in(page, make_member(evaluation.unit.facility, "preparer"))
    page.goto(f"{evaluation.unit.get_absolute_url()}#sampling")
    page.get_by_role("link", name="Edit the sampling").click()
    page.get_by_label("Samples are kept at 4 °C").select_option(label="No")
    axe(page)
    page.get_by_role("button", name="Save").click()
    page.goto(evaluation.get_absolute_url())
    go_to(page, "Sampling record")
    expect(page.get_by_role("main")).to_contain_text("The answer is no")
