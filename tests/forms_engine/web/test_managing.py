"""Starting, changing and deleting evaluations, and applying a division."""

import datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from facilities import changes
from forms_engine.division import divided
from forms_engine.methods.appendix_e.unsafe_day import UNSAFE_DAY
from forms_engine.methods.procedures import evaluate
from forms_engine.models import Evaluation
from forms_engine.studies import build_study
from tests.factories import make_event, make_sample
from tests.forms_engine.web.helpers import LivePage, attribute, example, open_example, text_of

CHOICES = {"procedure": "zone-concentrations", "compounds": "67-56-1", "first": "2025-06-02"}


def test_a_new_evaluation_takes_a_lone_unsafe_day_and_names_itself(client, enter):
    unit = enter(open_example("kraft-mill-unsafe-day")).unit
    url = f"{unit.get_absolute_url()}evaluations/new/"
    client.post(url, CHOICES | {"first": "2025-08-12"})
    assert Evaluation.objects.first().events == ["2025-08-12"]
    assert Evaluation.objects.first().title == "Zone concentrations, August 2025"


def test_a_period_takes_its_events_less_those_unticked(client, mill):
    url = f"{mill.unit.get_absolute_url()}evaluations/new/"
    assert client.get(url).context["form"].initial["last"] == "2025-06-16"
    ticks = {"listed": "2025-06-02 2025-06-03 2025-06-09", "event": ["2025-06-03", "2025-06-09"]}
    client.post(url, CHOICES | ticks | {"last": "2025-06-04"})
    assert Evaluation.objects.first().events == ["2025-06-03", "2025-06-04"]


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"procedure": "three-zones"}, "three zones, and this one has 4"),
        ({"procedure": ""}, "Choose a procedure"),
        ({"last": "2025-01-01"}, "ends before it starts"),
        ({"last": "June"}, "Enter a valid date"),
    ],
)
def test_bad_choices_are_named_and_the_rest_is_kept(client, mill, fields, message):
    response = client.post(
        f"{mill.unit.get_absolute_url()}evaluations/new/", CHOICES | {"title": "Mine"} | fields
    )
    html = response.content.decode()
    assert message in text_of(html.partition("error-summary")[2].partition("</div>")[0])
    assert 'value="Mine"' in html and Evaluation.objects.count() == 1


def test_choices_conflict_with_choices_but_not_with_entries(client, mill):
    url = f"{mill.get_absolute_url()}edit/"
    seen = client.get(url).context["seen"]
    LivePage(client, f"{mill.get_absolute_url()}forms/kl-settings/").type(
        "entry/kl-settings:J", "2"
    )
    assert client.post(url, CHOICES | {"title": "First", "seen": seen}).status_code == 302
    response = client.post(url, CHOICES | {"title": "Second", "seen": seen})
    assert "has changed these choices meanwhile, to “First”" in text_of(response.content.decode())
    client.post(url, CHOICES | {"title": "Second", "seen": response.context["seen"]})
    mill.refresh_from_db()
    assert (mill.title, mill.entries["kl-settings"]["lines"]["J"]) == ("Second", {"value": 2})


def test_missing_inputs_link_to_where_they_go(client, mill):
    event = mill.unit.events.first()
    event.wind = None
    changes.save(event, None)
    ((need, url),) = client.get(mill.get_absolute_url()).context["missing"]
    assert need.label == "Wind speed, 2025-06-02"
    assert client.get(url).url == f"{event.get_absolute_url()}#wind"
    Evaluation.objects.update(compounds=[], events=[])
    urls = [url for _, url in client.get(mill.get_absolute_url()).context["missing"]]
    assert urls == [f"{mill.get_absolute_url()}edit/#{part}" for part in ("compounds", "events")]


def test_a_trace_links_to_the_imported_row(client, mill):
    sample = mill.unit.events.first().samples.get(location="outlet")
    sample.source, sample.source_url = "lab.csv, row 12", "/imports/1/#row-12"
    changes.save(sample, None)
    html = client.get(
        f"{mill.get_absolute_url()}trace/?of=mz-5~2025-06-02~67-56-1:8"
    ).content.decode()
    assert '<a href="/imports/1/#row-12">' in html and "lab.csv, row 12" in html


def test_deleting_leaves_the_unit_and_its_events(client, mill):
    url, events = f"{mill.get_absolute_url()}delete/", mill.unit.events.count()
    client.post(url, {"seen": client.get(url).context["seen"]})
    assert (Evaluation.objects.count(), mill.unit.events.count()) == (0, events)


def test_a_division_replaces_the_zones_once_their_data_may_go(client, enter):
    evaluation = enter(open_example("chemical-plant-zones-concentrations"))
    unit, url = evaluation.unit, f"{evaluation.get_absolute_url()}division/"
    shares = evaluate(build_study(evaluation)).proposed_zones
    make_sample(make_event(unit, datetime.date(2020, 1, 1)), "zone-1", "5 mg/L")
    before = list(unit.zones.values_list("pk", flat=True))
    area = sum(zone.area.to("m2") for zone in unit.zones.all())
    assert url in client.get(evaluation.get_absolute_url()).content.decode()
    seen = client.get(url).context["seen"]
    assert "This would delete" in client.post(url, {"seen": seen}).content.decode()
    assert list(unit.zones.values_list("pk", flat=True)) == before
    client.post(url, {"seen": seen, "discard": "on"})
    assert not unit.zones.filter(pk__in=before).exists()
    assert [zone.area.to("m2") / area for zone in unit.zones.all()] == pytest.approx(
        shares, rel=1e-5
    )


@given(st.lists(st.floats(0.02, 1), min_size=1, max_size=10))
def test_a_division_keeps_the_units_area_aerators_and_air(sizes):
    zones = divided(example("kraft-mill").unit, [size / sum(sizes) for size in sizes], 0.5)
    assert sum(zone.area.to("m2") for zone in zones) == pytest.approx(104_000, rel=1e-5)
    assert sum(zone.aerators for zone in zones) == 30
    assert sum(z.submerged_air.to("m3/s") for z in zones if z.has_submerged_air) == pytest.approx(
        2, rel=1e-5
    )
    assert {str(zone.depth) for zone in zones} == {"4.5 m"}


def test_an_events_page_loads_its_sampling_checks(client, mill):
    event = mill.unit.events.first()
    url = f"{event.get_absolute_url()}checks/"
    assert url in client.get(event.get_absolute_url()).content.decode()
    assert "Nothing found" in client.get(url).content.decode()
    make_sample(event, "zone-4", "500 mg/L", replicate=2)
    assert "Methanol at zone 4 has 2 of 5" in text_of(client.get(url).content.decode())


def test_later_days_without_zone_samples_do_not_hide_the_test(client, mill):
    make_sample(make_event(mill.unit, date=datetime.date(2025, 8, 20)), "inlet", "100 mg/L")
    make_event(mill.unit, date=datetime.date(2025, 8, 21))
    make_event(mill.unit, date=datetime.date(2025, 7, 1), unsafe=True)
    url = f"{mill.unit.get_absolute_url()}evaluations/new/"
    initial = client.get(url).context["form"].initial
    assert (initial["first"], initial["last"]) == ("2025-06-02", "2025-06-16")
    events = client.get(url, {"procedure": UNSAFE_DAY.id}).context["events"]
    assert [(event["unsafe"], event["chosen"]) for event in events] == [(True, True)]
    period = {"first": "2025-06-16", "last": "2025-08-21"}
    *_, ends, log = client.post(url, period, headers={"HX-Request": "true"}).context["events"]
    assert ends["lacks_zones"] and ends["chosen"] and not log["chosen"]


def test_missing_inputs_stand_under_their_form_and_the_bar_leads_to_the_first(client, mill):
    url = f"{mill.unit.get_absolute_url()}evaluations/new/"
    response = client.post(url, CHOICES | {"procedure": "measured-biorates"}, follow=True)
    place, needs = response.context["first_missing"][0]
    assert place.endswith("(2025-06-02, Methanol)") and needs[0][0] == "Zone 1: Measured biorate"
    assert attribute(response.content.decode(), "href", "next-obstacle") == needs[0][1]
    assert "next-obstacle" not in client.get(mill.get_absolute_url()).content.decode()


def test_an_approval_on_paper_is_for_the_zones_as_they_were(client, enter):
    evaluation = enter(open_example("chemical-plant-inlet-outlet"))
    approval = {"outcome": "enhanced", "reference": "Letter 12", "date": "2025-03-20"}
    client.post(f"{evaluation.unit.get_absolute_url()}determinations/new/", approval)

    def doubts():
        findings = evaluate(build_study(evaluation)).findings
        return [f.message for f in findings if f.code == "changed-since-mixing"]

    assert doubts() == []
    zone = evaluation.unit.zones.get()
    zone.area = "2400 m2"
    changes.save(zone, None)
    assert "the area of zone 1 was 1,200 m² and is 2,400 m²" in doubts()[0]
