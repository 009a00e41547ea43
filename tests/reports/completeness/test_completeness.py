import hashlib
import io
import re
from dataclasses import replace

import pypdf
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from facilities import changes
from forms_engine.attachments import attachment_bytes
from forms_engine.core.study.file import dump_study, load_study
from forms_engine.editing.requests import Upload
from forms_engine.editing.saving import keep_named_files
from forms_engine.opening import open_study
from forms_engine.studies import build_study
from reports.completeness.checklist import absent, imports_not_attached
from reports.pdf import embedded
from reports.pdf.completeness import absence_in_a_line
from reports.submissions import changed_records, submitting
from tests import factories
from tests.facilities.importing.helpers import import_file
from tests.reports.helpers import make_mill

LAB = b"%PDF the lab's report"
LAB_HASH = hashlib.sha256(LAB).hexdigest()


def page_of(mill):
    return f"{mill.evaluation.get_absolute_url()}contents/"


def attach(client, mill, *holds, data=LAB):
    client.force_login(mill.preparer)
    file = SimpleUploadedFile("lab <b>.pdf", data)
    return client.post(page_of(mill) + "attach/", {"file": file, "holds": holds})


def describe(client, mill, **texts):
    client.force_login(mill.preparer)
    url = f"{mill.evaluation.unit.get_absolute_url()}descriptions/"
    seen = client.get(url).context["form"]["seen"].value()
    return client.post(f"{url}?next={page_of(mill)}", texts | {"seen": seen})


def study_of(mill):
    mill.evaluation.refresh_from_db()
    return build_study(mill.evaluation)


def import_oxygen(mill, date=None):
    text = f"Date,Zone 1 DO (mg/L)\n{date or mill.evaluation.events[0]},2.1\n"
    return import_file(mill.evaluation.unit, text, "log.csv")


def test_the_signed_report_holds_what_was_supplied_and_says_what_was_not(client, db):
    mill = make_mill()
    assert describe(client, mill, purpose="Quarterly <b>test</b>.").url == page_of(mill)
    attach(client, mill, "lab-report", "chain-of-custody")
    log = import_oxygen(mill)
    mill.answer_warnings()
    client.force_login(mill.official)
    before_signing = client.get(f"{mill.evaluation.get_absolute_url()}sign/")
    assert len(before_signing.context["absent"]) == 7
    assert "Field sampling sheets" in before_signing.text

    submission = mill.sign()
    pdf = pypdf.PdfReader(io.BytesIO(submission.contents.pdf))
    words = " ".join(" ".join(page.extract_text() for page in pdf.pages).split())
    assert "Quarterly <b>test</b>." in words and LAB_HASH in words
    assert re.search(r"Chain of custody Attachment \d Field sampling sheets Absent", words)
    assert "63.455" not in words  # the mill is under a permit's limit alone
    inside = {pdf.attachments[name][0] for name in pdf.attachments if name.startswith("attach")}
    kept = {bytes(file.data) for file in submission.files.all()}
    assert inside == kept == {LAB, log.content()}


def test_a_study_without_them_is_written_as_before(mill):
    assert not re.search("purpose|holds|attachments", dump_study(study_of(mill)))
    assert len(absent(study_of(mill))) == 10


def test_a_file_stays_until_it_is_removed(client, mill):
    attach(client, mill, "lab-report")
    attach(client, mill, "calibrations")
    keep_named_files(mill.evaluation, [], mill.preparer)  # as every edit of a form does
    assert [file.holds for file in study_of(mill).attachments] == [("lab-report", "calibrations")]
    assert "lab &lt;b&gt;.pdf" in client.get(page_of(mill)).text
    client.post(f"{page_of(mill)}{LAB_HASH}/", {"action": "remove"})
    assert attachment_bytes(mill.evaluation) == {}


def test_a_slip_attaches_nothing_and_says_why(client, mill, monkeypatch):
    assert "Tick what the file holds" in attach(client, mill).text
    assert "not empty" in attach(client, mill, "other", data=b"").text
    monkeypatch.setattr(embedded, "MOST_MEGABYTES", 1)
    assert "at most 1 MB" in attach(client, mill, "other", data=bytes(2**20 + 1)).text
    assert not mill.evaluation.attachments.exists()
    assert "at most 5000 characters" in describe(client, mill, methods="x" * 5001).text


def test_only_files_that_gave_these_events_a_value_are_attached(client, mill):
    import_oxygen(mill, "2020-01-06")
    assert study_of(mill).attachments == ()
    log = import_oxygen(mill)
    assert [file.sha256 for file in study_of(mill).attachments] == [log.sha256]
    client.force_login(mill.preparer)
    client.post(f"{page_of(mill)}{log.sha256}/", {"action": "leave-out"})
    assert study_of(mill).attachments == ()
    assert imports_not_attached(study_of(mill)) == [log.name]
    assert "1 imported file" in absence_in_a_line(study_of(mill))
    assert "Left out" in client.get(page_of(mill)).text
    client.post(f"{page_of(mill)}{log.sha256}/", {"action": "include"})
    assert imports_not_attached(study_of(mill)) == []
    assert len(study_of(mill).attachments) == 1


def test_a_study_file_carries_them_to_another_facility(client, mill):
    describe(client, mill, methods="NCASI DI/MEOH-94.03.", process="Kraft pulping.")
    attach(client, mill, "lab-report")
    log = import_oxygen(mill)
    study = load_study(dump_study(study_of(mill)))
    uploads = [Upload("lab <b>.pdf", LAB), Upload("log.csv", log.content())]
    opened, _ = open_study(factories.make_facility("Second"), study, None, uploads)
    there = build_study(opened)
    assert (there.unit, there.attachments) == (study.unit, study.attachments)

    opened, notes = open_study(factories.make_facility("Third"), study, None)
    assert "Laboratory's report and raw data" in absent(build_study(opened))
    assert any("under Descriptions and attachments" in note for note in notes)


def test_words_for_the_next_report_do_not_call_a_signed_one_into_question(client, mill):
    import_oxygen(mill)
    mill.answer_warnings()
    signed = changed_records.signed_study(mill.sign())
    describe(client, mill, purpose="Third quarter.", description="Dredged in July.")
    assert not changed_records.has_changed(signed, study_of(mill))
    assert not changed_records.has_changed(
        replace(signed, attachments=()), study_of(mill)
    )  # as in 1.0.0
    assert submitting.already_submitted(mill.evaluation, study_of(mill)) is None
    attach(client, mill, "chain-of-custody")
    assert changed_records.has_changed(signed, study_of(mill))


def test_a_description_changed_after_the_preview_bars_that_preview(mill):
    preview = submitting.request_preview(mill.evaluation, mill.official)
    unit = mill.evaluation.unit
    unit.purpose = "Changed."
    changes.save(unit, mill.preparer)
    with pytest.raises(submitting.StalePreview):
        submitting.require_current(preview)
