"""The kraft mill's half year, against the summaries of a separate program."""

import csv
import json
from dataclasses import replace

import pytest

from forms_engine.core.study.file import dump_study
from forms_engine.methods.procedures import evaluate
from tests.forms_engine.helpers import CASES, example, fbio
from tests.forms_engine.methods.monitoring.helpers import daily_maximum, listed, summary

EXPECTED = json.loads((CASES / "half-year/expected.json").read_text())
STUDY = example("kraft-mill-half-year")
STRICTER = (*STUDY.monitoring.ranges, daily_maximum(24, "11-01", averaging="month"))


def test_the_example_holds_the_case_s_log():
    _, *rows = csv.reader((CASES / "half-year/daily-log.csv").read_text().splitlines())
    keys = ("flow", "temperature", "biomass", "power", "bod")
    assert [[row[0], row[1], *(cell.removesuffix(".0") for cell in row[2:])] for row in rows] == [
        [
            f"{day.date:%m/%d/%Y}",
            f"{24 if day.hours is None else day.hours:g}",
            *(day.readings.get(key, "").partition(" ")[0] for key in keys),
        ]
        for day in STUDY.monitoring.days
    ]


@pytest.mark.parametrize(
    ("name", "ranges"),
    [("summary", STUDY.monitoring.ranges), ("with_monthly_max_24_from_november", STRICTER)],
)
def test_the_command_gives_the_expected_summary(name, ranges):
    study = replace(STUDY, monitoring=replace(STUDY.monitoring, ranges=ranges))
    status, out, _ = fbio("evaluate", "-", "--json", stdin=dump_study(study).encode())
    sheets = {sheet["form"]: sheet for sheet in json.loads(out)["sheets"]}
    lines, expected = sheets["monitoring-summary"]["lines"], EXPECTED[name]
    assert (status, lines["due"]) == (0, EXPECTED["due"])
    assert lines["full_report"] is expected["full_report"]
    for key in ("operating", "exceedance", "downtime"):
        assert lines[key] == expected[f"{key}_hours"]
    for key in ("exceedance_percent", "downtime_percent"):
        assert lines[key] == pytest.approx(expected[key], rel=1e-12)
    averages = [row["value"] for row in sheets["monitoring-months"]["rows"]]
    assert averages == pytest.approx(list(expected["monthly_bod"].values()), rel=1e-12)
    result = evaluate(study)
    spans = [" to ".join(dict.fromkeys(ends)) for ends in expected["excursions"]]
    assert list(listed(result)) == spans
    assert list(listed(result, "monitoring-downtime")) == expected["downtime_days"]


def test_the_unsafe_day_clears_august_12_and_nothing_else():
    unsafe_day = evaluate(example("kraft-mill-unsafe-day"))
    (cited,) = STUDY.monitoring.signed_results
    assert (cited.verdict, cited.fbio) == ("met", pytest.approx(unsafe_day.fbio.value, abs=1e-6))
    assert unsafe_day.verdicts[0].state == "met"
    result = evaluate(STUDY)
    assert list(listed(result, column="outcome").values()) == ["cleared", "untested", "untested"]
    lines = summary(result)
    assert (lines["cleared"], lines["excess"]) == (24, 107)
    by_cause = [lines[f"exceedance_{each}"] for each in ("startup_shutdown", "process", "known")]
    assert by_cause == [11, 96, 24]
    assert (lines["downtime_monitor"], lines["downtime_unknown"]) == (48, 0)


def test_the_sound_log_draws_no_warning():
    assert [finding.code for finding in evaluate(STUDY).findings] == ["no-address"]
