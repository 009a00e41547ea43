import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from tests.forms_engine.helpers import codes, first_case, sheet_of
from tests.forms_engine.methods.studies import finding, steady_state

zone = st.fixed_dictionaries(
    {
        "B": st.floats(15, 42),
        "D": st.floats(50, 400),
        "E": st.floats(2e4, 2e5),
        "G": st.floats(1e-7, 6e-6),
        "H": st.floats(5e3, 3e4),
        "K": st.floats(0, 3),
    }
)


@settings(max_examples=60)
@given(
    st.lists(zone, min_size=2, max_size=10),
    st.floats(0.5, 2),
    st.floats(0.002, 0.1),
    st.floats(0.5, 80),
)
def test_form_3_returns_the_constants_behind_form_2s_concentrations(zones, flow, left, ks):
    zones[0]["K"] = 0
    estimates = sheet_of("e-2", {"1": flow, "2": 130, "3": 130 * left, "4": ks}, zones)
    assume("no-solution" not in codes(estimates))
    rows = [
        {"A": c.number} | {new: given[old] for old, new in zip("KGHEBD", "BFGIJL", strict=True)}
        for c, given in zip(estimates.column("A"), zones, strict=True)
    ]
    constants = sheet_of("e-3", {"1": flow, "2": 130}, rows)
    assert constants["6"].number == pytest.approx(ks, rel=1e-6)
    assert constants["4"].number == pytest.approx(estimates["5"].number, rel=1e-6)


def test_form_2_recovers_k1_from_a_basin_solved_forwards():
    case = first_case("e-2")
    zones = [(r["B"], r["D"], r["E"], r["G"] * r["H"], r["K"]) for r in case["rows"]]
    inside = steady_state(1.1, 140, 4e-6, 9, zones)
    sheet = sheet_of("e-2", {"1": 1.1, "2": 140, "3": inside[-1], "4": 9}, case["rows"])
    assert sheet["5"].number == pytest.approx(4e-6, rel=1e-8)
    assert [c.number for c in sheet.column("A")] == pytest.approx(inside, rel=1e-8)


def test_an_entered_k1_is_used_and_its_mismatch_shown():
    case = first_case("e-2")
    sheet = sheet_of("e-2", case["lines"] | {"5": 5e-6}, case["rows"])
    assert sheet["5"].number == 5e-6
    assert sheet["residual"].number < -1
    assert "Clear line 5" in finding(sheet, "inlet-mismatch").message


@pytest.mark.parametrize(("form", "column"), [("e-2", "K"), ("e-3", "B")])
def test_backmix_out_of_the_first_zone_is_warned_of(form, column):
    case = first_case(form)
    case["rows"][0][column] = 0.2
    assert "backmix-of-first-zone" in codes(sheet_of(form, case["lines"], case["rows"]), "warning")


def test_a_first_zone_at_the_detection_limit_leaves_no_line_to_fit():
    case = first_case("e-3")
    sheet = sheet_of("e-3", case["lines"] | {"MDL": 30}, case["rows"])
    assert codes(sheet) == ["fewer-than-two-points"]
    assert sheet["6"].state == "barred"


def test_the_plot_marks_zones_past_the_detection_limit():
    case = first_case("e-3")
    (plot,) = sheet_of("e-3", case["lines"] | {"MDL": 6}, case["rows"]).plots()
    assert {series.style: len(series.points) for series in plot.series} == {
        "points": 2,
        "line": 2,
        "left-out": 1,
    }
