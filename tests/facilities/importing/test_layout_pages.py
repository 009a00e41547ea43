"""A layout given by hand: its page, and its life as something remembered."""

import pytest
from django.urls import reverse

from facilities import zones
from facilities.importing import committing, previews
from facilities.importing.models import Layout
from facilities.models import Sample, ZoneReading
from tests.facilities.importing.helpers import LOG, mill_unit, plan_of, send, workbook
from tests.facilities.importing.test_pages import answer, url

JUNE = "Tagesbericht\n\nWann,FI-101,TI-202,AI-7\n2025-06-02,25,95,130\n2025-06-03,24,96,<0.5\n"
JULY = "Tagesbericht\nErstellt von der Leitwarte\n\nWann,FI-101,TI-202,AI-7\n2025-07-01,26,97,120\n"
FLOW = {"header": "3", "is-A": "date", "is-B": "flow", "unit-B": "MGD"}
WHOLE = FLOW | {
    **{"is-C": "temperature", "location-C": "zone-2", "unit-C": "°F"},
    **{"is-D": "result", "compound-D": "67-56-1", "location-D": "inlet", "unit-D": "mg/L"},
}


def describe(client, upload, fields, remember=True):
    posted = fields | {"save": ""} | ({"remember": "on"} if remember else {})
    return client.post(url("layout", upload.unit, upload), posted, follow=True)


def written(plan):
    return [(entry.subject, entry.text) for entry in plan.writes]


def kinds(page):
    return {column["letter"]: column["kind"] for column in page.context["columns"]}


def test_a_described_file_is_imported_and_its_successor_needs_no_question(preparer, unit):
    upload = send(unit, JUNE, "june.csv")
    assert url("layout", unit, upload) in preparer.get(upload.get_absolute_url()).text
    page = describe(preparer, upload, WHOLE)
    preparer.post(url("commit", unit, upload), {"fingerprint": page.context["fingerprint"]})
    assert [str(r.temperature) for r in ZoneReading.objects.filter(zone=2)] == ["95 °F", "96 °F"]
    absent = Sample.objects.get(detected=False)
    assert str(absent.mdl) == "0.5 mg/L"
    assert ("D", "AI-7", "<0.5") in preparer.get(absent.source_url).context["cells"]
    assert written(plan_of(unit, JULY)) == [
        ("Flow", "26 MGD"),
        ("Zone 2, temperature", "97 °F"),
        ("Inlet, Methanol", "120 mg/L"),
    ]
    page = preparer.get(url("layout", unit, send(unit, JULY)))
    assert [number for number, _, ticked in page.context["rows"] if ticked] == [4]
    assert kinds(page)["C"] == "temperature"


def test_a_layout_serves_other_units_only_if_it_names_no_location(preparer, unit):
    other = mill_unit(unit.facility, "Other basin")
    describe(preparer, send(unit, JUNE), WHOLE)
    assert plan_of(other, JULY) is None
    describe(preparer, send(unit, JUNE), FLOW)
    assert Layout.objects.count() == 1
    assert written(plan_of(other, JULY)) == [("Flow", "26 MGD")]
    assert plan_of(mill_unit(), JULY) is None


def test_a_layout_is_seen_and_forgotten(preparer, unit):
    describe(preparer, send(unit, JUNE, "june.csv"), WHOLE)
    page = preparer.get(reverse("importing:remembered", args=[unit.facility_id]))
    assert ("D", "AI-7", "Result, Methanol, Inlet, mg/L") in page.context["layouts"][0][1]
    preparer.post(url("forget_layout", unit, Layout.objects.get()))
    assert plan_of(unit, JULY) is None


def test_a_layout_may_hold_for_one_file_only(preparer, unit):
    assert "2 new values" in describe(preparer, send(unit, JUNE), FLOW, remember=False).text
    assert not Layout.objects.exists()


def test_recognition_is_overruled_and_restored(preparer, unit):
    upload = send(unit, LOG)
    assert kinds(preparer.get(url("layout", unit, upload)))["B"] == "flow"
    page = describe(preparer, upload, {"header": "1", "is-A": "date", "is-B": "recycle_flow"})
    assert written(page.context["plan"])[0] == ("Recycle flow", "23.5 MGD")
    page = preparer.post(url("layout", unit, upload), {"withdraw": ""}, follow=True)
    assert "176 new values" in page.text and not Layout.objects.exists()


def test_a_layout_follows_its_zones(preparer, unit):
    upload = send(unit, JUNE)
    describe(preparer, upload, WHOLE)
    zones.move_zone(unit.zones.get(number=2), 1, None)
    upload.refresh_from_db()
    for plan in (plan_of(unit, JULY), previews.preview(upload).plan):
        assert plan.writes[1].subject == "Zone 3, temperature"
    zones.remove_zone(unit.zones.get(number=3), None)
    upload.refresh_from_db()
    assert (plan_of(unit, JULY), upload.layout) == (None, None)


def test_a_header_that_says_nothing_is_not_trusted_and_one_file_keeps_its_own(preparer, unit):
    flows, winds = (send(unit, f"Time,Value\n2025-06-02,{n}\n", f"{n}.csv") for n in (25, 8))
    describe(preparer, flows, FLOW | {"header": "1"})
    assert "Are they the same as before?" in preparer.get(winds.get_absolute_url()).text
    assert "8 MGD" in answer(preparer, winds, layout="use").text
    describe(preparer, winds, {"header": "1", "is-A": "date", "is-B": "wind", "unit-B": "mph"})
    assert "25 MGD" in preparer.get(flows.get_absolute_url()).text


def test_changing_the_layout_makes_an_open_preview_stale(preparer, unit):
    upload = send(unit, JUNE)
    fingerprint = describe(preparer, upload, FLOW).context["fingerprint"]
    describe(preparer, upload, FLOW | {"unit-B": "gpm"})
    upload.refresh_from_db()
    with pytest.raises(committing.StalePreview):
        committing.commit(upload, fingerprint, None)


def test_another_header_is_suggested_anew_and_keeps_what_was_chosen(preparer, unit):
    upload = send(unit, "x,y,z\nDate,Flow (MGD),Q7\n2025-06-02,25,8\n")
    posted = {"header": "2", "is-A": "", "is-B": "", "is-C": "wind", "unit-C": "mph"}
    page = preparer.post(url("layout", unit, upload), posted, headers={"HX-Request": "true"})
    assert kinds(page) == {"A": "date", "B": "flow", "C": "wind"}


def test_a_tab_of_a_workbook_is_described(preparer, unit):
    book = workbook(Cover=[["Report"]], Data=[["Wann", "FI-101"], ["2025-06-02", 25]])
    upload = send(unit, book, "report.xlsx")
    page = preparer.get(url("layout", unit, upload), {"tab": "Cover"})
    assert (page.context["tabs"], page.context["grid"].tab) == (["Cover", "Data"], "Cover")
    assert "25 MGD" in describe(preparer, upload, FLOW | {"header": "1", "tab": "Data"}).text


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"is-B": ""}, "Say which column holds a result"),
        ({"is-C": "flow"}, "Columns B and C are both"),
        ({"unit-B": "<b>"}, "cannot have the unit “&lt;b&gt;”"),
        ({"is-ZZ": "wind"}, "no column ZZ"),
        ({"header": "5"}, "No rows follow the header"),
    ],
)
def test_a_layout_that_cannot_be_right_is_refused_and_not_lost(preparer, unit, fields, message):
    page = describe(preparer, send(unit, JUNE), FLOW | fields)
    assert message in page.text and kinds(page)["A"] == "date"
    assert not Layout.objects.exists()
