import csv
import datetime
import io
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from measures.errors import InputError
from measures.units import Quantity
from readers import limits
from readers.files.trial import check_file
from tests.facilities.importing.helpers import (
    HEADER,
    LAB,
    LOG,
    brief,
    facts,
    read,
    workbook,
    zipped,
)

METHANOL = "67-56-1"
JUNE_2 = datetime.date(2025, 6, 2)


def test_the_mills_lab_file():
    results = read(LAB).results
    assert len(results) == 140
    first, absent = results[0], results[12]
    assert (first.date, first.location, first.compound) == (JUNE_2, "inlet", METHANOL)
    assert (first.value, first.unit, first.mdl) == (132, "mg/L", Quantity(0.5, "mg/L"))
    assert (absent.place.row, absent.value, absent.detected, absent.qualifier) == (
        14,
        None,
        False,
        "U",
    )


def test_the_mills_log():
    day = {(c.name, c.zone): str(c.value) for c in read(LOG).conditions if c.date == JUNE_2}
    assert day == {
        ("flow", None): "23.5 MGD",
        ("wind", None): "11.6 mph",
        ("biomass", None): "146 mg/L",
        ("production", None): "1346 ton/day",
        **{("temperature", n): f"{t} °F" for n, t in enumerate((97, 96, 91, 87), 1)},
        **{("aerators_running", n): str(count) for n, count in enumerate((14, 10, 5), 1)},
    }


@given(
    original=st.sampled_from([LAB, LOG]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"]),
    separator=st.sampled_from(",;\t|"),
    line_end=st.sampled_from(["\n", "\r\n", "\r"]),
    case=st.sampled_from([str, str.upper, str.lower]),
    decimal_mark=st.sampled_from(".,"),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    titles=st.booleans(),
    reverse=st.booleans(),
)
def test_the_way_a_file_is_saved_does_not_matter(
    original, encoding, separator, line_end, case, decimal_mark, quoting, titles, reverse
):
    rows = [
        [case(cell).replace(".", decimal_mark) for cell in (row[::-1] if reverse else row)]
        for row in csv.reader(io.StringIO(original))
    ]
    if titles:
        rows = [["Usine de pâte, juin"], [], ["Printed", "2025-09-01"], *rows[:3], [], *rows[3:]]
    text = io.StringIO()
    csv.writer(text, delimiter=separator, lineterminator=line_end, quoting=quoting).writerows(rows)
    assert facts(read(text.getvalue().encode(encoding))) == facts(read(original))


WHOLE_FILES = {
    "text": LAB[:400].encode(),
    "workbook": workbook(A=list(csv.reader(io.StringIO(LAB)))[:6]),
    "archive": zipped({"a.csv": LOG}),
}


@pytest.mark.parametrize("kind", WHOLE_FILES)
@given(data=st.data(), damage=st.binary(max_size=8))
def test_a_damaged_file_is_read_or_refused_with_a_message(kind, data, damage):
    whole = WHOLE_FILES[kind]
    at = data.draw(st.integers(0, len(whole)))
    with suppress(InputError):
        parsed = read(whole[:at] + damage + whole[at + 4 :])
        assert all(result.value is None or result.value > 0 for result in parsed.results)


def test_micro_and_degree_signs_in_the_windows_code_page():
    parsed = read("Date,Inlet methanol (µg/L),Temp (°C)\n2025-06-02,900,31".encode("cp1252"))
    assert parsed.results[0].unit == "µg/L"
    assert parsed.conditions[0].value == Quantity(31, "°C")


def test_a_workbook_keeps_its_row_numbers_and_shows_its_error_cells():
    def write(sheet):
        sheet.write_row(3, 2, HEADER.split(","))
        sheet.merge_range(4, 3, 5, 3, "")
        sheet.write_row(4, 2, ["Inlet", JUNE_2, "MeOH", 1.234, "mg/L"])
        sheet.write(5, 2, "Outlet")
        sheet.write_row(5, 4, ["MeOH", "0,5", "mg/L"])
        sheet.write_row(6, 2, ["Zone 1", JUNE_2, "MeOH", "", "mg/L"])
        sheet.write_formula(6, 5, "=1/0", None, "#DIV/0!")

    parsed = read(workbook(Cover=[["A report"]], Data=write))
    assert [(r.place.row, r.date, r.value) for r in parsed.results] == [
        (5, JUNE_2, 1.234),
        (6, JUNE_2, 0.5),
    ]
    assert [str(problem) for problem in parsed.problems] == [
        "Data, row 7, column F (Result): The cell holds the spreadsheet error “#DIV/0!”."
    ]


def test_a_sheet_of_quality_control_is_left_out_unless_asked_for():
    header = HEADER.split(",")
    book = workbook(
        Results=[header, ["Inlet", JUNE_2, "MeOH", 100, "mg/L"]],
        QC=[header, ["Inlet", JUNE_2, "MeOH", 200, "mg/L"]],
    )
    assert [r.value for r in read(book).results] == [100]
    assert [r.value for r in read(book, **{"sheet:QC": "read"}).results] == [100, 200]


def test_a_web_page_named_xls():
    page = """<!DOCTYPE html><html><body><table>
    <tr><th>SAMPLE ID<th>ANALYTE<th>RESULT<th>UNITS<th>MDL<th>RL
    <tr><td colspan=6>Sample: Inlet / 001</td></tr>
    <tr><td rowspan=2>Inlet</td><td>Methanol</td><td><b>16</b></td><td>mg/L</td><td>0.1</td><td>&nbsp;</td></tr>
    <tr><td>MEK</td><td>&lt;0.100</td><td>mg/L</td><td>0.03</td><td>0.1</td></tr>
    <tr><td>Outlet</td><td>Methanol</td><td>4<sup>1</sup></td><td>mg/L</td></tr></table>"""
    parsed = read(page, date="2025-06-02")
    assert brief(parsed) == [("inlet", METHANOL, 16), ("inlet", "78-93-3", None)]
    assert [problem.place.row for problem in parsed.problems] == [5]
    assert [question.key for question in read(page).interview.open] == ["date"]


def test_an_equis_delivery():
    delivery = zipped(
        {
            "TestResultQC_v3.txt": "#sys_sample_code,analysis_date,cas_rn,chemical_name,result_value,"
            "result_type_code,reportable_result,detect_flag,lab_qualifiers,method_detection_limit,"
            "quantitation_limit,result_unit,detection_limit_unit\n"
            "S1,06/20/2025,67-56-1,METHANOL,120,TRG,Yes,Y,,500,1000,mg/l,ug/l\n"
            "S1,06/20/2025,67-56-1,METHANOL,99,TRG,No,Y,E,500,1000,mg/l,ug/l\n"
            "S1,06/20/2025,108-94-1,Cyclohexanone,97,SUR,Yes,Y,,,,percent,\n"
            "S2,06/20/2025,67-56-1,METHANOL,,TRG,Yes,N,U,500,1000,mg/l,ug/l\n"
            "S3,06/20/2025,67-56-1,METHANOL,220,TRG,Yes,Y,,500,1000,mg/l,ug/l\n"
            "S4,06/20/2025,67-56-1,METHANOL,124,TRG,Yes,Y,,500,1000,mg/l,ug/l\n",
            "Sample_v3.txt": "#sys_sample_code,sample_type_code,sample_date,sys_loc_code\n"
            "S1,N,06/16/2025 09:00:00,INF\nS2,N,06/16/2025 10:00:00,EFF\n"
            "S3,MS,06/16/2025 09:00:00,INF\nS4,FD,06/16/2025 09:00:00,INF\n",
            "Batch_v3.txt": "#sys_sample_code,lab_anl_method_name,test_batch_id\nS1,DI,721839\n",
            "Summary.htm": "<html></html>",
        }
    )
    parsed = read(delivery)
    assert brief(parsed) == [
        ("inlet", METHANOL, 120),
        ("outlet", METHANOL, None),
        ("inlet", METHANOL, 124),
    ]
    absent = parsed.results[1]
    assert (absent.date, absent.time) == (datetime.date(2025, 6, 16), datetime.time(10))
    assert (absent.mdl, absent.reporting_limit) == (Quantity(500, "µg/L"), Quantity(1000, "µg/L"))
    assert [(s.place.row, s.is_qc) for s in parsed.skipped] == [(3, False), (4, True), (6, True)]


def test_a_wqx_export():
    parsed = read(
        "Location_Identifier,Activity_TypeCode,Activity_StartDate,Result_ResultDetectionCondition,"
        "Result_Characteristic,Result_Measure,Result_MeasureUnit,DetectionLimit_TypeA,"
        "DetectionLimit_MeasureA,DetectionLimit_MeasureUnitA,LabInfo_AnalysisStartDate\n"
        'Outlet,"Sample - Routine, regular",2025-06-02,Not Detected,Benzene,,,Method Detection Level,0.2,ug/L,2025-06-09\n'
        "Outlet,Quality Control Sample-Field Blank,2025-06-02,,Benzene,1,ug/L,,,,2025-06-09\n"
        'Zone 2,Field Msr/Obs,2025-06-02,,"Temperature, water",31,deg C,,,,\n'
    )
    [result] = parsed.results
    assert (result.date, result.detected, result.mdl) == (JUNE_2, False, Quantity(0.2, "µg/L"))
    assert [(c.name, c.zone, c.value) for c in parsed.conditions] == [
        ("temperature", 2, Quantity(31, "°C"))
    ]
    assert [remark.is_qc for remark in parsed.skipped] == [True]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "is empty"),
        (b" \n\n", "is empty"),
        (HEADER, "no rows under it"),
        (b"%PDF-1.7", "This is a PDF"),
        (bytes(range(256)) * 9, "not a table"),
        (b"PK\x03\x04 cut short", "damaged"),
        (b"\xd0\xcf\x11\xe0 cut short", "damaged"),
        (zipped({"report.pdf": "x"}), "holds no CSV"),
        ("a,b\n1,2", "No columns of results"),
        (LAB.replace("Zone 2", '"Zone 2', 1), "Row 7: a quotation mark"),
        (b"a,b\n" * 600_000, "too many rows"),
        ("a," * 2000, "too many columns"),
        (
            workbook(A=lambda sheet: [sheet.write(at, "x") for at in ("A1", "XFD1048576")]),
            "too many rows",
        ),
        (
            workbook(A=lambda sheet: [sheet.write(at, "x") for at in ("A1", "ZZ200000")]),
            "too many cells",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 30 else "file",
)
def test_refusals(content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def test_limits_on_size(monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 5000)
    monkeypatch.setattr(limits, "MAX_BYTES", 5000)
    with pytest.raises(InputError, match="unpacks to"):
        read(zipped({"lab.csv": LAB}))
    with pytest.raises(InputError, match="too large"):
        read(LAB)


def test_a_workbook_in_the_binary_xls_format():
    """The mill's log, saved by LibreOffice as Excel 97."""
    assert facts(read((Path(__file__).parent / "operations.xls").read_bytes())) == facts(read(LOG))


def test_a_workbook_that_asks_for_all_memory_is_refused():
    whole = (Path(__file__).parent / "operations.xls").read_bytes()
    check_file(whole)
    last_row = whole.index(b"\x00\x02\x0e\x00") + 8  # in the DIMENSIONS record
    with pytest.raises(InputError, match="damaged"):
        check_file(whole[:last_row] + b"\xff\xff\xff\x7f" + whole[last_row + 4 :])
