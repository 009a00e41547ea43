import datetime
from dataclasses import replace

import pytest

from forms_engine.core.study.inputs import Event, Sample, TreatmentUnit, ZoneReading
from forms_engine.methods.checks.of_readings.sampling import sampling_findings
from forms_engine.methods.procedures import evaluate
from measures.compounds import METHANOL, listed_compounds
from measures.units import Quantity
from tests.forms_engine.helpers import codes, example
from tests.forms_engine.methods.mixing.helpers import plant
from tests.forms_engine.methods.studies import with_events

NOON = datetime.datetime(2025, 6, 2, 12)


def checked(*samples, kind="other", zones=()):
    event = Event(NOON.date(), samples=samples, zones=zones)
    return sampling_findings(TreatmentUnit("Basin", kind), event, [listed_compounds()[METHANOL]])


def taken(location, hours, run=1, compound=METHANOL):
    at = None if hours is None else NOON + datetime.timedelta(hours=hours)
    return Sample(location, compound, Quantity(5, "mg/L"), run=run, sampled_at=at)


def replicates(*results, location="inlet"):
    return [
        Sample(location, METHANOL, Quantity(result, "mg/L"), replicate=n)
        for n, result in enumerate(results, 1)
    ]


@pytest.mark.parametrize(
    ("other", "warns"),
    [
        (taken("outlet", 24), False),
        (taken("outlet", 24.01), True),
        (taken("outlet", 30, run=2), False),
        (taken("outlet", None), False),
        (taken("outlet", 30, compound="71-43-2"), False),
    ],
)
def test_one_set_lies_within_24_hours(other, warns):
    found = checked(taken("inlet", 0), other)
    assert [(f.level, f.code) for f in found] == [("warning", "set-over-24-hours")] * warns
    assert all("24.01 hours" in finding.message for finding in found)


@pytest.mark.parametrize(
    ("kind", "oxygen", "found"),
    [
        ("activated-sludge", "1.49 mg/L", [("warning", "low-oxygen")]),
        ("activated-sludge", "1500 µg/L", []),
        ("stabilization-basin", "0.5 mg/L", []),
        ("stabilization-basin", "0.49 mg/L", [("warning", "low-oxygen")]),
        ("other", "0 mg/L", [("warning", "low-oxygen")]),
        ("other", "7 mg/L", []),
        ("other", "7.01 mg/L", [("note", "high-oxygen")]),
    ],
)
def test_dissolved_oxygen_limits(kind, oxygen, found):
    zones = (ZoneReading(1), ZoneReading(2, oxygen=Quantity.parse(oxygen)))
    findings = checked(kind=kind, zones=zones)
    assert [(f.level, f.code) for f in findings] == found
    assert all(f.place == "event/2025-06-02/zone/2/oxygen" for f in findings)


@pytest.mark.parametrize(
    ("results", "words"),
    [
        ((100,), None),
        ((0, 0), None),
        ((100, 100), "2 of 3"),
        ((90, 100, 110), None),
        ((89, 100, 111), "3 of 4"),
        ((85, 100, 115), "3 of 4"),
        ((80, 100, 120), "3 of 5"),
        ((10, 100, 190, 50, 150), None),
    ],
)
def test_scatter_asks_for_more_samples(results, words):
    found = checked(*replicates(*results))
    assert [f.level for f in found] == ["note"] * bool(words)
    assert all(words in finding.message for finding in found)


def test_scatter_is_one_note_for_the_whole_event():
    samples = [s for n in range(1, 6) for s in replicates(10, 20, location=f"zone-{n}")]
    (note,) = checked(*samples)
    assert note.message.endswith("and 2 more.")


def test_a_warning_bars_signing_until_it_is_answered():
    study = example("kraft-mill")
    assert evaluate(study).obstacles == []
    first, *others = study.events
    starved = replace(first.zones[0], oxygen=Quantity(0.2, "mg/L"))
    study = replace(study, events=(replace(first, zones=(starved, *first.zones[1:])), *others))
    assert evaluate(study).obstacles == ["1 warning has no answer"]
    answers = {**study.answers, "low-oxygen@event/2025-06-02/zone/1/oxygen": "Probe fouled."}
    assert evaluate(replace(study, answers=answers)).obstacles == []


def test_a_mixing_determination_is_spared():
    zones = (ZoneReading(1, oxygen=Quantity(0.2, "mg/L")),)
    assert codes(evaluate(with_events(plant("mixing-dispersion"), zones=zones))) == []
