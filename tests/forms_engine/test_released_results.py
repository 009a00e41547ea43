"""Every example as 1.0.0 held and computed it. A PDF verifies only while its result recomputes."""

import gzip
import json
from pathlib import Path

import pytest

from forms_engine.core.study.file import dump_study
from reports.verification.recomputing import recompute

FILE = Path(__file__).parents[1] / "fixtures" / "results" / "1.0.0-examples.json.gz"
RELEASED = json.loads(gzip.decompress(FILE.read_bytes()))


@pytest.mark.parametrize("name", RELEASED)
def test_it_recomputes_and_stays_a_file_of_version_1(name):
    today = recompute(RELEASED[name]["study"], json.dumps(RELEASED[name]["result"]))
    assert today.departures == []
    assert today.result.obstacles == []
    assert json.loads(dump_study(today.study))["version"] == 1
