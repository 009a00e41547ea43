from dataclasses import replace

import pytest
from django.urls import reverse

from compliance.factor import confirm_factor
from facilities import changes
from forms_engine.core.study.file import dump_study
from forms_engine.methods.procedures import evaluate
from forms_engine.opening import open_study
from forms_engine.studies import build_study
from reports.submissions import changed_records, submitting
from tests.compliance.quarterly import files_of, mill_with_a_test, set_clock
from tests.compliance.test_next_test import drafts, go_on, preview
from tests.factories import make_facility

SAID = "Official checked the factor 1.087 and its equations against 40 CFR 63.457(l) on 2025-07-20."


@pytest.fixture
def mill(db, blank_pages, client, monkeypatch):
    set_clock(monkeypatch, "2025-07-20")
    found = mill_with_a_test()
    client.force_login(found.official)
    return found


def result():
    return evaluate(build_study(drafts().get()))


def test_it_is_confirmed_once_and_the_report_says_who_and_when(client, mill):
    page = preview(client, mill, files_of())
    assert "(1 + <strong>1.087</strong> r)" in page.text
    assert "Confirm it once for the facility" in go_on(client, page).text
    assert result().obstacles == ["1 input is missing"]
    go_on(client, page, confirmed="on")
    assert result().obstacles == [] and SAID in result().statements
    assert 'name="confirmed"' not in client.get(mill.url()).text

    url = reverse("compliance:factor", args=[mill.unit.facility_id])
    client.post(url, {"take_back": ""})
    assert result().obstacles and SAID not in result().statements
    assert "Tick the box" in client.post(url).text
    assert client.post(f"{url}?next=/inbox/", {"confirmed": "on"}).url == "/inbox/"
    assert result().obstacles == []


@pytest.mark.parametrize("own", [{"factor": {"value": 1.1}}, {"confirmed": {"value": False}}])
def test_it_does_not_cover_another_factor_or_overrule_a_no(client, mill, own):
    go_on(client, preview(client, mill, files_of()), confirmed="on")
    draft = drafts().get()
    draft.entries = {"s-limit": {"lines": own}}
    changes.save(draft, None)
    assert result().obstacles and SAID not in result().statements


def test_confirming_leaves_signed_reports_as_they_were(mill):
    evaluation = mill.signed.evaluation
    assert "factor_confirmed" not in dump_study(build_study(evaluation))
    confirm_factor(mill.unit.facility, mill.official)
    now = build_study(evaluation)
    assert not changed_records.has_changed(changed_records.signed_study(mill.signed), now)
    assert submitting.already_submitted(evaluation, now) and not evaluate(now).overrides


def test_a_study_file_confirms_nothing_for_the_facility_that_opens_it(mill):
    confirm_factor(mill.unit.facility, mill.official)
    study = replace(build_study(mill.signed.evaluation), entries={})
    assert evaluate(study).obstacles == []
    opened, _ = open_study(make_facility("Another"), study, None)
    assert evaluate(build_study(opened)).obstacles == ["1 input is missing"]
