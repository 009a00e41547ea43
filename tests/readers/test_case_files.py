"""Each file of tests/cases/files has the shape of a real lab's, plant's or weather service's."""

from pathlib import Path

import pytest

import tests
from readers.labs_and_logs.events import NoEvents
from tests.facilities.importing.helpers import open_keys, read
from tests.readers.digests import figures, results

FILES = Path(tests.__file__).parent / "cases" / "files"
INLET = "09-15 inlet 104 mg/L"
OUTLET = "09-15 outlet ND"
BOTH_LIMITS = "MDL 0.25 mg/L RL 1 mg/L"
SECOND_DAY = ["09-16 inlet 118 mg/L", "09-16 outlet 0.91 mg/L"]

LAB_FILES = {
    "crosstab-two-days.csv": [INLET, f"{OUTLET} MDL 0.5 mg/L", *SECOND_DAY],
    "location-qualifier.csv": [INLET, f"{OUTLET} MDL 0.5 mg/L", *SECOND_DAY],
    "format-nondetect.xlsx": [INLET, "09-15 zone-4 0.8 mg/L", f"{OUTLET} MDL 0.5 mg/L"],
    "empty-mdl.csv": [f"{INLET} {BOTH_LIMITS}", f"{OUTLET} {BOTH_LIMITS}"],
    "wqx-template.csv": [f"{INLET} {BOTH_LIMITS}", f"{OUTLET} {BOTH_LIMITS}"],
    "equis-no-header.zip": [f"{INLET} {BOTH_LIMITS}", f"{OUTLET} {BOTH_LIMITS}"],
    "lookup-sheets.xlsx": [INLET, "09-15 outlet 0.7 mg/L"],
    "crosstab-limit-column.csv": [INLET, f"{OUTLET} MDL 0.5 mg/L"],
    "point-name.csv": [f"{INLET} {BOTH_LIMITS}", f"{OUTLET} MDL 1.9 µg/L RL 5 µg/L"],
    "wqp-star.csv": [f"{OUTLET} MDL 0.5 mg/L"],
    "lab-codes.csv": [f"{INLET} RL 1 mg/L", f"{OUTLET} RL 1 mg/L"],
}
LOGS = {
    "wind-sentinel.csv": {"09-15 wind": "5.4 knots", "09-17 wind": "7.1 knots"},
    "wims.csv": {
        **{"09-15 flow": "24.1 MGD", "09-15 biomass": "150 mg/L", "09-15 wind": "6.2 mph"},
        **{"09-16 flow": "25.3 MGD", "09-16 biomass": "162 mg/L", "09-16 wind": "9.4 mph"},
    },
    "time-heading.csv": {
        **{"09-15 flow": "25 MGD", "09-15 temperature 1": "97 °F"},
        **{"09-16 flow": "23 MGD", "09-16 temperature 1": "97 °F"},
    },
    "historian-bad.csv": {"09-15 flow": "25 MGD", "09-15 temperature 1": "98 °F"},
    "day-of-month.csv": {
        **{"09-01 flow": "24.1 MGD", "09-01 biomass": "150 mg/L", "09-01 wind": "5 mph"},
        **{"09-02 flow": "25.3 MGD", "09-02 biomass": "160 mg/L", "09-02 wind": "7 mph"},
    },
    "stat-header.csv": {
        **{"09-15 flow": "24 MGD", "09-15 wind": "6 mph"},
        **{"09-16 flow": "25 MGD", "09-16 wind": "7 mph"},
    },
}


def case(name, **answers):
    return read((FILES / name).read_bytes(), **answers)


@pytest.mark.parametrize("name", LAB_FILES)
def test_a_labs_file_is_read_with_no_question(name):
    parsed = case(name)
    assert results(parsed) == LAB_FILES[name]
    assert {result.date.year for result in parsed.results} == {2025}
    compounds = ["67-56-1", "78-93-3"] if name == "point-name.csv" else ["67-56-1"]
    assert sorted({result.compound for result in parsed.results}) == compounds


@pytest.mark.parametrize("name", LOGS)
def test_a_plants_log_is_read_with_no_question(name):
    assert figures(case(name)) == LOGS[name]


def test_each_day_of_a_summary_keeps_its_own_qualifiers():
    assert [r.qualifier for r in case("crosstab-two-days.csv").results] == ["", "U", "", "J"]


def test_numbered_codes_of_quality_control_are_set_aside():
    assert [(s.place.row, s.is_qc) for s in case("lab-codes.csv").skipped] == [(4, True), (5, True)]


def test_gaps_are_counted():
    notes = [str(note) for note in case("historian-bad.csv").notes]
    assert "row 3, column B (Flow (MGD)): 1 cell has no reading" in notes[0]
    assert notes[0].endswith("Bad Input.") and notes[1].endswith("I/O Timeout.")


def test_the_temperature_of_a_weather_file_is_the_airs():
    assert open_keys(case("air-temp.csv")) == ["wind-height:windspeed"]
    parsed = case("air-temp.csv", **{"wind-height:windspeed": "10 m"})
    assert figures(parsed) == {"09-15 wind": "6.2 mph", "09-16 wind": "9.4 mph"}
    assert "is taken as the air's" in parsed.notes[0].text


def test_noaas_daily_wind_needs_its_unit_and_its_height():
    assert open_keys(case("noaa-wind.csv")) == ["wind-height:usw00000001", "unit"]
    parsed = case("noaa-wind.csv", unit="mph", **{"wind-height:usw00000001": "26ft"})
    assert figures(parsed) == {"09-15 wind": "6.26 mph", "09-16 wind": "9.4 mph"}
    assert {str(condition.height) for condition in parsed.conditions} == {"26 ft"}


@pytest.mark.parametrize("name", ["kor-sonde.csv", "logger-heading.csv", "epoch-time.txt"])
def test_a_tracer_log_is_sent_to_its_own_form(name):
    with pytest.raises(NoEvents, match="tracer's curve"):
        case(name)
