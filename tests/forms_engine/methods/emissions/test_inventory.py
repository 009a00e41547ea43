import datetime
import random

import pytest

from forms_engine.core.study.monitoring import Day, Monitoring, Parameter
from forms_engine.methods.emissions.inventory import Split, estimate
from forms_engine.methods.monitoring.timeline import Timeline, days_from
from measures.compounds import Compound

FIRST, LAST = datetime.date(2024, 1, 1), datetime.date(2024, 12, 31)
YEAR = days_from(FIRST, LAST)
POUNDS = 8.345404  # in a million gallons, at 1 mg/L


@pytest.mark.parametrize("seed", range(5))
def test_it_agrees_with_a_sum_day_by_day_and_accounts_for_every_day(seed):
    draw = random.Random(seed)
    log = {
        day: (draw.choice([24, 24, 7.5, 0]), draw.choice([None, 0, *range(20, 30)])) for day in YEAR
    }
    splits = [
        Split(
            "", day, compound, draw.choice([None, 3.5, 120]), draw.random() / 10, draw.random() / 9
        )
        for compound in (Compound("a", "A"), Compound("b", "B"))
        for day in sorted(draw.sample(YEAR, 4))
    ]
    days = tuple(
        Day(day, hours, {} if flow is None else {"flow": f"{flow} MGD"})
        for day, (hours, flow) in log.items()
    )
    monitoring = Monitoring(parameters=(Parameter("flow", "Flow", "gpm"),), days=days)
    inventory = estimate(Timeline(monitoring, FIRST, LAST), splits)

    uncounted = set()
    for total in inventory.totals:
        air, effluent = [], []
        for day, (hours, flow) in log.items():
            tests = [
                each for each in splits if each.compound == total.compound and each.first <= day
            ]
            if hours and flow is not None and tests and tests[-1].inlet:
                pounds = flow * hours / 24 * tests[-1].inlet * POUNDS
                air.append(pounds * tests[-1].fe)
                effluent.append(pounds * tests[-1].fr)
            elif hours:
                uncounted.add(day)
        assert total.days == len(air)
        expected = (sum(air), sum(effluent)) if air else (None, None)
        assert (total.air, total.effluent) == pytest.approx(expected)
    assert len(inventory.totals) == 2
    assert sorted(day for gap in inventory.gaps for day in gap.days) == sorted(uncounted)
