"""Receiving a file, and working out what importing it would do."""

import hashlib
import zlib
from dataclasses import dataclass

from django.db import transaction
from django.utils import timezone

from accounts.models import User
from facilities.importing import last_preview, memory
from facilities.importing.models import StoredFile, Upload
from facilities.importing.planning import Plan
from facilities.models import TreatmentUnit
from measures.errors import InputError
from readers.cells.table import clean
from readers.files.trial import check_file
from readers.labs_and_logs.events import NoEvents
from readers.parsed import Interview, ParsedFile, Place, Question


@dataclass
class Preview:
    parsed: ParsedFile
    plan: Plan | None = None  # None while a question is open, or the file cannot be read
    fault: str = ""

    @property
    def questions(self) -> list[Question]:
        return list(self.parsed.interview.asked.values())


def receive(unit: TreatmentUnit, name: str, data: bytes, user: User | None) -> Upload:
    """Keep the file for a preview. Raises InputError for one that is no table, or too large."""
    check_file(data)
    digest = hashlib.sha256(data).hexdigest()
    packed = zlib.compress(data, 1)
    name = clean(name)[-200:] or "file"
    with transaction.atomic():
        waiting = unit.uploads.filter(sha256=digest, name=name, state=Upload.State.PREVIEW).first()
        if waiting:
            return waiting
        upload = Upload.objects.create(
            unit=unit, name=name, size=len(data), sha256=digest, user=user, at=timezone.now()
        )
        StoredFile.objects.create(upload=upload, content=packed)
    return upload


def preview(upload: Upload) -> Preview:
    vocabulary = memory.vocabulary_of(upload.unit.facility, upload.unit)
    try:
        answers = memory.answers_for(upload, vocabulary)
        parsed = last_preview.parse_and_keep(upload, answers, vocabulary)
    except NoEvents as error:
        columns = [(Place("", 0, heading), "") for heading in error.headings]
        return Preview(ParsedFile(error.interview, columns=columns), fault=str(error))
    except InputError as error:
        return Preview(ParsedFile(Interview({})), fault=str(error))
    if parsed.interview.open:
        return Preview(parsed)
    return Preview(parsed, Plan(upload.unit, parsed, vocabulary))
