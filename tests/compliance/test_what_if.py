from django.db import connection
from django.test.utils import CaptureQueriesContext

from facilities import changes
from tests.compliance.helpers import UNSAFE_DAY
from tests.factories import make_member
from tests.forms_engine.web.helpers import text_of


def page(client, basin, **asked):
    response = client.get(basin.url("what_if"), asked)
    assert response.status_code == 200
    return text_of(response.content.decode())


def test_a_viewer_gets_a_prediction_and_nothing_is_written(client, basin):
    client.post(basin.url("unsafe_day"), UNSAFE_DAY)
    client.force_login(make_member(basin.unit.facility, "viewer"))
    unchanged = page(client, basin)
    assert "fbio 0.8903 0.8903" in unchanged and "zone 1 47.13 47.13" in unchanged
    assert "Was 108 mg/L" in unchanged and "Was 98 °F" in unchanged
    with CaptureQueriesContext(connection) as queries:
        changed = page(client, basin, inlet="300 mg/L")
    assert all(query["sql"].startswith("SELECT") for query in queries)
    assert "fbio 0.8903 0.6" in changed
    assert "inlet concentration" in changed and "Oxygen limitation" in changed
    assert "Lowest load at this production" in changed


def test_bad_input_gives_a_message_and_no_numbers(client, basin):
    for asked in (
        {"flow": "fast"},
        {"biomass": "0 mg/L"},
        {"zone-1-aerators_running": "15"},
        {"flow": "3"},
    ):
        text = page(client, basin, **asked)
        assert "There is no prediction" in text and "Margin" not in text
    assert "starts from the latest" in page(client, basin, event="2001-01-01")
    assert " nan" not in page(client, basin, flow="1e29 MGD", inlet="1e-29 mg/L").lower()


def test_a_day_with_missing_inputs_links_to_them(client, basin):
    event = basin.unit.events.latest("date")
    event.wind = None
    changes.save(event, None)
    assert "Missing: Wind speed, 2025-06-15" in page(client, basin)


def test_other_limits(client, basin):
    facility = basin.unit.facility
    for option, minimum, words in (
        ("", None, "This needs a verdict"),
        ("permit", 0.9, "Highest load that meets the limit"),
        ("s-percent", None, "Percent reduction, against 92"),
    ):
        facility.option, facility.minimum_fbio = option, minimum
        changes.save(facility, None)
        assert words in page(client, basin)
