import shutil

import pytest

from tests.installations.processes import Installation
from tests.postgres import private_cluster

RECORDS = "tests.installations.records"


@pytest.fixture(scope="session")
def postgres():
    with private_cluster() as cluster:
        yield cluster


@pytest.fixture(scope="session")
def original(tmp_path_factory):
    """A small installation with a signed submission, its addresses, and its backup. Read-only."""
    folder = tmp_path_factory.mktemp("original")
    installation = Installation(folder / "data")
    addresses = installation.call(f"{RECORDS}:kraft_mill")
    addresses |= installation.call(f"{RECORDS}:sign_first_evaluation")
    addresses["deleted_event"] = installation.call(f"{RECORDS}:add_and_delete_event")
    installation.fbio("backup", folder / "backup.zip")
    return installation, addresses, folder / "backup.zip"


@pytest.fixture
def addresses(original):
    return original[1]


@pytest.fixture
def backup(original):
    return original[2]


@pytest.fixture
def empty(tmp_path):
    return Installation(tmp_path / "empty")


@pytest.fixture
def mill(original, tmp_path):
    """A copy of the original, on SQLite."""
    return Installation(shutil.copytree(original[0].data_dir, tmp_path / "mill"))


@pytest.fixture
def mill_on_postgres(backup, postgres, tmp_path):
    installation = Installation(tmp_path / "on-postgres", postgres.new_database())
    installation.fbio("restore", backup)
    return installation
