import pytest

from measures.errors import InputError
from readers.cells.names import Vocabulary
from readers.labs_and_logs.events import read_events
from tests.facilities.importing.helpers import open_keys, read
from tests.readers.digests import figures

AT_10_M = {"wind-height:kxyz": "10 m"}


def flows(*readings):
    return "Timestamp,Flow (MGD)\n" + "\n".join(f"{when},{flow}" for when, flow in readings)


@pytest.mark.parametrize(
    ("heading", "good", "bad"), [("Questionable", "FALSE", "TRUE"), ("Good", "True", "False")]
)
def test_a_historians_doubtful_readings_are_left_out(heading, good, bad):
    content = (
        f"Name,Timestamp,Value,UnitsAbbreviation,{heading}\n"
        f"Flow,15-Sep-25 00:00:00,24,MGD,{good}\nFlow,15-Sep-25 01:00:00,240,MGD,{bad}"
    )
    assert figures(read(content)) == {"09-15 flow": "24 MGD"}


@pytest.mark.parametrize(
    "stamps",
    [
        ("2025-09-15T22:00:00Z", "2025-09-16T02:00:00Z"),
        ("1757973600", "1757988000"),
        ("1757973600000", "1757988000000"),
    ],
)
def test_a_log_in_utc_can_be_moved_to_the_plants_clock(stamps):
    content = flows(*zip(stamps, (24, 26), strict=True))
    assert "UTC" in read(content).notes[0].text
    assert figures(read(content)) == {"09-15 flow": "24 MGD", "09-16 flow": "26 MGD"}
    assert figures(read(content, utc="-6")) == {"09-15 flow": "25 MGD"}


@pytest.mark.parametrize("corner", ["Parameter", "Day", ""])
def test_a_month_with_a_column_for_each_day(corner):
    days = ",".join(map(str, range(1, 32)))
    content = f"{corner},Units,{days},Avg\nFlow,MGD,24,25{',' * 29},24.5\nMLVSS,mg/L,,150"
    expected = {"09-01 flow": "24 MGD", "09-02 flow": "25 MGD", "09-02 biomass": "150 mg/L"}
    assert figures(read(f"September 2025\n{content}")) == expected
    assert open_keys(read(content)) == ["month"]
    assert figures(read(content, month="2025-09")) == expected


def test_aerators_that_are_down_are_no_zone():
    parsed = read("Date,Flow (MGD),Aerators down\n2025-09-15,24,2")
    assert figures(parsed) == {"09-15 flow": "24 MGD"}


def test_a_services_own_name_for_the_wind():
    content = (
        "Station_ID,Date_Time,air_temp_set_1,wind_speed_set_1,peak_wind_speed_set_1,wind_gust_set_1"
        "\n,,Fahrenheit,Miles/hour,Miles/hour,Miles/hour\nKXYZ,09/15/2025 00:53 CDT,70,5.75,20,21"
    )
    assert figures(read(content, **AT_10_M)) == {"09-15 wind": "5.75 mph"}


def test_a_file_of_wind_alone_that_is_described_by_hand_is_asked_its_height():
    columns = {"A": {"is": "date"}, "C": {"is": "wind", "unit": "m/s"}}
    layout = {"header_rows": [1], "columns": columns}
    parsed = read_events(b"Tag,TM,FM\n2025-09-15,21,3.1", {}, Vocabulary(), layout)
    assert open_keys(parsed) == ["wind-height:fm"]


def test_hourly_station_data_leave_out_what_failed_its_check():
    row = "KXYZ|2025-09-15T{}:53:00|21.1|180|{}|{}".format
    top = "STATION|DATE|temperature|wind_direction|wind_speed|wind_speed_Quality_Code"
    content = "\n".join([top, row(10, 3.1, 5), row(11, 4.1, ""), row(12, 44.1, 7)])
    assert figures(read(content, **AT_10_M)) == {"09-15 wind": "3.6 m/s"}


def test_readings_that_crowd_into_an_upset_get_a_question():
    # By trapezoids: 20 hours at 24, an hour at 14, and three hours less a minute at 4.
    times = {"00:00": 24, "20:00": 24, "21:00": 4, "22:00": 4, "23:00": 4, "23:59": 4}
    content = flows(*((f"2025-09-15 {time}", flow) for time, flow in times.items()))
    assert open_keys(read(content)) == ["spacing"]
    [weighted] = read(content, spacing="weighted").conditions
    assert weighted.value.number == pytest.approx((1200 * 24 + 60 * 14 + 179 * 4) / 1439)
    assert read(content, spacing="plain").conditions[0].value.number == pytest.approx(64 / 6)


def test_the_midnight_that_closes_an_export_is_no_day():
    day = [(f"2025-09-15 {hour}:00", 24 + hour % 12 / 3) for hour in (0, 6, 12, 18)]
    parsed = read(flows(*day, ("2025-09-16 0:00", 12)))
    assert figures(parsed) == {"09-15 flow": "25 MGD"}
    assert [remark.place.row for remark in parsed.skipped] == [6]


def test_a_periods_average_belongs_to_the_day_of_its_start():
    content = "End Time,Start Time,Flow (MGD)\n2025-09-16 00:00,2025-09-15 00:00,24"
    assert figures(read(content)) == {"09-15 flow": "24 MGD"}


def test_the_first_after_the_thirtieth_is_of_another_month():
    with pytest.raises(InputError, match="day 1 follows day 30"):
        read("September 2025\nDay,Flow (MGD)\n30,25\n1,26")
