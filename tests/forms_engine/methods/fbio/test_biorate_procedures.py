from dataclasses import replace

from pytest import approx

from forms_engine.core.study.inputs import Sample
from forms_engine.methods.procedures import evaluate
from tests.forms_engine.helpers import codes
from tests.forms_engine.methods.kinetics.helpers import (
    GPM,
    METHANOL,
    column,
    entering,
    message,
    plant,
    q,
    sampled,
)
from tests.forms_engine.methods.studies import with_events, with_unit, with_zone

DAY = f"2025-05-05~{METHANOL}"


def test_form_6_kl_and_the_biorates_give_form_1s_fbio():
    study = plant("biorates")
    result, event = evaluate(study), study.events[0]
    sheet = result.sheet(f"mz-1~{DAY}")
    kl = result.value(f"mz-6~{DAY}~z1:6").number
    degraded = 1200 * sum(r["biorate"].value for r in study.entries[f"mz-monod~{DAY}"].rows) / 3600
    stripped = 300 * kl * sum(sampled(event, f"zone-{zone}") for zone in (1, 2, 3))
    effluent = 1350 * GPM * sampled(event, "outlet")
    assert sheet["21"].number == approx(degraded / (degraded + stripped + effluent))


def test_more_wind_lowers_fbio():
    study = plant("biorates")
    assert evaluate(with_events(study, wind=q("25 mph"))).fbio.number < evaluate(study).fbio.number


def test_unequal_zones_are_warned_of():
    larger = evaluate(with_zone(plant("biorates"), 3, volume=q("1400 m3")))
    assert codes(larger, "warning") == ["zone-volumes-differ", "volume-differs"]
    airier = evaluate(with_zone(plant("biorates"), 3, submerged_air=q("2000 scfm")))
    assert set(codes(airier, "warning")) == {"zone-kl-differ"}
    backmixed = evaluate(with_zone(plant("three-zones"), 3, backmix=1.2))
    assert codes(backmixed, "warning") == ["backmix-differs"]


def test_beyond_five_zones_the_unmeasured_biorates_are_estimated():
    study, levels = plant("biorates"), [90, 50, 25, 12, 6, 3]
    event = study.events[0]
    samples = [s for s in event.samples if not s.location.startswith("zone")]
    samples += [Sample(f"zone-{n}", METHANOL, q(f"{c} mg/L")) for n, c in enumerate(levels, 1)]
    study = with_unit(study, zones=study.unit.zones * 2)
    study = replace(study, events=(replace(event, samples=tuple(samples)),))
    rates = [0.01 * c / (40 + c) for c in levels]
    result = evaluate(entering(study, f"mz-monod~{DAY}", rows=[{"biorate": r} for r in rates[:3]]))
    sheet = result.sheet(f"mz-1~{DAY}")
    assert column(sheet, "biorate") == approx(rates)
    assert [cell.estimated for cell in sheet.column("biorate")] == [False] * 3 + [True] * 3


def test_biorates_that_nobody_entered_are_listed():
    result = evaluate(plant("biorates", entries={}))
    assert [need.value.line.key for need in result.missing] == ["biorate"] * 9


def test_form_4_returns_the_measured_concentrations_of_the_example():
    sheet = evaluate(plant("three-zones")).sheet(f"mz-4~{DAY}")
    assert column(sheet, "concentration") == approx(column(sheet, "measured"), rel=0.08)


def test_form_4_is_for_three_zones():
    result = evaluate(plant("inlet-outlet", procedure="three-zones"))
    assert "this one has 1" in message(result, "procedure-not-allowed")
