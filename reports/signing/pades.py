"""Applying and checking PAdES signatures with pyHanko. Neither ever uses the network."""

import datetime
import io
import logging
import warnings
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from typing import Any

import asn1crypto.keys
import asn1crypto.x509
from cryptography import x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import padding, rsa
from cryptography.utils import CryptographyDeprecationWarning

from reports.signing import envelope
from reports.signing.certificates import Certificate
from reports.signing.keys import PrivateKey, SigningKey

with warnings.catch_warnings():
    warnings.simplefilter("ignore", CryptographyDeprecationWarning)  # pyHanko still imports DSA
    from pyhanko.pdf_utils import generic
    from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
    from pyhanko.pdf_utils.reader import PdfFileReader
    from pyhanko.sign import fields, signers, validation
    from pyhanko.sign.validation.settings import KeyUsageConstraints
    from pyhanko_certvalidator import ValidationContext
    from pyhanko_certvalidator.registry import SimpleCertificateStore

    from reports.signing.appearance import Drawing, visible_field

# They log a traceback for every bad file, which is reported here in words.
logging.getLogger("pyhanko").setLevel(logging.CRITICAL)
logging.getLogger("pyhanko_certvalidator").setLevel(logging.CRITICAL)

_FIELD = "Certification"

NOT_SIGNED = "The file has no signature. It may be a draft or a preview."
DAMAGED = "The file is damaged or was altered, so that its signature cannot be read."
ALTERED = "The file was altered after it was signed."
APPENDED = "Something was added to the file after it was signed."
SIGNED_AGAIN = "The file has more than one signature. Fbio signs once, so it was changed since."
CONTAINER = "The signature was altered after signing, or was not applied by Fbio."
INVALID = "The certificate was not valid at the time of signing."


@dataclass(frozen=True, slots=True)
class Signature:
    """What a file says of its signing. With a `fault`, none of it can be believed."""

    fault: str = ""
    certificate: Certificate | None = None
    signer: str = ""
    reason: str = ""
    signed_at: datetime.datetime | None = None
    files: dict[str, bytes] = field(default_factory=dict)  # embedded, by name


def sign_pdf(
    pdf: bytes,
    key: SigningKey,
    *,
    signer: str,
    reason: str,
    at: datetime.datetime | None = None,
    drawing: Drawing | None = None,
) -> bytes:
    """Append a certifying signature. `pdf` is an exact prefix of what is returned.

    `at` is the time that the signature states, with its zone: give the one that `drawing` shows.
    """
    key.require_valid_now()
    # A chain that was put together by hand often holds a certificate twice.
    distinct = dict.fromkeys(each.der for each in (key.certificate, *key.issuers))
    chain = [asn1crypto.x509.Certificate.load(der) for der in distinct]
    writer = IncrementalPdfFileWriter(io.BytesIO(pdf))
    # pyHanko adds its name to the Producer here but replaces the one in XMP. PDF/A wants them equal.
    if "/Info" in writer.trailer:
        writer.trailer["/Info"].pop("/Producer", None)
    writer.root[envelope.CERTIFICATES_KEY] = generic.TextStringObject(
        envelope.certificates_digest(chain)
    )
    writer.update_root()
    details = signers.PdfSignatureMetadata(
        field_name=_FIELD,
        md_algorithm="sha256",
        name=signer,
        reason=reason,
        subfilter=fields.SigSeedSubFilter.PADES,
        certify=True,
        docmdp_permissions=fields.MDPPerm.NO_CHANGES,
    )
    device = _LoadedKeySigner(
        signing_cert=chain[0],
        signing_key=asn1crypto.keys.PrivateKeyInfo.load(key.pkcs8),
        cert_registry=SimpleCertificateStore.from_certs(chain[1:]),
    )
    device.loaded = key.private_key
    place, style = visible_field(writer, _FIELD, drawing)
    signing = _TimedSigner(details, device, new_field_spec=place, stamp_style=style)
    signing.at = at or datetime.datetime.now(datetime.UTC)
    with _own_thread() as thread:
        output = thread.submit(signing.sign_pdf, writer).result()
    return bytes(output.getvalue())


class _LoadedKeySigner(signers.SimpleSigner):
    """pyHanko would load an RSA key twice more, and spend 0.2 s each time on validating it."""

    loaded: PrivateKey

    def sign_raw(self, data: bytes, digest_algorithm: str) -> bytes:
        if isinstance(self.loaded, rsa.RSAPrivateKey) and digest_algorithm == "sha256":
            return self.loaded.sign(data, padding.PKCS1v15(), hashes.SHA256())
        return super().sign_raw(data, digest_algorithm)


class _TimedSigner(signers.PdfSigner):
    """pyHanko would read the clock again, and state another time than the cover shows."""

    at: datetime.datetime

    def init_signing_session(self, *args: Any, **kwargs: Any) -> Any:
        session = super().init_signing_session(*args, **kwargs)
        session.system_time = self.at
        return session


def check_signature(pdf: bytes, wanted_files: tuple[str, ...] = ()) -> Signature:
    """Check that every byte is as it was signed. Whose certificate it is, the caller judges."""
    try:
        with _own_thread() as thread:
            return thread.submit(_check, pdf, wanted_files).result()
    except Exception:  # a damaged file can fail anywhere in the parsers, in any way
        return Signature(DAMAGED)


def _own_thread() -> ThreadPoolExecutor:
    """pyHanko starts an event loop, which it cannot do in a thread that already runs one."""
    return ThreadPoolExecutor(max_workers=1)


def _check(pdf: bytes, wanted_files: tuple[str, ...]) -> Signature:
    reader = PdfFileReader(io.BytesIO(pdf))
    if not reader.embedded_signatures:
        return Signature(DAMAGED if b"/ByteRange" in pdf else NOT_SIGNED)
    if len(reader.embedded_signatures) > 1:
        return Signature(SIGNED_AGAIN)
    embedded = reader.embedded_signatures[0]
    fault = _fault(pdf, embedded)
    return Signature(
        fault=fault,
        certificate=Certificate(x509.load_der_x509_certificate(embedded.signer_cert.dump())),
        signer=str(embedded.sig_object.get("/Name", "")),
        reason=str(embedded.sig_object.get("/Reason", "")),
        signed_at=embedded.self_reported_timestamp,
        files={} if fault else _embedded_files(reader, wanted_files),
    )


def _fault(pdf: bytes, embedded: validation.EmbeddedPdfSignature) -> str:
    # Judged at the time of signing, so that a signature outlives its certificate.
    context = ValidationContext(
        trust_roots=[embedded.signer_cert],
        moment=embedded.self_reported_timestamp,
        allow_fetching=False,
    )
    status = validation.validate_pdf_signature(
        embedded, context, key_usage_settings=KeyUsageConstraints(key_usage=set()), skip_diff=True
    )
    if not (status.intact and status.valid):
        return ALTERED
    start, gap_start, gap_end, rest = embedded.byte_range
    whole_file = status.coverage == validation.SignatureCoverageLevel.ENTIRE_FILE
    if not whole_file or start != 0 or gap_end + rest != len(pdf):
        return APPENDED
    if not status.bottom_line:
        return INVALID
    digest = str(embedded.reader.root.get(envelope.CERTIFICATES_KEY, ""))
    gap = pdf[gap_start:gap_end]
    if not envelope.is_untouched(gap, embedded.signed_data, embedded.signer_cert, digest):
        return CONTAINER
    return ""


def _embedded_files(reader: PdfFileReader, wanted: tuple[str, ...]) -> dict[str, bytes]:
    try:
        names = reader.root["/Names"]["/EmbeddedFiles"]["/Names"]
    except KeyError:
        return {}
    files: dict[str, bytes] = {}
    for index in range(1, len(names), 2):
        specification = names[index]
        name = str(specification.get("/UF") or specification["/F"])
        if name in wanted and name not in files:
            files[name] = specification["/EF"]["/F"].data
    return files
