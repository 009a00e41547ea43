"""Nonlinear least squares with standard errors, for the named fitting functions."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from forms_engine.core.formulas.functions import Undetermined

Residuals = Callable[[Sequence[float]], Sequence[float]]
_STEP = 1e-5
# Error-free data must not make a parameter that has no effect look well determined.
_LEAST_SCATTER = 1e-5
_FAILED = "The fit did not converge. Check the data and their units."


@dataclass(frozen=True, slots=True)
class Estimate:
    value: float
    error: float  # the standard error
    doubt: float  # the same, but never from a scatter below `_LEAST_SCATTER`
    at_bound: bool
    correlations: tuple[float, ...]  # with each parameter of the fit

    @property
    def is_firm_logarithm(self) -> bool:
        """For a parameter fitted as its logarithm: its standard error is less than its size."""
        return self.doubt < 1 and not self.at_bound

    def antilog(self) -> tuple[float, float]:
        return math.exp(self.value), math.exp(self.value) * self.error


def best_fit(
    residuals: Residuals, starts: Sequence[Sequence[float]], bounds: Sequence[tuple[float, float]]
) -> list[Estimate]:
    """Parameters and residuals should be of order one, and there must be more residuals."""
    import numpy as np
    from scipy.optimize import least_squares

    low, high = np.array(bounds).T

    def misses(parameters: Any) -> Any:
        return np.array(residuals(parameters.tolist()))

    try:
        with np.errstate(all="ignore"):
            trials = [
                least_squares(
                    misses, np.clip(start, low, high), bounds=(low, high), gtol=1e-13, max_nfev=300
                )
                for start in starts
            ]
            best = min(trials, key=lambda trial: trial.cost)
            found = _polished(misses, best.x, low, high)
            _, strengths, directions = np.linalg.svd(_jacobian(misses, found), full_matrices=False)
            axes = directions.T / np.maximum(strengths, 1e-100)
            spread = np.linalg.norm(axes, axis=1)
            correlations = axes @ axes.T / np.outer(spread, spread)
            scatter = np.linalg.norm(misses(found)) / math.sqrt(len(best.fun) - len(found))
    except (ArithmeticError, ValueError, RuntimeError) as error:
        raise Undetermined(_FAILED) from error
    if not best.success or not np.isfinite([*spread, scatter]).all():
        raise Undetermined(_FAILED)
    return [
        Estimate(
            float(value),
            float(scatter * width),
            float(max(scatter, _LEAST_SCATTER) * width),
            bool(min(value - lowest, highest - value) < 0.05),
            tuple(row.tolist()),
        )
        for value, width, lowest, highest, row in zip(
            found, spread, low, high, correlations, strict=True
        )
    ]


def _jacobian(misses: Callable[[Any], Any], at: Any) -> Any:
    import numpy as np

    steps = _STEP * np.eye(len(at))
    return np.array([misses(at + step) - misses(at - step) for step in steps]).T / (2 * _STEP)


def _polished(misses: Callable[[Any], Any], at: Any, low: Any, high: Any) -> Any:
    """Gauss-Newton steps: a search on the sum of squares stalls at half the digits."""
    import numpy as np

    for _ in range(20):
        now = misses(at)
        step = np.linalg.lstsq(_jacobian(misses, at), -now)[0]
        inside = (low <= at + step).all() and (at + step <= high).all()
        if not inside or np.linalg.norm(misses(at + step)) > np.linalg.norm(now) * (1 + 1e-9):
            break
        at = at + step
        if np.abs(step).max() < 1e-10:
            break
    return at
