"""Storing a signed PDF as a submission, with all that follows from it."""

import datetime
import json
from dataclasses import dataclass

from accounts.reauthentication import has_second_factor
from facilities import changes
from facilities.access import Right, people_with
from facilities.models import Determination
from forms_engine.attachments import attachment_bytes
from forms_engine.core.results.result import ENGINE_VERSION, Result
from forms_engine.core.study.inputs import Study
from reports.jobs import notifications
from reports.jobs.rendering import reference_of
from reports.models import Contents, Rendering, Status, Submission
from reports.pdf import CERTIFICATION
from reports.pdf.signature_block import moment_in_words
from reports.review import decisions
from reports.submissions.signed_summary import brief_of, summary_of
from reports.verification import stored_copy


@dataclass(frozen=True, slots=True)
class SignedPdf:
    pdf: bytes
    signed_at: datetime.datetime
    certificate: str
    study_text: str
    result_text: str
    study: Study
    result: Result


def freeze(preview: Rendering, signed: SignedPdf) -> Submission:
    """The caller holds the facility's lock."""
    assert preview.revision
    evaluation, signer = preview.evaluation, preview.user
    previous = Submission.latest_of(evaluation)
    shown = signed.result.in_units(preview.facility.preferred_units)
    submission = Submission.objects.create(
        **summary_of(signed.study, shown),
        facility=preview.facility,
        evaluation=evaluation,
        reference=reference_of(preview),
        revision=preview.revision,
        note=preview.note,
        engine_version=ENGINE_VERSION,
        signer=signer,
        signer_name=preview.signer_name,
        signer_title=preview.signer_title,
        signer_email=signer.email,
        signed_at=signed.signed_at,
        used_second_factor=has_second_factor(signer),
        statement=CERTIFICATION,
        certificate=signed.certificate,
        pdf_sha256=stored_copy.sha256(signed.pdf),
    )
    contents = Contents.objects.create(
        submission=submission,
        study=signed.study_text,
        result=signed.result_text,
        brief=json.dumps(brief_of(signed.study, shown)),
        pdf=signed.pdf,
    )
    files = attachment_bytes(evaluation, signed.study)
    for file in signed.study.attachments:
        submission.files.create(sha256=file.sha256, name=file.name, data=files[file.sha256])
    logged = stored_copy.as_logged(submission, contents)
    changes.log(submission.facility, signer, "signed", submission, None, logged)
    if previous and previous.status != Status.WITHDRAWN:
        reason = f"By revision {submission.revision}."
        decisions.set_status(previous, signer, Status.SUPERSEDED, reason)
    _record_determinations(submission, signed.result)
    notifications.signature_requests(evaluation).update(read=True, mail_due=None)
    _acknowledge(submission)
    return submission


def _record_determinations(submission: Submission, result: Result) -> None:
    for found in result.determinations:
        determination = Determination(
            unit=submission.evaluation.unit,
            kind=found.kind,
            data=dict(found.data),
            reference=str(submission),
            date=found.date or submission.last_date or submission.signed_on,
            source_evaluation=submission.evaluation_id,
        )
        changes.save(determination, submission.signer)


def _acknowledge(submission: Submission) -> None:
    signed = (
        f"{submission.signer_name}, {submission.signer_title}, signed it, and Fbio received it on "
        f"{moment_in_words(submission.facility.local(submission.signed_at))}."
    )
    notifications.tell(
        [submission.signer],
        submission,
        f"Receipt for {submission}",
        f"{signed}\n\nSHA-256 of the signed PDF: {submission.pdf_sha256}\n"
        f"Fingerprint of the certificate: {submission.certificate}\n\n"
        "Review the copy of record at the address below. If you did not sign it, or did not mean "
        "to, withdraw it there and tell the agency and your administrator at once.",
    )
    has_reviewer = people_with(submission.facility, Right.REVIEW).exists()
    notifications.tell(
        notifications.both_sides(submission, but=submission.signer),
        submission,
        f"{submission} was {'submitted' if has_reviewer else 'signed'}",
        f"{signed}\n\n{submission.note}".strip(),
    )
