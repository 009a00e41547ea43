import datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from measures.compounds import listed_compounds
from measures.errors import InputError
from measures.units import Quantity
from readers.cells.names import Vocabulary
from tests.facilities.importing.helpers import HEADER, open_keys, read, workbook


def one(result, extra_header="", extra="", **answers):
    header = ",".join(filter(None, [HEADER, extra_header]))
    return read(f'{header}\nInlet,2025-06-02,Methanol,"{result}",mg/L,{extra}', **answers)


def dated(*dates, **answers):
    return read("Date,Flow (MGD)\n" + "\n".join(f'"{date}",25' for date in dates), **answers)


def flows(*numbers, separator="\t", **answers):
    rows = [f'2025-06-{day:02}{separator}"{n}"' for day, n in enumerate(numbers, 1)]
    return read("\n".join([f"Date{separator}Flow (gpm)", *rows]), **answers)


@pytest.mark.parametrize(
    ("result", "header", "cells"),
    [
        *(
            (text, "MDL", "0.5")
            for text in ("<0.5", "< 0.5", "ND", "n.d.", "N/D", "BDL", "<MDL", "0")
        ),
        *(
            (text, "MDL", "0.5")
            for text in ("Not Detected", "non-detect", "0.5 U", "0.5U", "ND (0.5)")
        ),
        *((text, "MDL", "0.5") for text in ("ND<0.5", "<0.5 UJ", "<0.5 mg/L", "ND U")),
        ("", "MDL,Detect flag", "0.5,N"),
        ("0.5", "MDL,Non-detect", "0.5,Y"),
        ("0", "MDL,Qualifier", "0.5,U"),
        ("0.5", "MDL,Qualifier", "0.5,UJ"),
        ("0.5", "MDL,Flag", "0.5,<"),
        ("0.12", "MDL,Lab qualifier,Validator qualifiers", "0.5,U,J"),
    ],
)
def test_a_non_detect_keeps_its_limit_and_has_no_value(result, header, cells):
    [found] = one(result, header, cells).results
    assert (found.value, found.detected, found.mdl) == (None, False, Quantity(0.5, "mg/L"))
    assert found.reporting_limit is None


def test_a_limit_stated_only_in_the_result_is_kept():
    assert one("<0.5").results[0].mdl == Quantity(0.5, "mg/L")
    [other] = one("<0.5", **{"limit:stated": "reporting_limit"}).results
    assert (other.mdl, other.reporting_limit) == (None, Quantity(0.5, "mg/L"))
    diluted = one("<5", "MDL,RL", "0.1,0.5")
    assert diluted.results[0].reporting_limit == Quantity(5, "mg/L")
    assert "states 5 mg/L" in diluted.notes[0].text


def test_a_non_detect_with_no_limit_is_pointed_out():
    assert "has no limit" in one("ND").notes[0].text


@pytest.mark.parametrize(
    ("text", "number", "qualifier"),
    [
        ("1,250", 1250, ""),
        ("3.6E-6", 3.6e-6, ""),
        ("3.6 x 10^-6", 3.6e-6, ""),
        (" 1.2 J", 1.2, "J"),
    ],
)
def test_numbers(text, number, qualifier):
    [found] = one(text).results
    assert (found.value, found.qualifier) == (number, qualifier)


@pytest.mark.parametrize(
    "text", [">100", "-3", "#N/A", "1.2.3", "about 3", "1e999", "5 ug/L", "1-2"]
)
def test_a_bad_result_is_a_problem_at_its_cell(text):
    parsed = one(text)
    assert not parsed.results
    assert str(parsed.problems[0]).startswith("row 2, column D (Result): ")


@pytest.mark.parametrize("text", ["", "NA", "n/a", "--", "NS"])
def test_an_empty_result_is_skipped(text):
    parsed = one(text)
    assert (parsed.results, [s.text for s in parsed.skipped]) == ([], ["No result."])


def test_contradicting_flags_are_a_problem():
    assert "both" in one("3", "Detected,Qualifier", "Y,U").problems[0].text


def test_a_bad_limit_is_blamed_on_its_own_column():
    assert one("3", "MDL", "low").problems[0].place.column == "F (MDL)"


def test_an_unquoted_thousands_comma_is_not_read_as_two_cells():
    parsed = read("Date,Flow (gpm),Wind (mph)\n2025-06-02,1,250,8")
    assert not parsed.conditions
    assert "more cells than the header" in parsed.problems[0].text


@pytest.mark.parametrize(
    ("numbers", "separator"),
    [
        (("1,234", "2,5"), ";"),
        (("1.234", "2,5"), ";"),
        (("1,234",), "\t"),
        (("1.234",), ";"),
        (("1.5", "2,5"), ","),
    ],
)
def test_an_ambiguous_number_gets_a_question(numbers, separator):
    parsed = flows(*numbers, separator=separator)
    assert (open_keys(parsed), parsed.conditions) == (["decimal"], [])


def test_the_decimal_mark_comes_from_the_file_or_the_answer():
    def first(parsed):
        return parsed.conditions[0].value.number

    assert first(flows("1,234", "2.5")) == 1234
    assert first(flows("1.234,5")) == 1234.5
    assert first(flows("1,234", "2,5", decimal="comma")) == 1.234
    assert first(flows("1,234", decimal="point")) == 1234
    assert [c.value.number for c in flows("1.5", "2,5", decimal="both").conditions] == [1.5, 2.5]


@given(
    st.dates(datetime.date(1990, 1, 1), datetime.date(2060, 1, 1)),
    st.sampled_from(
        [
            *("%Y-%m-%d", "%Y/%m/%d", "%Y%m%d", "%d-%b-%y", "%d %B %Y", "%b %d, %Y", "%d%b%Y"),
            *("%A, %B %d, %Y", "%Y-%m-%dT08:30:00", "%Y-%m-%d 11:30 PM", "%Y-%m-%dT23:30:00-05:00"),
            *("%m/%d/%Y", "%m/%d/%y 8:30", "%m-%d-%Y"),
        ]
    ),
)
def test_date_spellings(date, spelling):
    assert (
        dated(date.strftime(spelling), **{"date-order": "month-first"}).conditions[0].date == date
    )


def test_an_excel_serial():
    assert dated("45810").conditions[0].date == datetime.date(2025, 6, 2)


def test_the_order_of_day_and_month_is_never_guessed():
    assert open_keys(dated("03/04/2025")) == ["date-order"]
    assert dated("03/04/2025").conditions == []
    assert dated("03/04/2025", **{"date-order": "day-first"}).conditions[0].date.month == 4
    assert (
        dated("03/04/2025", "25/04/2025", **{"date-order": "month-first"}).conditions[0].date.month
        == 4
    )
    assert open_keys(dated("04/25/2025", "25/04/2025")) == ["date-order"]
    assert read("Date (dd/mm/yyyy),Flow (MGD)\n03/04/2025,25").conditions[0].date.month == 4


@pytest.mark.parametrize("text", ["02/30/2025", "June", "32", "1901-01-01", ""])
def test_a_bad_date_is_a_problem(text):
    parsed = read(f"Date,Flow (MGD),Wind (mph)\n{text},25,8")
    assert [problem.place.column for problem in parsed.problems] == ["A (Date)"]


def test_dates_that_excel_half_converted_are_refused():
    rows = [["Date", "Flow (MGD)"], [datetime.date(2025, 12, 6), 25], ["13/06/2025", 26]]
    with pytest.raises(InputError, match="swapped"):
        read(workbook(Log=rows))


@pytest.mark.parametrize(
    ("name", "key"),
    [
        ("MeOH", "67-56-1"),
        ("METHYL ALCOHOL", "67-56-1"),
        ("MEK", "78-93-3"),
        ("2-Butanone", "78-93-3"),
        ("1,2-Dichloroethane", "107-06-2"),
        ("1,1-Dichloroethane", "75-34-3"),
        ("1,1,2-Trichloroethane", "79-00-5"),
        ("o-Xylene", "95-47-6"),
        ("0000067561", "67-56-1"),
        *((name, None) for name in ("Ethanol", "Xylenes", "m,p-Xylene", "Dibromomethane")),
        *((name, None) for name in ("2,4,6-Trichlorophenol", "Methanol (MEK)", "Dichloroethane")),
    ],
)
def test_compound_names(name, key):
    assert Vocabulary().compound_by_name(name) == key


def test_every_listed_name_means_its_own_compound():
    vocabulary = Vocabulary()
    assert all(vocabulary.compound_by_name(c.name) == key for key, c in listed_compounds().items())


def test_a_name_that_contradicts_its_cas_number_gets_a_question():
    parsed = one("3", "CAS", "64-17-5")
    assert (open_keys(parsed), parsed.results[0].compound) == (["compound:methanol64175"], None)
