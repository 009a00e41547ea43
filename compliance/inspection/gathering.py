"""What goes into an inspector's download. No more than one stored file is in memory at a time."""

from typing import IO

from django.db.models import Exists, OuterRef, Q
from django.utils import timezone

from accounts.models import User
from compliance.inspection import tables
from compliance.inspection.archive import Archive, safe_name
from facilities import chain
from facilities.importing.models import Line, Upload
from facilities.models import Facility, TreatmentUnit
from forms_engine.methods.monitoring.terms import span_words
from forms_engine.methods.monitoring.timeline import Date
from reports.models import Contents, Submission
from reports.verification.stored_copy import sha256

_ALTERED = "LEFT OUT, because the stored copy no longer has its recorded SHA-256:"


def write_download(
    file: IO[bytes], facility: Facility, first: Date, last: Date, user: User, *, whole: bool
) -> None:
    """Unless `whole`, it holds only what was submitted, which is all that a reviewer may see."""
    now = facility.local(timezone.now())
    archive = Archive(file, now.timetuple()[:6])
    about = [
        f"Records of {facility.name}, {span_words(first, last)}",
        f"Downloaded from Fbio by {user} on {now:%Y-%m-%d at %H:%M %Z}.",
        *["This facility's data is made up."] * facility.made_up,
        "",
        "index.csv says what each file is. `sha256sum -c SHA256SUMS` checks that none has changed",
        "since the download, and `fbio verify FILE` checks a PDF's signature and recomputes it.",
        "",
    ]
    of_period = Q(first_date__lte=last, last_date__gte=first) | Q(
        first_date=None, signed_at__date__range=(first, last)
    )
    for submission in facility.submissions.filter(of_period).order_by("pk"):
        _add_submission(archive, submission)
    if whole:
        for unit in facility.units.all():
            _add_unit(archive, unit, first, last)
        what = f"Each entry of the facility's change log from {first} until this download"
        archive.add_table("change-log.csv", tables.change_log(facility, first), what)
        about += [
            "The tables show the records as they stood at the download. They are not signed.",
            "In them, an apostrophe stands before text that a spreadsheet would take for a formula.",
            f"Check of the whole change log: {chain.verify(facility).fault or 'it is intact.'}",
        ]
    else:
        about += [
            "It holds what the plant has submitted. The plant can download its logs, imported",
            "files and change log for you.",
        ]
    archive.add("README.txt", ["\r\n".join([*about, ""]).encode()], "About this download")
    archive.close()


def _add_submission(archive: Archive, submission: Submission) -> None:
    folder, unit = f"signed/{safe_name(submission.pk, submission.file_stem)}", submission.unit_name
    what = (
        f"{submission}: {submission.title}. Signed by {submission.signer_name} on "
        f"{submission.signed_on}. {submission.get_status_display()}."
    )
    if submission.stands and submission.data_changed:
        what += " The data behind it has changed since it was signed."
    pdf = bytes(Contents.objects.values_list("pdf", flat=True).get(submission=submission))
    _add_stored(archive, f"{folder}.pdf", pdf, submission.pdf_sha256, what, unit)
    files = submission.files.order_by("pk")
    for number, (key, name, digest) in enumerate(files.values_list("pk", "name", "sha256"), 1):
        data = bytes(files.values_list("data", flat=True).get(pk=key))
        what = f"Attached to {submission}: {name}"
        _add_stored(archive, f"{folder}/{safe_name(number, name)}", data, digest, what, unit)


def _add_unit(archive: Archive, unit: TreatmentUnit, first: Date, last: Date) -> None:
    folder = f"units/{safe_name(unit.pk, unit.name.replace('.', ' '))}"
    for name, what, tab in tables.unit_tables(unit, first, last):
        archive.add_table(f"{folder}/{name}.csv", tab, what, unit.name)
    dated = Line.objects.filter(upload=OuterRef("pk"), date__range=(first, last))
    for upload in unit.uploads.filter(Exists(dated)).defer("answers", "layout").order_by("pk"):
        undone = " The import was undone." * (upload.state == Upload.State.UNDONE)
        what = (
            f"Imported on {unit.facility.local(upload.at).date()}, as sent: {upload.name}.{undone}"
        )
        path = f"{folder}/imported/{safe_name(upload.pk, upload.name)}"
        _add_stored(archive, path, upload.content(), upload.sha256, what, unit.name)


def _add_stored(
    archive: Archive, path: str, data: bytes, digest: str, what: str, unit: str
) -> None:
    if sha256(data) == digest:
        archive.add(path, [data], what, unit)
    else:
        archive.leave_out(f"{_ALTERED} {what}", unit)
