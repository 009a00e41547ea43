"""A study file leaves one installation and opens in another."""

import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from facilities import chain, changes
from facilities.models import Change, Determination, Facility
from forms_engine.attachments import attachment_bytes
from forms_engine.core.results.result_json import result_to_json
from forms_engine.core.study.file import study_to_json
from forms_engine.methods.procedures import evaluate
from forms_engine.models import Evaluation
from forms_engine.studies import build_study
from tests.factories import make_facility, make_member, make_unit
from tests.forms_engine.web.helpers import LivePage, example, text_of


def send(client, facility, data, **fields):
    client.force_login(make_member(facility, "preparer"))
    content = data if isinstance(data, bytes) else json.dumps(data).encode()
    url = f"{facility.get_absolute_url()}evaluations/open/"
    response = client.post(
        url, {"study": SimpleUploadedFile("study.json", content), **fields}, follow=True
    )
    return text_of(response.content.decode())


def opened(facility):
    return Evaluation.objects.get(unit__facility=facility)


def test_a_downloaded_study_gives_the_same_result_elsewhere(client, mill):
    page = LivePage(client, mill.get_absolute_url())
    page.send(
        action="override",
        target="entry/mz-5~2025-06-02~67-56-1:C.2",
        row="Zone 2",
        text="30",
        reason="Rerun",
    )
    changes.save(Determination(unit=mill.unit, kind="test", data={"fbio": 0.99}), None)
    mill.refresh_from_db()
    other = make_facility(mill.unit.facility.name)
    text = send(client, other, client.get(f"{mill.get_absolute_url()}study.json").content)
    assert "Opened “study.json”" in text and "Reason: Rerun" in text
    then, now = (result_to_json(evaluate(build_study(each))) for each in (mill, opened(other)))
    assert then == now
    assert not opened(other).unit.determinations.exists()
    assert chain.verify(other).intact
    assert changes.history(opened(other)).first().action == "opened a study file as"


def test_a_file_cannot_pass_off_a_determination_as_signed_here(client, db):
    facility = make_facility()
    send(client, facility, study_to_json(example("kraft-mill-unsafe-day")))
    (determination,) = opened(facility).unit.determinations.all()
    assert determination.source_evaluation is None
    assert determination.reference.startswith("From a study file, not signed in this installation")


def test_attachments_come_along_by_their_content_or_show_as_missing(client, mill):
    page = LivePage(client, f"{mill.get_absolute_url()}forms/kl-settings/")
    page.type("entry/kl-settings:source", "model")
    page.send(
        action="attach",
        target="entry/kl-settings:model_listing",
        file=SimpleUploadedFile("run.txt", b"KL"),
    )
    study = client.get(f"{mill.get_absolute_url()}study.json").content
    without, with_it = make_facility(), make_facility()
    text = send(client, without, study, attachments=SimpleUploadedFile("run.txt", b"another"))
    assert "“run.txt” did not come with the file" in text and "input and output listing" in text
    assert attachment_bytes(opened(without)) == {}
    send(client, with_it, study, attachments=SimpleUploadedFile("renamed.txt", b"KL"))
    assert list(attachment_bytes(opened(with_it)).values()) == [b"KL"]


def test_a_facility_with_another_limit_keeps_it_and_is_asked(client, db):
    facility = make_unit(make_facility(option="s-percent"), "Aerated stabilization basin").facility
    study = study_to_json(example("kraft-mill"))
    assert "because this facility states another limit. Nothing was added." in send(
        client, facility, study
    )
    assert facility.units.count() == 1
    assert "The results differ from the file's" in send(client, facility, study, accept="on")
    assert Facility.objects.get().option == "s-percent"
    assert opened(facility).unit.name == "Aerated stabilization basin (made-up data)"


def spoiled(change):
    study = study_to_json(example("kraft-mill"))
    change(study)
    return study


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"%PDF-1.7", "is not JSON"),
        (b"", "not empty"),
        (spoiled(lambda s: s.update(procedure="guess")), "There is no procedure “guess”"),
        (spoiled(lambda s: s.update(title="x" * 300)), "title: Ensure this value has at most 200"),
        (
            spoiled(lambda s: s["unit"]["zones"][1].update(depth="0 m")),
            "“Zone 2”, depth: This must be more",
        ),
        (spoiled(lambda s: s["events"][9]["samples"][0].update(run=0)), "of 2025-06-11, run"),
        (spoiled(lambda s: s.update(answers={"a\0": "b"})), "not text"),
        (spoiled(lambda s: s["compounds"][0].update(henry_25c=-1, key="own")), "not among"),
        (
            spoiled(
                lambda s: s["unit"].update(
                    determinations=[{"kind": "mixing", "data": {"a": float("nan")}}]
                )
            ),
            "not finite",
        ),
    ],
    ids=lambda item: item if isinstance(item, str) else "",
)
def test_a_bad_file_is_named_and_adds_nothing(client, db, data, message):
    facility = make_facility()
    assert message in send(client, facility, data)
    assert not facility.units.exists() and Facility.objects.get().option == ""
    assert set(Change.objects.values_list("action", flat=True)) == {"created"}
