"""Form XII's direct fit: the integral of -ds/dt = k s + s / (intercept + slope s), on ln s.

The constants are those of EPA's line, G = intercept + slope s. Written so, first-order data have a
slope of 0 and zero-order data an intercept of 0, where Qm and Ks would run off to infinity.
"""

import math
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise
from typing import Any

from forms_engine.core.formulas.functions import FOR_TRIALS, Undetermined, function
from forms_engine.core.formulas.gaps import EMPTY, Gap
from forms_engine.core.formulas.least_squares import best_fit

_CONSTANTS = 3
# Bounds on the share of the test's time that either constant accounts for.
_LEAST_SHARE, _MOST_SHARE = 1e-4, 1e4


@function(
    shape="paired",
    method="Least squares of the integrated rate equation on the logarithm of concentration",
)
def direct_fit(
    wanted: str, times: tuple[float, ...], found: tuple[float, ...], stripping: float
) -> float | Gap:
    """Empty where no curve fits, so that the form decides whether that matters."""
    return _fit(times, found, stripping).get(wanted, EMPTY)


@lru_cache(maxsize=64)
def _fit(times: tuple[float, ...], found: tuple[float, ...], stripping: float) -> dict[str, float]:
    import numpy as np

    if len(times) <= _CONSTANTS or max(found) == min(found) or max(times) == min(times):
        return {}
    elapsed, logs = np.array(times) - min(times), np.log(found)
    # Each constant is fitted as a multiple of what it would be if it alone explained the fall.
    first_order = float(elapsed.max() / np.ptp(logs))
    zero_order = float(elapsed.max() / np.ptp(found))

    def misses(trial: Sequence[float]) -> Any:
        intercept, slope = trial[1] * first_order, trial[2] * zero_order
        return trial[0] - log_falls(elapsed, math.exp(trial[0]), stripping, intercept, slope) - logs

    top = float(logs.max())
    try:
        start, intercept, slope = best_fit(
            misses,
            [(top, 0.9, 0.1), (top, 0.2, 0.8)],
            [(top - 5, top + 5), (_LEAST_SHARE, _MOST_SHARE), (0, _MOST_SHARE)],
        )
    except Undetermined:
        return {}
    if max(intercept.value, slope.value) > _MOST_SHARE / 10:
        return {}  # nothing but stripping removes the compound
    left = misses([start.value, intercept.value, slope.value])
    return {
        "start": math.exp(start.value),
        "intercept": intercept.value * first_order,
        "intercept_se": intercept.doubt * first_order,
        "slope": slope.value * zero_order if slope.value > 1e-6 else 0.0,
        "slope_se": slope.doubt * zero_order,
        "correlation": intercept.correlations[2],
        "scatter": 100 * math.sqrt(float(left @ left) / (len(times) - _CONSTANTS)),
    }


def _direct_fit_of_trials(wanted: str, times: Any, found: Any, stripping: Any) -> Any:
    """Fits the trials' median, and moves its slope and intercept to first order for each trial.

    The standard errors stay those of that fit: a trial's added scatter is no fault of the test.
    """
    import numpy as np

    kept = [(t, s) for t, s in zip(times, found, strict=True) if np.mean(np.isnan(t + s)) < 0.5]
    when, usual = (tuple(float(np.nanmedian(row[n])) for row in kept) for n in (0, 1))
    usual_stripping = float(np.nanmedian(stripping))
    fit = _fit(when, usual, usual_stripping)
    if not fit or wanted not in ("intercept", "slope"):
        return np.float64(fit.get(wanted, np.nan))

    def logs(start: float, *constants: float) -> Any:
        return math.log(start) - log_falls(np.array(when) - min(when), start, *constants)

    at = np.array([fit["start"], usual_stripping, fit["intercept"], fit["slope"]])
    steps = 1e-4 * np.array([at[0], 1 / np.ptp(when), fit["intercept_se"], fit["slope_se"]])
    by_start, by_stripping, by_intercept, by_slope = (
        (logs(*at + step) - logs(*at)) / step.sum() for step in np.diag(steps)
    )
    moved = np.stack(np.broadcast_arrays(*(s for _, s in kept), stripping), axis=-1)
    changes = np.nan_to_num(np.log(moved[..., :-1] / usual))
    changes -= (moved[..., -1:] - usual_stripping) * by_stripping
    solver = np.linalg.pinv(np.stack([by_start, by_intercept, by_slope], axis=1))
    intercept, slope = (
        fit[key] + changes @ solver[n] for n, key in ((1, "intercept"), (2, "slope"))
    )
    if wanted == "slope":
        return np.maximum(slope, 0)
    # Where the slope is held at 0, the intercept makes up for it.
    intercept -= np.minimum(slope, 0) * fit["correlation"] * fit["intercept_se"] / fit["slope_se"]
    return np.maximum(intercept, _LEAST_SHARE * fit["intercept"])


FOR_TRIALS["direct_fit"] = _direct_fit_of_trials


def log_falls(elapsed: Any, start: float, stripping: float, intercept: float, slope: float) -> Any:
    """ln(start / s) at each time. The integral gives time from s, and Newton's method inverts it."""
    import numpy as np

    both = 1 + stripping * intercept
    # The time is concave in the fall, so the steps rise to the root without passing it.
    fall = np.zeros(len(elapsed))
    for _ in range(100):
        saturation = slope * start * np.exp(-fall)
        linear = -slope * start * np.expm1(-fall) / (both + stripping * saturation)
        saturated = np.log1p(stripping * linear) / stripping if stripping else linear
        taken = (intercept * fall + saturated) / both
        step = (np.asarray(elapsed) - taken) * (stripping + 1 / (intercept + saturation))
        fall = fall + step
        if np.abs(step).max() < 1e-10 * (1 + fall.max()):
            break
    return fall


@function(
    shape="paired",
    method="The error of the samples that bound the two nearest intervals, carried through the interpolation",
)
def interpolation_error(
    at: float, levels: Sequence[float], begins: Sequence[float], ends: Sequence[float]
) -> float | Gap:
    """The error of the interpolated rate, for an error of 1 in each sample's logarithm."""
    for before, after in pairwise(zip(levels, begins, ends, strict=True)):
        if before[0] != after[0] and min(before[0], after[0]) <= at <= max(before[0], after[0]):
            share = (at - before[0]) / (after[0] - before[0])
            weights: dict[float, float] = {}
            for weight, (_, begin, end) in ((1 - share, before), (share, after)):
                weights[begin] = weights.get(begin, 0) + weight / (end - begin)
                weights[end] = weights.get(end, 0) - weight / (end - begin)
            return math.hypot(*weights.values())
    return EMPTY
