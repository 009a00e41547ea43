"""Runs an evaluation's own formulas again over numpy arrays, for many trial inputs at once.

An empty line is NaN here. The choice of forms, and most values fitted by a named method, stay as they were.
"""

import ast
import warnings
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cache, reduce
from itertools import pairwise
from typing import Any

import numpy as np

from forms_engine.core.formulas.formula import COMPARISONS, CallComparisons, Formula
from forms_engine.core.formulas.functions import FOR_TRIALS, student_t
from forms_engine.core.formulas.gaps import Gap
from forms_engine.core.values.value import Value, downstream, steps_to_residual


@dataclass(frozen=True)
class Replay:
    """`stopped` marks the trials that meet a stop or have no solution: they have no result."""

    arrays: dict[Value, Any]
    stopped: Any
    held: list[Value]  # fitted values that would have changed

    def __getitem__(self, value: Value) -> Any:
        return np.broadcast_to(_current(self.arrays, value), self.stopped.shape)


def replay(outputs: Iterable[Value], changes: Mapping[Value, Any]) -> Replay:
    """`changes` gives an array for any values, inputs or not, each in that value's own unit."""
    outputs = list(outputs)
    arrays = {value: np.asarray(array, dtype=float) for value, array in changes.items()}
    shape = np.broadcast_shapes(*(array.shape for array in arrays.values()))
    stopped = np.zeros(shape, dtype=bool)
    held = []
    steps = downstream(changes, outputs)
    # Thousands of arrays would not fit the cache, so each is dropped after its last use.
    last_use = {item: step for step in steps for item in step.inputs()}
    keep = {*outputs, *changes}
    with (
        np.errstate(all="ignore"),
        warnings.catch_warnings(action="ignore", category=RuntimeWarning),
    ):
        for step in steps:
            if step.residual is not None:
                arrays[step] = _solve(step, arrays, shape)
                stopped |= np.isnan(arrays[step])
            elif (
                step.formula is not None
                and not step.formula.calls <= _FUNCTIONS.keys() | FOR_TRIALS.keys()
            ):
                held.append(step)
            else:
                arrays[step] = _recompute(step, arrays)
            for stop in step.stops:
                stopped |= _true(_current(arrays, stop))
            for item in step.inputs():
                if last_use[item] is step and item not in keep:
                    arrays.pop(item, None)
    return Replay(arrays, stopped, held)


def _current(arrays: Mapping[Value, Any], value: Value) -> Any:
    if value in arrays:
        return arrays[value]
    plain = value.plain
    if isinstance(plain, Gap):
        return np.float64("nan")
    return plain if isinstance(plain, str) else np.float64(plain)


def _recompute(value: Value, arrays: Mapping[Value, Any]) -> Any:
    if value.source is not None:
        result = value.source.convert(_current(arrays, value.source), value.unit)
    elif value.formula is not None:
        operands = (
            _current(arrays, item)
            if isinstance(item, Value)
            else tuple(_current(arrays, cell) for cell in item)
            for item in value.operands
        )
        result = _compiled(value.formula)(*operands)
    else:
        result = _current(arrays, value)
    if value.when is not None:
        result = _choose(_current(arrays, value.when), result, np.nan)
    return result


def _solve(unknown: Value, arrays: Mapping[Value, Any], shape: tuple[int, ...]) -> Any:
    from scipy.optimize.elementwise import find_root

    assert unknown.residual is not None and unknown.line and unknown.line.solve
    residual, search = unknown.residual, unknown.line.solve
    steps = steps_to_residual(unknown, residual)
    varying = [value for value in unknown.inputs() if value in arrays]

    def mismatch(log_trial: Any, *columns: Any) -> Any:
        trial = {unknown: np.exp(log_trial), **dict(zip(varying, columns, strict=True))}
        for step in steps:
            trial[step] = _recompute(step, trial)
        return np.arcsinh(trial[residual])  # tames residuals that span many powers of ten

    bracket = (np.full(shape, np.log(search.low)), np.full(shape, np.log(search.high)))
    found = find_root(
        mismatch,
        bracket,
        args=tuple(arrays[value] for value in varying),
        tolerances={"xatol": 1e-13},
    )
    return np.where(found.success, np.exp(found.x), np.nan)


class _Elementwise(CallComparisons):
    def all_of(self, tests: list[ast.expr]) -> ast.expr:
        return ast.Call(ast.Name("And"), tests, [])

    def visit_BoolOp(self, node: ast.BoolOp) -> ast.expr:
        return ast.Call(ast.Name(type(node.op).__name__), [self.visit(v) for v in node.values], [])

    def visit_UnaryOp(self, node: ast.UnaryOp) -> ast.expr:
        operand = self.visit(node.operand)
        if isinstance(node.op, ast.Not):
            return ast.BinOp(ast.Constant(1.0), ast.Sub(), operand)
        return ast.UnaryOp(node.op, operand)

    def visit_IfExp(self, node: ast.IfExp) -> ast.expr:
        return ast.Call(
            ast.Name("Choose"), [self.visit(n) for n in (node.test, node.body, node.orelse)], []
        )


@cache
def _compiled(formula: Formula) -> Callable[..., Any]:
    function: Callable[..., Any] = formula.compiled(
        _Elementwise(), {**_FUNCTIONS, **FOR_TRIALS, **_LOGIC}
    )
    return function


# Yes is 1, no is 0, and an empty answer is NaN, which spreads as it does on the forms.
def _true(answer: Any) -> Any:
    return answer == 1


def _empty(item: Any) -> Any:
    array = np.asarray(item)
    return (
        np.isnan(array)
        if array.dtype.kind == "f"
        else np.equal(array, "nan")
        if array.dtype.kind == "U"
        else np.False_
    )


def _choose(test: Any, yes: Any, no: Any) -> Any:
    return np.where(
        _true(test), yes, np.where(test == 0, no, np.nan) if not isinstance(no, str) else no
    )


def _comparing(compare: Callable[[Any, Any], Any]) -> Callable[[Any, Any], Any]:
    def call(left: Any, right: Any) -> Any:
        if isinstance(left, str) or isinstance(right, str):
            return np.float64(1) * compare(
                np.asarray(left, dtype=str), np.asarray(right, dtype=str)
            )
        difference = np.subtract(left, right)
        settled = np.where(np.abs(difference) <= 5e-13 * np.abs(left), 0, difference)
        return np.where(np.isnan(difference), np.nan, compare(settled, 0))

    return call


def _items(args: tuple[Any, ...]) -> list[Any]:
    return [item for arg in args for item in (arg if isinstance(arg, tuple) else (arg,))]


def _stack(*args: Any) -> Any:
    """Columns and single values as the rows of one array."""
    return np.stack(np.broadcast_arrays(*_items(args), np.nan))[:-1]


def _total(*args: Any) -> Any:
    """Without `_stack`, whose set-up is slow, since a search for a root calls this many times."""
    return sum((np.where(np.isnan(item), 0.0, item) for item in _items(args)), np.float64(0))


def _pairs(first: Any, second: Any) -> tuple[Any, Any]:
    both = _stack(first, second)
    a, b = both[: len(first)], both[len(first) :]
    return a + 0 * b, b + 0 * a


def _slope(y: Any, x: Any) -> Any:
    y, x = _pairs(y, x)
    dx = x - np.nanmean(x, axis=0)
    return np.nansum(dx * (y - np.nanmean(y, axis=0)), axis=0) / np.nansum(dx * dx, axis=0)


def _intercept(y: Any, x: Any) -> Any:
    ys, xs = _pairs(y, x)
    return np.nanmean(ys, axis=0) - _slope(y, x) * np.nanmean(xs, axis=0)


def _residual_sd(y: Any, x: Any) -> Any:
    ys, xs = _pairs(y, x)
    freedom = np.sum(~np.isnan(xs), axis=0) - 2
    squares = np.nansum((ys - _intercept(y, x) - _slope(y, x) * xs) ** 2, axis=0)
    return np.where(freedom > 0, np.sqrt(squares / freedom), np.nan)


def _interpolate(at: Any, x: Any, y: Any) -> Any:
    rows = [(a, b) for a, b in zip(x, y, strict=True) if not np.all(np.isnan(a + b))]
    return _either(
        np.nan,
        *(
            np.where(
                (at - x0) * (at - x1) <= 0, y0 + (y1 - y0) * np.divide(at - x0, x1 - x0), np.nan
            )
            for (x0, y0), (x1, y1) in pairwise(rows)
        ),
    )


def _either(*options: Any) -> Any:
    return reduce(lambda found, other: np.where(_empty(found), other, found), _items(options))


_LOGIC: dict[str, Any] = {
    **{kind.__name__: _comparing(compare) for kind, compare in COMPARISONS.items()},
    "And": lambda *tests: reduce(lambda a, b: np.where(_true(a), b, a), tests),
    "Or": lambda *tests: reduce(lambda a, b: np.where(a == 0, b, a), tests),
    "Choose": _choose,
}
_FUNCTIONS: dict[str, Any] = {
    "ln": np.log,
    "exp": np.exp,
    "sqrt": np.sqrt,
    "abs": np.abs,
    "ceil": lambda x: np.ceil(np.round(x, 10)),
    "either": _either,
    "present": lambda item: 1.0 - _empty(item),
    "total": _total,
    "count": lambda *args: np.sum(~np.isnan(_stack(*args)), axis=0) * 1.0,
    "mean": lambda *args: np.nanmean(_stack(*args), axis=0),
    "median": lambda *args: np.nanmedian(_stack(*args), axis=0),
    "min": lambda *args: np.nanmin(_stack(*args), axis=0),
    "max": lambda *args: np.nanmax(_stack(*args), axis=0),
    "stdev": lambda *args: np.nanstd(_stack(*args), axis=0, ddof=1),
    "sumproduct": lambda a, b: np.nansum(np.multiply(*_pairs(a, b)), axis=0),
    "slope": _slope,
    "intercept": _intercept,
    "residual_sd": _residual_sd,
    "student_t": np.vectorize(student_t),
    "interpolate": _interpolate,
}
