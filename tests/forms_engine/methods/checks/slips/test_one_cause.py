"""A slip over a whole column or a whole day draws one warning, which names its cause."""

import json

import pytest

from forms_engine.core.study.file import load_study
from forms_engine.methods.procedures import evaluate
from measures.units import Quantity
from tests.forms_engine.helpers import EXAMPLES


def example(name, days=(0, 1, 2)):
    document = json.loads((EXAMPLES / f"{name}.json").read_text())
    document["events"] = [document["events"][day] for day in days]
    return document


def warnings(document):
    findings = evaluate(load_study(json.dumps(document).encode())).findings
    return [
        f.message for f in findings if f.level == "warning" and f.code != "fewer-than-three-runs"
    ]


def slip(holders, field, factor=1, unit=""):
    for holder in holders:
        typed = Quantity.parse(holder[field])
        holder[field] = f"{typed.number * factor:.4g} {unit or typed.unit}"


def samples(events, location):
    return [s for event in events for s in event["samples"] if s["location"] == location]


@pytest.mark.parametrize(
    ("location", "factor", "unit", "words"),
    [
        ("zone-1", 1, "µg/L", "They seem to be in mg/L"),
        ("zone-2", 0.1, "", "The results at zone 2 seem ten times too low"),
        ("outlet", 1000, "", "The results at the outlet seem to be in µg/L"),
        ("inlet", 10, "", "The inlet's results seem ten times too high"),
    ],
)
def test_a_column_of_results(location, factor, unit, words):
    study = example("chemical-plant-zone-samples")
    slip(samples(study["events"], location), "value", factor, unit)
    (said,) = warnings(study)
    assert words in said and "the result would be" in said


def test_a_column_of_gpm_under_mgd():
    study = example("kraft-mill")
    slip(study["events"], "flow", 694.4)
    (said,) = warnings(study)
    assert "They seem to be in gpm" in said


@pytest.mark.parametrize(
    ("days", "words"), [((0,), "With 950 gpm"), ((0, 1), "9,500 gpm"), ((0, 1, 2), "With 950 gpm")]
)
def test_one_flow_among_few_days(days, words):
    study = example("chemical-plant-inlet-outlet", days)
    slip(study["events"][:1], "flow", 10)
    (said,) = warnings(study)
    assert words in said


def test_two_samples_swapped_on_one_day():
    study = example("chemical-plant-zone-samples")
    swap = {"zone-1": "outlet", "outlet": "zone-1"}
    for sample in study["events"][1]["samples"]:
        sample["location"] = swap.get(sample["location"], sample["location"])
    (said,) = warnings(study)
    assert "may have been swapped" in said


def test_a_light_and_a_heavy_day_are_no_slip():
    assert warnings(example("chemical-plant-zone-samples", (1, 2))) == []


def test_a_tracers_mass_in_grams():
    study = example("chemical-plant-zones-tracer", (0,))
    study["entries"]["mz-zones"]["lines"]["mass"]["unit"] = "g"
    (said,) = warnings(study)
    assert "a thousand times off" in said


def test_a_tenfold_point_of_a_tracer_curve():
    study = example("chemical-plant-zones-tracer", (0,))
    study["entries"]["mz-tracer-curve"]["rows"][9]["concentration"]["value"] *= 10
    (said,) = warnings(study)
    assert "With 0.655 mg/L" in said
