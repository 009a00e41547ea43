import json
from pathlib import Path

import jsonschema
import pytest

from forms_engine.core.study.file import dump_study, load_study, study_schema
from measures.errors import InputError
from tests.forms_engine.helpers import EXAMPLES

FILES = sorted(EXAMPLES.glob("*.json"))
SCHEMA = json.loads((Path(__file__).parents[3] / "docs" / "study.schema.json").read_text("utf-8"))


def test_the_published_schema_is_current():
    assert study_schema() == SCHEMA


@pytest.mark.parametrize("file", FILES, ids=lambda file: file.stem)
def test_examples_fit_the_schema_and_round_trip(file):
    jsonschema.validate(json.loads(file.read_bytes()), SCHEMA)
    study = load_study(file.read_bytes())
    assert study.facility.made_up
    assert load_study(dump_study(study)) == study
    assert json.loads(dump_study(study))["version"] == json.loads(file.read_bytes())["version"]


@pytest.mark.parametrize(
    "change",
    [
        lambda d: d["events"][0].update(wind_height="2 m"),
        lambda d: d.update(procedure="worst-case"),
        lambda d: d.update(entries={"c-xii~67-56-1": {"lines": {"fit": {"value": "curve"}}}}),
    ],
)
def test_a_study_that_version_1_cannot_hold_says_so(change):
    data = json.loads((EXAMPLES / "chemical-plant-biorates.json").read_bytes())
    change(data)
    assert json.loads(dump_study(load_study(json.dumps(data))))["version"] == 2


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_by_windows_opens(encoding):
    text = (EXAMPLES / "kraft-mill.json").read_text("utf-8")
    assert load_study(text.encode(encoding)) == load_study(text)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda d: d.update(version=3), "format version 3"),
        (lambda d: d.pop("unit"), "study lacks “unit”"),
        (lambda d: d["events"][1].update(wnd="3 mph"), r"study.events\[1\] has no field “wnd”"),
        (
            lambda d: d["events"][0].update(flow=23.5),
            r"events\[0\].flow must be a number with its unit",
        ),
        (lambda d: d["events"][0].update(flow="23.5 mph"), "Use one of: m3/s, MGD"),
        (lambda d: d["events"][0].update(flow="-1 MGD"), "cannot be negative"),
        (lambda d: d["events"][0].update(date="6/2/2025"), "ISO date"),
        (lambda d: d["events"].append(d["events"][0]), "2025-06-02 is given 2 times"),
        (lambda d: d["events"][0]["samples"][0].update(location="zone-9"), "which the unit lacks"),
        (lambda d: d["unit"]["zones"][0].update(backmix=float("nan")), "finite"),
        (lambda d: d.update(evaluated=["1-1-1"]), "not among the study's compounds"),
    ],
)
def test_a_fault_is_named_by_its_place(change, message):
    data = json.loads((EXAMPLES / "kraft-mill.json").read_bytes())
    change(data)
    with pytest.raises(InputError, match=message):
        load_study(json.dumps(data))


@pytest.mark.parametrize(
    "content", [b"", b"[]", b"\xff\xfe\x00", b'{"a": 1, "a": 2}', b"[" * 100_000]
)
def test_what_is_no_study_is_refused(content):
    with pytest.raises(InputError):
        load_study(content)
