"""Other slips of the kinds in tests/cases/slips, each planted in a sound example."""

import pytest

from forms_engine.core.study.file import load_study
from forms_engine.methods.procedures import evaluate
from tests.forms_engine.helpers import EXAMPLES
from tests.forms_engine.methods.checks.slips.planting import edited

DAYS = range(3)
STREAM = ("unit", "streams", 0)
BENCH = ("entries", "c-i~67-56-1", "lines")


def warnings(name, edits):
    text = (EXAMPLES / f"chemical-plant-{name}.json").read_bytes()
    findings = evaluate(load_study(edited(text, edits))).findings
    return {f.code: f.message for f in findings if f.level == "warning"}


def methanol_at(index, field, values):
    """Methanol's samples are the second of each three: inlet, outlet, recycle, and then the zones."""
    return [(("events", day, "samples", 3 * index + 1, field), values[day]) for day in DAYS]


@pytest.mark.parametrize(
    ("name", "edits", "code", "words"),
    [
        ("inlet-outlet", [((*STREAM, "flow"), "3000 gpm")], "inlet-below-streams", "a tenth of the flow in “Reactor wash”"),
        ("inlet-outlet", [((*STREAM, "concentrations", "67-56-1"), "82 mg/L")], "inlet-above-streams", "ten times the concentrations in “Reactor wash”"),
        ("biorates", [((*STREAM, "concentrations", "108-88-3"), "36 µg/L")], "inlet-above-streams", "Toluene"),
        ("inlet-outlet", methanol_at(1, "value", ["0.55 mg/L", "0.6 mg/L", "0.5 mg/L"]), "recycle-differs", "4.6 mg/L"),
        ("zone-samples", methanol_at(3, "location", ["zone-2"] * 3) + methanol_at(4, "location", ["zone-1"] * 3), "rises-along-unit", "zone 1 and zone 2 may have been swapped"),
        ("inlet-outlet", [(("events", 1, "zones", 0, "submerged_air"), "220 scfm")], "air-unlike-usual", "2,200 scfm"),
        ("inlet-outlet", [(("unit", "zones", 0, key), None) for key in ("has_submerged_air", "submerged_air")], "oxygen-without-aeration", "missing from the unit's record"),
        ("inlet-outlet", [(("compounds", 1, "fr"), 0.031)], "unlike-listed-figure", "listed figure is 0.31"),
        ("bench-reactor", [((*BENCH, "6", "value"), 2.4)], "bench-unlike-unit", "2.5 hr"),
        ("bench-reactor", [((*BENCH, "2", "value"), 0.49)], "above-measured-removal", "Methanol"),
    ],
)  # fmt: skip
def test_the_disagreement_is_named(name, edits, code, words):
    assert words in warnings(name, edits)[code]


@pytest.mark.parametrize("amount", ["0 mg/L", "1e308 g/L"])
def test_a_stream_at_either_extreme_is_no_fault(amount):
    said = warnings("inlet-outlet", [((*STREAM, "concentrations", "67-56-1"), amount)])
    assert not any("not a number" in message for message in said.values())
