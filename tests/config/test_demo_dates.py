import datetime

import pytest

from compliance.standing.gathering import standings
from compliance.standing.tasks import Urgency
from config.demo import load_demo
from config.demo.dates import Calendar, shift_text
from facilities.models import TreatmentUnit
from forms_engine.methods.procedures import evaluate
from forms_engine.models import Evaluation
from forms_engine.studies import build_study
from tests.compliance.quarterly import set_clock
from tests.compliance.test_next_test import go_on

DAY = datetime.timedelta(days=1)


def test_on_any_day_the_waiting_test_was_sampled_in_time_and_its_report_is_not_late():
    for today in (datetime.date(2027, 1, 1) + n * DAY for n in range(731)):
        first = Calendar(today).waiting_test
        last = first + 2 * DAY
        start = datetime.date(first.year, (first.month - 1) // 3 * 3 + 1, 1)
        assert last < today <= last + 60 * DAY and last <= start + 45 * DAY, today
        signed = [Calendar(today).earlier_test(before) for before in (1, 2, 3)]
        assert Calendar(today).unsafe_day + DAY in signed, today


def test_dates_move_in_the_layout_that_they_have():
    text = "67-56-1,12/31/2027,2028-02-28T06:30"
    assert shift_text(text, DAY) == "67-56-1,01/01/2028,2028-02-29T06:30"


@pytest.mark.parametrize("today", ["2026-01-01", "2026-02-16"])
def test_the_mills_are_well_run_and_one_test_waits(db, blank_pages, client, monkeypatch, today):
    set_clock(monkeypatch, today)
    load_demo(datetime.date.fromisoformat(today))
    kraft, linerboard = standings(
        TreatmentUnit.objects.get(facility__name=f"Example {name} Mill")
        for name in ("Kraft", "Linerboard")
    )
    assert kraft.urgency == Urgency.DUE and linerboard.urgency >= Urgency.DUE
    assert not any("no signed test" in task.text for task in kraft.tasks + linerboard.tasks)
    assert "needs the laboratory's results" in kraft.tasks[0].text

    client.force_login(kraft.unit.facility.memberships.get(role="preparer").user)
    waiting = kraft.unit.uploads.filter(state="preview").first()
    before = Evaluation.objects.count()
    page = go_on(client, client.get(waiting.get_absolute_url()))
    assert "Ask for a signature" in page.text and Evaluation.objects.count() == before
    study = build_study(page.context["evaluation"])
    assert len(study.events) == 3 and evaluate(study).obstacles == []
