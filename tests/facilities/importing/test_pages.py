import io

from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from facilities import zones
from facilities.importing import previews
from facilities.importing.models import Answer, Upload
from facilities.models import Sample
from tests.facilities.importing import large_files
from tests.facilities.importing.helpers import (
    HEADER,
    LAB,
    LOG,
    import_file,
    mill_unit,
    plan_of,
    send,
)
from tests.factories import make_member

UNCLEAR = "Location,Date,Analyte,Result\nASB-2,03/04/2025,Methanol,25\nASB-2,03/04/2025,Iron,1"


def url(name, unit, key=None):
    return reverse(f"importing:{name}", args=[unit.facility_id, (key or unit).pk])


def answer(client, upload, **answers):
    posted = {f"answer:{key}": value for key, value in answers.items()}
    return client.post(
        url("answers", upload.unit, upload), posted | {"skip_compounds": ""}, follow=True
    )


def settle_unclear(client, unit):
    upload = send(unit, UNCLEAR)
    return answer(
        client,
        upload,
        **{"location:asb2": "zone-2", "unit:result": "mg/L", "date-order": "day-first"},
    )


def test_pasted_rows_are_previewed_imported_and_traced(preparer, unit):
    page = preparer.post(url("send", unit), {"text": LAB.replace(",", "\t")}, follow=True)
    upload = page.context["upload"]
    assert "140 new values on 16 days" in page.text
    for _ in range(2):
        preparer.post(url("commit", unit, upload), {"fingerprint": page.context["fingerprint"]})
    assert Sample.objects.count() == 140
    row = preparer.get(Sample.objects.get(source__endswith="row 14").source_url)
    assert ("E", "Result", "ND") in row.context["cells"]
    assert "Non-detect, qualifier U, MDL 1 mg/L" in row.text
    assert preparer.get(url("file", unit, upload)).text == LAB.replace(",", "\t")
    assert "140 values" in preparer.get(url("undo", unit, upload)).text
    assert "has been undone" in preparer.post(url("undo", unit, upload), follow=True).text
    assert not Sample.objects.exists()


def test_a_refused_file_is_not_kept_and_pasted_text_is_not_lost(preparer, unit):
    page = preparer.post(url("send", unit), {"file": SimpleUploadedFile("r.csv", b"%PDF-1.7")})
    assert "This is a PDF" in page.text
    assert "%PDF pasted" in preparer.post(url("send", unit), {"text": "%PDF pasted"}).text
    assert not Upload.objects.exists()


def test_answers_are_asked_once_for_the_facility(preparer, unit):
    assert "Which location is “ASB-2”?" in preparer.get(send(unit, UNCLEAR).get_absolute_url()).text
    assert "1 new value on 2025-04-03" in settle_unclear(preparer, unit).text
    unit.facility.refresh_from_db()
    later = UNCLEAR.replace("03/04", "05/06")
    assert [(e.date.month, e.subject) for e in plan_of(unit, later).writes] == [
        (6, "Zone 2, Methanol")
    ]
    assert plan_of(mill_unit(unit.facility, "Other basin"), later).counts == {"skipped": 2}
    assert plan_of(mill_unit(), later) is None


def test_remembered_answers_can_be_changed_and_forgotten(preparer, unit):
    settle_unclear(preparer, unit)
    known = Answer.objects.get(key="location:asb2")
    assert "ASB-2" in preparer.get(reverse("importing:remembered", args=[unit.facility_id])).text
    for choice in ("zone-9", "zone-3", "zone-1"):  # not offered; taken; stale
        preparer.post(url("change_answer", unit, known), {"answer": choice, "version": 1})
    assert Answer.objects.get(pk=known.pk).answer == "zone-3"
    preparer.post(url("change_answer", unit, known), {"forget": "", "version": 2})
    assert not Answer.objects.filter(pk=known.pk).exists()


def test_a_remembered_location_follows_its_zone(preparer, unit):
    settle_unclear(preparer, unit)
    zones.move_zone(unit.zones.get(number=2), 1, None)
    assert Answer.objects.get(key="location:asb2").answer == "zone-3"
    zones.remove_zone(unit.zones.get(number=3), None)
    assert not Answer.objects.filter(key="location:asb2").exists()


def test_a_zone_that_the_unit_lacks_is_asked_about_and_not_remembered_as_skipped(preparer, unit):
    upload = send(unit, f"{HEADER}\nZone 5,2025-06-02,MeOH,1,mg/L")
    assert "has no “Zone 5”" in previews.preview(upload).own.parsed.interview.open[0].text
    assert "nothing new" in answer(preparer, upload, **{"location:zone5": "skip"}).text
    assert not Answer.objects.exists()


def test_unknown_columns_can_be_assigned(preparer, unit):
    upload = send(unit, "Tag,Q (MGD)x\n2025-06-02,25")
    assert "Describe the layout" in preparer.get(upload.get_absolute_url()).text
    assert "Q (MGD)x" in preparer.get(url("answers", unit, upload)).text
    page = answer(preparer, upload, **{"column:tag": "Sample date", "column:qmgdx": "Flow"})
    assert "gives no unit" in page.text


def test_markup_in_a_file_stays_text(preparer, unit):
    upload = send(unit, f"{HEADER},<i>x\n<b>pond,2025-06-02,MeOH,1,mg/L,<u>", "<s>.csv")
    for address in (
        upload.get_absolute_url(),
        url("row", unit, upload) + "?row=2",
        url("answers", unit, upload),
    ):
        text = preparer.get(address).text
        assert "&lt;s&gt;" in text and not any(tag in text for tag in ("<b>", "<i>", "<u>", "<s>"))


def test_a_viewer_reads_but_cannot_import(client, unit):
    upload = import_file(unit, LOG)
    client.force_login(make_member(unit.facility, "viewer"))
    assert client.get(upload.get_absolute_url()).status_code == 200
    assert client.get(url("export", unit) + "?file=log.csv").status_code == 200
    assert client.post(url("undo", unit, upload)).status_code == 403
    assert client.post(url("send", unit), {"text": LOG}).status_code == 403


def test_what_does_not_exist_here_is_not_found(preparer, unit):
    ours, theirs = send(unit, LOG), send(mill_unit(), LOG)
    addresses = [url("file", unit, theirs), url("export", unit) + "?file=x"]
    addresses += [
        url("row", unit, ours) + query for query in ("?row=99", "?row=x", "?row=2&table=y")
    ]
    assert {preparer.get(address).status_code for address in addresses} == {404}


def test_only_a_file_that_was_never_imported_can_be_discarded(preparer, unit):
    for upload in (import_file(unit, LOG), send(unit, LAB)):
        preparer.post(url("discard", unit, upload))
    assert [upload.state for upload in Upload.objects.all()] == ["imported"]


def test_a_large_preview_is_paged_in_few_queries(preparer, unit, django_assert_max_num_queries):
    with django_assert_max_num_queries(45):
        page = large_files.upload_and_preview(preparer, unit, io.BytesIO(large_files.lab_file(900)))
    assert (len(page.context["page"]), page.context["page"].paginator.count) == (100, 900)
