import re
from datetime import date

import pytest

from compliance.quarters import quarters
from compliance.trend import Signed, trend_plot
from forms_engine.core.plots.svg import plot_svg
from forms_engine.methods.limits.signed_tests import Outcome
from reports.review import decisions
from tests.forms_engine.web.helpers import text_of


def signed(day, unsafe_day=False, **more):
    when = date.fromisoformat(day)
    return Signed(Outcome(when, when, 0.9, **more), unsafe_day)


def states(results, today):
    return [(each.name, each.words) for each in quarters(results, date.fromisoformat(today))]


@pytest.mark.parametrize(
    ("today", "due", "words"),
    [
        ("2025-01-01", "2025-02-15", "Due"),
        ("2025-05-16", "2025-05-16", "Due"),
        ("2025-08-16", "2025-08-15", "Overdue"),
        ("2025-12-31", "2025-11-15", "Overdue"),
    ],
)
def test_a_test_is_due_45_days_after_the_quarter_begins(today, due, words):
    (quarter,) = quarters([], date.fromisoformat(today))
    assert (str(quarter.due), quarter.words) == (due, words)


def test_which_quarters_have_a_test():
    results = [
        signed("2025-03-20"),
        signed("2025-04-05", unsafe_day=True),
        signed("2025-04-06", after_excursion=True),
        signed("2025-08-16"),
        signed("2025-11-15"),
    ]
    assert states(results, "2025-12-01") == [
        ("2026 Q1", "Due"),
        ("2025 Q4", "Tested"),
        ("2025 Q3", "Ended after day 45"),
        ("2025 Q2", "No signed test"),
        ("2025 Q1", "First test"),
    ]
    assert len(states(results, "2040-01-01")) == 8


@pytest.mark.parametrize("last", ["2025-01-15", "2025-03-02", "2030-06-01", "2099-01-01"])
def test_the_plot_has_each_result_with_its_own_limit_and_dated_ticks(last):
    plot = trend_plot(
        [signed("2025-01-14", required_fbio=0.6), signed(last, True, required_fbio=0.7)]
    )
    _, needed, tests, unsafe = plot.series
    assert len(tests.points) == len(unsafe.points) == 1
    assert [fbio for _, fbio in needed.points] == [0.6, 0.6, 0.7, 0.7]
    assert len(plot.x_ticks) >= 2 and "<svg" in plot_svg(plot)


def test_the_units_page_shows_a_signed_test_until_it_is_withdrawn(client, basin):
    def page():
        return text_of(client.get(basin.unit.get_absolute_url()).content.decode())

    # The mean of the three days' expected fbio.
    assert re.search(f"Test: {basin.signed} 2025-06-13 to 2025-06-15 0.9287 0.[0-9]+ Met", page())
    decisions.withdraw(basin.signed, basin.official, "Wrong basin")
    assert "will be plotted here" in page()
