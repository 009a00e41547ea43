"""Telling the rows of data under a header from notes, summaries and other sections."""

import re
from collections.abc import Iterator

from measures.errors import InputError
from measures.units import find_unit
from readers.cells.table import HIDDEN, Row, Stored, clean, fold, quoted
from readers.cells.values import any_unit
from readers.parsed import READ_OR_SKIP, SKIP, ParsedFile, Place, Remark, Unreadable, Waiting
from readers.tables.columns import Layout
from readers.tables.header_rows import is_wording
from readers.tables.headings import split_unit
from readers.tables.months import Calendar, is_day_number
from readers.tables.roles import find_role, labelled_role
from readers.tables.unused_columns import Watch

Cells = dict[int, str]  # the filled cells of the columns in use, and flags in any other

SUMMARY = re.compile(
    r"(?i)(?:grand |sub|monthly |weekly |daily |mo\.? |30[- ]day )?"
    r"(?:totals?|sum|average|avg|(?:geo\.? ?)?mean|median|min(?:imum)?|max(?:imum)?|count"
    r"|std\.? ?dev|(?:permit )?limits?)\b[.:]?"
)
QC_TITLE = re.compile(
    r"(?i)(?:lab(?:oratory)? |batch |matrix |method |field |trip )?"
    r"(?:qa.?qc|qa|qc|quality control|quality assurance|blanks?|spikes?|surrogates?)"
    r"(?: ?(?:results?|data|summary|samples?|report|recover(?:y|ies)))*:?"
)
_KEY_TO_NON_DETECTS = re.compile(
    r"(?i)(\*|[a-z](?=\W)) ?[-–=:]? ?(?:(?:analyte|compound) (?:was )?)?no[nt][- ]?detect"
)


def data_rows(layout: Layout, parsed: ParsedFile) -> Iterator[tuple[int, Cells]]:
    """Each other row goes to the file's skipped rows or its problems."""
    if layout.doubled:
        place = Place(layout.table.name, layout.header_row)
        raise InputError(
            f"{place}: several columns are headed {quoted(layout.doubled[0])}. Rename them, or "
            "describe the layout."
        )
    used, watch = layout.used, Watch(layout)
    shared: dict[str, str] = {}  # most cells repeat, and are cleaned and stored once
    body = _Body(layout, parsed)
    for number, cells in body.rows():
        row = watch.flags_in(cells)
        for index in used:
            if index < len(cells) and (cell := cells[index]):
                if type(cell) is str:
                    cell = shared.get(cell) or shared.setdefault(cell, clean(cell))
                if cell:
                    row[index] = cell
        if body.complete_date(number, row):
            yield number, row


class _Body:
    def __init__(self, layout: Layout, parsed: ParsedFile) -> None:
        self.layout, self.parsed = layout, parsed
        self.header = _folded(layout.header)
        top = [_folded(cells) for number, cells in layout.top if number >= layout.first_header_row]
        self.header_rows = {row for row in top if len(row) > 1}
        self.header_starts = {row[0] for row in self.header_rows}
        self.above = top[top.index(self.header) - 1] if self.header in top[1:] else None
        self.date = layout.roles.get("date", 0)
        self.calendar = Calendar(layout, parsed.interview)
        self.has_day_numbers = False
        self.section: Remark | None = None  # why the rows from here on are left out

    def rows(self) -> Iterator[Row]:
        table = self.layout.table
        previous: list[str] = []
        element = self.layout.roles.get("element")
        for number, cells in table.rows():
            filled = [cell for cell in cells if cell and not cell.isspace()]
            if number <= self.layout.last_header_row or not filled:
                continue
            if element is not None and cells[element : element + 1] != ["AWND"]:
                continue
            place = Place(table.name, number)
            if remark := self._why_not(place, cells, filled, previous):
                self.parsed.skipped.append(remark)
            elif table.separator and any(map(str.strip, cells[len(self.layout.headings) :])):
                text = "The row has more cells than the header. A value may hold the separator."
                self.parsed.problems.append(Remark(place, text))
            elif number not in table.set_apart or self._reads_set_apart(place):
                yield number, cells
            previous = filled

    def _why_not(
        self, place: Place, cells: list[str], filled: list[str], previous: list[str]
    ) -> Remark | None:
        first = clean(filled[0])
        day = clean(cells[self.date]) if self.date < len(cells) else ""
        if fold(first) in self.header_starts and (folded := _folded(filled)) in self.header_rows:
            if folded == self.header and self.above and _folded(previous) != self.above:
                self._refuse_other_groups(place, previous)
            if folded == self.header and self.section and not self.section.is_qc:
                self.section = None
            return Remark(place, "The header again.")
        if self.has_day_numbers and not is_day_number(day) and self.calendar.turn(cells):
            return Remark(place, "It names the month of the rows under it.")
        self._refuse_second_report(place, first)
        self._refuse_other_units(place, cells, filled)
        if (len(filled) == 1 and not re.fullmatch(r"[\d.,<]+", first)) or first.startswith("# "):
            if QC_TITLE.fullmatch(first):
                text = f"Quality control: under the heading {quoted(first)}."
                self.section = Remark(place, text, is_qc=True)
            elif self.section and self.section.is_qc and re.match(
                r"(?i)(?:client |field |analytical )?(?:samples?|results)\b", first
            ):  # fmt: skip
                self.section = None
            self._learn_from_note(place.row, first)
            return Remark(place, f"A note or heading: {quoted(first)}.")
        if self.section:
            return self.section._replace(place=place)
        if SUMMARY.fullmatch(first) or SUMMARY.fullmatch(day):
            return Remark(place, "A summary of other rows.")
        if day[:1].isalpha() and find_role(day)[0] == "date" and is_wording(filled):
            text = "Another table begins here, under other headings. Send it by itself."
            self.parsed.problems.append(Remark(place, text))
            self.section = Remark(place, f"It belongs to the other table, from row {place.row}.")
            return self.section
        return None

    def _learn_from_note(self, number: int, text: str) -> None:
        """`Volatiles (ug/L)` gives the unit of the rows under it; `* not detected` is a key."""
        name, unit = split_unit(text.rstrip(":."))
        is_unit = find_unit(unit, "concentration") and not re.search(r"\d$", name)
        if self.layout.names_subjects and (is_unit or self.layout.section_units):
            self.layout.section_units.append((number, unit if is_unit else ""))
        if key := _KEY_TO_NON_DETECTS.match(text):
            self.layout.absent_marks.add(key[1].upper())

    def _refuse_other_units(self, place: Place, cells: list[str], filled: list[str]) -> None:
        has_numbers = any(cell[0].isdigit() for cell in filled)
        if has_numbers or not all(any_unit(cell.strip("()[] ")) for cell in filled):
            return
        for column in self.layout.values:
            unit = any_unit("".join(cells[column.index : column.index + 1]).strip("()[] "))
            if unit and column.heading.unit and unit != any_unit(column.heading.unit):
                raise InputError(
                    f"{place}: the unit of column {self.layout.label(column.index)} changes to "
                    f"{unit}. Give the table a Units column, or send each block by itself."
                )

    def _refuse_other_groups(self, place: Place, previous: list[str]) -> None:
        if is_wording(previous) and len(previous) > 1:
            raise InputError(
                f"{place}: the header is repeated under other names, such as "
                f"{quoted(clean(previous[-1]))}. Send each block by itself."
            )

    def _refuse_second_report(self, place: Place, first: str) -> None:
        """Without a column for it, one date or location would be given to every block."""
        layout = self.layout
        if "date" in layout.roles and (layout.names_locations or first[:1].isdigit()):
            return
        role = labelled_role(first)
        if role == "date" and "date" not in layout.roles:
            missing = "Sample date"
        elif role in ("location", "sample") and not layout.names_locations:
            missing = "Location"
        else:
            return
        raise InputError(
            f"{place}: {quoted(first)} begins another block of results. Give the table a {missing} "
            "column, or send each block by itself."
        )

    def _reads_set_apart(self, place: Place) -> bool:
        how = self.layout.table.set_apart[place.row]
        key, subject = ("hidden-rows", "Hidden") if how == HIDDEN else ("struck-rows", "Struck-out")
        text = f"Some rows are {how} in the workbook, first {place}. Are such rows to be read?"
        answer = self.parsed.interview.ask(key, f"{subject} rows", text, READ_OR_SKIP)
        if answer == SKIP:
            self.parsed.skipped.append(Remark(place, f"The row is {how}."))
        return answer == "read"

    def complete_date(self, number: int, row: Cells) -> bool:
        """Makes a whole date of a day of the month. False for a row that must be left out."""
        layout = self.layout
        if "date" not in layout.roles or not is_day_number(day := row.get(self.date, "")):
            return True
        if not any(column.index in row for column in layout.values):
            return True  # such as the 31st of a shorter month
        self.has_day_numbers = True
        place = Place(layout.table.name, number)
        month, year = (row.get(layout.roles.get(role, -1), "") for role in ("month", "year"))
        try:
            row[self.date] = Stored(self.calendar.date(place, day, month, year))
        except Unreadable as error:
            place = place._replace(column=layout.label(self.date))
            self.parsed.problems.append(Remark(place, str(error)))
            return False
        except Waiting:
            return False
        return True


def _folded(cells: list[str]) -> tuple[str, ...]:
    return tuple(fold(cell) for cell in cells if cell)
