import datetime
import json

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from facilities import changes, event_edits, people, places
from facilities.compounds import compounds_for
from facilities.models import Change, Compound, Determination, Recovery, Stream, Zone
from measures.units import Quantity
from tests.factories import make_event, make_facility, make_member, make_sample, make_unit


@pytest.fixture
def unit(db):
    return make_unit(zones=1)


@pytest.fixture
def preparer(client, unit):
    user = make_member(unit.facility, "preparer")
    client.force_login(user)
    return user


def as_posted(response):
    """What the browser would post from an edit page that nobody typed in."""
    form, data = response.context["form"], {}
    for field in form:
        value = field.value()
        if isinstance(value, Quantity):
            data[field.name], data[f"{field.name}_unit"] = value.number, value.unit
        elif value not in (None, "") and value is not False:
            data[field.name] = value
    return data


def zone_url(unit):
    return f"{unit.get_absolute_url()}zones/{unit.zones.get().pk}/"


def test_edits_to_different_fields_are_both_kept(client, unit, preparer):
    mine = as_posted(client.get(zone_url(unit)))
    theirs = unit.zones.get()
    theirs.aerators = 14
    changes.save(theirs, None)
    answer = client.post(zone_url(unit), mine | {"depth": "5"}, follow=True)
    assert "has been kept" in answer.text
    zone = unit.zones.get()
    assert (zone.aerators, zone.depth) == (14, Quantity(5, "m"))


def test_edits_to_one_field_are_shown_before_either_wins(client, unit, preparer):
    mine = as_posted(client.get(zone_url(unit))) | {"depth": "5", "name": "Inlet end"}
    theirs = unit.zones.get()
    theirs.depth = Quantity(12, "ft")
    changes.save(theirs, make_member(unit.facility, "official"))
    answer = client.post(zone_url(unit), mine)
    [message] = answer.context["form"].errors["depth"]
    assert message.startswith("Official")
    assert "“12 ft”" in message
    assert 'value="Inlet end"' in answer.text
    assert unit.zones.get().depth == Quantity(12, "ft")
    client.post(zone_url(unit), mine | {"seen": answer.context["form"]["seen"].value()})
    assert unit.zones.get().depth == Quantity(5, "m")


@pytest.mark.parametrize(
    ("typed", "field"),
    [
        ({"depth": "0"}, "depth"),
        ({"area": "wide"}, "area"),
        ({"aerators": "-1"}, "aerators"),
        ({"aerators": ""}, "aerators"),
        ({"backmix": "1e999"}, "backmix"),
        ({"submerged_air": "2 m3/s"}, "submerged_air"),
        ({"turbulent_area": "1,700 m2"}, "turbulent_area"),
        ({"name": "a\0b"}, "name"),
    ],
)
def test_a_bad_value_gets_its_message_and_everything_typed_stays(
    client, unit, preparer, typed, field
):
    data = as_posted(client.get(zone_url(unit))) | {"fetch": "1,234.50", "fetch_unit": "m"}
    answer = client.post(zone_url(unit), data | typed)
    assert list(answer.context["form"].errors) == [field]
    assert 'value="1,234.50"' in answer.text
    assert Zone.objects.get().version == 1


def test_an_unlikely_depth_is_saved_with_a_warning(client, unit, preparer):
    data = as_posted(client.get(zone_url(unit))) | {"depth": "16"}
    assert "over 15 m is unlikely" in client.post(zone_url(unit), data, follow=True).text
    assert "over 15 m is unlikely" in client.get(zone_url(unit)).text


def test_a_facility_adds_a_compound_with_its_source(client, unit, preparer):
    url = f"{unit.facility.get_absolute_url()}compounds/edit/"
    ethanol = {"name": "Ethanol", "cas": "64-17-5", "henry_25c": "0.28", "source": "A handbook"}
    for wrong in ({"source": ""}, {"cas": "64-17-6"}, {"cas": "67-56-1"}, {"name": "METHANOL"}):
        assert list(client.post(url, ethanol | wrong).context["form"].errors) == list(wrong)
    client.post(url, ethanol)
    compound = compounds_for(unit.facility)["64-17-5"]
    assert (compound.henry_25c, compound.dw) == (0.28, None)
    assert compound.source_of("henry_25c") == "Supplied by the facility: A handbook"
    assert len(compounds_for(make_facility())) == 83

    make_sample(make_event(unit), "inlet", "1 mg/L", "64-17-5")
    url = f"{unit.facility.get_absolute_url()}compounds/{Compound.objects.get().pk}/delete/"
    assert "cannot be deleted" in client.post(url, {"seen": client.get(url).context["seen"]}).text


def test_a_facility_fills_only_what_the_table_leaves_blank(client, unit, preparer):
    url = f"{unit.facility.get_absolute_url()}compounds/edit/?key=127-18-4"
    listed = compounds_for(unit.facility)["127-18-4"]
    client.post(url, {"table_36_list": "2", "henry_25c": "1", "source": "The agency's letter"})
    filled = compounds_for(unit.facility)["127-18-4"]
    assert (listed.table_36_list, filled.table_36_list) == (None, 2)
    assert filled.henry_25c == listed.henry_25c


def test_a_stream_names_the_row_that_is_wrong(client, unit, preparer):
    url = f"{unit.get_absolute_url()}streams/new/"
    data = {
        "name": "Condensate",
        "group": "1",
        "concentrations_0": ["Benzene", "", "Toluene"],
        "concentrations_1": ["12", "", ""],
        "concentrations_2": ["ug/L", "", "mg/L"],
    }
    assert "Row 3: Enter a number." in client.post(url, data).text
    client.post(url, data | {"concentrations_1": ["12", "", "1,100"]})
    assert Stream.objects.get().quantities() == {
        "71-43-2": Quantity(12, "µg/L"),
        "108-88-3": Quantity(1100, "mg/L"),
    }
    assert 'value="1100"' in client.get(url.replace("new", str(Stream.objects.get().pk))).text


def test_no_result_is_corrected_by_two_recovery_studies(client, unit, preparer):
    url = f"{unit.get_absolute_url()}recoveries/new/"
    data = {"compound": "67-56-1", "method": "8015", "matrix": "Influent", "locations": ["inlet"]}
    data |= {"spikes_0": ["145", "150"], "spikes_1": ["100", ""], "spikes_2": ["50", "50"]}
    client.post(url, data)
    assert "Another study already corrects" in client.post(url, data).text
    assert Recovery.objects.get().spikes == [
        {"spiked": 145, "unspiked": 100, "spike": 50},
        {"spiked": 150, "unspiked": None, "spike": 50},
    ]


def test_a_recovery_study_is_named_by_its_compound(unit):
    changes.save(Compound(facility=unit.facility, key="own", name="Solvent A"), None)
    studies = [
        Recovery(unit=unit, compound=key, method="GC", matrix="influent")
        for key in ("67-56-1", "own")
    ]
    assert list(map(str, studies)) == ["Methanol by GC in influent", "Solvent A by GC in influent"]


def test_only_a_determination_on_paper_is_retracted_by_hand(client, unit, preparer):
    url = f"{unit.get_absolute_url()}determinations/"
    client.post(f"{url}new/", {"outcome": "mixed", "reference": "Letter 12", "date": "2020-03-04"})
    paper = Determination.objects.get()
    assert paper.kind == "mixing"
    assert (paper.data["thoroughly_mixed"], paper.data["enhanced"]) == (True, False)
    signed = changes.save(Determination(unit=unit, kind="mixing", source_evaluation=1), None)
    assert client.post(f"{url}{signed.pk}/retract/").status_code == 404
    client.post(f"{url}{paper.pk}/retract/")
    assert list(Determination.objects.filter(retracted=True)) == [paper]


def test_a_unit_has_one_event_a_day(client, unit, preparer):
    url = f"{unit.get_absolute_url()}events/new/"
    assert client.post(url, {"date": "2025-03-04"}).url == unit.events.get().get_absolute_url()
    page = client.post(url, {"date": "2025-03-04"}).text
    assert "already has an event" in page
    assert f'<a href="{unit.events.get().get_absolute_url()}">Open that event' in page
    assert client.post(url, {"date": "03/05/2025"}).context["form"].errors["date"]


def test_other_apps_hear_of_a_new_date(client, unit, preparer, monkeypatch):
    heard = []
    monkeypatch.setattr(event_edits, "on_redate", [lambda e, old, _: heard.append(f"{old} {e}")])
    url = f"{make_event(unit).get_absolute_url()}date/"
    client.post(url, as_posted(client.get(url)) | {"date": "2025-07-01"})
    assert heard == ["2025-06-02 2025-07-01"]


def test_a_results_details_keep_the_plants_clock(client, unit, preparer):
    sample = make_sample(make_event(unit), "inlet", "5 mg/L")
    url = f"{sample.event.get_absolute_url()}results/{sample.pk}/"
    client.post(
        url, as_posted(client.get(url)) | {"qualifier": "J", "sampled_at": "2025-06-02T23:30"}
    )
    sample.refresh_from_db()
    assert (sample.qualifier, sample.sampled_at) == ("J", datetime.datetime(2025, 6, 2, 23, 30))


@pytest.mark.parametrize(
    ("place", "fragment"),
    [
        ("facility/minimum_fbio", "minimum_fbio"),
        ("unit/width", "width"),
        ("zone/1/aerator_power", "aerator_power"),
        ("compound/127-18-4/table_36_list", "table_36_list"),
        ("event/2025-06-02/wind", "wind"),
        ("event/2025-06-02/zone/1/biomass", "zone-1-biomass"),
        ("event/2025-06-02/sample/outlet/71-43-2", "outlet-71-43-2"),
        ("stream/1/flow", "flow"),
        ("stream/1/concentrations", "concentrations"),
        ("unit/zones", "zones"),
        ("streams", "streams"),
        ("recoveries", "recoveries"),
    ],
)
def test_a_place_leads_to_its_input(client, unit, preparer, place, fragment):
    make_event(unit)
    changes.save(Stream(unit=unit, name="Stripper feed"), None)
    target = client.get(places.url_for(unit, place)).url
    assert target.endswith(f"#{fragment}")
    assert f'id="{fragment}"' in client.get(target).text
    client.force_login(make_member(unit.facility, "viewer"))
    assert client.get(places.url_for(unit, place), follow=True).status_code == 200


@pytest.mark.parametrize("place", ["zone/7/depth", "event/2001-01-01/wind", "event/soon/wind"])
def test_a_place_that_is_gone_says_so(client, unit, preparer, place):
    assert "no longer part" in client.get(places.url_for(unit, place), follow=True).text


def test_the_log_shows_markup_as_text_and_survives_a_damaged_entry(client, unit, preparer):
    unit.name = "<script>x</script>"
    changes.save(unit, preparer)
    url = f"{unit.facility.get_absolute_url()}log/"
    assert json.loads(Change.objects.last().before) == {"name": "Basin"}
    assert "<del>Basin</del> → <ins>&lt;script&gt;" in client.get(url).text
    assert "is intact" in client.get(f"{url}check/").text
    with connection.cursor() as cursor:
        cursor.execute("UPDATE facilities_change SET after = '[', record = 'x' WHERE sequence = 2")
    assert "Unreadable entry" in client.get(url).text
    assert "Entry 2 has been altered" in client.get(f"{url}check/").text


def test_no_pages_query_count_grows_with_the_rows(client, unit, preparer):
    event = make_event(unit)
    make_sample(event, "inlet", "1 mg/L")
    facility = unit.facility.get_absolute_url()
    urls = ["/", facility, f"{facility}log/", unit.get_absolute_url(), event.get_absolute_url()]
    urls += [f"{unit.get_absolute_url()}events/", f"{event.get_absolute_url()}results/"]

    def counts():
        found = {}
        for url in urls:
            with CaptureQueriesContext(connection) as queries:
                assert client.get(url).status_code == 200
            found[url] = len(queries)
        return found

    few = counts()
    for run in range(2, 8):
        make_sample(event, "outlet", "1 mg/L", run=run)
        make_sample(make_event(unit), "inlet", "1 mg/L")
        make_unit(unit.facility)
        people.set_roles(make_unit().facility, preparer, ["viewer"], None)
    assert counts() == few


def test_the_next_zone_offers_the_units_of_the_last(client, unit, preparer):
    fields = client.get(f"{unit.get_absolute_url()}zones/new/").context["form"].fields
    assert unit.facility.preferred_units == "US"
    assert [fields[name].widget.unit for name in ("area", "depth", "fetch")] == ["m2", "m", "ft"]
