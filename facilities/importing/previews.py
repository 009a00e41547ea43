"""Receiving files, and working out what importing them would do.

Files that are sent together form a bundle, with one preview and one commit. Any of them stands for all:

    uploads, refusals = receive_together(unit, [(name, data), ...], user)
    if plan := preview(uploads[0]).plan:
        committing.commit(uploads[0], plan.fingerprint(), user)
"""

import hashlib
import secrets
import zlib
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from django.db import transaction
from django.utils import timezone

from accounts.models import User
from facilities.importing import last_preview, layouts, memory, overlaps
from facilities.importing.models import StoredFile, Upload
from facilities.importing.planning import Plan
from facilities.models import TreatmentUnit
from measures.errors import InputError
from readers import limits
from readers.cells.names import Vocabulary
from readers.cells.table import clean
from readers.files.trial import check_file
from readers.labs_and_logs.events import NoEvents
from readers.parsed import SKIP, Interview, ParsedFile, Place, Question

MAX_FILES = 24


@dataclass
class SentFile:
    upload: Upload
    parsed: ParsedFile
    layout: dict[str, Any] | None = None  # where one given by hand is in use
    fault: str = ""

    @property
    def questions(self) -> list[Question]:
        return list(self.parsed.interview.asked.values())


@dataclass
class Preview:
    files: list[SentFile]
    own: SentFile  # the one that was asked for
    plan: Plan | None = None  # None while a question is open, or a file cannot be read


def receive(
    unit: TreatmentUnit, name: str, data: bytes, user: User | None, bundle: str = ""
) -> Upload:
    """Keep the file for a preview. Raises InputError for one that is no table, or too large."""
    check_file(data)
    digest = hashlib.sha256(data).hexdigest()
    packed = zlib.compress(data, 1)
    name = clean(name)[-200:] or "file"
    with transaction.atomic():
        waiting = unit.uploads.filter(state=Upload.State.PREVIEW)
        if same := waiting.filter(sha256=digest, name=name).first():
            waiting.filter(pk=same.pk).update(bundle=bundle)
            same.bundle = bundle
            return same
        upload = unit.uploads.create(
            name=name, size=len(data), sha256=digest, user=user, at=timezone.now(), bundle=bundle
        )
        StoredFile.objects.create(upload=upload, content=packed)
    return upload


def receive_together(
    unit: TreatmentUnit,
    files: Iterable[tuple[str, bytes]],
    user: User | None,
    joining: Upload | None = None,
) -> tuple[list[Upload], list[tuple[str, str]]]:
    """The files that were kept, and the name of each other one with the reason for refusing it."""
    bundle = (joining and joining.bundle) or secrets.token_hex(16)
    if joining:
        unit.uploads.filter(pk=joining.pk, state=Upload.State.PREVIEW).update(bundle=bundle)
    sizes = {upload.pk: upload.size for upload in joining.together()} if joining else {}
    uploads, refusals = [], []
    for name, data in files:
        try:
            if sizes and (
                len(sizes) >= MAX_FILES or sum(sizes.values(), len(data)) > limits.MAX_BYTES
            ):
                raise InputError(
                    f"One preview takes {MAX_FILES} files, and {limits.MAX_BYTES // limits.MEGABYTE} "
                    "MB in all. Send this one afterwards."
                )
            uploads.append(receive(unit, name, data, user, bundle))
            sizes[uploads[-1].pk] = len(data)
        except InputError as error:
            refusals.append((clean(name)[-200:], str(error)))
    return list(dict.fromkeys(uploads)), refusals


def preview(upload: Upload) -> Preview:
    vocabulary = memory.vocabulary_of(upload.unit.facility, upload.unit)
    last_preview.forget()
    files = [parse(each, vocabulary) for each in upload.together()]
    own = next(file for file in files if file.upload == upload)
    return Preview(files, own, plan_of(files, vocabulary))


def parse(upload: Upload, vocabulary: Vocabulary, *, to_commit: bool = False) -> SentFile:
    read = last_preview.take_or_parse if to_commit else last_preview.parse_and_keep
    layout, fault = None, ""
    try:
        layout = layouts.layout_for(upload)
        parsed = read(upload, memory.answers_for(upload, vocabulary), vocabulary, layout)
    except NoEvents as error:
        columns = [(Place("", 0, heading), "") for heading in error.headings]
        parsed, fault = ParsedFile(error.interview, columns=columns), str(error)
    except InputError as error:
        parsed, fault = ParsedFile(Interview({})), str(error)
    same = parsed.interview.asked.get(layouts.SAME_AS_BEFORE)
    return SentFile(upload, parsed, None if same and same.answer == SKIP else layout, fault)


def plan_of(files: list[SentFile], vocabulary: Vocabulary) -> Plan | None:
    def are_settled() -> bool:
        return not any(file.fault or file.parsed.interview.open for file in files)

    if not are_settled():
        return None
    apart = overlaps.settle([(file.upload, file.parsed) for file in files], vocabulary)
    return Plan(files[0].upload.unit, apart, vocabulary) if are_settled() else None
