"""Giving a computed Value its number."""

from collections.abc import Callable
from math import exp, log
from typing import Any

from forms_engine.core.forms.lines import Level, Solve
from forms_engine.core.formulas.functions import Undetermined
from forms_engine.core.formulas.gaps import BARRED, EMPTY, Gap, gravest
from forms_engine.core.values.value import Value, plain_operands, steps_to_residual

Problem = tuple[Level, str, str]


def compute(value: Value) -> Problem | None:
    """Evaluate the value's formula; if that fails, bar the value and say why."""
    assert value.formula is not None
    try:
        value.plain = value.formula.evaluate(plain_operands(value.operands))
    except Undetermined as reason:
        level = value.line.if_undetermined if value.line else "stop"
        value.plain = BARRED if level == "stop" else EMPTY
        return level, "undetermined", str(reason)
    except ArithmeticError as error:
        value.plain = BARRED
        cause = (
            "its formula divides by zero"
            if isinstance(error, ZeroDivisionError)
            else "its inputs are outside the range of its formula"
        )
        return "error", "not-computable", f"“{value.label}” cannot be computed: {cause}."
    return None


def gate(value: Value) -> Gap | None:
    """The gap that a line takes because it does not apply or is barred; None if it stands."""
    if value.when is not None and value.when.plain is not True:
        return value.when.plain if isinstance(value.when.plain, Gap) else EMPTY
    if not value.stops:
        return None
    holding = (stop.plain for stop in value.stops if stop.plain is not EMPTY)
    return gravest(*(BARRED if plain is True else plain for plain in holding))


def solve(unknown: Value, residual: Value, search: Solve) -> list[Value]:
    """Set `unknown` to the root of `residual`, or to a gap. Returns the values now out of date."""
    steps = steps_to_residual(unknown, residual)
    inside = {unknown, *steps}
    given = tuple(dict.fromkeys(i for step in steps for i in step.inputs() if i not in inside))
    unknown.operands = given
    gap = gravest(*(value.plain for value in given if value.plain is not EMPTY))
    if gap is not None:
        unknown.plain = gap
        return steps

    def mismatch(log_trial: float) -> Any:
        unknown.plain = exp(log_trial)
        for step in steps:
            _recompute(step)
        if not residual.known:
            raise ValueError
        return residual.plain

    unknown.plain = _root(mismatch, log(search.low), log(search.high))
    return steps


def _recompute(value: Value) -> None:
    if (gap := gate(value)) is not None:
        value.plain = gap
    elif value.source is not None:
        value.plain = value.source.plain_in(value.unit)
    elif value.formula is not None:
        compute(value)


def _root(mismatch: Callable[[float], float], low: float, high: float) -> float | Gap:
    from scipy.optimize import brentq

    try:
        return exp(brentq(mismatch, low, high, xtol=1e-14, rtol=1e-15, maxiter=500))
    except (ValueError, RuntimeError):
        return BARRED
