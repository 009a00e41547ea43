import pytest

from tests.factories import make_member
from tests.forms_engine.web.helpers import open_example


@pytest.fixture
def enter(client, db):
    """enter(evaluation) signs the client in as a new preparer of its facility."""

    def as_preparer(evaluation, role="preparer"):
        client.force_login(make_member(evaluation.unit.facility, role))
        return evaluation

    return as_preparer


@pytest.fixture
def mill(enter):
    return enter(open_example("kraft-mill"))
