import datetime

import pytest

from facilities import changes, inlets
from facilities.models import Inlet
from forms_engine.methods.procedures import evaluate
from forms_engine.studies import build_study
from measures.units import Quantity
from reports.review import decisions
from tests.compliance.helpers import UNSAFE_DAY
from tests.factories import make_event, make_sample
from tests.forms_engine.helpers import kraft_mill_expected
from tests.forms_engine.web.helpers import text_of

EXPECTED = kraft_mill_expected()["unsafe_day"]
LAB = dict.fromkeys(("inlet", "outlet", "acetaldehyde", "mek", "propionaldehyde"), "")


def send(client, basin, **fields):
    return client.post(basin.url("unsafe_day"), UNSAFE_DAY | {"confirmed": "on"} | fields)


def result_of(basin):
    return evaluate(build_study(basin.unit.evaluations.get(procedure="e-unsafe-day")))


def test_one_screen_gives_a_complete_evaluation_that_cites_the_signed_test(client, basin):
    response = send(client, basin)
    send(client, basin)
    assert response.url == basin.unit.evaluations.get(procedure="e-unsafe-day").get_absolute_url()
    result = result_of(basin)
    assert result.fbio.number == pytest.approx(EXPECTED["fbio"], rel=1e-6)
    assert result.missing == []
    assert all(f.code.endswith("-outside-test") for f in result.findings if f.level != "note")
    assert str(basin.signed) in result.sheet("e-characterization")["reference"].value


def test_bad_input_is_named_kept_and_saves_nothing(client, basin):
    faults = {
        "flow": ("0 MGD", "more than zero"),
        "wind": ("", "Enter this value"),
        "outlet": ("ND", "with its limit"),
        "inlet": ("lots", "not a number"),
        "mek": ("0 mg/L", "never zero"),
        "zone-2-aerators_running": ("11", "only 10 installed"),
        "zone-1-temperature": ("300 °F", "not liquid"),
    }
    response = send(client, basin, **{name: typed for name, (typed, _) in faults.items()})
    errors = response.context["form"].errors
    assert errors.keys() == faults.keys()
    assert all(words in errors[name][0] for name, (_, words) in faults.items())
    assert b'value="lots"' in response.content and b'value="High wind"' in response.content
    for date in ("2999-01-01", "0001-01-01", "soon", ""):
        assert "date" in send(client, basin, date=date).context["form"].errors
    assert "temperature" in send(client, basin, **{"zone-4-temperature": ""}).context["form"].errors
    assert basin.unit.events.count() == 3


def test_the_screen_takes_a_second_inlet(client, basin):
    inlet = Inlet(unit=basin.unit, name="Condensate", zone=1, regulated=True)
    inlets.save_inlet(inlet, None, {"inlet_1_regulated": False})
    others = {f"{name}-2": UNSAFE_DAY[name] for name in ("acetaldehyde", "mek", "propionaldehyde")}
    assert send(client, basin).context["form"].errors.keys() == {"inlet-2-flow", "inlet-2"}
    halves = {"flow": "13.45 MGD", "inlet-2-flow": "13.45 MGD", "inlet-2": UNSAFE_DAY["inlet"]}
    send(client, basin, **halves, **others)
    result = result_of(basin)
    assert not any(need.place for need in result.missing)
    assert result.fbio.number == pytest.approx(EXPECTED["fbio"], rel=1e-6)
    pounds_a_ton = 13.45 * 108 * 8.3454 / 1450
    assert result.sheet("s-limit")["Fb"].number == pytest.approx(pounds_a_ton / 2, rel=1e-4)


def test_a_non_detect_and_reused_r(client, basin):
    send(client, basin, **LAB | {"inlet": "108 mg/L", "outlet": "< 0.5", "outlet_unit": "mg/L"})
    result = result_of(basin)
    assert [value.number for value in result.non_detects] == [0.5]
    assert (
        result.sheet("s-limit")["r"].number == basin.unit.determinations.get(kind="test").data["r"]
    )
    assert result.missing == []


def test_lab_results_may_follow_on_the_same_screen(client, basin):
    send(client, basin, results_later="yes", confirmed="", **LAB)
    assert result_of(basin).fbio.state == "missing"
    later = {name: UNSAFE_DAY[name] for name in ("date", *LAB)}
    client.post(basin.url("unsafe_day"), later | {"reason": "As before", "confirmed": "on"})
    result = result_of(basin)
    assert result.fbio.number == pytest.approx(EXPECTED["fbio"], rel=1e-6)
    assert result.missing == []
    assert result.sheet("e-unsafe-conditions")["reason"].value == "High wind"


def test_an_event_on_record_is_added_to_and_never_overwritten(client, basin):
    event = make_event(
        basin.unit,
        datetime.date(2025, 8, 12),
        flow="30 MGD",
        wind=None,
        biomass=None,
        production=None,
    )
    make_sample(event, "inlet", "99 mg/L")
    assert send(client, basin).context["form"].errors.keys() == {"flow", "inlet"}
    assert send(client, basin, flow="", inlet="99000 µg/L").status_code == 302
    event.refresh_from_db()
    assert (event.flow, event.wind, event.unsafe) == (
        Quantity(30, "MGD"),
        Quantity(20.6, "mph"),
        True,
    )
    assert event.samples.filter(location="inlet", compound="67-56-1").count() == 1


def test_the_tests_mass_transfer_settings_carry_over(client, basin):
    settings = {"lines": {"adjustment": {"value": "none"}}}
    found = basin.unit.determinations.get(kind="characterization")
    found.data = found.data | {"kl_settings": settings}
    changes.save(found, None)
    send(client, basin)
    assert result_of(basin).sheet("kl-settings")["adjustment"].value == "none"


def test_withdrawing_the_test_closes_the_screen(client, basin):
    decisions.withdraw(basin.signed, basin.official, "Wrong basin")
    assert "no characterization" in text_of(send(client, basin).content.decode())
    assert basin.unit.events.count() == 3
