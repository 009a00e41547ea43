"""What a person may say that a column is, and whether what was said makes sense."""

import re
from collections import Counter
from collections.abc import Mapping
from typing import Any, NamedTuple

from measures import units
from measures.errors import InputError
from readers.cells.names import Vocabulary
from readers.cells.table import quoted
from readers.parsed import Choices
from readers.tables.roles import COMPANIONS, LIMITS, ROLES

Columns = dict[str, dict[str, str]]  # by letter

_FIRST = ("date", "time", "result", "location", "analyte", *COMPANIONS)
_REPEATABLE = ("result", "date", "sample_type", *COMPANIONS)


class ColumnKind(NamedTuple):
    key: str
    label: str
    units: Choices = ()
    locations: Choices = ()
    compounds: Choices = ()
    has_owner: bool = False


def column_kinds(vocabulary: Vocabulary) -> list[ColumnKind]:
    """The usual ones first."""
    concentrations, places = units.choices("concentration"), vocabulary.location_choices
    zones = [place for place in places if place[0].startswith("zone-")]

    def of_role(role: str) -> ColumnKind:
        label = ROLES[role][0]
        if role == "result":
            return ColumnKind(role, label, concentrations, places, vocabulary.compound_choices)
        if role == "wind_height":
            return ColumnKind(role, label, units.choices("length"))
        own_units = concentrations if role in LIMITS else ()
        return ColumnKind(role, label, own_units, has_owner=role in COMPANIONS)

    figures = [
        ColumnKind(
            key,
            figure.label,
            units.choices(figure.kind) if figure.kind in units.KINDS else (),
            zones if figure.of_zone else (),
        )
        for key, figure in vocabulary.figures.items()
    ]
    others = [role for role in ROLES if role not in _FIRST]
    return [*map(of_role, _FIRST), *figures, *map(of_role, others)]


def column_index(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**place for place, letter in enumerate(letters[::-1])) - 1


def check_columns(layout: Mapping[str, Any], vocabulary: Vocabulary) -> Columns:
    """The layout's columns, from left to right, without what is blank or does not apply."""
    given = layout.get("columns") if isinstance(layout, Mapping) else None
    if not isinstance(given, Mapping):
        raise InputError('A layout needs "columns", which says what each column is.')
    kinds = {kind.key: kind for kind in column_kinds(vocabulary)}
    columns = {}
    for letter, column in given.items():
        is_text = isinstance(column, Mapping) and all(isinstance(p, str) for p in column.values())
        if not re.fullmatch("[A-Z]{1,3}", letter) or not is_text:
            raise InputError(f'Write the column {quoted(letter)} as in "B": {{"is": "flow"}}.')
        if unknown := column.keys() - {"is", "unit", "location", "compound", "of"}:
            raise InputError(f"Column {letter}: {quoted(min(unknown))} is not part of a layout.")
        if what := column.get("is"):
            if what not in kinds:
                raise InputError(f"Column {letter}: {quoted(what)} is none of {', '.join(kinds)}.")
            columns[letter] = _checked(letter, column, kinds[what], vocabulary)
    columns = dict(sorted(columns.items(), key=lambda pair: column_index(pair[0])))
    _check_together(columns, vocabulary)
    return columns


def _checked(
    letter: str, column: Mapping[str, str], kind: ColumnKind, vocabulary: Vocabulary
) -> dict[str, str]:
    found = {"is": kind.key}
    for name, choices in (("unit", kind.units), ("location", kind.locations), ("compound", kind.compounds)):  # fmt: skip
        if choices and (text := column.get(name)):
            meant = {
                "unit": (units.find_unit(text, each) for each in units.KINDS),
                "location": [vocabulary.location(text)],
                "compound": [vocabulary.compound_by_name(text)],
            }[name]
            key = next((key for key in (text, *meant) if key in dict(choices)), None)
            if not key:
                raise InputError(
                    f"Column {letter} ({kind.label}) cannot have the {name} {quoted(text)}."
                )
            found[name] = key
    if kind.has_owner and column.get("of"):
        found["of"] = column["of"]
    return found


def _check_together(columns: Columns, vocabulary: Vocabulary) -> None:
    counts = Counter(column["is"] for column in columns.values())
    values = {k: c for k, c in columns.items() if c["is"] == "result" or c["is"] not in ROLES}
    results = {letter: column for letter, column in values.items() if column["is"] == "result"}
    if not values:
        raise InputError("Say which column holds a result, or a figure such as the flow.")
    seen: dict[object, str] = {}
    for letter, column in columns.items():
        what = column["is"]
        figure = vocabulary.figures.get(what)
        if column.get("of", next(iter(values))) not in values:
            raise InputError(
                f"Column {letter} belongs to column {column['of']}, which holds no values."
            )
        if what not in _REPEATABLE and what != "note":
            first = seen.setdefault((what, column.get("location")), letter)
            if first != letter:
                label = figure.label if figure else ROLES[what][0]
                raise InputError(
                    f"Columns {first} and {letter} are both {quoted(label)}. Choose one."
                )
        is_placed = column.get("location") or counts["location"] or len(vocabulary.zone_names) == 1
        if figure and not figure.of_unit and not is_placed:
            raise InputError(f"Column {letter}: say which zone it is for.")
    if counts["date"] > 1 and (len(values) < counts["date"] or counts["analyte"]):
        raise InputError("Several columns are the date. Choose one.")
    for name, roles in (
        ("location", ("location", "sample")),
        ("compound", ("analyte", "cas", "tag")),
    ):
        lacking = [letter for letter, column in results.items() if name not in column]
        if len(results) > 1 and lacking and not any(counts[role] for role in (*roles, "tag")):
            raise InputError(f"Column {lacking[0]}: say which {name} its results are for.")
