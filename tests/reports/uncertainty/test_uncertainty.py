import math
from dataclasses import replace
from statistics import NormalDist

import pytest

from forms_engine.core.study.inputs import Limit, Sample
from forms_engine.methods.procedures import evaluate
from measures.errors import InputError
from measures.units import Quantity
from reports.uncertainty.errors import Assumptions
from reports.uncertainty.monte_carlo import simulate
from reports.uncertainty.presentation import present
from tests.forms_engine.helpers import EXAMPLES, example, kraft_mill_expected

EXACT = Assumptions(0, 0, 0, 0, 0, 0, use_replicates=False)
EXPECTED = kraft_mill_expected()
FBIO = EXPECTED["test"]["fbio"]
FE = sum(day["fe"] for day in EXPECTED["days"]) / 15


def mill(**changes):
    return evaluate(replace(example("kraft-mill"), **changes))


def test_with_no_uncertainty_the_interval_is_the_result():
    result = mill()
    found = simulate(result, EXACT)
    spread = found.spreads[0]
    assert spread.low == spread.high == result.fbio.value == pytest.approx(FBIO)
    assert (spread.sd, found.influences, [chance for _, chance in found.chances]) == (0, [], [1])


def test_a_common_error_in_kl_matches_the_analytic_answer():
    """fbio falls by fe for each unit of the factor on KL, however many days there are."""
    facility = replace(example("kraft-mill").facility, limit=Limit("permit", minimum_fbio=0.9))
    found = simulate(mill(facility=facility), replace(EXACT, kl_common=30, draws=40_000))
    sigma = math.sqrt(math.log(1 + 0.3**2))
    log_factor = NormalDist(-(sigma**2) / 2, sigma)
    spread = found.spreads[0]
    assert spread.sd == pytest.approx(0.3 * FE, rel=0.02)
    assert spread.low == pytest.approx(
        FBIO - FE * (math.exp(log_factor.inv_cdf(0.975)) - 1), abs=1e-3
    )
    assert spread.high == pytest.approx(
        FBIO - FE * (math.exp(log_factor.inv_cdf(0.025)) - 1), abs=5e-4
    )
    assert found.chances[0][1] == pytest.approx(
        log_factor.cdf(math.log(1 + (FBIO - 0.9) / FE)), abs=0.006
    )
    assert found.influences == [
        ("KL, common to all days and zones", pytest.approx(0.3 * FE, rel=0.06))
    ]


def test_an_error_of_each_day_does_average_away():
    result = mill()
    parts = [
        cell.value / s["16"].value
        for s in result.sheets
        if s.form_id == "mz-5"
        for cell in s.column("stripping")
    ]
    spread = simulate(result, replace(EXACT, kl_each=30)).spreads[0]
    assert spread.sd == pytest.approx(0.3 * math.hypot(*parts) / 15, rel=0.03)
    assert spread.sd < 0.3 * FE / 4


def test_replicates_bring_their_own_scatter():
    event = example("kraft-mill").events[0]
    pair = tuple(
        Sample("outlet", "67-56-1", Quantity(c, "mg/L"), replicate=n)
        for n, c in ((1, 0.9), (2, 1.1))
    )
    event = replace(event, samples=tuple(s for s in event.samples if s.location != "outlet") + pair)
    spread = simulate(mill(events=(event,)), replace(EXACT, use_replicates=True)).spreads[0]
    assert spread.sd == pytest.approx(0.1 / 132, rel=0.03)  # the standard error, over the inlet


def test_the_seed_decides_the_draws():
    result, assumed = mill(), Assumptions(draws=200)
    lows = [simulate(result, replace(assumed, seed=seed)).spreads[0].low for seed in (1, 1, 2)]
    assert lows[0] == lows[1] != lows[2]


@pytest.mark.parametrize("name", sorted(path.stem for path in EXAMPLES.glob("*.json")))
def test_every_example_gets_an_interval_or_a_reason(name):
    result = evaluate(example(name))
    if result.fbio is None:
        with pytest.raises(InputError, match="no fbio"):
            simulate(result, Assumptions())
    else:
        found = simulate(result, Assumptions(draws=300))
        assert found.spreads[0].low <= result.fbio.value <= found.spreads[0].high
        assert "nan" not in str(present(result, found)["spreads"])
