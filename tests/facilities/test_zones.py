import random

import pytest

from facilities import chain, changes, zones
from facilities.models import Recovery, Sample, Zone, ZoneReading
from measures.errors import InputError
from tests.factories import make_event, make_member, make_reading, make_sample, make_unit, make_zone


@pytest.fixture
def unit(db):
    """Each zone's name is also the value of its reading and of its two results."""
    unit = make_unit()
    event = make_event(unit)
    make_sample(event, "inlet", "100 mg/L")
    for number in range(1, 7):
        make_zone(unit, name=str(number))
        make_reading(event, number, oxygen=f"{number} mg/L")
        make_sample(event, f"zone-{number}", f"{number} mg/L")
        make_sample(event, f"vent-{number}", f"{number} mg/L")
    return unit


@pytest.mark.parametrize("seed", range(4))
def test_data_stays_with_its_zone_through_any_moves_and_removals(unit, seed):
    chance = random.Random(seed)
    order = [1, 2, 3, 4, 5, 6]
    for step in range(9):
        index = chance.randrange(len(order) - 1)
        zone = unit.zones.get(number=index + 1)
        if step % 3 == 2:
            zones.remove_zone(zone, None, discard_data=True)
            del order[index]
        else:
            zones.move_zone(zone, 1, None)
            order[index], order[index + 1] = order[index + 1], order[index]
    expected = dict(enumerate(order, start=1))
    assert {zone.number: int(zone.name) for zone in unit.zones.all()} == expected
    assert {each.zone: each.oxygen.number for each in ZoneReading.objects.all()} == expected
    assert {each.location: each.value.number for each in Sample.objects.all()} == {
        "inlet": 100,
        **{f"{kind}-{n}": name for n, name in expected.items() for kind in ("zone", "vent")},
    }
    assert chain.verify(unit.facility).intact


def test_recovery_studies_and_other_apps_follow_the_zones(unit, monkeypatch):
    heard = []
    monkeypatch.setattr(zones, "on_renumber", [lambda _, moves, __: heard.append(moves)])
    where = ["inlet", "zone-5", "zone-6"]
    changes.save(Recovery(unit=unit, compound="x", method="m", matrix="w", locations=where), None)
    zones.remove_zone(unit.zones.get(number=5), None, discard_data=True)
    assert Recovery.objects.get().locations == ["inlet", "zone-5"]
    assert heard == [{5: None, 6: 5}]


def test_nothing_is_discarded_unasked(unit):
    with pytest.raises(zones.ZoneHasData, match="1 zone reading and 2 results"):
        zones.remove_zone(unit.zones.first(), None)
    with pytest.raises(zones.ZoneHasData, match="6 zone readings and 12 results"):
        zones.replace_zones(unit, [Zone(), Zone()], None)
    assert (unit.zones.count(), Sample.objects.count()) == (6, 13)


def test_a_new_division_starts_without_the_old_zones_data(unit):
    zones.replace_zones(unit, [Zone(name="a"), Zone(name="b")], None, discard_data=True)
    assert list(unit.zones.values_list("number", "name")) == [(1, "a"), (2, "b")]
    assert Sample.objects.get().location == "inlet"
    assert not ZoneReading.objects.exists()


def test_the_limits_of_a_unit(db):
    unit = make_unit(zones=10)
    with pytest.raises(InputError, match="at most 10"):
        zones.add_zone(Zone(unit=unit), None)
    with pytest.raises(InputError, match="cannot move"):
        zones.move_zone(unit.zones.first(), -1, None)


def test_a_double_click_moves_a_zone_once(client, unit):
    client.force_login(make_member(unit.facility, "preparer"))
    url = f"{unit.get_absolute_url()}zones/{unit.zones.first().pk}/move/"
    for _ in range(2):
        client.post(url, {"number": 1, "to": "later"})
    assert [zone.name for zone in unit.zones.all()] == ["2", "1", "3", "4", "5", "6"]


def test_removing_asks_again_when_results_arrived_after_the_question(client, unit):
    client.force_login(make_member(unit.facility, "preparer"))
    url = f"{unit.get_absolute_url()}zones/{unit.zones.first().pk}/delete/"
    question = client.get(url)
    assert "1 zone reading and 2 results" in question.text
    make_sample(make_event(unit), "zone-1", "9 mg/L")
    again = client.post(url, {"seen": question.context["seen"]})
    assert "and 3 results" in again.text
    assert unit.zones.count() == 6
    client.post(url, {"seen": again.context["seen"]})
    assert unit.zones.count() == 5
