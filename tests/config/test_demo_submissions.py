from compliance.trend import signed_results
from config.demo import load_demo
from facilities.models import TreatmentUnit
from reports.models import Notification, Status, Submission
from reports.submissions import changed_records
from reports.verification import stored_copy
from tests.reports.helpers import render_blank


def test_the_demo_has_a_sound_submission_in_each_state(db, monkeypatch):
    monkeypatch.setattr("reports.jobs.rendering.render_pdf", render_blank)
    load_demo()
    submissions = Submission.objects.all()
    assert {each.status for each in submissions} == set(Status.values)
    assert {c.outcome for each in submissions for c in stored_copy.audit(each)} == {"passed"}
    changed_records.check_some()
    assert not submissions.filter(data_changed=True)
    basin = TreatmentUnit.objects.get(facility__name="Example Kraft Mill")
    trend = signed_results(basin.determinations.filter(retracted=False))
    assert sorted(len(each.outcome.days) for each in trend) == [1, 3, 3, 3, 15]
    news = Notification.objects.filter(read=False, user__email="reviewer@example.org")
    assert [each.submission.status for each in news] == [Status.SUBMITTED]
