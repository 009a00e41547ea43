"""The stored log, and the values that it shares with sampling events."""

import pytest
from django.core.exceptions import ValidationError

from compliance.models import DowntimeNote, OperatingRange, Parameter
from compliance.monitoring.records import monitoring_of, timeline_of
from compliance.monitoring.saving import DayEdit, add_standard_parameters, save_days
from facilities import chain, changes
from facilities.grid.cells import Content, FieldCell, Grid
from facilities.models import Event, LoggedDay
from forms_engine import record_findings
from forms_engine.methods.monitoring.excursions import find_excursions
from forms_engine.studies import build_study, plain_events
from measures.errors import InputError
from measures.readings import parse_reading, typed_reading
from reports.submissions.changed_records import has_changed
from tests import factories
from tests.forms_engine.helpers import codes
from tests.forms_engine.methods.monitoring.helpers import on
from tests.reports.helpers import make_mill

DAY = on("06-02")


@pytest.fixture
def unit(db):
    made = factories.make_unit(zones=2)
    add_standard_parameters(made, None)
    return made


def enter(unit, day=DAY, correcting=False, **texts):
    values = {key: text and parse_reading(text) for key, text in texts.items()}
    save_days(unit, [DayEdit(day, values)], None, correcting=correcting)


def both(unit, field="flow"):
    """As the log and as an evaluation see it."""
    (day,), (event,) = monitoring_of(unit).days, plain_events(unit.events.all())
    return day.readings[field], str(getattr(event, field))


def flow_cell(unit):
    return FieldCell(Grid(unit.events.get()), "flow")


def test_a_logged_value_serves_the_event_and_is_corrected_from_either_page(unit):
    enter(unit, flow="25 MGD")
    event = factories.make_event(unit, DAY, flow=None)
    assert both(unit) == ("25 MGD", "25 MGD")
    assert plain_events(unit.events.all())[0].source == "Flow from the daily log"
    cell = flow_cell(unit)
    assert (str(cell.read()), cell.hint()) == ("25 MGD", "log")
    cell.write(Content("26", "MGD"), None)
    assert (str(cell.read()), *both(unit)) == ("26 MGD",) * 3
    enter(unit, flow="27 MGD")
    assert both(unit) == ("27 MGD", "27 MGD")
    with pytest.raises(ValidationError, match="Clear it there"):
        flow_cell(unit).write(Content(), None)
    assert Event.objects.get().version == event.version


def test_an_event_s_value_serves_the_log_and_is_corrected_from_either_page(unit):
    factories.make_event(unit, DAY)
    assert both(unit) == ("25 MGD", "25 MGD")
    enter(unit, correcting=True, flow="26 MGD")
    assert both(unit) == ("26 MGD", "26 MGD")
    flow_cell(unit).write(Content("27", "MGD"), None)
    assert both(unit) == ("27 MGD", "27 MGD")


def test_an_import_that_differs_changes_no_event_and_both_sides_warn(db):
    mill = make_mill()
    unit = mill.evaluation.unit
    add_standard_parameters(unit, None)
    enter(unit, flow="21 MGD", temperature="86 °F")
    assert both(unit) == ("21 MGD", "25 MGD")
    assert codes(mill.result()).count("log-and-event-differ") == 1
    for findings in (
        record_findings.of_log(unit, monitoring_of(unit)),
        record_findings.of_event(unit, DAY),
    ):
        assert any("log has 21 MGD, and the sampling event has 25" in f.message for f in findings)
    flow_cell(unit).write(Content(), None)
    assert both(unit) == ("21 MGD", "21 MGD")
    assert "log-and-event-differ" not in codes(mill.result())


def test_a_log_that_only_fills_an_unused_blank_leaves_a_signed_test_unchanged(db):
    mill = make_mill()
    unit, event = mill.evaluation.unit, Event.objects.get()
    event.biomass = None
    changes.save(event, None)
    signed = build_study(mill.evaluation)
    add_standard_parameters(unit, None)
    enter(unit, flow="25 MGD", biomass="150 mg/L", bod="20 mg/L")
    assert not has_changed(signed, build_study(mill.evaluation))
    enter(unit, flow="30 MGD")
    assert has_changed(signed, build_study(mill.evaluation))


def test_an_event_measured_zone_by_zone_takes_no_day_s_value(unit):
    factories.make_reading(
        factories.make_event(unit, DAY, temperature=None), 1, temperature="30 °C"
    )
    enter(unit, temperature="92 °F")
    assert both(unit, "temperature") == ("92 °F", "None")


@pytest.mark.parametrize(
    ("day", "texts", "message"),
    [
        (DAY, {"bod": "20 hp"}, "cannot be converted"),
        (DAY, {"ph": "7"}, "not among the parameters"),
        (DAY, {"hours": "25"}, "0 to 24"),
        (DAY, {"temperature": "300 °F"}, "not liquid"),
        (on("2190-01-01"), {"bod": "20 mg/L"}, "has not come yet"),
        (on("0025-01-01"), {"bod": "20 mg/L"}, "not in the years"),
    ],
)
def test_a_bad_day_is_refused_with_the_good_ones(unit, day, texts, message):
    good = DayEdit(on("06-01"), {"bod": parse_reading("20 mg/L")})
    bad = DayEdit(day, {key: parse_reading(text) for key, text in texts.items()})
    with pytest.raises(InputError, match=message):
        save_days(unit, [good, bad], None)
    assert not LoggedDay.objects.exists()


def test_typed_readings():
    typed = [str(typed_reading(text, "hp")) for text in ("2,025", "< 4", "1500 kw")]
    assert typed == ["2025 hp", "<4 hp", "1500 kW"]
    with pytest.raises(InputError, match="give the limit"):
        typed_reading("nd", "mg/L")


def test_zero_hours_are_kept_and_an_emptied_day_goes(unit):
    enter(unit, hours="0")
    assert LoggedDay.objects.get().hours == 0
    enter(unit, hours=None)
    assert not LoggedDay.objects.exists()


def test_records_that_would_change_the_meaning_of_others_are_refused(half_year):
    unit = half_year.evaluation.unit
    bod = unit.parameters.get(key="bod")
    with pytest.raises(changes.InUse):
        changes.delete(bod, None)
    bod.measured_in = "g/L"
    overlapping = DowntimeNote(unit=unit, first=on("12-10"), last=on("12-15"), cause="known")
    twin = OperatingRange(unit=unit, parameter=bod, start=on("07-01"), maximum=50)
    for record in (bod, overlapping, twin, Parameter(unit=unit, key="other", name="MLVSS")):
        with pytest.raises(ValidationError):
            changes.save(record, None)


def test_pages_find_the_excursions_in_a_fixed_number_of_queries(
    half_year, django_assert_max_num_queries
):
    with django_assert_max_num_queries(11):
        timeline = timeline_of(half_year.evaluation.unit, on("2026-01-01"))
    found = find_excursions(timeline, subpart_s=True)
    assert [(each.hours, each.is_cleared) for each in found] == [
        (24, True),
        (96, False),
        (11, False),
    ]
    assert "not signed in this installation" in found[0].results[0].reference
    assert len(timeline.missed) == 4


def test_the_records_go_with_their_unit_and_the_log_tells_of_it(half_year):
    changes.delete(half_year.evaluation.unit, None)
    assert not (LoggedDay.objects.exists() or Parameter.objects.exists())
    deleted = half_year.facility.changes.filter(action="deleted")
    assert deleted.filter(record__startswith="facilities.loggedday").count() == 183
    assert chain.verify(half_year.facility).intact
