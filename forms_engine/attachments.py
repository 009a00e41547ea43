"""The files that go with an evaluation's report: its own, and those its events were imported from."""

from collections.abc import Sequence

from facilities.importing.models import Line, Upload
from facilities.models import Event
from forms_engine.core.study import inputs as plain
from forms_engine.models import Evaluation

LARGEST_FILE = 20 * 2**20


def imported_files(evaluation: Evaluation, events: Sequence[plain.Event]) -> list[Upload]:
    """Each file that wrote a value to one of these events, once."""
    if not events:
        return []
    stored = Event.objects.filter(unit=evaluation.unit_id, date__in=[each.date for each in events])
    lines = Line.objects.filter(event_key__in=stored.values("pk"))
    uploads = Upload.objects.filter(
        unit=evaluation.unit_id, state=Upload.State.IMPORTED, pk__in=lines.values("upload")
    )
    return list({upload.sha256: upload for upload in uploads.defer("answers")}.values())


def attachments_of(
    evaluation: Evaluation, events: Sequence[plain.Event]
) -> tuple[plain.Attachment, ...]:
    found = {
        upload.sha256: plain.Attachment(upload.sha256, upload.name, upload.size, ("imported",))
        for upload in imported_files(evaluation, events)
        if upload.sha256 not in evaluation.imports_left_out and upload.size <= LARGEST_FILE
    }
    own = evaluation.attachments.values_list("sha256", "name", "size", "holds")
    for sha256, name, size, holds in own:
        found[sha256] = plain.Attachment(sha256, name, size, tuple(holds))
    return tuple(found[sha256] for sha256 in sorted(found))


def attachment_bytes(evaluation: Evaluation, study: plain.Study | None = None) -> dict[str, bytes]:
    """By SHA-256: the evaluation's own files, and the imported ones that the study names."""
    found = {key: bytes(data) for key, data in evaluation.attachments.values_list("sha256", "data")}
    imported = {file.sha256 for file in study.attachments} - set(found) if study else set()
    for upload in Upload.objects.filter(unit=evaluation.unit_id, sha256__in=imported):
        found[upload.sha256] = upload.content()
    return found
