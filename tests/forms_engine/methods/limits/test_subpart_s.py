import datetime
from dataclasses import replace

import pytest

from forms_engine.core.study.inputs import Entry
from forms_engine.methods.checks.facts import times
from forms_engine.methods.procedures import evaluate, get_procedure
from measures.units import Quantity
from tests.forms_engine.helpers import codes, sheet_of
from tests.forms_engine.methods.studies import (
    entering,
    finding,
    methanol_only,
    mill,
    signed_test,
    with_events,
    with_unit,
)


def with_fbio(study, fbio):
    return entering(study, "s-limit", fbio=Entry(fbio, reason="To test"))


def short_of_load(name="kraft-mill"):
    return with_events(mill(name), production=Quantity(3000.0, "ton/day"))


def approved(study, low, high, **more):
    return entering(
        study,
        "s-limit",
        has_range=True,
        range_low=low,
        range_high=high,
        approval="Letter 3",
        **more,
    )


def test_the_equations_on_round_numbers():
    row = {
        "flow": 1,
        "methanol": 100,
        "acetaldehyde": 5,
        "mek": 3,
        "propionaldehyde": 2,
        "production": 1080,
    }
    sheet = sheet_of("s-limit", {"option": "mass-unbleached", "fbio": 0.9}, [row])
    assert sheet["r"].number == pytest.approx(0.1)
    assert sheet["Fb"].number == pytest.approx(8640 / 1080)
    assert sheet["reduction"].number == pytest.approx(90 / 1.1087)
    assert sheet["mass_margin"].number == pytest.approx(7.2 / 1.1087 - 3.3)
    assert sheet["required_fbio"].number == pytest.approx(3.3 * 1.1087 / 8)


def test_the_mill_would_miss_the_percent_option():
    result = evaluate(with_events(mill(days=15, option="s-percent"), production=None))
    (verdict,) = result.verdicts
    assert (verdict.state, verdict.measure_shown) == ("not-met", "88.64 %")
    assert verdict.citation == "40 CFR 63.446(e)(3)"
    assert result.obstacles == []


def test_the_prorated_limit():
    pulp = {"bleached_pulp": Quantity(3e5, "ton/yr"), "unbleached_pulp": Quantity(1e5, "ton/yr")}
    assert evaluate(mill(option="s-mass-prorated", **pulp)).verdicts[
        0
    ].limit.number == pytest.approx(4.65)
    result = evaluate(mill(option="s-mass-prorated"))
    assert result.verdicts[0].state == "undetermined"
    assert {need.place for need in result.missing} == {
        "facility/bleached_pulp",
        "facility/unbleached_pulp",
    }


@pytest.mark.parametrize(
    ("fbio", "state", "shown"), [(0.919996, "not-met", "91.9996 %"), (0.92, "met", "92 %")]
)
def test_a_value_just_under_the_limit_does_not_round_up_to_it(fbio, state, shown):
    study = entering(
        mill(option="s-percent"), "s-limit", r_source="first-quarter", first_quarter_r=0.0
    )
    result = evaluate(with_fbio(study, fbio))
    (verdict,) = result.verdicts
    assert (verdict.state, verdict.measure_shown) == (state, shown)
    assert result.sheet("s-limit")["reduction"].shown_with_unit() == shown
    assert (verdict.margin.number < 0) == (state == "not-met")
    assert "at least 0.92" in verdict.explanation
    assert ("must be reported" in verdict.explanation) == (state == "not-met")


def test_the_permits_minimum_applies_beside_the_rule_and_is_not_rounded_across():
    result = evaluate(
        mill(days=15, option="s-mass-bleached", minimum_fbio=0.91953, permit_citation="4.2")
    )
    rule, permit = result.verdicts
    assert (rule.state, permit.state, permit.citation) == ("met", "not-met", "4.2")
    assert float(result.shown(result.fbio)) < 0.91953
    assert result.determinations[0].data["verdict"] == "not-met"
    assert result.determinations[0].data["required_fbio"] == 0.91953


def test_a_permit_option_needs_its_minimum():
    assert [need.place for need in evaluate(mill(option="permit")).missing] == [
        "facility/minimum_fbio"
    ]


def test_without_a_limit_the_evaluation_can_be_signed():
    result = evaluate(mill(days=1, option=""))
    assert (result.verdicts, result.obstacles) == ([], [])
    assert finding(result, "no-limit").level == "note"


def test_the_factor_must_be_confirmed_before_signing_but_not_before_calculating():
    unconfirmed = replace(mill(), entries={})
    result = evaluate(unconfirmed)
    assert result.verdicts[0].state == "met"
    assert [need.value.line.key for need in result.missing] == ["confirmed"]
    denied = evaluate(entering(unconfirmed, "s-limit", confirmed=False))
    assert denied.verdicts[0].state == "undetermined"
    assert denied.obstacles


def test_a_test_has_three_runs_on_however_many_days():
    assert "fewer-than-three-runs" in codes(evaluate(mill(days=2)), "warning")
    study = mill(days=1)
    thrice = tuple(
        replace(s, run=run, value=times(1 + run / 100)(s.value))
        for s in study.events[0].samples
        for run in (1, 2, 3)
    )
    assert evaluate(with_events(study, samples=thrice)).obstacles == []
    replicates = tuple(replace(s, run=1, replicate=s.run) for s in thrice)
    assert "fewer-than-three-runs" in codes(evaluate(with_events(study, samples=replicates)))


def test_another_compounds_fbio_is_never_compared_with_the_methanol_limit():
    study = mill()
    swap = {"67-56-1": "75-07-0", "75-07-0": "67-56-1"}
    events = (
        replace(
            e,
            samples=tuple(replace(s, compound=swap.get(s.compound, s.compound)) for s in e.samples),
        )
        for e in study.events
    )
    result = evaluate(replace(study, evaluated=("75-07-0",), events=tuple(events)))
    assert result.fbio.known
    assert result.verdicts[0].state == "inconclusive"
    assert "methanol" in finding(result, "limit-not-compared").message


def test_a_shortfall_by_a_procedure_that_understates_fbio_decides_nothing(monkeypatch):
    modest = replace(get_procedure("zone-concentrations"), lower_bound=True)
    monkeypatch.setattr("forms_engine.methods.procedures.get_procedure", lambda _: modest)
    assert evaluate(mill(option="s-percent")).verdicts[0].state == "inconclusive"
    assert evaluate(mill()).verdicts[0].state == "met"


def test_other_hap_that_were_not_measured_are_missing_and_not_zero():
    result = evaluate(methanol_only(mill()))
    assert result.verdicts[0].state == "undetermined"
    assert len(result.missing) == 9


def test_later_quarters_reuse_r_of_the_years_first_test():
    tests = (
        signed_test("2024-01-20", r=0.5),
        signed_test("2025-01-20", "S-7, revision 1", r=0.04),
        signed_test("2025-04-10", r=0.01),
    )
    result = evaluate(with_unit(methanol_only(mill()), determinations=tests))
    sheet = result.sheet("s-limit")
    assert sheet["r"].number == 0.04
    assert "S-7, revision 1" in sheet["first_quarter_test"].value
    assert result.obstacles == []
    assert "r" not in result.determinations[0].data
    assert evaluate(with_unit(methanol_only(mill()), determinations=tests[:1])).missing
    assert (
        evaluate(with_unit(mill(), determinations=tests)).sheet("s-limit")["r_source"].value
        == "measured"
    )


def test_the_first_quarter_may_not_reuse_r():
    study = with_unit(methanol_only(mill()), determinations=(signed_test("2024-01-20", r=0.03),))
    events = tuple(replace(e, date=datetime.date(2025, 2, e.date.day)) for e in study.events)
    assert codes(evaluate(replace(study, events=events)), "warning") == [
        "r-reused-in-first-quarter"
    ]


@pytest.mark.parametrize(
    ("low", "high", "state", "warned"),
    [
        (0.90, 0.94, "within-range", False),
        (0.93, 0.95, "not-met", False),
        (0.80, 0.85, "not-met", True),
    ],
)
def test_a_shortfall_of_load_after_an_excursion(low, high, state, warned):
    result = evaluate(approved(short_of_load(), low, high, after_excursion=True))
    assert result.verdicts[0].state == state
    assert "63.453(p)(2)(iii)" in result.verdicts[0].explanation
    assert ("fbio-above-range" in codes(result, "warning")) == warned


def test_the_range_excuses_nothing_else():
    assert evaluate(approved(short_of_load(), 0.9, 0.94)).verdicts[0].state == "not-met"
    by_percent = approved(mill(option="s-percent"), 0.9, 0.94, after_excursion=True)
    assert evaluate(by_percent).verdicts[0].state == "not-met"
    enough_load = approved(with_fbio(mill(), 0.5), 0.4, 0.94, after_excursion=True)
    assert evaluate(enough_load).verdicts[0].state == "not-met"
    assert "low-load-claimed" in codes(evaluate(entering(enough_load, "s-limit", low_load=True)))


def test_an_unsafe_days_shortfall_asks_for_the_range_and_is_excused_within_it():
    study = mill("kraft-mill-unsafe-day", option="s-percent")
    result = evaluate(study)
    assert result.verdicts[0].state == "not-met"
    assert [need.value.line.key for need in result.missing] == ["has_range"]
    result = evaluate(approved(study, 0.88, 0.94))
    assert (result.verdicts[0].state, result.obstacles) == ("within-range", [])


def test_r_from_a_later_quarter_needs_an_answer():
    study = with_unit(methanol_only(mill()), determinations=(signed_test("2025-04-10", r=0.01),))
    assert codes(evaluate(study), "warning") == ["r-from-later-quarter"]


def test_method_305_results_are_not_adjusted_silently():
    study = mill(days=1)
    by_305 = tuple(replace(sample, method="EPA 305") for sample in study.events[0].samples)
    result = evaluate(with_events(study, samples=by_305))
    assert result.verdicts[0].measure.number == evaluate(study).verdicts[0].measure.number
    assert "method-305-as-reported" in codes(result, "warning")
