import html
import io

import pypdf
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from reports.jobs import notifications, worker
from reports.models import Rendering, SignatureAgreement, Submission
from reports.review import decisions
from reports.signing.keys import read_pkcs12
from reports.signing.pades import sign_pdf
from reports.submissions import keyring
from reports.verification.recomputing import recompute
from tests import factories
from tests.accounts.helpers import code_for, give_second_factor
from tests.conftest import PASSWORD
from tests.reports.helpers import make_mill
from tests.reports.signing import samples

CERTIFY = {"password": PASSWORD, "certify": "on"}


def sign_url(mill):
    return reverse("reports:sign", args=[mill.facility.pk, mill.evaluation.pk])


@pytest.fixture
def preview(client, mill):
    client.force_login(mill.official)
    url = client.post(sign_url(mill), {"note": ""}).url
    worker.render_next()
    return url


def test_the_agreement_comes_first_and_only_once(client, db):
    mill = make_mill(agreed=False)
    client.force_login(mill.official)
    agreement = client.get(sign_url(mill)).url
    terms = {"title": "Mill manager", "agree": "on"}
    assert "not correct" in client.post(agreement, terms | {"password": "wrong"}).text
    assert not SignatureAgreement.objects.exists()
    assert client.post(agreement, terms | {"password": PASSWORD}).url == sign_url(mill)
    assert "Check your answers" in client.get(sign_url(mill)).text
    assert "handwritten signature" in SignatureAgreement.objects.get().text


def test_signing_needs_the_password_and_the_certification(client, preview):
    page = client.get(preview).text
    assert "information and belief formed after reasonable inquiry" in page
    assert "criminal penalties" in page
    assert "not correct" in client.post(preview, CERTIFY | {"password": "wrong"}).text
    assert "Tick the box" in client.post(preview, {"password": PASSWORD}).text
    assert not Submission.objects.exists()


def test_a_double_click_with_a_one_time_code_gives_one_receipt(client, mill, preview):
    give_second_factor(mill.official)
    assert client.post(preview, CERTIFY | {"code": "000000"}).status_code == 200
    shown = client.get(preview + "preview.pdf").content
    both = [client.post(preview, CERTIFY | {"code": code}) for code in [code_for()] * 2]
    url = Submission.objects.get().get_absolute_url()
    assert [response.url for response in both] == [url + "receipt/"] * 2
    assert client.get(url + "signed.pdf").content.startswith(shown)


def test_a_change_after_the_preview_is_named_and_the_note_is_kept(client, mill):
    client.force_login(mill.official)
    preview = client.post(sign_url(mill), {"note": "A long note."}).url
    worker.render_next()
    mill.set_wind("12 mph")
    refused = client.post(preview, CERTIFY)
    assert refused.status_code == 409
    assert all(words in refused.text for words in ("Nothing was signed", "8 mph", "12 mph"))
    assert "A long note." in client.get(sign_url(mill)).text


def test_what_bars_signing_is_listed_and_cannot_be_posted_past(client, mill):
    mill.set_wind("25 m/s")
    client.force_login(mill.official)
    page = client.get(sign_url(mill)).text
    assert "cannot be signed yet" in page
    assert "Continue to the PDF" not in page
    assert "no answer" in client.post(sign_url(mill)).text
    assert not Rendering.objects.exists()


def test_a_draft_shows_progress_and_then_downloads(client, mill):
    client.force_login(mill.viewer)
    url = client.post(sign_url(mill).replace("sign", "draft")).url
    assert "<progress" in client.get(url).text
    assert client.get(url + "draft.pdf").status_code == 404
    worker.render_next()
    assert client.get(url, headers={"HX-Request": "true"})["HX-Refresh"] == "true"
    assert client.get(url + "draft.pdf").content.startswith(b"%PDF")


def test_a_preview_is_not_to_be_had_as_a_draft_or_by_another_official(client, mill, preview):
    client.force_login(factories.make_member(mill.facility, "official"))
    assert client.get(preview + "preview.pdf").status_code == 404
    assert client.get(preview.replace("previews", "drafts") + "draft.pdf").status_code == 404


def test_the_plant_sees_what_changed_since_signing_and_the_reviewer_does_not(client, mill):
    url = mill.sign().get_absolute_url()
    mill.set_wind("17.25 mph")
    client.force_login(mill.preparer)
    assert "17.25 mph" in client.get(url).text
    assert "has changed" in client.get(sign_url(mill).replace("sign", "submissions")).text
    client.force_login(mill.reviewer)
    for page in (url, url + "forms/", "/inbox/"):
        assert "17.25" not in client.get(page).text
        assert "changed since" not in client.get(page).text.lower()


def test_a_later_engine_that_differs_is_reported_and_the_signed_figures_stay(
    client, mill, monkeypatch
):
    submission = mill.sign()
    url, signed = submission.get_absolute_url(), submission.outcome.split()[-1]
    client.force_login(mill.reviewer)
    assert "Same result" in client.get(url).text
    mill.set_wind("40 mph")
    different = mill.result()
    today = different.shown(different.fbio)
    assert today != signed
    monkeypatch.setattr("reports.verification.recomputing.evaluate", lambda study: different)
    monkeypatch.setattr("reports.views.submission.recompute_stored", recompute)
    page = client.get(url).text
    assert "Differs" in page
    assert f">{signed}<" in page
    assert f">{today}<" not in page
    form = client.get(url + "forms/fbio-mean~67-56-1/").text
    assert f"{submission.fbio:.7f}" in form
    assert "does not get the result" in form
    assert client.get(url + "trace/", {"of": different.fbio.key}, follow=True).status_code == 200


def test_a_return_needs_a_reason_and_a_late_decision_keeps_what_was_typed(client, mill):
    submission = mill.sign()
    url = submission.get_absolute_url() + "decide/"
    client.force_login(mill.reviewer)
    assert "Say what the plant must" in client.post(url, {"decision": "return"}).text
    decisions.withdraw(submission, mill.official, "Signed in error.")
    page = client.post(url, {"decision": "return", "reason": "A careful reason."}).text
    assert "is now withdrawn" in page
    assert "A careful reason." in page


@pytest.mark.parametrize("query", ["to=999", "to=x", "to=" + "9" * 30, "of=nothing"])
def test_a_comment_on_nothing_is_not_found(client, mill, query):
    url = mill.sign().get_absolute_url()
    client.force_login(mill.reviewer)
    assert client.post(f"{url}comment/?{query}", {"text": "Why?"}).status_code == 404


def test_the_inbox_spans_facilities_filters_and_shows_no_others(client, mill):
    other, foreign = make_mill("Other Mill", minimum_fbio=0.999), make_mill("Foreign Mill")
    other.facility.memberships.create(user=mill.reviewer, role="reviewer")
    accepted, short, hidden = mill.sign(), other.sign(), foreign.sign()
    decisions.accept(accepted, mill.reviewer)
    client.force_login(mill.reviewer)

    def listed(**filters):
        return list(client.get("/inbox/", filters).context["page"])

    assert listed() == [short, accepted]
    assert listed(status="accepted") == listed(facility=mill.facility.pk) == [accepted]
    assert listed(verdict="not-met") == listed(words="other june") == [short]
    assert listed(facility=hidden.facility_id) == listed(since="2999-01-01") == []
    assert listed(since="soon") == []
    assert "Foreign" not in client.get("/inbox/").text


def test_the_inbox_s_queries_do_not_grow_and_opening_a_submission_reads_its_news(client, mill):
    def queries():
        with CaptureQueriesContext(connection) as captured:
            client.get("/inbox/")
        return len(captured)

    client.force_login(mill.reviewer)
    first = mill.sign()
    few = queries()
    for wind in ("9 mph", "10 mph"):
        mill.set_wind(wind)
        mill.sign("Corrected.")
    assert queries() == few
    assert notifications.unread(mill.reviewer).count() == 3
    client.get(first.get_absolute_url())
    assert notifications.unread(mill.reviewer).count() == 2
    client.post("/inbox/read/")
    assert not notifications.unread(mill.reviewer)


def test_the_page_checks_an_uploaded_pdf(client, mill):
    def check(data):
        return client.post("/verify/", {"pdf": SimpleUploadedFile("a.pdf", data)}).text

    submission = mill.sign()
    pdf = bytes(submission.contents.pdf)
    unsigned = pdf[: pdf.index(b"%%EOF") + 6]
    foreign_key = read_pkcs12(samples.organization_pkcs12(), "secret")
    decisions.withdraw(submission, mill.official, "Signed in error.")
    client.force_login(mill.reviewer)
    assert "<strong>Verified." in check(pdf)
    assert "<strong>withdrawn" in check(pdf)
    for bad, words in (
        (samples.with_byte_changed(pdf, 900), "altered"),
        (sign_pdf(unsigned, foreign_key, signer="Official", reason=""), "not known here"),
        (pdf[:200], "damaged"),
    ):
        assert "Not verified" in check(bad)
        assert words in check(bad)
    client.force_login(factories.make_user("stranger"))
    assert "withdrawn" not in check(pdf)


def test_an_administrator_installs_the_organization_s_key(
    client, administrator, settings, tmp_path
):
    def install(file_password):
        file = SimpleUploadedFile("key.p12", samples.organization_pkcs12())
        fields = {
            "source": "file",
            "file": file,
            "file_password": file_password,
            "password": PASSWORD,
        }
        return client.post("/certificates/replace/", fields)

    settings.KEYS_DIR = tmp_path
    first = keyring.key_store().current().certificate
    client.force_login(administrator)
    assert "password is wrong" in install("other").text
    no_file = client.post("/certificates/replace/", {"source": "file", "password": PASSWORD})
    assert "Choose the file" in no_file.text
    assert install("secret").status_code == 302
    assert keyring.key_store().current().certificate.subject == "Example Mill"
    client.logout()
    assert first.fingerprint in client.get("/certificates/").text
    assert client.get(f"/certificates/{first.fingerprint}.pem").content == first.pem


def test_markup_stays_text_in_pages_pdfs_and_mail(client, mail_server):
    markup = '<b onclick="x()">{{ 7 }}&amp;</b>'
    mill = make_mill(f"Mill {markup}", title=f"Title {markup}")
    type(mill.official).objects.update(full_name=f"Name {markup}\r\nBcc: x@example.org")
    for user in (mill.official, mill.reviewer):
        user.refresh_from_db()
    first = mill.sign(f"Note {markup}")
    asked = decisions.comment(first, mill.reviewer, f"Comment {markup}", on=mill.result().fbio)
    decisions.return_to_plant(first, mill.reviewer, f"Reason {markup}")

    client.force_login(mill.official)
    url = first.get_absolute_url()
    pages = ["", "receipt/", "forms/", "withdraw/", f"answer/?to={asked.pk}"]
    for page in (*(url + each for each in pages), "/inbox/", sign_url(mill)):
        text = client.get(page).text
        assert "<b onclick" not in text
        assert html.escape(markup) in text

    reader = pypdf.PdfReader(io.BytesIO(first.contents.pdf))
    front = "".join("".join(page.extract_text().split()) for page in reader.pages[:2])
    for label in ("Mill", "Title", "Name", "Note"):
        assert "".join(f"{label} {markup}".split()) in front

    notifications.mail_due()
    letters = [letter.message() for letter in mail_server]
    assert {letter.get_content_type() for letter in letters} == {"text/plain"}
    assert not any(letter["Bcc"] for letter in letters)
    assert any(f"Comment {markup}" in letter.body for letter in mail_server)
