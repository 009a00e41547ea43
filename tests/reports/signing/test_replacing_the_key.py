from pathlib import Path

import pytest
from cryptography.hazmat.primitives.asymmetric import ec
from django.core.files.uploadedfile import SimpleUploadedFile

from measures.errors import InputError
from reports.signing.keys import SigningKey, read_pkcs12
from reports.signing.pades import check_signature
from reports.submissions import keyring
from tests.factories import PASSWORD
from tests.reports.signing import samples

# Made by `openssl req -x509 -newkey rsa-pss` and `openssl pkcs12 -export`, for this test alone.
RSA_PSS = Path(__file__).with_name("rsa-pss.p12")


@pytest.fixture
def install(client, administrator, settings, tmp_path):
    settings.KEYS_DIR = tmp_path
    client.force_login(administrator)
    fields = {"source": "file", "file_password": "secret", "password": PASSWORD}
    return lambda data: client.post(
        "/certificates/replace/", fields | {"file": SimpleUploadedFile("key.p12", data)}
    )


def test_a_chain_that_repeats_a_certificate_signs(install, mill):
    assert install(samples.pkcs12_with_issuers([samples.AUTHORITY] * 2)).status_code == 302
    signature = check_signature(bytes(mill.sign().contents.pdf))
    assert (signature.fault, signature.certificate.subject) == ("", "Example Mill")


def test_an_rsa_pss_key_is_refused_and_the_old_one_stays(install):
    before = keyring.key_store().current().pem
    assert "restricted to RSA-PSS" in install(RSA_PSS.read_bytes()).text
    assert keyring.key_store().current().pem == before


def test_a_key_whose_trial_signature_fails_replaces_nothing(install, administrator):
    store = keyring.key_store()
    before = store.current().pem
    certificate = read_pkcs12(samples.organization_pkcs12(), "secret").certificate
    mismatched = SigningKey(ec.generate_private_key(ec.SECP256R1()), certificate)
    with pytest.raises(InputError, match="trial signature"):
        keyring.replace_key(mismatched, administrator)
    assert store.current().pem == before
    assert len(store.certificates()) == 1
