"""From an evaluation to a submission: what bars signing, the preview, and the signature."""

import datetime
from functools import partial

from django.core.exceptions import PermissionDenied

from accounts.models import User
from accounts.reauthentication import has_second_factor
from facilities import chain
from facilities.access import Right, has_right
from facilities.models import Facility
from forms_engine.core.results.collection import collection_paused
from forms_engine.core.results.result import ENGINE_VERSION, Result
from forms_engine.core.study.file import dump_study, load_study
from forms_engine.core.study.inputs import Study
from forms_engine.methods.procedures import evaluate
from forms_engine.models import Evaluation
from forms_engine.studies import build_study
from measures.errors import InputError
from reports.jobs import leases, rendering
from reports.models import Rendering, Submission
from reports.pdf.signature_block import signature_block
from reports.review.changed_inputs import differences
from reports.submissions import changed_records, storing
from reports.submissions.agreements import agreement_of
from reports.submissions.keyring import key_store
from reports.verification.recomputing import recompute
from reports.verification.signed_pdf import RESULT_FILE, STUDY_FILE


class StalePreview(InputError):
    """The preview no longer shows what would be submitted."""


def next_revision(evaluation: Evaluation) -> int:
    latest = Submission.latest_of(evaluation)
    return latest.revision + 1 if latest else 1


def lacks_second_factor(user: User, facility: Facility) -> bool:
    return facility.require_second_factor and not has_second_factor(user)


def already_submitted(evaluation: Evaluation, study: Study) -> Submission | None:
    """The standing revision, if signing again would only repeat it."""
    latest = Submission.latest_of(evaluation)
    if latest is None or not latest.stands or latest.engine_version != ENGINE_VERSION:
        return None
    return None if differences(changed_records.signed_study(latest), study) else latest


def require_ready(evaluation: Evaluation, study: Study) -> None:
    _require_signable(evaluate(study))
    if standing := already_submitted(evaluation, study):
        raise InputError(f"Nothing has changed since {standing} was signed.")


def request_preview(evaluation: Evaluation, signer: User, note: str = "") -> Rendering:
    """Queue the exact PDF that `sign` will sign."""
    facility = evaluation.unit.facility
    title = _title_of_eligible(signer, facility)
    with chain.locked(facility.pk):
        study = build_study(evaluation)
    require_ready(evaluation, study)
    revision = next_revision(evaluation)
    return rendering.queue(
        evaluation,
        signer,
        study,
        revision=revision,
        signer_name=str(signer),
        signer_title=title,
        note=note,
    )


def sign(preview: Rendering, signer: User) -> Submission:
    """The caller has just checked the signer's password. Signing twice gives the one submission.

    Everything is stored in one transaction, so a process that dies here leaves no trace of it.
    """
    if preview.user_id != signer.pk or preview.revision is None:
        raise PermissionDenied
    preview = Rendering.objects.get(pk=preview.pk)
    if preview.submission:
        return preview.submission
    if preview.state != Rendering.State.DONE:
        raise InputError("The PDF is not ready to be signed.")
    signed = _apply_signature(preview)
    with chain.locked(preview.facility_id):
        preview = Rendering.objects.defer("pdf").get(pk=preview.pk)
        if preview.submission:
            return preview.submission
        require_current(preview)
        submission = storing.freeze(preview, signed)
        Rendering.objects.filter(pk=preview.pk).update(submission=submission, pdf=None)
    return submission


def sign_now(evaluation: Evaluation, signer: User, note: str = "") -> Submission:
    """Preview and sign without a worker or a password: for the demo, tests and benchmarks."""
    preview = request_preview(evaluation, signer, note)
    if job := leases.claim(preview.pk):
        rendering.render(job)
    return sign(preview, signer)


def require_current(preview: Rendering) -> None:
    signer = preview.user
    title = _title_of_eligible(signer, preview.facility)
    if preview.revision != next_revision(preview.evaluation):
        raise StalePreview("This evaluation was signed since this PDF was made.")
    if dump_study(build_study(preview.evaluation)) != preview.study:
        raise StalePreview("An input has changed since this PDF was made.")
    if (preview.signer_name, preview.signer_title) != (str(signer), title):
        raise StalePreview("Your name or title has changed since this PDF was made.")


def _title_of_eligible(signer: User, facility: Facility) -> str:
    if not has_right(signer, facility, Right.SIGN):
        raise PermissionDenied
    agreement = agreement_of(signer)
    if agreement is None:
        raise InputError("Make the signature agreement before you sign.")
    if lacks_second_factor(signer, facility):
        raise InputError("This facility requires a second factor for signing. Set one up first.")
    return signer.job_title or agreement.title


def _require_signable(result: Result) -> None:
    if result.obstacles:
        raise InputError(f"This cannot be signed: {'; '.join(result.obstacles)}.")


def _apply_signature(preview: Rendering) -> storing.SignedPdf:
    """Sign in memory, and read back what the signed file itself holds."""
    with collection_paused():
        from reports.signing.pades import check_signature, sign_pdf  # slow to import

    key = key_store().current()
    fingerprint = key.certificate.fingerprint
    now = preview.facility.now().replace(microsecond=0)
    pdf = sign_pdf(
        bytes(preview.pdf or b""),
        key,
        signer=f"{preview.signer_name}, {preview.signer_title}",
        reason=f"Certification of {rendering.reference_of(preview)}, revision {preview.revision}",
        at=now,
        drawing=partial(
            signature_block, preview.signer_name, preview.signer_title, now, fingerprint
        ),
    )
    signature = check_signature(pdf, (STUDY_FILE, RESULT_FILE))
    if signature.fault or signature.signed_at is None:
        raise InputError(
            f"The signature would not verify: {signature.fault} "
            "Ask an administrator to look at the signing certificate."
        )
    study, result = (signature.files[name].decode() for name in (STUDY_FILE, RESULT_FILE))
    today = recompute(study, result)
    if not (today.agrees and today.result and today.study == load_study(preview.study)):
        raise StalePreview("Fbio was upgraded since this PDF was made.")
    assert today.study
    _require_signable(today.result)
    at = signature.signed_at.astimezone(datetime.UTC)
    return storing.SignedPdf(pdf, at, fingerprint, study, result, today.study, today.result)
