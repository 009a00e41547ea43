import datetime

import pytest

from facilities import changes
from forms_engine.first_visit import next_step
from forms_engine.methods.guide.from_record import recommend
from forms_engine.models import Evaluation
from forms_engine.recommending import recommended_for
from tests import factories
from tests.forms_engine.helpers import example

INSIDE = ("inlet", "zone-1", "zone-2", "outlet")


def sampled(option, zones, locations):
    unit = factories.make_unit(factories.make_facility(option=option), zones=zones)
    event = factories.make_event(unit)
    for location in locations:
        factories.make_sample(event, location, "5 mg/L")
    return unit


def test_the_steps_follow_the_record(db):
    unit = factories.make_unit()
    assert next_step(unit) == "zones"
    factories.make_zone(unit)
    event = factories.make_event(unit)
    assert next_step(unit) == "data"
    factories.make_sample(event, "inlet", "5 mg/L")
    changes.save(Evaluation(unit=unit, title="Mixing", procedure="thoroughly-mixed"), None)
    assert next_step(unit) == "result"
    changes.save(Evaluation(unit=unit, title="Test", procedure="c-procedure-3"), None)
    assert next_step(unit) == ""


@pytest.mark.parametrize(
    ("option", "zones", "locations", "procedure", "assumes"),
    [
        ("s-percent", 2, INSIDE, "zone-concentrations", False),
        ("g-required", 2, INSIDE, "c-procedure-5", True),
        ("", 2, INSIDE, "zone-concentrations", True),
        ("s-percent", 2, (), "zone-concentrations", False),
        ("g-required", 1, ("inlet", "outlet"), "thoroughly-mixed", False),
    ],
)
def test_the_record_alone_gives_a_recommendation(db, option, zones, locations, procedure, assumes):
    advice = recommended_for(sampled(option, zones, locations))
    assert (advice.procedure.id, "This assumes" in advice.reason) == (procedure, assumes)


def test_a_month_of_operating_figures_does_not_hide_the_samples(db):
    unit = sampled("s-percent", 2, INSIDE)
    for day in range(1, 26):
        factories.make_event(unit, datetime.date(2025, 7, day))
    assert recommended_for(unit).reason.startswith("You have samples from each zone")


@pytest.mark.parametrize(
    ("name", "last_used", "procedure"),
    [
        ("kraft-mill", "zone-model", "zone-model"),
        ("kraft-mill", "worst-case", "zone-concentrations"),
        ("kraft-mill", "c-procedure-3", "zone-concentrations"),
        ("kraft-mill-unsafe-day", "zone-concentrations", "e-unsafe-day"),
    ],
)
def test_the_last_signed_procedure_stands_while_it_suits(name, last_used, procedure):
    study = example(name)
    assert recommend(study.facility, study.unit, study.events, last_used).procedure.id == procedure


@pytest.mark.parametrize(("option", "shown"), [("s-percent", False), ("g-95", True), ("", True)])
def test_only_subpart_g_has_a_tab_of_streams(db, client, option, shown):
    unit = factories.make_unit(factories.make_facility(option=option))
    client.force_login(factories.make_member(unit.facility, "viewer"))
    page = client.get(unit.get_absolute_url()).text
    assert ('#tab-streams"' in page) == shown
    assert 'id="first-visit"' not in page
