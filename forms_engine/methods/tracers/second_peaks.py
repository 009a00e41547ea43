"""Tells a tracer curve's second peak from the scatter of its readings."""

import math
from collections.abc import Sequence
from statistics import fmean, median

from forms_engine.core.formulas.functions import function
from forms_engine.methods.checks.thresholds import CURVE_SCATTER, SECOND_PEAK

_ENOUGH_FOR_SCATTER = 7
# A normal distribution's 1.48, and half as much again since so few points may understate it.
_SIGMA_PER_DEVIATION = 2.2


@function(shape="paired")
def turns_beyond_scatter(times: Sequence[float], levels: Sequence[float]) -> bool:
    """A spike shows in single readings, and a low but lasting hump in their running means."""
    # The highest and lowest of n readings lie within 2 √(2 ln n) standard deviations.
    spread = _scatter(times, levels) * 2 * math.sqrt(2 * math.log(len(levels)))
    return any(
        _has_hump(
            [fmean(levels[start : start + width]) for start in range(len(levels) - width + 1)],
            math.exp(spread / math.sqrt(width)),
        )
        for width in (1, 3)
        if width <= len(levels)
    )


def _has_hump(levels: list[float], ratio: float) -> bool:
    peak = max(levels)
    top = levels.index(peak)
    for side in (levels[top::-1], levels[top:]):
        lowest = peak
        for level in side:
            lowest = min(lowest, level)
            if level - lowest > SECOND_PEAK.value * peak and level > ratio * lowest:
                return True
    return False


def _scatter(times: Sequence[float], levels: Sequence[float]) -> float:
    """Of the logarithm, by how far each reading lies from the cubic through its four neighbours."""
    floor = max(SECOND_PEAK.value * max(levels), 0)
    curve = [(t, math.log(c)) for t, c in zip(times, levels, strict=True) if c > floor]
    misses = []
    for middle in range(2, len(curve) - 2):
        (now, found), around = curve[middle], [curve[middle + step] for step in (-2, -1, 1, 2)]
        weights = [
            math.prod((now - other) / (t - other) for other, _ in around if other != t)
            for t, _ in around
        ]
        expected = sum(weight * c for weight, (_, c) in zip(weights, around, strict=True))
        misses.append(abs(found - expected) / math.hypot(1, *weights))
    if len(misses) < _ENOUGH_FOR_SCATTER:
        return 0
    return min(CURVE_SCATTER.value, _SIGMA_PER_DEVIATION * median(misses))
