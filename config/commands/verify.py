"""`fbio verify`: needs no database, creates nothing, and never uses the network."""

import argparse

from config import locations
from measures.errors import InputError
from measures.files import read_input
from reports.signing.certificates import fingerprints_named_by
from reports.signing.keys import KeyStore
from reports.verification.signed_pdf import Verification, verify_pdf

EXIT_STATUS = {"passed": 0, "failed": 1, "unknown": 3}
MARKS = {"passed": "ok", "failed": "FAULT", "unknown": "UNKNOWN"}
CONCLUSIONS = {
    "passed": "Verified.",
    "failed": "NOT VERIFIED.",
    "unknown": "NOT VERIFIED: the file is intact, but anyone could have signed it.",
}
HOW_TO_TRUST = (
    "Get the certificate or its fingerprint from the page /certificates/ of the installation that "
    "signed, and name it with --trust."
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("pdf", metavar="PDF", help="a signed PDF, or - for standard input")
    parser.add_argument(
        "--trust",
        metavar="CERTIFICATE",
        action="append",
        help="accept this certificate (a file, or its SHA-256 fingerprint) in place of those of "
        "the installation on this machine; may be repeated",
    )
    parser.epilog = (
        "Exit status: 0 verified; 1 a fault; 2 bad input; "
        "3 intact, but there is no certificate here to compare with."
    )


def run(args: argparse.Namespace) -> int:
    trusted = _named(args.trust) if args.trust else _installed()
    verification = verify_pdf(read_input(args.pdf), trusted)
    for line in _report(verification):
        # A file's own words must not be able to forge a line or drive the terminal.
        print("".join(letter if letter.isprintable() else " " for letter in line))
    return EXIT_STATUS[verification.outcome]


def _named(names: list[str]) -> dict[str, str]:
    found = (fingerprint for name in names for fingerprint in fingerprints_named_by(name))
    return dict.fromkeys(found, "the certificate named by --trust")


def _installed() -> dict[str, str]:
    owners = {
        "demo/keys": "the key of the demo on this machine, whose data is made up",
        "keys": "a key of the installation on this machine",
    }
    try:
        return {
            fingerprint: owner
            for folder, owner in owners.items()
            for fingerprint in KeyStore(locations.base_dir() / folder).fingerprints()
        }
    except OSError as error:
        raise InputError(f"Cannot read {error.filename}: {error.strerror}. Use --trust.") from None


def _report(verification: Verification) -> list[str]:
    facts = {**verification.facts, "SHA-256": verification.sha256}
    lines = [f"{name + ':':13}{text}" for name, text in facts.items() if text]
    lines.append("")
    for check in verification.checks:
        lines.append(f"{check.name + ':':13}{MARKS[check.outcome]}. {check.words}")
        lines += [" " * 15 + detail for detail in check.details]
    lines += ["", CONCLUSIONS[verification.outcome]]
    if any(check.name == "Key" and check.outcome != "passed" for check in verification.checks):
        lines.append(HOW_TO_TRUST)
    return lines
