"""The bytes that a PDF signature cannot cover: its own container.

A validator ignores much of the container (padding, version numbers, issuers' certificates), so a
byte changed there would pass. Fbio writes it in exactly one way, and checks by writing it again.
"""

import hashlib
from collections.abc import Iterable

from asn1crypto import algos, cms, x509

# The key, in the signed document catalog, of the digest of the container's certificates.
CERTIFICATES_KEY = "/Fbio_Certificates"


def certificates_digest(certificates: Iterable[x509.Certificate]) -> str:
    return hashlib.sha256(b"".join(sorted(each.dump() for each in certificates))).hexdigest()


def is_untouched(
    gap: bytes, signed_data: cms.SignedData, signer: x509.Certificate, signed_digest: str
) -> bool:
    """Whether `gap`, the part of the file outside the signed ranges, is as Fbio wrote it."""
    certificates = [choice.chosen for choice in signed_data["certificates"]]
    if certificates_digest(certificates) != signed_digest:
        return False
    container = _container(signed_data["signer_infos"][0], signer, certificates)
    return gap == b"<" + container.hex().upper().encode().ljust(len(gap) - 2, b"0") + b">"


def _container(
    found: cms.SignerInfo, signer: x509.Certificate, certificates: list[x509.Certificate]
) -> bytes:
    digest = algos.DigestAlgorithm({"algorithm": "sha256"})
    mechanism = "sha256_ecdsa" if signer.public_key.algorithm == "ec" else "sha256_rsa"
    identity = {"issuer": signer.issuer, "serial_number": signer.serial_number}
    signer_info = {
        "version": "v1",
        "sid": cms.SignerIdentifier({"issuer_and_serial_number": identity}),
        "digest_algorithm": digest,
        "signed_attrs": cms.CMSAttributes.load(found["signed_attrs"].untag().dump()),
        "signature_algorithm": {"algorithm": mechanism},
        "signature": found["signature"].native,
    }
    content = {
        "version": "v1",
        "digest_algorithms": [digest],
        "encap_content_info": {"content_type": "data"},
        "certificates": sorted(certificates, key=x509.Certificate.dump),
        "signer_infos": [signer_info],
    }
    return bytes(cms.ContentInfo({"content_type": "signed_data", "content": content}).dump())
