"""Arranges sheets for reading: those that differ only by zone stand side by side."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from forms_engine.core.forms.lines import Line
from forms_engine.core.formulas.formula import formula
from forms_engine.core.sheets.sheet import Scope, Sheet
from forms_engine.core.values.naming import Naming
from forms_engine.core.values.notation import formula_markup, taken_markup
from forms_engine.core.values.trace import reference
from forms_engine.core.values.value import Origin, Value

_ONLY_FIGURES = re.compile(r"[0-9.,+ ]+")  # a constant or a tally, which explains nothing


@dataclass(frozen=True, slots=True)
class Block:
    """One form, with a column for each sheet."""

    sheets: tuple[Sheet, ...]

    @property
    def first(self) -> Sheet:
        return self.sheets[0]

    @property
    def scope(self) -> Scope:
        """What the columns have in common."""
        return self.first.scope if self.first.form.table else replace(self.first.scope, zone=None)

    @property
    def column_heads(self) -> list[str]:
        return [f"Zone {s.scope.zone}" if s.scope.zone else "Value" for s in self.sheets]

    def lines(self, *, hidden: bool = False) -> Iterator[tuple[Line, list[Value]]]:
        for line in self.first.form.lines:
            if line.key in self.first.lines and (hidden or not line.hidden):
                yield line, [sheet[line.key] for sheet in self.sheets]

    def columns(self, *, hidden: bool = False) -> list[Line]:
        return [column for column in self.first.form.column.values() if hidden or not column.hidden]


def blocks(sheets: Iterable[Sheet]) -> list[Block]:
    """In the order of filling. A form that only a later zone needs takes its place in the chain."""
    groups: dict[object, list[Sheet]] = {}
    ordered: list[list[Sheet]] = []
    previous: list[Sheet] = []
    for sheet in sheets:
        scope = sheet.scope
        alone = sheet.form.table is not None or scope.zone is None
        but_for_zone = (
            sheet.form_id,
            scope.event,
            scope.compound and scope.compound.key,
            scope.part,
        )
        kind = sheet.key if alone else (*but_for_zone, *sheet.line_keys)
        if kind not in groups:
            groups[kind] = []
            mid_chain = not alone and previous and previous[-1].scope.zone == scope.zone
            place = len(ordered)
            while mid_chain and ordered[place - 1] is not previous:
                place -= 1
            ordered.insert(place, groups[kind])
        previous = groups[kind]
        previous.append(sheet)
    return [Block(tuple(group)) for group in ordered]


def derivation(line: Line, values: Sequence[Value]) -> tuple[str, list[str]]:
    """How a line gets its values across a block: formula markup, and plain-text references."""
    in_use = [value for value in values if value.state != "empty"]
    if line.formula:
        taken = {taken_markup(value, numbers=False) for value in in_use}
        naming = Naming.of(values[0]) if values else Naming()
        shown = taken.pop() if len(taken) == 1 else formula_markup(formula(line.formula), naming)
        return _worth_showing(shown), []
    defaults = {
        taken_markup(v, numbers=False)
        for v in in_use
        if v.origin is Origin.DEFAULT and v.formula and v.number is not None
    }
    references = dict.fromkeys(reference(v, whole_column=bool(v.row)) for v in in_use if v.known)
    return _worth_showing(defaults.pop() if len(defaults) == 1 else ""), list(references)


def _worth_showing(shown: str) -> str:
    return "" if _ONLY_FIGURES.fullmatch(shown) else shown
