import datetime

import pytest

from measures.errors import InputError
from readers.series.curves import read_series
from tests.facilities.importing.helpers import workbook

DYE_LOG = (
    "Day fraction since midnight on \tConcentration (volts)\tVolts (volts)\n"
    "0.5000\t1.0\tNaN\n0.5001\t1.2\tNaN\ndye\n0.5002\t1.1\tNaN\n0.5003\t5.5\tNaN\n"
)


def test_a_dye_log_starts_at_its_note_when_told_to():
    assert [question.key for question in read_series(DYE_LOG).questions] == ["start"]
    series = read_series(DYE_LOG, answers={"start": "4"})
    assert [(c.unit, c.values) for c in series.columns] == [("s", [0, 8.64]), ("volts", [1.1, 5.5])]
    assert (series.rows, series.notes) == ([5, 6], [(4, "dye")])
    assert series.baseline == {"Concentration (volts)": pytest.approx(1.1)}
    assert read_series(DYE_LOG, answers={"start": "first"}).time.values == [0, 8.64, 17.28, 25.92]


@pytest.mark.parametrize(
    ("content", "unit", "times"),
    [
        ("t,c\n0,0\n5,3", "", [0, 5]),
        ("0\t0\n5\t3", "", [0, 5]),
        ("0   0\n5   3", "", [0, 5]),
        ("Run 7\n\nTime (min);Dye (ppb)\n0;0\n2,5;3", "min", [0, 2.5]),
        ("Time,Dye\nhr,ug/L\n0,0\n5,3", "hr", [0, 5]),
        ("Time (min),Dye (ppb)\nmin,-\n0,0\n5,3", "min", [0, 5]),
        ("Minutes,Dye\n0,0\n5,3\nTotal,3", "min", [0, 5]),
        ("Time,Dye\n23:50,0\n00:10,3", "s", [0, 1200]),
        ("Time,Dye\n11:30 AM,0\n1:00 PM,3", "s", [0, 5400]),
        ("Time (mm:ss),Dye\n00:00,0\n01:30,3", "s", [0, 90]),
        ("Date,Time,Dye\n6/13/2025,08:00,0\n6/15/2025,07:00,3", "s", [0, 169200]),
        ("When,Dye\n2025-06-02 08:00,0\n2025-06-02 08:05:30,3", "s", [0, 330]),
        (
            workbook(
                A=[
                    ["Time", "Dye"],
                    *([datetime.datetime(2025, 6, 2, h), c] for h, c in ((8, 0), (9, 3))),
                ]
            ),
            "s",
            [0, 3600],
        ),
    ],
    ids=range(13),
)
def test_times(content, unit, times):
    series = read_series(content)
    assert (series.questions, series.time.unit, series.time.values) == ([], unit, times)
    assert series.columns[-1].values == [0, 3]


def test_a_stopwatch_is_not_taken_for_a_clock():
    content = "Time,Dye\n0:00,0\n1:30,3"
    assert [question.key for question in read_series(content).questions] == ["clock"]
    assert read_series(content, answers={"clock": "minutes"}).time.values == [0, 90]


def test_non_detects_and_blanks_are_not_zero():
    series = read_series("Hours,Methanol (mg/L),Flag\n0,50,\n1,,\n2,<0.5,\n3,ND,\n4,0.4,U")
    assert series.columns[1].values == [50, None, None, None, None]
    assert series.columns[1].non_detects == {2: 0.5, 3: None, 4: 0.4}


def test_an_ambiguous_number_gives_no_values():
    series = read_series("t;c\n0,5;1,234\n1;2")
    assert ([q.key for q in series.questions], series.columns) == (["decimal"], [])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("t,c\n0,1\n5,1O\n9,2", "dye.csv: row 3, column c: “1O” is not a number"),
        ("t,c\n0,1\n,4\n9,2", "row 3, column t: The time is missing"),
        ("Time,c\n12:30,1\n01:00,2", "runs backwards"),
        ("t,c\n0,1\n5,1,250", "more cells than the header"),
        ("only words,here", "No series"),
    ],
)
def test_refusals(content, message):
    with pytest.raises(InputError, match=message):
        read_series(content, "dye.csv")


def test_a_stopwatch_keeps_the_time_of_its_first_reading():
    assert read_series("Elapsed (h:mm),Dye\n0:15,1\n26:00,3").time.values == [900, 93600]
    assert [q.key for q in read_series("Time,Dye\n00:15:00,1\n00:30:00,3").questions] == ["clock"]
