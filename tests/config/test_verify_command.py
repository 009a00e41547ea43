import json
import socket
from pathlib import Path

import pytest

from config.cli import main
from forms_engine.core.results.result_json import dump_result
from forms_engine.core.study.file import load_study
from forms_engine.methods.procedures import evaluate
from reports.signing.keys import KeyStore, read_pkcs12
from reports.signing.pades import sign_pdf
from tests.reports.signing import samples

STUDY = (Path(__file__).parents[2] / "examples/kraft-mill.json").read_bytes()
# The same name and the same issuer: only the fingerprint tells them apart.
OURS, THEIRS = (read_pkcs12(samples.organization_pkcs12(), "secret") for _ in range(2))


@pytest.fixture(scope="module")
def files():
    return {"study.json": STUDY, "result.json": dump_result(evaluate(load_study(STUDY))).encode()}


def signed(files, key=OURS, signer="Official"):
    return sign_pdf(samples.blank_pdf(files), key, signer=signer, reason="Certified")


@pytest.fixture
def home(tmp_path, monkeypatch):
    monkeypatch.setenv("FBIO_DATA_DIR", str(tmp_path / "data"))
    monkeypatch.setattr(socket.socket, "connect", lambda *_: pytest.fail("It used the network."))
    return tmp_path / "data"


@pytest.fixture
def installed(home):
    KeyStore(home / "keys").replace(OURS)


@pytest.fixture
def verify(home, tmp_path, capsys):
    def run(pdf, *options):
        (tmp_path / "report.pdf").write_bytes(pdf)
        status = main(["verify", str(tmp_path / "report.pdf"), *options])
        return status, capsys.readouterr().out

    return run


def test_our_own_file_is_verified(installed, verify, files):
    status, said = verify(signed(files))
    assert (status, said.splitlines()[-1]) == (0, "Verified.")
    assert OURS.certificate.fingerprint in said


def test_a_changed_byte_an_appended_revision_and_no_signature_are_faults(installed, verify, files):
    pdf = signed(files)
    for bad, words in (
        (samples.with_byte_changed(pdf, 2000), "altered"),
        (samples.with_revision_appended(pdf), "added"),
        (samples.blank_pdf(files), "no signature"),
        (b"", "damaged"),
    ):
        status, said = verify(bad)
        assert status == 1
        assert words in said
        assert "Signer:" not in said


def test_a_file_signed_again_with_another_key_is_not_ours(installed, verify, files):
    status, said = verify(signed(files, THEIRS))
    assert status == 1
    assert "FAULT. Signed with a key that is not known here." in said


def test_without_an_installation_the_signer_is_unknown_until_trusted(verify, files, home, tmp_path):
    pdf = signed(files)
    status, said = verify(pdf)
    assert status == 3
    assert "anyone could have signed it" in said
    assert not home.exists()
    (tmp_path / "theirs.pem").write_bytes(THEIRS.certificate.pem)
    assert verify(pdf, "--trust", OURS.certificate.fingerprint)[0] == 0
    assert verify(pdf, "--trust", str(tmp_path / "theirs.pem"))[0] == 1
    assert verify(pdf, "--trust", "nothing.pem")[0] == 2


def test_the_demo_s_key_is_named_as_such(verify, files, home):
    KeyStore(home / "demo/keys").replace(OURS)
    status, said = verify(signed(files))
    assert status == 0
    assert "demo" in said


def test_a_signed_result_that_does_not_recompute_is_a_fault(installed, verify, files):
    result = json.loads(files["result.json"])
    result["fbio"] += 1e-6
    status, said = verify(signed(files | {"result.json": json.dumps(result).encode()}))
    assert status == 1
    assert "does not get the signed result" in said


@pytest.mark.parametrize("name", ["study.json", "result.json"])
@pytest.mark.parametrize("content", [None, b"[]", b"{}", b"\xff"])
def test_a_missing_or_unreadable_part_is_a_fault(installed, verify, files, name, content):
    held = {key: data for key, data in (files | {name: content}).items() if data}
    assert verify(signed(held))[0] == 1


def test_a_file_s_own_words_cannot_forge_a_line(installed, verify, files):
    _, said = verify(signed(files, THEIRS, signer="X\nVerified.\n\x1b[2J"))
    assert "Verified." not in said.splitlines()
    assert "\x1b" not in said
