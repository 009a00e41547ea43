"""What changes the meaning of a lab's number is understood or asked about."""

import pytest

from measures.errors import InputError
from tests.facilities.importing.helpers import HEADER, open_keys, read
from tests.readers.digests import results

OUTLET = "Outlet,2025-09-15,Methanol,0.5,mg/L"
ND = "09-15 outlet ND MDL 0.5 mg/L"
RUNS = "Location,Lab sample ID,Date,Analyte,Result,Qualifier,Units,MDL\n"


def values(parsed):
    assert results(parsed)
    return [result.value for result in parsed.results]


def runs(*rows):
    return RUNS + "\n".join("Inlet,{},2025-09-15,Methanol,{},{},mg/L,{}".format(*r) for r in rows)


@pytest.mark.parametrize("code", ["UHF1", "M1U", "U*+^2", "LT", "(U)", "≤", "Less than"])
def test_qualifiers_of_a_non_detect(code):
    assert results(read(f"{HEADER},Qualifier\n{OUTLET},{code}")) == [ND]


@pytest.mark.parametrize("code", ["J", "HF1", "SUB", "Unfiltered", "L1"])
def test_qualifiers_of_a_detect(code):
    assert values(read(f"{HEADER},Qualifier\n{OUTLET},{code}")) == [0.5]


@pytest.mark.parametrize("code", ["GT", "J >"])
def test_qualifiers_of_a_result_above_the_range(code):
    [problem] = read(f"{HEADER},Qualifier\n{OUTLET},{code}").problems
    assert "above the laboratory's range" in problem.text


def test_the_qualifier_k_gets_a_question():
    content = f"{HEADER},Qualifier\n{OUTLET},K"
    assert open_keys(read(content)) == ["code-k"]
    assert results(read(content, **{"code-k": "non-detect"})) == [ND]
    assert values(read(content, **{"code-k": "keep"})) == [0.5]


@pytest.mark.parametrize("second", ["L1-01", "L1-01DL", "L1-01 RE1"])
def test_a_dilution_replaces_the_result_that_was_over_the_range(second):
    parsed = read(runs(("L1-01", 82, "E", 0.25), (second, 104, "D", 2.5)))
    assert values(parsed) == [104]
    assert "over the range" in parsed.skipped[0].text


def test_other_reruns_get_a_question():
    content = runs(("L1-01", "ND", "U", 2.5), ("L1-01RE", 0.7, "J", 0.25), ("L1-02", 0.9, "", 0.25))
    assert open_keys(read(content)) == ["reanalysis"]
    assert values(read(content, reanalysis="lowest-limit")) == [0.7, 0.9]
    assert values(read(content, reanalysis="first")) == [None, 0.9]
    assert values(read(content, reanalysis="all")) == [None, 0.7, 0.9]


@pytest.mark.parametrize("name", ["680-1-1 DU", "B1-DUP1"])
def test_a_laboratory_duplicate_is_known_by_its_id(name):
    parsed = read(runs(("680-1-1", 104, "", 1), (name, 101, "", 1)))
    assert values(parsed) == [104] and parsed.skipped[0].is_qc


@pytest.mark.parametrize(
    ("heading", "good", "bad"), [("Valid", "Y", "N"), ("Is Spike", "0", "1"), ("Exclude", "", "x")]
)
def test_a_column_that_says_whether_a_row_counts(heading, good, bad):
    parsed = read(f"{HEADER},{heading}\n{OUTLET},{good}\n{OUTLET.replace('0.5', '50')},{bad}")
    assert values(parsed) == [0.5] and parsed.skipped[0].place.row == 3


@pytest.mark.parametrize(
    ("content", "key"),
    [
        (f"{HEADER},Limit flag\n{OUTLET},U", "column:limitflag"),
        (f"{HEADER},Comments\n{OUTLET},Below detection limit", "column:comments"),
        ("Date,Outlet methanol (mg/L),Remarks\n2025-09-15,0.5,ND", "column:remarks"),
    ],
)
def test_a_non_detect_in_another_column_gets_a_question(content, key):
    assert open_keys(read(content)) == [key]
    assert results(read(content, **{key: "Qualifier"})) == [ND]


def test_a_remark_on_the_row_is_not_given_to_the_last_result():
    content = "Date,Outlet methanol (mg/L),Inlet methanol (mg/L),Remarks\n2025-09-15,0.5,104,{}"
    assert values(read(content.format("Rain"))) == [0.5, 104]
    parsed = read(content.format("ND"), **{"column:remarks": "Qualifier"})
    assert not parsed.results and len(parsed.problems) == 2


def test_a_corrected_result_that_differs_gets_a_question():
    content = f"{HEADER},Corrected result\n{OUTLET},{{}}"
    assert values(read(content.format("0.50"))) == [0.5]
    assert open_keys(read(content.format(5))) == ["column:correctedresult"]
    assert values(read(content.format(5), **{"column:correctedresult": "Result"})) == [5]


@pytest.mark.parametrize(
    "content",
    [
        "Sample ID,,Inlet,,Outlet,\nDate sampled,,9/15/2025,,9/15/2025,\n"
        "Analyte,Units,<,Result,<,Result\nMethanol,mg/L,,104,<,0.5",
        "Date,Analyte,Units,Inlet <,Inlet,Outlet <,Outlet\n2025-09-15,Methanol,mg/L,,104,<,0.5",
        ",Client Sample ID,Inlet,Outlet\n,Date Sampled,15-Sep-2025,15-Sep-2025\n"
        "Analyte,Units,Sub-Matrix: Water,Sub-Matrix: Water\nMethanol,mg/L,104,<0.5",
    ],
)
def test_summaries_with_signs_before_the_results_or_a_matrix_over_them(content):
    assert results(read(content)) == ["09-15 inlet 104 mg/L", ND]


def test_a_row_of_limits_under_the_compounds():
    content = "Date,Location,Methanol,MEK\n,,mg/L,ug/L\nMDL,,0.5,2\n2025-09-15,Outlet,ND,ND"
    assert results(read(content)) == [ND, "09-15 outlet ND MDL 2 µg/L"]


def test_a_row_of_qualifiers_is_no_compound_to_be_skipped():
    content = "Analyte,Units,Date,Outlet\nMethanol,mg/L,2025-09-15,0.5\nQualifier,,2025-09-15,U"
    assert "row of their own" in read(content).problems[0].text


def test_a_date_written_once_for_several_rows():
    top = "Date,Location,Methanol (mg/L)\n2025-09-15,Inlet,104\n,Outlet,0.7\n"
    content, above = f"{top}2025-09-16,Inlet,118\n,Outlet,0.9", {"blank:date": "above"}
    assert open_keys(read(content)) == ["blank:date"]
    assert [result.date.day for result in read(content, **above).results] == [15, 15, 16, 16]
    assert len(read(content, **{"blank:date": "none"}).problems) == 2
    under_a_heading = read(f"{top}Tuesday\n,Inlet,118", **above)
    assert [problem.place.row for problem in under_a_heading.problems] == [5]


@pytest.mark.parametrize(
    "rows",
    [
        "Alcohols (mg/L)\nMethanol,2025-09-15,104\nVolatiles (ug/L)\nMEK,2025-09-15,300",
        'Methanol (mg/L),2025-09-15,104\n"MEK, ug/L",2025-09-15,300',
    ],
)
def test_units_in_a_sections_heading_or_a_compounds_name(rows):
    expected = ["09-15 inlet 104 mg/L", "09-15 inlet 300 µg/L"]
    assert results(read(f"Analyte,Date,Inlet\n{rows}")) == expected
    [problem] = read(f"Analyte,Date,Inlet (mg/L)\n{rows}").problems
    assert "both in ug/L and in mg/L" in problem.text


def test_a_unit_that_changes_among_the_rows_is_refused():
    content = "Date,Location,Methanol\n,,mg/L\n2025-09-15,Inlet,104\n,,{}\n2025-09-16,Outlet,700"
    assert values(read(content.format("mg/L"))) == [104, 700]
    with pytest.raises(InputError, match="row 4: the unit of column C"):
        read(content.format("ug/L"))


def test_a_key_under_the_table_names_its_mark_for_a_non_detect():
    content = "Date,Location,Methanol (mg/L)\n2025-09-15,Outlet,0.5*\n* {}"
    assert results(read(content.format("Not detected; the limit is shown"))) == [ND]
    assert values(read(content.format("Sampled late"))) == [0.5]
