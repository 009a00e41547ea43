"""Sorts the values on many sheets of one form by what they vary with, so that each is printed once."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations

from forms_engine.core.sheets.sheet import Sheet

Address = Mapping[str, Hashable]  # such as {"Compound": "Methanol", "Zone": 2}


@dataclass(frozen=True, slots=True)
class Varying:
    """Lines that vary with the same things. With no `names`, they are the same everywhere."""

    names: tuple[str, ...]
    rows: Mapping[tuple[Hashable, ...], int]  # each address, and the first record that has it
    keys: list[str]


def address_of(sheet: Sheet) -> dict[str, Hashable]:
    scope = sheet.scope
    return {
        "Compound": scope.compound.name if scope.compound else "",
        "Event": scope.event or "",
        "Zone": scope.zone or "",
        "Part": scope.part.replace("-", " "),
    }


def by_variation(
    addresses: Sequence[Address], columns: Mapping[str, Sequence[Hashable]]
) -> list[Varying]:
    """Each column goes to the shortest table whose row names settle its value."""
    names = [name for name in addresses[0] if len({each[name] for each in addresses}) > 1]
    tables = []
    for count in range(len(names) + 1):
        for chosen in combinations(names, count):
            rows: dict[tuple[Hashable, ...], int] = {}
            firsts = [
                rows.setdefault(tuple([each[name] for name in chosen]), index)
                for index, each in enumerate(addresses)
            ]
            tables.append((Varying(chosen, rows, []), firsts))
    tables.sort(key=lambda table: len(table[0].rows))
    # Two compounds may bear one name. Their sheets then need a row each, though the rows read alike.
    every = {(*(each[n] for n in names), index): index for index, each in enumerate(addresses)}
    tables.append((Varying(tuple(names), every, []), list(range(len(addresses)))))
    for key, cells in columns.items():
        fitting = (t for t, firsts in tables if [cells[first] for first in firsts] == list(cells))
        next(fitting).keys.append(key)
    return [table for table, _ in tables if table.keys]
