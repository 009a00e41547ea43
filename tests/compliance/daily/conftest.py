import pytest

from tests.compliance.daily.helpers import TODAY, Plant
from tests.factories import make_facility, make_member, make_unit


@pytest.fixture
def plant(db, client, monkeypatch):
    """A subpart S basin of two zones without a log, in January 2026, with its preparer signed in."""
    monkeypatch.setattr("facilities.models.Facility.today", lambda facility: TODAY)
    unit = make_unit(make_facility(option="s-percent"), zones=2)
    preparer = make_member(unit.facility, "preparer")
    client.force_login(preparer)
    return Plant(unit, preparer, client)
