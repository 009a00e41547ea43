import pytest

from forms_engine.methods.departures.effects import departures_of
from forms_engine.methods.procedures import evaluate
from measures.units import Quantity
from tests.forms_engine.methods.studies import mill, with_events, with_unit, with_zone


def assumed(study):
    return departures_of(study, evaluate(study)).assumed


def with_fetches(study, metres):
    for zone, each in enumerate(metres, 1):
        study = with_zone(study, zone, fetch=Quantity(each, "m"))
    return study


def test_fbio_is_shown_with_each_zones_length_and_width():
    study = with_unit(mill(days=1), width=Quantity(100, "m"))
    by_length, by_width = (each.effect.fbio for each in assumed(study))
    assert by_length == pytest.approx(
        evaluate(with_fetches(study, (160, 220, 300, 360))).fbio.number
    )
    assert by_width == pytest.approx(evaluate(with_fetches(study, (100,) * 4)).fbio.number)
    assert by_length < evaluate(study).fbio.number < by_width


def test_nothing_is_shown_where_the_fetch_is_measured_or_cannot_count():
    study = with_unit(mill(days=1), width=Quantity(100, "m"))
    assert not assumed(mill(days=1))
    assert not assumed(with_fetches(study, (150,) * 4))
    assert not assumed(with_events(study, wind=Quantity(3, "m/s")))
