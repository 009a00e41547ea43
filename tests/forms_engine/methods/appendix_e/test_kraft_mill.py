"""The mill's expected results, which a separate program computed, through `fbio evaluate`."""

import json

import pytest

from forms_engine.methods.procedures import evaluate
from tests.forms_engine.helpers import EXAMPLES, example, fbio, kraft_mill_expected

EXPECTED = kraft_mill_expected()


def close(expected):
    return pytest.approx(expected, rel=1e-6)


def sheets_of(name):
    status, out, err = fbio("evaluate", EXAMPLES / f"{name}.json", "--json")
    assert status == 0, err
    return {sheet["key"]: sheet for sheet in json.loads(out)["sheets"]}


@pytest.mark.parametrize("name", ["kraft-mill", "kraft-mill-ks"])
def test_the_test_meets_the_mass_limit(name):
    lines = sheets_of(name)["s-limit"]["lines"]
    test = EXPECTED["test"]
    assert [lines[key] for key in ("fbio", "r", "reduction", "removed")] == close(
        [test[key] for key in ("fbio", "r", "percent_reduction", "removed_kg_per_Mg")]
    )
    assert lines["met"] is True


def test_the_initial_test_gives_each_days_figures_and_the_composite_ks():
    sheets = sheets_of("kraft-mill-ks")
    for day in EXPECTED["days"]:
        measured = sheets[f"e-1~{day['date']}~67-56-1"]
        assert [row["KL"] for row in measured["rows"]] == close(day["KL"])
        assert [measured["lines"]["18"], measured["lines"]["19"]] == close([day["fbio"], day["fe"]])
        assert sheets[f"e-3~{day['date']}~67-56-1"]["lines"]["6"] == close(day["Ks"])
    confirmation = sheets["e-monod"]["lines"]
    assert confirmation["unit_Ks"] == close(EXPECTED["characterization"]["Ks"])
    assert confirmation["sets_passing"] == EXPECTED["characterization"]["sets_passing"]


def test_the_unsafe_day_fills_forms_1_to_7():
    sheets = sheets_of("kraft-mill-unsafe-day")
    estimates = sheets["e-2~2025-08-12~67-56-1"]
    assert [row["A"] for row in estimates["rows"]] == close(
        EXPECTED["unsafe_day"]["concentrations"]
    )
    assert sheets["e-1~2025-08-12~67-56-1"]["lines"]["18"] == close(EXPECTED["unsafe_day"]["fbio"])
    assert {f"e-{n}" for n in (1, 2, 4, 5, 6, 7)} <= {key.split("~")[0] for key in sheets}


def test_the_unsafe_day_cites_what_signing_the_initial_test_records():
    made = {each.kind: each for each in evaluate(example("kraft-mill-ks")).determinations}
    cited = example("kraft-mill-unsafe-day").unit.determination("characterization").data
    recorded = made["characterization"].data
    assert cited["Ks"] == close(recorded["Ks"])
    assert {**cited, "Ks": 0} == {**recorded, "Ks": 0}
    assert made["test"].data["r"] == close(EXPECTED["test"]["r"])
    assert [day["fbio"] for day in made["test"].data["days"]] == close(
        [day["fbio"] for day in EXPECTED["days"]]
    )
