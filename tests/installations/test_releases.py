"""What each released version wrote must open in this one."""

import json

import pytest

from tests.installations import work
from tests.installations.release_fixtures import RELEASES, VERSION
from tests.installations.visitor import Visitor


@pytest.mark.parametrize("version", sorted({VERSION, *(path.name for path in RELEASES.glob("*/"))}))
def test_its_backup_and_signed_pdf_open(version, empty):
    folder = RELEASES / version
    assert folder.is_dir(), "Run scripts/release-fixtures for the new version."
    assert (
        "Signatures checked: 1. All verify." in empty.fbio("restore", folder / "backup.zip").stdout
    )
    empty.fbio("verify", folder / "signed.pdf")

    as_signed = {"flagged": False, "same fbio": True}
    found = empty.call("tests.installations.dated_change:remove_aerators_after_the_signed_test")
    assert found == ["UTC", as_signed, as_signed]

    addresses = json.loads((folder / "addresses.json").read_text())
    with empty.serve() as server:
        reviewer = work.sign_in_with_code(Visitor(server.url), "reviewer@example.org")
        assert "Example Kraft Mill" in reviewer.get(addresses["submission"]).text
        assert reviewer.get(addresses["pdf"]).content == (folder / "signed.pdf").read_bytes()
        preparer = Visitor(server.url).sign_in("preparer-0@example.org")
        assert preparer.get(addresses["evaluation"]).status == 200
        grid = work.EventGrid(preparer, addresses["events"][0])
        assert grid.seen["event/flow"] == "23.5 MGD"
        assert grid.save("event/flow", "24", "MGD") == "saved"
