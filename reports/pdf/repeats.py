"""What a zone's form repeats in every event, and so is printed for the first event only."""

import datetime
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from forms_engine.core.forms.lines import Line
from forms_engine.core.sheets.layout import Block, derivation
from forms_engine.core.values.value import Origin, Value

_FEWEST_EVENTS = 4  # with fewer, every form is printed whole
_FEWEST_LINES = 4  # a short form is easier to read whole


@dataclass(frozen=True, slots=True)
class Repeats:
    keys: frozenset[str]
    formulas: frozenset[tuple[str, str]]  # line key and markup
    printed_for: datetime.date


def repeats(blocks: Iterable[Block]) -> dict[str, Repeats]:
    """By the key of a block's first sheet. The first event of each series has none."""
    series: dict[object, list[Block]] = {}
    for block in blocks:
        if block.scope.event and block.first.scope.zone and not block.first.form.table:
            same = (replace(block.scope, event=None), *block.column_heads, *block.first.lines)
            series.setdefault((block.first.form_id, same), []).append(block)
    found: dict[str, Repeats] = {}
    for first, *later in series.values():
        keys = _constant_lines(first, later)
        if 1 + len(later) >= _FEWEST_EVENTS and len(keys) >= _FEWEST_LINES and first.scope.event:
            formulas = frozenset(
                (line.key, derivation(line, values)[0])
                for line, values in first.lines()
                if any(value.known for value in values)
            )
            repeated = Repeats(keys, formulas, first.scope.event)
            found |= {block.first.key: repeated for block in later}
    return found


def _constant_lines(first: Block, later: Sequence[Block]) -> frozenset[str]:
    def constant(line: Line, values: Sequence[Value]) -> bool:
        return not line.result and all(
            _same(value, sheet[line.key])
            for block in later
            for value, sheet in zip(values, block.sheets, strict=True)
        )

    return frozenset(line.key for line, values in first.lines() if constant(line, values))


def _same(one: Value, other: Value) -> bool:
    """An override or a gap deserves attention each time, so it is never the same."""
    return (
        one.origin is other.origin is not Origin.OVERRIDDEN
        and one.state == other.state
        and (one.known or one.state == "empty")
        and (one.plain, one.estimated) == (other.plain, other.estimated)
    )
