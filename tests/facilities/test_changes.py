import datetime
import json
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.core import serializers
from django.core.exceptions import ValidationError
from django.db import connection

from facilities import chain, changes
from facilities.models import ChainEnd, Change, Event, Sample, Zone
from facilities.models.log import AppendOnlyError
from measures.units import Quantity
from tests.factories import make_event, make_member, make_sample, make_unit, make_zone

pytestmark = pytest.mark.django_db


def sql(statement, *parameters):
    with connection.cursor() as cursor:
        cursor.execute(statement, parameters)


def test_a_quantity_is_kept_as_typed():
    event = make_event(make_unit(), flow="25 MGD")
    assert Event.objects.get(pk=event.pk).flow == Quantity(25, "MGD")


def test_a_change_is_logged_with_who_before_and_after():
    event = make_event(make_unit(), wind="8 mph")
    user = make_member(event.unit.facility, "preparer", email="p@example.org")
    event.wind = Quantity(4.5, "m/s")
    changes.save(event, user)
    entry = changes.history(event).first()
    assert (entry.actor, entry.action) == ("Preparer (p@example.org)", "changed")
    assert json.loads(entry.before) == {"wind": "8 mph"}
    assert json.loads(entry.after) == {"wind": "4.5 m/s"}


def test_saving_nothing_new_logs_nothing():
    event = make_event(make_unit())
    assert changes.save(event, None).version == 1
    assert changes.history(event).count() == 1


def test_a_stale_copy_neither_overwrites_nor_deletes():
    first = make_event(make_unit())
    second = Event.objects.get(pk=first.pk)
    first.note = "first"
    changes.save(first, make_member(first.unit.facility, "official"))
    second.note = "second"
    with pytest.raises(changes.Conflict, match=r"Official .* has changed") as caught:
        changes.save(second, None)
    assert caught.value.current.note == "first"
    with pytest.raises(changes.Conflict):
        changes.delete(second, None)


@pytest.mark.parametrize(
    "fields",
    [{"depth": "0 m"}, {"area": "-1 m2"}, {"depth": Quantity(3, "MGD")}, {"backmix": float("nan")}],
)
def test_impossible_values_are_refused_on_their_field(fields):
    with pytest.raises(ValidationError) as caught:
        make_zone(make_unit(), **fields)
    assert set(caught.value.message_dict) == set(fields)
    assert not Zone.objects.exists()


def test_many_are_saved_all_or_nothing():
    unit = make_unit()
    day = datetime.date(2025, 6, 2)
    event = Event(unit=unit, date=day)
    twins = [Sample(event=event, location="inlet", compound="67-56-1") for _ in range(2)]
    with pytest.raises(changes.Conflict):
        changes.save_many(unit.facility, [event, *twins], None)
    assert not Event.objects.exists()
    assert chain.verify(unit.facility) == chain.Verification(2)


def test_deleting_logs_every_part_with_its_values():
    event = make_event(make_unit())
    make_sample(event, "inlet", "132 mg/L")
    changes.delete(event.unit, None)
    deleted = {c.record.split(":")[0]: c.before for c in Change.objects.filter(action="deleted")}
    assert set(deleted) == {"facilities.treatmentunit", "facilities.event", "facilities.sample"}
    assert "132 mg/L" in deleted["facilities.sample"]


def test_the_log_cannot_be_edited_through_its_model():
    make_unit()
    entry = Change.objects.first()
    rows = Change.objects.all()
    for attempt in (entry.save, entry.delete, rows.delete, lambda: rows.update(actor="x")):
        with pytest.raises(AppendOnlyError):
            attempt()


@pytest.mark.parametrize(
    ("statement", "fault"),
    [
        ("UPDATE facilities_change SET actor = 'x' WHERE sequence = 3", "3 has been altered"),
        ("UPDATE facilities_change SET after = '{}' WHERE sequence = 4", "4 has been altered"),
        ("DELETE FROM facilities_change WHERE sequence = 2", "2 has been removed"),
        ("DELETE FROM facilities_change WHERE sequence = 4", "after number 3"),
        ("DELETE FROM facilities_change", "after number 0"),
        ("DELETE FROM facilities_chainend", "after number 4"),
    ],
)
def test_damage_to_the_log_is_found(statement, fault):
    facility = make_unit(zones=2).facility
    assert chain.verify(facility) == chain.Verification(4)
    sql(statement)
    assert fault in chain.verify(facility).fault


@pytest.mark.parametrize("kept", [0, 3])
def test_a_shortened_log_does_not_heal_when_work_goes_on(kept):
    unit = make_unit(zones=2)
    sql("DELETE FROM facilities_change WHERE sequence > %s", kept)
    last = Change.objects.last()
    ChainEnd.objects.update(length=kept, seal=last.digest if last else "")
    assert not chain.verify(unit.facility).intact
    make_zone(unit)
    assert not chain.verify(unit.facility).intact


def test_the_log_verifies_only_with_its_key(settings, tmp_path):
    facility = make_unit().facility
    settings.KEYS_DIR = tmp_path
    assert not chain.verify(facility).intact


def test_records_and_log_survive_a_dump():
    event = make_event(make_unit(name="Bassin « é » \r\n 2 "))
    noon = datetime.datetime(2025, 6, 2, 12, 30)
    sample = make_sample(event, "inlet", "3.6e-06 µg/L", sampled_at=noon)
    dump = serializers.serialize("json", [sample, *Change.objects.all()])
    sql("DELETE FROM facilities_change")
    sql("DELETE FROM facilities_sample")
    for row in serializers.deserialize("json", dump):
        row.save()
    assert chain.verify(event.unit.facility) == chain.Verification(4)
    restored = Sample.objects.get()
    assert (restored.value, restored.sampled_at) == (Quantity(3.6e-6, "µg/L"), noon)
    assert restored.mdl is None


def test_simultaneous_writers_lose_nothing(transactional_db):
    zone = make_zone(make_unit(), aerators=0)

    def add_three(_):
        added = 0
        while added < 3:
            copy = Zone.objects.get(pk=zone.pk)
            copy.aerators += 1
            try:
                changes.save(copy, None)
            except changes.Conflict:
                continue
            added += 1
        connection.close()

    with ThreadPoolExecutor(6) as pool:
        list(pool.map(add_three, range(6)))
    assert Zone.objects.get().aerators == 18
    assert chain.verify(zone.unit.facility) == chain.Verification(3 + 18)
