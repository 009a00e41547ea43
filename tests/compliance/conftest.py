import pytest

from tests.compliance.helpers import characterized_basin


@pytest.fixture
def basin(db, blank_pages, client):
    found = characterized_basin()
    client.force_login(found.official)
    return found
