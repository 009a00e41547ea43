from dataclasses import replace

import pytest

from forms_engine.core.study.inputs import Entry, Limit, Sample, SheetEntries
from forms_engine.methods.procedures import evaluate
from measures.compounds import METHANOL
from measures.units import Quantity
from tests.forms_engine.helpers import codes, example
from tests.forms_engine.methods.studies import entering, mill, with_events, with_methanol


def worst(study, way):
    study = replace(study, procedure="worst-case")
    return entering(study, "mz-worst-case", way=way, conditions="A header broke.", enough="Grid.")


def measured(study, biomass, oxygen=2.0):
    rows = tuple(
        {"place": Entry(f"Place {n}"), "biomass": Entry(each), "oxygen": Entry(oxygen)}
        for n, each in enumerate(biomass)
    )
    zones = range(1, len(study.unit.zones) + 1)
    keys = [f"mz-worst-biomass~{e.date}~z{z}" for e in study.events for z in zones]
    keys += [f"mz-worst-biomass~{e.date}" for e in study.events if len(zones) == 1]
    return replace(study, entries={**study.entries, **dict.fromkeys(keys, SheetEntries(rows=rows))})


def test_the_lowest_biomass_gives_what_a_unit_with_only_that_much_would():
    study = example("chemical-plant-zone-k1")
    events = (
        replace(e, zones=tuple(replace(r, biomass=None) for r in e.zones)) for e in study.events
    )
    thin = with_events(replace(study, events=tuple(events)), biomass=Quantity(900, "mg/L"))
    result = evaluate(measured(worst(study, "k1"), (2400.0, 900.0, 3100.0)))
    assert result.fbio.number == pytest.approx(evaluate(thin).fbio.number)
    assert result.fbio.number < evaluate(study).fbio.number
    assert result.missing == []


def test_the_worst_case_needs_three_places_and_an_answer_for_low_oxygen():
    study = worst(example("chemical-plant-zone-k1"), "k1")
    assert "at least 3 rows" in evaluate(measured(study, (900.0, 950.0))).missing[0].label
    assert "worst-oxygen-low" in codes(evaluate(measured(study, (900.0,) * 3, 0.8)), "warning")


def test_the_highest_result_of_a_zone_goes_to_the_mass_balance():
    study = mill(days=1)
    more = tuple(
        Sample("zone-1", METHANOL, Quantity(level, "mg/L"), replicate=n)
        for n, level in ((2, 90.0), (3, 40.0))
    )
    spread = with_events(study, samples=(*study.events[0].samples, *more))
    result = evaluate(worst(spread, "concentrations"))
    expected = evaluate(with_methanol(study, 0, {"zone-1": 90}))
    assert result.fbio.number == pytest.approx(expected.fbio.number)
    assert "few-worst-case-results" in codes(result, "warning")


def test_a_shortfall_in_the_worst_case_is_no_violation():
    study = mill(days=1)
    study = replace(study, facility=replace(study.facility, limit=Limit("permit", 0.99)))
    assert evaluate(worst(study, "concentrations")).verdicts[0].state == "inconclusive"
