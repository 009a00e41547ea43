"""Whether a stored submission is still what was signed, and its log still what was written."""

import hashlib
import json
from typing import Any

from facilities import chain, changes
from reports.models import Contents, Status, Submission
from reports.submissions.keyring import our_certificates
from reports.verification.signed_pdf import RESULT_FILE, STUDY_FILE, Check, intact_check, key_check

# What the log keeps of a signing. Later versions may add to it, but never take away.
_LOGGED = (
    "reference",
    "revision",
    "note",
    "title",
    "unit_name",
    "procedure",
    "outcome",
    "verdict",
    "margin",
    "engine_version",
    "signer_name",
    "signer_title",
    "signer_email",
    "used_second_factor",
    "statement",
    "certificate",
    "pdf_sha256",
)


def sha256(data: bytes | memoryview | str) -> str:
    return hashlib.sha256(data.encode() if isinstance(data, str) else data).hexdigest()


def as_logged(submission: Submission, contents: Contents) -> dict[str, Any]:
    return {name: getattr(submission, name) for name in _LOGGED} | {
        "fbio": repr(submission.fbio),
        "dates": f"{submission.first_date} to {submission.last_date}",
        "signed_at": f"{submission.signed_at:%Y-%m-%d %H:%M:%S} UTC",
        "summary_sha256": sha256(contents.brief),
        "files": sorted(map(sha256, submission.files.values_list("data", flat=True))),
    }


def audit(submission: Submission) -> list[Check]:
    return [*audit_signature(submission), _log(submission)]


def audit_signature(submission: Submission) -> list[Check]:
    """All but the walk through the facility's whole log."""
    from reports.signing.pades import check_signature  # slow to import

    contents = Contents.objects.get(submission=submission)
    signature = check_signature(bytes(contents.pdf), (STUDY_FILE, RESULT_FILE))
    checks = [intact_check(signature)]
    if not signature.fault:
        checks.append(key_check(signature, our_certificates()))
        checks.append(_stored_copy(submission, contents, signature.files))
    return checks


def _stored_copy(submission: Submission, contents: Contents, embedded: dict[str, bytes]) -> Check:
    entries = changes.history(submission).order_by("sequence")
    logged: dict[str, list[dict[str, Any]]] = {}
    last_status = Status.SUBMITTED.value
    for action, after in entries.values_list("action", "after"):
        logged.setdefault(action, []).append(_loads(after))
        last_status = action if action in Status.values else last_status
    signing, stored = logged.get("signed", [{}])[0], as_logged(submission, contents)
    said = [entry.get("text") for entry in logged.get("commented on", [])]
    reasons = {status: logged[status][0].get("reason") for status in Status if status in logged}
    same = {
        "the PDF": sha256(contents.pdf) == submission.pdf_sha256,
        "the inputs": embedded.get(STUDY_FILE) == contents.study.encode(),
        "the result": embedded.get(RESULT_FILE) == contents.result.encode(),
        "the summary": bool(signing) and all(stored.get(k) == signing[k] for k in signing),
        "the status": last_status == submission.status
        and reasons == dict(submission.status_changes.values_list("status", "reason")),
        "the comments": said == list(submission.comments.values_list("text", flat=True)),
    }
    if altered := [what for what, unchanged in same.items() if not unchanged]:
        return Check("Stored copy", "failed", f"Altered in the database: {', '.join(altered)}.")
    return Check("Stored copy", "passed", "These pages show what the PDF and the log hold.")


def _loads(text: str) -> dict[str, Any]:
    try:
        data = json.loads(text)
    except ValueError:
        return {}
    return data if isinstance(data, dict) else {}


def _log(submission: Submission) -> Check:
    log = chain.verify(submission.facility)
    if log.intact:
        return Check(
            "Change log", "passed", "No entry of the facility's log was altered or removed."
        )
    return Check("Change log", "failed", log.fault)
