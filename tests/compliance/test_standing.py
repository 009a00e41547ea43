import datetime

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from compliance.deadlines import deadlines_of
from compliance.standing.gathering import standings
from compliance.standing.tasks import Urgency
from facilities import changes
from facilities.models import Membership
from forms_engine.models import Evaluation
from measures.compounds import METHANOL
from reports.models import Submission
from reports.review import decisions
from reports.submissions import sending, signature_requests
from tests import factories
from tests.compliance.quarterly import mill_with_a_test, set_clock
from tests.forms_engine.web.helpers import text_of
from tests.reports.helpers import make_mill


@pytest.fixture
def mill(db, blank_pages, client):
    found = mill_with_a_test()
    client.force_login(found.official)
    return found


def draft(mill, *days, procedure="zone-concentrations", entries=None):
    for day in days:
        event = factories.make_event(mill.unit, datetime.date.fromisoformat(day))
        factories.make_sample(event, "inlet", "100 mg/L")
    fields = {"compounds": [METHANOL], "events": list(days), "entries": entries or {}}
    return changes.save(Evaluation(unit=mill.unit, procedure=procedure, title="T", **fields), None)


def told(unit):
    (standing,) = standings([unit])
    return standing.state[0], [(task.text, task.due and str(task.due)) for task in standing.tasks]


def deadlines(evaluation):
    (standing,) = standings([evaluation.unit])
    (report,) = (each for each in standing.reports if each.evaluation == evaluation)
    return {each.title: each.words for each in deadlines_of(standing, report)}


def test_a_quarter_falls_due_and_then_overdue(mill, monkeypatch):
    third, fourth = ("Test of 2025 Q3", "2025-08-15"), ("Test of 2025 Q4", "2025-11-15")
    for today, expected in {
        "2025-06-30": ("Up to date", [third]),
        "2025-07-01": ("Due", [third]),
        "2025-08-15": ("Due", [third]),
        "2025-08-16": ("Overdue", [third]),
        "2025-10-01": ("Due", [fourth, ("2025 Q3 has no signed test", None)]),
    }.items():
        set_clock(monkeypatch, today)
        assert told(mill.unit) == expected, today


def test_a_second_draft_of_a_signed_test_has_no_deadline(mill):
    signed = Submission.objects.get()
    assert deadlines(signed.evaluation)["Report to the agency"] == "Signed"
    copy = Evaluation(
        unit=mill.unit,
        procedure="zone-concentrations",
        title="T",
        compounds=[METHANOL],
        events=signed.evaluation.events,
    )
    assert deadlines(changes.save(copy, None)) == {}


def test_once_sampled_it_is_the_report_that_is_due(mill, monkeypatch):
    evaluation = draft(mill, "2025-08-13", "2025-08-15")
    # 16 more days of August, 30 of September and 14 of October.
    report = ("Finish and sign “T”", "2025-10-14")
    for today, state, words in (
        ("2025-08-16", "Due", "59 days left"),
        ("2025-10-14", "Due", "Due today"),
        ("2025-10-15", "Overdue", "1 day past due"),
    ):
        set_clock(monkeypatch, today)
        assert told(mill.unit)[0] == state and told(mill.unit)[1][0] == report
        assert not any("Q3" in text for text, _ in told(mill.unit)[1])
        assert deadlines(evaluation) == {
            "Sampling for 2025 Q3": "In time",
            "Report to the agency": words,
        }


def test_a_sampled_quarter_is_nowhere_overdue_and_its_draft_is_listed_once(
    mill, client, monkeypatch
):
    set_clock(monkeypatch, "2025-09-01")
    draft(mill, "2025-08-13")
    page = text_of(client.get(mill.unit.get_absolute_url()).text)
    assert "2025 Q3 2025-08-15 Sampled, not signed 2025-08-13" in page and "Overdue" not in page
    assert "Draft:" not in client.get("/").text


def test_a_unit_with_only_an_old_draft_is_asked_to_finish_it(db, monkeypatch):
    set_clock(monkeypatch, "2026-12-01")
    unit = make_mill(option="s-percent").evaluation.unit
    assert told(unit) == ("No signed test", [("Finish and sign “June test”", None)])


def test_late_sampling_is_said_before_signing(mill, client, monkeypatch):
    set_clock(monkeypatch, "2025-08-20")
    url = draft(mill, "2025-08-15", "2025-08-17").get_absolute_url()
    for page in (url, f"{url}sign/"):
        text = text_of(client.get(page).text)
        assert "Sampling for 2025 Q3 2 days late" in text and "2025-10-16, the 60th day" in text


def test_a_test_after_an_excursion_is_not_the_quarter_s(mill, monkeypatch):
    set_clock(monkeypatch, "2025-09-01")
    entries = {"s-limit": {"lines": {"after_excursion": {"value": True}}}}
    assert list(deadlines(draft(mill, "2025-08-20", entries=entries))) == ["Report to the agency"]
    assert told(mill.unit)[1][0] == ("Test of 2025 Q3", "2025-08-15")


def test_an_unsafe_day_asks_for_the_notice_and_the_follow_up(mill, monkeypatch):
    set_clock(monkeypatch, "2025-06-11")
    first = draft(mill, "2025-06-10", procedure="e-unsafe-day")
    state, tasks = told(mill.unit)
    assert state == "Act now"
    assert [text for text, _ in tasks[:2]] == [
        "Notify the agency of the unsafe day of 2025-06-10",
        "No test has followed the unsafe day of 2025-06-10",
    ]
    assert list(deadlines(first).values()) == ["Not recorded", "Not on record"]

    first.entries = {"e-unsafe-conditions": {"lines": {"notified": {"value": "By phone, 9:00"}}}}
    changes.save(first, None)
    second = draft(mill, "2025-06-11", procedure="e-unsafe-day")
    draft(mill, "2025-06-12")
    assert list(deadlines(second).values()) == ["Recorded", "Began on 2025-06-12"]
    assert told(mill.unit)[0] == "Due"


def test_from_asking_for_a_signature_to_a_change_of_the_records(db, blank_pages, client):
    mill = make_mill()
    unit = mill.evaluation.unit

    def home(user):
        client.force_login(user)
        return text_of(client.get("/").text)

    assert "Draft: June test" in home(mill.viewer)
    signature_requests.ask_for_signature(mill.evaluation, mill.preparer)
    assert "“June test” awaits a signature Review and sign" in home(mill.official)
    assert "awaits a signature" in home(mill.preparer)
    assert "Review and sign" not in home(mill.preparer)
    signed = mill.sign()
    assert told(unit) == ("Tested", [])
    Submission.objects.update(data_changed=True)
    assert "have changed since it was signed" in home(mill.viewer)
    decisions.return_to_plant(signed, mill.reviewer, "Check the wind.")
    assert told(unit) == ("Needs attention", [("The reviewer has returned “June test”", None)])


def test_without_a_reviewer_the_signed_report_is_still_to_be_sent(mill, monkeypatch):
    mill.unit.facility.memberships.filter(role="reviewer").delete()
    set_clock(monkeypatch, "2025-06-01")
    # May 4, and 27 more days of May, 30 of June and 3 of July.
    assert told(mill.unit)[1][0] == ("Send “Quarterly test, 2025 Q2” to the agency", "2025-07-03")
    sending.mark_sent(mill.signed, mill.official, datetime.date(2025, 6, 1))
    assert told(mill.unit)[0] == "Up to date"


def test_who_only_reviews_a_facility_sees_none_of_its_work(mill, client):
    other = factories.make_unit(factories.make_facility("Reviewed Mill"), "Unseen basin")
    changes.save(Membership(facility=other.facility, user=mill.official, role="reviewer"), None)
    page = client.get("/").text
    assert "Reviewed Mill" in page and "Unseen basin" not in page


def test_the_home_page_makes_no_more_queries_for_more_facilities(mill, client, monkeypatch):
    set_clock(monkeypatch, "2025-08-20")

    def queries():
        with CaptureQueriesContext(connection) as made:
            assert client.get("/").status_code == 200
        return len(made)

    queries()
    few = queries()
    busy = mill_with_a_test("Busy Mill")
    draft(busy, "2025-08-01")
    draft(busy, "2025-08-05", procedure="e-unsafe-day")
    for unit in (busy.unit, *(factories.make_unit(zones=n % 2) for n in range(30))):
        changes.save(Membership(facility=unit.facility, user=mill.official, role="official"), None)
    assert queries() == few


def test_an_overdue_unit_leads_the_first_page_whatever_its_name(mill, client, monkeypatch):
    set_clock(monkeypatch, "2025-08-20")
    for number in range(26):
        facility = factories.make_facility(name=f"A {number}")
        changes.save(Membership(facility=facility, user=mill.official, role="official"), None)
    first = text_of(client.get("/").text)
    assert first.index("Overdue") < first.index("A 0")
    assert "Overdue" not in client.get("/?page=2").text


def test_a_limit_that_is_not_met_outranks_what_is_merely_due(mill, monkeypatch):
    set_clock(monkeypatch, "2025-06-20")
    (standing,) = standings([mill.unit])
    assert standing.rank > Urgency.DUE
    row = mill.unit.determinations.get(kind="test")
    row.data["verdict"] = "not-met"
    changes.save(row, None)
    (standing,) = standings([mill.unit])
    assert standing.state[0] == "Limit not met" and standing.rank < Urgency.DUE
