"""Turns the HTML into a PDF that carries its study and result."""

import io
import logging
import re
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from forms_engine.core.results.collection import collection_paused
from forms_engine.core.results.result import Result
from forms_engine.core.results.result_json import dump_result
from forms_engine.core.study.file import dump_study
from forms_engine.core.study.inputs import Study
from measures.errors import InputError
from reports.pdf.document import TEMPLATES, document_html
from reports.pdf.stamp import Stamp

Progress = Callable[[float, str], None]

INSTALL_PANGO = "apt-get install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0"
_FONTS = {f"font:{path.name}": path for path in (Path(__file__).parent / "fonts").glob("*.ttf")}
_ROWS_A_PAGE = 46


def render_pdf(
    study: Study,
    result: Result,
    stamp: Stamp | None = None,
    attachments: Mapping[str, bytes] | None = None,
    progress: Progress | None = None,
) -> bytes:
    """Without a stamp it is a watermarked draft. `attachments` holds the files by SHA-256."""
    try:
        import weasyprint
        from weasyprint.text.fonts import FontConfiguration
    except OSError as error:
        raise InputError(
            f"A PDF needs the Pango and HarfBuzz libraries. On Debian or Ubuntu: {INSTALL_PANGO}"
        ) from error

    report = progress or (lambda share, words: None)
    report(0.02, "Filling in the forms")
    html = document_html(study, result, stamp)
    fonts, fetcher = FontConfiguration(), _fonts_only()
    style = weasyprint.CSS(
        string=(TEMPLATES / "report.css").read_text("utf-8"), font_config=fonts, url_fetcher=fetcher
    )
    files = [
        weasyprint.Attachment(
            file_obj=io.BytesIO(content), name=name, description=description, relationship=relation
        )
        for name, content, description, relation in _embedded(study, result, attachments or {})
    ]
    with _page_progress(report, pages=3 + html.count("<tr") // _ROWS_A_PAGE), collection_paused():
        document = weasyprint.HTML(string=html, url_fetcher=fetcher).render(
            font_config=fonts, stylesheets=[style]
        )
        report(0.8, f"Writing {len(document.pages)} pages")
        pdf: bytes = document.write_pdf(attachments=files, pdf_variant="pdf/a-3b")
        del document  # so that the first collection after the pause frees the layout
    return pdf


def _embedded(
    study: Study, result: Result, attachments: Mapping[str, bytes]
) -> Iterator[tuple[str, bytes, str, str]]:
    yield "study.json", dump_study(study).encode(), "All inputs, as a study file", "Source"
    yield "result.json", dump_result(result).encode(), "Every computed value", "Data"
    for number, attachment in enumerate(study.attachments, 1):
        if attachment.sha256 in attachments:
            name = f"attachment-{number}-" + re.sub(r"[^A-Za-z0-9._-]+", "_", attachment.name)[-80:]
            yield name, attachments[attachment.sha256], "Attached by the preparer", "Supplement"


def _fonts_only() -> Any:
    from weasyprint.urls import URLFetcher, URLFetcherResponse

    class FontsOnly(URLFetcher):
        def fetch(self, url: str, headers: Any = None) -> Any:
            if url not in _FONTS:
                raise ValueError("The PDF loads nothing but its own fonts.")
            return URLFetcherResponse(url, _FONTS[url].read_bytes())

    return FontsOnly()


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
