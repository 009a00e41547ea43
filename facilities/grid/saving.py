"""Applies what someone typed, cell by cell.

Each edit says what its author last saw in the cell, and is refused if the cell now holds something
else. So two people can work on one event, and meet only when they change the same value.
"""

import json
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from django.core.exceptions import ValidationError

from accounts.models import User
from facilities.event_edits import EVENT_FIELDS, READING_FIELDS
from facilities.grid.cells import Cell, Content, FieldCell, Grid, InletFlowCell, Waiting
from facilities.grid.layout import locations_of
from facilities.grid.results import COLUMN_FIELDS, ColumnCell, ResultCell
from facilities.models.event import MAX_REPEATS
from measures.compounds import Compound
from measures.errors import InputError

Compounds = Mapping[str, Compound]
_REPEATS = frozenset(str(number) for number in range(1, MAX_REPEATS + 1))


@dataclass(frozen=True, slots=True)
class Edit:
    cell: str
    text: str
    unit: str
    seen: str


def parse_edits(body: bytes) -> tuple[object, list[Edit]]:
    """The basis of the page that sent them, and its edits. Raises InputError."""
    try:
        sent = json.loads(body)
        edits = [Edit(**edit) for edit in sent["edits"]]
        texts = [text for edit in edits for text in (edit.cell, edit.text, edit.unit, edit.seen)]
        if b"\0" in "".join(texts).encode():
            raise ValueError
    except (ValueError, TypeError, KeyError):
        raise InputError("It holds characters that cannot be stored.") from None
    return sent.get("basis"), edits


def apply(grid: Grid, compounds: Compounds, edits: Sequence[Edit], user: User) -> dict[str, Any]:
    """The caller holds the facility's lock, and loaded the grid under it."""
    locations = locations_of(grid)
    found = [(edit, _find(grid, compounds, locations, edit.cell)) for edit in edits]
    # A column's method and limits are saved in its results, so those come first.
    found.sort(key=lambda pair: isinstance(pair[1], ColumnCell))
    return exchange(found, lambda: _filled_cells(grid, compounds), user)


def exchange(
    found: Sequence[tuple[Edit, Cell | None]], every_cell: Callable[[], Iterable[Cell]], user: User
) -> dict[str, Any]:
    """Applies the edits of any grid, and gives the answer that static/js/event-grid.js takes."""
    before = {cell.name: str(cell.read()) for cell in every_cell()}
    outcomes = {
        edit.cell: _apply(cell, edit, before.get(edit.cell, ""), user) for edit, cell in found
    }
    cells = {cell.name: describe(cell) for cell in every_cell()}
    after = {name: described["seen"] for name, described in cells.items()}
    replaced = {
        name: before.get(name, "")
        for name in before | after
        if before.get(name, "") != after.get(name, "")
    }
    return {"outcomes": outcomes, "cells": cells, "replaced": replaced}


def describe(cell: Cell) -> dict[str, str]:
    content = cell.read()
    return {
        "text": content.text,
        "unit": content.unit,
        "seen": str(content),
        "warning": cell.warning(),
        "hint": cell.hint(),
    }


def _apply(cell: Cell | None, edit: Edit, stored: str, user: User) -> dict[str, str]:
    if cell is None:
        return {"state": "invalid", "message": "This row or column is gone. Reload the page."}
    typed = Content(edit.text.strip(), edit.unit if edit.text.strip() else "")
    if edit.seen != stored:
        if stored in (str(typed), typed.text):
            return {"state": "saved"}
        last = cell.history().first()
        what = f"changed this to “{stored}”" if stored else "cleared this"
        who = last.actor if last else "Someone else"
        return {"state": "conflict", "message": f"{who} has {what} meanwhile."}
    try:
        cell.write(typed, user)
    except Waiting:
        return {"state": "waiting", "message": "This is saved with the column's first result."}
    except ValidationError as error:
        kept = f" The record still has {stored[:40]}." if stored else ""
        return {"state": "invalid", "message": " ".join(error.messages) + kept}
    return {"state": "saved"}


def _find(grid: Grid, compounds: Compounds, locations: list[str], name: str) -> Cell | None:
    match name.split("/"):
        case ["event", field] if field in EVENT_FIELDS:
            return FieldCell(grid, field)
        case ["zone", zone, field] if f"zone-{zone}" in locations and field in READING_FIELDS:
            return FieldCell(grid, field, int(zone))
        case ["inlet", inlet, "flow"] if inlet in map(str, grid.inlets):
            return InletFlowCell(grid, int(inlet))
        case ["column", key, field] if key in compounds and field in COLUMN_FIELDS:
            return ColumnCell(grid, compounds[key], field)
        case ["result", key, location, run, replicate] if key in compounds:
            if location in locations and {run, replicate} <= _REPEATS:
                return ResultCell(grid, compounds[key], location, int(run), int(replicate))
    return None


def _filled_cells(grid: Grid, compounds: Compounds) -> Iterator[Cell]:
    for field in EVENT_FIELDS:
        yield FieldCell(grid, field)
    yield from (InletFlowCell(grid, inlet) for inlet in grid.inlets)
    for zone in grid.zones:
        for field in READING_FIELDS:
            yield FieldCell(grid, field, zone)
    for key, samples in grid.samples.items():
        if samples:
            yield from (ColumnCell(grid, compounds[key], field) for field in COLUMN_FIELDS)
            yield from (ResultCell(grid, compounds[key], *slot) for slot in samples)
