"""How a line of a form is worded in print: its name, its formula or source, and its value."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from html import escape

from forms_engine.core.forms.lines import Line
from forms_engine.core.sheets.layout import derivation
from forms_engine.core.values.notation import markup, name_markup
from forms_engine.core.values.trace import method
from forms_engine.core.values.value import Origin, Value
from measures.units import pretty
from reports.pdf.tables import Cell, text

_GAP_WORDS = {"empty": "—", "missing": "missing", "barred": "barred"}
_LONGEST_FORMULA = 700


def is_numbered(line: Line, in_table: bool) -> bool:
    return line.key.isdigit() or (in_table and len(line.key) == 1)


def is_in_use(value: Value) -> bool:
    """A line that EPA does not number is left out when it is empty, or an option not taken."""
    return value.state != "empty" and not (value.origin is Origin.CONSTANT and value.plain is False)


def label_of(line: Line, in_table: bool) -> str:
    """With its symbol, which the formulas and the tables' headings use."""
    symbol = line.symbol if is_numbered(line, in_table) else line.notation
    said = symbol.lower() in line.label.lower().replace(",", " ").split()
    named = symbol and line.kind == "number" and not said
    return markup(line.label) + (f", {name_markup(symbol)}" if named else "")


def short_name(line: Line, in_table: bool) -> str:
    if is_numbered(line, in_table):
        return f"{'Column' if in_table else 'Line'}\u00a0{line.key}"
    return name_markup(line.notation) if line.notation else markup(line.label)


def on_one_level(formula: str) -> str:
    """A long exponent would run into the next line when it wraps."""
    return re.sub(r"<sup>([^<]{16,})</sup>", r" ^ (\1)", formula)


def with_unit(name: str, line: Line) -> str:
    return name + (f"<br>({escape(pretty(line.unit))})" if line.unit else "")


@dataclass(frozen=True, slots=True)
class Wording:
    interpretations: Mapping[str, int]  # the number of each
    files: Mapping[str, str]  # names by SHA-256

    def how(self, line: Line, values: Sequence[Value]) -> list[str]:
        """Markup: the formula or the source of a line, across all the sheets that it is on."""
        if all(value.state == "empty" or value.origin is Origin.CONSTANT for value in values):
            return []
        values = _one_of_each_kind(line, values)
        formula, references = derivation(line, values)
        notes = [f"= {on_one_level(formula)}"] if 0 < len(formula) < _LONGEST_FORMULA else []
        if any(value.formula and method(value) for value in values):
            notes = ["see Numerical methods"]
        notes += [markup(reference) for reference in references[:2]] + ["…"] * (len(references) > 2)
        if line.interpretation in self.interpretations:
            notes.append(f"interpretation {self.interpretations[line.interpretation]}")
        return notes

    def shown(self, value: Value) -> str:
        if not value.known:
            return _GAP_WORDS[value.state]
        if value.line and value.line.kind == "file":
            return f"Attached: {self.files.get(value.shown(), value.shown())}"
        marks = " †" * (value.origin is Origin.OVERRIDDEN)
        marks += " ND" * (value.root().role == "non-detect") + " est." * value.estimated
        return value.shown() + marks

    def cell(self, value: Value, style: str = "n") -> Cell:
        return text(self.shown(value), "n o" if value.origin is Origin.OVERRIDDEN else style)


def _one_of_each_kind(line: Line, values: Sequence[Value]) -> Sequence[Value]:
    """A formula with no branches reads the same wherever the same terms are present."""
    if not line.formula or " if " in line.formula:
        return values
    kinds = {
        (value.state, *(isinstance(each, Value) and each.state for each in value.operands)): value
        for value in values
    }
    return list(kinds.values())
