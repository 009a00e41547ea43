"""What the rows above a report's results say of each column: its date, its sample's type."""

import re
from collections import Counter
from dataclasses import replace

from readers.cells.dates import is_date
from readers.cells.values import any_unit
from readers.tables.columns import Layout
from readers.tables.header_rows import SAMPLE_FACTS, day_columns, is_written_date
from readers.tables.roles import LIMITS, OTHER_DATE, labelled_role


def find_sample_facts(layout: Layout) -> None:
    """Rows with a label come first; a bare row of dates counts where no other gives them."""
    if not layout.values:
        return
    wanted = [role for role in SAMPLE_FACTS if role not in layout.roles]
    days = day_columns(layout.header)
    for column in (column for column in layout.values if column.index in days):
        column.facts["date"] = layout.header[column.index]
    for number, cells in layout.top:
        for at, cell in enumerate(cells):
            role = labelled_role(cell)
            if role in LIMITS and number > layout.header_row and not any(cells[:at]):
                _take_limits(layout, role, cells)
            elif role == "date" and role in wanted and (number != layout.header_row or ":" in cell):
                _take_dates(layout, cells, at)
            elif role in wanted and number != layout.header_row and not any(cells[:at]):
                _take_names(layout, role, cells, at)
    if "date" in wanted and not layout.is_dated:
        for number, cells in reversed(layout.top[-4:]):
            dates = {index: cell for index, cell in enumerate(cells) if is_written_date(cell)}
            label = " ".join(cell for index, cell in enumerate(cells) if index not in dates).strip()
            is_header = number == layout.header_row or (
                layout.is_by_hand and number >= layout.first_header_row
                and not OTHER_DATE.search(label)
            )  # fmt: skip
            if (is_header or (len(dates) > 1 and not label)) and not layout.is_dated:
                _spread_dates(layout, dates)
            elif not (layout.is_dated or OTHER_DATE.search(label)):
                _presume_dates(layout, number, dates)


def _presume_dates(layout: Layout, number: int, dates: dict[int, str]) -> None:
    """Under an unknown label, a date over every column still must not give way to one for all."""
    if len(layout.values) > 2 and all(_over_each(layout, dates)) and _spread_dates(layout, dates):
        layout.notes.append(f"The dates in row {number} are taken as the sampling dates.")


def _over_each(layout: Layout, cells: dict[int, str]) -> list[str]:
    """For each column of values, the cell over it or over a column that belongs to it alone."""
    owners = Counter(index for column in layout.values for index in column.beside)
    found = [
        next((cells[i] for i in (c.index, *c.beside) if i in cells and owners[i] < 2), "")
        for c in layout.values
    ]
    is_beside = len(cells) == len(found) > 1 and all(
        abs(at - column.index) <= 2 for at, column in zip(cells, layout.values, strict=True)
    )
    if is_beside and not any(found):  # each stands over an unknown column of its sample
        return list(cells.values())
    return found


def _take_dates(layout: Layout, cells: list[str], at: int) -> None:
    label, _, inline = cells[at].partition(":")
    dates = {}
    for index, cell in enumerate([inline.strip(), *cells[at + 1 :]], at):
        if is_date(cell):
            dates[index] = cell
        elif index > at and cell.endswith(":"):
            break  # the dates after it are those of another label
    says_sampled = re.search("sampl|collect", label, re.IGNORECASE)
    if layout.is_dated and not says_sampled:
        return
    if len(dates) == 1 and says_sampled:
        if not _spread_dates(layout, dates, only_if_plain=True):
            for column in layout.values:
                column.facts["date"] = next(iter(dates.values()))
    elif len(dates) > 1:
        _spread_dates(layout, dates)


def _spread_dates(layout: Layout, dates: dict[int, str], *, only_if_plain: bool = False) -> bool:
    """A date may stand over the first of its columns, if every date has as many."""
    found = _over_each(layout, dates)
    subjects = [replace(c.heading, text="", name="", unit="") for c in layout.values]
    repeats = any(subject in subjects[:at] for at, subject in enumerate(subjects))
    is_scattered = not {*dates.values()} <= {*found} and not all(found)  # a period, say
    if not any(found) or is_scattered or (only_if_plain and (found[0] or not repeats)):
        return False
    starts = [at for at, date in enumerate(found) if date]
    size = len(found) // len(starts)
    if starts == list(range(0, len(found), size)) and len(found) % size == 0:
        found = [found[at - at % size] for at in range(len(found))]
    for column, date in zip(layout.values, found, strict=True):
        column.facts["date"] = date
    return True


def _take_limits(layout: Layout, role: str, cells: list[str]) -> None:
    for column in layout.values:
        if not column.heading.figure and any(cells[column.index : column.index + 1]):
            column.facts[role] = cells[column.index]


def _take_names(layout: Layout, role: str, cells: list[str], at: int) -> None:
    found = _over_each(layout, {i: cell for i, cell in enumerate(cells) if cell and i > at})
    is_form = any(cell.endswith(":") for cell in cells[at + 1 :])
    if sum(map(bool, found)) > 1 and not is_form and (role != "unit" or any(map(any_unit, found))):
        for column, text in zip(layout.values, found, strict=True):
            if text:
                column.facts.setdefault(role, text)
