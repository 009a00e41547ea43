"""The engine's checks on the pages of records, imports and forms."""

import re

import pytest

from facilities import changes
from facilities.models import Stream
from tests.facilities.importing.helpers import LAB, LOG, import_file, send
from tests.factories import make_member, make_unit, make_zone
from tests.forms_engine.web.helpers import text_of
from tests.reports.helpers import make_mill, render_blank


@pytest.fixture
def unit(client, db):
    unit = make_unit()
    for aerators in (14, 10, 6):
        make_zone(unit, aerators=aerators)
    make_zone(unit, aerators=0, aerator_power=None)
    client.force_login(make_member(unit.facility, "preparer"))
    return unit


def preview(client, unit, content):
    return client.get(send(unit, content).get_absolute_url()).text


def test_sound_files_are_previewed_without_a_warning(client, unit):
    assert 'class="check ' not in preview(client, unit, LOG)
    import_file(unit, LOG)
    assert 'class="check ' not in preview(client, unit, LAB)


def test_one_new_day_is_checked_against_the_recorded_ones(client, unit):
    import_file(unit, LOG)
    page = preview(client, unit, "Date,Flow (MGD)\n2025-06-17,2.45\n")
    assert page.count('class="check ') == 1
    assert "row 2, column B (Flow (MGD))" in text_of(page)
    assert not unit.events.filter(date="2025-06-17").exists()


def test_a_preview_is_silent_on_a_recorded_slip_that_the_file_does_not_touch_or_mends(client, unit):
    import_file(unit, LOG.replace("2025-06-16,24.2,", "2025-06-16,2.42,"))
    for day in ("2025-06-17", "2025-06-16"):
        assert 'class="check ' not in preview(client, unit, f"Date,Flow (MGD)\n{day},24.2\n")


@pytest.mark.parametrize("depth", ["0", "-1", "deep", "", "1e400"])
def test_a_refused_field_does_not_hide_the_warning_on_another(client, unit, depth):
    zone = unit.zones.first()
    url = f"{unit.get_absolute_url()}checks/typed/?of=zone&key={zone.pk}"
    typed = {"area": "16000 m2", "volume": "72000 m3", "aerators": "14", "aerator_power": "900 hp"}
    page = client.post(url, typed | {"depth": depth, "depth_unit": "m", "seen": seen(client, zone)})
    assert 'data-fields="aerator_power"' in page.text
    assert unit.zones.first().version == zone.version


def seen(client, zone):
    editor = client.get(f"{zone.unit.get_absolute_url()}zones/{zone.pk}/")
    return editor.context["form"]["seen"].value()


def test_new_and_blank_records_can_be_checked(client, unit):
    stream = changes.save(Stream(unit=unit, name="Feed"), None)
    for query in (
        "of=zone&key=",
        "of=stream&key=",
        f"of=stream&key={stream.pk}",
        "of=treatmentunit",
    ):
        page = client.post(f"{unit.get_absolute_url()}checks/typed/?{query}", {"name": ""})
        assert page.status_code == 200 and 'class="check ' not in page.text


def test_a_form_shows_the_warning_on_a_recorded_value_that_it_takes_in(client, mill):
    event = mill.unit.events.get(date="2025-06-05")
    event.flow = "2.47 MGD"
    changes.save(event, None)
    link = "place/?at=event/2025-06-05/flow"
    sheets = client.get(mill.get_absolute_url()).context["result"].sheets

    def forms_of(day):
        keys = [sheet.key for sheet in sheets if day in sheet.key]
        return "".join(client.get(f"{mill.get_absolute_url()}forms/{key}/").text for key in keys)

    assert link in forms_of("2025-06-05")
    assert link not in forms_of("2025-06-06")


def test_the_checks_of_a_large_import_follow_its_preview(client, unit, monkeypatch):
    monkeypatch.setattr("forms_engine.templatetags.evaluation_panels._CHECKED_AT_ONCE", 10)
    page = send(unit, LOG.replace(",24.2,", ",2.42,")).get_absolute_url()
    assert f'hx-get="{page}checks/"' in client.get(page).text
    assert "row 16, column B" in client.get(f"{page}checks/").text


def test_the_reviewer_follows_a_warning_to_the_recorded_value(client, db, monkeypatch):
    monkeypatch.setattr("reports.jobs.rendering.render_pdf", render_blank)
    mill = make_mill()
    mill.set_wind("60 mph")
    mill.answer_warnings("A gale.")
    client.force_login(mill.reviewer)
    page = client.get(mill.sign().get_absolute_url()).text
    (link,) = re.findall(r'<a href="([^"]+)" data-trace="[^"]+">Wind speed, 2025-06-02<', page)
    assert "A gale." in page and "60 mph" in text_of(client.get(link).text)
