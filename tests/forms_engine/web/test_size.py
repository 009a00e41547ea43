"""A study past the stated size is refused before any form is filled, and loses nothing."""

import datetime
from dataclasses import replace

import pytest

from forms_engine.core.study.file import dump_study
from forms_engine.methods.procedures import evaluate
from forms_engine.opening import open_study
from forms_engine.studies import build_study
from measures.errors import InputError
from tests.factories import make_facility, make_member
from tests.forms_engine.helpers import fbio
from tests.forms_engine.web.helpers import example, text_of


def mill(days):
    study = example("kraft-mill")
    first = replace(study.events[0], samples=(), zones=())
    events = (replace(first, date=first.date + datetime.timedelta(day)) for day in range(days))
    return replace(study, events=tuple(events))


def test_one_event_too_many_fills_no_form():
    result = evaluate(mill(5001))
    (finding,) = (finding for finding in result.findings if finding.level != "note")
    assert (finding.level, result.sheets) == ("error", [])
    assert finding.message == (
        "This is too large for one evaluation: 5,001 events × 1 compound × 4 zones make 20,004, and "
        "the most is 20,000. Choose at most 5,000 events, and put the others in another evaluation."
    )


def test_the_command_refuses():
    status, out, error = fbio("evaluate", "-", stdin=dump_study(mill(5001)).encode())
    assert (status, out) == (2, "")
    assert "Choose at most 5,000 events" in error


@pytest.mark.django_db
def test_such_a_study_file_is_not_opened():
    facility = make_facility()
    with pytest.raises(InputError, match="Choose at most 5,000 events"):
        open_study(facility, mill(5001), None)
    assert not facility.units.exists()


@pytest.mark.django_db
def test_every_page_says_so_and_fewer_events_bring_the_result_back(client, monkeypatch):
    study = example("kraft-mill")
    evaluation, _ = open_study(make_facility(study.facility.name), study, None)
    monkeypatch.setattr("forms_engine.methods.procedures.MOST_EVALUATED", 56)
    client.force_login(make_member(evaluation.unit.facility, "preparer"))
    base = evaluation.get_absolute_url()
    overview = client.get(base).content.decode()
    assert "Choose at most 14 events" in text_of(overview)
    assert f'href="{base}edit/#events"' in overview
    for page in ("operating/", "headline/"):
        assert "1 input is refused" in text_of(client.get(base + page).content.decode())
    assert client.get(f"{base}edit/").status_code == 200
    evaluation.events = evaluation.events[:14]
    assert evaluate(build_study(evaluation)).fbio.known
