import pytest

from tests.facilities.importing.helpers import mill_unit
from tests.factories import make_member


@pytest.fixture
def unit(db):
    return mill_unit()


@pytest.fixture
def preparer(client, unit):
    """A client that is signed in as the unit's preparer."""
    client.force_login(make_member(unit.facility, "preparer"))
    return client
