"""Shows a formula as safe markup: with its names, or with its numbers filled in."""

import ast
import re
from collections.abc import Mapping
from html import escape, unescape
from typing import Any

from forms_engine.core.forms.lines import Line
from forms_engine.core.formulas.formula import Formula, called, formula, operand_index
from forms_engine.core.formulas.functions import FUNCTIONS, Undetermined
from forms_engine.core.formulas.gaps import EMPTY
from forms_engine.core.values.naming import Naming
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
_CHOICE, _NOT, _STATEMENT, _SUM, _PRODUCT, _POWER, _ATOM = 0, 3, 4, 5, 6, 8, 9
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
_ROWS = {
    "row number = 1": "this is the first row",
    "row number &gt; 1": "this is not the first row",
    "row number = number of rows": "this is the last row",
}
_OPPOSITES = {" is yes": " is no", " is given": " is blank", " was entered": " was not entered"}
# By function and number of arguments, with how tightly the phrase binds.
_PHRASES = {
    ("total", 1): ("sum of {}", _SUM),
    ("mean", 1): ("mean of {}", _SUM),
    ("median", 1): ("median of {}", _SUM),
    ("min", 1): ("lowest of {}", _SUM),
    ("max", 1): ("highest of {}", _SUM),
    ("count", 1): ("number of values in {}", _SUM),
    ("stdev", 1): ("standard deviation of {}", _SUM),
    ("either", 1): ("first value in {}", _SUM),
    ("sumproduct", 2): ("sum of ({} × {})", _SUM),
    ("slope", 2): ("slope of {} on {}", _SUM),
    ("intercept", 2): ("intercept of {} on {}", _SUM),
    ("residual_sd", 2): ("scatter of {} about its line on {}", _SUM),
    ("interpolate", 3): ("{2} against {1}, interpolated at {0}", _CHOICE),
    ("ceil", 1): ("{}, rounded up", _CHOICE),
    ("abs", 1): ("|{}|", _ATOM),
}
_FUNCTION_WORDS = {
    "total": "sum",
    "either": "first value in ",
    "count": "number of values in ",
    "student_t": "Student’s t",
    "monod_fit": "Monod fit",
}
_NO_FORM = Naming()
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


def name_markup(name: str, naming: Naming = _NO_FORM) -> str:
    prefix, _, bare = name.rpartition(".")
    if label := naming.label(name):
        shown = f"“{markup(label)}”"
    elif re.fullmatch(r"L\d+", bare):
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


def formula_markup(formula: Formula, naming: Naming = _NO_FORM) -> str:
    """The whole formula, with names."""
    return _Writer(formula, naming).write(formula.tree)[0]


def condition_markup(formula: Formula, naming: Naming) -> str:
    """The whole of a formula that holds or does not, as a statement."""
    return _Writer(formula, naming).statement(formula.tree)[0]


def default_markup(line: Line, naming: Naming) -> str:
    parsed = formula(line.default_formula)
    return _Writer(parsed, naming).chosen(parsed.tree, line)[0]


def taken_markup(value: Value, *, numbers: bool) -> str:
    """Only the branch that a computed value took, with names or with numbers."""
    assert value.formula is not None
    writer = _Writer(value.formula, Naming.of(value), value, numbers)
    return writer.chosen(value.formula.tree, value.line)[0]


def met_markup(condition: Value, naming: Naming, *, numbers: bool) -> str:
    """A condition as it was tested."""
    assert condition.formula is not None
    writer = _Writer(condition.formula, naming, condition, numbers)
    return writer.statement(condition.formula.tree)[0]


def operands_used(value: Value) -> list[int]:
    """Positions of the operands on the branch taken, and of those that chose it."""
    assert value.formula is not None
    writer = _Writer(value.formula, _NO_FORM, value)
    writer.write(value.formula.tree)
    return sorted(writer.used)


def _bound(shown: Shown, binding: int) -> str:
    return shown[0] if shown[1] >= binding else f"({shown[0]})"


class _Writer:
    def __init__(
        self, formula: Formula, naming: Naming, value: Value | None = None, numbers: bool = False
    ) -> None:
        self.formula, self.naming, self.value, self.numbers = formula, naming, value, numbers
        self.used: set[int] = set()
        self.choices: Mapping[str, str] = {}  # of the line whose value is being written

    def write(self, node: ast.expr) -> Shown:
        shown: Shown = getattr(self, f"_{type(node).__name__.lower()}")(node)
        return shown

    def _within(self, node: ast.expr, binding: int) -> str:
        return _bound(self.write(node), binding)

    def statement(self, node: ast.expr) -> Shown:
        if not self.numbers and isinstance(node, ast.Call) and called(node) == "either":
            first, *rest = node.args
            if [ast.unparse(each) for each in rest] == ["False"]:
                return self.statement(first)
        shown = self.write(node)
        if self.numbers or not isinstance(node, ast.Name):
            return shown
        is_said = self.formula.names[operand_index(node)].startswith("entered.")
        return shown[0] if is_said else f"{shown[0]} is yes", _STATEMENT

    def chosen(self, node: ast.expr, line: Line | None) -> Shown:
        """Names a choice of that line as its list does."""
        before, self.choices = self.choices, line.choices if line else {}
        shown = self.write(node)
        self.choices = before
        return shown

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
        text = self.choices.get(str(node.value), str(node.value))
        return f"“{markup(text)}”" if text else "nothing", _ATOM

    def _name(self, node: ast.Name) -> Shown:
        index = operand_index(node)
        self.used.add(index)
        if self.value is None or not self.numbers:
            return name_markup(self.formula.names[index], self.naming), _ATOM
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
        if not isinstance(node.op, ast.Not):
            return f"−{self._within(node.operand, _PRODUCT)}", _SUM
        shown = self.statement(node.operand)
        if isinstance(node.operand, ast.Name | ast.Call):
            for ending, opposite in _OPPOSITES.items():
                if shown[0].endswith(ending):
                    return shown[0].removesuffix(ending) + opposite, _STATEMENT
        return f"not {_bound(shown, _ATOM)}", _NOT

    def _boolop(self, node: ast.BoolOp) -> Shown:
        sign, binding = _SIGNS[type(node.op)]
        parts = (_bound(self.statement(item), _NOT) for item in node.values)
        return f" {sign} ".join(parts), binding

    def _compare(self, node: ast.Compare) -> Shown:
        subject = self._line_in(node.left)
        text = _bound(self.chosen(node.left, subject), _SUM)
        for op, right in zip(node.ops, node.comparators, strict=True):
            if isinstance(right, ast.Constant) and isinstance(right.value, str):
                verb = "is" if isinstance(op, ast.Eq) else "is not"
                text += f" {verb} {self.chosen(right, subject)[0]}"
            else:
                text += f" {_SIGNS[type(op)][0]} {self._within(right, _SUM)}"
        return _ROWS.get(text, text), _STATEMENT

    def _line_in(self, node: ast.expr) -> Line | None:
        names = (each for each in ast.walk(node) if isinstance(each, ast.Name))
        first = next((each for each in names if each.id not in FUNCTIONS), None)
        return self.naming.line(self.formula.names[operand_index(first)]) if first else None

    def _ifexp(self, node: ast.IfExp) -> Shown:
        test, holds = _bound(self.statement(node.test), _CHOICE + 1), self._outcome(node.test)
        if isinstance(holds, bool):
            return self.write(node.body if holds else node.orelse)
        body = self._within(node.body, _CHOICE + 1)
        return f"{body} if {test}, otherwise {self.write(node.orelse)[0]}", _CHOICE

    def _call(self, node: ast.Call) -> Shown:
        name, arguments = called(node), node.args
        if name == "present":
            return f"{self._within(arguments[0], _ATOM)} is given", _STATEMENT
        if name in ("either", "total"):
            arguments = [
                item for item in arguments if self._outcome(item) is not EMPTY
            ] or arguments
            if name == "either" and not self._is_column(arguments[0]):
                return self.write(arguments[0]) if self.value else self._first_given(arguments)
            if name == "total" and not any(self._is_column(item) for item in node.args):
                if len(arguments) == 1:
                    return self.write(arguments[0])
                return " + ".join(self._within(item, _SUM) for item in arguments), _SUM
        if (name, len(arguments)) in _PHRASES:
            phrase, binding = _PHRASES[name, len(arguments)]
            inner = _CHOICE if name == "abs" else _PRODUCT
            return phrase.format(*(self._within(item, inner) for item in arguments)), binding
        words = _FUNCTION_WORDS.get(name, name.replace("_", " "))
        shown = [self.write(item)[0] for item in arguments]
        if FUNCTIONS[name].method and isinstance(arguments[0], ast.Constant):
            # The first argument only picks one of the fit's results, which the line's label names.
            if self.numbers or len(shown) <= 5:
                return f"from the {words} to ({'; '.join(shown[1:])})", _SUM
            return f"from the {words}", _SUM  # the trace lists its inputs
        return f"{words}({'; '.join(shown)})", _ATOM

    def _first_given(self, options: list[ast.expr]) -> Shown:
        shown = [self._within(item, _CHOICE + 1) for item in options]
        if len(shown) == 2:
            return f"{shown[0]} if given, otherwise {shown[1]}", _CHOICE
        return f"the first of ({'; '.join(shown)}) that is given", _CHOICE

    def _is_column(self, node: ast.expr) -> bool:
        if not isinstance(node, ast.Name):
            return False
        if self.value is not None:
            return isinstance(self.value.operands[operand_index(node)], tuple)
        return self.formula.names[operand_index(node)].startswith("col.")
