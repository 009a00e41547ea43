"""Finding the header of a table, and deciding what each column is for."""

import re
from collections import Counter
from dataclasses import dataclass, field, replace

from readers.cells.dates import is_date
from readers.cells.names import Vocabulary
from readers.cells.table import Row, Table, column_letters, fold, quoted
from readers.cells.values import any_unit, is_empty, looks_like_value
from readers.parsed import SKIP, Choices, Interview
from readers.tables.header_rows import header_candidates, is_wording, leading_rows
from readers.tables.headings import COMPANIONS, FIGURES, ROLES, Heading, read_heading, split_unit

HEADER_SEARCH_ROWS = 60
AUTOMATIC = "automatic"
_ASSIGNABLE = [
    "date",
    "time",
    "location",
    "sample",
    "sample_type",
    "analyte",
    "cas",
    "result",
    "unit",
    "qualifier",
    "detected",
    "mdl",
    "reporting_limit",
    "method",
    "run",
    "replicate",
]


@dataclass(slots=True)
class ValueColumn:
    index: int
    heading: Heading
    companions: dict[str, int] = field(default_factory=dict)  # its own unit, qualifier, limits
    date: str = ""  # where the date stands above the column


@dataclass
class Layout:
    table: Table
    header_row: int
    last_header_row: int
    header: list[str]  # the cells of the header row, to know it when it repeats
    headings: list[Heading]
    roles: dict[str, int] = field(default_factory=dict)
    qualifiers: list[int] = field(default_factory=list)  # all of them: a U in any one counts
    values: list[ValueColumn] = field(default_factory=list)
    doubled: list[str] = field(default_factory=list)  # headings that must be unique, and are not

    def label(self, index: int) -> str:
        text = self.headings[index].text
        return f"{column_letters(index)} ({text[:60]})" if text else column_letters(index)

    @property
    def used(self) -> list[int]:
        own = (i for column in self.values for i in (column.index, *column.companions.values()))
        return sorted({*self.roles.values(), *self.qualifiers, *own})

    @property
    def names_locations(self) -> bool:
        in_rows = "location" in self.roles or "sample" in self.roles
        return in_rows or any(column.heading.location for column in self.values)

    @property
    def lists_samples(self) -> bool:
        """As in EQuIS, where one file says when and where each sample was taken."""
        return "sample" in self.roles and "date" in self.roles and not self.values

    @property
    def describes_events(self) -> bool:
        if not self.values:
            return False
        if {"location", "analyte", "cas"} & self.roles.keys():
            return "time" not in self.roles or bool({"date", "analyte"} & self.roles.keys())
        named = any(column.heading.holds_values for column in self.values)
        if "time" in self.roles and any(c.heading.role == "result" for c in self.values):
            return False
        return named and (
            "date" in self.roles or {"sample", "time"} & self.roles.keys() == {"sample"}
        )


def column_choices(vocabulary: Vocabulary) -> Choices:
    """A column is reassigned by giving it a heading that is understood."""
    labels = [ROLES[role][0] for role in _ASSIGNABLE]
    labels += [figure.label for figure in FIGURES.values() if figure.of_unit]
    labels += [
        f"Zone {number} {figure.label.lower()}"
        for number in range(1, len(vocabulary.zone_names) + 1)
        for figure in FIGURES.values()
        if figure.of_zone
    ]
    return [
        (AUTOMATIC, "As its heading says"),
        (SKIP, "Not used"),
        *zip(labels, labels, strict=True),
    ]


def find_layout(table: Table, vocabulary: Vocabulary, interview: Interview) -> Layout | None:
    rows = leading_rows(table, HEADER_SEARCH_ROWS + 40)
    best, best_score = None, (0, 0)
    for at, (number, cells) in enumerate(rows[:HEADER_SEARCH_ROWS]):
        if sum(map(bool, cells)) < 2 or not is_wording(cells):
            continue
        for texts in header_candidates(rows, at, vocabulary):
            headings = [_heading(text, vocabulary, interview) for text in texts]
            # With nothing recognized, the widest row of words is offered for assigning columns.
            known = _score(headings)
            score = (known, 0 if known else sum(map(bool, cells)))
            if score > best_score:
                best, best_score = (at, Layout(table, number, number, cells, headings)), score
    if best is None:
        return None
    at, layout = best
    for index, heading in enumerate(layout.headings):
        answer = interview.answers.get(column_key(layout, index))
        if not heading.text and answer:
            layout.headings[index] = _assigned("", answer, vocabulary)
    below = _absorb_rows_below(layout, rows[at + 1 :])
    _assign(layout, [cells for _, cells in below])
    if "date" not in layout.roles:
        around = [cells for number, cells in rows if number <= layout.last_header_row]
        _find_dates_above(layout, around)
    choices = column_choices(vocabulary)
    for heading in layout.headings:
        if key := fold(heading.text):
            text = f"What does the column {quoted(heading.text)} hold?"
            interview.ask(f"column:{key}", heading.text, text, choices, AUTOMATIC)
    return layout


def _heading(text: str, vocabulary: Vocabulary, interview: Interview) -> Heading:
    answer = interview.answers.get(f"column:{fold(text)}", AUTOMATIC)
    if answer == AUTOMATIC:
        return read_heading(text, vocabulary)
    return _assigned(text, answer, vocabulary)


def column_key(layout: Layout, index: int) -> str:
    """A column with no heading goes by its letter, and its answer holds for this file alone."""
    name = fold(layout.headings[index].text)
    return f"column:{name}" if name else f"unnamed:{fold(column_letters(index))}"


def _assigned(text: str, answer: str, vocabulary: Vocabulary) -> Heading:
    if answer == SKIP:
        return Heading(text, role=SKIP)
    return replace(read_heading(answer, vocabulary), text=text, rank=-1, unit=split_unit(text)[1])


def _score(headings: list[Heading]) -> int:
    roles = {heading.role for heading in headings} - {"", SKIP}
    values = {(h.figure, h.analyte, h.location) for h in headings if h.holds_values}
    if not roles & {"date", "location", "sample", "analyte", "cas", "result"} and len(values) < 2:
        return 0
    return 2 * (len(roles) + len(values)) + any(h.analyte and h.location for h in headings)


def _absorb_rows_below(layout: Layout, rows: list[Row]) -> list[Row]:
    """Take in rows of units, field types or sampling dates under the header; return the rest."""
    for at, (number, cells) in enumerate(rows):
        first = next(cell for cell in cells if cell)
        units = {i: c.strip("()[]") for i, c in enumerate(cells) if any_unit(c.strip("()[]"))}
        has_own_unit = any(h.role == "unit" and i in units for i, h in enumerate(layout.headings))
        if (
            is_wording(cells)
            and units
            and not has_own_unit
            and not any(map(looks_like_value, cells))
        ):
            for index, heading in enumerate(layout.headings[: len(cells)]):
                if not heading.unit and not is_empty(cells[index]):
                    heading.unit = cells[index].strip("()[]")
        elif not (re.match(r"#\s*text", first, re.IGNORECASE) or labels_dates(first)):
            return rows[at:]
        layout.last_header_row = number
    return []


def labels_dates(text: str) -> bool:
    return fold(text.partition(":")[0]) in ROLES["date"][1].split()


def _assign(layout: Layout, data: list[list[str]]) -> None:
    def holds_numbers(index: int) -> bool:
        cells = [row[index] for row in data if index < len(row) and not is_empty(row[index])]
        return bool(cells) and sum(map(looks_like_value, cells)) >= len(cells) / 2

    headings = layout.headings
    for index, heading in sorted(enumerate(headings), key=lambda pair: pair[1].rank):
        if heading.role in ROLES and not (heading.analyte or heading.location or heading.figure):
            layout.roles.setdefault(heading.role, index)
    roles = layout.roles
    texts = Counter(fold(heading.text) for heading in headings)
    layout.doubled = [
        headings[index].text
        for role, index in roles.items()
        if role in ("date", "location", "analyte", "result")
        and texts[fold(headings[index].text)] > 1
    ]
    if "result" in roles:
        first = roles.pop("result")
        is_numbered = headings[first].name[-1:].isdigit()
        # Beside a result, a column such as Temperature is about the sample and not the basin.
        layout.values = [
            ValueColumn(index, heading)
            for index, heading in enumerate(headings)
            if index == first
            or (is_numbered and heading.role == "result" and heading.name[-1:].isdigit())
            or (heading.holds_values and heading.rank < 0)
        ]
    else:
        named = [h for h in headings if h.holds_values]
        has_analyte = bool({"analyte", "cas"} & roles.keys())
        has_location = bool({"location", "sample"} & roles.keys())
        is_dated_table = "date" in roles and "sample_type" not in roles
        only_places = not named or any(not h.figure and not h.analyte for h in named)
        for index, heading in enumerate(headings):
            if not heading.role and not heading.holds_values and heading.name:
                if not holds_numbers(index):
                    continue
                if not has_location and (has_analyte or only_places):
                    heading.location = heading.name
                elif has_location and not has_analyte and (named or is_dated_table):
                    heading.analyte = heading.name
            if heading.holds_values:
                layout.values.append(ValueColumn(index, heading))
        if has_analyte or has_location or all(c.heading.figure == "note" for c in layout.values):
            layout.values = [c for c in layout.values if c.heading.figure != "note"]
    _attach_companions(layout)
    if len({fold(column.heading.analyte) for column in layout.values} - {""}) > 1:
        for role in ("mdl", "reporting_limit"):
            roles.pop(role, None)  # one limit cannot stand for several compounds


def _attach_companions(layout: Layout) -> None:
    """A qualifier or limit that is named for a column, or repeats after each, belongs to it."""
    several = len(layout.values) > 1
    counts = Counter((heading.role, heading.rank) for heading in layout.headings)
    for index, heading in enumerate(layout.headings):
        if heading.role not in COMPANIONS:
            continue
        subject = (heading.figure, fold(heading.analyte), fold(heading.location))
        if any(subject):
            owners = [
                column
                for column in layout.values
                if subject == (column.heading.figure, fold(column.heading.analyte), fold(column.heading.location))
            ]  # fmt: skip
        elif several and (counts[heading.role, heading.rank] > 1 or heading.rank < 0):
            first = next(i for i, other in enumerate(layout.headings) if other.role == heading.role)
            start = layout.values[0].index
            is_led_by_blank = not heading.text and start and not layout.headings[start - 1].text
            if first < start or is_led_by_blank:  # as columns of < signs do, these come before
                owners = [column for column in layout.values if column.index > index][:1]
            else:
                owners = [column for column in layout.values if column.index < index][-1:]
            layout.roles.pop(heading.role, None)
        else:
            owners = []
            if heading.role == "qualifier":
                layout.qualifiers.append(index)
        for column in owners:
            column.companions[heading.role] = index


def _find_dates_above(layout: Layout, rows: list[list[str]]) -> None:
    """`Date sampled` in the heading of a report: once for all, or over each column."""
    for cells in rows:
        at = next((i for i, cell in enumerate(cells) if labels_dates(cell)), None)
        if at is None:
            continue
        label, _, inline = cells[at].partition(":")
        dates = {
            i: c
            for i, c in enumerate([*cells[:at], inline.strip(), *cells[at + 1 :]])
            if is_date(c)
        }
        dates = {index: text for index, text in dates.items() if index >= at}
        if len(dates) > 1 and all(column.index in dates for column in layout.values):
            for column in layout.values:
                column.date = dates[column.index]
        elif len(dates) == 1 and re.search("sampl|collect", label, re.IGNORECASE):
            for column in layout.values:
                column.date = next(iter(dates.values()))
