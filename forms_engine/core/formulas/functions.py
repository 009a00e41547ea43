"""The functions that a formula may call, each with its spreadsheet spelling.

A column arrives as a tuple. Functions of columns skip empty cells, row by row where columns pair up.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, Literal

from forms_engine.core.formulas.gaps import EMPTY, Gap, gravest

Shape = Literal["plain", "pooled", "paired", "raw"]


class Undetermined(Exception):
    """The data do not determine the value. The message says why, and what to do next."""


@dataclass(frozen=True, slots=True)
class Function:
    name: str
    call: Callable[..., Any]
    shape: Shape
    excel: str | None  # `{0}` is the first argument, `{all}` every one; None: written as a constant
    method: str  # how a fitted or searched value is found, in words


FUNCTIONS: dict[str, Function] = {}
# How a fitted function follows arrays of trial inputs. One that is not here keeps its value.
FOR_TRIALS: dict[str, Callable[..., Any]] = {}


def function(
    excel: str | None = None, *, shape: Shape = "plain", method: str = "", name: str = ""
) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """Make a Python function callable from formulas.

    plain: every argument is a number. pooled: gets one list of all the non-empty numbers.
    paired: columns lose the rows in which any of them is empty. raw: gets gaps as they are.
    """

    def register(body: Callable[..., Any]) -> Callable[..., Any]:
        called = name or body.__name__
        if called in FUNCTIONS:
            raise ValueError(f"Two formula functions are named {called}.")
        FUNCTIONS[called] = Function(called, _SHAPES[shape](body), shape, excel, method)
        return body

    return register


def _flatten(args: Sequence[Any]) -> list[Any]:
    return [item for arg in args for item in (arg if isinstance(arg, tuple) else (arg,))]


def _plain(body: Callable[..., Any]) -> Callable[..., Any]:
    def call(*args: Any) -> Any:
        gap = gravest(*args)
        return body(*args) if gap is None else gap

    return call


def _pooled(body: Callable[..., Any]) -> Callable[..., Any]:
    def call(*args: Any) -> Any:
        items = [item for item in _flatten(args) if item is not EMPTY]
        gap = gravest(*items)
        return body(items) if gap is None else gap

    return call


def _paired(body: Callable[..., Any]) -> Callable[..., Any]:
    def call(*args: Any) -> Any:
        columns = [arg for arg in args if isinstance(arg, tuple)]
        cells = [cell for cell in _flatten(columns) if cell is not EMPTY]
        gap = gravest(*cells, *args)
        if gap is not None:
            return gap
        kept = [all(cell is not EMPTY for cell in row) for row in zip(*columns, strict=True)]
        return body(
            *(
                tuple(cell for cell, keep in zip(arg, kept, strict=True) if keep)
                if isinstance(arg, tuple)
                else arg
                for arg in args
            )
        )

    return call


_SHAPES: dict[str, Callable[[Callable[..., Any]], Callable[..., Any]]] = {
    "plain": _plain,
    "pooled": _pooled,
    "paired": _paired,
    "raw": lambda body: body,
}

function("LN({0})", name="ln")(math.log)
function("EXP({0})")(math.exp)
function("SQRT({0})")(math.sqrt)
function("ABS({0})", name="abs")(abs)
function("ROUNDUP(ROUND({0},10),0)", name="ceil")(lambda x: float(math.ceil(round(x, 10))))


@function(shape="raw")
def either(*options: Any) -> Any:
    """The first option, or cell of a column, that is not empty."""
    return next((option for option in _flatten(options) if option is not EMPTY), EMPTY)


@function(shape="raw")
def present(item: Any) -> bool | Gap:
    return item is not EMPTY if item is EMPTY or not isinstance(item, Gap) else item


@function("SUM({all})", shape="pooled")
def total(items: list[float]) -> float:
    return math.fsum(items)


@function("COUNT({all})", shape="pooled")
def count(items: list[float]) -> float:
    return float(len(items))


@function("AVERAGE({all})", shape="pooled")
def mean(items: list[float]) -> float | Gap:
    return math.fsum(items) / len(items) if items else EMPTY


@function("MEDIAN({all})", shape="pooled")
def median(items: list[float]) -> float | Gap:
    ordered = sorted(items)
    return (ordered[(len(items) - 1) // 2] + ordered[len(items) // 2]) / 2 if items else EMPTY


@function("MIN({all})", shape="pooled", name="min")
def least(items: list[float]) -> float | Gap:
    return min(items) if items else EMPTY


@function("MAX({all})", shape="pooled", name="max")
def greatest(items: list[float]) -> float | Gap:
    return max(items) if items else EMPTY


@function("STDEV({all})", shape="pooled")
def stdev(items: list[float]) -> float | Gap:
    if len(items) < 2:
        return EMPTY
    return math.sqrt(_scatter(items, items) / (len(items) - 1))


@function("SUMPRODUCT({0},{1})", shape="paired")
def sumproduct(first: Sequence[float], second: Sequence[float]) -> float:
    return math.fsum(a * b for a, b in zip(first, second, strict=True))


def _scatter(first: Sequence[float], second: Sequence[float]) -> float:
    """The sum of products of deviations from the means; exactly 0 for a constant column."""
    if min(first) == max(first) or min(second) == max(second):
        return 0.0
    mean_first, mean_second = math.fsum(first) / len(first), math.fsum(second) / len(second)
    return math.fsum(
        (a - mean_first) * (b - mean_second) for a, b in zip(first, second, strict=True)
    )


@function("SLOPE({0},{1})", shape="paired")
def slope(y: Sequence[float], x: Sequence[float]) -> float:
    if len(set(x)) < 2:
        raise Undetermined("A straight line needs at least two points at different x values.")
    return _scatter(x, y) / _scatter(x, x)


@function("INTERCEPT({0},{1})", shape="paired")
def intercept(y: Sequence[float], x: Sequence[float]) -> float:
    rise: float = slope(y, x)
    return (math.fsum(y) - rise * math.fsum(x)) / len(x)


@function("STEYX({0},{1})", shape="paired")
def residual_sd(y: Sequence[float], x: Sequence[float]) -> float | Gap:
    """The standard deviation of the points about the least-squares line."""
    if len(x) < 3:
        return EMPTY
    rise, start = slope(y, x), intercept(y, x)
    squares = math.fsum((b - start - rise * a) ** 2 for a, b in zip(x, y, strict=True))
    return math.sqrt(squares / (len(x) - 2))


@function("TINV(2*(1-{0}),{1})")
def student_t(probability: float, degrees_of_freedom: float) -> float:
    """The one-sided critical value: student_t(0.95, df)."""
    from scipy.special import stdtrit

    return float(stdtrit(degrees_of_freedom, probability))


@function(shape="paired")
def interpolate(at: float, x: Sequence[float], y: Sequence[float]) -> float | Gap:
    """Linear between the first two neighbouring rows that enclose `at`; empty outside them."""
    for (x0, y0), (x1, y1) in pairwise(zip(x, y, strict=True)):
        if x0 != x1 and min(x0, x1) <= at <= max(x0, x1):
            return y0 + (y1 - y0) * (at - x0) / (x1 - x0)
    return EMPTY
