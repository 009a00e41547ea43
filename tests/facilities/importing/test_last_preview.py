import pytest

from facilities.importing import committing, last_preview, previews
from facilities.models import Sample
from tests.facilities.importing.helpers import HEADER, send

FILE = f"{HEADER}\nInlet,03/04/2025,Methanol,104,mg/L"


@pytest.fixture
def previewed(unit, monkeypatch):
    monkeypatch.setattr(last_preview, "_WORTH_KEEPING", 1)
    upload = send(unit, FILE, **{"date-order": "day-first"})
    return upload, previews.preview(upload).plan.fingerprint()


def test_a_file_just_previewed_is_not_parsed_again(previewed, monkeypatch):
    monkeypatch.delattr(last_preview, "read_events")
    committing.commit(*previewed, None)
    assert str(Sample.objects.get().event.date) == "2025-04-03"


def test_it_is_parsed_again_once_an_answer_has_changed(previewed):
    upload, fingerprint = previewed
    upload.answers = {"date-order": "month-first"}
    upload.save()
    with pytest.raises(committing.StalePreview):
        committing.commit(upload, fingerprint, None)
