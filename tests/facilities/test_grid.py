"""Saving an event's cells, as the page does."""

import pytest
from django.core.exceptions import ValidationError
from hypothesis import given
from hypothesis import strategies as st

from facilities import chain, changes, zones
from facilities.event_edits import set_event_field
from facilities.grid.cells import Content
from facilities.inputs import read_quantity
from facilities.models import Event, Sample, ZoneReading
from measures.units import KINDS, Quantity
from tests.factories import make_event, make_member, make_reading, make_sample, make_unit

INLET, ZONE, OUTLET = (f"result/67-56-1/{at}/1/1" for at in ("inlet", "zone-1", "outlet"))
MDL = "column/67-56-1/mdl"


@pytest.fixture
def event(db):
    return make_event(make_unit(zones=2), wind="8 mph")


@pytest.fixture
def send(client, event):
    client.force_login(make_member(event.unit.facility, "preparer"))
    basis = client.get(event.get_absolute_url()).context["basis"]

    def post(*edits):
        """Each edit is (cell, text, unit, seen)."""
        names = ("cell", "text", "unit", "seen")
        body = {"basis": basis, "edits": [dict(zip(names, edit, strict=True)) for edit in edits]}
        url = f"{event.get_absolute_url()}cells/"
        return client.post(url, body, content_type="application/json").json()

    return post


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1,250", Quantity(1250, "mg/L")),
        (" 3.6E-6 ", Quantity(3.6e-6, "mg/L")),
        ("3.6 x 10^-6", Quantity(3.6e-6, "mg/L")),
        ("1 250 ug/l", Quantity(1250, "µg/L")),
        ("1.2e3ppb", Quantity(1200, "µg/L")),
    ],
)
def test_numbers_are_read_as_people_type_them(text, expected):
    assert read_quantity(text, "mg/L", "concentration") == expected


@given(st.floats(0, 1e20), st.sampled_from([(k, u.name) for k in KINDS for u in KINDS[k]]))
def test_what_a_cell_shows_reads_back_the_same(number, kind_and_unit):
    kind, unit = kind_and_unit
    quantity = Quantity(number, unit)
    assert read_quantity(str(Content.of(quantity)), KINDS[kind][0].name, kind) == quantity


@pytest.mark.parametrize(
    ("cell", "text", "unit", "message"),
    [
        (INLET, "lots", "mg/L", "is not a number"),
        (INLET, "1,5", "mg/L", "use a point"),
        (INLET, "-2", "mg/L", "cannot be negative"),
        (INLET, "nan", "mg/L", "is not a number"),
        (INLET, "1e300", "mg/L", "too large"),
        (INLET, "<0", "mg/L", "more than zero"),
        (INLET, "<", "mg/L", "Put the limit"),
        (INLET, ">500", "mg/L", "above the lab's range"),
        (INLET, "5", "MGD", "Choose a unit"),
        (INLET, "1.2 x 10", "mg/L", "is not a number"),
        (INLET, "1.2E-", "mg/L", "is not a number"),
        (INLET, "25mph", "mg/L", "“mph” is not a unit of concentration. Use one of: mg/L"),
        ("result/67-56-1/zone-3/1/1", "5", "mg/L", "is gone"),
        ("result/unknown/inlet/1/1", "5", "mg/L", "is gone"),
        ("event/unit", "5", "", "is gone"),
        ("zone/1/aerators_running", "11", "", "only 10 installed"),
        ("zone/1/aerators_running", "2.5", "", "whole number"),
        ("zone/1/temperature", "101", "°C", "not liquid"),
    ],
)
def test_a_bad_cell_gets_a_message_and_the_others_are_saved(send, cell, text, unit, message):
    outcomes = send((cell, text, unit, ""), (OUTLET, "4", "mg/L", ""))["outcomes"]
    assert outcomes[cell]["state"] == "invalid"
    assert message in outcomes[cell]["message"]
    assert Sample.objects.get().location == "outlet"
    assert not ZoneReading.objects.exists()


def test_text_that_no_database_holds_is_refused(send):
    assert "cannot be stored" in send(("event/note", "a\0b", "", ""))["message"]


def test_unlikely_values_are_saved_with_a_warning(send, client, event):
    cells = send(
        ("event/wind", "80", "mph", "8 mph"),
        ("zone/2/biomass", "150", "g/L", ""),
        (INLET, "3", "mg/L", ""),
        (ZONE, "0", "mg/L", ""),
        (OUTLET, "3100", "µg/L", ""),
    )["cells"]
    checks = client.get(f"{event.get_absolute_url()}checks/").text
    assert "over 44.7 mph" in checks and 'data-fields="wind"' in checks
    assert "over 20 g/L" in checks and 'data-fields="zone-2-biomass"' in checks
    assert "not a non-detect" in cells[ZONE]["warning"]
    assert "above the inlet" in cells[OUTLET]["warning"]
    assert Event.objects.get().wind == Quantity(80, "mph")


def test_a_blank_is_no_value_rather_than_zero(send, event):
    make_sample(event, "inlet", "5 mg/L")
    send(("event/wind", " ", "mph", "8 mph"), (INLET, "", "mg/L", "5 mg/L"))
    assert Event.objects.get().wind is None
    assert not Sample.objects.exists()


def test_a_non_detect_keeps_the_limit_that_the_facility_counts(client, event):
    facility = event.unit.facility
    facility.non_detect_level = "reporting_limit"
    changes.save(facility, None)
    make_sample(event, "outlet", detected=False, mdl="0.5 mg/L", reporting_limit="2 mg/L")
    client.force_login(make_member(facility, "viewer"))
    assert 'value="&lt;2"' in client.get(event.get_absolute_url()).text


def test_nd_asks_for_a_limit_and_takes_its_columns(send):
    assert "enter it" in send((OUTLET, "ND", "mg/L", ""))["cells"][OUTLET]["warning"]
    assert send((MDL, "0.5", "mg/L", ""))["cells"][OUTLET]["seen"] == "<0.5 mg/L"
    assert send((MDL, "", "mg/L", "0.5 mg/L"))["outcomes"][MDL]["state"] == "invalid"
    sample = Sample.objects.get()
    assert (sample.value, sample.detected, sample.mdl) == (None, False, Quantity(0.5, "mg/L"))


def test_a_columns_limit_leaves_a_diluted_non_detect_alone(send):
    answer = send((MDL, "0.5", "mg/L", ""), (INLET, "<20", "mg/L", ""), (OUTLET, "ND", "", ""))
    assert answer["cells"][INLET]["seen"] == "<20 mg/L"
    assert answer["cells"][OUTLET]["seen"] == "<0.5 mg/L"
    assert answer["cells"][MDL]["hint"] == "varies"


def test_a_value_typed_over_an_import_no_longer_passes_for_the_files(send, event):
    Event.objects.update(source="log.csv, row 3")
    make_sample(
        event, "outlet", detected=False, mdl="1 mg/L", qualifier="U", source="lab.csv, row 9"
    )
    send(
        (OUTLET, "1.4", "mg/L", "<1 mg/L"),
        ("zone/1/oxygen", "2", "mg/L", ""),
        ("event/wind", "9", "mph", "8 mph"),
    )
    sample = Sample.objects.get()
    assert (sample.source, sample.qualifier) == ("lab.csv, row 9 (edited since)", "")
    assert Event.objects.get().source == "log.csv, row 3 (edited since)"
    assert chain.verify(event.unit.facility).intact


def test_only_the_cell_that_someone_else_changed_is_refused(send, event):
    official = make_member(event.unit.facility, "official", email="o@example.org")
    set_event_field(event, "wind", Quantity(12, "mph"), official)
    outcomes = send(("event/flow", "30", "MGD", "25 MGD"), ("event/wind", "3", "mph", "8 mph"))
    assert outcomes["outcomes"] == {
        "event/flow": {"state": "saved"},
        "event/wind": {
            "state": "conflict",
            "message": "Official (o@example.org) has changed this to “12 mph” meanwhile.",
        },
    }
    stored = Event.objects.get()
    assert (stored.flow, stored.wind) == (Quantity(30, "MGD"), Quantity(12, "mph"))


def test_a_page_opened_before_the_zones_moved_saves_nothing(send, event):
    zones.move_zone(event.unit.zones.first(), 1, None)
    assert "changed the unit's zones" in send((ZONE, "40", "mg/L", ""))["message"]
    assert not Sample.objects.exists()


def test_setting_one_field_checks_its_value_and_version(event):
    reading = make_reading(event, 1, temperature="30 °C")
    warm = Quantity(35, "°C")
    with pytest.raises(changes.Conflict):
        set_event_field(event, "temperature", warm, None, zone=1, expected_version=0)
    with pytest.raises(ValidationError):
        set_event_field(event, "flow", Quantity(0, "MGD"), None)
    with pytest.raises(ValidationError):
        set_event_field(event, "temperature", warm, None, zone=3)
    set_event_field(event, "temperature", warm, None, zone=1, expected_version=reading.version)
    set_event_field(event, "temperature", warm, None, zone=2, expected_version=0)
    assert [each.temperature for each in event.zones.all()] == [warm, warm]


@pytest.mark.parametrize(
    ("text", "value", "limit", "qualifier"),
    [
        ("1.2 J", Quantity(1.2, "mg/L"), None, "J"),
        ("0.5 U", None, Quantity(0.5, "mg/L"), "U"),
        ("<0.5 UJ", None, Quantity(0.5, "mg/L"), "UJ"),
        ("0 U", None, None, "U"),
        ("ND (0.5)", None, Quantity(0.5, "mg/L"), ""),
    ],
)
def test_a_result_is_read_with_the_labs_qualifier(send, text, value, limit, qualifier):
    assert send((INLET, text, "mg/L", ""))["outcomes"][INLET]["state"] == "saved"
    sample = Sample.objects.get()
    assert (sample.value, sample.mdl, sample.qualifier) == (value, limit, qualifier)
    assert sample.detected is (value is not None)
