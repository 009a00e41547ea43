"""Turns the HTML into a PDF that carries its study, its result and a live workbook."""

import gc
import io
import logging
import re
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from forms_engine.core.results.collection import collection_paused
from forms_engine.core.results.result import Result
from forms_engine.core.study.inputs import Study
from forms_engine.core.study.size import excess
from measures.errors import InputError
from reports.pdf.characters import printable
from reports.pdf.document import TEMPLATES, document_html
from reports.pdf.embedded import embedded_files
from reports.pdf.stamp import Stamp
from reports.pdf.typesetting import lay_out, weasyprint
from reports.signing import SIGNATURE_BOX_KEY

Progress = Callable[[float, str], None]

SIGNATURE_BOX = "signature-box"  # the id of the element that the visible signature will cover
MOST_IN_A_PDF = 2_000  # events × compounds × zones
_POINTS_A_PIXEL = 0.75
_ROWS_A_PAGE = 52


def render_pdf(
    study: Study,
    result: Result,
    stamp: Stamp | None = None,
    attachments: Mapping[str, bytes] | None = None,
    progress: Progress | None = None,
) -> bytes:
    """Without a stamp it is a watermarked draft. `attachments` holds the files by SHA-256."""
    if reason := excess(study, MOST_IN_A_PDF, "one PDF"):
        raise InputError(reason)
    report = progress or (lambda share, words: None)
    report(0.02, "Writing the workbook")
    with collection_paused():
        attachment = weasyprint().Attachment
        files = [
            attachment(
                file_obj=io.BytesIO(content), name=name, description=words, relationship=relation
            )
            for name, content, words, relation in embedded_files(
                study, result, stamp, attachments or {}
            )
        ]
    gc.collect()  # so that the layout takes the workbook's memory over
    report(0.15, "Filling in the forms")
    head, start, body = document_html(study, result, stamp).partition("<body")
    html = head + start + printable(body)
    with _page_progress(report, pages=3 + html.count("<tr") // _ROWS_A_PAGE), collection_paused():
        document = lay_out(html, (TEMPLATES / "report.css").read_text("utf-8"))
        report(0.8, f"Writing {len(document.pages)} pages")
        pdf: bytes = document.write_pdf(attachments=files, pdf_variant="pdf/a-3b", finisher=_finish)
        del document  # so that the first collection after the pause frees the layout
    return pdf


def _finish(document: Any, pdf: Any) -> None:
    from pydyf import Array

    pdf.catalog["AF"] = Array(dict.fromkeys(pdf.catalog["AF"]))  # WeasyPrint lists each file twice
    for number, page in enumerate(document.pages):
        if SIGNATURE_BOX in page.anchors:
            left, top, right, bottom = page.anchors[SIGNATURE_BOX]
            sides = (left, page.height - bottom, right, page.height - top)
            box = [round(side * _POINTS_A_PIXEL) for side in sides]
            pdf.catalog[SIGNATURE_BOX_KEY.removeprefix("/")] = Array([number, *box])


class _PageCounter(logging.Handler):
    """WeasyPrint tells of its progress only through its log."""

    def __init__(self, report: Progress, pages: int) -> None:
        super().__init__()
        self.report, self.pages, self.reached = report, pages, 0
        self.thread = threading.get_ident()

    def emit(self, record: logging.LogRecord) -> None:
        page = re.search(r"Page (\d+)", record.getMessage())
        if page and record.thread == self.thread and int(page[1]) > self.reached:
            self.reached = int(page[1])
            self.report(
                0.2 + 0.6 * min(self.reached / self.pages, 1), f"Laying out page {self.reached}"
            )


@contextmanager
def _page_progress(report: Progress, pages: int) -> Iterator[None]:
    logger, counter = logging.getLogger("weasyprint.progress"), _PageCounter(report, pages)
    logger.setLevel(logging.INFO)
    logger.propagate = False
    logger.addHandler(counter)
    try:
        yield
    finally:
        logger.removeHandler(counter)
