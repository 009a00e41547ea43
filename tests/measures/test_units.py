import pytest
from hypothesis import given
from hypothesis import strategies as st

from measures.compounds import listed_compounds
from measures.errors import InputError
from measures.units import KINDS, Quantity, convert, find_unit


# Standard factors, to seven digits.
@pytest.mark.parametrize(
    ("typed", "unit", "expected"),
    [
        ("1 MGD", "m3/s", 4.381264e-2),
        ("1 gpm", "m3/s", 6.309020e-5),
        ("1 scfm", "m3/s", 4.719474e-4),
        ("1 acres", "m2", 4046.856),
        ("1 Mgal", "m3", 3785.412),
        ("1 ft", "cm", 30.48),
        ("98.6 °F", "°C", 37),
        ("300 K", "°C", 26.85),
        ("1 mph", "m/s", 0.44704),
        ("1 hp", "kW", 0.7456999),
        ("1 ton/day", "Mg/day", 0.9071847),
        ("60 rpm", "rad/s", 6.283185),
        ("250 µg/L", "g/m3", 0.25),
        ("10.2 lb/ton", "kg/Mg", 5.1),
    ],
)
def test_conversions(typed, unit, expected):
    assert Quantity.parse(typed).to(unit) == pytest.approx(expected, rel=2e-7)


@given(st.sampled_from(list(KINDS.values())), st.floats(1e-3, 1e9), st.data())
def test_units_round_trip(units, number, data):
    first, second = (data.draw(st.sampled_from(units)).name for _ in range(2))
    assert convert(convert(number, first, second), second, first) == pytest.approx(number, rel=1e-9)
    assert Quantity.parse(str(Quantity(number, first))) == Quantity(number, first)


def test_a_name_means_one_size_in_every_kind():
    sizes = {}
    for unit in (unit for units in KINDS.values() for unit in units):
        assert sizes.setdefault(unit.name, unit) == unit


def test_spellings():
    assert find_unit("UG/L", "concentration") == find_unit("μg/l", "concentration") == "µg/L"
    assert find_unit("deg F", "temperature") == "°F"
    assert find_unit("mg/kg", "concentration") is None


def test_unlike_units_are_refused():
    with pytest.raises(InputError, match="cannot be converted"):
        Quantity(1, "MGD").to("m2")


def test_a_blank_figure_of_a_compound_stays_blank():
    compounds = listed_compounds()
    assert len(compounds) == 83
    assert compounds["67-56-1"].henry_25c == 0.289
    assert compounds["64-67-5"].dw is None
