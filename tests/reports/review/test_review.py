import json
import shutil

import pytest
from django.core.exceptions import PermissionDenied
from django.db import connection

from facilities import changes
from measures.errors import InputError
from measures.units import Quantity
from reports.models import Notification
from reports.review import decisions, revision_comparison
from reports.signing.keys import read_pkcs12
from reports.submissions import keyring
from reports.verification import stored_copy
from tests import factories
from tests.reports.helpers import add_day
from tests.reports.signing.samples import organization_pkcs12, with_byte_changed


def told(subject):
    return {each.user for each in Notification.objects.filter(subject__contains=subject)}


def test_a_decision_is_logged_and_the_plant_is_told_once(mill):
    submission = mill.sign()
    decisions.return_to_plant(submission, mill.reviewer, "Check the wind.")
    decisions.return_to_plant(submission, mill.reviewer, "Check the wind.")
    assert told("was returned") == {mill.preparer, mill.official}
    latest, first = changes.history(submission)
    assert (first.action, latest.action, latest.user) == ("signed", "returned", mill.reviewer)
    assert json.loads(latest.before) == {"status": "submitted"}
    assert json.loads(latest.after) == {"status": "returned", "reason": "Check the wind."}


def test_what_was_withdrawn_meanwhile_cannot_be_accepted(mill):
    submission = mill.sign()
    as_the_reviewer_saw_it = type(submission).objects.get()
    decisions.withdraw(submission, mill.official, "Signed in error.")
    assert told("was withdrawn") == {mill.preparer, mill.reviewer}
    with pytest.raises(InputError, match="is now withdrawn, so it cannot be accepted"):
        decisions.accept(as_the_reviewer_saw_it, mill.reviewer)


def test_an_acceptance_can_be_taken_back_but_a_return_needs_a_new_revision(mill):
    submission = mill.sign()
    decisions.accept(submission, mill.reviewer)
    decisions.return_to_plant(submission, mill.reviewer, "The lab has reissued its report.")
    with pytest.raises(InputError, match="is now returned"):
        decisions.accept(submission, mill.reviewer)
    assert faults(submission) == {}


def test_each_act_needs_its_role_and_its_reason(mill):
    submission = mill.sign()
    for act, user in (
        (decisions.accept, mill.official),
        (decisions.return_to_plant, mill.preparer),
        (decisions.withdraw, mill.reviewer),
        (decisions.comment, mill.viewer),
    ):
        with pytest.raises(PermissionDenied):
            act(submission, user, "Because.")
    for act, user in (
        (decisions.return_to_plant, mill.reviewer),
        (decisions.withdraw, mill.official),
    ):
        with pytest.raises(InputError, match="Say"):
            act(submission, user, " ")


def test_a_comment_names_its_line_and_the_answer_reaches_the_reviewer(mill):
    submission = mill.sign()
    line = mill.result().value("mz-7~2025-06-02~67-56-1~z1:3")
    asked = decisions.comment(submission, mill.reviewer, "Why this fetch?", on=line)
    assert asked.subject.startswith("Form 7, line 3 (2025-06-02, Methanol, zone 1)")
    for _ in range(2):
        decisions.comment(submission, mill.preparer, "None was measured.", parent=asked)
    assert [answer.by_reviewer for answer in asked.answers.all()] == [False]
    assert told("answered a comment") == {mill.official, mill.reviewer}


def test_the_brief_lists_what_deserves_attention(mill):
    unit = mill.evaluation.unit
    add_day(unit)
    last = add_day(unit)
    changes.delete(last.samples.get(location="outlet"), None)
    factories.make_sample(last, "outlet", detected=False, mdl="0.5 mg/L")
    sheet = "mz-7~2025-06-02~67-56-1~z1"
    depth = next(v for v in mill.result().sheet(sheet).values() if v.number == 4.5)
    mill.edit(
        events=["2025-06-02", "2025-06-04"],
        entries={sheet: {"lines": {depth.line.key: {"value": 4.0, "reason": "Sludge survey"}}}},
    )
    mill.answer_warnings()
    brief = json.loads(mill.sign().contents.brief)
    assert [(o["shown"], o["replaced"], o["remark"]) for o in brief["overrides"]] == [
        ("4 m", "4.5 m", "Sludge survey")
    ]
    assert [item["shown"] for item in brief["non_detects"]] == ["0.5 mg/L"]
    assert ["2025-06-03" in item["what"] for item in brief["left_out"]] == [True]


def test_a_comparison_gives_each_changed_part_its_own_effect(mill):
    first = mill.sign()
    mill.set_wind("20 mph")
    effect_of_wind = mill.result().fbio.number - first.fbio
    zone = mill.evaluation.unit.zones.get(number=2)
    zone.depth = Quantity.parse("4 m")
    changes.save(zone, mill.preparer)
    mill.answer_warnings()
    second = mill.sign("Corrected.")

    compared = revision_comparison.compare(first.contents, second.contents)
    parts = {part.name: part for part in compared.parts}
    rows = {name: [(d.what, d.before, d.after) for d in p.differences] for name, p in parts.items()}
    assert rows == {
        "Unit": [("Zone 2, depth", "4.5 m", "4 m")],
        "Event of 2025-06-02": [("Wind", "8 mph", "20 mph")],
    }

    def number(text):
        return float(text.replace("−", "-"))

    assert effect_of_wind < 0
    assert number(parts["Event of 2025-06-02"].effect) == pytest.approx(effect_of_wind, rel=0.01)
    assert number(compared.days[0].change) == pytest.approx(second.fbio - first.fbio, rel=0.01)


def faults(submission):
    submission.refresh_from_db()
    return {c.name: c.words for c in stored_copy.audit(submission) if c.outcome != "passed"}


@pytest.mark.parametrize(
    ("sql", "check", "words"),
    [
        ("UPDATE reports_submission SET fbio = 0.999", "Stored copy", "the summary"),
        ("UPDATE reports_submission SET status = 'accepted'", "Stored copy", "the status"),
        ("UPDATE reports_statuschange SET reason = 'Fine.'", "Stored copy", "the status"),
        ("UPDATE reports_comment SET text = 'Fine.'", "Stored copy", "the comments"),
        ("UPDATE reports_contents SET brief = '{}'", "Stored copy", "the summary"),
        ("UPDATE reports_contents SET result = result || ' '", "Stored copy", "the result"),
        (
            "UPDATE reports_contents SET study = replace(study, '8 mph', '2 mph')",
            "Stored copy",
            "the inputs",
        ),
        (
            "UPDATE facilities_change SET actor = 'X' WHERE action = 'signed'",
            "Change log",
            "altered",
        ),
    ],
)
def test_an_alteration_in_the_database_is_detected(mill, sql, check, words):
    submission = mill.sign()
    decisions.comment(submission, mill.reviewer, "Too high.")
    decisions.return_to_plant(submission, mill.reviewer, "See my comment.")
    assert faults(submission) == {}
    with connection.cursor() as cursor:
        cursor.execute(sql)
    assert words in faults(submission)[check]


def test_an_altered_stored_pdf_is_detected_and_not_handed_out(mill, client):
    submission = mill.sign()
    with connection.cursor() as cursor:
        altered = with_byte_changed(bytes(submission.contents.pdf), 900)
        cursor.execute("UPDATE reports_contents SET pdf = %s", [altered])
    assert "altered" in faults(submission)["Signature"]
    client.force_login(mill.reviewer)
    assert client.get(submission.get_absolute_url() + "signed.pdf").status_code == 409
    assert "Do not rely" in client.get(submission.get_absolute_url() + "checks/").text


def test_an_altered_result_is_not_shown_as_the_signed_one(mill, client):
    submission = mill.sign()
    with connection.cursor() as cursor:
        altered = submission.contents.result.replace(repr(submission.fbio), "0.999")
        cursor.execute("UPDATE reports_contents SET result = %s", [altered])
    client.force_login(mill.reviewer)
    page = client.get(submission.get_absolute_url() + "forms/fbio-mean~67-56-1/")
    assert page.status_code == 409
    assert "0.999" not in page.text


def test_old_signatures_verify_after_the_key_is_replaced(mill, administrator, settings, tmp_path):
    settings.KEYS_DIR = shutil.copytree(settings.KEYS_DIR, tmp_path / "keys")
    first = mill.sign()
    key = read_pkcs12(organization_pkcs12(), "secret")
    keyring.replace_key(key, administrator)
    mill.set_wind("9 mph")
    second = mill.sign("Corrected.")
    assert second.certificate == key.certificate.fingerprint != first.certificate
    assert faults(first) == faults(second) == {}
    assert mill.facility.changes.filter(after__contains=second.certificate, user=administrator)
