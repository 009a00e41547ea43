from dataclasses import replace

import pytest

from forms_engine.methods.procedures import evaluate
from tests.forms_engine.helpers import example
from tests.forms_engine.methods.monitoring.helpers import on

STUDY = example("kraft-mill-half-year")


def warnings_with(**changes):
    result = evaluate(replace(STUDY, monitoring=replace(STUDY.monitoring, **changes)))
    return [finding for finding in result.findings if finding.level == "warning"]


def days_with(first, last, hours=None, **readings):
    return tuple(
        replace(day, hours=hours, readings=day.readings | readings)
        if on(first) <= day.date <= on(last)
        else day
        for day in STUDY.monitoring.days
    )


@pytest.mark.parametrize(
    ("days", "code", "words"),
    [
        (days_with("09-13", "09-13", biomass="1050 mg/L"), "unlike-other-days", "“Exceedances: 131 hr”, where it is now “Exceedances: 107 hr”"),
        (days_with("07-05", "07-05", bod="2.1 mg/L"), "unlike-other-days", "ten times too low"),
        (days_with("07-05", "07-05", bod="0 mg/L"), "unlike-other-days", "left blank"),
        (days_with("07-01", "07-31", temperature="33 °F"), "unlikely", "seem to be in °C"),
        (days_with("07-05", "07-05", hours=12, flow="17000 MGD"), "unlikely", "17,000 MGD"),
        (days_with("07-05", "07-11", bod="19 mg/L"), "repeated-reading", "on each of 7 days"),
        (days_with("09-13", "09-13", hours=0), "flow-without-operation", "23.7 MGD"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)  # fmt: skip
def test_a_slip_in_the_log_draws_one_warning(days, code, words):
    (warning,) = warnings_with(days=days)
    assert warning.code == code
    assert words in warning.message


def test_a_range_with_a_misplaced_decimal_point_is_doubted():
    ranges = tuple(
        replace(each, minimum=195) if each.parameter == "power" else each
        for each in STUDY.monitoring.ranges
    )
    assert [each.code for each in warnings_with(ranges=ranges)] == ["range-far-from-readings"]


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        ({"since": on("11-01")}, "not monitored on 2025-07-01"),
        ({"until": on("08-31")}, "not monitored on 2025-09-01"),
        ({"recorded_only": True}, "recorded only"),
    ],
)
def test_a_setting_that_hides_the_excursions_of_mlvss_is_warned_of(setting, words):
    given = STUDY.monitoring
    parameters = tuple(replace(p, **setting) if p.key == "biomass" else p for p in given.parameters)
    ranges = tuple(
        r for r in given.ranges if r.parameter != "biomass" or "recorded_only" not in setting
    )
    found = warnings_with(parameters=parameters, ranges=ranges)
    (warning,) = (each for each in found if each.code == "parameter-not-judged")
    assert words in warning.message
