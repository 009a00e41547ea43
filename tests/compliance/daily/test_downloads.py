"""The year's emissions, and the inspector's download, of a mill with a signed test."""

import hashlib
import io
import json
import zipfile

import pytest
from django.db import connection
from django.urls import reverse
from hypothesis import given
from hypothesis import strategies as st

from compliance.daily_log.pages import url_of
from compliance.inspection.archive import safe_name
from compliance.models import Malfunction
from facilities import changes
from reports.review import decisions
from reports.submissions import changed_records
from tests.compliance.daily.helpers import day, rows_of
from tests.facilities.importing.helpers import import_file
from tests.reports.helpers import make_mill

LOG = """Date,Operating hours,Flow (MGD)
2025-06-01,24,20
2025-06-03,12,30
2025-06-04,0,0
2025-06-05,24,
"""


@pytest.fixture
def mill(db, blank_pages, client):
    """Its test of June 2 had 120 mg/L at the inlet, and 25 MGD."""
    mill = make_mill()
    mill.submission = mill.sign()
    import_file(mill.evaluation.unit, LOG, "../=log June.CSV")
    client.force_login(mill.viewer)
    return mill


def download(client, mill, first="2025-06-01", last="2025-06-30"):
    url = reverse("compliance:inspection", args=[mill.facility.pk])
    response = client.get(url, {"first": first, "last": last})
    with zipfile.ZipFile(io.BytesIO(response.getvalue())) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def test_emissions_count_only_days_with_a_flow_and_a_standing_test(client, mill):
    unit = mill.evaluation.unit

    def exported():
        return rows_of(client.get(url_of(unit, "export_emissions"), {"year": 2025}).content)

    (fate,) = json.loads(mill.submission.contents.result)["compounds"]
    pounds = (25 + 30 / 2) * 120 * 8.345404  # a million gallons at 1 mg/L hold 8.345 lb
    _, total, _, *rest = exported()
    assert total[5] == "2"
    assert list(map(float, total[6:8])) == pytest.approx([pounds * fate["fe"], pounds * fate["fr"]])
    assert [(row[3], row[4], row[-1][:17]) for row in rest if row[0] == "Not estimated"] == [
        ("2025-01-01", "2025-05-31", "The log has no fl"),
        ("2025-06-01", "2025-06-01", "No governing test"),
        ("2025-06-05", "2025-12-31", "The log has no fl"),
    ]
    page = client.get(url_of(unit, "emissions"), {"year": 2025}).text
    assert "Estimate</span>" in page and "2 of 364" in page
    decisions.withdraw(mill.submission, mill.official, "Wrong day.")
    assert {row[0] for row in exported()[1:]} == {"Not estimated", "Method"}


@pytest.mark.parametrize(
    ("heading", "flows", "words"),
    [
        ("MGD", [24, 25, 26, 24, 25, 26], None),
        ("MGD", [24, 25, 26, 17400, 25, 26], "2025-07-04 is 17,400 MGD"),
        ("gpm", [24, 25, 26] * 9, "had 25"),
    ],
)
def test_a_flow_in_the_wrong_unit_is_warned_of_beside_the_pounds(
    client, mill, heading, flows, words
):
    unit = mill.evaluation.unit
    rows = (f"2025-07-{n:02},24,{flow}" for n, flow in enumerate(flows, 1))
    import_file(unit, "\n".join([f"Date,Operating hours,Flow ({heading})", *rows]))
    exported = rows_of(client.get(url_of(unit, "export_emissions"), {"year": 2025}).content)
    warned = " ".join(row[-1] for row in exported if row[0] == "Warning")
    if words:
        assert words in warned and "See the warnings" in exported[1][-1]
        assert words in client.get(url_of(unit, "emissions"), {"year": 2025}).text
    else:
        assert not warned


def test_emissions_and_the_index_say_that_a_test_s_data_has_changed(client, mill):
    mill.set_wind("12 mph")
    changed_records.check_some()
    page = client.get(url_of(mill.evaluation.unit, "emissions"), {"year": 2025}).text
    assert "has changed since it was signed" in page
    assert b"has changed since it was signed" in download(client, mill)["index.csv"]


def test_the_download_holds_the_period_with_its_hashes(client, mill):
    unit = mill.evaluation.unit
    leak = {"hours": 2, "equipment": "process", "description": "=1+1"}
    changes.save(Malfunction(unit=unit, date=day("2025-06-03"), **leak), None)
    files, folder = download(client, mill), f"units/{unit.pk}-basin"
    sums = dict(line.split("  ")[::-1] for line in files.pop("SHA256SUMS").decode().splitlines())
    assert sums == {name: hashlib.sha256(data).hexdigest() for name, data in files.items()}
    assert {row[0] for row in rows_of(files["index.csv"])[1:]} == files.keys() - {"index.csv"}
    assert mill.submission.pdf_sha256 in sums.values()
    assert files[f"{folder}/imported/{unit.uploads.get().pk}-log-june.csv"] == LOG.encode()
    assert len(rows_of(files[f"{folder}/daily-log.csv"])) == 6
    assert rows_of(files[f"{folder}/malfunctions.csv"])[1][3] == "'=1+1"
    assert len(rows_of(files["change-log.csv"])) == mill.facility.changes.count() + 1
    later = download(client, mill, "2025-07-01", "2025-07-31")
    assert not [name for name in later if "signed/" in name or "imported/" in name]


def test_a_reviewer_gets_only_what_was_submitted(client, mill):
    client.force_login(mill.reviewer)
    names = {name.partition("/")[0] for name in download(client, mill)}
    assert names == {"signed", "README.txt", "index.csv", "SHA256SUMS"}


def test_an_altered_pdf_is_left_out_and_named(client, mill):
    with connection.cursor() as cursor:
        cursor.execute("UPDATE reports_contents SET pdf = %s", [b"%PDF other"])
    files = download(client, mill)
    assert b"LEFT OUT" in files["index.csv"] and not any(name.endswith(".pdf") for name in files)


@given(st.text())
def test_any_name_becomes_a_safe_one(name):
    safe = safe_name(1, name)
    assert len(safe) < 70 and safe.count(".") <= 1 and not safe.endswith(".")
    assert set(safe) <= set("abcdefghijklmnopqrstuvwxyz0123456789-_.")
