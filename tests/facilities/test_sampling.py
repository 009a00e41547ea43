"""A unit's sampling record, and the zone readings that it asks for."""

import pytest
from django.urls import reverse

from facilities.models import ZoneReading
from forms_engine.core.study.inputs import Sampling
from forms_engine.studies import plain_unit
from measures.units import Quantity
from tests.factories import make_event, make_member, make_unit


@pytest.fixture
def unit(db, client):
    unit = make_unit(zones=2)
    client.force_login(make_member(unit.facility, "preparer"))
    return unit


def describe(client, unit, **fields):
    return client.post(
        reverse("facilities:edit_sampling", args=[unit.facility_id, unit.pk]), fields
    )


def test_what_is_not_answered_stays_unstated(client, unit):
    assert plain_unit(unit).sampling is None
    describe(
        client, unit, depth="18", depth_unit="in", chilled="True", acidified="False", same_day=""
    )
    assert plain_unit(unit).sampling == Sampling(Quantity(18, "in"), chilled=True, acidified=False)
    assert "3 answers" in client.get(unit.get_absolute_url()).text


def test_water_quality_columns_appear_when_asked_for_and_take_only_a_possible_ph(client, unit):
    url = make_event(unit).get_absolute_url()
    assert "zone/1/ph" not in client.get(url).text
    describe(client, unit, water_quality="on")
    page = client.get(url)
    assert "zone/1/dissolved_solids" in page.text
    edits = [
        {"cell": f"zone/{zone}/ph", "text": text, "unit": "", "seen": ""}
        for zone, text in ((1, "7.2"), (2, "72"))
    ]
    body = {"basis": page.context["basis"], "edits": edits}
    outcomes = client.post(f"{url}cells/", body, content_type="application/json").json()["outcomes"]
    assert outcomes["zone/2/ph"]["message"] == "A pH is between 0 and 14."
    assert [each.ph for each in ZoneReading.objects.exclude(ph=None)] == [7.2]
