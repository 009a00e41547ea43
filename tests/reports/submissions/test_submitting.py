import datetime
import json
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.core.exceptions import PermissionDenied
from django.db import connection

from facilities import changes
from facilities.models import Determination, Membership
from forms_engine.core.study import inputs as plain
from forms_engine.methods.procedures import evaluate
from forms_engine.models import Attachment, Evaluation
from forms_engine.studies import build_study
from measures.errors import InputError
from measures.units import Quantity
from reports.jobs import rendering, worker
from reports.models import Contents, Notification, Rendering, Submission
from reports.models.permanent import PermanentRecordError
from reports.review import decisions
from reports.submissions import agreements, changed_records, submitting
from reports.submissions.earlier_determinations import grounds_of
from reports.verification import stored_copy
from tests import factories
from tests.accounts.helpers import give_second_factor
from tests.reports.helpers import add_day, make_mill


def previewed(mill, signer=None):
    job = submitting.request_preview(mill.evaluation, signer or mill.official)
    assert worker.render_next()
    job.refresh_from_db()
    return job


def test_the_previewed_bytes_are_the_start_of_the_signed_file(db):
    mill = make_mill()
    preview = previewed(mill)
    submission = submitting.sign(preview, mill.official)
    signed = bytes(submission.contents.pdf)
    assert len(preview.pdf) > 20_000
    assert signed.startswith(preview.pdf)
    assert (submission.revision, submission.status) == (1, "submitted")
    assert submission.fbio == mill.result().fbio.number
    assert submission.first_date == submission.last_date == datetime.date(2025, 6, 2)
    assert [check.outcome for check in stored_copy.audit(submission)] == ["passed"] * 4


@pytest.mark.parametrize(
    "change",
    [
        lambda mill: mill.set_wind("8.000001 mph"),
        lambda mill: mill.edit(title="Another title"),
        lambda mill: factories.make_sample(
            mill.evaluation.unit.events.get(), "inlet", "121 mg/L", replicate=2
        ),
        lambda mill: factories.make_zone(mill.evaluation.unit),
        lambda mill: type(mill.official).objects.update(full_name="Renamed"),
    ],
    ids=["wind", "title", "replicate", "zone", "signer's name"],
)
def test_any_change_after_the_preview_refuses_the_signature(mill, change):
    preview = previewed(mill)
    change(mill)
    with pytest.raises(submitting.StalePreview, match="has changed since this PDF was made"):
        submitting.sign(preview, mill.official)
    assert not Submission.objects.exists()


def test_a_missing_input_bars_signing(mill):
    changes.delete(mill.evaluation.unit.events.get().samples.get(location="inlet"), None)
    with pytest.raises(InputError, match="missing"):
        mill.sign()


def test_a_stop_bars_signing(mill):
    outlet = mill.evaluation.unit.events.get().samples.get(location="outlet")
    outlet.value = Quantity.parse("500 mg/L")
    changes.save(outlet, None)
    mill.answer_warnings()
    with pytest.raises(InputError, match=r"bars? the procedure"):
        mill.sign()


def test_a_warning_bars_signing_until_it_is_answered(mill):
    mill.set_wind("25 m/s")
    with pytest.raises(InputError, match="no answer"):
        mill.sign()
    mill.answer_warnings("A storm passed.")
    warnings = json.loads(mill.sign().contents.brief)["warnings"]
    assert {group["answer"] for group in warnings} == {"A storm passed."}


def test_only_an_official_with_an_agreement_signs_and_only_their_own_preview(mill):
    with pytest.raises(PermissionDenied):
        submitting.request_preview(mill.evaluation, mill.preparer)
    deputy = factories.make_member(mill.facility, "official")
    with pytest.raises(InputError, match="signature agreement"):
        submitting.request_preview(mill.evaluation, deputy)
    preview = previewed(mill)
    with pytest.raises(PermissionDenied):
        submitting.sign(preview, deputy)
    changes.delete(Membership.objects.get(user=mill.official), None)
    with pytest.raises(PermissionDenied):
        submitting.sign(preview, mill.official)


def test_a_facility_can_require_a_second_factor(db, blank_pages):
    mill = make_mill(require_second_factor=True)
    with pytest.raises(InputError, match="second factor"):
        mill.sign()
    give_second_factor(mill.official)
    assert mill.sign().used_second_factor


def test_an_unchanged_evaluation_is_signed_again_only_once_returned(mill):
    first = mill.sign()
    with pytest.raises(InputError, match="Nothing has changed"):
        mill.sign()
    decisions.return_to_plant(first, mill.reviewer, "Explain the wind.")
    assert mill.sign("It was measured on site.").revision == 2
    assert [change.status for change in first.status_changes.all()] == ["returned", "superseded"]


def test_of_two_officials_previews_only_the_first_is_signed(mill):
    deputy = factories.make_member(mill.facility, "official")
    agreements.agree(deputy, mill.facility, "Deputy")
    first, second = previewed(mill), previewed(mill, deputy)
    submitting.sign(first, mill.official)
    with pytest.raises(submitting.StalePreview, match="was signed since"):
        submitting.sign(second, deputy)


def test_simultaneous_requests_make_one_submission(transactional_db, blank_pages, monkeypatch):
    mill = make_mill()
    preview = previewed(mill)
    both_signed_in_memory = threading.Barrier(2, timeout=60)
    apply_signature = submitting._apply_signature

    def in_step(job):
        signed = apply_signature(job)
        both_signed_in_memory.wait()
        return signed

    def sign(_):
        try:
            return submitting.sign(preview, mill.official).pk
        finally:
            connection.close()

    monkeypatch.setattr(submitting, "_apply_signature", in_step)
    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(sign, range(2))) == [Submission.objects.get().pk] * 2
    assert Notification.objects.filter(user=mill.official).count() == 1


def test_later_edits_leave_it_as_it_was_and_the_plant_is_told_once(mill):
    submission = mill.sign()
    frozen = Contents.objects.values().get()
    Notification.objects.all().delete()
    add_day(mill.evaluation.unit)
    changed_records.check_some()
    assert not Notification.objects.exists()

    for wind in ("20 mph", "21 mph"):
        mill.set_wind(wind)
        changed_records.check_some()
    assert {notice.user for notice in Notification.objects.all()} == {mill.preparer, mill.official}
    assert Notification.objects.count() == 2
    assert Contents.objects.values().get() == frozen

    mill.set_wind("8 mph")
    changed_records.check_some()
    submission.refresh_from_db()
    assert not submission.data_changed


def test_a_submission_cannot_be_changed_or_deleted(mill):
    submission = mill.sign()
    for attempt in (
        submission.save,
        submission.delete,
        submission.contents.save,
        Submission.objects.all().delete,
        lambda: Submission.objects.update(fbio=1.0),
        lambda: Contents.objects.update(pdf=b""),
    ):
        with pytest.raises(PermanentRecordError):
            attempt()
    for record in (mill.evaluation, mill.evaluation.unit):
        with pytest.raises(changes.InUse, match="submissions"):
            changes.delete(record, mill.preparer)


def test_attachments_are_frozen_with_it(mill):
    data = b"model output"
    file = Attachment(
        evaluation=mill.evaluation,
        sha256=stored_copy.sha256(data),
        name="kl.txt",
        size=12,
        data=data,
    )
    changes.save(file, mill.preparer)
    submission = mill.sign()
    changes.delete(file, mill.preparer)
    assert [(each.name, bytes(each.data)) for each in submission.files.all()] == [("kl.txt", data)]


@pytest.fixture
def determining(monkeypatch):
    def with_determination(study):
        result = evaluate(study)
        result.determinations[:] = [plain.Determination("characterization", {"Ks": 2.5})]
        return result

    monkeypatch.setattr("reports.verification.recomputing.evaluate", with_determination)


def in_force():
    return list(Determination.objects.filter(retracted=False).values_list("reference", "data"))


def test_signing_records_determinations_and_a_revision_replaces_them(mill, determining):
    first = mill.sign()
    assert in_force() == [(str(first), {"Ks": 2.5})]
    changed_records.check_some()
    assert not Submission.objects.get().data_changed

    mill.set_wind("9 mph")
    second = mill.sign("Corrected.")
    decisions.withdraw(first, mill.official, "It was wrong.")
    decisions.accept(second, mill.reviewer)
    assert in_force() == [(str(second), {"Ks": 2.5})]
    decisions.withdraw(second, mill.official, "This too.")
    assert in_force() == []


def test_returning_retracts_determinations(mill, determining):
    decisions.return_to_plant(mill.sign(), mill.reviewer, "Too few sets.")
    assert in_force() == []
    assert Determination.objects.count() == 1


def test_a_later_determination_that_leaves_the_result_alone_is_no_change(mill):
    mill.sign()
    later = Determination(unit=mill.evaluation.unit, kind="characterization", data={"Ks": 2.5})
    changes.save(later, None)
    changed_records.check_some()
    assert not Submission.objects.get().data_changed


def test_a_draft_cannot_be_signed(mill):
    draft = rendering.queue(mill.evaluation, mill.official, build_study(mill.evaluation))
    worker.render_next()
    assert Rendering.objects.get().state == "done"
    with pytest.raises(PermissionDenied):
        submitting.sign(draft, mill.official)


def test_what_a_submission_rests_on_shows_with_its_status_now(mill, determining):
    source, unit = mill.sign(), mill.evaluation.unit
    unsafe_day = Evaluation(unit=unit, procedure="e-unsafe-day")
    later = build_study(unsafe_day)
    decisions.withdraw(source, mill.official, "It was wrong.")
    [ground] = grounds_of(later, unit.pk)
    assert (ground.source, ground.source.status) == (source, "withdrawn")

    paper = Determination(
        unit=unit, kind="characterization", data={"Ks": 9.0}, reference=str(source)
    )
    changes.save(paper, mill.preparer)
    [ground] = grounds_of(build_study(unsafe_day), unit.pk)
    assert (ground.reference, ground.source) == (str(source), None)
