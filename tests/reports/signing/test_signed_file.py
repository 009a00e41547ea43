"""The file as other programs see it: pypdf for its structure, and Poppler for its looks."""

import datetime
import io
import re
import subprocess
from dataclasses import replace
from functools import partial
from zoneinfo import ZoneInfo

import openpyxl
import pypdf
import pytest

from forms_engine.core.study.inputs import Attachment
from forms_engine.methods.procedures import evaluate
from reports.jobs import leases, rendering
from reports.pdf import Stamp, render, render_pdf
from reports.pdf.characters import printable, substitutions
from reports.pdf.signature_block import moment_in_words, signature_block
from reports.signing import pades
from reports.signing.keys import read_pkcs12
from reports.submissions import submitting
from tests.forms_engine.helpers import example
from tests.reports.signing import samples

PAGE = """<title>Report</title><body><p>5 \uf06dg/L \U0010fffd</p>
<div id="signature-box" style="width: 400pt; height: 58pt"></div>"""
KEY = read_pkcs12(samples.organization_pkcs12(), "secret")
AT = datetime.datetime.now(ZoneInfo("America/Phoenix")).replace(microsecond=0)


@pytest.fixture(scope="module")
def unsigned():
    files = {str(n): b"file %d" % n for n in range(11)}
    study = example("kraft-mill")
    study = replace(study, attachments=tuple(Attachment(key, "lab.csv") for key in files))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(render, "document_html", lambda *_: PAGE)
        return render_pdf(study, evaluate(study), Stamp("FB-1", 2, "Official", "Manager"), files)


@pytest.fixture(scope="module")
def signed(unsigned):
    drawing = partial(signature_block, "<b>Official", "Manager", AT, KEY.certificate.fingerprint)
    return pades.sign_pdf(unsigned, KEY, signer="Official", reason="", at=AT, drawing=drawing)


def words_of(pdf):
    shown = subprocess.run(["pdftotext", "-", "-"], input=pdf, capture_output=True, check=True)
    return " ".join(shown.stdout.decode().split())


def test_the_signature_is_shown_and_the_preview_is_still_its_start(unsigned, signed):
    assert signed.startswith(unsigned)
    signature = pades.check_signature(signed)
    assert (signature.fault, signature.signed_at) == ("", AT)
    words = words_of(signed)
    assert "Signed electronically by <b>Official, Manager" in words
    assert f"on {AT:%Y-%m-%d} at {AT:%H:%M:%S} MST (UTC−07:00)" in words
    assert KEY.certificate.fingerprint in words
    widget = pypdf.PdfReader(io.BytesIO(signed)).pages[0]["/Annots"][0].get_object()
    left, bottom, right, top = widget["/Rect"]
    assert (right - left, top - bottom) == (400, 58)
    assert widget["/F"] & 4  # it prints


def test_another_appearance_fails(signed):
    in_place = signed.replace(b"/Block Do", b"         ")
    assert in_place != signed
    assert pades.check_signature(in_place).fault == pades.ALTERED

    writer, output = pypdf.PdfWriter(io.BytesIO(signed), incremental=True), io.BytesIO()
    writer.pages[0]["/Annots"][0].get_object()["/AP"]["/N"].set_data(b"0 0 9 9 re f")
    writer.write(output)
    assert "Signed electronically" not in words_of(output.getvalue())
    assert pades.check_signature(output.getvalue()).fault == pades.APPENDED


def test_the_longest_name_and_title_are_shown_whole():
    block = signature_block("W" * 150, "M" * 150, AT, "f" * 64, 400, 58)
    words = words_of(block).replace(" ", "")
    assert "W" * 150 in words and "M" * 150 in words and "f" * 64 in words
    (page,) = pypdf.PdfReader(io.BytesIO(block)).pages
    assert list(page.mediabox[2:]) == pytest.approx([400, 58], abs=0.01)


@pytest.mark.parametrize(
    ("zone", "words"),
    [("UTC", "UTC"), ("America/Chicago", "CDT (UTC−05:00)"), ("America/Sao_Paulo", "UTC−03:00")],
)
def test_the_time_names_its_zone(zone, words):
    at = datetime.datetime(2026, 7, 1, 9, 5, tzinfo=ZoneInfo(zone))
    assert moment_in_words(at) == f"2026-07-01 at 09:05:00 {words}"


@pytest.mark.parametrize("which", ["unsigned", "signed"])
def test_the_file_keeps_the_format_s_rules(which, request):
    reader = pypdf.PdfReader(io.BytesIO(request.getfixturevalue(which)))
    tree = reader.root_object["/Names"]["/EmbeddedFiles"]["/Names"]
    names = [name.original_bytes for name in tree[::2]]
    assert names == sorted(set(names)) and len(names) == 14
    associated = [each.idnum for each in reader.root_object["/AF"]]
    assert sorted(associated) == sorted(each.idnum for each in tree[1::2])
    assert reader.metadata.producer == reader.xmp_metadata.pdf_producer is not None
    assert reader.metadata.title == reader.xmp_metadata.dc_title["x-default"]
    assert re.search(rb"pdfaid:part\W+3", reader.root_object["/Metadata"].get_data())


def test_the_live_workbook_is_inside(unsigned):
    (content,) = pypdf.PdfReader(io.BytesIO(unsigned)).attachments["workbook.xlsx"]
    summary = openpyxl.load_workbook(io.BytesIO(content), read_only=True)["Summary"]
    cells = [str(cell) for row in summary.values for cell in row]
    assert "From the PDF of FB-1, revision 2" in cells
    assert any(cell.startswith("=") for cell in cells)


def test_no_character_is_printed_as_a_box(unsigned):
    assert "5 µg/L [U+10FFFD]" in words_of(unsigned)
    assert printable("Müller, Nguyễn, Δ ≤ 25 °C") == "Müller, Nguyễn, Δ ≤ 25 °C"
    assert printable("a\u0378") == "a[U+0378]"  # unassigned, so that no font has it
    assert substitutions(["plain", "Müller"]) == []


def test_the_signer_is_told_of_substitutes_before_signing(client, mill):
    def page():
        preview = submitting.request_preview(mill.evaluation, mill.official)
        rendering.render(leases.claim(preview.pk))
        return client.get(preview.get_absolute_url()).text

    client.force_login(mill.official)
    assert "cannot print" not in page()
    mill.edit(title="At 5 \uf06dg/L \u0378")
    assert "is printed as “At 5 µg/L [U+0378]”" in page()
