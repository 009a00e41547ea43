"""Makes this version's backup and signed PDF, which every later version must open."""

import json
import tempfile
import tomllib
from pathlib import Path

from tests.installations.processes import ROOT, Installation
from tests.installations.visitor import Visitor

RELEASES = ROOT / "tests/fixtures/releases"
VERSION = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"]


def make(folder):
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        installation = Installation(Path(scratch))
        addresses = installation.call("tests.installations.records:kraft_mill")
        addresses |= installation.call("tests.installations.records:sign_first_evaluation")
        installation.call("tests.installations.monitored_basin:add")
        installation.fbio("backup", folder / "backup.zip")
        with installation.serve() as server:
            pdf = Visitor(server.url).sign_in("official@example.org").get(addresses["pdf"])
    assert pdf.content.startswith(b"%PDF")
    (folder / "signed.pdf").write_bytes(pdf.content)
    (folder / "addresses.json").write_text(json.dumps(addresses, indent=1) + "\n")
    print(f"Wrote {folder.relative_to(ROOT)}")


if __name__ == "__main__":
    make(RELEASES / VERSION)
