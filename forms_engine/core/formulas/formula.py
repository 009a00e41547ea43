"""A formula is declared once as text, and from there evaluated, shown, or written to a workbook.

Only the catalog's own text is ever compiled: nothing that a user types reaches this module.
"""

import ast
import copy
import math
import operator
from collections.abc import Callable, Sequence
from functools import cache, cached_property
from typing import Any

from forms_engine.core.formulas.functions import FUNCTIONS
from forms_engine.core.formulas.gaps import Gap, GapReached, gravest
from measures.numbers import settle

COMPARISONS: dict[type[ast.cmpop], Callable[[Any, Any], Any]] = {
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
}
_ALLOWED = (
    *COMPARISONS,
    *(ast.BinOp, ast.Add, ast.Sub, ast.Mult, ast.Div, ast.Pow, ast.UnaryOp, ast.USub, ast.Not),
    *(ast.BoolOp, ast.And, ast.Or, ast.Compare, ast.IfExp, ast.Call),
    *(ast.Name, ast.Attribute, ast.Constant, ast.Tuple, ast.Load),
)

Plain = float | bool | str | Gap


class Formula:
    """Python's expression syntax. `names` lists what it refers to, such as `L5` or `col.A`."""

    def __init__(self, text: str) -> None:
        self.text = text
        finder = _NameFinder()
        self.tree: ast.expr = finder.visit(ast.parse(text.strip(), mode="eval").body)
        self.names = tuple(finder.names)
        self.calls = frozenset(finder.calls)
        self._parts: dict[ast.expr, Formula] = {}

    def __repr__(self) -> str:
        return f"Formula({self.text!r})"

    def evaluate(self, operands: Sequence[Any]) -> Plain:
        """Raises ArithmeticError for a zero divisor, an overflow or a root of a negative number."""
        try:
            result = self._function(*operands)
        except GapReached as reached:
            return reached.gap
        except (ValueError, TypeError) as error:
            raise ArithmeticError(str(error)) from error
        kind = type(result)
        if kind is bool or kind is Gap or kind is str:
            return result
        if kind is complex or not math.isfinite(result):
            raise ArithmeticError("not a finite number")
        return float(result)

    def part(self, node: ast.expr) -> "Formula":
        """A sub-expression, which takes the same operands as the whole."""
        if node not in self._parts:
            piece = Formula("0")
            piece.tree, piece.names = node, self.names
            self._parts[node] = piece
        return self._parts[node]

    def compiled(self, rewriter: ast.NodeTransformer, namespace: dict[str, Any]) -> Any:
        body = ast.unparse(rewriter.visit(copy.deepcopy(self.tree)))
        parameters = ", ".join(f"_{index}" for index in range(len(self.names)))
        return eval(f"lambda {parameters}: {body}", {"__builtins__": {}, **namespace})

    @cached_property
    def _function(self) -> Any:
        functions = {name: function.call for name, function in FUNCTIONS.items()}
        return self.compiled(CallComparisons(), {**functions, **_SETTLED})


@cache
def formula(text: str) -> Formula:
    return Formula(text)


def operand_index(node: ast.Name) -> int:
    """Names in a Formula's tree are `_0`, `_1`, ...: positions in its `names`."""
    return int(node.id[1:])


def called(node: ast.Call) -> str:
    assert isinstance(node.func, ast.Name)
    return node.func.id


class _NameFinder(ast.NodeTransformer):
    def __init__(self) -> None:
        self.names: list[str] = []
        self.calls: set[str] = set()

    def visit(self, node: ast.AST) -> Any:
        if not isinstance(node, _ALLOWED):
            raise SyntaxError(f"A formula cannot hold {type(node).__name__}.")
        return super().visit(node)

    def visit_Call(self, node: ast.Call) -> ast.Call:
        if called(node) not in FUNCTIONS or node.keywords:
            raise SyntaxError(f"Unknown function or keyword in {ast.unparse(node)}.")
        self.calls.add(called(node))
        node.args = [self.visit(argument) for argument in node.args]
        return node

    def visit_Name(self, node: ast.Name | ast.Attribute) -> ast.Name:
        name = ast.unparse(node)
        if name not in self.names:
            self.names.append(name)
        return ast.Name(f"_{self.names.index(name)}", ast.Load())

    visit_Attribute = visit_Name


class CallComparisons(ast.NodeTransformer):
    """Rewrites `a < b <= c` as `Lt(a, b) and LtE(b, c)`."""

    def visit_Compare(self, node: ast.Compare) -> ast.expr:
        sides = [self.visit(side) for side in (node.left, *node.comparators)]
        tests: list[ast.expr] = [
            ast.Call(ast.Name(type(op).__name__), [left, right], [])
            for op, left, right in zip(node.ops, sides, sides[1:], strict=False)
        ]
        return tests[0] if len(tests) == 1 else self.all_of(tests)

    def all_of(self, tests: list[ast.expr]) -> ast.expr:
        return ast.BoolOp(ast.And(), tests)


def _settled(compare: Callable[[Any, Any], Any]) -> Callable[[Any, Any], Any]:
    def call(left: Any, right: Any) -> Any:
        if type(left) is Gap or type(right) is Gap:
            return gravest(left, right)
        if type(left) is type(right) is str or abs(left - right) > 1e-10 * abs(left):
            return compare(left, right)
        return compare(settle(left), settle(right))

    return call


_SETTLED = {kind.__name__: _settled(compare) for kind, compare in COMPARISONS.items()}
