"""A facility on US units reads lb/ton and MGD first. One lb/ton is half a kg/Mg."""

from dataclasses import replace

import pytest

from forms_engine.core.results.result_json import dump_result
from forms_engine.core.study.inputs import Limit
from forms_engine.methods.procedures import evaluate
from forms_engine.opening import open_study
from measures.units import Quantity
from reports.pdf.document import document_html
from reports.submissions.signed_summary import brief_of
from reports.uncertainty.errors import Assumptions
from reports.uncertainty.monte_carlo import simulate
from reports.uncertainty.presentation import present
from tests.factories import make_facility, make_member
from tests.forms_engine.helpers import example
from tests.forms_engine.web.helpers import text_of

MILL = example("kraft-mill")
STUDY = replace(
    MILL, events=MILL.events[:3], facility=replace(MILL.facility, limit=Limit("s-mass-bleached"))
)


@pytest.mark.parametrize(
    ("units", "limit", "then"),
    [("US", "10.2 lb/ton", "kg/Mg against 5.1."), ("SI", "5.1 kg/Mg", "lb/ton against 10.2.")],
)
def test_the_page_and_the_pdf_lead_with_the_facilitys_units(db, client, units, limit, then):
    facility = make_facility(preferred_units=units)
    evaluation = open_study(facility, STUDY, None)[0]
    client.force_login(make_member(facility, "viewer"))
    page = text_of(client.get(evaluation.get_absolute_url()).text)
    assert f"Limit {limit}" in page and then in page
    result = evaluate(STUDY)
    assert f"against a limit of {limit}" in text_of(
        document_html(STUDY, result.in_units(units), None)
    )
    assert dump_result(result.in_units(units)) == dump_result(result)


def test_a_flow_typed_in_other_units_is_printed_in_mgd_first():
    study = replace(STUDY, events=(replace(STUDY.events[0], flow=Quantity(1, "m3/s")),))
    printed = text_of(document_html(study, evaluate(study).in_units("US"), None))
    assert (
        "Wastewater flow (MGD) Wastewater flow (m³/s)" in printed
        and "2025-06-02 22.82 1 " in printed
    )


@pytest.mark.parametrize(("share", "state"), [(1 - 1e-6, "not-met"), (1 + 1e-6, "met")])
def test_pounds_are_not_rounded_across_the_limit(share, state):
    scale = evaluate(STUDY).verdicts[0].measure.number / (5.1 * share)
    events = (
        replace(e, production=Quantity(e.production.number * scale, e.production.unit))
        for e in STUDY.events
    )
    study = replace(STUDY, events=tuple(events))
    brief = brief_of(study, evaluate(study).in_units("US"))
    [verdict] = brief["verdicts"]
    [figure] = [each for each in brief["figures"] if each["unit"] == "lb/ton"]
    assert verdict["state"] == state
    for shown in (verdict["measure"].removesuffix(" lb/ton"), figure["shown"]):
        assert (float(shown) >= 10.2) is (state == "met")


def test_the_uncertainty_of_the_mass_removed_is_in_pounds_too():
    result = evaluate(STUDY)
    found = simulate(result, replace(Assumptions(), draws=200))
    kilograms, pounds = (present(result.in_units(u), found)["spreads"][-1] for u in ("SI", "US"))
    assert (kilograms["unit"], pounds["unit"]) == ("kg/Mg", "lb/ton")
    for key in ("value", "low", "high"):
        assert float(pounds[key]) == pytest.approx(2 * float(kilograms[key]), rel=1e-3)
