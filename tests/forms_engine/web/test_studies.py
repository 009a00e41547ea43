"""From the database to a Study, and how entries follow zones, days and rows."""

import datetime
import json
import re
from pathlib import Path

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from facilities import chain, changes, zones
from facilities.models import Determination
from forms_engine.methods.procedures import evaluate
from forms_engine.models import Evaluation
from forms_engine.studies import build_study
from measures.compounds import METHANOL
from measures.numbers import parse_number
from tests.factories import make_event, make_reading, make_sample, make_unit
from tests.forms_engine.web.helpers import LivePage, text_of

FORM_5 = "mz-5~2025-06-02~67-56-1"


def evaluation_of(unit, events):
    dates = [str(event.date) for event in events]
    made = Evaluation(
        unit=unit, procedure="zone-concentrations", title="Test", compounds=[METHANOL], events=dates
    )
    return changes.save(made, None)


def sampled(unit, *numbers):
    event = make_event(unit)
    for location in ("inlet", "outlet", *(f"zone-{n}" for n in numbers)):
        make_sample(event, location, "10 mg/L")
    return event


def override(client, evaluation, cell, text, row=""):
    page = LivePage(client, evaluation.get_absolute_url())
    answer = page.send(
        action="override", target=f"entry/{cell}", row=row, text=text, reason="Measured"
    )
    assert answer["problem"] == ""


def overrides(evaluation):
    evaluation.refresh_from_db()
    return {value.key: value.plain for value in evaluate(build_study(evaluation)).overrides}


def test_queries_do_not_grow_with_the_events(client, enter):
    unit, counts = make_unit(zones=2), []
    for more in (1, 8):
        for _ in range(more):
            sampled(unit, 1, 2)
        evaluation = enter(evaluation_of(unit, unit.events.all()))
        base, lists = evaluation.get_absolute_url(), f"{unit.get_absolute_url()}evaluations/"
        with CaptureQueriesContext(connection) as queries:
            for url in (base, f"{base}operating/", f"{base}edit/", lists, f"{lists}new/"):
                assert client.get(url).status_code == 200
        counts.append(len(queries))
    assert counts[0] == counts[1]


def test_lists_evaluate_no_draft(client, mill, monkeypatch):
    monkeypatch.setattr("forms_engine.core.results.book.Book.__init__", None)
    for url in (
        f"{mill.unit.get_absolute_url()}evaluations/",
        mill.unit.events.first().get_absolute_url(),
    ):
        assert mill.title in client.get(url).content.decode()


def test_other_events_are_those_between_and_those_an_estimate_needs(db):
    unit = make_unit(zones=3)
    full, _partial, first, between, last = (
        sampled(unit, *each) for each in ((1, 2, 3), (1,), (1, 2, 3), (1,), (1, 2, 3))
    )
    sampled(unit, 1, 2, 3)
    evaluation = evaluation_of(unit, [first, last])
    assert [event.date for event in build_study(evaluation).other_events] == [between.date]
    last.samples.filter(location="zone-2").delete()
    make_reading(last, 2, inaccessible=True)
    assert [event.date for event in build_study(evaluation).other_events] == [
        full.date,
        between.date,
    ]


def test_a_study_rests_on_no_retracted_determination_nor_on_its_own(db):
    unit = make_unit(zones=1)
    evaluation = evaluation_of(unit, [])
    for reference, fields in {
        "kept": {},
        "retracted": {"retracted": True},
        "own": {"source_evaluation": evaluation.pk},
    }.items():
        changes.save(Determination(unit=unit, kind="mixing", reference=reference, **fields), None)
    assert [each.reference for each in build_study(evaluation).unit.determinations] == ["kept"]


def test_entries_and_answers_move_with_their_zone_and_go_with_it(client, mill):
    override(client, mill, f"{FORM_5}:C.2", "30", row="Zone 2")
    override(client, mill, "mz-7~2025-06-02~67-56-1~z2:5", "25")
    mill.refresh_from_db()
    mill.answers = {
        "unlikely@zone/2/depth": "Deep",
        f"x@{FORM_5}:C.2": "High",
        "y@zone/1/area": "Wide",
    }
    changes.save(mill, None)
    zones.move_zone(mill.unit.zones.get(number=2), 1, None)
    assert overrides(mill) == {f"{FORM_5}:C.3": 30, "mz-7~2025-06-02~67-56-1~z3:5": 25}
    assert mill.answers == {
        "unlikely@zone/3/depth": "Deep",
        f"x@{FORM_5}:C.3": "High",
        "y@zone/1/area": "Wide",
    }
    zones.remove_zone(mill.unit.zones.get(number=3), None, discard_data=True)
    assert overrides(mill) == {}
    assert mill.answers == {"y@zone/1/area": "Wide"}
    assert chain.verify(mill.unit.facility).intact


def test_entries_follow_an_event_to_its_new_date(client, mill):
    mean = next(key for key in (s.key for s in evaluate(build_study(mill)).sheets) if "mean" in key)
    override(client, mill, f"{FORM_5}:8", "2")
    override(client, mill, f"{mean}:fbio.1", "0.5", row="2025-06-02")
    url = f"{mill.unit.events.first().get_absolute_url()}date/"
    seen = client.get(url).context["form"]["seen"].value()
    assert client.post(url, {"date": "2025-06-20", "seen": seen}).status_code == 302
    assert overrides(mill) == {"mz-5~2025-06-20~67-56-1:8": 2, f"{mean}:fbio.15": 0.5}
    assert (mill.events[0], mill.events[-1]) == ("2025-06-03", "2025-06-20")


def test_an_override_stays_with_its_day_when_another_is_deleted(client, mill):
    mean = next(key for key in (s.key for s in evaluate(build_study(mill)).sheets) if "mean" in key)
    override(client, mill, f"{mean}:fbio.3", "0.5", row="2025-06-04")
    changes.delete(mill.unit.events.get(date=datetime.date(2025, 6, 2)), None)
    assert overrides(mill) == {f"{mean}:fbio.2": 0.5}
    assert (
        "deleted from the record and is left out: 2025-06-02"
        in LivePage(client, mill.get_absolute_url()).text
    )


def test_the_overview_shows_the_mills_expected_values(client, mill):
    expected = json.loads((Path(__file__).parents[2] / "cases" / "kraft-mill.json").read_text())
    html = client.get(mill.get_absolute_url()).content.decode()
    for day in expected["days"]:
        row = re.search(rf">{day['date']}</a></th>(.*?)</tr>", html)[1]
        fbio, fe, _, *kl = (parse_number(text) for text in re.findall(r">([^<>]+)</a>", row))
        assert [fbio, fe, *kl] == pytest.approx([day["fbio"], day["fe"], *day["KL"]], rel=5e-4)
    leading = re.search(r'id="leading-figure"><a [^>]+>([^<]+)', html)[1]
    assert leading == f"{expected['test']['fbio']:.4f}"
    assert (
        f"Met Methanol removed Result {2 * expected['test']['removed_kg_per_Mg']:.2f} lb/ton"
        in text_of(html)
    )
