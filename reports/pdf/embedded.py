"""The files inside the PDF."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from forms_engine.core.results.result import Result
from forms_engine.core.results.result_json import dump_result
from forms_engine.core.study.file import dump_study
from forms_engine.core.study.inputs import Attachment, Study
from measures.errors import InputError
from reports.completeness.checklist import held_in
from reports.pdf.stamp import Stamp
from reports.workbook import write_workbook

MOST_MEGABYTES = 100


class EmbeddedFile(NamedTuple):
    name: str
    content: bytes
    description: str
    relationship: str  # to the document, in PDF/A-3's words


def embedded_files(
    study: Study, result: Result, stamp: Stamp | None, attachments: Mapping[str, bytes]
) -> list[EmbeddedFile]:
    """In the order of their names, which ISO 32000 (7.9.6) requires and WeasyPrint does not see to."""
    return sorted(_files(study, result, stamp, attachments), key=lambda file: file.name)


def require_room_for(attachments: Iterable[Attachment]) -> None:
    megabytes = sum(file.size for file in attachments if file.holds) / 2**20
    if megabytes > MOST_MEGABYTES:
        raise InputError(
            f"The attached and imported files come to {math.ceil(megabytes):,} MB, and a report "
            f"holds at most {MOST_MEGABYTES} MB. Under Descriptions and attachments, remove or "
            "leave out the largest, and send those to the agency apart."
        )


def embedded_name(number: int, attachment: Attachment) -> str:
    return f"attachment-{number}-" + re.sub(r"[^A-Za-z0-9._-]+", "_", attachment.name)[-80:]


def _files(
    study: Study, result: Result, stamp: Stamp | None, attachments: Mapping[str, bytes]
) -> Iterator[EmbeddedFile]:
    yield EmbeddedFile(
        "study.json", dump_study(study).encode(), "All inputs, as a study file", "Source"
    )
    yield EmbeddedFile("result.json", dump_result(result).encode(), "Every computed value", "Data")
    source = f"From the PDF of {stamp.reference}, revision {stamp.revision}" if stamp else ""
    yield EmbeddedFile(
        "workbook.xlsx",
        write_workbook(study, result, source or "From a draft PDF, not signed"),
        "Every form with live formulas, to recompute in a spreadsheet",
        "Supplement",
    )
    for number, attachment in enumerate(study.attachments, 1):
        if attachment.sha256 in attachments:
            name, content = embedded_name(number, attachment), attachments[attachment.sha256]
            yield EmbeddedFile(name, content, held_in(attachment), "Supplement")
