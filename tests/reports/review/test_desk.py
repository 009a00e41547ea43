"""What helps a reviewer, an auditor and an administrator to find their way."""

from dataclasses import replace

from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from compliance.trend import signed_results
from facilities import changes
from facilities.models import Determination
from forms_engine.models import Evaluation
from reports.review import decisions
from tests.forms_engine.web.helpers import text_of
from tests.reports.helpers import add_day


def read(client, user, url, **query):
    client.force_login(user)
    return text_of(client.get(url, query).content.decode())


def sign_another_test(mill):
    first = mill.evaluation
    later = Evaluation(
        unit=first.unit,
        procedure=first.procedure,
        title="Later test",
        compounds=first.compounds,
        events=[str(add_day(first.unit).date)],
    )
    other = replace(mill, evaluation=changes.save(later, mill.preparer))
    other.answer_warnings()
    return other.sign()


def approve_on_paper(mill, data):
    paper = Determination(unit=mill.evaluation.unit, kind="test", data=data, reference="A letter")
    changes.save(paper, mill.preparer)


def test_a_submission_stands_beside_the_units_other_submissions_only(client, mill):
    first = mill.sign()
    approve_on_paper(mill, {"first": "2020-01-01", "last": "2020-01-01", "fbio": 0.9})
    assert "other submissions" not in read(client, mill.reviewer, first.get_absolute_url())
    second = sign_another_test(mill)
    page = read(client, mill.reviewer, first.get_absolute_url())
    assert f"Test: {second}" in page and "this submission" in page and "A letter" not in page
    decisions.withdraw(second, mill.official, "Wrong basin")
    assert str(second) not in read(client, mill.reviewer, first.get_absolute_url())


def test_a_signed_test_takes_the_place_of_the_same_test_on_paper(mill):
    signed, established = mill.sign(), mill.evaluation.unit.determinations
    approve_on_paper(mill, established.get(kind="test").data)
    assert [each.submission for each in signed_results(established.all())] == [signed]


def test_a_withdrawn_submission_offers_no_decision_and_no_withdrawal(client, mill):
    signed = mill.sign()
    decisions.withdraw(signed, mill.official, "Wrong basin")
    for user, page in ((mill.reviewer, "decide/"), (mill.official, "withdraw/")):
        client.force_login(user)
        assert client.get(signed.get_absolute_url() + page).url == signed.get_absolute_url()


def test_another_kind_of_file_is_not_called_altered(client, mill):
    client.force_login(mill.reviewer)
    response = client.post("/verify/", {"pdf": SimpleUploadedFile("results.csv", b"a,b")})
    assert "“results.csv” is not a PDF." in response.text


def test_the_change_log_is_searched_and_folds_new_records(client, mill):
    mill.set_wind("17.5 mph")
    mill.sign()

    def log(**query):
        return read(
            client, mill.viewer, reverse("facilities:log", args=[mill.facility.pk]), **query
        )

    assert " values Reference" in log(words="signed")
    found = log(words="preparer 17.5")
    assert "17.5 mph" in found and "Signed submission" not in found
    assert "No entry matches" in log(until="2001-01-01")
    assert "before the first day" in log(since="2020-01-02", until="2020-01-01")
    assert "Enter a valid date" in log(since="soon")


def test_an_account_lists_its_roles(client, mill, administrator):
    person = reverse("accounts:person", args=[mill.official.pk])
    for user, url in ((administrator, person), (mill.official, "/account/")):
        assert "Example Mill Signing official" in read(client, user, url)


def test_inviting_someone_who_has_an_account_says_so(client, mill, administrator):
    client.force_login(administrator)
    typed = {"email": mill.viewer.email, "full_name": "Another name", "roles": "preparer"}
    response = client.post(
        reverse("facilities:people", args=[mill.facility.pk]), typed, follow=True
    )
    assert f"{mill.viewer} already has an account" in response.text


def test_a_units_evaluations_say_what_became_of_them(client, mill):
    unit = mill.evaluation.unit.get_absolute_url()
    pages = (unit, f"{unit}evaluations/")
    assert all("Draft" in read(client, mill.preparer, page) for page in pages)
    submission = mill.sign()
    for page in pages:
        words = read(client, mill.preparer, page)
        assert "Draft" not in words and f"{submission} Awaiting review" in words


def test_one_who_only_reviews_has_no_link_to_facilities(client, mill):
    inbox = reverse("reports:inbox")
    assert "Facilities" in read(client, mill.preparer, inbox)
    assert "Facilities" not in read(client, mill.reviewer, inbox)
