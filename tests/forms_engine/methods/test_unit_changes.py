"""A change of the unit inside a test, against the same days evaluated with a unit that never changed."""

import json
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from forms_engine.core.study.file import dump_study, load_study
from forms_engine.core.study.inputs import ZoneChange
from forms_engine.methods.departures.recorded_choices import with_default
from forms_engine.methods.procedures import all_procedures, evaluate
from measures.errors import InputError
from measures.units import Quantity
from tests.forms_engine.helpers import example

CHANGES = {
    "aerator_power": Quantity(100, "hp"),
    "aerators": 20,
    "area": Quantity(20_000, "m2"),
    "depth": Quantity(3, "m"),
    "volume": Quantity(70_000, "m3"),
    "fetch": Quantity(90, "m"),
    "impeller_speed": Quantity(900, "rpm"),
    "turbulent_area": Quantity(2000, "ft2"),
}


def short(name):
    study = example(name)
    return replace(study, events=study.events[:3])


def changed(study, index=0, **fields):
    zones = list(study.unit.zones)
    zones[index] = replace(zones[index], **fields)
    change = ZoneChange(study.events[-1].date, tuple(zones))
    return replace(study, unit=replace(study.unit, changes=(change,)))


def daily(result):
    return {
        (f.event, f.compound.key): (f.fbio.number, f.fe.number) for f in result.fates if f.event
    }


@settings(max_examples=12)
@given(
    st.sampled_from(["zone-concentrations", "c-procedure-5"]),
    st.integers(0, 3),
    st.sets(st.sampled_from(sorted(CHANGES)), min_size=1, max_size=3),
)
def test_each_day_is_evaluated_with_the_unit_as_it_was(procedure, index, names):
    before = replace(short("kraft-mill"), procedure=procedure)
    compare_with_unchanging_units(before, index, {name: CHANGES[name] for name in names})


def test_measured_biorates_follow_a_change():
    study = example("chemical-plant-biorates")
    compare_with_unchanging_units(study, 0, {"depth": Quantity(3, "m")})


def compare_with_unchanging_units(before, index, fields):
    study = changed(before, index, **fields)
    [change] = study.unit.changes
    old = daily(evaluate(before))
    new = daily(evaluate(replace(before, unit=replace(before.unit, zones=change.zones))))
    expected = {key: (new if key[0] >= change.date else old)[key] for key in old}
    assert len(expected) > 1
    assert daily(evaluate(study)) == daily(evaluate(study, reuse=True)) == expected


def test_the_report_states_the_change_and_the_trace_names_its_date():
    result = evaluate(changed(short("kraft-mill"), aerator_power=Quantity(100, "hp")))
    assert (
        "changed on 2025-06-04: zone 1, power of each aerator from 75 hp to 100 hp"
        in result.statements[0]
    )
    powers = {v.place: v.number for v in result.values if v.role == "aerator_power"}
    assert (powers["zone/1/aerator_power"], powers["zone/1@2025-06-04/aerator_power"]) == (75, 100)


def test_only_the_later_days_are_held_to_the_later_aerators():
    findings = evaluate(changed(short("kraft-mill"), aerators=5)).findings
    assert [f.place for f in findings if f.code == "aerators-running"] == [
        "event/2025-06-04/zone/1/aerators_running"
    ]


def test_a_slip_in_the_later_figures_is_warned_of():
    result = evaluate(changed(short("kraft-mill"), aerator_power=Quantity(7500, "hp")))
    assert any(
        "zone/1@2025-06-04/aerator_power" in f.all_places
        for f in result.findings
        if f.level == "warning"
    )


def test_a_later_departure_from_a_default_is_listed():
    before = short("kraft-mill")
    study = changed(before, impeller_speed=Quantity(900, "rpm"))
    [choice] = [c for c in evaluate(study).changed_defaults if "@" in c.place]
    assert daily(evaluate(with_default(study, choice))) == daily(evaluate(before))


def test_a_procedure_that_describes_one_unit_stops():
    result = evaluate(changed(short("kraft-mill-ks"), aerators=20))
    [stop] = [finding for finding in result.findings if finding.level != "note"]
    assert (stop.level, stop.code, result.sheets) == ("stop", "unit-changed", [])
    assert "surface aerators installed from 14 to 20" in stop.message
    followers = {key for key, procedure in all_procedures().items() if procedure.follows_changes}
    assert followers >= {"zone-concentrations", "c-procedure-5", "measured-biorates"}


def test_the_study_file_holds_changes_only_when_there_are_any():
    study = changed(short("kraft-mill"), aerators=20)
    assert load_study(dump_study(study)) == study
    assert '"changes"' not in dump_study(short("kraft-mill"))


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"date": "2025-06-02"}, "must come after the first event"),
        ({"date": "2025-06-05"}, "not after the last event"),
        ({"zones": [{}]}, "new_division must be true"),
        ({"zones": [{}], "new_division": True}, "2025-06-04 has readings for zone 2"),
    ],
)
def test_a_change_that_would_be_ignored_is_refused(fields, message):
    data = json.loads(dump_study(changed(short("kraft-mill"), aerators=20)))
    data["unit"]["changes"][0] |= fields
    with pytest.raises(InputError, match=message):
        load_study(json.dumps(data))
