from concurrent.futures import ThreadPoolExecutor

import pytest
from cryptography.hazmat.primitives.asymmetric import ed25519, rsa

from measures.errors import InputError
from reports.signing.certificates import fingerprints_named_by
from reports.signing.keys import KeyStore, read_pkcs12
from tests.reports.signing.samples import organization_pkcs12


def test_racing_first_uses_agree_on_one_private_key(tmp_path):
    store = KeyStore(tmp_path / "keys")
    with ThreadPoolExecutor(2) as pool:
        used = set(pool.map(lambda _: store.current().certificate.fingerprint, range(2)))
    assert len(used) == 1
    assert store.fingerprints() == used
    assert (tmp_path / "keys/signing-key.pem").stat().st_mode & 0o077 == 0


def test_looking_for_certificates_creates_nothing(tmp_path):
    assert KeyStore(tmp_path / "keys").certificates() == []
    assert list(tmp_path.iterdir()) == []


def test_a_replaced_key_is_gone_and_its_certificate_stays(tmp_path):
    store = KeyStore(tmp_path)
    old, new = (read_pkcs12(organization_pkcs12(), "secret") for _ in range(2))
    store.replace(old)
    store.replace(new)
    assert store.current().certificate == new.certificate
    assert [issuer.subject for issuer in store.current().issuers] == ["Example CA"]
    assert store.fingerprints() == {old.certificate.fingerprint, new.certificate.fingerprint}
    assert sum(b"PRIVATE KEY" in path.read_bytes() for path in tmp_path.iterdir()) == 1


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (lambda: organization_pkcs12(password="other"), "password is wrong"),
        (lambda: b"not a key", "not a PKCS#12 file"),
        (lambda: organization_pkcs12(days=(-30, -1)), "valid only from"),
        (lambda: organization_pkcs12(key=rsa.generate_private_key(65537, 1024)), "1024 bits"),
        (lambda: organization_pkcs12(key=ed25519.Ed25519PrivateKey.generate()), "RSA or ECDSA"),
    ],
)
def test_an_unusable_key_is_refused_with_the_cause(data, message):
    with pytest.raises(InputError, match=message):
        read_pkcs12(data(), "secret")


def test_a_certificate_is_named_by_file_or_fingerprint(tmp_path):
    certificate = read_pkcs12(organization_pkcs12(), "secret").certificate
    (tmp_path / "a.pem").write_bytes(certificate.pem)
    (tmp_path / "a.cer").write_bytes(certificate.der)
    with_colons = bytes.fromhex(certificate.fingerprint).hex(":").upper()
    for name in (tmp_path / "a.pem", tmp_path / "a.cer", with_colons):
        assert fingerprints_named_by(str(name)) == {certificate.fingerprint}
    with pytest.raises(InputError, match="neither a certificate file"):
        fingerprints_named_by(certificate.fingerprint[:20])
