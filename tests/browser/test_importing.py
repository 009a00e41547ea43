import json
from pathlib import Path

import pytest
from playwright.sync_api import expect

from forms_engine.methods.procedures import evaluate
from forms_engine.studies import build_study
from tests.factories import make_facility, make_member, make_unit, make_zone

EXPECTED = json.loads((Path(__file__).parents[1] / "cases" / "kraft-mill.json").read_text())


@pytest.fixture
def unit(page, sign_in):
    """The mill's basin with no events, open at its import page."""
    unit = make_unit(make_facility(option="s-mass-bleached"), kind="stabilization-basin")
    make_zone(unit, aerators=14, backmix=0, has_submerged_air=True, submerged_air="2 m3/s")
    for area, aerators, backmix in ((22000, 10, 0.8), (30000, 6, 0.6), (36000, 0, 0.3)):
        make_zone(unit, area=f"{area} m2", aerators=aerators, backmix=backmix)
    sign_in(page, make_member(unit.facility, "preparer"))
    page.goto(unit.get_absolute_url())
    page.get_by_role("link", name="Import or export").click()
    return unit


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def test_the_mills_two_files_give_its_fbio(page, unit, settings, axe):
    files = [
        settings.ASSETS_DIR / "examples" / f"kraft-mill-{n}.csv" for n in ("lab", "operations")
    ]
    page.get_by_label("File", exact=True).set_input_files(files)
    press(page, "Preview")
    expect(page.get_by_role("heading", name="316 new values on 16 days")).to_be_visible()
    axe(page)
    height = page.get_by_label("How high is the anemometer")
    height.fill("20 ft")
    press(page, "Import")
    expect(page.get_by_text("Save the answer that you changed")).to_be_visible()
    height.fill("10 m")
    press(page, "Import")
    page.get_by_role("link", name="Import another file").click()
    expect(page.get_by_role("row").filter(has_text="Imported")).to_have_count(2)
    axe(page)

    page.goto(unit.get_absolute_url())
    page.get_by_role("link", name="New evaluation").first.click()
    page.check("#procedure-zone-concentrations")
    page.get_by_label("Methanol", exact=True).check()
    page.fill("[name=first]", "2025-06-02")
    with page.expect_response(lambda response: "2025-06-16" in (response.request.post_data or "")):
        page.fill("[name=last]", "2025-06-16")
    expect(page.locator("[name=event]:checked")).to_have_count(15)
    press(page, "Start the evaluation")
    expect(page.locator("#leading-figure")).to_have_text("0.9195")
    result = evaluate(build_study(unit.evaluations.get()))
    assert result.fbio.number == pytest.approx(EXPECTED["test"]["fbio"], rel=1e-6)


def test_pasted_rows_with_a_question_a_bad_cell_and_an_undo(page, unit, axe):
    rows = "Location\tDate\tMeOH (ppm)\nASB-2\t2025-06-02\t<0.5\nOutlet\t2025-06-02\t#REF!"
    page.get_by_label("Or paste rows").fill(rows)
    press(page, "Preview")
    page.get_by_label("Which location is “ASB-2”?").select_option("zone-2")
    axe(page)
    press(page, "Continue")
    expect(page.get_by_role("row").filter(has_text="#REF!")).to_contain_text("C (MeOH (ppm))")
    axe(page)
    page.get_by_label("Import the rest without it").check()
    press(page, "Import")
    page.get_by_role("link", name="New 1").click()
    expect(page.get_by_role("row").filter(has_text="Zone 2")).to_contain_text("Non-detect")
    page.get_by_role("link", name="Undo…").click()
    press(page, "Undo the import")
    expect(page.get_by_role("status")).to_contain_text("1 value taken back")
    assert not unit.events.exists()


def choose_files(page, **texts):
    files = [
        {"name": f"{name}.csv", "mimeType": "text/csv", "buffer": text.encode()}
        for name, text in texts.items()
    ]
    page.get_by_label("File", exact=True).set_input_files(files)
    press(page, "Preview")


def test_an_unknown_layout_is_described_once_and_its_successor_asks_nothing(page, unit, axe):
    top = "Leitwarte,Tagesbericht,Blatt 1,Becken\n\nWann,FI-101,TI-202,AI-7\n"
    choose_files(page, june=f"{top}2025-06-02,25,95,130\n2025-06-03,24,96,128\n")
    page.get_by_role("link", name="Describe the layout").click()
    for row, is_header in ((1, False), (3, True)):
        box = page.get_by_label(f"Row {row} is part of the header")
        if box.is_checked() != is_header:
            with page.expect_response("**/layout/"):
                box.click()
    expect(page.locator("#columns")).not_to_contain_text("Tagesbericht")
    for name, choice in {
        "A holds": "Sample date",
        "B holds": "Flow",
        "B: unit": "MGD",
        "C holds": "Temperature",
        "C: location": "Zone 2",
        "C: unit": "°F",
        "D holds": "Result",
        "D: compound": "Methanol",
        "D: location": "Inlet",
        "D: unit": "mg/L",
    }.items():
        page.get_by_label(f"Column {name}").select_option(label=choice)
    axe(page)
    press(page, "Save and preview")
    expect(page.get_by_role("heading", name="6 new values on 2 days")).to_be_visible()
    press(page, "Import")

    page.get_by_role("link", name="Import another file").click()
    choose_files(page, july=f"Ausdruck\n{top}2025-07-01,26,97,120\n")
    expect(page.get_by_role("main")).to_contain_text("As described for an earlier file")
    press(page, "Import")
    expect(page.get_by_role("status")).to_contain_text("july.csv has been imported")
    july = unit.events.get(date="2025-07-01")
    found = (
        july.flow,
        july.zones.get(zone=2).temperature,
        july.samples.get(location="inlet").value,
    )
    assert list(map(str, found)) == ["26 MGD", "97 °F", "120 mg/L"]

    page.goto(f"{unit.facility.get_absolute_url()}import-answers/")
    page.get_by_text("Files like june.csv").click()
    expect(page.get_by_role("row").filter(has_text="FI-101")).to_contain_text("Flow, MGD")
    axe(page)
    press(page, "Forget the layout of june.csv")
    expect(page.locator("#layouts")).to_have_count(0)
