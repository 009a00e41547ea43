"""A Value is one number with its provenance. Together they form the graph that everything reads."""

import hashlib
from collections.abc import Callable, Iterable, Iterator
from enum import StrEnum
from typing import TYPE_CHECKING, Any

from forms_engine.core.formulas.formula import Formula, Plain
from forms_engine.core.formulas.gaps import EMPTY, Gap
from measures.numbers import show
from measures.units import conversion, pretty

if TYPE_CHECKING:
    from forms_engine.core.forms.lines import Line
    from forms_engine.core.sheets.sheet import Sheet

# Comments are stored under a value's key, so a label that is reworded keeps its first words there.
_FIRST_WORDING = {"Default value": "Offered value"}


class Origin(StrEnum):
    ENTERED = "entered"
    RECORDED = "recorded"
    DEFAULT = "default"
    LINKED = "linked"
    OVERRIDDEN = "overridden"
    COMPUTED = "computed"
    SOLVED = "solved"
    CONSTANT = "constant"


class Value:
    """With a formula it is computed from `operands`; with a `source` it is that value, converted.

    Most attributes stay at the class's defaults, which keeps thousands of values cheap.
    """

    formula: Formula | None = None
    operands: tuple["Value | tuple[Value, ...]", ...] = ()
    source: "Value | None" = None
    when: "Value | None" = None  # the condition under which the line applies
    stops: tuple["Value", ...] = ()  # conditions that bar it
    residual: "Value | None" = None  # of a solved value
    replaced: "Value | None" = None  # what an override or a changed default stands in for
    default: "Value | None" = None  # what the default formula of an entered line comes to
    sheet: "Sheet | None" = None
    line: "Line | None" = None
    row: int | None = None  # from 1
    place: str = ""  # where the plant's record holds it
    note: str = ""  # its source, or the reason for an override
    role: str = ""  # what kind of measurement it is: "lab", "non-detect", "flow", "wind", ...
    estimated: bool = False

    def __init__(self, plain: Plain, unit: str, label: str, origin: Origin) -> None:
        self.plain = plain
        self.unit = unit
        self.label = label
        self.origin = origin

    def __repr__(self) -> str:
        return f"<{self.label}: {self.plain!r} {self.unit}>"

    @property
    def known(self) -> bool:
        return type(self.plain) is not Gap

    @property
    def value(self) -> float | bool | str | None:
        return None if isinstance(self.plain, Gap) else self.plain

    @property
    def number(self) -> float | None:
        return self.plain if isinstance(self.plain, float) else None

    @property
    def state(self) -> str:
        """`known`, `empty`, `missing` or `barred`."""
        return self.plain.name if isinstance(self.plain, Gap) else "known"

    @property
    def key(self) -> str:
        """An address that is the same in every evaluation of the same study."""
        if "_key" not in self.__dict__:
            self._key = self._make_key()
        return self._key

    def _make_key(self) -> str:
        if self.sheet and self.line:
            return f"{self.sheet.key}:{self.line.key}" + (f".{self.row}" if self.row else "")
        label = _FIRST_WORDING.get(self.label, self.label)
        parts = [label, self.unit, self.place, self.formula.text if self.formula else ""]
        parts += [value.key for value in self.inputs()] or [
            self.note,
            repr(self.plain) * (not self.place),
        ]
        return hashlib.sha256("\n".join(parts).encode()).hexdigest()[:16]

    def inputs(self) -> Iterator["Value"]:
        """Every value that this one directly depends on."""
        if self.source is not None:
            yield self.source
        for operand in self.operands:
            if isinstance(operand, tuple):
                yield from operand
            else:
                yield operand
        if self.when is not None:
            yield self.when
        yield from self.stops

    def to(self, unit: str) -> "Value":
        if unit == self.unit:
            return self
        converted = Value(self.plain_in(unit), unit, self.label, self.origin)
        converted.source = self
        return converted

    def plain_in(self, unit: str) -> Any:
        return self.convert(self.plain, unit)

    def convert(self, amount: Any, unit: str) -> Any:
        if unit == self.unit:
            return amount
        before, factor, after = conversion(self.unit, unit)
        return (amount - before) * factor + after

    def root(self) -> "Value":
        """The value at the far end of a chain of links and conversions."""
        value = self
        while value.source is not None:
            value = value.source
        return value

    def shown(self, digits: int = 4) -> str:
        """The value as text, without its unit; nothing when it has none."""
        plain, line = self.plain, self.line
        if isinstance(plain, Gap):
            return ""
        if isinstance(plain, bool):
            return "Yes" if plain else "No"
        if isinstance(plain, str):
            return line.choices.get(plain, plain) if line else plain
        root = self.root()
        if root.formula is None and root.origin is not Origin.SOLVED and root.plain == plain:
            digits = max(digits, 7)  # what somebody typed is shown as typed
        limit = self.sheet.lines.get(line.against) if self.sheet and line else None
        return show(plain, digits, against=limit.number if limit else None)

    def shown_with_unit(self, digits: int = 4) -> str:
        return f"{self.shown(digits)} {pretty(self.unit)}".strip() if self.known else ""


def constant(plain: Plain | int, unit: str = "", label: str = "", note: str = "") -> Value:
    """A figure that the rule or the procedure fixes."""
    value = Value(float(plain) if type(plain) is int else plain, unit, label, Origin.CONSTANT)
    value.note = note
    return value


def absent(label: str = "", unit: str = "") -> Value:
    """A term that the unit does not have."""
    return constant(EMPTY, unit, label)


def plain_operands(operands: Iterable["Value | tuple[Value, ...]"]) -> list[Any]:
    return [
        operand.plain if isinstance(operand, Value) else tuple([cell.plain for cell in operand])
        for operand in operands
    ]


def upstream(
    values: Iterable[Value], inputs: Callable[[Value], Iterator[Value]] = Value.inputs
) -> list[Value]:
    """The values and all that they depend on, each after its inputs."""
    ordered: list[Value] = []
    seen: set[Value] = set()
    stack: list[tuple[Value | None, Iterator[Value]]] = [(None, iter(values))]
    while stack:
        value, pending = stack[-1]
        for child in pending:
            if child not in seen:
                seen.add(child)
                stack.append((child, inputs(child)))
                break
        else:
            stack.pop()
            if value is not None:
                ordered.append(value)
    return ordered


def downstream(
    changed: Iterable[Value],
    outputs: Iterable[Value],
    inputs: Callable[[Value], Iterator[Value]] = Value.inputs,
) -> list[Value]:
    """The values to recompute, in order, to carry a change through to the outputs."""
    affected = set(changed)
    steps = []
    for value in upstream(outputs, inputs):
        if value not in affected and any(item in affected for item in value.inputs()):
            affected.add(value)
            steps.append(value)
    return steps


def steps_to_residual(unknown: Value, residual: Value) -> list[Value]:
    """What a trial of the unknown changes. Links are not followed: they were made before it."""
    return downstream([unknown], [residual], lambda v: (i for i in v.inputs() if i is not v.source))


def points(x: Iterable[Value], y: Iterable[Value]) -> tuple[tuple[float, float], ...]:
    """The pairs in which both values are numbers."""
    pairs = ((a.number, b.number) for a, b in zip(x, y, strict=True))
    return tuple((a, b) for a, b in pairs if a is not None and b is not None)
