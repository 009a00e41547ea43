"""A unit's further inlets: in the record, the grid, the importer and an opened study."""

import pytest
from django.urls import reverse

from facilities import inlets, zones
from facilities.importing import exporting, memory, undoing
from facilities.models import Inlet, InletReading, Sample, Zone
from forms_engine.studies import build_study, plain_events
from measures.errors import InputError
from measures.units import Quantity
from readers.labs_and_logs.events import read_events
from tests.facilities.importing.helpers import import_file, plan_of
from tests.factories import make_event, make_member, make_sample, make_unit
from tests.forms_engine.web.helpers import example, open_example, text_of


def two_inlet_unit(count=3):
    unit = make_unit(zones=count)
    inlets.add_inlet(Inlet(unit=unit, name="Condensate", zone=2), None)
    return unit


@pytest.fixture
def unit(db, client):
    unit = two_inlet_unit()
    client.force_login(make_member(unit.facility, "preparer"))
    return unit


def flows(unit):
    return [(e.flow, e.inlet_flow(2)) for e in plain_events(unit.events.all())]


def test_an_inlet_is_added_with_the_zone_that_it_enters(client, unit):
    url = reverse("facilities:add_inlet", args=[unit.facility_id, unit.pk])
    for zone in ("", "4"):
        assert "zone" in client.post(url, {"name": "Landfill", "zone": zone}).context["form"].errors
    page = client.post(url, {"name": "Landfill", "zone": "3"}, follow=True).content.decode()
    assert "Inlet 3: Landfill Enters zone 3, with a feed of its own" in text_of(page)


def test_a_mill_must_say_which_inlets_carry_its_condensates(client, unit):
    type(unit.facility).objects.update(option="s-percent")
    url = reverse("facilities:add_inlet", args=[unit.facility_id, unit.pk])
    typed = {"name": "Landfill", "zone": "3"}
    assert set(client.post(url, typed).context["form"].errors) == {"regulated", "inlet_1_regulated"}
    page = client.post(
        url, typed | {"regulated": "False", "inlet_1_regulated": "True"}, follow=True
    )
    words = text_of(page.content.decode())
    assert "Enters zone 1. Carries regulated condensates" in words
    assert "a feed of its own. Carries no regulated condensates" in words
    url = reverse("facilities:edit_inlet", args=[unit.facility_id, unit.pk, unit.inlets.last().pk])
    shown = client.get(url).content.decode()
    assert all(f'value="{answer}" selected' in shown for answer in (True, False))


def test_the_grid_takes_each_inlets_flow_and_results(client, unit):
    event = make_event(unit)
    page = client.get(event.get_absolute_url())
    assert "Flow of inlet 2: Condensate" in text_of(page.content.decode())

    def send(cell, text, unit, seen=""):
        edits = [{"cell": cell, "text": text, "unit": unit, "seen": seen}]
        body = {"basis": page.context["basis"], "edits": edits}
        return client.post(f"{event.get_absolute_url()}cells/", body, "application/json")

    def state(cell, *typed):
        return send(cell, *typed).json()["outcomes"][cell]["state"]

    assert state("inlet/2/flow", "-5", "gpm") == "invalid"
    assert state("inlet/2/flow", "880", "gpm") == "saved"
    assert state("inlet/2/flow", "900", "gpm") == "conflict"
    assert state("inlet/3/flow", "900", "gpm") == "invalid"
    assert state("result/67-56-1/inlet-2/1/1", "1650", "mg/L") == "saved"
    assert flows(unit) == [(event.flow, Quantity(880, "gpm"))]
    inlets.remove_inlet(unit.inlets.get(), None)
    assert send("event/flow", "20", "MGD").status_code == 409


def test_an_inlet_follows_its_zone_and_keeps_its_own_number(unit):
    make_sample(make_event(unit), "inlet-2", "9 mg/L")
    zones.move_zone(unit.zones.get(number=2), 1, None)
    assert (unit.inlets.get().zone, Sample.objects.get().location) == (3, "inlet-2")
    assert zones.moved_location("inlet-2", {2: None}) == "inlet-2"
    zones.replace_zones(unit, [Zone(), Zone()], None)
    assert unit.inlets.get().zone is None


def test_only_the_last_inlet_is_deleted_and_its_data_go_with_it(unit):
    import_file(
        unit, "Date,Condensate flow (gpm),Methanol at Condensate (mg/L)\n2025-06-02,880,1650"
    )
    third = inlets.add_inlet(Inlet(unit=unit, zone=1), None)
    with pytest.raises(InputError, match="Only the last"):
        inlets.remove_inlet(unit.inlets.get(number=2), None)
    inlets.remove_inlet(third, None)
    assert inlets.describe_data(unit.inlets.get()) == "1 flow and 1 result"
    inlets.remove_inlet(unit.inlets.get(), None)
    assert not InletReading.objects.exists() and not Sample.objects.exists()


@pytest.mark.parametrize(
    "log",
    [
        "Date,Inlet 1 flow (MGD),Inlet 2 flow (gpm)\n2025-06-02,23.5,880",
        "Date,Influent flow (MGD),Condensate flow (gpm)\n2025-06-02,23.5,880",
        "Date,Location,Flow,Units\n2025-06-02,Inlet,23.5,MGD\n2025-06-02,Inlet #2,880,gpm",
    ],
)
def test_each_inlets_flow_is_imported_and_undone(unit, log):
    upload = import_file(unit, log)
    assert flows(unit) == [(Quantity(23.5, "MGD"), Quantity(880, "gpm"))]
    undoing.undo(upload, None)
    assert not unit.events.exists()


def test_a_flow_that_names_no_inlet_is_pointed_out(unit):
    plan = plan_of(unit, "Date,Flow (MGD)\n2025-06-02,24.8")
    assert any("inlet 1 alone" in entry.text for entry in plan.entries)


def test_a_study_opens_whole_and_its_export_reads_back_in(db):
    evaluation, study = open_example("two-inlets"), example("two-inlets")
    opened = build_study(evaluation)
    assert (opened.unit.inlets, opened.events) == (study.unit.inlets, study.events)
    other = two_inlet_unit(4)
    for zone in other.zones.all():
        Zone.objects.filter(pk=zone.pk).update(aerators=14, has_submerged_air=True)
    tabs = [
        make(evaluation.unit, blank=False) for make in (exporting.results_tab, exporting.log_tab)
    ]
    import_file(other, exporting.as_xlsx(tabs))
    assert flows(other) == flows(evaluation.unit)
    assert Sample.objects.filter(event__unit=other, location="inlet-2").count() == 12


def test_a_historians_flow_tag_is_asked_for_its_inlet(unit):
    log = "Tag,Timestamp,Value,Units\nFI-101,2025-06-02 08:00,23.5,MGD\nFI-202,2025-06-02 08:00,880,gpm"
    answers = {"compound:fi101": "flow", "compound:fi202": "flow", "location:fi101": "inlet"}
    vocabulary = memory.vocabulary_of(unit.facility, unit)
    waiting = read_events(log.encode(), answers, vocabulary)
    assert [question.key for question in waiting.interview.open] == ["location:fi202"]
    parsed = read_events(log.encode(), answers | {"location:fi202": "inlet-2"}, vocabulary)
    assert [(c.inlet, c.value.number) for c in parsed.conditions] == [(None, 23.5), (2, 880)]
