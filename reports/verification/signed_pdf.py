"""The checks of a signed PDF, for `fbio verify` and for the page that does the same."""

import datetime
import hashlib
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from forms_engine.core.results.result import ENGINE_VERSION
from reports.submissions.signed_summary import summary_of
from reports.verification.recomputing import recompute

if TYPE_CHECKING:
    from reports.signing.pades import Signature

STUDY_FILE = "study.json"
RESULT_FILE = "result.json"
MOST_DEPARTURES_SHOWN = 10

Outcome = Literal["passed", "failed", "unknown"]


@dataclass(frozen=True, slots=True)
class Check:
    name: str
    outcome: Outcome
    words: str
    details: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class Verification:
    sha256: str
    checks: list[Check]
    facts: dict[str, str]  # what an intact file says of itself

    @property
    def outcome(self) -> Outcome:
        outcomes = {check.outcome for check in self.checks}
        return (
            "failed" if "failed" in outcomes else "unknown" if "unknown" in outcomes else "passed"
        )


def verify_pdf(
    pdf: bytes, trusted: Mapping[str, str], *, recompute_foreign: bool = True
) -> Verification:
    """`trusted` says of each acceptable certificate, by fingerprint, whose it is."""
    from reports.signing.pades import check_signature  # slow to import

    signature = check_signature(pdf, (STUDY_FILE, RESULT_FILE))
    checks = [intact_check(signature)]
    facts: dict[str, str] = {}
    if signature.certificate:
        key = key_check(signature, trusted)
        if not signature.fault or key.outcome == "failed":
            checks.append(key)
        if not signature.fault:
            facts = _facts(signature)
            if recompute_foreign or key.outcome == "passed":
                checks.append(_recomputed(signature, facts))
    return Verification(hashlib.sha256(pdf).hexdigest(), checks, facts)


def intact_check(signature: "Signature") -> Check:
    if signature.fault:
        return Check("Signature", "failed", signature.fault)
    return Check("Signature", "passed", "Every byte is as it was signed, and nothing was added.")


def key_check(signature: "Signature", trusted: Mapping[str, str]) -> Check:
    fingerprint = signature.certificate.fingerprint if signature.certificate else ""
    if fingerprint in trusted:
        return Check("Key", "passed", f"Signed with {trusted[fingerprint]}.")
    if trusted:
        return Check("Key", "failed", "Signed with a key that is not known here.")
    return Check("Key", "unknown", "There is no certificate here to compare the signing key with.")


def _facts(signature: "Signature") -> dict[str, str]:
    assert signature.certificate
    at = signature.signed_at
    return {
        "Signer": signature.signer,
        "Signed": f"{at.astimezone(datetime.UTC):%Y-%m-%d %H:%M:%S} UTC" if at else "",
        "Reason": signature.reason,
        "Certificate": signature.certificate.subject,
        "Fingerprint": signature.certificate.fingerprint,
    }


def _recomputed(signature: "Signature", facts: dict[str, str]) -> Check:
    """Adds to `facts` what the study is about."""
    if set(signature.files) != {STUDY_FILE, RESULT_FILE}:
        return Check("Result", "failed", "The file does not hold a study and its result.")
    today = recompute(signature.files[STUDY_FILE], signature.files[RESULT_FILE])
    if today.study and today.result:
        summary = summary_of(today.study, today.result)
        facts["Facility"] = today.study.facility.name
        facts["Unit"] = summary["unit_name"]
        facts["Procedure"] = summary["procedure"]
        facts["Recomputed"] = summary["outcome"]
    return result_check(today.departures)


def result_check(departures: list[str]) -> Check:
    if not departures:
        words = f"Engine {ENGINE_VERSION} recomputes the signed result from the signed inputs."
        return Check("Result", "passed", words)
    details = departures[:MOST_DEPARTURES_SHOWN]
    if more := len(departures) - len(details):
        details.append(f"and {more:,} more")
    words = f"Engine {ENGINE_VERSION} does not get the signed result."
    return Check("Result", "failed", words, tuple(details))
