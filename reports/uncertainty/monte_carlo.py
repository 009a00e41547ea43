"""A seeded Monte Carlo run of the evaluation's own formulas."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from forms_engine.core.results.result import Result, Verdict
from forms_engine.core.values.replay import replay
from forms_engine.core.values.value import Value
from measures.errors import InputError
from reports.uncertainty.errors import Assumptions, Error, errors_of

_MOST_NUMBERS_AT_ONCE = 10_000_000  # bounds the memory that a long test takes


@dataclass(frozen=True)
class Spread:
    """The middle 95 % of the draws of one value."""

    label: str
    value: Value
    low: float
    high: float
    sd: float
    draws: Any


@dataclass(frozen=True)
class Uncertainty:
    spreads: list[Spread]  # the evaluation's fbio first
    chances: list[tuple[Verdict, float]]
    influences: list[tuple[str, float]]  # the standard deviation of fbio from each group alone
    stopped: int  # draws that met a stop; they count as not meeting the limit
    held: list[Value]  # fitted values that were not fitted again


def simulate(result: Result, assumed: Assumptions) -> Uncertainty:
    fbio = result.fbio
    if fbio is None or fbio.number is None:
        raise InputError("The evaluation has no fbio yet, so there is nothing to vary.")
    verdicts = [verdict for verdict in result.verdicts if verdict.met.known]
    watched = _watched(result, fbio, verdicts)
    errors = errors_of(result, assumed)
    random = np.random.default_rng(assumed.seed)
    outputs, stopped, held = _run(
        [*watched, *(verdict.met for verdict in verdicts)],
        errors,
        assumed.draws,
        lambda _, trials: random.standard_normal(len(trials)),
    )
    good = ~stopped & np.isfinite(outputs[fbio])
    if good.sum() < 2:
        raise InputError(
            "Nearly every draw meets a stop, so there is no interval. Try smaller uncertainties."
        )
    return Uncertainty(
        [_spread(label, value, outputs[value][good]) for value, label in watched.items()],
        [(verdict, float(np.mean(good & (outputs[verdict.met] == 1)))) for verdict in verdicts],
        _influences(fbio, errors),
        int(np.sum(~good)),
        held,
    )


def _watched(result: Result, fbio: Value, verdicts: Sequence[Verdict]) -> dict[Value, str]:
    watched = {fbio: "fbio"}
    compounds = [fate for fate in result.fates if fate.event is None]
    if len(compounds) > 1:
        watched = {fbio: "Fbio, weighted by mass"} | {
            f.fbio: f"fbio, {f.compound.name}" for f in compounds
        }
    others = (verdict.measure for verdict in verdicts if verdict.measure.root() is not fbio.root())
    return {
        value: label
        for value, label in (watched | {v: v.label for v in others}).items()
        if value.number is not None
    }


def _spread(label: str, value: Value, draws: Any) -> Spread:
    low, high = np.nanpercentile(draws, [2.5, 97.5])
    return Spread(label, value, float(low), float(high), float(np.nanstd(draws - draws[0])), draws)


def _run(
    outputs: list[Value], errors: Sequence[Error], count: int, deviates: Callable[[int, Any], Any]
) -> tuple[dict[Value, Any], Any, list[Value]]:
    """`deviates(n, trials)` gives error n's standard normal deviate in each of those trials."""
    size = max(1, _MOST_NUMBERS_AT_ONCE // max(1, len(errors)))
    parts: dict[Value, list[Any]] = {value: [] for value in outputs}
    stopped, held = [], []
    for start in range(0, count, size):
        trials = np.arange(start, min(start + size, count))
        changes: dict[Value, Any] = {}
        for number, error in enumerate(errors):
            # Log-normal, so that no draw is negative; shifted so that its mean stays 1.
            sigma = np.sqrt(np.log1p(error.relative_sd**2))
            factor = np.exp(sigma * deviates(number, trials) - sigma**2 / 2)
            for value in error.values:
                changes[value] = changes.get(value, value.plain) * factor
        run = replay(outputs, changes)
        for value, arrays in parts.items():
            arrays.append(np.broadcast_to(run[value], trials.shape))
        stopped.append(np.broadcast_to(run.stopped, trials.shape))
        held = run.held
    return (
        {value: np.concatenate(arrays) for value, arrays in parts.items()},
        np.concatenate(stopped),
        held,
    )


def _influences(fbio: Value, errors: Sequence[Error]) -> list[tuple[str, float]]:
    """Each error is moved one standard deviation each way; a group's effects add in squares."""
    if not errors:
        return []
    outputs, _, _ = _run(
        [fbio],
        errors,
        2 * len(errors),
        lambda n, trials: (trials == 2 * n) * 1.0 - (trials == 2 * n + 1),
    )
    effects = np.nan_to_num((outputs[fbio][::2] - outputs[fbio][1::2]) / 2)
    variances: dict[str, float] = defaultdict(float)
    for error, effect in zip(errors, effects, strict=True):
        variances[error.group] += float(effect) ** 2
    influences = [
        (group, variance**0.5) for group, variance in variances.items() if variance > 1e-24
    ]
    return sorted(influences, key=lambda influence: -influence[1])
