import io
import math
import re
from dataclasses import replace

import pytest
from pypdf import PdfReader

from forms_engine.core.study.file import load_study
from forms_engine.core.study.inputs import Attachment, Entry, SheetEntries
from forms_engine.methods.procedures import evaluate
from measures.units import Quantity
from reports.pdf import Stamp, render, render_pdf
from reports.pdf.document import document_html
from reports.signing import SIGNATURE_BOX_KEY
from tests.forms_engine.helpers import EXAMPLES, example, fbio

MARKUP = '<b>Mill</b> <img src="logo.png"> & Sons'


def text_of(page):
    return " ".join(page.extract_text().split())


@pytest.fixture(scope="module")
def pdf(tmp_path_factory):
    path = tmp_path_factory.mktemp("pdf") / "draft.pdf"
    assert fbio("evaluate", EXAMPLES / "kraft-mill.json", "--pdf", path)[0] == 0
    return PdfReader(path)


def pieces_of(page):
    """Each piece of text with its size and its height on the page, in points."""
    pieces = []

    def note(words, cm, tm, font, size):
        if words.strip():
            scale = math.hypot(*cm[:2]) * math.hypot(*tm[:2])
            pieces.append((words, size * scale, tm[5] * cm[3] + cm[5]))

    page.extract_text(visitor_text=note)
    return pieces


def test_no_type_is_under_8_points(pdf):
    assert min(size for page in pdf.pages for _, size, _ in pieces_of(page)) > 7.99


def test_the_running_head_names_the_section_at_the_top_of_its_page(pdf):
    marks = [each for item in pdf.outline for each in (item if isinstance(item, list) else [item])]
    starts = [
        (pdf.get_destination_page_number(mark), float(mark.top), mark.title)
        for mark in marks
        if not isinstance(mark, list) and re.match(r"(A?\d+|Annex .)\. ", mark.title)
    ]
    for number, page in list(enumerate(pdf.pages))[2:]:
        begun = [title for on, top, title in starts if on < number or (on == number and top > 725)]
        head = " ".join(words for words, _, height in pieces_of(page) if height > 755)
        assert begun[-1][:9] in head, number


def test_the_kraft_mill_draft(pdf):
    pages = [text_of(page) for page in pdf.pages]
    assert len(pages) <= 25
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
        "interpretation 1",
    ):
        assert wanted in whole
    assert {"1. Results", "Annex A. Forms"} <= {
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
    assert sorted(pdf.attachments) == [
        "attachment-1-.._study.json",
        "result.json",
        "study.json",
        "workbook.xlsx",
    ]
    assert shares == sorted(shares) and len(shares) > 4


def test_the_signature_stays_on_page_1_when_the_cover_runs_over():
    study = example("kraft-mill")
    facility = replace(study.facility, address="Mill Road, " * 400)
    study = replace(study, facility=facility, events=study.events[:1])
    stamp = Stamp("FB-1", 1, "Official", "Mill manager", "Corrected. " * 150)
    pdf = PdfReader(io.BytesIO(render_pdf(study, evaluate(study), stamp)))
    assert "I certify" in text_of(pdf.pages[0]) and "Absent from" in text_of(pdf.pages[1])
    page, _, bottom, _, top = pdf.root_object[SIGNATURE_BOX_KEY]
    assert page == 0 and 42 < bottom < top < 150


def words_of(study):
    return re.sub(r"<[^>]+>", "", document_html(study, evaluate(study), None))


def test_the_cover_names_the_plant_the_rule_the_quarter_and_the_finding():
    study = example("chemical-plant-inlet-outlet")
    facility = replace(study.facility, address="1 Mill Road\nExample Town", permit="TV-0001")
    cover = words_of(replace(study, facility=facility)).partition("Contents")[0]
    for wanted in (
        "1 Mill Road, Example Town",
        "TV-0001",
        "40 CFR part 63, subpart G",
        "Second quarter of 2025",
        "found thoroughly mixed, and enhanced (Made-up determination on paper, 2025-03-10)",
    ):
        assert wanted in cover


def test_lab_tables_give_methods_limits_and_the_meaning_of_each_qualifier():
    study = example("linerboard-mill")
    day, *days = study.events
    flagged = replace(
        day.samples[0], qualifier="JB, Z9", method="EPA 8015C", reporting_limit=Quantity(7, "µg/L")
    )
    day = replace(day, samples=(flagged, *day.samples[1:]))
    words = words_of(replace(study, events=(day, *days)))
    for wanted in ("EPA 8015C", "7 µg/L", "JB, Z9", "JEstimated", "found in a blank", "Z9The lab"):
        assert wanted in words
    assert "holding time" not in words


def test_the_worked_example_leads_from_the_first_day_to_the_measure():
    words = words_of(example("kraft-mill"))
    worked = words[words.index("For 2025-06-02, Methanol, zone 1") : words.rindex("Annex A. Forms")]
    steps = ("Effective diameter", "8.545×10⁻⁶ m/s", "123.25 / 135.91", "0.9195", "7.704 kg/Mg")
    positions = [worked.index(step) for step in steps]
    assert positions == sorted(positions)


def test_too_large_an_evaluation_is_refused_before_any_layout(monkeypatch, tmp_path):
    monkeypatch.setattr(render, "MOST_IN_A_PDF", 50)
    status, _, error = fbio("evaluate", EXAMPLES / "kraft-mill.json", "--pdf", tmp_path / "a.pdf")
    assert status and "too large for one PDF" in error and "at most 12 events" in error
    assert not (tmp_path / "a.pdf").exists()


@pytest.mark.parametrize("name", sorted(path.stem for path in EXAMPLES.glob("*.json")))
def test_every_example_prints_all_its_forms_in_the_shipped_font(name):
    from fontTools.ttLib import TTFont

    study = example(name)
    result = evaluate(study)
    html = document_html(study, result, None)
    words = re.sub(r"<[^>]+>", "", html).replace("&#x27;", "'")
    # A monitoring report is laid out as the rule lists it, and not form by form.
    assert study.monitoring or all(sheet.name in words for sheet in result.sheets)
    other_rule = (
        r"63\.4[45]\d|[Ss]ubpart S" if study.facility.limit.is_subpart_g else r"63\.1[34]\d"
    )
    assert not re.findall(f".{{0,60}}(?:{other_rule})", words)
    font = TTFont(EXAMPLES.parent / "reports/pdf/fonts/DejaVuSansCondensed.ttf").getBestCmap()
    assert {character for character in words if ord(character) not in font} <= {"\n"}
