import datetime

import pytest

from measures.errors import InputError
from measures.units import Quantity
from tests.facilities.importing.helpers import HEADER, brief, open_keys, read

METHANOL, MEK = "67-56-1", "78-93-3"


@pytest.mark.parametrize(
    "content",
    [
        "Date,Analyte,Units,Influent,Effluent\n2025-06-02,MeOH,mg/L,132,<1\n2025-06-02,MEK,mg/L,2,",
        "Date,Location,Methanol (mg/L),MEK (mg/L)\n2025-06-02,Inlet,132,2\n2025-06-02,Outlet,<1,",
        "Date,Inlet methanol (mg/L),Inlet MEK (mg/L),Methanol at outlet (mg/L)\n2025-06-02,132,2,<1",
        "date,inlet_methanol_mg_l,inlet_mek_mg_l,outlet_methanol_mg_l\n2025-06-02,132,2,<1",
        ",Inlet,,Outlet\nDate,Methanol,MEK,Methanol\n,mg/L,mg/L,mg/L\n2025-06-02,132,2,<1",
        ",Methanol (mg/L),,MEK (mg/L)\nDate,Inlet,Outlet,Inlet\n2025-06-02,132,<1,2",
        "Date,Location,Units,Methanol,Q,MEK,Q\n2025-06-02,Inlet,mg/L,132,,2,\n2025-06-02,Outlet,mg/L,1,U,,",
        "Date,Location,Units,Methanol,MEK,Methanol flag\n2025-06-02,Inlet,mg/L,132,2,\n2025-06-02,Outlet,mg/L,1,,U",
        "Date sampled:,2025-06-02\nCompound,Units,Inlet,Outlet\nMethanol,mg/L,132,<1\nMEK,mg/L,2,",
        "Compound,Units,Inlet,Outlet\nSample date,,2025-06-02,2025-06-02\nMethanol,mg/L,132,<1\nMEK,mg/L,2,",
        ",,,Inlet,,Outlet,\nDate,Analyte,Units,Result,Qual,Result,Qual\n2025-06-02,MeOH,mg/L,132,,1,U\n2025-06-02,MEK,mg/L,2,,,",
    ],
    ids=range(11),
)
def test_wide_layouts(content):
    parsed = read(content)
    assert (parsed.problems, open_keys(parsed)) == ([], [])
    assert set(brief(parsed)) == {
        ("inlet", METHANOL, 132),
        ("inlet", MEK, 2),
        ("outlet", METHANOL, None),
    }
    assert {(r.date, r.unit) for r in parsed.results} == {(datetime.date(2025, 6, 2), "mg/L")}


def test_one_qualifier_beside_several_results_is_not_guessed_at():
    parsed = read("Date,Location,Methanol (mg/L),MEK (mg/L),Qualifier\n2025-06-02,Inlet,132,1,U")
    assert (parsed.results, len(parsed.problems)) == ([], 2)


def test_unknown_names_are_asked_once_each():
    content = f"{HEADER}\n" + "ASB-2,2025-06-02,Wood spirit,25,\nasb 2,2025-06-03,WOOD SPIRIT,26,\n"
    assert open_keys(read(content)) == ["compound:woodspirit", "location:asb2"]
    answers = {"compound:woodspirit": METHANOL, "location:asb2": "zone-2"}
    assert open_keys(read(content, **answers)) == ["unit:result"]
    parsed = read(content, **answers, **{"unit:result": "µg/L"})
    assert [(r.location, r.value, r.unit) for r in parsed.results] == [
        ("zone-2", 25, "µg/L"),
        ("zone-2", 26, "µg/L"),
    ]


def test_a_missing_or_unknown_unit_of_a_figure_gets_a_question():
    parsed = read("Date,Flow,Pulp (ADT/day)\n2025-06-02,25,1400")
    assert (open_keys(parsed), parsed.conditions) == (
        ["unit:flow:flow", "unit:adtday:production"],
        [],
    )


def test_columns_that_only_resemble_a_figure_are_not_used():
    others = [
        "Air temp (F)",
        "Effluent flow (MGD)",
        "Max wind (mph)",
        "MLSS (mg/L)",
        "Zone 1 aerators installed",
        "Methanol removal (%)",
    ]
    parsed = read(f"Date,Flow (MGD),{','.join(others)}\n2025-06-02,25,70,24,30,200,14,92")
    assert [(c.name, c.value.number) for c in parsed.conditions] == [("flow", 25)]
    assert [place.column for place, meaning in parsed.columns if not meaning] == others


def test_a_column_can_be_assigned():
    parsed = read(
        "Tag,Q in (gpm)\n2025-06-02,900", **{"column:tag": "Sample date", "column:qingpm": "Flow"}
    )
    assert [(c.name, c.value) for c in parsed.conditions] == [("flow", Quantity(900, "gpm"))]


def test_zone_figures_under_group_names():
    content = ",ASB-1,,ASB-2,\nDate,Temp (F),DO (mg/L),Temp (F),DO (mg/L)\n2025-06-02,97,1,95,2"
    parsed = read(content, **{"location:asb1": "zone-1", "location:asb2": "zone-2"})
    assert [(c.zone, c.name, c.value.number) for c in parsed.conditions] == [
        (1, "temperature", 97),
        (1, "oxygen", 1),
        (2, "temperature", 95),
        (2, "oxygen", 2),
    ]


def test_a_log_by_shift_is_averaged_only_when_told_to():
    content = "Date,Time,Flow (MGD)\n2025-06-02,06:00,24\n2025-06-02,18:00,27\nAverage,,25.5"
    assert open_keys(read(content)) == ["repeats"]
    assert [c.value.number for c in read(content, repeats="average").conditions] == [25.5]


def test_a_second_table_in_other_units_is_not_read_under_the_first_header():
    parsed = read("Date,Flow (MGD)\n2025-06-02,25\n\nDate,Flow (gpm)\n2025-06-03,17000")
    assert [problem.place.row for problem in parsed.problems] == [4]


@pytest.mark.parametrize(
    "row",
    [
        "Method Blank,2025-06-02,Methanol,1,mg/L,,",
        "Trip blank,2025-06-02,Methanol,1,mg/L,,",
        "Inlet MSD,2025-06-02,Methanol,1,mg/L,,",
        "Inlet,2025-06-02,Methanol,1,mg/L,,0602-LCS1",
        "Inlet,2025-06-02,Methanol,1,mg/L,Matrix Spike,",
        "Inlet,2025-06-02,Methanol,1,mg/L,LR,",
        "Inlet,2025-06-02,Toluene-d8,1,mg/L,,",
        "Inlet,2025-06-02,Methanol,98,% Rec,,",
    ],
)
def test_quality_control_is_set_aside(row):
    parsed = read(f"{HEADER},Sample type,Lab ID\n{row}")
    assert (parsed.results, [s.is_qc for s in parsed.skipped]) == ([], [True])


def test_an_unclear_sample_type_or_a_rejected_result_gets_a_question():
    parsed = read(
        f"{HEADER},Type,Flag\nInlet,2025-06-02,MeOH,1,mg/L,DUP,\nInlet,2025-06-02,MeOH,1,mg/L,N,R"
    )
    assert (open_keys(parsed), parsed.results) == (["sample-type:dup", "qualifier:r"], [])


def test_a_monitoring_station_can_be_told_from_a_matrix_spike():
    answers = {"sample-name:ms": "field", "location:ms1": "inlet"}
    assert brief(read(f"{HEADER}\nMS-1,2025-06-02,MeOH,7,mg/L", **answers)) == [
        ("inlet", METHANOL, 7)
    ]


def test_a_repeated_row_of_one_sample_counts_once():
    row = "Inlet,2025-06-02,MeOH,7,mg/L,L1\n"
    parsed = read(f"{HEADER},Lab ID\n{row}{row}")
    assert (len(parsed.results), parsed.skipped[0].place.row) == (1, 3)


def test_a_section_of_quality_control_is_set_aside():
    row = "Inlet,2025-06-02,MeOH,{},mg/L\n".format
    parsed = read(f"{HEADER}\n{row(100)}QC Results\n{HEADER}\n{row(200)}Sample results\n{row(104)}")
    assert [result.value for result in parsed.results] == [100, 104]
    assert [remark.place.row for remark in parsed.skipped if remark.is_qc] == [5]


@pytest.mark.parametrize(
    ("label", "block"),
    [
        ("Date sampled: 2025-06-0{}", "Compound,Units,Inlet\nMethanol,mg/L,1"),
        ("Date sampled,2025-06-0{}", "Compound,Units,Inlet\nMethanol,mg/L,1"),
        ("Sample ID: ASB-{}", "Date,Compound,Result,Units\n2025-06-02,Methanol,1,mg/L"),
    ],
)
def test_the_heading_of_one_block_is_not_applied_to_the_next(label, block):
    with pytest.raises(InputError, match=r"row 4: .* begins another block"):
        read("\n".join([label.format(1), block, label.format(2), block]))


def test_replicates_side_by_side_and_zones_by_number():
    parsed = read("Date,Zone,Analyte,Units,Rep 1,Rep 2\n2025-06-02,2,MeOH,mg/L,25,26")
    assert brief(parsed) == [("zone-2", METHANOL, 25), ("zone-2", METHANOL, 26)]


def test_a_date_in_a_samples_name_does_not_make_a_new_location():
    rows = [f"ASB2-060{day}25,2025-06-0{day},MeOH,25,mg/L" for day in (2, 3)]
    assert open_keys(read("\n".join(["Sample ID,Date,Analyte,Result,Units", *rows]))) == [
        "location:asb2"
    ]


def test_a_report_with_the_labs_sample_names_above_its_columns():
    content = (
        "Sample ID,,ASB-1,,ASB-2,\nLab ID,,L1,,L2,\nDate sampled,,2025-06-02,,2025-06-03,\n"
        "Analyte,Units,Result,Qual,Result,Qual\nMethanol,mg/L,57,,0.5,U"
    )
    parsed = read(content, **{"location:asb1": "zone-1", "location:asb2": "zone-2"})
    assert brief(parsed) == [("zone-1", METHANOL, 57), ("zone-2", METHANOL, None)]
    assert [result.date.day for result in parsed.results] == [2, 3]


@pytest.mark.parametrize(
    ("content", "key", "answer", "values"),
    [
        (f"{HEADER},Code\nInlet,2025-06-02,MeOH,0.5,mg/L,U", "column:code", "Qualifier", [None]),
        (f"{HEADER},Code\nInlet,2025-06-02,MeOH,0.5,mg/L,MS", "column:code", "Sample type", []),
        (f"{HEADER},State\nInlet,2025-06-02,MeOH,0.5,mg/L,ND", "column:state", "skip", [0.5]),
        (
            "Date,Location,,MeOH (mg/L),,MEK (mg/L)\n2025-06-02,Inlet,<,1,,3",
            "unnamed:c",
            "Qualifier",
            [None, 3],
        ),
        (
            "Date,Location,MeOH (mg/L),,MEK (mg/L)\n2025-06-02,Inlet,1,U,3",
            "unnamed:d",
            "Qualifier",
            [None, 3],
        ),
    ],
    ids=range(5),
)
def test_flags_in_an_unknown_column_are_not_passed_over(content, key, answer, values):
    assert open_keys(read(content)) == [key]
    parsed = read(content, **{key: answer})
    assert (open_keys(parsed), [result.value for result in parsed.results]) == ([], values)


def test_signs_between_unnamed_columns_go_with_the_value_after_them():
    content = "Date,Location,,MeOH (mg/L),,MEK (mg/L)\n2025-06-02,Inlet,,7,<,1"
    assert [r.value for r in read(content, **{"unnamed:e": "Qualifier"}).results] == [7, None]


@pytest.mark.parametrize("qualifier", ["DUP", "SUB", "out of hold"])
def test_not_every_u_is_a_non_detect(qualifier):
    assert read(f"{HEADER},Flag\nInlet,2025-06-02,MeOH,12,mg/L,{qualifier}").results[0].value == 12


def test_the_more_exact_of_two_headings_is_used():
    parsed = read(
        "Site,Location,Date,Sample date,Analyte,Value,Result,Units\nMill,Inlet,2025-06-09,2025-06-02,MeOH,1,<1,mg/L"
    )
    assert (brief(parsed), parsed.results[0].date.day) == ([("inlet", METHANOL, None)], 2)


@pytest.mark.parametrize("heading", ["Date", "Result"])
def test_two_columns_with_one_heading_are_refused(heading):
    with pytest.raises(InputError, match=f"several columns are headed “{heading}”"):
        read(f"{HEADER},{heading}\nInlet,2025-06-02,MeOH,12,mg/L,45810")
