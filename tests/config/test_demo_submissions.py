from config.demo import load_demo
from reports import drift, integrity
from reports.models import Status, Submission
from tests.reports.helpers import render_blank


def test_the_demo_has_a_sound_submission_in_each_state(db, monkeypatch):
    monkeypatch.setattr("reports.rendering.render_pdf", render_blank)
    load_demo()
    submissions = Submission.objects.all()
    assert sorted(each.status for each in submissions) == sorted(Status.values)
    assert {c.outcome for each in submissions for c in integrity.audit(each)} == {"passed"}
    drift.check_some()
    assert not submissions.filter(data_changed=True)
