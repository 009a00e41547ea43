"""Trying a key out before the installation comes to depend on it."""

import io

from pyhanko.pdf_utils.writer import PageObject, PdfFileWriter

from measures.errors import InputError
from reports.signing.keys import SigningKey
from reports.signing.pades import check_signature, sign_pdf


def require_able_to_sign(key: SigningKey) -> None:
    """Sign a blank page and verify it, exactly as a submission is signed and verified."""
    try:
        fault = check_signature(sign_pdf(_blank_page(), key, signer="Trial", reason="Trial")).fault
    except InputError:
        raise
    except Exception:  # an unusual key can fail anywhere in the libraries, in any way
        fault = "failed"
    if fault:
        raise InputError(
            f"A trial signature with “{key.certificate.subject}” did not verify, so the present "
            "key stays in use. Ask its issuer for an RSA or ECDSA certificate for signing documents."
        )


def _blank_page() -> bytes:
    writer, output = PdfFileWriter(), io.BytesIO()
    writer.insert_page(PageObject(contents=[], media_box=(0, 0, 612, 792)))
    writer.write(output)
    return output.getvalue()
