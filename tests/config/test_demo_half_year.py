import datetime
import json

import pytest
from django.conf import settings

from config.demo.dates import Calendar
from config.demo.plants import example
from forms_engine.methods.monitoring.excursions import find_excursions
from forms_engine.methods.monitoring.timeline import Timeline
from tests.compliance.daily.helpers import HALF_YEAR


@pytest.mark.parametrize("today", ["2026-01-01", "2026-06-30", "2026-12-20", "2028-08-15"])
def test_in_any_half_the_demo_has_the_case_s_summary_and_a_quiet_log_since(today):
    calendar = Calendar(datetime.date.fromisoformat(today))
    path, period = (
        settings.ASSETS_DIR / "examples/kraft-mill-half-year.json",
        calendar.last_half_year,
    )
    monitoring = example(path, calendar).monitoring
    expected = json.loads((HALF_YEAR / "expected.json").read_text())["summary"]
    assert (
        sum(Timeline(monitoring, period.first, period.last).hours.values())
        == expected["operating_hours"]
    )
    whole = Timeline(monitoring, period.first, calendar.today, calendar.today)
    found = find_excursions(whole, subpart_s=True)
    assert (len(found), sum(each.hours for each in found)) == (3, expected["exceedance_hours"])
    assert found[0].first == calendar.unsafe_day and all(each.notes for each in found)
    assert len(whole.missed) == 4 and all(map(whole.downtime_note, whole.missed))
