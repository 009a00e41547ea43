import pytest

from readers.series.curves import read_series


def absent(content, **answers):
    series = read_series(content, answers=answers)
    assert not series.questions
    return {column.header: column.non_detects for column in series.columns if column.non_detects}


@pytest.mark.parametrize(
    "content",
    [
        "Time (min),A (mg/L),Code\n0,9,\n10,0.5,<",
        "Time (min),Q,A (mg/L)\n0,,9\n10,U,0.5",
        "Time (min),A (mg/L),Temp (C),Qualifier\n0,9,30,\n10,0.5,30,U",
        "Time (min),B (mg/L),A (mg/L),B flag,A flag\n0,7,9,,\n10,5,0.5,,U",
        "Time (min),Q,B (mg/L),Q,A (mg/L)\n0,,7,,9\n10,,5,U,0.5",
        "Time (min),A (mg/L),Q,B (mg/L),Q\n0,9,,7,\n10,0.5,U,5,",
    ],
)
def test_a_flag_belongs_to_its_own_column(content):
    assert absent(content) == {"A (mg/L)": {1: 0.5}}


def test_a_flag_that_could_be_either_columns_gets_a_question():
    content = "Time (min),A (mg/L),Code,B (mg/L)\n0,9,,7\n10,4,<,0.5"
    assert [question.key for question in read_series(content).questions] == ["flags:c"]
    assert absent(content, **{"flags:c": "D"}) == {"B (mg/L)": {1: 0.5}}
    assert absent(content, **{"flags:c": "skip"}) == {}


def test_a_reading_whose_status_is_bad_is_a_gap():
    dye = read_series("Time (min),Dye (ppb),Status\n0,1,Good\n5,600,Bad\n9,3,Good").columns[1]
    assert dye.values == [1, None, 3] and "1 row with “Bad”" in dye.gaps


def test_several_sites_do_not_make_one_curve():
    content = "Time (min),Site,Dye (ppb)\n0,Outlet,0\n5,Zone 2,20\n10,Outlet,1\n15,Zone 2,30"
    assert [question.key for question in read_series(content).questions] == ["site"]
    series = read_series(content, answers={"site": "Outlet"})
    assert [column.values for column in series.columns] == [[0, 10], [0, 1]]
