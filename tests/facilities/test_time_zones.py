"""The plant's clock. At 00:30 UTC on February 15, 2026, it is 16:30 the day before on the Pacific."""

import datetime

import pytest
from django.core.exceptions import ValidationError
from django.urls import reverse

from reports.models import Notification
from reports.signing.pades import check_signature
from tests.factories import make_facility
from tests.reports.helpers import make_mill

PACIFIC = "America/Los_Angeles"
EVENING = datetime.datetime(2026, 2, 15, 0, 30, tzinfo=datetime.UTC)


@pytest.fixture
def evening(db, monkeypatch):
    monkeypatch.setattr("django.utils.timezone.now", lambda: EVENING)


@pytest.mark.parametrize(
    ("zone", "today", "first_future_day"), [(PACIFIC, 14, 15), ("Asia/Tokyo", 15, 16), ("", 15, 17)]
)
def test_today_is_the_plants(evening, zone, today, first_future_day):
    facility = make_facility(time_zone=zone)
    assert facility.today() == datetime.date(2026, 2, today)
    assert facility.is_future(datetime.date(2026, 2, first_future_day))
    assert not facility.is_future(datetime.date(2026, 2, first_future_day - 1))


def test_an_unknown_zone_is_refused(db):
    with pytest.raises(ValidationError, match="not a time zone"):
        make_facility(time_zone="Pacific")


@pytest.mark.parametrize(
    ("zone", "shown"), [(PACIFIC, "02-14 16:30:00 PST"), ("", "02-15 00:30:00 UTC")]
)
def test_the_log_is_shown_and_searched_by_the_plants_clock(evening, client, zone, shown):
    mill = make_mill(time_zone=zone)
    client.force_login(mill.viewer)
    log, day = reverse("facilities:log", args=[mill.facility.pk]), f"2026-{shown[:5]}"
    assert shown in client.get(log, {"since": day, "until": day}).text
    assert "Times are in UTC" in client.get("/").text


def test_a_signature_and_its_receipt_give_the_plants_time(db, blank_pages, client):
    # Hawaii has no summer time.
    mill = make_mill(time_zone="Pacific/Honolulu")
    submission = mill.sign()
    there = submission.signed_at - datetime.timedelta(hours=10)
    signed = check_signature(bytes(submission.contents.pdf), ()).signed_at
    assert signed == submission.signed_at
    receipt = Notification.objects.get(user=mill.official)
    assert f"{there:%Y-%m-%d at %H:%M:%S} HST (UTC−10:00)" in receipt.text
    client.force_login(mill.reviewer)
    for days, found in ((0, True), (1, False)):
        since = there.date() + datetime.timedelta(days)
        page = client.get(reverse("reports:inbox"), {"since": since})
        assert (submission in page.context["page"]) is found
