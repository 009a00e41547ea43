from dataclasses import replace

import pytest

from forms_engine.core.study.file import load_study
from forms_engine.core.study.inputs import Entry, SheetEntries
from forms_engine.methods.departures import effects as module
from forms_engine.methods.departures.effects import departures_of, without
from forms_engine.methods.procedures import evaluate
from measures.units import Quantity
from reports.pdf.document import document_html
from tests.forms_engine.helpers import CASES, EXAMPLES, codes, example, fbio


def slip(name):
    return load_study((CASES / "slips" / f"{name}.json").read_bytes())


def entering(study, key, **lines):
    old = study.entries.get(key, SheetEntries())
    typed = SheetEntries({**old.lines, **{k: Entry(v) for k, v in lines.items()}}, old.rows)
    return replace(study, entries={**study.entries, key: typed})


def in_zone_1(study, **fields):
    first, *others = study.unit.zones
    return replace(study, unit=replace(study.unit, zones=(replace(first, **fields), *others)))


@pytest.fixture(scope="module")
def mill():
    """The kraft mill with nothing but defaults."""
    study = example("kraft-mill")
    return without(study, evaluate(study).changed_defaults)


def test_no_temperature_adjustment_is_on_the_cover_with_its_effect():
    study = entering(example("kraft-mill"), "kl-settings", adjustment="none")
    cover = document_html(study, evaluate(study), None).partition("<nav")[0]
    assert "no changed defaults" not in cover
    assert "“None” in place of “Between 25 and 100 °C”" in cover
    assert "would be 0.9195 instead of 0.9503" in cover


def test_entering_the_default_changes_nothing(mill):
    study = entering(mill, "kl-settings", adjustment="interpolate", source="forms", Ot=0.83)
    assert evaluate(in_zone_1(study, oxygen_rating=3.0)).changed_defaults == []


def test_a_question_without_a_default_is_no_departure():
    changed = evaluate(example("chemical-plant-zone-k1")).changed_defaults
    assert not [value for value in changed if value.line and value.line.key == "route"]


CHANGES = {
    "number": lambda s: entering(s, "kl-settings", Ot=0.6),
    "oxygen rating": lambda s: in_zone_1(s, oxygen_rating=1.5),
    "impeller": lambda s: in_zone_1(s, impeller_diameter=Quantity(30, "cm")),
    "turbulent area": lambda s: in_zone_1(s, turbulent_area=Quantity(500, "ft2")),
    "fetch": lambda s: in_zone_1(s, fetch=Quantity(20, "m")),
    "volume": lambda s: in_zone_1(s, volume=Quantity(50_000, "m3")),
    "non-detects": lambda s: replace(
        s, facility=replace(s.facility, non_detect_level="reporting_limit")
    ),
    "compound": lambda s: replace(
        s,
        compounds=tuple(
            replace(c, henry_25c=0.1) if c.name == "Methanol" else c for c in s.compounds
        ),
    ),
}


@pytest.mark.parametrize("change", CHANGES)
def test_each_kind_counts_and_its_effect_is_the_result_without_it(mill, change):
    study = CHANGES[change](mill)
    (departure,) = departures_of(study, evaluate(study)).each
    assert departure.effect.fbio == pytest.approx(evaluate(mill).fbio.number, rel=1e-12)


def test_a_yes_or_no_counts():
    study = entering(slip("bench.unit-kl"), "c-k1-source~108-88-3", vent_measured=True)
    assert "vent_measured" in [v.line.key for v in evaluate(study).changed_defaults if v.line]


def test_effects_are_bounded_and_all_together_is_always_given(mill, monkeypatch):
    study = entering(mill, "kl-settings", Ot=0.6, J=2, d=50)
    monkeypatch.setattr(module, "MOST_EFFECTS", 1)
    found = departures_of(study, evaluate(study))
    assert [each.effect.fbio is not None for each in found.each] == [True, False, False]
    assert found.together.fbio == pytest.approx(evaluate(mill).fbio.number)


def test_the_bench_reactors_kl_gives_both_figures_and_a_warning():
    result = evaluate(slip("bench.reactor-kl"))
    assert "0.7117 instead of 0.9942" in result.statements[0]
    assert "verdict-rests-on-bench-kl" in codes(result, "warning")
    assert "verdict-rests-on-bench-kl" not in codes(evaluate(slip("bench.unit-kl")))


def test_a_bench_kl_that_cannot_be_compared_says_so():
    study = slip("bench.reactor-kl")
    study = replace(study, events=tuple(replace(event, wind=None) for event in study.events))
    assert "bench-kl-not-compared" in codes(evaluate(study), "warning")


def test_a_models_kl_that_decides_the_verdict_draws_a_warning():
    study = slip("bench.unit-kl")
    study = entering(study, "kl-settings", source="model", model_name="M", model_version="1")
    study = entering(study, "kl-settings", model_includes_air=True, model_listing="0" * 64)
    for sheet in evaluate(study).sheets:
        if "model_KL" in sheet.lines:
            study = entering(study, sheet.key, model_KL=1e-7)
    assert "verdict-rests-on-model-kl" in codes(evaluate(study), "warning")


def test_the_command_prints_effects():
    path = CASES / "slips" / "bench.unit-kl.json"
    assert "fbio would be 0.9942 instead of 0.7117" in fbio("evaluate", path)[1]
    assert '"changes_verdict": true' in fbio("evaluate", path, "--json")[1]


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.json")), ids=lambda path: path.stem)
def test_undoing_every_departure_leaves_none_of_them(path):
    study = load_study(path.read_bytes())
    changed = evaluate(study).changed_defaults
    left = evaluate(without(study, changed)).changed_defaults
    assert not {value.key for value in changed} & {value.key for value in left}
