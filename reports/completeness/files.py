"""Adding supporting files to an evaluation, and taking them off its report."""

from collections.abc import Sequence

from accounts.models import User
from facilities import chain, changes
from forms_engine.editing.requests import Upload
from forms_engine.editing.saving import keep_named_files
from forms_engine.models import Attachment, Evaluation
from forms_engine.studies import build_study
from reports.completeness.checklist import HOLDINGS
from reports.pdf.embedded import require_room_for


def attach(
    evaluation: Evaluation, uploads: Sequence[Upload], holds: Sequence[str], user: User | None
) -> None:
    """All or none. A file that is already there is not stored twice, but holds these too."""
    with chain.locked(evaluation.unit.facility_id):
        for upload in uploads:
            file = evaluation.attachments.filter(sha256=upload.sha256).first() or Attachment(
                evaluation=evaluation,
                sha256=upload.sha256,
                name=upload.name,
                size=len(upload.data),
                data=upload.data,
            )
            file.holds = [each for each in HOLDINGS if each in (*file.holds, *holds)]
            changes.save(file, user)
        require_room_for(build_study(evaluation).attachments)


def detach(evaluation: Evaluation, sha256: str, user: User | None) -> None:
    """A file that a form's line names stays, as that line's."""
    with chain.locked(evaluation.unit.facility_id):
        evaluation.refresh_from_db()
        if file := evaluation.attachments.filter(sha256=sha256).first():
            file.holds = []
            changes.save(file, user)
            keep_named_files(evaluation, [], user)


def set_left_out(evaluation: Evaluation, sha256: str, left_out: bool, user: User | None) -> None:
    """Of an imported file, which may hold more than the plant wants in a public file."""
    with chain.locked(evaluation.unit.facility_id):
        evaluation.refresh_from_db()
        others = set(evaluation.imports_left_out) - {sha256}
        evaluation.imports_left_out = sorted(others | {sha256} if left_out else others)
        changes.save(evaluation, user)
