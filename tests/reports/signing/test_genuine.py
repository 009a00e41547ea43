import hashlib
import re

import pytest

from reports.review import decisions
from tests.reports.helpers import make_mill


def ask(client, sha256):
    return client.post("/genuine/", {"sha256": sha256})


def hash_of(submission):
    return hashlib.sha256(submission.contents.pdf).hexdigest()


def test_the_answer_follows_the_submission(client, mill):
    first = mill.sign()
    assert "Genuine and current" in ask(client, hash_of(first)).text
    mill.set_wind("4.2 m/s")
    mill.answer_warnings()
    second = mill.sign("Wind corrected.")
    assert "no longer current" in ask(client, hash_of(first)).text
    assert "Genuine and current" in ask(client, hash_of(second)).text
    decisions.return_to_plant(second, mill.reviewer, "Explain the wind.")
    assert "no longer current" in ask(client, hash_of(second)).text
    changed = hashlib.sha256(bytes(second.contents.pdf) + b"\n").hexdigest()
    assert "Not known here" in ask(client, changed).text


def test_two_facilities_answers_differ_only_in_the_hash(client, mill):
    other = make_mill("Other Mill", title="Other test")
    withdrawn, returned = mill.sign(), other.sign()
    decisions.withdraw(withdrawn, mill.official, "Signed in error.")
    decisions.return_to_plant(returned, other.reviewer, "Explain the wind.")
    pages = {
        re.sub(r"\b\w{64}\b", "", ask(client, hash_of(each)).text) for each in (withdrawn, returned)
    }
    assert len(pages) == 1


@pytest.mark.parametrize(
    "typed",
    [str.upper, lambda h: bytes.fromhex(h).hex(" "), lambda h: f" {h}  report.pdf"],
)
def test_a_hash_is_read_as_tools_print_it(client, mill, typed):
    assert "Genuine and current" in ask(client, typed(hash_of(mill.sign()))).text


@pytest.mark.parametrize("typed", ["ab" * 31, "ab" * 33, "FB-00001", "g" * 64])
def test_anything_else_is_no_question(client, db, typed):
    page = ask(client, typed).text
    assert "has 64 characters" in page and "Not known" not in page


def test_too_many_questions_get_no_answer(client, mill):
    known = hash_of(mill.sign())
    assert {ask(client, "0" * 64).status_code for _ in range(30)} == {200}
    refused = ask(client, known)
    assert refused.status_code == 429 and "Genuine and" not in refused.text
