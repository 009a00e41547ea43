"""A seeded sample of the survey. `python -m tests.forms_engine.methods.checks.slips.survey` runs a larger one."""

import pytest

from tests.forms_engine.methods.checks.slips import survey
from tests.forms_engine.methods.checks.slips.planting import KINDS_OF_SLIP

SEED = 1


@pytest.fixture(scope="module")
def examples():
    return survey.examples()


def fewer_if_slow(count, example):
    return count // 4 if len(example.document.get("events", ())) > 3 else count


def test_slips_that_flatter_the_plant_are_noticed(examples):
    slips = [
        trial
        for example in examples
        for trial in survey.flattering_slips(example, SEED, fewer_if_slow(16, example))
    ]
    assert len(slips) >= 80 and {trial.kind for trial in slips} == set(KINDS_OF_SLIP)
    assert survey.share_warned(slips) >= 0.95, [str(t) for t in slips if not t.raised]


def test_sound_variants_seldom_draw_a_false_alarm(examples):
    variants = survey.without_method_conditions(
        trial
        for example in examples
        for trial in survey.sound_variants(example, SEED, fewer_if_slow(8, example))
    )
    assert survey.share_warned(variants) <= 0.05, [str(t) for t in variants if t.raised]
