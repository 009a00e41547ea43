"""Explains one Value: its formula with the numbers filled in, and the values to follow next."""

from dataclasses import dataclass

from forms_engine.core.formulas.functions import FUNCTIONS
from forms_engine.core.formulas.gaps import EMPTY
from forms_engine.core.values.naming import Naming
from forms_engine.core.values.notation import met_markup, name_markup, operands_used, taken_markup
from forms_engine.core.values.value import Origin, Value

_ORIGIN_WORDS = {
    Origin.ENTERED: "entered",
    Origin.RECORDED: "from the plant's record",
    Origin.DEFAULT: "default",
    Origin.OVERRIDDEN: "overridden",
    Origin.COMPUTED: "computed",
    Origin.SOLVED: "solved",
    Origin.CONSTANT: "set by the procedure",
}


@dataclass(frozen=True, slots=True)
class Step:
    name: str  # markup: what the formula calls it
    value: Value


@dataclass(frozen=True, slots=True)
class Explanation:
    """`formula`, `filled` and `conditions` are safe markup; all else is plain text."""

    value: Value
    where: str
    origin: str
    formula: str
    filled: str
    conditions: tuple[str, ...]
    method: str
    steps: tuple[Step, ...]
    typed: Value | None  # the measurement or entry at the end of the trail, as it was typed
    interpretation: str
    note: str  # where the formula or the measurement is from


def _behind(value: Value) -> Value:
    """The value itself, or the one that it is merely a conversion of."""
    while value.sheet is None and value.source is not None:
        value = value.source
    return value


def reference(value: Value, whole_column: bool = False) -> str:
    """Where a line's value comes from, in a few words: `from Form 6, line 6`."""
    if value.origin is not Origin.LINKED:
        return _ORIGIN_WORDS[value.origin]
    source = _behind(value.source or value)
    if source.sheet is not None:
        if source.origin is Origin.DEFAULT and source.sheet.form.basis == "derived":
            return _ORIGIN_WORDS[Origin.DEFAULT]
        return f"from {source.sheet.cite(source, whole_column)}"
    return "estimated" if source.estimated else "worked out from the plant's record"


def where(value: Value) -> str:
    if value.sheet is None:
        return ""
    scope = value.sheet.scope.label
    return value.sheet.cite(value) + (f" ({scope})" if scope else "")


def explain(value: Value) -> Explanation:
    computed = value if value.formula or value.source is None else _behind(value.source)
    if computed.sheet is not None and computed is not value:
        steps, computed = [Step("", computed)], value
    else:
        steps = _steps(computed)
    conditions = [_condition("Applies when", value.when, value)] if value.when else []
    for stop in value.stops:
        if stop.plain is True:
            conditions.append(_condition("Stopped because", stop, value))
    if value.replaced is not None and value.origin is Origin.OVERRIDDEN:
        steps.append(Step("replaced", value.replaced))
    is_typed = not computed.formula and not computed.operands and computed.source is None
    return Explanation(
        value=value,
        where=where(value),
        origin=reference(value),
        formula=taken_markup(computed, numbers=False) if computed.formula else "",
        filled=taken_markup(computed, numbers=True) if computed.formula else "",
        conditions=tuple(conditions),
        method=method(computed),
        steps=tuple(steps),
        typed=computed if is_typed else None,
        interpretation=value.line.interpretation if value.line else "",
        note=computed.note,
    )


def method(value: Value) -> str:
    """How a solved or fitted value was found; nothing for plain arithmetic."""
    if value.residual is not None:
        return f"Solved by Brent's method so that “{value.residual.label}” is zero."
    calls = sorted(value.formula.calls) if value.formula else []
    return " ".join(FUNCTIONS[name].method for name in calls if FUNCTIONS[name].method)


def _condition(words: str, condition: Value, of: Value) -> str:
    # A stop on one row of the table may bar a line, and its names are still those of the row.
    names = condition.formula.names if condition.formula else ()
    own = (each for name, each in zip(names, condition.operands, strict=True) if "." not in name)
    in_table = any(isinstance(each, Value) and each.row for each in own)
    naming = Naming(of.sheet.form if of.sheet else None, in_table)
    said = f"{words} {met_markup(condition, naming, numbers=False)}"
    if all(each.number is None for each in condition.inputs()):
        return f"{said}."
    return f"{said} (here: {met_markup(condition, naming, numbers=True)})."


def _steps(value: Value) -> list[Step]:
    if value.formula is None:
        return [Step("", item) for item in value.inputs() if item.sheet is not None]
    steps, naming = [], Naming.of(value)
    for index in operands_used(value):
        operand, name = value.operands[index], value.formula.names[index]
        name = "" if naming.label(name) else name_markup(name)  # a step shows its label anyway
        for item in operand if isinstance(operand, tuple) else (operand,):
            if item.plain is not EMPTY and item.label:
                steps.append(Step(name, item))
    return steps
