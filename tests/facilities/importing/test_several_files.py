"""Files that are sent together have one preview and one commit."""

import random

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from facilities.importing import committing, previews, undoing
from facilities.importing.models import Answer, Upload
from facilities.models import Event, Sample
from tests.facilities.importing.helpers import HEADER, LAB, LOG, as_bytes, mill_unit
from tests.facilities.importing.test_pages import answer, url
from tests.factories import make_facility


def post(client, unit, query="", **files):
    sent = [SimpleUploadedFile(f"{name}.csv", as_bytes(text)) for name, text in files.items()]
    return client.post(url("send", unit) + query, {"file": sent}, follow=True)


def commit(client, page):
    upload, fingerprint = page.context["upload"], page.context["fingerprint"]
    address = url("commit", upload.unit, upload)
    return client.post(address, {"fingerprint": fingerprint}, follow=True)


def reply(client, page, *choices):
    """Answers the page's questions in their order."""
    names = [f["prefix"] + q.key for f in page.context["files"] for q in f["unanswered"]]
    upload, posted = page.context["upload"], dict(zip(names, choices, strict=True))
    return client.post(url("answers", upload.unit, upload), posted, follow=True)


def test_a_report_and_a_log_are_imported_at_once_and_undone_apart(preparer, unit):
    page = post(preparer, unit, lab=LAB, log=LOG)
    assert "316 new values on 16 days" in page.text
    assert "2 files have been imported" in commit(preparer, page).text
    lab, log = Upload.objects.order_by("pk")
    assert (lab.summary[:7], log.summary[:7]) == ("140 new", "176 new")
    assert Event.objects.first().source == "log.csv, row 2"
    assert Sample.objects.first().source_url.startswith(lab.get_absolute_url())
    undoing.undo(log, None)
    assert Sample.objects.count() == 140 and Event.objects.first().flow is None
    undoing.undo(lab, None)
    assert not Event.objects.exists()


def test_a_failure_in_the_last_file_imports_none(unit, monkeypatch):
    files = [("lab.csv", LAB.encode()), ("log.csv", LOG.encode())]
    (lab, _), refusals = previews.receive_together(unit, files, None)
    fingerprint, mark = previews.preview(lab).plan.fingerprint(), committing._mark_imported
    monkeypatch.setattr(
        committing, "_mark_imported", lambda f, *rest: mark(f, *rest) if f.upload == lab else 1 / 0
    )
    with pytest.raises(ZeroDivisionError):
        committing.commit(lab, fingerprint, None)
    assert not (refusals or Event.objects.exists() or Upload.objects.exclude(state="preview"))


def test_the_days_of_one_file_are_checked_against_those_of_another(preparer, unit):
    page = post(preparer, unit, june=LOG, extra="Date,Flow (MGD)\n2025-06-17,2.45\n")
    assert "extra.csv, row 2, column B" in page.text


def test_a_name_that_two_files_share_is_asked_about_once(preparer, unit):
    rows = [f"{HEADER}\nASB-2,2025-06-0{day},Methanol,25,mg/L" for day in (2, 3)]
    page = post(preparer, unit, first=rows[0], second=rows[1] + "\nPond,2025-06-03,MeOH,2,mg/L")
    assert "3 new values" in reply(preparer, page, "zone-2", "outlet").text


def test_files_that_differ_on_a_figure_are_settled_for_each_figure(preparer, unit):
    header = "Date,Flow (MGD),MLVSS (mg/L),Pulp (ODT/day)\n2025-06-02,"
    page = post(preparer, unit, log=f"{header}25,140,1400", other=f"{header}26,150,1400")
    assert "is 25 MGD in “log.csv”" in page.text and "fingerprint" not in page.context
    commit(preparer, reply(preparer, page, "first", "second"))
    event = Event.objects.get()
    assert (event.flow.number, event.biomass.number, event.production.number) == (25, 150, 1400)


@pytest.mark.parametrize(
    ("choice", "kept"), [("first", [130]), ("second", [140]), ("both", [130, 140])]
)
def test_files_that_differ_on_a_result(preparer, unit, choice, kept):
    row = f"{HEADER},Replicate\nInlet,2025-06-02,Methanol,%d,mg/L,1"
    commit(preparer, reply(preparer, post(preparer, unit, a=row % 130, b=row % 140), choice))
    assert [sample.value.number for sample in Sample.objects.all()] == kept


def test_a_file_cut_into_overlapping_parts_imports_as_the_whole(db):
    def imported(texts):
        basin = mill_unit(make_facility(date_convention="month-first"))
        files = [(f"{n}.csv", text.encode()) for n, text in enumerate(texts)]
        upload = previews.receive_together(basin, files, None)[0][0]
        committing.commit(upload, previews.preview(upload).plan.fingerprint(), None)
        samples = Sample.objects.filter(event__unit=basin)
        figures = basin.events.values_list("date", "flow", "zones__zone", "zones__temperature")
        results = samples.values_list("event__date", "location", "compound", "value", "mdl")
        return sorted(map(repr, [*figures, *results]))

    whole, chance = imported([LAB, LOG]), random.Random(3)
    for _ in range(3):
        parts = []
        for header, *rows in (LAB.splitlines(), LOG.splitlines()):
            start, end = sorted(chance.sample(range(1, len(rows)), 2))
            parts += ["\n".join([header, *each]) for each in (rows[:end], rows[start:])]
        assert imported(chance.sample(parts, len(parts))) == whole


def test_files_are_added_and_left_out_and_either_makes_the_preview_stale(preparer, unit):
    alone = post(preparer, unit, lab=LAB)
    page = post(preparer, unit, f"?with={alone.context['upload'].pk}", log=LOG, odd="a,b\nc,d")
    assert "odd.csv cannot be imported" in page.text and "fingerprint" not in page.context
    assert "Nothing was imported" in commit(preparer, alone).text
    page = preparer.post(url("discard", unit, Upload.objects.get(name="odd.csv")), follow=True)
    assert "316 new values" in page.text
    assert "Nothing was imported" in commit(preparer, alone).text
    preparer.post(url("discard", unit, page.context["upload"]), {"all": ""})
    assert not Upload.objects.exists()


def test_a_refused_file_is_named_and_the_others_are_kept(preparer, unit, monkeypatch):
    monkeypatch.setattr(previews, "MAX_FILES", 1)
    page = post(preparer, unit, scan="%PDF-1.7", log=LOG, lab=LAB)
    assert "scan.csv is left out. This is a PDF" in page.text and "176 new values" in page.text
    assert "lab.csv is left out. One preview takes" in page.text
    assert "b.csv: The file is empty" in post(preparer, unit, a="%PDF-1.7", b="").text


def test_the_anemometer_is_assumed_aloud_until_its_height_is_given(preparer, unit):
    page = post(preparer, unit, log=LOG)
    upload, (question,) = page.context["upload"], page.context["files"][0]["presumed"]
    assert "“33” is not a likely height" in answer(preparer, upload, **{question.key: "33"}).text
    assert not answer(preparer, upload, **{question.key: "10 m"}).context["files"][0]["presumed"]
    assert (
        'value="10 m"'
        in preparer.get(reverse("importing:remembered", args=[unit.facility_id])).text
    )
    for version, height in ((1, "high"), (1, "20 ft")):
        posted = {"answer": height, "version": version}
        preparer.post(url("change_answer", unit, Answer.objects.get()), posted)
    assert Answer.objects.get().answer == "20 ft"
