import datetime
from dataclasses import replace

import pytest

from forms_engine.methods.procedures import evaluate
from measures.units import Quantity
from tests.forms_engine.helpers import codes
from tests.forms_engine.methods.studies import (
    finding,
    mill,
    non_detect,
    with_events,
    with_methanol,
    with_unit,
    with_zone,
)


def unsafe():
    return mill("kraft-mill-unsafe-day")


def test_the_report_says_that_it_estimates_and_gives_the_deadlines():
    result = evaluate(unsafe())
    words = " ".join(result.statements)
    assert "estimates" in words and "63.455(f)" in words and "every day" in words
    assert all(each.estimated for each in result.fates[0].concentrations)
    assert "fewer-than-three-runs" not in codes(result)
    assert [each.kind for each in result.determinations] == ["unsafe-day"]


def test_each_condition_outside_the_characterization_is_warned_of():
    assert codes(evaluate(unsafe()), "warning") == ["wind-outside-test"]
    assert "flow-outside-test" in codes(evaluate(unsafe()), "note")  # by under 1 %
    high = evaluate(with_events(unsafe(), flow=Quantity(34.0, "MGD")))
    assert "flow-outside-test" in codes(high, "warning")
    result = evaluate(with_events(unsafe(), biomass=Quantity(90.0, "mg/L")))
    assert codes(result).count("biomass-outside-test") == 4
    assert (
        "90 mg/L is outside the 130 mg/L to 170 mg/L"
        in finding(result, "biomass-outside-test").message
    )


def test_no_positive_k1():
    result = evaluate(with_methanol(unsafe(), 0, {"outlet": 95}))
    assert codes(result, "stop") == ["no-solution"]
    message = finding(result, "no-solution").message
    assert "No positive K1" in message and "sample the zones" in message
    assert result.fbio.state == "barred"
    assert result.verdicts[0].state == "undetermined"


def test_a_non_detect_outlet_counts_at_its_limit():
    result = evaluate(with_methanol(unsafe(), 0, {"outlet": non_detect("outlet")}))
    assert result.fates[0].concentrations[-1].number == 0.5
    message = finding(result, "outlet-not-detected").message
    assert "understated" in message and "Confirm" in message
    lower = evaluate(with_methanol(unsafe(), 0, {"outlet": 0.1}))
    assert result.fbio.number < lower.fbio.number


def test_without_a_characterization_there_is_no_estimate():
    result = evaluate(with_unit(unsafe(), determinations=()))
    assert "initial performance test" in finding(result, "no-characterization").message
    assert result.fbio is None


@pytest.mark.parametrize(
    "fault", [{"Ks": "high"}, {"Ks": -1}, {"Ks": 0}, {"zones": []}, {"zones": 4}, {"first": 3}]
)
def test_a_damaged_characterization_gives_no_number(fault):
    study = unsafe()
    (good,) = study.unit.determinations
    result = evaluate(with_unit(study, determinations=(replace(good, data=good.data | fault),)))
    assert result.obstacles
    assert result.fbio is None or not result.fbio.known


def test_a_later_characterization_does_not_change_an_earlier_day():
    study = unsafe()
    (first,) = study.unit.determinations
    later = replace(
        first, data=first.data | {"Ks": 50, "first": "2026-01-05", "last": "2026-01-20"}
    )
    assert (
        evaluate(with_unit(study, determinations=(first, later))).fbio.number
        == evaluate(study).fbio.number
    )
    assert "before-characterization" in codes(evaluate(with_unit(study, determinations=(later,))))


def test_zones_must_match_the_characterization():
    study = unsafe()
    more = with_unit(study, zones=study.unit.zones + study.unit.zones[-1:])
    assert codes(evaluate(more), "stop") == ["zones-changed"]
    assert "volume-changed" in codes(
        evaluate(with_zone(study, 2, depth=Quantity(3.5, "m"))), "warning"
    )
    remixed = evaluate(with_zone(study, 2, backmix=2.0))
    assert "backmix-changed" in codes(remixed, "warning")
    assert remixed.fbio.number == evaluate(study).fbio.number


def test_it_is_for_one_day_that_was_unsafe():
    study = unsafe()
    assert "not-marked-unsafe" in codes(evaluate(with_events(study, unsafe=False)), "warning")
    assert "zone-results-unused" in codes(evaluate(with_methanol(study, 0, {"zone-1": 50})))
    next_day = replace(study.events[0], date=datetime.date(2025, 8, 13))
    assert "one-day-only" in codes(
        evaluate(replace(study, events=(*study.events, next_day))), "stop"
    )
