"""From the guide through the mixing determination, and from a tracer file to the unit's zones."""

import pytest
from playwright.sync_api import expect

from tests.browser.test_form_pages import cell, settled
from tests.factories import make_event, make_member, make_unit, make_zone

SIGNS = (
    *("biomass_separation", "slow_dispersion", "baffles", "no_mixing", "rolling_or_tapered"),
    *("dead_zones", "far_apart", "exposed_inlet", "stagnant_inlet", "surface_inlet"),
    "short_circuit",
)


@pytest.fixture
def pond(page, sign_in):
    unit = make_unit(length="100 m", width="90 m")
    make_zone(unit, area="9000 m2", depth="4 m", aerators=0, aerator_power=None)
    make_event(unit, flow="1 m3/s")
    sign_in(page, make_member(unit.facility, "preparer"))
    page.goto(f"{unit.get_absolute_url()}guide/")
    return unit


def start(page, answer, procedure):
    page.get_by_role("radio", name=answer, exact=True).check()
    page.get_by_role("radio", name="A tracer test").check()
    expect(page.get_by_role("heading", name=procedure)).to_be_visible()
    expect(page.get_by_role("main")).to_contain_text("our tracer")
    page.get_by_role("link", name="Start this evaluation").click()
    page.get_by_role("button", name="Start the evaluation").click()


def go_to(page, form):
    page.get_by_role("link", name=form).first.click()


def test_the_steps_open_one_after_another(page, pond, axe):
    start(page, "I do not know", "Mixing determination")
    go_to(page, "Step 2")
    cell(page, "tm-step-2:shape").select_option(label="Rectangular")
    expect(cell(page, "tm-step-2:dead_zones")).to_have_text("Yes")  # nothing aerates the pond
    for sign in set(SIGNS) - {"dead_zones", "exposed_inlet"}:
        cell(page, f"tm-step-2:{sign}").select_option(label="No")
    expect(cell(page, "tm-step-2:signs")).to_have_text("1")
    axe(page)
    go_to(page, "Step 4")
    cell(page, "tm-step-4:route").select_option("none")
    settled(page)
    go_to(page, "Overview")
    expect(page.get_by_role("main")).to_contain_text("is not shown to be thoroughly mixed")
    expect(page.get_by_role("main")).to_contain_text("stagnant or dead zones")


def test_a_tracer_file_divides_the_unit(page, pond, axe):
    start(page, "No", "Number of zones")
    go_to(page, "How the unit is divided")
    cell(page, "mz-zones:way").select_option("tracer")
    cell(page, "mz-zones:tables").select_option("variance")
    cell(page, "mz-zones:tracer").fill("Lithium, poured into the inlet")
    settled(page)
    go_to(page, "Tracer curve analysis")
    # By trapezoids the mean is 10 hr and the variance 25 hr².
    rows = "Time (hr),Tracer (mg/L)\n0,0\n5,4\n10,0\n15,4\n20,0\n"
    page.set_input_files(
        "#series-file", {"name": "dye.csv", "mimeType": "text/csv", "buffer": rows.encode()}
    )
    page.get_by_role("button", name="Fill the table with these 5 rows").click()
    expect(cell(page, "mz-tracer-curve:dimensionless_variance")).to_have_text("0.25")
    expect(page.get_by_role("main")).to_contain_text("more than one peak")
    axe(page)
    go_to(page, "Overview")
    page.get_by_role("link", name="Apply this division to the unit").click()
    page.get_by_label("The unit changed").check()
    page.get_by_label("First day with the change").fill("2026-01-05")
    axe(page)
    page.get_by_role("button", name="Replace the zones").click()
    expect(page.get_by_role("main")).to_contain_text("Zone 10")
    areas = [zone.area.to("m2") for zone in pond.zones.all()]
    assert areas == pytest.approx([900] * 10)
    expect(page.locator("#zone-history")).to_contain_text("A new division into 10 zones")


def test_the_events_page_shows_the_sampling_checks(page, pond):
    page.goto(pond.events.get().get_absolute_url())
    page.fill("#zone-1-oxygen", "0.2")
    expect(page.get_by_role("main")).to_contain_text("Dissolved oxygen is 0.2 mg/L, under")
