"""Small PDFs and keys, made without the code under test."""

import datetime
import io

import pypdf
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.serialization import pkcs12


def blank_pdf(files=None):
    writer = pypdf.PdfWriter()
    writer.add_blank_page(612, 792)
    for name, data in (files or {}).items():
        writer.add_attachment(name, data)
    output = io.BytesIO()
    writer.write(output)
    return output.getvalue()


def with_revision_appended(pdf):
    writer = pypdf.PdfWriter(io.BytesIO(pdf), incremental=True)
    writer.add_metadata({"/Title": "Amended"})
    output = io.BytesIO()
    writer.write(output)
    assert output.getvalue().startswith(pdf)
    return output.getvalue()


def with_byte_changed(pdf, position):
    replacement = b"1" if pdf[position : position + 1] != b"1" else b"2"
    return pdf[:position] + replacement + pdf[position + 1 :]


def certificate_for(key, name, issuer_key, issuer_name, days=(-1, 365)):
    now = datetime.datetime.now(datetime.UTC)
    return (
        x509.CertificateBuilder()
        .subject_name(x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, name)]))
        .issuer_name(x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, issuer_name)]))
        .public_key(key.public_key())
        .serial_number(x509.random_serial_number())
        .not_valid_before(now + datetime.timedelta(days=days[0]))
        .not_valid_after(now + datetime.timedelta(days=days[1]))
        .add_extension(x509.BasicConstraints(ca=key is issuer_key, path_length=None), True)
        .sign(issuer_key, hashes.SHA256())
    )


AUTHORITY_KEY = ec.generate_private_key(ec.SECP256R1())
AUTHORITY = certificate_for(AUTHORITY_KEY, "Example CA", AUTHORITY_KEY, "Example CA")


def organization_pkcs12(password="secret", name="Example Mill", days=(-1, 365), key=None):
    key = key or ec.generate_private_key(ec.SECP256R1())
    certificate = certificate_for(key, name, AUTHORITY_KEY, "Example CA", days)
    encryption = serialization.BestAvailableEncryption(password.encode())
    return pkcs12.serialize_key_and_certificates(b"key", key, certificate, [AUTHORITY], encryption)


def pkcs12_with_issuers(issuers):
    key = ec.generate_private_key(ec.SECP256R1())
    certificate = certificate_for(key, "Example Mill", AUTHORITY_KEY, "Example CA")
    encryption = serialization.BestAvailableEncryption(b"secret")
    return pkcs12.serialize_key_and_certificates(b"key", key, certificate, issuers, encryption)
