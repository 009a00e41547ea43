"""What pages say of a signed report once the records move on, and where no reviewer will read it."""

import datetime
from dataclasses import replace

import pytest
from django.urls import reverse

from facilities import changes
from facilities.models import Membership
from forms_engine.core.study.inputs import Determination
from measures.units import Quantity
from reports.models import Submission
from reports.review.changed_inputs import differences
from reports.submissions import changed_records, sending
from reports.verification import stored_copy
from tests.facilities.importing.helpers import HEADER, import_file, send
from tests.forms_engine.helpers import example
from tests.forms_engine.web.helpers import text_of

CORRECTION = f"{HEADER}\nOutlet,2025-06-02,Methanol,6,mg/L\nInlet,2025-06-02,Acetaldehyde,2,mg/L\n"


def test_the_units_page_keeps_the_signed_number_after_a_correction(mill, client):
    submission, unit = mill.sign(), mill.evaluation.unit
    client.force_login(mill.preparer)
    assert "unsigned" not in client.get(unit.get_absolute_url()).text
    import_file(unit, CORRECTION)
    changed_records.check_some()
    assert mill.result().fbio.number < submission.fbio - 0.01
    page = text_of(client.get(unit.get_absolute_url()).text)
    assert f"As signed: {submission.outcome} Met The data has changed . Now, unsigned:" in page


def test_the_preview_names_the_signed_reports_that_it_touches(mill, client):
    submission, unit = mill.sign(), mill.evaluation.unit
    client.force_login(mill.preparer)
    page = text_of(client.get(send(unit, CORRECTION).get_absolute_url()).text)
    assert f"{submission} , June test ( 2025-06-02 ): 1 value replaced, 1 value added." in page
    later = send(unit, CORRECTION.replace("06-02", "06-03"))
    assert "This import touches" not in client.get(later.get_absolute_url()).text


def test_an_imported_correction_names_the_reports_signed_before_it(mill, client):
    submission, unit = mill.sign(), mill.evaluation.unit
    client.force_login(mill.preparer)
    import_file(unit, CORRECTION)
    url = unit.uploads.get().get_absolute_url()
    for seconds, is_named in ((5, True), (-5, False)):
        unit.uploads.update(at=submission.signed_at + datetime.timedelta(seconds=seconds))
        assert ("1 value replaced, 1 value added." in client.get(url).text) is is_named


def test_what_a_person_changed_comes_before_what_other_reports_established():
    old = example("kraft-mill-unsafe-day")
    found = old.unit.determination("characterization")
    other = Determination(
        found.kind, {**found.data, "Ks": 11.637675838700938}, "FB-00007, revision 2"
    )
    event = replace(old.events[0], wind=Quantity(9, "mph"))
    new = replace(
        old,
        unit=replace(old.unit, determinations=(*old.unit.determinations, other)),
        events=(event,),
    )
    wind, ks = differences(old, new)
    assert (wind.what, ks.after) == ("Wind", "FB-00007, revision 2; Ks 11.64 g/m³")


@pytest.fixture
def unreviewed(mill, client):
    changes.delete(Membership.objects.get(user=mill.reviewer), None)
    client.force_login(mill.preparer)
    return mill.sign()


def test_with_no_reviewer_it_is_signed_and_then_sent(unreviewed, client):
    url, inbox = unreviewed.get_absolute_url(), reverse("reports:inbox")
    assert 'id="status">Signed<' in client.get(url).text
    assert "Fbio has not sent this report" in client.get(f"{url}receipt/").text
    assert "Signed: 1" in client.get(inbox).text
    assert list(sending.to_be_sent(Submission.objects.all())) == [unreviewed]
    client.post(f"{url}sent/", {"sent_on": unreviewed.signed_on, "sent_how": "Receipt <4711>"})
    page = client.get(url).text
    assert 'id="status">Sent<' in page and "Receipt &lt;4711&gt;" in page
    assert list(client.get(inbox, {"status": "sent"}).context["page"]) == [unreviewed]
    assert list(client.get(inbox, {"status": "submitted"}).context["page"]) == [unreviewed]
    assert not client.get(inbox, {"status": "awaiting"}).context["page"]
    assert not sending.to_be_sent(Submission.objects.all())
    assert {check.outcome for check in stored_copy.audit(Submission.objects.get())} == {"passed"}
    client.post(f"{url}sent/", {"not_sent": ""})
    actions = list(changes.history(unreviewed).values_list("action", flat=True))
    assert actions == ["marked as not sent", "marked as sent", "signed"]


@pytest.mark.parametrize(
    ("day", "message"),
    [("2020-01-01", "not signed until"), ("2099-01-01", "not come yet"), ("", "required")],
)
def test_it_is_sent_between_its_signing_and_today(unreviewed, client, day, message):
    assert message in client.post(f"{unreviewed.get_absolute_url()}sent/", {"sent_on": day}).text
    assert Submission.objects.get().sent_on is None


def test_with_a_reviewer_it_awaits_review(mill, client):
    client.force_login(mill.preparer)
    page = client.get(mill.sign().get_absolute_url()).text
    assert 'id="status">Awaiting review<' in page and "Mark as sent" not in page
    inbox = client.get(reverse("reports:inbox"), {"status": "awaiting"})
    assert len(inbox.context["page"]) == 1 and 'href="?status=awaiting"' in inbox.text
