"""A batch stores and logs what `changes` does, one record at a time."""

import datetime
import json
import random

import pytest
from django.core.exceptions import ValidationError

from facilities import batches, chain, changes
from facilities.models import Change, Event, Sample
from measures.units import Quantity
from tests.factories import make_event, make_unit

pytestmark = pytest.mark.django_db


def figures(chance):
    detected = chance.random() < 0.7
    return {
        "value": Quantity(chance.choice([0, 1, chance.random()]), "mg/L") if detected else None,
        "detected": detected,
        "method": chance.choice(["", 'DI "µ" 100%s\\', "0"]),
        "mdl": chance.choice([None, Quantity(0.5, "mg/L")]),
        "sampled_at": chance.choice([None, datetime.datetime(2025, 6, 2, 8, 30)]),
    }


def life(user, in_batches):
    """Creates, changes and deletes results. Returns what was stored at each step, and the log."""
    chance, event = random.Random(7), make_event(make_unit())
    facility, stored = event.unit.facility, []
    make = batches.maker(Sample) if in_batches else lambda values: Sample(**values)
    place = {"event": event, "location": "inlet", "compound": "67-56-1"}
    samples = [make(place | {"run": run} | figures(chance)) for run in range(1, 150)]

    def write(batch, plain):
        with chain.locked(facility.pk):
            batch().write(facility.pk, user) if in_batches else plain(facility, samples, user)
        stored.append([row[2:] + row[1:2] for row in event.samples.values_list()])

    write(lambda: batches.Creation(samples), changes.save_many)
    before = [(sample, changes.snapshot(sample)) for sample in samples]
    for sample in samples[::2]:
        vars(sample).update(figures(chance))
    write(lambda: batches.Alteration(before), changes.save_many)
    write(lambda: batches.Removal(samples), changes.delete_many)
    assert chain.verify(facility).intact
    log = Change.objects.filter(part_of=f"facilities.event:{event.pk}")
    texts = log.values_list("actor", "action", "label", "before", "after")
    told = [json.dumps(row).replace(f'event\\": {event.pk},', "") for row in texts]
    return [[row[1:] for row in step] for step in stored], told


def test_the_same_is_stored_and_logged(user):
    stored, log = life(user, in_batches=True)
    assert (stored, log) == life(user, in_batches=False)
    assert len(stored[0]) == 149 and len(log) > 350


@pytest.mark.parametrize(
    "fault",
    [{"method": "x" * 101}, {"location": "roof"}, {"value": Quantity(-1, "mg/L")}, {"run": 0}],
)
def test_an_impossible_value_is_refused(fault):
    sound = {"event": Event(), "location": "inlet", "compound": "67-56-1"}
    with pytest.raises(ValidationError):
        batches.Creation([Sample(**sound), Sample(**sound | fault)])


def test_nobody_is_overwritten():
    event = make_event(make_unit())
    before, event.note = changes.snapshot(event), "mine"
    mine = batches.Alteration([(event, before)])
    theirs = Event.objects.get()
    theirs.note = "theirs"
    changes.save(theirs, None)
    with pytest.raises(changes.Conflict):
        mine.write(event.unit.facility_id, None)


@pytest.mark.parametrize(("reads", "seen"), [(Event, "theirs"), (Sample, "")])
def test_it_prepares_again_only_if_what_it_read_was_written(reads, seen):
    event = make_event(make_unit())

    def prepare():
        note, event.note = Event.objects.get().note, "theirs"
        changes.save(event, None)
        return note

    with batches.locked_after(prepare, event.unit.facility_id, [reads]) as prepared:
        assert prepared == seen
