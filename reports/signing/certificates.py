"""Certificates, which Fbio knows by their SHA-256 fingerprints and never by their names."""

import datetime
import re
from dataclasses import dataclass
from pathlib import Path

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization

from measures.errors import InputError


@dataclass(frozen=True, slots=True)
class Certificate:
    x509: x509.Certificate

    @property
    def fingerprint(self) -> str:
        return self.x509.fingerprint(hashes.SHA256()).hex()

    @property
    def subject(self) -> str:
        return _readable(self.x509.subject)

    @property
    def issuer(self) -> str:
        return _readable(self.x509.issuer)

    @property
    def self_issued(self) -> bool:
        return self.x509.subject == self.x509.issuer

    @property
    def valid_from(self) -> datetime.datetime:
        return self.x509.not_valid_before_utc

    @property
    def valid_until(self) -> datetime.datetime:
        return self.x509.not_valid_after_utc

    @property
    def pem(self) -> bytes:
        return self.x509.public_bytes(serialization.Encoding.PEM)

    @property
    def der(self) -> bytes:
        return self.x509.public_bytes(serialization.Encoding.DER)


def _readable(name: x509.Name) -> str:
    parts = [
        str(attribute.value)
        for oid in (x509.NameOID.COMMON_NAME, x509.NameOID.ORGANIZATION_NAME)
        for attribute in name.get_attributes_for_oid(oid)
    ]
    return ", ".join(dict.fromkeys(parts)) or name.rfc4514_string()


def fingerprints_named_by(text: str) -> set[str]:
    """Read a fingerprint as typed, or the fingerprints of the certificates in a file."""
    digits = re.sub(r"[\s:]", "", text).lower()
    if re.fullmatch(r"[0-9a-f]{64}", digits):
        return {digits}
    try:
        data = Path(text).read_bytes()
        if b"-----BEGIN" in data:
            found = x509.load_pem_x509_certificates(data)
        else:
            found = [x509.load_der_x509_certificate(data)]
    except (OSError, ValueError):
        raise InputError(
            f"“{text}” is neither a certificate file (PEM or DER) "
            "nor a SHA-256 fingerprint of 64 hexadecimal digits."
        ) from None
    return {Certificate(certificate).fingerprint for certificate in found}
