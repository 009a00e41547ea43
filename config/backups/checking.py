"""Checks every change log and signature of the installation, as after a restore."""

from dataclasses import dataclass

from facilities import chain
from facilities.models import Facility
from reports.models import Submission
from reports.verification import stored_copy


@dataclass(frozen=True)
class Report:
    summary: str
    faults: list[str]


def check_records() -> Report:
    logs = {facility: chain.verify(facility) for facility in Facility.objects.all()}
    faults = [f"Change log of {name}: {log.fault}" for name, log in logs.items() if log.fault]
    submissions = Submission.objects.all()
    faults += [
        f"{submission}: {check.words}"
        for submission in submissions
        for check in stored_copy.audit_signature(submission)
        if check.outcome != "passed"
    ]
    counts = f"Change logs checked: {len(logs)}. Signatures checked: {len(submissions)}."
    return Report(f"{counts} {'Some do not verify.' if faults else 'All verify.'}", faults)
