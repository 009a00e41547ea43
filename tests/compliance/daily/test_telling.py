"""Excursions on the home page and in mail."""

import datetime

import pytest

from compliance.excursions import mailing
from tests.factories import make_member
from tests.forms_engine.web.helpers import text_of


@pytest.fixture
def mailed(plant, settings, mailoutbox):
    settings.MAIL_IS_SET_UP, settings.SITE_URL = True, "https://fbio.example.org"
    for role in ("viewer", "reviewer"):
        make_member(plant.unit.facility, role)
    plant.with_half_year()
    return mailoutbox


def test_the_home_page_lists_what_the_log_asks_for(plant):
    plant.with_half_year()
    text = text_of(plant.client.get(plant.unit.get_absolute_url()).text)
    assert "Semiannual report of 2025-07-01 to 2025-12-31 Due by 2026-01-30" in text
    assert "The excursion of 2025-10-18 needs its cause" in text
    assert "The daily log ends on 2025-12-31" in text
    plant.type_in("2026-01-02", "biomass", "100")
    home = text_of(plant.client.get("/").text)
    assert "Act now" in home and "The excursion of 2026-01-02 needs a test" in home


def test_an_excursion_is_mailed_once_however_it_grows_or_splits(plant, mailed, monkeypatch):
    monkeypatch.setattr(mailing, "GRACE", datetime.timedelta())
    for date in ("2026-01-02", "2026-01-03", "2026-01-01"):
        plant.type_in(date, "biomass", "100")
        mailing.mail_excursions()
        mailing._looked_at.clear()  # as in another worker
        mailing.mail_excursions()
    plant.type_in("2026-01-02", "biomass", "150", seen="100")
    mailing.mail_excursions()
    (letter,) = mailed
    assert (letter.to, letter.subject) == ([plant.preparer.email], "Excursion at Basin, 2026-01-02")
    assert "MLVSS was 100 mg/L on 2026-01-02; its range is at least 120 mg/L." in letter.body
    assert f"https://fbio.example.org{plant.url('excursions')}" in letter.body


def test_a_slip_that_is_corrected_at_once_is_not_mailed(plant, mailed):
    plant.type_in("2026-01-02", "biomass", "15")
    mailing.mail_excursions()
    assert mailing.ExcursionMail.objects.count() == 1
    plant.type_in("2026-01-02", "biomass", "150", seen="15")
    mailing.mail_excursions()
    assert not mailed and not mailing.ExcursionMail.objects.exists()
