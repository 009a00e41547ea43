from dataclasses import replace

import pytest

from forms_engine.methods.procedures import evaluate
from measures.compounds import METHANOL
from tests.forms_engine.helpers import codes, example
from tests.forms_engine.methods.limits.test_subpart_g import BENZENE, exemption, plant, stream
from tests.forms_engine.methods.studies import with_unit

GPM = 0.22712470704  # m³/hr
ETHYLENE_OXIDE = "75-21-8"


def tank(wash_group, **bottoms):
    study = example("chemical-plant-inlet-outlet")
    first, second = study.unit.streams
    return with_unit(study, streams=(replace(first, group=wash_group), replace(second, **bottoms)))


def test_a_table_8_stream_adds_its_table_8_compounds_at_099():
    (verdict,) = evaluate(tank(1, table_8=True)).verdicts
    wash = 300 * (820 * 0.31 + (36 + 21) * 0.99)
    assert verdict.limit.number == pytest.approx((wash + 650 * (2.5 + 1.2) * 0.99) * GPM / 1000)


def test_with_only_table_8_streams_methanol_earns_no_credit():
    result = evaluate(tank(2, table_8=True))
    assert result.verdicts[0].limit.number == pytest.approx(650 * 3.7 * 0.99 * GPM / 1000)
    assert result.sheet("g-limit").row_labels == ("Benzene", "Toluene")
    assert "not-on-table-8" in codes(result, "note")


def test_a_stream_in_group_1_of_both_tables_needs_only_table_9():
    marked, plain = (evaluate(tank(1, group=1, table_8=each)).verdicts for each in (True, False))
    assert [v.limit.number for v in marked] == [v.limit.number for v in plain]


def test_a_marked_stream_without_table_8_compounds_cannot_be_signed():
    result = evaluate(plant("g-required", stream({METHANOL: 400}, 2, table_8=True)))
    assert "no-table-8-compounds" in codes(result, "warning")
    assert result.missing


def test_the_exemption_counts_all_of_a_table_8_stream():
    study = example("chemical-plant-exemption")
    marked = stream({METHANOL: 995, BENZENE: 5}, 2, table_8=True)
    assert evaluate(with_unit(study, streams=(marked,))).verdicts[
        0
    ].measure.number == pytest.approx(99.5)


@pytest.mark.parametrize(("level", "times"), [(0.4, 1), (0, 0)])
def test_ethylene_oxide_in_a_stream_is_said_not_to_be_judged(level, times):
    levels = {METHANOL: 400, ETHYLENE_OXIDE: level}
    for result in (evaluate(plant("g-required", stream(levels))), exemption(levels)):
        assert sum("63.138(b)(3)" in words for words in result.statements) == times
