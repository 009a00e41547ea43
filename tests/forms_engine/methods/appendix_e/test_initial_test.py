from dataclasses import replace

import pytest

from forms_engine.core.study.inputs import Limit, Sample
from forms_engine.methods.procedures import evaluate
from measures.compounds import METHANOL
from measures.units import Quantity
from tests.forms_engine.helpers import codes, sheet_of
from tests.forms_engine.methods.studies import (
    ZONES,
    entering,
    finding,
    mill,
    non_detect,
    simulated,
    with_events,
    with_methanol,
    with_unit,
    with_zone,
)


def initial(days=3):
    return mill("kraft-mill-ks", days)


def zones(*concentrations):
    return dict(zip(ZONES, concentrations, strict=True))


def stripped(air):
    """Only where much is stripped does Ks move the estimated fbio by a tenth."""
    study = with_zone(initial(), 1, submerged_air=Quantity(air, "m3/s"))
    return simulated(study, [(2e-6, 8), (2e-6, 9), (3e-5, 300)])


@pytest.mark.parametrize(
    ("measured", "code", "words"),
    [
        ((90, 70, 40, 10), "negative-ks", "Ks would be −"),
        ((20, 8, 3, 2), "negative-k1", "K1 is not positive"),
    ],
)
def test_one_negative_constant_stops_the_test_without_suggesting_to_drop_the_set(
    measured, code, words
):
    result = evaluate(with_methanol(initial(), 0, zones(*measured)))
    assert codes(result, "stop") == [code]
    message = finding(result, code).message
    assert words in message and "repeat the test" in message
    assert not any(word in message for word in ("drop", "leave", "remove", "exclude"))
    assert result.sheet("e-ks")["Ks"].state == "barred"
    assert result.determinations == []


def test_four_sets_of_five_confirm_monod_kinetics_and_three_of_four_do_not():
    def with_one_failing(days):
        return evaluate(with_methanol(initial(days), 0, {"outlet": 12}))

    assert codes(with_one_failing(5), "stop") == []
    assert codes(with_one_failing(5), "warning") == ["unlike-other-days"]
    result = with_one_failing(4)
    message = finding(result, "monod-not-confirmed").message
    assert "Only 3 of 4 data sets (75 %)" in message and "check their results" in message
    assert result.sheet("e-monod")["unit_Ks"].state == "barred"
    assert result.determinations == []


@pytest.mark.parametrize(
    ("measured", "estimated", "passes"),
    [
        (8, 10, True),
        (8, 10.01, False),
        (1, 3, True),
        (40, 30, True),
        (40, 29.9, False),
        (40, 50.1, False),
    ],
)
def test_a_zones_allowance(measured, estimated, passes):
    rows = [
        {"zone": 1, "measured": measured, "estimated": estimated},
        {"zone": 2, "measured": 1, "estimated": 1},
    ]
    assert sheet_of("e-monod", {}, rows)["confirmed"].value is passes


def test_a_median_that_disagrees_is_adjusted_to_the_nearest_ks_that_agrees():
    study = stripped(3000.0)
    result = evaluate(study)
    composite = result.sheet("e-ks")
    assert composite["median"].number == pytest.approx(9)
    ks = composite["Ks"].number
    assert ks > 9 and float(f"{ks:.3g}") == ks
    assert result.sheet("e-comparison")["agree"].value is True
    assert "Ks is adjusted to" in finding(result, "ks-adjusted").message
    assert result.sheet("e-ks-search").plots()
    assert all(sheet["4"].number == ks for sheet in result.sheets if sheet.form_id == "e-2")
    one_step_nearer = evaluate(entering(study, "e-ks", adjusted=ks - 0.1))
    assert "fbio-disagrees" in codes(one_step_nearer, "stop")


def test_the_search_also_goes_down():
    study = with_zone(initial(), 1, submerged_air=Quantity(3000.0, "m3/s"))
    result = evaluate(simulated(study, [(2e-6, 8), (3e-5, 290), (3e-5, 300)]))
    assert result.sheet("e-ks")["Ks"].number < 290
    assert result.sheet("e-comparison")["agree"].value is True


def test_no_ks_that_works_is_a_stop():
    result = evaluate(stripped(15000.0))
    message = finding(result, "no-ks-works").message
    assert "no Ks within a factor of 1,000" in message and "a new test" in message
    assert not any(row["agrees"].value for row in result.sheet("e-ks-search").rows)
    assert result.sheet("e-monod")["unit_Ks"].state == "barred"
    assert result.determinations == []


def test_a_non_detect_zone_ends_the_fit_even_when_it_counts_at_the_reporting_limit():
    study = initial()
    study = replace(study, facility=replace(study.facility, non_detect_level="reporting_limit"))
    results = {
        at: replace(non_detect(at), reporting_limit=Quantity(2.0, "mg/L")) for at in ZONES[2:]
    }
    result = evaluate(with_methanol(study, 0, results))
    fitted = result.sheet("e-3~2025-06-02~67-56-1").column("fitted")
    assert [each.value for each in fitted] == [True, True, True, False]


def test_a_set_left_out_needs_a_reason_and_an_approval_on_the_first_page():
    study = initial(4)
    first, skipped, *rest = study.events
    study = replace(study, events=(first, *rest), other_events=(replace(skipped, unsafe=True),))
    assert len(evaluate(study).missing) == 2
    result = evaluate(
        entering(study, "e-left-out~2025-06-03", reason="Vials broke", approval="Letter 7")
    )
    assert result.obstacles == []
    assert any("Vials broke" in words and "Letter 7" in words for words in result.statements)


def test_the_eight_items_of_the_plan_are_needed_for_signing():
    study = initial()
    result = evaluate(replace(study, entries={"s-limit": study.entries["s-limit"]}))
    assert [need.sheet.key for need in result.missing] == ["e-qa-plan"] * 8


def test_with_a_recycle_stream_the_estimates_balance_with_form_1():
    study = with_events(with_unit(initial(1), has_recycle=True), recycle_flow=Quantity(8.0, "MGD"))
    result = evaluate(
        with_methanol(study, 0, {"recycle": Sample("recycle", METHANOL, Quantity(5.0, "mg/L"))})
    )
    estimates = result.sheet("e-2~2025-06-02~67-56-1")
    assert estimates["2"].number == pytest.approx((23.5 * 132 + 8 * 5) / 31.5)
    balance = result.sheet("e-1~2025-06-02~67-56-1~estimated")
    assert sum(f.number for f in estimates.column("F")) == pytest.approx(balance["17"].number)


def test_who_may_not_use_appendix_e():
    study = initial()
    chemical = replace(study, facility=replace(study.facility, limit=Limit("g-95")))
    assert codes(evaluate(chemical), "stop") == ["procedure-not-allowed"]
    assert "Methanol" in evaluate(replace(study, evaluated=("75-07-0",))).missing[0].label


def test_a_backmix_ratio_that_nobody_entered_is_missing():
    result = evaluate(with_zone(initial(), 3, backmix=None))
    assert [need.place for need in result.missing] == ["zone/3/backmix"]
    assert evaluate(with_zone(initial(), 1, backmix=None)).obstacles == []
