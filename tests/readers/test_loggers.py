"""Made-up files in the shapes that sondes and loggers write."""

import datetime
from pathlib import Path

import pytest

from measures.errors import InputError
from readers.series.curves import attempt_series, read_series
from tests.facilities.importing.helpers import workbook

FILES = Path(__file__).parents[1] / "cases" / "files"
KOR = "Date (MM/DD/YYYY),Time (HH:mm:ss),Time (Fract. Sec),Site Name,Rhodamine ug/L,Temp °C"
TOA5 = """"TOA5","4417","CR1000X","4417","CR1000X.Std.06","CPU:dye.CR1X","31877","Dye"
"TIMESTAMP","RECORD","BattV_Min","Dye_Avg"
"TS","RN","Volts","ppb"
"","","Min","Avg"
"2025-09-15 23:55:00",0,12.8,0
"2025-09-16 00:00:00",1,"NAN",12
"2025-09-16 00:05:00",2,-7999,6
"""
IN_SITU = """Report Date:,9/17/2025 3:54:40 PM
Device Properties
Serial Number,100001
,,Reference Temperature:,25
Log Notes:
Date and Time,Note
9/15/2025 7:23:49 AM,Used Battery: 7%
Log Data:
Record Count,3
,1,100002,Rhodamine
,,Sensor: RWT,Sensor: Cond,
,Elapsed Time,SN#: 100002,SN#: 100003,
Date and Time,Seconds     ,Rhodamine WT Concentration (ppb)  ,Temperature (C)  ,
9/15/2025 8:00:00 AM  ,    0.000,   0.000,  16.080,
9/15/2025 8:05:00 AM  ,  300.000,  12.000,  0.000(ERR),
9/15/2025 8:10:00 AM  ,  600.000,   6.000,  15.978,
"""
SHAPES = {
    "campbell": TOA5,
    "win-situ": IN_SITU,
    "vusitu": '"Location Name = Outlet"\n\n"Date Time","Rhodamine WT (ppb) (100002)","Marked"\n'
    "2025-09-15 08:00:00,0,\n2025-09-15 08:05:00,12,Marked\n2025-09-15 08:10:00,6,\n",
    "unix": "Unix Timestamp, UTC_Date_&_Time, T, Dye\n(Second), (none), (deg C), (ppb)\n"
    + "".join(
        f"{1757923200 + 60 * m}, 2025-09-15 08:{m:02}:00, 20, {c}\n"
        for m, c in ((0, 0), (5, 12), (10, 6))
    ),
    "spaces": "Outlet, east bank\nSeconds  Dye (ppb)\n  0   0\n300  12\n600   6",
    "milliseconds": "ts,Dye (ppb)\n1757923200000,0\n1757923500000,12\n1757923800000,6",
    "six-series": "Date,Time,Temp,Rhodamine\nm/d/y,hh:mm:ss,C,ug/L\n-----,-----,---,---\n"
    "09/01/25,08:00:00,20,0\n09/01/25,08:05:00,20,12\n09/01/25,08:10:00,20,6",
    "newest-first": "TIME (HH:MM:SS),DATE (MM/DD/YYYY),RHODAMINE UG/L-23A100001\n"
    "8:10:00 AM,9/15/2025,6\n8:05:00 AM,9/15/2025,12\n8:00:00 AM,9/15/2025,0",
    "joined": "Date,Time,Dye (ppb),pH\n9/15/2025,0800,0,7\n9/15/2025,0805,12,7\n,MEAN VALUE:,7,6\n"
    "Date,Time,pH,Dye (ppb)\n9/15/2025,0810,7,6",
    "summer-time": "When,Dye (ppb)\n2025-11-02T01:55:00-04:00,0\n2025-11-02T01:00:00-05:00,12\n"
    "2025-11-02T01:05:00-05:00,6",
    "kor-xlsx": workbook(
        Data=[
            ["KOR Export File"],
            ["Devices List:"],
            ["Name", "SN", "Firmware", "Corresponding Data Column(s)"],
            ["EXO2 Sonde", 100001, "1.0.73", 6],
            ["Rhodamine", 100002, "3.0.0", 5],
            KOR.split(","),
            *([45915, (480 + m) / 1440, 0, "Outlet", c, 30] for m, c in ((0, 0), (5, 12), (10, 6))),
        ]
    ),
}


def curve(series):
    (dye,) = (c for c in series.columns if any(w in c.header.lower() for w in ("dye", "rhod")))
    assert (series.questions, series.time.unit) == ([], "s")
    return series.time.values, dye.values, dye.unit


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("epoch-time.txt", ([0, 600, 1200, 1800], [0.1, 14.2, 7.5, 2], "µg/L")),
        ("kor-sonde.csv", ([0, 900, 1800], [0, 12, 6], "µg/L")),
        ("logger-heading.csv", ([0, 300, 600], [0.01, 1.4, 0.75], "mg/L")),
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_the_cases(name, expected, encoding):
    series = read_series((FILES / name).read_text("utf-8").encode(encoding))
    assert curve(series) == expected
    assert not {"#", "Time (Fract. Sec)"} & {column.header for column in series.columns}


def test_a_note_may_be_a_number():
    content = (FILES / "number-note.txt").read_text()
    series = read_series(content, answers={"start": "first"})
    times, values, _ = curve(series)
    assert times == pytest.approx([0, 60, 120, 180, 240], abs=0.1)
    assert (values, series.notes) == ([0.1, 0.1, 24, 18.5, 13.9], [(4, "25 mg/L")])
    assert read_series(content.replace("25 mg/L", "25")).notes == [(4, "25")]


@pytest.mark.parametrize("shape", SHAPES)
def test_shapes(shape):
    assert curve(read_series(SHAPES[shape])) == ([0, 300, 600], [0, 12, 6], "µg/L")


def test_codes_and_status_words_are_gaps_and_are_counted():
    column = read_series("t,c\n0,1\n1,-9999\n2,Bad Input\n3,-888.88\n4,-0.2").columns[1]
    assert column.values == [1, None, None, None, -0.2]
    assert (
        "1 row with “Bad Input”" in column.gaps and "2 rows with “-9999”, “-888.88”" in column.gaps
    )


def test_a_code_that_could_be_a_reading_is_asked_about():
    content = "t,c\n0,1\n1,9999\n2,3"
    (question,) = read_series(content).questions
    for answer, value in (("missing", None), ("reading", 9999)):
        assert read_series(content, answers={question.key: answer}).columns[1].values[1] == value
    assert read_series("t,c\n0,9950\n1,9999").columns[1].values == [9950, 9999]


@pytest.mark.parametrize(
    ("header", "days", "answer"),
    [
        ("Date (MM/DD/YYYY)", ("02/09/2025", "03/09/2025"), "day-first"),
        ("Date", ("25/09/15", "25/09/16"), "year-first"),
    ],
)
def test_dates_that_leap_are_asked_about(header, days, answer):
    content = f"{header},Time,Dye\n{days[0]},23:00,0\n{days[0]},23:30,1\n{days[1]},00:00,2"
    assert [question.key for question in read_series(content).questions] == ["date-leap"]
    assert read_series(content, answers={"date-leap": answer}).time.values == [0, 1800, 3600]


def test_two_columns_that_could_be_the_time_are_asked_about():
    content = "Day,Hours,Dye\n1,0,0\n1,5,3"
    assert [question.key for question in read_series(content).questions] == ["time-column"]
    assert read_series(content, answers={"time-column": "B"}).time.values == [0, 5]


def test_excel_days_are_asked_about():
    series = read_series("Time,Dye\n45915.25,0\n45915.5,3", answers={"serial": "date"})
    assert series.time.values == [0, 21600]
    assert series.origin.text == str(datetime.datetime(2025, 9, 15, 6))


def test_the_user_can_point_at_the_readings():
    content = "1,2,3\nx,y\n7,0.5,0\n7,1.5,10\n7,0.7,20\n7,1O,5"
    assert attempt_series(content, {}).excerpt[2] == (3, ["7", "0.5", "0"])
    series = read_series(content, answers={"first-row": "3", "last-row": "5", "time": "C"})
    assert (series.time.values, series.columns[1].values) == ([0, 10, 20], [0.5, 1.5, 0.7])


@pytest.mark.parametrize(
    "answers", [{"first-row": "x"}, {"first-row": "99"}, {"last-row": "1"}, {"time": "ZZ"}]
)
def test_pointing_amiss(answers):
    with pytest.raises(InputError, match=r"number of a row|between those rows|no column"):
        read_series(TOA5, answers=answers)


def test_a_hidden_row_is_asked_about():
    def write(sheet):
        for number, row in enumerate([["t", "c"], [0, 1], [5, 80], [10, 2]]):
            sheet.write_row(number, 0, row)
        sheet.set_row(2, None, None, {"hidden": True})

    content = workbook(Dye=write)
    assert [question.key for question in read_series(content).questions] == ["hidden-rows"]
    assert read_series(content, answers={"hidden-rows": "skip"}).columns[1].values == [1, 2]
