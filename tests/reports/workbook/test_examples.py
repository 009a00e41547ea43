"""Every example's workbook, recalculated by LibreOffice. One test each starts it only once."""

from dataclasses import replace

from forms_engine.methods.procedures import evaluate
from measures.units import Quantity
from tests.forms_engine.helpers import EXAMPLES, example
from tests.forms_engine.methods.test_unit_changes import changed, short
from tests.reports.workbook.recalculating import Trial, recalculate

NAMES = sorted(path.stem for path in EXAMPLES.glob("*.json"))


def test_every_workbook_recalculates_to_our_values(tmp_path):
    trials = {name: Trial(example(name), evaluate(example(name))) for name in NAMES}
    dated = changed(short("kraft-mill"), depth=Quantity(4, "m"), aerator_power=Quantity(100, "hp"))
    trials["a change inside the test"] = Trial(dated, evaluate(dated))
    recalculate(list(trials.values()), tmp_path)
    faults = {name: trial.mismatches(trial.result)[:3] for name, trial in trials.items()}
    assert {name: found for name, found in faults.items() if found} == {}
    assert {name: trial.state for name, trial in trials.items()} == dict.fromkeys(trials, "OK")


def _changed(study):
    """Each day's wind moves to the other side of 3.25 m/s, and flow and depth move a little."""

    def scaled(quantity, factor):
        return quantity and Quantity(quantity.number * factor, quantity.unit)

    def other_wind(wind):
        return wind and scaled(wind, (2.5 if wind.to("m/s") > 3.25 else 4.5) / wind.to("m/s"))

    events = [replace(e, wind=other_wind(e.wind), flow=scaled(e.flow, 1.02)) for e in study.events]
    zones = [replace(zone, depth=scaled(zone.depth, 0.99)) for zone in study.unit.zones]
    return replace(study, events=tuple(events), unit=replace(study.unit, zones=tuple(zones)))


def test_workbooks_follow_changed_inputs_or_say_that_they_are_stale(tmp_path):
    trials, expected = {}, {}
    for name in NAMES:
        study = example(name)
        trials[name], expected[name] = Trial(study, evaluate(study)), evaluate(_changed(study))
        new = {value.key: value for value in expected[name].values if value.place}
        for value in trials[name].assembly.typed:
            if value.place and value.key in new:
                trials[name].type_in(value, new[value.key].value)
    recalculate(list(trials.values()), tmp_path)

    faults = {}
    for name, trial in trials.items():
        if not (trial.assembly.held and trial.state.startswith("Attention")):
            faults[name] = trial.mismatches(expected[name])[:3] or trial.state
    assert {name: found for name, found in faults.items() if found != "OK"} == {}
    kraft = trials["kraft-mill"]
    calm, windy = (kraft.result.value(f"mz-7~2025-06-02~67-56-1~z1:{line}") for line in (22, 23))
    assert (calm.known, windy.known) == (False, True)
    assert kraft.read(calm) > 0 and not kraft.read(windy)
    assert trials["kraft-mill-unsafe-day"].state.startswith("Attention")
