import math
import random
from dataclasses import replace

import pytest

from forms_engine.core.study.file import dump_study, load_study
from forms_engine.core.study.inputs import Entry, SheetEntries
from forms_engine.core.study.monitoring import (
    DowntimeNote,
    ExcursionNote,
    Malfunction,
    OperatingRange,
    SignedResult,
)
from forms_engine.methods.monitoring.excursions import find_downtime, find_excursions
from forms_engine.methods.monitoring.periods import due_date, excerpt, period_of
from forms_engine.methods.monitoring.timeline import Timeline, days_from
from forms_engine.methods.procedures import evaluate
from measures.errors import InputError
from tests.forms_engine.helpers import codes
from tests.forms_engine.methods.monitoring.helpers import (
    daily_maximum,
    listed,
    log,
    on,
    report,
    study_of,
    summary,
)

LATER = on("2027-01-01")


def signed(*days, verdict="met", unsafe=False):
    return SignedResult("FB-1", tuple(map(on, days)), verdict, 0.9, unsafe)


def part(whole, first, last, today=LATER):
    return excerpt(whole, on(first), on(last), today, subpart_s=True)


def test_a_value_on_its_limit_is_inside_and_a_non_detect_counts_at_its_limit():
    readings = {"07-01": 45, "07-03": 45.001, "07-05": "0.045 g/L", "07-07": "<50 mg/L"}
    assert list(listed(report(log(readings)))) == ["2025-07-03", "2025-07-07"]


def test_an_average_on_its_limit_is_inside_whatever_the_rounding():
    month = log({"07-01": 0.1, "07-02": 0.2}, first="07-01", last="07-02")
    ranges = (daily_maximum(0.15, averaging="month"),)
    assert summary(report(replace(month, ranges=ranges)))["exceedance"] == 0


def test_a_range_that_changes_in_mid_month():
    readings = {"08-14": 40, "08-15": 40}
    daily = report(log(readings, ranges=[daily_maximum(45), daily_maximum(35, "08-15")]))
    assert listed(daily) == {"2025-08-15": 24}
    months = [
        daily_maximum(30, averaging="month"),
        daily_maximum(20, "08-15", averaging="month"),
        daily_maximum(30, "09-30", averaging="month"),
    ]
    assert listed(report(log(ranges=months))) == {"2025-08-01 to 2025-08-31": 31 * 24}


def test_a_rolling_average_reaches_back_before_the_period():
    ranges = [daily_maximum(30, averaging="rolling", days=3)]
    whole = log({"06-30": 90}, first="06-01", ranges=ranges)
    assert listed(report(part(whole, "07-01", "12-31"))) == {"2025-06-30 to 2025-07-02": 48}


def test_an_excursion_across_two_periods_shares_its_test_and_cause_but_not_its_hours():
    whole = log(
        {"06-29": 50, "06-30": 50, "07-01": 50},
        first="01-01",
        signed_results=(signed("07-01"),),
        excursion_notes=(ExcursionNote(on("06-29"), "process", "A spill.", "Diverted."),),
    )
    for first, last, hours in (("01-01", "06-30", 48), ("07-01", "12-31", 24)):
        result = report(part(whole, first, last))
        assert listed(result) == {"2025-06-29 to 2025-07-01": hours}
        lines = summary(result)
        assert (lines["cleared"], lines["exceedance_process"], lines["excess"]) == (hours, hours, 0)


@pytest.mark.parametrize(
    ("outside", "missing", "is_due"),
    [(24, 0, True), (23.99, 0, False), (0, 120, True), (0, 119.99, False)],
)
def test_exactly_1_or_5_percent_calls_for_the_full_report(outside, missing, is_due):
    # 100 days of 24 hours; a short day gives what it lacks to the 101st.
    bod = {"07-01": 50} if outside else dict.fromkeys(f"07-0{n}" for n in range(1, 6))
    short = round((24 - outside) if outside else (120 - missing), 2)
    result = report(log(bod, {"07-01": 24 - short, "10-09": short}, last="10-09"))
    lines = summary(result)
    assert lines["operating"] == pytest.approx(2400)
    assert lines["full_report"] is is_due
    shares = {figure.value.shown() for figure in result.figures if figure.value.unit == "%"}
    assert bool(shares & {"1", "5", "1.000", "5.000"}) is is_due


def test_a_half_with_no_operation_has_nothing_to_report_and_says_so():
    idle = log(
        dict.fromkeys(["07-04"], 99), {str(day): 0 for day in days_from(on("07-01"), on("12-31"))}
    )
    result = report(idle, "g-95")
    assert result.obstacles == []
    assert "did not operate" in result.statements[0]
    lines = summary(report(idle))
    assert (lines["operating"], lines["exceedance_percent"], lines["full_report"]) == (
        0,
        None,
        False,
    )


@pytest.mark.parametrize(
    ("results", "outcome"),
    [
        ((), "untested"),
        ((signed("09-10", "09-11"),), "cleared"),
        ((signed("09-12"),), "untested"),
        ((signed("09-10", "09-11", verdict="within-range"),), "excused"),
        ((signed("09-10", verdict="not-met"), signed("09-11")), "failed"),
        ((signed("09-10", unsafe=True),), "untested"),
        ((signed("09-10", unsafe=True), signed("09-11", unsafe=True)), "cleared"),
        ((signed("09-10", unsafe=True), signed("09-11")), "cleared"),
    ],
)
def test_what_becomes_of_an_excursion(results, outcome):
    result = report(log({"09-10": 50, "09-11": 50}, signed_results=results))
    assert listed(result, column="outcome") == {"2025-09-10 to 2025-09-11": outcome}
    assert summary(result)["excess"] == (0 if outcome in ("cleared", "excused") else 48)
    assert "test-of-other-days" not in codes(result)


def test_a_test_of_other_days_than_the_excursion_s_is_asked_about():
    result = report(log({"09-10": 50, "09-11": 50}, signed_results=(signed("09-10"),)))
    assert "test-of-other-days" in codes(result, "warning")


def test_subpart_g_lists_each_result_and_no_test_clears_it():
    result = report(log({"09-10": 50}, signed_results=(signed("09-10"),)), "g-95")
    assert listed(result, "monitoring-outside", "value") == {"2025-09-10, BOD5, daily": 50}
    assert listed(result, column="outcome") == {"2025-09-10": "listed"}
    assert (summary(result)["due"], summary(result)["full_report"]) == ("2026-03-01", None)


def test_a_recent_blank_is_awaited_until_its_time_is_up_or_someone_says_that_it_is_lost():
    whole = log({"12-29": None})
    waiting = report(part(whole, "07-01", "12-31", on("2026-01-03")), "g-95")
    assert summary(waiting)["downtime"] == 0
    assert [need.label for need in waiting.missing] == ["BOD5, 2025-12-29: still awaited"]
    assert summary(report(part(whole, "07-01", "12-31", on("2026-01-04"))))["downtime"] == 24
    lost = replace(whole, downtime_notes=(DowntimeNote(on("12-29"), on("12-29"), "monitor"),))
    result = report(part(lost, "07-01", "12-31", on("2026-01-01")), "g-95")
    assert (summary(result)["downtime_monitor"], result.obstacles) == (24, [])


def test_a_period_under_way_shows_its_figures_but_cannot_be_signed():
    whole = log(
        {"07-02": 50}, last="07-10", ranges=[daily_maximum(), daily_maximum(10, averaging="month")]
    )
    result = report(part(whole, "07-01", "12-31", on("07-11")))
    assert codes(result, "stop") == ["period-not-over"]
    assert (summary(result)["operating"], summary(result)["exceedance"]) == (240, 24)


def test_later_days_and_ranges_leave_a_period_s_inputs_as_they_were():
    then, now = log(), log({"2026-02-01": 99}, last="2026-03-31")
    now = replace(now, ranges=(*now.ranges, daily_maximum(10, "2026-01-01")))
    assert part(then, "07-01", "12-31", on("2026-01-01")) == part(now, "07-01", "12-31")


def test_days_without_a_range_do_not_pass_for_clean_ones():
    assert "no-range" in codes(report(log(ranges=[daily_maximum(45, "08-01")]), "g-95"), "warning")
    assert "operating range" in report(log(ranges=[]), "g-95").missing[0].label


def test_a_malfunction_that_runs_into_the_period_is_listed_and_needs_its_actions():
    began = [Malfunction(on("06-30"), hours, "control", "An aerator failed.") for hours in (24, 30)]
    result = report(log(malfunctions=tuple(began)), "g-95")
    assert listed(result, "monitoring-malfunctions") == {"No. 1, 2025-06-30": 30}
    assert "Actions taken" in result.missing[0].label


def test_an_override_cannot_take_an_exceedance_off_the_totals():
    entries = {"monitoring-summary": SheetEntries({"exceedance": Entry(0.0, reason="None")})}
    result = evaluate(replace(study_of(log({"07-01": 50})), entries=entries))
    assert codes(result, "error") == ["override-in-report"]


@pytest.mark.parametrize(
    ("day", "anchor", "first", "last"),
    [
        ("2025-12-31", "2000-01-01", "2025-07-01", "2025-12-31"),
        ("2025-04-21", "2019-10-22", "2024-10-22", "2025-04-21"),
        ("2024-02-29", "2025-08-31", "2024-02-29", "2024-08-30"),
    ],
)
def test_periods(day, anchor, first, last):
    period = period_of(on(day), on(anchor))
    assert (period.first, period.last) == (on(first), on(last))
    assert due_date(on("06-30"), subpart_g=False) == on("07-30")


@pytest.mark.parametrize(
    ("monitoring", "message"),
    [
        (log({"07-02": "22"}), "The log of 2025-07-02: BOD5: .* cannot be converted"),
        (log({"07-02": "ND"}), "“ND” is not a reading"),
        (log({"07-02": -1}), "cannot be negative"),
        (log(hours={"07-02": 25}), "0 to 24 operating hours"),
        (log(ranges=[daily_maximum(minimum=50)]), "minimum is above the maximum"),
        (log(ranges=[daily_maximum(averaging="rolling")]), "2 to 366 days"),
        (log(ranges=[OperatingRange("ph", on("07-01"), 6)]), "no such parameter"),
        (log(ranges=[daily_maximum(), daily_maximum(9)]), "given 2 times"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_a_study_file_s_fault_is_named(monitoring, message):
    with pytest.raises(InputError, match=message):
        load_study(dump_study(study_of(monitoring)))


@pytest.mark.parametrize("seed", range(12))
def test_the_traced_report_of_a_part_agrees_with_the_untraced_whole(seed):
    draw = random.Random(seed)
    dates = [str(day) for day in days_from(on("05-01"), on("10-31"))]
    ranges = [
        OperatingRange(
            "bod", on(start), draw.choice([None, 12]), draw.choice([None, *tops]), kind, days
        )
        for kind, days, tops in (
            ("day", None, (38, 40)),
            ("rolling", 7, (27, 30)),
            ("month", None, (24, 26)),
        )
        for start in draw.sample(dates, 3)
    ]
    whole = log(
        {day: draw.choice([None, *range(10, 42)]) for day in dates},
        {day: draw.choice([0, 0, 7.5]) for day in draw.sample(dates, 15)},
        "05-01",
        "10-31",
        [*ranges, daily_maximum(39)],
        period=None,
        signed_results=tuple(signed(day) for day in draw.sample(dates, 25)),
    )
    whole = replace(whole, days=tuple(day for day in whole.days if draw.random() < 0.97))
    first, last = draw.choice(dates[30:60]), draw.choice(dates[100:140])
    timeline = Timeline(whole, on("05-01"), on("10-31"))

    def hours(runs):
        days = (day for each in runs for day in each.days if first <= str(day) <= last)
        return pytest.approx(math.fsum(timeline.hours[day] for day in days))

    lines = summary(report(part(whole, first, last)))
    excursions = find_excursions(Timeline(whole, on("2024-01-01"), LATER), subpart_s=True)
    assert lines["exceedance"] == hours(excursions)
    assert lines["cleared"] == hours(each for each in excursions if each.is_cleared)
    assert lines["downtime"] == hours(find_downtime(timeline))
    assert lines["cleared"] + lines["excess"] == pytest.approx(lines["exceedance"])
