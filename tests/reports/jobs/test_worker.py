import datetime
import os
import signal
import subprocess
import sys
import threading
from pathlib import Path

import pytest
from django.db import connection
from django.utils import timezone

from facilities import chain
from reports.jobs import leases, notifications, worker
from reports.models import Contents, Notification, Rendering, Submission
from reports.submissions import submitting
from tests.reports.helpers import make_mill, render_blank


@pytest.fixture
def kill_during(transactional_db, settings):
    def run(step):
        environment = os.environ | {
            "DJANGO_SETTINGS_MODULE": "tests.settings",
            "TEST_DATABASE": str(connection.settings_dict["NAME"]),
            "TEST_KEYS": str(settings.KEYS_DIR),
            "TMPDIR": str(settings.DATA_DIR),
        }
        command = [sys.executable, "-m", "tests.reports.jobs.doomed", step]
        root = Path(__file__).parents[3]
        ended = subprocess.run(command, env=environment, cwd=root, capture_output=True, timeout=120)
        assert ended.returncode == -signal.SIGKILL, ended.stderr.decode()

    return run


def let_the_lease_run_out():
    Rendering.objects.update(leased_until=timezone.now() - datetime.timedelta(seconds=1))


def test_the_job_of_a_worker_killed_while_rendering_recovers(kill_during, blank_pages):
    mill = make_mill()
    preview = submitting.request_preview(mill.evaluation, mill.official)
    kill_during("rendering")
    assert Rendering.objects.values_list("state", "pdf").get() == ("running", None)
    let_the_lease_run_out()
    assert worker.render_next()
    assert submitting.sign(preview, mill.official).revision == 1


def test_a_process_killed_while_signing_leaves_nothing_and_signing_works_again(
    kill_during, blank_pages
):
    mill = make_mill()
    preview = submitting.request_preview(mill.evaluation, mill.official)
    worker.render_next()
    log = chain.verify(mill.facility)
    kill_during("signing")
    assert not Submission.objects.exists()
    assert not Contents.objects.exists()
    assert chain.verify(mill.facility) == log
    assert submitting.sign(preview, mill.official).revision == 1


def test_a_leased_job_is_left_alone_and_a_worker_that_lost_it_changes_nothing(mill):
    submitting.request_preview(mill.evaluation, mill.official)
    slow = leases.claim_next()
    assert leases.claim_next() is None
    let_the_lease_run_out()
    quick = leases.claim_next()
    leases.finish(slow, b"late")
    leases.finish(quick, b"in time")
    leases.fail(slow, "late")
    job = Rendering.objects.get()
    assert (job.state, bytes(job.pdf)) == ("done", b"in time")


def test_a_job_that_keeps_killing_workers_is_given_up(mill):
    submitting.request_preview(mill.evaluation, mill.official)
    for _ in range(leases.MOST_ATTEMPTS):
        assert leases.claim_next()
        let_the_lease_run_out()
    assert leases.claim_next() is None
    assert Rendering.objects.values_list("state", "failure").get() == ("failed", leases.GAVE_UP)


def test_a_fault_in_rendering_fails_only_its_job(mill, monkeypatch):
    monkeypatch.setattr("reports.jobs.rendering.render_pdf", lambda *_: 1 / 0)
    submitting.request_preview(mill.evaluation, mill.official)
    assert worker.render_next()
    assert "server's log" in Rendering.objects.get(state="failed").failure


def test_asking_twice_queues_once_and_old_pdfs_are_discarded(mill):
    first = submitting.request_preview(mill.evaluation, mill.official)
    assert submitting.request_preview(mill.evaluation, mill.official) == first
    mill.sign()
    leases.discard_old()
    assert Rendering.objects.count() == 1
    Rendering.objects.update(requested_at=timezone.now() - datetime.timedelta(days=2))
    leases.discard_old()
    assert (Rendering.objects.count(), Submission.objects.count()) == (0, 1)


def test_the_running_worker_stores_progress_and_stops_when_told(transactional_db, monkeypatch):
    stop, seen = threading.Event(), []

    def render(study, result, stamp, attachments, progress):
        progress(0.4, "Laying out page 3")
        for _ in range(600):
            if Rendering.objects.filter(percent=40).exists():
                break
            stop.wait(0.05)
        seen.append(Rendering.objects.values_list("state", "percent", "stage").get())
        stop.set()
        return render_blank(study, result, stamp, attachments, progress)

    monkeypatch.setattr("reports.jobs.rendering.render_pdf", render)
    mill = make_mill()
    submitting.request_preview(mill.evaluation, mill.official)
    thread = threading.Thread(target=worker.run_worker, args=[stop], daemon=True)
    thread.start()
    thread.join(60)
    assert not thread.is_alive()
    assert seen == [("running", 40, "Laying out page 3")]
    assert Rendering.objects.get().state == "done"


def test_the_signer_is_mailed_a_receipt_and_the_others_are_told(mail_server, mill):
    submission = mill.sign("First quarter.")
    notifications.mail_due()
    notifications.mail_due()
    letters = {letter.to[0]: letter for letter in mail_server}
    assert len(mail_server) == 3
    assert set(letters) == {mill.official.email, mill.preparer.email, mill.reviewer.email}
    receipt = letters[mill.official.email]
    assert receipt.subject == f"Receipt for {submission}"
    assert submission.pdf_sha256 in receipt.body
    assert f"{submission.signed_at:%Y-%m-%d at %H:%M:%S} UTC" in receipt.body
    assert f"https://fbio.example.org{submission.get_absolute_url()}" in receipt.body


def test_mail_that_fails_is_tried_again_but_not_to_someone_removed(mail_server, mill, monkeypatch):
    mill.sign()
    with monkeypatch.context() as patch:
        patch.setattr("accounts.mail.send", lambda *_: False)
        notifications.mail_due()
    assert Notification.objects.filter(mail_due__gt=timezone.now()).count() == 1
    mill.reviewer.memberships.all().delete()
    Notification.objects.update(mail_due=timezone.now())
    notifications.mail_due()
    assert {letter.to[0] for letter in mail_server} == {mill.official.email, mill.preparer.email}
    assert not Notification.objects.exclude(mail_due=None).exists()
