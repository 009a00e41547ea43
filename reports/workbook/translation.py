"""Writes a form's formula in the spreadsheet's language, with cell references for its names."""

import ast
import re
from collections.abc import Sequence
from functools import reduce
from typing import Protocol

from forms_engine.core.formulas.formula import Plain, called, operand_index
from forms_engine.core.formulas.functions import FUNCTIONS, Undetermined
from forms_engine.core.formulas.gaps import BARRED, EMPTY
from forms_engine.core.values.value import Origin, Value, constant, plain_operands
from reports.workbook.grid import Live, Tab
from reports.workbook.terms import (
    ALWAYS,
    ATOM,
    COMPARISON,
    NEVER,
    NOTHING,
    POWER,
    PRODUCT,
    SUM,
    Term,
    any_of,
    branch,
    choose,
    literal,
)

_SIGNS: dict[type, tuple[str, int]] = {
    ast.Add: ("+", SUM),
    ast.Sub: ("-", SUM),
    ast.Mult: ("*", PRODUCT),
    ast.Div: ("/", PRODUCT),
    ast.Pow: ("^", POWER),
}
_COMPARISONS = {
    ast.Lt: "<",
    ast.LtE: "<=",
    ast.Gt: ">",
    ast.GtE: ">=",
    ast.Eq: "=",
    ast.NotEq: "<>",
}
_WRITTEN_HERE = {"either", "present", "interpolate"}
_FEWEST = {"total": 0, "count": 0, "stdev": 2}
_FEWEST_PAIRS = {"residual_sd": 3}


class Cells(Protocol):
    def term(self, value: Value, tab: Tab | None) -> Term: ...
    def cell_range(self, values: Sequence[Value], tab: Tab | None) -> str: ...
    def helper(self, label: str, live: Live) -> str: ...
    def interpolation(self, at: str, x: Sequence[Value], y: Sequence[Value]) -> Term: ...


def has_live_formula(value: Value) -> bool:
    calls = value.formula.calls if value.formula else ()
    return all(name in _WRITTEN_HERE or FUNCTIONS[name].excel for name in calls)


def is_literal(value: Value) -> bool:
    """A figure that the rule or the procedure fixes, and that needs no cell of its own."""
    is_fixed = value.origin is Origin.CONSTANT or value.plain is EMPTY
    return is_fixed and value.sheet is None and value.formula is None and value.source is None


class Translator:
    def __init__(self, cells: Cells, value: Value, tab: Tab | None) -> None:
        assert value.formula is not None
        self.cells, self.value, self.formula, self.tab = cells, value, value.formula, tab

    def whole(self) -> Term:
        return self._term(self.formula.tree)

    def _term(self, node: ast.expr) -> Term:
        term: Term = getattr(self, f"_{type(node).__name__.lower()}")(node)
        return term

    def _constant(self, node: ast.Constant) -> Term:
        assert isinstance(node.value, int | float | str)
        return literal(node.value)

    def _name(self, node: ast.Name) -> Term:
        operand = self.value.operands[operand_index(node)]
        assert isinstance(operand, Value)
        return self.cells.term(operand, self.tab)

    def _binop(self, node: ast.BinOp) -> Term:
        (sign, binding), left, right = (
            _SIGNS[type(node.op)],
            self._term(node.left),
            self._term(node.right),
        )
        left_text = left.within(ATOM if binding == POWER else binding)
        return Term(
            f"{left_text}{sign}{right.within(binding + 1)}",
            any_of(left.empty, right.empty),
            binding,
        )

    def _unaryop(self, node: ast.UnaryOp) -> Term:
        inner = self._term(node.operand)
        if isinstance(node.op, ast.Not):
            return Term(
                {ALWAYS: NEVER, NEVER: ALWAYS}.get(inner.text, f"NOT({inner.text})"), inner.empty
            )
        return Term(f"-{inner.within(ATOM)}", inner.empty, SUM)  # in Excel, -x^2 is (-x)^2

    def _compare(self, node: ast.Compare) -> Term:
        sides = [self._term(side) for side in (node.left, *node.comparators)]
        tests = [
            f"{left.within(SUM)}{_COMPARISONS[type(op)]}{right.within(SUM)}"
            for op, left, right in zip(node.ops, sides, sides[1:], strict=False)
        ]
        empty = any_of(*(side.empty for side in sides))
        return (
            Term(tests[0], empty, COMPARISON)
            if len(tests) == 1
            else Term(f"AND({','.join(tests)})", empty)
        )

    def _boolop(self, node: ast.BoolOp) -> Term:
        # AND and OR would evaluate the very tests that an earlier one guards against.
        def joined(rest: Term, first: Term) -> Term:
            if isinstance(node.op, ast.And):
                return branch(first, rest, literal(False))
            return branch(first, literal(True), rest)

        return reduce(joined, [self._term(item) for item in reversed(node.values)])

    def _ifexp(self, node: ast.IfExp) -> Term:
        return branch(self._term(node.test), self._term(node.body), self._term(node.orelse))

    def _call(self, node: ast.Call) -> Term:
        name = called(node)
        if name in _WRITTEN_HERE:
            term: Term = getattr(self, f"_{name}")(*node.args)
            return term
        function = FUNCTIONS[name]
        assert function.excel is not None
        if function.shape == "pooled":
            return self._pooled(name, function.excel, node.args)
        terms = [
            Term(self._range(column))
            if (column := self._column(arg)) is not None
            else self._term(arg)
            for arg in node.args
        ]
        bare = re.fullmatch(r"\w+\([{}\d,]*\)", function.excel)
        texts = [term.text if bare else term.within(ATOM) for term in terms]
        empty = any_of(*(term.empty for term in terms))
        if name in _FEWEST_PAIRS:
            empty = f"SUMPRODUCT(ISNUMBER({texts[0]})*ISNUMBER({texts[1]}))<{_FEWEST_PAIRS[name]}"
        return Term(
            function.excel.format(*texts, all=",".join(texts)), empty, _binding_of(function.excel)
        )

    def _column(self, node: ast.expr) -> tuple[Value, ...] | None:
        if isinstance(node, ast.Tuple):
            return tuple(self._item(item) for item in node.elts)
        operand = self.value.operands[operand_index(node)] if isinstance(node, ast.Name) else None
        return operand if isinstance(operand, tuple) else None

    def _item(self, node: ast.expr) -> Value:
        item = constant(self._now(node))
        if any(isinstance(inner, ast.Name) for inner in ast.walk(node)):
            item.formula, item.operands = self.formula.part(node), self.value.operands
        return item

    def _range(self, column: Sequence[Value]) -> str:
        return self.cells.cell_range(column, self.tab)

    def _now(self, node: ast.expr) -> Plain:
        try:
            return self.formula.part(node).evaluate(plain_operands(self.value.operands))
        except (ArithmeticError, Undetermined):
            return BARRED

    def _in_a_cell(self, node: ast.expr) -> str:
        term = Translator(self.cells, self.value, None)._term(node)
        if term.is_cell:
            return term.text
        return self.cells.helper(
            f"Part of: {self.value.label}", Live(term.or_else('""'), self._now(node))
        )

    def _pooled(self, name: str, spelling: str, nodes: Sequence[ast.expr]) -> Term:
        parts, sure = [], 0
        for node in nodes:
            if (column := self._column(node)) is not None:
                sure += sum(self.cells.term(cell, self.tab).empty == NEVER for cell in column)
                # SUM passes over TRUE in a range, where the forms count it as 1.
                is_yes_no = name == "total" and any(isinstance(cell.plain, bool) for cell in column)
                parts.append(
                    f"SUMPRODUCT(--({self._range(column)}=TRUE))"
                    if is_yes_no
                    else self._range(column)
                )
            elif (term := self._term(node)).empty == NEVER or term.is_cell:
                sure += term.empty == NEVER
                parts.append(term.text)
            elif term.empty != ALWAYS:
                parts.append(term.or_else("0") if name == "total" else self._in_a_cell(node))
        if not parts:
            return Term("0") if name in ("total", "count") else NOTHING
        counted = "+".join(f'SUMPRODUCT(--({part}<>""))' for part in parts)
        if name == "count":
            return Term(counted, binding=SUM)
        fewest = _FEWEST.get(name, 1)
        return Term(
            spelling.format(all=",".join(parts)), NEVER if sure >= fewest else f"{counted}<{fewest}"
        )

    def _present(self, node: ast.expr) -> Term:
        empty = self._term(node).empty
        return Term({ALWAYS: NEVER, NEVER: ALWAYS}.get(empty, f"NOT({empty})"))

    def _either(self, *nodes: ast.expr) -> Term:
        def first_given(rest: Term, option: Term) -> Term:
            if option.empty in (NEVER, ALWAYS):
                return option if option.empty == NEVER else rest
            return Term(
                choose(option.empty, rest.text, option.text),
                choose(option.empty, rest.empty, NEVER),
            )

        options = [
            self._first_cell(column)
            if (column := self._column(node)) is not None
            else self._term(node)
            for node in nodes
        ]
        return reduce(first_given, reversed(options))

    def _first_cell(self, column: Sequence[Value]) -> Term:
        cells = self.cells.cell_range(column, None)
        first = f'IF(SUMPRODUCT(--({cells}<>""))=0,"",INDEX({cells},MATCH(TRUE,{cells}<>"",0)))'
        now = FUNCTIONS["either"].call(tuple(cell.plain for cell in column))
        cell = self.cells.helper(
            f"First given, for: {self.value.label}", Live(first, now, array=True)
        )
        return Term(cell, f'{cell}=""', is_cell=True)

    def _interpolate(self, at: ast.expr, x_node: ast.expr, y_node: ast.expr) -> Term:
        x, y = self._column(x_node), self._column(y_node)
        assert x is not None and y is not None
        xs = [cell.number for cell in x if cell.number is not None]
        is_table = all(is_literal(cell) and cell.known for cell in (*x, *y))
        if not is_table or xs != sorted(set(xs)):
            return self.cells.interpolation(self._in_a_cell(at), x, y)
        point, across, up = self._term(at), self._range(x), self._range(y)
        position = point.within(PRODUCT)
        row = f"MIN(MATCH({point.text},{across},1),{len(xs) - 1})"
        x0, x1, y0, y1 = (
            f"INDEX({cells},{row}{step})" for cells in (across, up) for step in ("", "+1")
        )
        outside = f"OR({position}<{literal(xs[0]).text},{position}>{literal(xs[-1]).text})"
        return Term(
            f"{y0}+({y1}-{y0})*({position}-{x0})/({x1}-{x0})",
            choose(point.empty, ALWAYS, outside),
            SUM,
        )


def _binding_of(spelling: str) -> int:
    """A spelling that is one call binds like a name; any other gets parentheses."""
    depth = 0
    for character in spelling[:-1]:
        depth += (character == "(") - (character == ")")
        if depth == 0 and not (character.isalnum() or character in "._"):
            return COMPARISON
    return ATOM
