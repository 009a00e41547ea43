import json

from django.urls import reverse

from facilities import changes
from reports.models import Contents
from reports.views import submission as view
from tests.reports.test_pages import sign_url

EFFECT = "With the default, "
CHOICE = "Temperature adjustment of Henry"


def depart(mill):
    mill.edit(entries={"kl-settings": {"lines": {"adjustment": {"value": "none"}}}})
    zone = mill.evaluation.unit.zones.first()
    zone.oxygen_rating = 1.5
    changes.save(zone, mill.preparer)
    mill.answer_warnings()


def test_the_plant_the_signer_and_the_reviewer_see_each_effect(client, mill):
    depart(mill)
    client.force_login(mill.official)
    pages = [client.get(url).text for url in (mill.evaluation.get_absolute_url(), sign_url(mill))]
    client.force_login(mill.reviewer)
    pages.append(client.get(mill.sign().get_absolute_url()).text)
    for page in pages:
        assert CHOICE in page
        assert "Oxygen transfer rating, zone 1" in page
        assert page.count(EFFECT) == 2
        assert "With none of these departures" in page


def test_typing_works_out_no_effect(client, mill):
    depart(mill)
    client.force_login(mill.preparer)
    url = reverse("evaluations:save", args=[mill.facility.pk, mill.evaluation.pk])
    page = client.post(f"{url}?tab=overview", {"edits": "[]"}).json()["html"]
    assert CHOICE in page
    assert EFFECT not in page


def test_a_submission_frozen_without_its_choices_shows_them(client, mill, monkeypatch):
    depart(mill)
    submission = mill.sign()
    brief = json.loads(Contents.objects.get().brief) | {"changed_defaults": []}
    del brief["all_departures"]
    monkeypatch.setattr(view, "read_brief", lambda contents: brief)
    client.force_login(mill.reviewer)
    assert CHOICE in client.get(submission.get_absolute_url()).text
