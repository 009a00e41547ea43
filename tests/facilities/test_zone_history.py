"""Zones with dates: what each day sees, through changes, corrections and new divisions."""

import datetime
import random

import pytest

from facilities import chain, past_zones, zones
from facilities.event_edits import save_dated, set_event_field
from facilities.importing import exporting
from facilities.importing.models import Outcome
from facilities.models import PastZone, Sample, Zone, ZoneReading
from facilities.zone_history import ZoneHistory
from measures.errors import InputError
from measures.units import Quantity
from tests.facilities.importing.helpers import HEADER, import_file, plan_of
from tests.facilities.test_pages import as_posted
from tests.factories import make_event, make_member, make_reading, make_sample, make_unit, make_zone


def june(day):
    return datetime.date(2025, 6, day)


def edit(unit, number, since=None, **fields):
    zone = unit.zones.get(number=number)
    vars(zone).update(fields)
    zones.save_zone(zone, None, since=since)


def seen(unit, day, field="aerators"):
    return [getattr(zone, field) for zone in ZoneHistory(unit).on(june(day))]


def divide(unit, count, since):
    zones.replace_zones(unit, [Zone(aerators=1) for _ in range(count)], None, since=since)


@pytest.fixture
def unit(db):
    unit = make_unit()
    event = make_event(unit, june(2))
    for number, name in enumerate(("North", "Middle", "South"), 1):
        make_zone(unit, name=name, aerators=14)
        make_reading(event, number, aerators_running=14)
        make_sample(event, f"zone-{number}", f"{number} mg/L")
    return unit


@pytest.fixture
def preparer(client, unit):
    client.force_login(make_member(unit.facility, "preparer"))


@pytest.mark.parametrize("seed", range(6))
def test_each_day_keeps_its_zones_through_any_dated_changes(unit, seed):
    """Against a plain list of every day's aerators."""
    chance, days = random.Random(seed), {day: [14, 14, 14] for day in range(1, 31)}
    for since in sorted(chance.choices(range(3, 30), k=9)):
        now, count = list(days[30]), chance.randrange(20)
        index, act = (
            chance.randrange(len(now)),
            chance.choice(["edit"] * 3 + ["add", "remove", "divide"]),
        )
        if act == "add":
            zones.add_zone(Zone(unit=unit, aerators=count), None, since=june(since))
            now.append(count)
        elif act == "remove" and len(now) > 1:
            zones.remove_zone(unit.zones.get(number=index + 1), None, since=june(since))
            del now[index]
        elif act == "divide":
            divide(unit, 2, june(since))
            now = [1, 1]
        else:
            edit(unit, index + 1, june(since), aerators=count)
            now[index] = count
        days |= dict.fromkeys(range(since, 31), now)
    assert {day: seen(unit, day) for day in days} == days
    assert {s.location: s.value.number for s in Sample.objects.all()} == {
        f"zone-{n}": n for n in (1, 2, 3)
    }
    assert ZoneReading.objects.count() == 3
    assert chain.verify(unit.facility).intact


def test_a_correction_reaches_back_as_far_as_the_wrong_value(unit):
    edit(unit, 1, june(10), aerators=12)
    edit(unit, 1, june(20), aerator_power=Quantity(100, "hp"))
    edit(unit, 1, aerators=11, depth=Quantity(5, "m"))
    assert [seen(unit, day)[0] for day in (9, 10, 20)] == [14, 11, 11]
    assert [seen(unit, day, "depth")[0].number for day in (9, 10, 20)] == [5, 5, 5]


def test_a_zones_history_moves_with_it(unit):
    edit(unit, 1, june(10), aerators=12)
    edit(unit, 3, june(10), aerators=3)
    zones.move_zone(unit.zones.get(number=1), 1, None)
    zones.remove_zone(unit.zones.get(number=3), None, discard_data=True)
    assert (seen(unit, 9, "name"), seen(unit, 9), seen(unit, 10)) == (
        ["Middle", "North"],
        [14, 14],
        [14, 12],
    )


def test_changes_are_dated_in_order_and_can_be_taken_back(unit):
    edit(unit, 1, june(10), aerators=12)
    with pytest.raises(InputError, match="last changed on 2025-06-10"):
        edit(unit, 1, june(9), aerators=13)
    with pytest.raises(InputError, match="last changed on 2025-06-10"):
        divide(unit, 2, june(9))
    edit(unit, 1, june(10), aerators=14)
    assert not PastZone.objects.exists()


def test_a_dated_division_deletes_nothing(unit):
    with pytest.raises(zones.ZoneHasData, match="from 2025-06-02 on have 3 zone readings"):
        zones.replace_zones(unit, [Zone()], None, discard_data=True, since=june(2))
    assert (unit.zones.count(), PastZone.objects.count()) == (3, 0)


def test_a_divisions_date_moves_only_across_days_without_zone_data(unit):
    divide(unit, 2, june(10))
    past = PastZone.objects.get(number=2)
    past.until = june(5)
    past_zones.save_past_zone(past, None)
    assert (seen(unit, 4), seen(unit, 5)) == ([14, 14, 14], [1, 1])
    past = PastZone.objects.get(number=2)
    past.until = june(2)
    with pytest.raises(InputError, match="event of 2025-06-02 has data by zone"):
        past_zones.save_past_zone(past, None)


def test_a_division_is_undone_with_the_history_before_it(unit):
    edit(unit, 1, june(5), aerators=12)
    divide(unit, 2, june(10))
    past_zones.delete_past_zone(PastZone.objects.get(number=2), None)
    assert [seen(unit, day) for day in (4, 5, 10)] == [[14, 14, 14], [12, 14, 14], [12, 14, 14]]
    assert Sample.objects.count() == 3


def test_an_event_is_typed_against_the_zones_of_its_day(client, unit, preparer):
    divide(unit, 2, june(10))
    old, new = unit.events.get(), make_event(unit, june(10))
    set_event_field(old, "aerators_running", 13, None, zone=3)
    assert "Zone 3: South" in client.get(old.get_absolute_url()).text
    assert 'id="zone-3"' not in client.get(new.get_absolute_url()).text
    old = unit.events.get(pk=old.pk)
    old.date = june(11)
    with pytest.raises(InputError, match="divided into other zones"):
        save_dated(old, None)


def test_a_file_is_imported_against_the_zones_of_each_day(unit):
    edit(unit, 1, june(5), aerators=12)
    zones.remove_zone(unit.zones.get(number=2), None, since=june(10))
    log = "Date,Zone 1 aerators running,Zone 3 aerators running\n2025-06-04,14,14\n2025-06-05,14,\n2025-06-10,12,14\n"
    lab = f"{HEADER}\nSouth,2025-06-04,Methanol,5,mg/L\nSouth,2025-06-10,Methanol,5,mg/L\n"
    problems = [
        entry.reason
        for content in (log, lab)
        for entry in plan_of(unit, content).entries
        if entry.outcome == Outcome.PROBLEM
    ]
    assert problems[:2] == [
        "14: Zone 1 has only 12 installed.",
        "On 2025-06-10 the unit had no zone 3.",
    ]
    assert [text[:35] for text in problems[2:]] == ["“South” is taken for zone 2 of toda"]
    import_file(unit, f"{HEADER}\nZone 3,2025-06-04,Methanol,5,mg/L\n")
    assert Sample.objects.get(event__date=june(4)).location == "zone-3"
    assert "Zone 3 aerators running" in exporting.log_tab(unit, blank=False).header


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        ({"changed_on": ""}, "Choose one of the two"),
        ({"timing": "change", "changed_on": ""}, "Give the date"),
        ({"timing": "change", "changed_on": "June"}, "Enter a valid date"),
        ({"timing": "change", "changed_on": "2099-01-01"}, "latest date is tomorrow"),
        ({"timing": "correction", "changed_on": "2025-06-10"}, "A correction has no date"),
    ],
)
def test_an_edit_must_say_which_it_is(client, unit, preparer, answer, message):
    url = f"{unit.get_absolute_url()}zones/{unit.zones.first().pk}/"
    page = client.post(url, as_posted(client.get(url)) | {"aerators": "12"} | answer)
    assert message in page.text and 'value="12"' in page.text
    assert seen(unit, 30) == [14, 14, 14]


def test_a_unit_without_history_is_not_asked(client, unit, preparer):
    new = make_unit(unit.facility, "New basin", zones=1)
    for each, asked in ((unit, True), (new, False)):
        page = client.get(f"{each.get_absolute_url()}zones/{each.zones.first().pk}/")
        assert ("Did the unit change" in page.text) is asked


def test_the_history_is_shown_and_corrected(client, unit, preparer):
    edit(unit, 1, june(10), aerators=12)
    assert "surface aerators installed 14 → 12" in client.get(unit.get_absolute_url()).text
    place = f"{unit.get_absolute_url()}place/?at=zone/1/aerators&on=2025-06-09"
    url = client.get(place).url.partition("#")[0]
    client.post(url, as_posted(client.get(url)) | {"aerators": "15", "until": "2025-06-12"})
    assert [seen(unit, day)[0] for day in (11, 12)] == [15, 12]
    client.post(f"{url}undo/", {"seen": client.get(f"{url}undo/").context["seen"]})
    assert seen(unit, 1) == [12, 14, 14]
