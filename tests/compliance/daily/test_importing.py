"""A daily log through the importer."""

import json

import pytest

from compliance.monitoring.records import timeline_of
from compliance.monitoring.saving import add_standard_parameters
from facilities import chain
from facilities.importing import exporting, undoing
from facilities.models import ZoneReading
from forms_engine.methods.monitoring.excursions import find_excursions
from tests.compliance.daily.helpers import HALF_YEAR, LOG, day, rows_of
from tests.facilities.importing import helpers
from tests.facilities.importing.helpers import import_file, plan_of, send
from tests.factories import make_event, make_unit
from tests.forms_engine.web.helpers import text_of

WITH_WIND = (
    "Date,Flow (MGD),Wind (mph),Soluble BOD5 (mg/L)\n2025-07-01,25,8,20\n2025-07-02,26,9,21\n"
)


def test_the_half_year_becomes_a_log_and_no_events(plant):
    page = plant.client.get(send(plant.unit, LOG, "log.csv").get_absolute_url()).text
    assert "Columns not used" not in page and "to read before you import" not in page
    plant.with_half_year()
    expected = json.loads((HALF_YEAR / "expected.json").read_text())["summary"]
    timeline = timeline_of(plant.unit, day("2026-01-01"))
    assert sum(timeline.hours.values()) == expected["operating_hours"]
    found = find_excursions(timeline, subpart_s=True)
    assert [[str(each.first), str(each.last)] for each in found] == expected["excursions"]
    assert plant.readings()["2025-07-09"]["bod"] == "<4 mg/L"
    assert not plant.unit.events.exists() and chain.verify(plant.unit.facility).intact
    export = plant.client.get(plant.url("export_log")).content
    assert set(plan_of(plant.unit, export).counts) == {"unchanged"}


@pytest.mark.parametrize("monitored", [False, True])
def test_a_test_s_log_still_feeds_its_events(plant, monitored):
    unit = helpers.mill_unit(plant.unit.facility, "Mill basin")
    if monitored:
        add_standard_parameters(unit, None)
    import_file(unit, helpers.LOG)
    assert unit.events.filter(flow__isnull=False, wind__isnull=False).count() == 16
    assert not unit.logged_days.exists()


def test_a_daily_log_gives_its_wind_only_to_sampled_days_unless_told_otherwise(plant):
    add_standard_parameters(plant.unit, None)
    make_event(plant.unit, day("2025-07-02"), flow=None, wind=None)
    assert len(plan_of(plant.unit, WITH_WIND, **{"kind-of-log": "test"}).new_dates) == 1
    import_file(plant.unit, WITH_WIND)
    event = plant.unit.events.get()
    assert (event.flow, str(event.wind)) == (None, "9 mph")
    assert plant.readings()["2025-07-02"] == {"flow": "26 MGD", "bod": "21 mg/L"}


def test_a_short_test_s_log_with_bod_starts_no_daily_log(plant):
    import_file(plant.unit, WITH_WIND)
    assert plant.unit.events.count() == 2 and not plant.unit.parameters.exists()


def test_only_the_outlet_s_bod_is_logged(plant):
    add_standard_parameters(plant.unit, None)
    lab = f"{helpers.HEADER}\nInlet,2025-07-01,sBOD5,300,mg/L\nOutlet,2025-07-01,sBOD5,<4,mg/L\n"
    import_file(plant.unit, lab)
    wide = "Date,Influent BOD (mg/L),Effluent BOD (mg/L),Aerator HP\n2025-07-02,310,22,2025\n"
    upload = import_file(plant.unit, wide)
    assert "total BOD" in upload.lines.get(outcome="note").text
    assert plant.readings() == {
        "2025-07-01": {"bod": "<4 mg/L"},
        "2025-07-02": {"bod": "22 mg/L", "power": "2025 hp"},
    }


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("2025-07-01,25,20", "0 to 24 operating hours"),
        ("2026-07-01,24,", "has not come yet"),
        ("2025-07-01,8,20\n2025-07-01,8,20", "Give the day's total"),
        ("2025-07-01,24,ND", "is a non-detect"),
    ],
)
def test_what_no_log_can_hold_is_refused(plant, rows, words):
    plan = plan_of(plant.unit, f"Date,Operating hours,sBOD5 (mg/L)\n{rows}\n")
    assert [words in each.text for each in plan.entries if each.outcome == "problem"] == [True]


def test_a_slip_is_flagged_in_the_preview_with_its_cell(plant):
    slipped = LOG.replace("07/02/2025,24,26.0,95,154,2100", "07/02/2025,24,26.0,95,154,21000")
    short = "\n".join(slipped.splitlines()[:20])
    text = text_of(plant.client.get(send(plant.unit, short).get_absolute_url()).text)
    assert "Aerator horsepower, 2025-07-02 is 21,000 hp" in text
    assert "row 3, column F (Aerator power (hp))" in text


def test_a_plant_s_own_parameters_are_read_and_written(plant):
    for name, unit in (("pH", ""), ("=ORP", "mV"), ("Outlet methanol", "ppm")):
        plant.client.post(
            plant.url("add_parameter"), {"name": name, "measured_in": unit, "days_late": "0"}
        )
    header = "Date,pH,ORP (mV),Outlet methanol in the log (ug/L),Zone 1 pH"
    make_event(plant.unit, day("2025-07-01"))
    import_file(plant.unit, f"{header}\n2025-07-01,7.2,-150,<500,6.9\n")
    assert plant.readings()["2025-07-01"] == {
        "ph": "7.2",
        "orp": "-150 mV",
        "outlet-methanol": "<500 µg/L",
    }
    assert ZoneReading.objects.get().ph == 6.9
    export = plant.client.get(plant.url("export_log")).content
    assert rows_of(export)[0][3] == "'=ORP (mV)" and rows_of(export)[1][2:] == [
        "7.2",
        "-150",
        "<0.5",
    ]
    assert set(plan_of(plant.unit, export).counts) == {"unchanged"}
    assert plan_of(plant.unit, "Date,ORP (V)\n2025-07-02,0.1\n").counts["problem"] == 1


def test_undoing_keeps_what_was_typed_since_and_what_came_before(plant):
    header = "Date,sBOD5 (mg/L),MLVSS (mg/L)"
    first = import_file(plant.unit, f"{header}\n2025-07-01,20,150\n2025-07-02,21,151\n", "a.csv")
    second = import_file(plant.unit, f"{header}\n2025-07-01,25,\n2025-07-03,22,152\n", "b.csv")
    plant.type_in("2025-07-03", "bod", "23", seen="22")
    assert undoing.undo(first, None).summary == "3 values taken back, 1 kept as changed since"
    assert plant.unit.logged_days.first().source == "b.csv, row 2"
    undoing.undo(second, None)
    assert plant.readings() == {"2025-07-03": {"bod": "23 mg/L"}}
    assert plant.unit.logged_days.get().source == ""


def test_a_zone_s_water_quality_goes_in_and_out(plant):
    header = "Date,Zone 1 pH,Zone 2 COD (mg/L),Zone 2 TDS (g/L)"
    upload = import_file(plant.unit, f"{header}\n2025-07-01,7.25,410,1.2\n")
    other = make_unit(zones=2)
    import_file(other, exporting.as_csv(exporting.log_tab(plant.unit, blank=False)))
    first, second = other.events.get().zones.all()
    assert (first.ph, str(second.cod), str(second.dissolved_solids)) == (
        7.25,
        "410 mg/L",
        "1.2 g/L",
    )
    assert plan_of(other, "Date,Zone 1 pH\n2025-07-02,72\n").counts == {"problem": 1}
    undoing.undo(upload, None)
    assert not plant.unit.events.exists()
