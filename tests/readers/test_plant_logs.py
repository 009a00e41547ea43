import datetime

import pytest

from measures.errors import InputError
from readers.cells.figures import FIGURES, Figure
from readers.cells.names import Vocabulary
from readers.labs_and_logs.events import NoEvents, read_events
from tests.facilities.importing.helpers import open_keys, read, workbook
from tests.readers.digests import figures

FLOW_AND_TEMPERATURE = {"09-15 flow": "24 MGD", "09-15 temperature 1": "98 °F"}


@pytest.mark.parametrize(
    "content",
    [
        ",1001,1002\n,Influent,Zone 1\n,Flow,Temp\nDate,MGD,Deg F\n9/15/2025,24,98",
        "Date,Influent,Zone 1\n,Flow,Temp\n,MGD,F\n9/15/2025,24,98",
        ",Influent,Zone 1\n,Flow,Temp\n,MGD,F\n9/15/2025,24,98",
        ",,Zone 1\n,Influent,Water\nDate,Flow,Temp\n,(MGD),(F)\n9/15/2025,24,98",
        ",Flow,,Zone 1 temp,\nDate,Max,Avg,Min,Avg\n,MGD,MGD,F,F\n9/15/2025,30,24,90,98",
        ",Flow,,Zone 1 temp,\n,MGD,,F,\nDate,Max,Avg,Min,Avg\n9/15/2025,30,24,90,98",
        "Date,Flow Max (MGD),Flow Avg (MGD),Zone 1 temp avg (F)\n9/15/2025,30,24,98",
        ",Effluent,Influent,Air,Zone 1\nDate,Flow,Flow,Temp,Temp\n,MGD,MGD,F,F\n9/15/2025,9,24,60,98",
        ",Flow,BOD,Zone 1 temp\nDate,MGD,lb/day,F\n9/15/2025,24,5000,98",
        "Date,1 - Influent Flow {MGD},2150 - Zone 1 Temp (F)\n9/15/2025,24,98",
        "Year,Month,Day,Flow (MGD),Zone 1 temp (F)\n2025,9,15,24,98",
        "Month,Day,Year,Flow (MGD),Zone 1 temp (F)\nSep,15,2025,24,98",
        "Report for September 2025\nDate,Day,Flow (MGD),Zone 1 temp (F)\n15,Mon,24,98",
        "Month:,September,Year:,2025\nDay,Flow (MGD),Zone 1 temp (F)\n15,24,98\n31,,",
        "Printed 2-Oct-2025\nMonth: 9/2025\nDay,Flow (MGD),Zone 1 temp (F)\n15,24,98",
        "Parameter,Units,9/15/2025\nFlow,MGD,24\nZone 1 temp,F,98",
        "Timestamp,Flow (MGD),Timestamp,Zone 1 temp (F)\n9/15/2025 1:00,24,9/15/2025 2:00,98",
        "Tag,Time,Value,Units\nFlow,9/15/2025 1:00,24,MGD\nZone 1 temp,9/15/2025 1:00,98,F",
        *(
            f"{name},Flow (MGD),Zone 1 temp (F)\n2025-09-15 06:00,24,98"
            for name in ("", "Time", "DateTime", "t_stamp", "Local Time", "Interval start", "TS")
        ),
    ],
    ids=lambda content: content[:40],
)
def test_the_ways_that_plants_write_a_day(content):
    assert figures(read(content)) == FLOW_AND_TEMPERATURE


def test_a_variables_number_is_no_location_unless_it_could_be_a_zones():
    assert figures(read("Date,2101 - MLVSS (mg/L)\n2025-09-15,150")) == {
        "09-15 biomass": "150 mg/L"
    }
    assert open_keys(read("Date,2 - MLVSS (mg/L)\n2025-09-15,150")) == ["location:2"]


def test_a_flow_under_effluent_is_not_the_flow():
    parsed = read(",Effluent,\nDate,Flow (MGD),MLVSS (mg/L)\n2025-09-15,9,150")
    assert "09-15 flow" not in figures(parsed)


def test_the_month_comes_from_the_tab_or_is_asked():
    header = ["Day", "Flow (MGD)"]
    book = workbook(**{"Sep 2025": [header, [1, 24]], "Oct-25": [header, [1, 25]]})
    assert figures(read(book)) == {"09-01 flow": "24 MGD", "10-01 flow": "25 MGD"}
    content = "Day,Flow (MGD)\n1,24\n31,25"
    assert open_keys(read(content)) == open_keys(read(content, month="Sept")) == ["month"]
    [problem] = read(content, month="2025-09").problems
    assert str(problem) == "row 3, column A (Day): September 2025 has no day 31."


def test_months_under_each_other():
    block = "{} 2025\nDay,Flow (MGD)\n1,{}\n2,\n".format
    assert figures(read(block("September", 24) + block("October", 25))) == {
        "09-01 flow": "24 MGD",
        "10-01 flow": "25 MGD",
    }
    with pytest.raises(InputError, match="row 5: day 1 follows day 30"):
        read("September 2025\nDay,Flow (MGD)\n29,24\n30,24\n1,25")


def test_a_historians_tags_are_asked_about_once():
    content = (
        "DateTime,TagName,Value,Quality\n"
        "9/15/2025 0:00,FI101.PV,23,Good\n9/15/2025 8:00,FI101.PV,0,Bad\n"
        "9/15/2025 16:00,FI101.PV,25,Good\n9/15/2025 0:00,TI7.PV,98,Good\n"
        "9/15/2025 8:00,TI7.PV,12,Uncertain\n9/15/2025 0:00,PH3.PV,7,Good"
    )
    assert open_keys(read(content)) == ["compound:fi101pv", "compound:ti7pv", "compound:ph3pv"]
    answers = {
        "compound:fi101pv": "flow",
        "compound:ti7pv": "temperature",
        "compound:ph3pv": "skip",
    }
    assert open_keys(read(content, **answers)) == ["unit:fi101pv:flow", "location:ti7pv"]
    answers |= {"unit:fi101pv:flow": "MGD", "location:ti7pv": "zone-1"}
    answers |= {"unit:ti7pv:temperature": "°F"}
    assert open_keys(read(content, **answers)) == ["qualifier:status:uncertain"]
    answers["qualifier:status:uncertain"] = "skip"
    assert figures(read(content, **answers)) == FLOW_AND_TEMPERATURE


def test_a_status_belongs_to_its_own_figure():
    content = "Date,Flow (MGD),Status,Zone 1 temp (F),Status\n2025-09-15,0,Bad,98,Good"
    assert figures(read(content)) == {"09-15 temperature 1": "98 °F"}


@pytest.mark.parametrize(
    "word", ["Shutdown", "Comm Fail", "[-11059] No Good Data For Calculation", "???", "-9999"]
)
def test_a_status_word_or_a_missing_code_is_a_gap(word):
    parsed = read(f"Date,Temp (F)\n2025-09-15,{word}\n2025-09-16,99.9")
    assert figures(parsed) == {"09-16 temperature": "99.9 °F"}
    assert word in parsed.notes[0].text


def test_a_number_that_may_be_a_missing_code_gets_a_question():
    content = "Date,Flow (gpm)\n2025-09-15,9999"
    assert open_keys(read(content)) == ["missing:9999"]
    assert figures(read(content, **{"missing:9999": "keep"})) == {"09-15 flow": "9999 gpm"}
    assert figures(read(content, **{"missing:9999": "skip"})) == {}


def test_quarter_hours_are_averaged_and_short_days_pointed_out():
    start = datetime.datetime(2025, 9, 15)
    rows = [
        f"{start + datetime.timedelta(minutes=15 * n)},{20 + n % 2 * 4},{14 if n % 96 > 9 else 2}"
        for n in range(96 * 3 + 4)
    ]
    parsed = read("\n".join(["Time,Flow (MGD),Zone 1 aerators running", *rows]))
    assert figures(parsed)["09-16 flow"] == "22 MGD"
    assert figures(parsed)["09-16 aerators_running 1"] == "14"
    assert parsed.notes[0].text.endswith("these have far fewer: 2025-09-18 (4).")


def test_two_columns_of_one_figure_are_not_averaged_unasked():
    content = "Time,Flow (MGD),Flow rate (MGD)\n2025-09-15 00:00,10,14\n2025-09-15 01:00,10,14"
    assert open_keys(read(content)) == ["repeats"]


def test_flags_in_an_unused_column_of_a_log_get_a_question():
    assert open_keys(read("Date,Flow (MGD),Signal\n2025-09-15,0,BAD")) == ["column:signal"]
    assert figures(read("Date,Flow (MGD),BOD (mg/L)\n2025-09-15,24,<2")) == {"09-15 flow": "24 MGD"}


def test_further_figures_need_only_be_listed():
    more = {
        "hours": Figure("Operating hours", "number"),
        "power": Figure("Aerator power", "power", "horsepower"),
        "bod": Figure("Outlet soluble BOD5", "concentration", keeps_non_detects=True),
    }
    content = (
        b"Date,Operating hours,Aerator power (hp),Outlet soluble BOD5 (mg/L)\n2025-07-01,24,2025,<2"
    )
    parsed = read_events(content, {}, Vocabulary(figures=FIGURES | more))
    assert figures(parsed) == {
        "07-01 hours": "24",
        "07-01 power": "2025 hp",
        "07-01 bod": "2 mg/L",
    }
    assert [condition.detected for condition in parsed.conditions] == [True, True, False]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("Shift,Flow (MGD),Wind (mph)\nA,24,5", "no column holds the dates. Row 1 has “Shift”"),
        ("Date,Operator\n2025-09-15,night shift", "no heading is known as a result or a figure"),
        ("1,2,3\n4,5,6", "no row near the top reads as a header"),
        ("DateTime,FIT_101.PV,TT_201.PV\n9/15/2025 0:00,24,98", "no heading is known as a result"),
        ("a,b\n1,2", "the headings are not known"),
        ('{"results": [1, 2]}', "JSON"),
        ("STATION,DATE,PRCP,TMAX\nUSW1,2025-09-15,0.1,80", "known as the average wind speed"),
    ],
)
def test_a_refusal_names_its_cause(content, cause):
    with pytest.raises(NoEvents, match=cause):
        read(content)
