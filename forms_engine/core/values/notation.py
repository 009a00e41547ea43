"""Shows a formula as safe markup: with its names, or with its numbers filled in."""

import ast
import re
from html import escape, unescape
from typing import Any

from forms_engine.core.formulas.formula import Formula, called, operand_index
from forms_engine.core.formulas.functions import FUNCTIONS, Undetermined
from forms_engine.core.formulas.gaps import EMPTY
from forms_engine.core.values.value import Value, plain_operands
from measures.numbers import show

# Before a verb, as in "Fbio uses", it is the product's name and not the mass-weighted fraction.
_PRODUCT_NAME = r"Fbio(?:&#x27;s| (?!is\b|needs\b)[a-z]+s\b| (?:never|may|could|cannot)\b)"
_SUBSCRIPTED = re.compile(
    rf"(?<![\w&#])(?!{_PRODUCT_NAME})"
    r"(?:([fF])(bio)|(f)(e|b)|(K)(L|1|s|q|t|eq)|(k)(L|G)|(D)(w|a|ether)|(Sc)(L|G)|(Q)(m))\b"
)
_SIGNS: dict[type, tuple[str, int]] = {
    ast.Or: ("or", 1),
    ast.And: ("and", 2),
    ast.Lt: ("&lt;", 4),
    ast.LtE: ("≤", 4),
    ast.Gt: ("&gt;", 4),
    ast.GtE: ("≥", 4),
    ast.Eq: ("=", 4),
    ast.NotEq: ("≠", 4),
    ast.Add: ("+", 5),
    ast.Sub: ("−", 5),
    ast.Mult: ("×", 6),
    ast.Div: ("/", 6),
}
_CHOICE, _NOT, _SUM, _PRODUCT, _POWER, _ATOM = 0, 3, 5, 6, 8, 9
_PREFIXES = {
    "col": "column {}",
    "prev": "previous {}",
    "next": "next {}",
    "first": "first {}",
    "last": "last {}",
    "line": "{}",
    "entered": "{} was entered",
}
_COUNTS = {"row": "row number", "rows": "number of rows"}
_LONGEST_LIST = 12

Shown = tuple[str, int]  # markup, and how tightly it binds


def markup(text: str) -> str:
    """Escapes a label, and sets the usual symbols (fbio, KL, K1) with real subscripts."""

    def lowered(match: re.Match[str]) -> str:
        letter, subscript = (group for group in match.groups() if group)
        return f"{letter}<sub>{subscript}</sub>"

    return _SUBSCRIPTED.sub(lowered, escape(text))


def plain_text(shown: str) -> str:
    """The same notation without markup, for terminals and workbooks."""
    powers = re.sub(r"<sup>([^< ]*)</sup>", r"^\1", shown)
    return unescape(re.sub(r"</?sub>", "", powers.replace("<sup>", "^(").replace("</sup>", ")")))


def name_markup(name: str) -> str:
    prefix, _, bare = name.rpartition(".")
    if re.fullmatch(r"L\d+", bare):
        shown = f"line {bare[1:]}"
    elif name in _COUNTS:
        shown = _COUNTS[name]
    elif short := re.fullmatch(r"(mu|rho|[A-Za-z])_?([aGL]|ft)", bare):
        greek = {"mu": "μ", "rho": "ρ"}
        is_symbol = short[1] in greek or "_" in bare
        shown = (
            f"{greek.get(short[1], short[1])}<sub>{short[2]}</sub>" if is_symbol else markup(bare)
        )
    else:
        shown = markup(bare.replace("_", " "))
    return _PREFIXES[prefix].format(shown) if prefix else shown


def formula_markup(formula: Formula) -> str:
    """The whole formula, with names."""
    return _Writer(formula).write(formula.tree)[0]


def taken_markup(value: Value, *, numbers: bool) -> str:
    """Only the branch that a computed value took, with names or with numbers."""
    assert value.formula is not None
    return _Writer(value.formula, value, numbers).write(value.formula.tree)[0]


def operands_used(value: Value) -> list[int]:
    """Positions of the operands on the branch taken, and of those that chose it."""
    assert value.formula is not None
    writer = _Writer(value.formula, value)
    writer.write(value.formula.tree)
    return sorted(writer.used)


class _Writer:
    def __init__(self, formula: Formula, value: Value | None = None, numbers: bool = False) -> None:
        self.formula, self.value, self.numbers = formula, value, numbers
        self.used: set[int] = set()

    def write(self, node: ast.expr) -> Shown:
        shown: Shown = getattr(self, f"_{type(node).__name__.lower()}")(node)
        return shown

    def _within(self, node: ast.expr, binding: int) -> str:
        text, own = self.write(node)
        return text if own >= binding else f"({text})"

    def _outcome(self, node: ast.expr) -> Any:
        if self.value is None or self._is_column(node):
            return None
        try:
            return self.formula.part(node).evaluate(plain_operands(self.value.operands))
        except (ArithmeticError, Undetermined):
            return None

    def _number(self, text: str) -> Shown:
        return text, _SUM if text.startswith("−") else _PRODUCT if "×" in text else _ATOM

    def _constant(self, node: ast.Constant) -> Shown:
        if isinstance(node.value, bool):
            return ("yes" if node.value else "no"), _ATOM
        if isinstance(node.value, int | float):
            return self._number(show(node.value, 10))
        return f"“{escape(str(node.value))}”", _ATOM

    def _name(self, node: ast.Name) -> Shown:
        index = operand_index(node)
        self.used.add(index)
        if self.value is None or not self.numbers:
            return name_markup(self.formula.names[index]), _ATOM
        operand = self.value.operands[index]
        if isinstance(operand, Value):
            return self._number(escape(operand.shown(5)) or operand.state)
        cells = [escape(cell.shown(5)) or cell.state for cell in operand if cell.plain is not EMPTY]
        if len(cells) > _LONGEST_LIST:
            cells[_LONGEST_LIST - 2 : -1] = ["…"]
        return f"[{'; '.join(cells)}]", _ATOM

    def _tuple(self, node: ast.Tuple) -> Shown:
        return f"[{'; '.join(self.write(item)[0] for item in node.elts)}]", _ATOM

    def _binop(self, node: ast.BinOp) -> Shown:
        if isinstance(node.op, ast.Pow):
            return f"{self._within(node.left, _ATOM)}<sup>{self.write(node.right)[0]}</sup>", _POWER
        sign, binding = _SIGNS[type(node.op)]
        strict = isinstance(node.op, ast.Sub | ast.Div)
        return (
            f"{self._within(node.left, binding)} {sign} {self._within(node.right, binding + strict)}",
            binding,
        )

    def _unaryop(self, node: ast.UnaryOp) -> Shown:
        if isinstance(node.op, ast.Not):
            return f"not {self._within(node.operand, _ATOM)}", _NOT
        return f"−{self._within(node.operand, _PRODUCT)}", _SUM

    def _boolop(self, node: ast.BoolOp) -> Shown:
        sign, binding = _SIGNS[type(node.op)]
        return f" {sign} ".join(self._within(item, _NOT) for item in node.values), binding

    def _compare(self, node: ast.Compare) -> Shown:
        text = self._within(node.left, _SUM)
        for op, right in zip(node.ops, node.comparators, strict=True):
            text += f" {_SIGNS[type(op)][0]} {self._within(right, _SUM)}"
        return text, _NOT + 1

    def _ifexp(self, node: ast.IfExp) -> Shown:
        test, holds = self.write(node.test)[0], self._outcome(node.test)
        if isinstance(holds, bool):
            return self.write(node.body if holds else node.orelse)
        return (
            f"{self._within(node.body, _CHOICE + 1)} if {test}, else {self.write(node.orelse)[0]}",
            _CHOICE,
        )

    def _call(self, node: ast.Call) -> Shown:
        name, arguments = called(node), node.args
        if name == "present":
            return f"{self._within(arguments[0], _ATOM)} is given", _NOT + 1
        if name in ("either", "total"):
            arguments = [
                item for item in arguments if self._outcome(item) is not EMPTY
            ] or arguments
            if name == "either" and self.value is not None and not self._is_column(arguments[0]):
                return self.write(arguments[0])
            if name == "total" and not any(self._is_column(item) for item in node.args):
                if len(arguments) == 1:
                    return self.write(arguments[0])
                return " + ".join(self._within(item, _SUM) for item in arguments), _SUM
        words = {"total": "sum", "either": "first given of "}.get(name, name.replace("_", " "))
        shown = [self.write(item)[0] for item in arguments]
        if FUNCTIONS[name].method and self.value is not None and not self.numbers:
            shown = shown if len(shown) <= 5 else [shown[0], "…"]  # the trace lists a fit's inputs
        return f"{words}({'; '.join(shown)})", _ATOM

    def _is_column(self, node: ast.expr) -> bool:
        if not isinstance(node, ast.Name):
            return False
        if self.value is not None:
            return isinstance(self.value.operands[operand_index(node)], tuple)
        return self.formula.names[operand_index(node)].startswith("col.")
