"""A test against the unit's earlier signed tests."""

import datetime
from dataclasses import replace

import pytest

from facilities import changes
from facilities.models import Determination
from forms_engine.core.study.file import dump_study, load_study
from forms_engine.methods.checks.facts import read_as, times
from forms_engine.methods.checks.review import review_record
from forms_engine.methods.procedures import evaluate
from forms_engine.studies import plain_events, plain_facility, plain_unit
from measures.units import Quantity
from tests.factories import make_event, make_unit
from tests.forms_engine.methods.checks.planting import later, planted, slip, warnings


def next_quarter(study, **data):
    """The same test again after its own signing, by way of a study file."""
    (test,) = evaluate(study).determinations
    test = replace(test, data={**test.data, **data})
    unit = replace(study.unit, determinations=(*study.unit.determinations, test))
    return load_study(dump_study(replace(later(study, 91), unit=unit)))


def test_a_like_quarter_is_quiet():
    assert not warnings(planted(next_quarter(slip("tank.sound")), times(1.25), "/sample/"))


def test_a_whole_column_that_only_history_can_show():
    study = planted(next_quarter(slip("mill.sound")), times(0.1), "biomass")
    (warning,) = warnings(study)
    assert (warning.code, len(warning.all_places)) == ("unlike-earlier-tests", 3)
    assert "last signed test had about 143 mg/L" in warning.message
    assert "ten times too low" in warning.message


def test_depths_retyped_in_feet():
    (warning,) = warnings(planted(next_quarter(slip("mill.sound")), read_as("ft"), "depth"))
    assert "They seem to be in m." in warning.message
    assert "With 4.5 m, the result would be the same." in warning.message


def test_a_later_test_is_no_history():
    study = later(next_quarter(slip("mill.sound")), -200)
    assert not warnings(planted(study, times(0.1), "biomass"))


def test_a_test_without_usual_values_still_gives_its_fbio():
    (warning,) = warnings(next_quarter(slip("mill.sound"), usual={}, fbio=0.7))
    assert warning.code == "better-than-earlier-tests"


@pytest.mark.django_db
def test_the_recorded_days_stand_in_for_a_test_that_kept_no_usual_values():
    unit = make_unit(zones=1)
    then = make_event(unit, date=datetime.date(2025, 3, 3), biomass=Quantity(150, "mg/L"))
    now = make_event(unit, date=datetime.date(2025, 6, 2), biomass=Quantity(1500, "mg/L"))
    data = {"first": str(then.date), "last": str(then.date), "fbio": 0.9}
    stored = changes.save(Determination(unit=unit, kind="test", data=data), None)
    events = plain_events(unit.events.filter(pk=now.pk))
    found = review_record(plain_facility(unit.facility), plain_unit(unit), events)
    assert [f.place for f in found if f.code == "unlike-earlier-tests"] == [
        "event/2025-06-02/biomass"
    ]
    stored.refresh_from_db()
    assert stored.data == data
