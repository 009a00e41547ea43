"""A layout that a person gives, for a file that is not recognized. It is plain JSON:

{"tab": "", "header_rows": [3, 4], "fingerprint": "…", "columns": {"A": {"is": "date"},
 "B": {"is": "result", "compound": "67-56-1", "location": "inlet", "unit": "mg/L"},
 "C": {"is": "qualifier", "of": "B"}}}
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from measures.errors import InputError
from measures.units import find_unit
from readers.cells.names import Vocabulary, location_label, split_duplicate, without_date
from readers.cells.table import Row, Table, column_letters, fold, quoted
from readers.cells.values import any_unit
from readers.files.detection import open_tables
from readers.parsed import SKIP, Interview
from readers.tables.assigning import complete, take_roles
from readers.tables.column_kinds import (
    Columns,
    check_columns,
    column_index,
)
from readers.tables.columns import Layout, ValueColumn
from readers.tables.fingerprints import find_header, fingerprint
from readers.tables.header_rows import is_written_date, leading_rows
from readers.tables.headings import Heading, read_heading
from readers.tables.layout import HEADER_SEARCH_ROWS, assigned, find_layout
from readers.tables.roles import ROLES, find_role
from readers.tables.unused_columns import CHOICES

Given = Mapping[str, Any]

_TOP = HEADER_SEARCH_ROWS + 140
_USE_OR_NOT = (("use", "Yes, read it in the same way"), (SKIP, "No, it is another kind of file"))


class Grid(NamedTuple):
    tab: str
    letters: list[str]
    rows: list[Row]


def top_of_file(data: bytes, rows: int = 30) -> list[Grid]:
    """The first filled rows of each table, as they stand."""
    grids = []
    for table in open_tables(data):
        top = leading_rows(table, rows)
        width = max((i + 1 for _, cells in top for i, cell in enumerate(cells) if cell), default=0)
        padded = [(number, (cells + [""] * width)[:width]) for number, cells in top]
        grids.append(Grid(table.name, [column_letters(index) for index in range(width)], padded))
    return grids


def suggest_layout(
    data: bytes,
    vocabulary: Vocabulary,
    tab: str | None = None,
    header_rows: Sequence[int] | None = None,
) -> dict[str, Any]:
    """What recognition makes of the file, as a start for a person to correct."""
    tables = open_tables(data)
    tables = [table for table in tables if table.name == tab] or tables
    within = range(header_rows[0], header_rows[-1] + 1) if header_rows else None
    found = [find_layout(table, vocabulary, Interview({}), within) for table in tables]
    best = max(filter(None, found), key=lambda each: (each.describes_events, len(each.used)), default=None)  # fmt: skip
    if best is None or (header_rows is not None and not header_rows and best.header_row):
        return {"tab": tables[0].name, "header_rows": list(header_rows or ()), "columns": {}}
    if header_rows is None:
        header_rows = [best.first_header_row, best.last_header_row] if best.header_row else []
    columns = {}
    values = {column.index: column for column in best.values}
    for index in best.used:
        heading = best.headings[index]
        owners = [column.index for column in best.values if index in column.beside]
        if index in values:
            columns[index] = _suggested_value(heading, vocabulary)
        elif heading.role in ROLES:
            columns[index] = {"is": heading.role}
            if len(owners) == 1 and len(values) > 1 and heading.role != "date":
                columns[index]["of"] = column_letters(owners[0])
    letters = {column_letters(index): column for index, column in columns.items()}
    return {"tab": best.table.name, "header_rows": list(header_rows), "columns": letters}


def _suggested_value(heading: Heading, vocabulary: Vocabulary) -> dict[str, str]:
    figure = vocabulary.figures.get(heading.figure)
    kind = figure.kind if figure else "concentration"
    location = vocabulary.location(split_duplicate(without_date(heading.location))[0])
    parts = {
        "is": heading.figure or "result",
        "unit": any_unit(heading.unit) and kind not in ("count", "number", "flag", "text")
        and find_unit(heading.unit, kind),
        "location": location in vocabulary.locations and location,
        "compound": vocabulary.compound_by_name(heading.analyte),
    }  # fmt: skip
    return {name: part for name, part in parts.items() if isinstance(part, str) and part}


def check_layout(data: bytes, layout: Given, vocabulary: Vocabulary) -> dict[str, Any]:
    """The layout as it is to be stored, with its fingerprint."""
    return _checked(open_tables(data), layout, vocabulary)


def _checked(tables: list[Table], layout: Given, vocabulary: Vocabulary) -> dict[str, Any]:
    columns, header = check_columns(layout, vocabulary), _header_range(layout)
    tab = layout.get("tab") or ""
    table = next((t for t in tables if tab in (t.name, t.title) or len(tables) == 1), None)
    if table is None:
        names = ", ".join(quoted(table.name) for table in tables[:12])
        raise InputError(f"Say which tab is to be read. The file has {names}.")
    rows = leading_rows(table, _TOP)
    filled = [number for number, _ in rows if number in header]
    if header and not filled:
        raise InputError(f"Row {header[0]} is empty or too far down to be the header.")
    if header and filled[-1] == rows[-1][0]:
        raise InputError(f"No rows follow the header, which ends in row {filled[-1]}.")
    width = max((len(cells) for _, cells in rows), default=0)
    if beyond := [letter for letter in columns if column_index(letter) >= width]:
        raise InputError(f"The table has no column {beyond[0]}.")
    if header:
        header = range(filled[0], filled[-1] + 1)
        # The rows that tell the columns apart are part of the header, or another file would pass.
        for number, _ in reversed([row for row in rows if row[0] < header[0]][-12:]):
            if _is_vague(rows, header, columns):
                header = range(number, header.stop)
    return {
        "tab": table.name,
        "header_rows": [header[0], header[-1]] if header else [],
        "columns": columns,
        "fingerprint": fingerprint(rows, header),
    }


def _header_range(layout: Given) -> range:
    numbers = layout.get("header_rows") or []
    are_rows = isinstance(numbers, list | tuple) and all(type(n) is int and n > 0 for n in numbers)
    if not are_rows or len(numbers) > 2 or (numbers and numbers[0] > numbers[-1]):
        raise InputError("Give the header as its first and its last row, in that order.")
    return range(numbers[0], numbers[-1] + 1) if numbers else range(0)


def _texts(rows: list[Row], header: range) -> list[list[str]]:
    """For each column, the header's cells from the top down."""
    width = max((len(cells) for _, cells in rows), default=0)
    return [
        [cells[index] for n, cells in rows if n in header and any(cells[index : index + 1])]
        for index in range(width)
    ]


def _is_vague(rows: list[Row], header: range, columns: Columns, is_titled: bool = False) -> bool:
    """Whether the same header could stand over other things, as Value or a repeated name can."""
    texts, meanings = _texts(rows, header), dict[str, object]()
    for letter, column in columns.items():
        meaning = (column["is"], column.get("location"), column.get("compound"))
        if column["is"] in ROLES and not any(meaning[1:]):
            continue
        index = column_index(letter)
        own = [t for t in texts[index] if not is_written_date(t)] if index < len(texts) else []
        name = fold(" ".join(own))
        is_bare = all(find_role(text)[0] == "result" for text in own) and not is_titled
        if is_bare or meanings.setdefault(name, meaning) != meaning:
            return True
    return False


def _header_in(rows: list[Row], layout: Given) -> range | None:
    return find_header(rows, layout.get("fingerprint", ""), len(_header_range(layout)))


def known_layout(data: bytes, layouts: Sequence[Given]) -> int | None:
    """Which of the stored layouts the file has, if any."""
    tops = [leading_rows(table, _TOP) for table in open_tables(data)] if layouts else []
    fitting = [
        at
        for at, layout in enumerate(layouts)
        if any(_header_in(rows, layout) is not None for rows in tops)
    ]
    return max(fitting, key=lambda at: len(_header_range(layouts[at])), default=None)


def placed_in(data: bytes, layout: Given, tab: str | None = None) -> dict[str, Any] | None:
    """A stored layout with the tab and the rows that its header has in this file, if it has it."""
    tables = sorted(open_tables(data), key=lambda table: table.name != layout.get("tab"))
    for table in (table for table in tables if tab in (None, table.name)):
        if (header := _header_in(leading_rows(table, _TOP), layout)) is not None:
            rows = [header[0], header[-1]] if header else []
            return {"tab": table.name, "header_rows": rows, "columns": layout["columns"]}
    return None


def apply_layout(
    tables: list[Table], layout: Given, vocabulary: Vocabulary, interview: Interview
) -> list[Layout | None] | None:
    """For each table, its layout if it has the header. None if the person says that it is another."""
    columns = check_columns(layout, vocabulary)
    if not layout.get("fingerprint"):
        layout = _checked(tables, layout, vocabulary)
    placed: list[Layout | None] = []
    for table in tables:
        rows = leading_rows(table, _TOP)
        header = _header_in(rows, layout)
        is_other_tab = not header and len(tables) > 1 and table.name != layout.get("tab")
        if header is None or is_other_tab:
            placed.append(None)
            continue
        is_titled = any(n in header and sum(map(bool, cells)) == 1 for n, cells in rows)
        if layout.get("unconfirmed") and (
            not header or _is_vague(rows, header, columns, is_titled)
        ):
            text = (
                "The file looks like one whose columns were named by hand, but its header does not "
                "say what they hold. Are they the same as before?"
            )
            if interview.ask("layout", "Layout", text, _USE_OR_NOT) == SKIP:
                return None
        placed.append(_laid_out(table, rows, header, columns, vocabulary, interview))
    if not any(placed):
        raise InputError("The file does not have the header that this layout was made for.")
    return placed


def _laid_out(
    table: Table,
    rows: list[Row],
    header: range,
    columns: Columns,
    vocabulary: Vocabulary,
    interview: Interview,
) -> Layout:
    top = [row for row in rows if header and row[0] <= header[-1]]
    last, cells = top[-1] if top else (0, [])
    texts = _texts(rows, header)
    texts += [[]] * (max(map(column_index, columns)) + 1 - len(texts))
    headings = [
        _heading(parts, columns.get(column_letters(index)), vocabulary)
        for index, parts in enumerate(texts)
    ]
    layout = Layout(table, last, last, cells, headings, header.start, top, is_by_hand=True)
    for index, heading in enumerate(headings):
        if column_letters(index) not in columns:  # it is asked about only if it holds flags
            answer = interview.answers.get(layout.key(index))
            if answer in dict(CHOICES):
                headings[index] = assigned(heading.text, answer or SKIP, vocabulary)
    take_roles(layout)
    values = {
        column_letters(index): ValueColumn(index, heading)
        for index, heading in enumerate(headings)
        if heading.holds_values or heading.role == "result"
    }
    layout.values = list(values.values())
    for letter, column in columns.items():
        if owner := column.get("of"):
            values[owner].companions.setdefault(column["is"], []).append(column_index(letter))
    complete(layout, vocabulary, [cells for _, cells in rows[len(top) :]])
    return layout


def _heading(parts: list[str], column: Mapping[str, str] | None, vocabulary: Vocabulary) -> Heading:
    text = " ".join(dict.fromkeys(part for part in parts if not is_written_date(part)))
    if column is None:
        return Heading(text)
    found = read_heading(text, vocabulary)
    bare = (part.strip("()[]") for part in reversed(parts))
    unit = column.get("unit") or next(filter(any_unit, bare), "") or found.unit
    what, location, compound = column["is"], column.get("location"), column.get("compound")
    heading = Heading(text, unit=unit, name=text, location=location_label(location or ""))
    if what in vocabulary.figures:
        same = found if found.figure == what else heading
        return replace(heading, figure=what, height=same.height, code=same.code)
    if what == "result" and (location or compound):
        return replace(heading, analyte=vocabulary.compounds[compound].name if compound else "")
    return replace(heading, role=what, name=what)
