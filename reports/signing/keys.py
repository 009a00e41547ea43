"""The installation's signing key, and every certificate that it has ever signed with."""

import datetime
import secrets
from dataclasses import dataclass
from pathlib import Path

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec, rsa
from cryptography.hazmat.primitives.serialization import pkcs12

from accounts.keys import read_or_create
from measures.errors import InputError
from reports.signing.certificates import Certificate

PrivateKey = rsa.RSAPrivateKey | ec.EllipticCurvePrivateKey

# PDF readers judge a signature that has no time stamp by today's date, so it must outlive records.
OWN_CERTIFICATE_LIFE = datetime.timedelta(days=30 * 365)


@dataclass(frozen=True, slots=True)
class SigningKey:
    private_key: PrivateKey
    certificate: Certificate
    issuers: tuple[Certificate, ...] = ()

    @property
    def pkcs8(self) -> bytes:
        return self._private_bytes(serialization.Encoding.DER)

    @property
    def pem(self) -> bytes:
        chain = b"".join(each.pem for each in (self.certificate, *self.issuers))
        return self._private_bytes(serialization.Encoding.PEM) + chain

    def _private_bytes(self, encoding: serialization.Encoding) -> bytes:
        return self.private_key.private_bytes(
            encoding, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
        )

    def require_valid_now(self) -> None:
        certificate = self.certificate
        if not certificate.valid_from <= _now() <= certificate.valid_until:
            raise InputError(
                f"The certificate “{certificate.subject}” is valid only from "
                f"{certificate.valid_from:%Y-%m-%d} to {certificate.valid_until:%Y-%m-%d}. "
                "An administrator must install a current one."
            )


def make_key() -> SigningKey:
    """A new key with a self-issued certificate, which can sign documents and nothing else."""
    private_key = rsa.generate_private_key(public_exponent=65537, key_size=3072)
    label = f"Fbio installation {secrets.token_hex(4)}"
    name = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, label)])
    usage = x509.KeyUsage(
        digital_signature=True,
        content_commitment=True,
        key_encipherment=False,
        data_encipherment=False,
        key_agreement=False,
        key_cert_sign=False,
        crl_sign=False,
        encipher_only=False,
        decipher_only=False,
    )
    public_key = private_key.public_key()
    certificate = (
        x509.CertificateBuilder()
        .subject_name(name)
        .issuer_name(name)
        .public_key(public_key)
        .serial_number(x509.random_serial_number())
        .not_valid_before(_now() - datetime.timedelta(days=1))
        .not_valid_after(_now() + OWN_CERTIFICATE_LIFE)
        .add_extension(x509.BasicConstraints(ca=False, path_length=None), critical=True)
        .add_extension(usage, critical=True)
        .add_extension(x509.SubjectKeyIdentifier.from_public_key(public_key), critical=False)
        .sign(private_key, hashes.SHA256())
    )
    return SigningKey(private_key, Certificate(certificate))


def read_pkcs12(data: bytes, password: str) -> SigningKey:
    """An organization's key. The usual faults are named here; `trial` finds any others."""
    try:
        private_key, certificate, issuers = pkcs12.load_key_and_certificates(
            data, password.encode() or None
        )
    except ValueError:
        raise InputError(
            "The password is wrong, or this is not a PKCS#12 file (.p12 or .pfx)."
        ) from None
    if private_key is None or certificate is None:
        raise InputError("The file must hold both a private key and its certificate.")
    if not isinstance(private_key, PrivateKey):
        raise InputError("The key must be RSA or ECDSA, which PDF readers can check.")
    if certificate.public_key_algorithm_oid == x509.PublicKeyAlgorithmOID.RSASSA_PSS:
        raise InputError(
            "The key is restricted to RSA-PSS, which Fbio does not sign with. "
            "Ask its issuer for an ordinary RSA or ECDSA certificate."
        )
    least = 2048 if isinstance(private_key, rsa.RSAPrivateKey) else 256
    if private_key.key_size < least:
        raise InputError(f"The key has {private_key.key_size} bits and needs at least {least}.")
    for extension in certificate.extensions:
        usage = extension.value
        if isinstance(usage, x509.KeyUsage) and not (
            usage.digital_signature or usage.content_commitment
        ):
            raise InputError("The certificate's key usage does not allow signatures.")
    key = SigningKey(private_key, Certificate(certificate), tuple(map(Certificate, issuers)))
    key.require_valid_now()
    return key


class KeyStore:
    """Files in the keys directory. Replacing the key destroys it and keeps its certificate."""

    def __init__(self, directory: Path) -> None:
        self.directory = Path(directory)
        self._key_file = self.directory / "signing-key.pem"

    def current(self) -> SigningKey:
        """The key in use, made on first need."""
        data = read_or_create(self._key_file, lambda: make_key().pem)
        # The check that is skipped guards against hostile keys, and takes 0.2 s.
        private_key = serialization.load_pem_private_key(
            data, password=None, unsafe_skip_rsa_key_validation=True
        )
        assert isinstance(private_key, PrivateKey)
        certificate, *issuers = map(Certificate, x509.load_pem_x509_certificates(data))
        self._remember(certificate)
        return SigningKey(private_key, certificate, tuple(issuers))

    def replace(self, key: SigningKey) -> None:
        self._remember(key.certificate)
        draft = self.directory / f".new-{secrets.token_hex(8)}"
        read_or_create(draft, lambda: key.pem)
        draft.replace(self._key_file)

    def certificates(self) -> list[Certificate]:
        """Present and former certificates, newest first. Creates nothing."""
        found = [
            Certificate(x509.load_pem_x509_certificate(path.read_bytes()))
            for path in self.directory.glob("signing-certificate-*.pem")
        ]
        return sorted(found, key=lambda certificate: certificate.valid_from, reverse=True)

    def fingerprints(self) -> set[str]:
        return {certificate.fingerprint for certificate in self.certificates()}

    def _remember(self, certificate: Certificate) -> None:
        path = self.directory / f"signing-certificate-{certificate.fingerprint}.pem"
        read_or_create(path, lambda: certificate.pem)


def _now() -> datetime.datetime:
    return datetime.datetime.now(datetime.UTC)
