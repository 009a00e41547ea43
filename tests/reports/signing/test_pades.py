import datetime
import io
import random
import re

import pypdf
import pytest
from cryptography.hazmat.primitives.asymmetric import ec

from measures.errors import InputError
from reports.signing import pades
from reports.signing.certificates import Certificate
from reports.signing.keys import SigningKey, make_key, read_pkcs12
from tests.reports.signing import samples

PDF = samples.blank_pdf({"study.json": b"{}", "other.txt": b"x"})


@pytest.fixture(scope="module", params=["own", "organization"])
def key(request):
    if request.param == "own":
        return make_key()
    return read_pkcs12(samples.organization_pkcs12(), "secret")


@pytest.fixture(scope="module")
def signed(key):
    return pades.sign_pdf(PDF, key, signer="Mill <b>Official</b> Ü", reason="Certified (rev. 1)")


def test_a_signed_file_starts_with_the_unsigned_one_and_checks(key, signed):
    signature = pades.check_signature(signed, ("study.json",))
    assert signed.startswith(PDF)
    assert signature.fault == ""
    assert signature.certificate == key.certificate
    assert signature.signer == "Mill <b>Official</b> Ü"
    assert signature.reason == "Certified (rev. 1)"
    assert signature.files == {"study.json": b"{}"}
    assert abs(datetime.datetime.now(datetime.UTC) - signature.signed_at).total_seconds() < 600


def test_another_library_sees_a_pades_signature(signed):
    field = pypdf.PdfReader(io.BytesIO(signed)).get_fields()["Certification"]
    assert field["/V"]["/SubFilter"] == "/ETSI.CAdES.detached"


def test_one_changed_byte_anywhere_is_refused(signed):
    container = re.search(rb"/Contents <([0-9A-F]+?)0{40,}>", signed)
    choose = random.Random(1).sample
    positions = [
        *choose(range(len(signed)), 25),
        *choose(range(*container.span(1)), 25),
        *range(container.start(1) + 44, container.start(1) + 60),  # versions and algorithm lists
        container.end() - 2,  # padding
        len(signed) - 1,
    ]
    for position in positions:
        assert pades.check_signature(samples.with_byte_changed(signed, position)).fault, position


def test_a_hexadecimal_digit_in_the_other_case_is_refused(signed):
    letter = re.search(rb"/Contents <[0-9]*([A-F])", signed)
    changed = signed[: letter.start(1)] + letter[1].lower() + signed[letter.end(1) :]
    assert pades.check_signature(changed).fault == pades.CONTAINER


def test_anything_appended_is_refused(signed):
    assert pades.check_signature(samples.with_revision_appended(signed)).fault == pades.APPENDED
    assert pades.check_signature(signed + b"\n").fault == pades.APPENDED


def test_unsigned_cut_and_foreign_files_are_told_apart(signed):
    assert pades.check_signature(PDF).fault == pades.NOT_SIGNED
    assert pades.check_signature(signed[:-300]).fault == pades.DAMAGED
    assert pades.check_signature(b"%PDF-1.7 nothing").fault == pades.DAMAGED


def test_a_signature_outlives_its_certificate_which_then_signs_no_more(time_machine):
    private_key = ec.generate_private_key(ec.SECP256R1())
    brief = samples.certificate_for(private_key, "Brief", private_key, "Brief", (-1, 1))
    key = SigningKey(private_key, Certificate(brief))
    signed = pades.sign_pdf(PDF, key, signer="Official", reason="Certified")
    time_machine.move_to(key.certificate.valid_until + datetime.timedelta(days=30))
    assert pades.check_signature(signed).fault == ""
    with pytest.raises(InputError, match="valid only from"):
        pades.sign_pdf(PDF, key, signer="Official", reason="Certified")
