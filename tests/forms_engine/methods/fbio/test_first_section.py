import json
from dataclasses import replace

import numpy as np
import pytest

from forms_engine.core.study.inputs import Inlet, Limit
from forms_engine.methods.procedures import evaluate
from measures.compounds import METHANOL
from tests.forms_engine.helpers import EXAMPLES, codes, example, kraft_mill_expected, sheet_of
from tests.forms_engine.methods.studies import entering, with_methanol, with_unit, with_zone

MGD = 3785.411784 / 86400


def section(study, zones):
    return entering(replace(study, procedure="first-section"), "mz-section-extent", zones=zones)


def with_minimum(study, minimum):
    return replace(study, facility=replace(study.facility, limit=Limit("permit", minimum)))


def test_the_example_agrees_with_a_balance_by_hand():
    """Its zones and weather are the kraft mill's, whose KL another program worked out."""
    days, fbio = json.loads((EXAMPLES / "first-section.json").read_text())["events"], []
    for day, known in zip(days, kraft_mill_expected()["days"], strict=False):
        methanol = (s for s in day["samples"] if s["compound"] == METHANOL)
        inlet, one, two, three = (float(s["value"].split()[0]) for s in methanol)
        flow = float(day["flow"].split()[0]) * MGD
        stripped = known["KL"][0] * 16000 * one + known["KL"][1] * 22000 * two
        fbio.append((flow * inlet + 2 * flow * three - 3 * flow * two - stripped) / (flow * inlet))
    result = evaluate(example("first-section"))
    assert result.fbio.number == pytest.approx(np.mean(fbio), rel=1e-6)
    assert (result.verdicts[0].state, result.obstacles) == ("met", [])


@pytest.mark.parametrize("name", ["linerboard-mill", "two-inlets", "chemical-plant-zone-samples"])
def test_a_section_that_is_the_whole_basin_equals_form_5(name):
    study = example(name)
    whole, part = evaluate(study), evaluate(section(study, len(study.unit.zones)))
    for ours, theirs in zip(part.fates, whole.fates, strict=True):
        for key in ("fbio", "fe", "fr", "load"):
            assert getattr(ours, key).number == pytest.approx(
                getattr(theirs, key).number, rel=1e-12
            )
    assert "section-is-unit" in codes(part)


@pytest.mark.parametrize("seed", range(12))
def test_the_balance_finds_what_a_simulated_section_degrades(seed):
    chance = np.random.default_rng(seed)
    n = int(chance.integers(2, 9))
    last = int(chance.integers(1, n))
    fed = chance.uniform(0.1, 2, n) * ((chance.random(n) < 0.3) | (np.arange(n) == 0))
    loads, bio, air = fed * chance.uniform(1, 900, n), *chance.uniform(0.1, 5, (2, n))
    ratio, flow = chance.uniform(0, 4, n - 1), fed.cumsum()
    back = ratio * flow[-1]
    balances = np.diag(flow + bio + air + np.append(back, 0) + np.append(0, back))
    levels = np.linalg.solve(balances - np.diag(flow[:-1] + back, -1) - np.diag(back, 1), loads)
    lines = {
        "flow": flow[-1],
        "inlet": loads.sum() / flow[-1],
        "leaving": levels[last - 1],
        "beyond": levels[last],
        "backmix": ratio[last - 1],
        "later_flow": fed[last:].sum(),
        "later_load": loads[last:].sum(),
    }
    rows = [{"C": float(levels[i]), "area": 1, "KL": float(air[i])} for i in range(last)]
    sheet = sheet_of("mz-section", {key: float(x) for key, x in lines.items()}, rows)
    assert sheet["fbio"].number == pytest.approx(bio[:last] @ levels[:last] / loads.sum())
    assert sum(sheet[key].number for key in ("fbio", "fe", "fr")) == pytest.approx(1)


def test_an_inlet_beyond_the_section_adds_load_and_earns_nothing():
    study = example("two-inlets")
    first, both, whole = (evaluate(section(study, n)) for n in (1, 2, 4))
    assert first.fbio.number < both.fbio.number < whole.fbio.number
    day = first.sheet(f"mz-section~2025-06-02~{METHANOL}")
    assert day["later_load"].number == pytest.approx(
        first.sheet(f"mz-inlets~2025-06-02~{METHANOL}").column("load")[1].number
    )
    unplaced = evaluate(section(with_unit(study, inlets=(Inlet(),)), 1))
    assert unplaced.fbio is None


def test_a_shortfall_is_not_shown_by_this_procedure():
    (verdict,) = evaluate(with_minimum(example("first-section"), 0.9)).verdicts
    assert verdict.words == "Not shown by this procedure"


def test_a_verdict_that_rests_on_little_backflow_needs_an_answer():
    study = example("first-section")
    close = with_minimum(study, evaluate(study).fbio.number - 0.02)
    assert "met-only-with-little-backflow" in codes(evaluate(close), "warning")
    assert "no-backflow" in codes(evaluate(with_zone(study, 3, backmix=0.0)), "warning")


def test_the_backflow_is_asked_for_and_nothing_else_beyond_the_section():
    study = with_zone(example("first-section"), 4, area=None, depth=None)
    assert evaluate(with_zone(study, 3, area=None, aerator_power=None)).obstacles == []
    unknown = evaluate(with_zone(study, 3, backmix=None))
    assert [need.place for need in unknown.missing] == ["zone/3/backmix"]
    longer = evaluate(section(example("first-section"), 3))
    assert f"event/2025-06-02/sample/zone-4/{METHANOL}" in [need.place for need in longer.missing]


def test_impossible_sections_are_refused():
    study = example("first-section")
    assert "section-beyond-unit" in codes(evaluate(section(study, 5)), "error")
    assert "more-flows-back" in codes(evaluate(with_methanol(study, 0, {"zone-3": 80})), "stop")
