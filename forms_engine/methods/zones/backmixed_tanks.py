"""The exact response of equal backmixed tanks to a pulse, to set beside EPA's Tables 5 and 6.

Time is in retention times, and concentration in the tracer's mass over the whole volume.
"""

import math
from functools import lru_cache

from forms_engine.core.formulas.functions import function

LONGEST_TIME = 5
_METHOD = "The peak of the exact pulse response of equal backmixed tanks, found by ternary search."


def _pace(tanks: int, ratio: float) -> float:
    return tanks * (1 + 2 * ratio)


@lru_cache(maxsize=64)
def _last_tank_by_move(tanks: int, ratio: float) -> tuple[float, ...]:
    """The share of the tracer in the last tank after each move of a random walk among the tanks."""
    onward, back = (1 + ratio) / (1 + 2 * ratio), ratio / (1 + 2 * ratio)
    shares = [1.0] + [0.0] * (tanks - 1)
    history = []
    for _ in range(int(1.5 * LONGEST_TIME * _pace(tanks, ratio)) + 60):
        history.append(shares[-1])
        # The first tank has no backflow, and the last passes on only the through-flow.
        from_before = [back * shares[0], *(onward * share for share in shares[:-1])]
        from_after = [back * share for share in (*shares[1:], shares[-1])]
        shares = [a + b for a, b in zip(from_before, from_after, strict=True)]
    return tuple(history)


def pulse_response(tanks: int, ratio: float, time: float) -> float:
    """The moves come at Poisson times, which solves the tanks' balances exactly (uniformization)."""
    history, expected = _last_tank_by_move(tanks, ratio), _pace(tanks, ratio) * time
    chance, total = math.exp(-expected), 0.0
    for moves, share in enumerate(history, 1):
        total += chance * share
        chance *= expected / moves
        if moves > expected and chance < 1e-18:
            break
    return tanks * total


@function(method=_METHOD)
@lru_cache(maxsize=64)
def exact_peak_time(tanks: float, ratio: float) -> float:
    if tanks == 1:
        return 0.0
    low, high = 0.0, 1.0
    while high - low > 1e-7:
        left, right = low + (high - low) / 3, high - (high - low) / 3
        if pulse_response(int(tanks), ratio, left) < pulse_response(int(tanks), ratio, right):
            low = left
        else:
            high = right
    return round(low, 6)


@function(method=_METHOD)
def exact_peak_height(tanks: float, ratio: float) -> float:
    return pulse_response(int(tanks), ratio, exact_peak_time(tanks, ratio))
