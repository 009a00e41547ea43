import io
import re
from dataclasses import replace

import pytest
from pypdf import PdfReader

from forms_engine.core.study.file import load_study
from forms_engine.core.study.inputs import Attachment, Entry, SheetEntries
from forms_engine.methods.procedures import evaluate
from reports.pdf import Stamp, render_pdf
from reports.pdf.document import document_html
from tests.forms_engine.helpers import EXAMPLES, example, fbio

MARKUP = '<b>Mill</b> <img src="logo.png"> & Sons'


def text_of(page):
    return " ".join(page.extract_text().split())


def test_the_kraft_mill_draft(tmp_path):
    assert fbio("evaluate", EXAMPLES / "kraft-mill.json", "--pdf", tmp_path / "draft.pdf")[0] == 0
    pdf = PdfReader(tmp_path / "draft.pdf")
    pages = [text_of(page) for page in pdf.pages]
    assert len(pages) <= 60
    assert [float(side) for side in pdf.pages[0].mediabox[2:]] == [612, 792]
    for wanted in ("0.9195", "Met", "Certification", "Not signed", "made up"):
        assert wanted in pages[0]
    for number, page in enumerate(pages, 1):
        assert f"Page {number} of {len(pages)}" in page
        assert "DRAFT" in page
    whole = " ".join(pages)
    for wanted in (
        "Contents",
        "from Form 6, line 6",
        "8.545×10⁻⁶",
        "Zone 1 Zone 2 Zone 3 Zone 4",
        "Interpretation 1",
    ):
        assert wanted in whole
    assert {"Results", "Inputs", "Forms"} <= {
        item.title for item in pdf.outline if not isinstance(item, list)
    }
    assert load_study(pdf.attachments["study.json"][0]) == example("kraft-mill")


def test_a_report_for_signing_keeps_text_as_text_and_shows_departures():
    study = example("kraft-mill")
    override = {"mz-5~2025-06-02~67-56-1": SheetEntries({"8": Entry(2, reason=MARKUP)})}
    study = replace(
        study,
        facility=replace(study.facility, name=MARKUP),
        events=study.events[:1],
        entries={**study.entries, **override},
        attachments=(Attachment("abc", "../study.json"),),
    )
    shares = []
    stamp = Stamp("FB-1", 2, MARKUP, "Mill manager")
    content = render_pdf(
        study, evaluate(study), stamp, {"abc": b"listing"}, lambda share, _: shares.append(share)
    )
    pdf = PdfReader(io.BytesIO(content))
    first, whole = text_of(pdf.pages[0]), " ".join(text_of(page) for page in pdf.pages)
    assert f"{MARKUP}, Mill manager" in first
    assert "FB-1, revision 2" in first and "1 override" in first
    assert "DRAFT" not in whole and "2 †" in whole
    assert sorted(pdf.attachments) == ["attachment-1-.._study.json", "result.json", "study.json"]
    assert shares == sorted(shares) and len(shares) > 4


def words_of(study):
    return re.sub(r"<[^>]+>", "", document_html(study, evaluate(study), None))


def test_a_line_is_printed_once_only_while_it_is_the_same_in_every_event():
    study = example("kraft-mill")
    depth, wind = "Impoundment depth, D", "Wind speed 10 m above the surface, U"
    words = words_of(study)
    assert (words.count(depth), words.count(wind)) == (1, 15)
    assert "not repeated here are as on 2025-06-02" in words
    assert words_of(replace(study, events=study.events[:3])).count(depth) == 3

    dredged = {"mz-7~2025-06-09~67-56-1~z2": SheetEntries({"4": Entry(4.5, reason="Sounded")})}
    words = words_of(replace(study, entries={**study.entries, **dredged}))
    assert words.count(depth) >= 15 and "4.5 †" in words


@pytest.mark.parametrize("name", sorted(path.stem for path in EXAMPLES.glob("*.json")))
def test_every_example_prints_all_its_forms_in_the_shipped_font(name):
    from fontTools.ttLib import TTFont

    study = example(name)
    result = evaluate(study)
    html = document_html(study, result, None)
    words = re.sub(r"<[^>]+>", "", html).replace("&#x27;", "'")
    assert all(sheet.name in words for sheet in result.sheets)
    font = TTFont(EXAMPLES.parent / "reports/pdf/fonts/DejaVuSansCondensed.ttf").getBestCmap()
    assert {character for character in words if ord(character) not in font} <= {"\n"}
