import pytest

from measures.units import Quantity
from tests import factories

NAMES = ("area", "depth", "aerators", "aerator_power", "submerged_air")
UNITS = {"area_unit": "acres", "depth_unit": "ft", "aerator_power_unit": "hp"}


@pytest.fixture
def unit(db, client):
    unit = factories.make_unit()
    client.force_login(factories.make_member(unit.facility, "preparer"))
    return unit


def send(client, unit, *rows):
    cells = {
        f"zone-{number}-{name}": text
        for number, row in enumerate(rows, 1)
        for name, text in zip(NAMES, row, strict=False)
    }
    return client.post(f"{unit.get_absolute_url()}zones/", UNITS | cells, follow=True)


def test_each_row_becomes_a_zone_in_its_column_s_unit_or_its_own(client, unit):
    send(client, unit, ("4", "15", "14", "75", "2 m3/s"), ("22,000 m2", "15", "0", "", "0 scfm"))
    first, second = unit.zones.all()
    assert (first.area, second.area) == (Quantity(4, "acres"), Quantity(22000, "m2"))
    assert (first.aerators, first.aerator_power) == (14, Quantity(75, "hp"))
    assert (first.has_submerged_air, first.submerged_air) == (True, Quantity(2, "m3/s"))
    assert (second.number, second.aerators, second.has_submerged_air) == (2, 0, False)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ((), "Describe at least one zone."),
        ((("4", "15", "0"), ("5", "deep", "0")), "Zone 2, depth: “deep” is not a number."),
        ((("4", "15", "", "75"),), "Zone 1, surface aerators: Enter how many are installed, or 0."),
        ((("4", "15", "0"), (), ("4", "15", "0")), "Zone 2, surface area: This row is blank."),
    ],
)
def test_a_refused_grid_saves_nothing_and_keeps_what_was_typed(client, unit, rows, message):
    page = send(client, unit, *rows).text
    assert message in page and not unit.zones.exists()
    assert all(f'value="{text}"' in page for row in rows for text in row)


def test_a_warning_names_its_zones(client, unit):
    page = send(
        client, unit, ("4", "15", "2", "75"), ("4", "15", "0", "75"), ("4", "15", "0", "75")
    )
    assert "check “Surface aerators” of zones 2, 3. A power is given" in page.text


def test_sending_it_again_adds_no_zones(client, unit):
    send(client, unit, ("4", "15", "0"))
    assert "has described the zones already" in send(client, unit, ("4", "15", "0")).text
    assert unit.zones.count() == 1
