import io
from pathlib import Path

import pytest
import xlsxwriter

from measures.errors import InputError
from tests.facilities.importing.helpers import HEADER, open_keys, read, workbook, zipped
from tests.readers.digests import results

BOTH = ["09-15 inlet 104 mg/L MDL 0.25 mg/L RL 1 mg/L", "09-15 outlet ND MDL 0.25 mg/L RL 1 mg/L"]


@pytest.mark.parametrize(
    "content",
    [
        "Lab Sample ID,Client Sample ID,Matrix,Sample Type,Collection Date,Analysis Date,CAS,Analyte,"
        "Result,Unit,Flag,High Limit,High Limit Type,Low Limit,Low Limit Type,Analyte Type\n"
        "680-1-1,Inlet,Water,,9/15/2025,9/19/2025,67-56-1,Methanol,104,mg/L,,1,RL,0.25,MDL,Target\n"
        "680-1-2,Outlet,Water,,9/15/2025,9/19/2025,67-56-1,Methanol,ND,mg/L,,1,RL,0.25,MDL,Target\n"
        "MB 680-9/4,,Water,MB,,9/19/2025,67-56-1,Methanol,ND,mg/L,,1,RL,0.25,MDL,Target",
        "SAMPLENAME,LABSAMPID,SAMPDATE,ANADATE,METHODNAME,ANALYTE,CASNUMBER,SURROGATE,Result,DL,RL,UNITS\n"
        "Inlet,25I01-01,09/15/2025 08:00:00,09/19/2025,8015,Methanol,67-56-1,FALSE,104,0.25,1,mg/L\n"
        "Inlet,25I01-01,09/15/2025 08:00:00,09/19/2025,8015,Cyclohexanol,,TRUE,9,0.25,1,mg/L\n"
        "Outlet,25I01-02,09/15/2025 08:00:00,09/19/2025,8015,Methanol,67-56-1,FALSE,ND,0.25,1,mg/L",
        "FIELD_PT_NAME,LOGDATE,LOGTIME,SAMPID,ANADATE,PARLABEL,PARVAL,PARVQ,LABDL,REPDL,UNITS\n"
        "Inlet,2025-09-15,0835,S1,2025-09-19,MEOH,104,=,0.25,1,MG/L\n"
        "Outlet,2025-09-15,0835,S2,2025-09-19,MEOH,0,ND,0.25,1,MG/L",
        "Customer Sample ID,Date/Time Collected,Samp Type,Parameter,Results,Units,PQL,Adj. MDL\n"
        "Inlet,9/15/2025 8:00,PS,Methanol,104,mg/L,1,0.25\nOutlet,9/15/2025 8:00,SAMP,Methanol,<1,mg/L,1,0.25",
        "Client Sample ID:,,Inlet,,,Outlet,,\nDate Sampled:,,9/15/2025,,,9/15/2025,,\nMatrix:,,Water,,,Water,,\n"
        "Analyte,Units,Result,RL,MDL,Result,RL,MDL\nMethanol,mg/L,104,1,0.25,ND,1,0.25",
        "Client Sample ID:,,MDL,RL,Inlet,Outlet\nLab Sample ID:,,,,JD1-1,JD1-2\nMatrix:,,,,Water,Water\n"
        "Date Sampled:,,,,9/15/2025,9/15/2025\nGC Volatiles\nMethanol,mg/l,0.25,1,104,ND (0.25)",
    ],
    ids=["typed limits", "short names", "state format", "plain words", "summary", "bare summary"],
)
def test_the_large_labs_formats_need_no_question(content):
    assert results(read(content)) == BOTH


def test_equis_in_four_files_without_headers():
    tail = "T,NA,initial,67-56-1,METHANOL,{},,TRG,Yes,{},Y,0.25,1,,mg/l,mg/l".format
    delivery = {
        "a.SMP": "S1,S1,WW,N,Field,,G1,09/15/2025,08:00,INF\nS2,S2,WW,N,Field,,G1,09/15/2025,09:00,EFF",
        "a.RES": f"S1,8015,09/19/2025,10:00,{tail(104, 'Y,')}\nS2,8015,09/19/2025,10:00,{tail('', 'N,U')}",
    }
    assert results(read(zipped(delivery))) == BOTH


def test_a_summary_sets_aside_the_columns_of_quality_control():
    content = (
        "Sample ID,,Inlet,Inlet,Outlet\nSample type,,N,MS,N\nDate sampled,,9/15/2025,9/15/2025,9/15/2025\n"
        "Analyte,Units,Result,Result,Result\nMethanol,mg/L,104,200,2"
    )
    assert results(read(content)) == ["09-15 inlet 104 mg/L", "09-15 outlet 2 mg/L"]


def test_a_date_over_all_the_locations_of_its_day():
    content = "Date,,9/15/2025,,9/16/2025,\nAnalyte,Units,Inlet,Outlet,Inlet,Outlet\nMethanol,mg/L,1,2,3,4"
    assert [result.date.day for result in read(content).results] == [15, 15, 16, 16]


def test_a_column_without_a_date_does_not_borrow_its_neighbours():
    content = (
        "Date sampled,,9/15/2025,,9/16/2025\nAnalyte,Units,Inlet,Inlet,Inlet\nMethanol,mg/L,1,2,3"
    )
    parsed = read(content)
    assert [result.value for result in parsed.results] == [1, 3]
    assert str(parsed.problems[0]).startswith("row 3, column D (Inlet): No date stands over")


def test_a_second_page_under_other_locations_is_not_read_under_the_first():
    page = ",,,{},{}\nDate,Analyte,Units,Result,Result\n2025-09-15,Methanol,mg/L,1,2\n".format
    with pytest.raises(InputError, match="row 5: the header is repeated under other names"):
        read(page("Inlet", "Outlet") + page("Zone 1", "Zone 2"))


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Text", "<0.5"),
        ("Below limit?", "Y"),
        ("Qualifier,Review code", ",U"),
        ("Comment", "rejected"),
        ("Symbol", ">"),
    ],
)
def test_an_unused_column_that_contradicts_a_detection_gets_a_question(header, cells):
    parsed = read(f"{HEADER},{header}\nInlet,2025-09-15,Methanol,0.5,mg/L,{cells}")
    assert [key.partition(":")[0] for key in open_keys(parsed)] == ["column"]


@pytest.mark.parametrize(
    "content",
    [
        "Date,Location,Methanol (mg/L),MEK (mg/L),Detected\n2025-09-15,Inlet,132,1,N",
        "Date,Inlet Q,Inlet methanol (mg/L),Inlet MEK (mg/L)\n2025-09-15,<,132,1",
        "Date,Compound,Units,Inlet,Q,Zone 1,Q,Outlet\n2025-09-15,MEK,mg/L,132,<,1,,",
    ],
)
def test_a_flag_that_could_belong_to_either_result_is_not_guessed_at(content):
    parsed = read(content)
    assert (parsed.results, len(parsed.problems)) == ([], 2)


def test_a_load_is_neither_a_concentration_nor_a_blank():
    parsed = read(
        "Date,Location,Methanol (mg/L),Methanol (lb/day),BOD lb/day\n2025-09-15,Inlet,104,9,8"
    )
    assert (results(parsed), parsed.skipped) == (["09-15 inlet 104 mg/L"], [])


def test_a_look_up_table_is_left_out_unless_asked_for():
    book = workbook(
        Data=[HEADER.split(","), ["Inlet", "2025-09-15", "Methanol", 104, "mg/L"]],
        Lists=[["Analyte", "Value", "Units"], ["Benzene", 5, "ug/L"]],
    )
    parsed = read(book)
    assert results(parsed) == ["09-15 inlet 104 mg/L"] and "look-up" in parsed.notes[0].text
    assert open_keys(read(book, **{"sheet:Lists": "read"})) == ["location", "date"]


def styled(number, style, row=None):
    output = io.BytesIO()
    with xlsxwriter.Workbook(output) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, HEADER.split(","))
        sheet.write_row(1, 0, ["Outlet", "2025-09-15", "Methanol", None, "mg/L"])
        sheet.write(1, 3, number, book.add_format(style))
        sheet.set_row(1, None, None, row or {})
    return output.getvalue()


@pytest.mark.parametrize(
    ("number", "code", "expected"),
    [
        *((0.55, code, "ND MDL 0.55 mg/L") for code in (r"\<0.0", '0.0" U"', r"0.00\ \U", '"< "General')),
        (-0.5, '0.0;"<"0.0', "ND MDL 0.5 mg/L"),
        (0.5, '0.0;"<"0.0', "0.5 mg/L"),
        (0.5, '[<1]"ND";0.0', "ND"),
        (5, '[<1]"ND";0.0', "5 mg/L"),
        (0.55, '0.0" J"', "0.55 mg/L"),
        *((0.55, code, "0.55 mg/L") for code in ("#,##0.0_);[Red](#,##0.0)", "0.0E+00", '0" mg/L"')),
    ],
)  # fmt: skip
def test_a_number_format_can_make_a_non_detect(number, code, expected):
    assert results(read(styled(number, {"num_format": code}))) == [f"09-15 outlet {expected}"]


@pytest.mark.parametrize(
    ("style", "row", "key"),
    [({}, {"hidden": True}, "hidden-rows"), ({"font_strikeout": True}, {}, "struck-rows")],
)
def test_hidden_and_struck_out_rows_get_a_question(style, row, key):
    book = styled(7, style, row)
    assert open_keys(read(book)) == [key]
    assert results(read(book, **{key: "read"})) == ["09-15 outlet 7 mg/L"]
    assert results(read(book, **{key: "skip"})) == []


def test_the_binary_xls_format_shows_the_same_marks():
    """Saved by LibreOffice: 104, a hidden 99, 0.5 formatted as <0.5, and a division by zero."""
    book = (Path(__file__).parent / "marks.xls").read_bytes()
    assert open_keys(read(book)) == ["hidden-rows"]
    parsed = read(book, **{"hidden-rows": "skip"})
    assert [(result.value, result.qualifier) for result in parsed.results] == [
        (104, ""),
        (None, "<"),
    ]
    assert "#DIV/0!" in parsed.problems[0].text


@pytest.mark.parametrize("title", [",,2025-10-01", "Date,2025-09-01,2025-09-30", "Unit:,,Basin"])
def test_a_reports_title_does_not_date_its_samples(title):
    assert open_keys(read(f"{title}\nAnalyte,Units,Inlet,Outlet\nMethanol,mg/L,104,2")) == ["date"]


def test_a_result_that_fails_its_permit_is_still_a_result():
    parsed = read("Date,Location,Methanol (mg/L),Status,Dye lot\n2025-09-15,Inlet,104,Fail,A")
    assert results(parsed) == ["09-15 inlet 104 mg/L"]


def test_dates_under_an_unknown_name_are_not_passed_over():
    summary = (
        "Taken,,9/15/2025,9/15/2025,9/16/2025\nAnalyte,Units,Inlet,Outlet,Inlet\nMEK,mg/L,1,2,3"
    )
    assert [result.date.day for result in read(summary).results] == [15, 15, 16]
    [question] = read(
        "Location,When,Analyte,Result,Units\nInlet,9/15/2025,MEK,1,mg/L"
    ).interview.open
    assert "If column B (When) gives it" in question.text
