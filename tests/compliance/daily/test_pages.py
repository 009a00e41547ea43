"""The month's grid, the ranges, the charts and the excursions."""

import pytest

from compliance.monitoring.saving import add_standard_parameters
from facilities import changes, places
from facilities.models import Determination
from tests.compliance.daily.helpers import day
from tests.facilities.importing.helpers import import_file
from tests.factories import make_event, make_reading
from tests.forms_engine.web.helpers import text_of


def test_a_cell_is_saved_judged_and_guarded(plant):
    plant.with_half_year()
    outcome, cell = plant.type_in("2025-07-01", "bod", "45", seen="22")
    assert (outcome["state"], cell["warning"]) == ("saved", "")
    assert "at most 45 mg/L" in plant.type_in("2025-07-01", "bod", "45.01", seen="45")[1]["warning"]
    outcome, _ = plant.type_in("2025-07-01", "bod", "20", seen="22")
    assert outcome["state"] == "conflict" and "Preparer" in outcome["message"]
    for key, text, words in (("bod", "ND", "give the limit"), ("hours", "25", "0 to 24")):
        outcome, _ = plant.type_in("2026-01-02", key, text)
        assert outcome["state"] == "invalid" and words in outcome["message"]
    assert plant.type_in("2026-01-04", "bod", "20")[0]["state"] == "invalid"
    assert plant.type_in("2026-01-02", "flow", "900 gpm")[1]["seen"] == "900 gpm"
    assert [plant.type_in("2026-01-02", key, "")[1]["hint"] for key in ("bod", "power")] == [
        "awaited",
        "missing",
    ]
    plant.type_in("2025-07-02", "power", "21000", seen="2100")
    checks = plant.client.get(plant.url("log_checks"), {"month": "2025-07"}).text
    assert 'data-fields="log-2025-07-02-power"' in checks


def test_a_page_made_before_a_unit_changed_may_not_save(plant):
    add_standard_parameters(plant.unit, None)
    body = {"basis": "hours hr; flow gpm", "edits": []}
    assert plant.client.post(plant.url("save_log"), body, "application/json").status_code == 409


@pytest.mark.parametrize("month", ["2026-02", "0001-01", "9999-12", "x", "2025-W01"])
def test_a_month_that_cannot_be_shown_says_so(plant, month):
    add_standard_parameters(plant.unit, None)
    assert "Give a month that has begun" in plant.text("log", month=month)


def test_ranges_are_offered_from_the_tests_that_met_the_limit(plant):
    plant.with_half_year()
    for first, last, verdict in (("07-01", "07-03", "met"), ("09-10", "09-12", "not-met")):
        data = {"first": f"2025-{first}", "last": f"2025-{last}", "fbio": 0.9, "verdict": verdict}
        changes.save(Determination(unit=plant.unit, kind="test", data=data), None)
    text = plant.text("ranges")
    # July 1 to 3: BOD 22, 16 and 26; MLVSS 146, 154 and 157.
    for words in ("daily at most 26 mg/L", "average at most 21.3333 mg/L", "at least 146 mg/L"):
        assert words in text
    charts = plant.client.get(plant.url("monitoring")).text
    for words in (
        "Day of a signed test",
        "Outside its range",
        "Monthly maximum",
        "Tests&#x27; lowest",
    ):
        assert words in charts
    assert "average of December 2025 20.1 mg/L" in text_of(charts)


def test_without_a_log_the_ranges_come_from_the_zones_of_the_tests(plant):
    add_standard_parameters(plant.unit, None)
    for date, levels, running in (("07-01", (160, 130), (10, 8)), ("07-02", (170, 150), (9, None))):
        event = make_event(plant.unit, day(f"2025-{date}"), biomass=None)
        for zone, level, count in zip((1, 2), levels, running, strict=True):
            make_reading(event, zone, biomass=f"{level} mg/L", aerators_running=count)
    data = {"first": "2025-07-01", "last": "2025-07-02", "fbio": 0.9, "verdict": "met"}
    changes.save(Determination(unit=plant.unit, kind="test", data=data), None)
    text = plant.text("ranges")
    # 18 aerators of 75 hp; the day with a zone uncounted says nothing.
    for words in ("at least 145 mg/L", "at least 1,350 hp", "no reading on 1 of those days"):
        assert words in text
    assert plant.type_in("2025-07-01", "power", "1200")[0]["state"] == "saved"
    assert "at least 1,200 hp" in plant.text("ranges")


def test_a_plant_with_no_time_zone_may_log_a_day_ahead_of_utc(plant):
    import_file(plant.unit, "Date,Operating hours,Aerator power (hp)\n2026-01-04,24,1500\n")
    assert plant.type_in("2026-01-04", "power", "1400", seen="1500")[0]["state"] == "saved"
    for name in ("monitoring", "log_checks", "ranges", "excursions", "reports", "emissions"):
        plant.text(name)
    assert plant.client.get("/").status_code == 200


def test_a_range_holds_from_its_date_and_is_never_ended_by_accident(plant):
    bod = plant.with_half_year().unit.parameters.get(key="bod")
    given = {
        "parameter": bod.pk,
        "averaging": "month",
        "start": "2025-11-01",
        "reference": "Letter",
    }
    assert (
        "Give a minimum, a maximum or both" in plant.client.post(plant.url("add_range"), given).text
    )
    assert plant.client.post(plant.url("add_range"), given | {"maximum": "24"}).status_code == 302
    assert "2025-07-01 to 2025-10-31" in plant.text("ranges")
    assert "averaged 26.10 mg/L in November 2025" in plant.text("excursions")
    again = plant.client.post(plant.url("add_range"), given | {"maximum": "25"})
    assert "already starts on this day" in again.text


def test_causes_are_recorded_and_stay_text(plant):
    plant.with_half_year()
    note = {
        "date": "2025-09-09",
        "cause": "process",
        "explanation": "<b>Spill</b>",
        "action": "Dam",
    }
    refused = plant.client.post(plant.url("add_excursion_note"), note)
    assert "No parameter is outside its range" in refused.text
    for name, values in {
        "add_excursion_note": note | {"date": "2025-09-10"},
        "add_downtime_note": {"first": "2025-11-27", "last": "2025-11-27", "cause": "calibration"},
        "add_malfunction": {
            "date": "2025-09-09",
            "hours": "6.5",
            "equipment": "process",
            "description": "Seal",
        },
    }.items():
        assert plant.client.post(plant.url(name), values).status_code == 302
    page = plant.client.get(plant.url("excursions")).text
    for words in (
        "&lt;b&gt;Spill",
        "control calibrations",
        "6.5 hours",
        "unsafe-day/?date=2025-08-12",
    ):
        assert words in page


def test_the_report_s_places_lead_to_their_fields(plant):
    plant.with_half_year()
    for place in (
        "log/2025-08-12/bod",
        "monitoring/excursion/2025-09-10",
        "monitoring/downtime/2025-11-27",
    ):
        path, _, fragment = places.locate(plant.unit, place, editing=True).partition("#")
        assert f'id="{fragment}"' in plant.client.get(path).text


def test_an_event_s_value_shows_in_the_grid(plant):
    add_standard_parameters(plant.unit, None)
    make_event(plant.unit, day("2025-12-02"))
    assert 'data-hint="event"' in plant.client.get(plant.url("log"), {"month": "2025-12"}).text


def test_the_unsafe_day_takes_the_log_s_conditions(plant):
    plant.with_half_year()
    url = plant.url("unsafe_day")
    form = plant.client.get(url, {"date": "2025-07-02"}).context["form"]
    assert [str(form.recorded[key]) for key in ("flow", "temperature")] == ["26 MGD", "95 °F"]
    assert not plant.client.get(url, {"date": "2025-06-30"}).context["form"].recorded
