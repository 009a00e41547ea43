import pytest

from forms_engine.core.study.file import study_from_json, study_to_json
from forms_engine.methods.appendix_e.what_if import Scenario, what_if
from forms_engine.methods.procedures import evaluate
from measures.errors import InputError
from measures.units import Quantity
from tests.forms_engine.helpers import codes
from tests.forms_engine.methods.studies import mill, with_events

# (10 / 2) ** (1 / 7) is 1.258499.
AT_2_M = {"wind": Quantity(4, "m/s"), "wind_height": Quantity(2, "m")}
AT_10_M = {"wind": Quantity(5.033996, "m/s")}


@pytest.mark.parametrize("name", ["kraft-mill", "kraft-mill-unsafe-day"])
def test_a_wind_with_a_height_counts_as_its_equal_at_10_m(name):
    def fbio(**wind):
        return evaluate(with_events(mill(name, days=1), **wind)).fbio.number

    assert fbio(**AT_2_M) == pytest.approx(fbio(**AT_10_M), rel=1e-7)
    assert fbio(**AT_2_M) != pytest.approx(fbio(wind=AT_2_M["wind"]), rel=1e-5)


def test_the_conversion_is_one_step_with_its_source():
    result = evaluate(with_events(mill(days=1), **AT_2_M))
    [step] = [value for value in result.values if value.label.startswith("Wind at 10 m")]
    assert [operand.role for operand in step.operands] == ["wind", "wind_height"]
    assert "Shore Protection Manual" in step.note


def test_a_height_beyond_the_formulas_range_is_warned_of():
    study = with_events(mill(days=1), wind_height=Quantity(33, "m"))
    assert "unlikely" in codes(evaluate(study))
    assert "unlikely" not in codes(evaluate(with_events(study, wind_height=Quantity(33, "ft"))))


def test_the_wind_of_a_what_if_is_at_10_m():
    study = with_events(mill("kraft-mill-unsafe-day"), **AT_2_M)
    outcome = what_if(study, Scenario(AT_10_M))
    assert outcome.predicted.fbio.number == pytest.approx(outcome.today.fbio.number, rel=1e-7)


def test_the_study_file_holds_a_height_only_where_there_is_one():
    assert "wind_height" not in study_to_json(mill())["events"][0]
    study = with_events(mill(days=1), **AT_2_M)
    assert study_from_json(study_to_json(study)) == study
    with pytest.raises(InputError, match="must be above zero"):
        study_from_json(study_to_json(with_events(study, wind_height=Quantity(0, "m"))))
