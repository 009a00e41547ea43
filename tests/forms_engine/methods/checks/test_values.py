"""Values against what is likely, against other days and zones, and against each other."""

import random
from dataclasses import replace

import pytest

from forms_engine.core.study.inputs import Entry, SheetEntries
from forms_engine.methods.checks.facts import daily_facts, read_as, times
from forms_engine.methods.procedures import evaluate
from measures.units import Quantity
from tests.forms_engine.helpers import example
from tests.forms_engine.methods.checks.planting import of_record, planted, slip, warnings


def test_a_tenfold_flow_among_three_days_is_one_warning_with_the_true_verdict():
    (warning,) = warnings(slip("tank.flow-times-ten"))
    assert warning.all_places == (f"event/{slip('tank.sound').events[1].date}/flow",)
    for words in ("9,850 gpm", "about 940 gpm", "ten times too high", "With 985 gpm"):
        assert words in warning.message
    assert "would be 3.753 kg/hr against 3.845 (Not met)" in warning.message
    assert "now 15.25 kg/hr" in warning.message


def test_a_column_of_celsius_under_fahrenheit_is_one_warning_at_every_field():
    (warning,) = warnings(slip("mill.celsius-as-fahrenheit"))
    assert (warning.code, len(warning.all_places)) == ("unlikely", 12)
    assert "seem to be in °C" in warning.message
    assert "would be 88.06 % against 92 (Not met)" in warning.message


def test_a_hot_basin_under_fahrenheit_is_noticed_though_each_value_could_be_true():
    study = planted(slip("mill.sound"), lambda _: Quantity(44, "°F"), "temperature")
    (warning,) = of_record(study)
    assert "seem to be in °C" in warning.message


def test_one_flow_in_gpm_under_mgd():
    study = planted(example("linerboard-mill"), lambda _: Quantity(16040, "MGD"), "03/flow")
    (warning,) = warnings(study)
    assert "It seems to be in gpm. With 16,040 gpm" in warning.message


def test_a_days_report_in_another_unit_is_one_warning_for_all_compounds():
    study = example("chemical-plant-zone-samples")
    day = study.events[1]
    (warning,) = warnings(planted(study, read_as("µg/L"), f"{day.date}/sample"))
    assert "They seem to be in mg/L." in warning.message
    assert len(warning.all_places) == len({(s.location, s.compound) for s in day.samples})


def test_of_two_days_that_disagree_neither_is_called_wrong():
    study = slip("tank.flow-times-ten")
    warning = of_record(replace(study, events=study.events[:2]))[0]
    assert len(warning.all_places) == 2
    assert "Nothing shows which is right" in warning.message


def test_a_zone_in_feet_among_zones_in_metres():
    (warning,) = of_record(planted(slip("mill.sound"), read_as("ft"), "zone/2/depth"))
    assert (warning.code, warning.place) == ("unlike-other-zones", "zone/2/depth")
    assert "It seems to be in m." in warning.message


def test_a_non_detect_on_one_day_among_plain_detections():
    study = slip("tank.sound")
    lost = {"value": None, "detected": False, "mdl": Quantity(1, "µg/L")}
    samples = tuple(
        s if s.location == "inlet" else replace(s, **lost) for s in study.events[0].samples
    )
    events = (replace(study.events[0], samples=samples), *study.events[1:])
    (warning,) = of_record(replace(study, events=events))
    assert (warning.code, len(warning.all_places)) == ("lone-non-detect", 4)


@pytest.mark.parametrize(
    ("name", "part", "factor", "words"),
    [
        ("mill.sound", "/flow", 8, "Check the figures and units of the flows."),
        ("mill.sound", "/production", 0.1, "the production"),
        ("mill.sound", "/wind", 0.1, "ten times too low"),
        ("tank.sound", "submerged_air", 0.1, "The air per volume of zone 1"),
        ("tank.sound", "biomass", 0.1, "ten times too low"),
    ],
)
def test_a_whole_column_shows_in_its_proportions(name, part, factor, words):
    study = planted(slip(name), times(factor), part)
    (warning,) = [f for f in of_record(study) if f.code.startswith("unlikely")]
    assert words in warning.message


def test_copied_days_are_one_warning():
    (warning,) = warnings(slip("copied-days"))
    assert warning.code == "copied-days"
    assert "would count as 3 runs" in warning.message


def test_one_copy_among_fifteen_days_is_found_but_one_repeated_result_is_not():
    study = example("kraft-mill")
    first, *middle, last = study.events
    copied = replace(study, events=(first, *middle, replace(last, samples=first.samples)))
    (warning,) = of_record(copied)
    assert f"on {first.date} and {last.date}" in warning.message
    assert not of_record(planted(study, lambda _: Quantity(120, "mg/L"), "inlet/67-56-1"))


def test_scatter_is_quiet_and_any_tenfold_flow_or_inlet_is_not():
    study, draw = example("kraft-mill"), random.Random(11)
    for _ in range(20):
        days = replace(study, events=tuple(draw.sample(study.events, draw.randint(3, 6))))
        for event in days.events:
            days = planted(days, times(draw.uniform(0.75, 1.25)), f"{event.date}/sample")
            days = planted(days, times(draw.uniform(0.75, 1.25)), f"{event.date}/flow")
        assert not of_record(days)
        facts = [f for f in daily_facts(days.events) if f.field == "flow" or f.location == "inlet"]
        place = draw.choice([f for f in facts if f.compound in ("", "67-56-1")]).place
        found = of_record(planted(days, times(draw.choice((10, 0.1))), place))
        assert found[0].all_places == (place,)


@pytest.mark.parametrize("number", [0, 1e-320, 1e308])
def test_no_number_breaks_a_check(number):
    study = slip("mill.sound")
    for part in ("/flow", "03/flow", "production", "depth", "temperature", "inlet", "power"):
        found = of_record(planted(study, lambda q: Quantity(number, q.unit), part))
        assert all("not a number" not in finding.message for finding in found), part


def test_an_override_far_from_its_link_is_doubted_on_its_line():
    study = slip("mill.sound")
    sheet = next(s for s in evaluate(study).sheets if s.form_id == "mz-5")
    flow = next(v for v in sheet.lines.values() if v.unit == "m3/s" and v.source and v.number)
    entry = Entry(flow.number * 10, reason="From the flume")
    study = replace(
        study, entries={**study.entries, sheet.key: SheetEntries({flow.line.key: entry})}
    )
    (warning,) = [f for f in warnings(study) if f.code == "unlike-overridden-value"]
    assert warning.value.key == flow.key
    assert "would be 88.06 %" in warning.message


def test_an_answer_outlasts_a_change_elsewhere_but_not_one_of_the_value():
    study = slip("tank.flow-times-ten")
    (warning,) = warnings(study)
    study = replace(
        study, answers={warning.key: "A storm."}, answered_figures={warning.key: warning.figures}
    )
    (same,) = warnings(planted(study, times(1.1), "inlet"))
    assert same.message != warning.message and same.answer == "A storm."
    (other,) = warnings(planted(study, times(1.1), warning.place))
    assert (other.answer, other.outdated_answer) == ("", "A storm.")


def test_a_tenfold_point_on_a_curve_is_doubted_in_its_row():
    study = example("chemical-plant-batch-tests")
    sound = evaluate(study)
    sheet = next(s for s in sound.sheets if s.form.table and s.form.table.series and s.rows)
    cell = next(v for v in sheet.rows[3].values() if v.unit == "mg/L" and v.line.is_input)
    rows = [dict(row) for row in sheet.entries.rows]
    rows[3][cell.line.key] = Entry(cell.number * 10)
    entries = {**study.entries, sheet.key: SheetEntries(sheet.entries.lines, tuple(rows))}
    found = warnings(replace(study, entries=entries))
    (warning,) = [f for f in found if f.code == "unlike-other-rows"]
    assert warning.value.key == cell.key
    assert "ten times too high" in warning.message
    assert f"would be {sound.verdicts[0].measure_shown}" in warning.message


def test_a_number_too_large_to_compare_is_only_unlikely():
    study = planted(slip("tank.sound"), lambda q: Quantity(1e308, q.unit), "/flow")
    assert [warning.code for warning in warnings(study)] == ["unlikely"]
