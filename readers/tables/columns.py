"""The layout of a table: where its header is, and what each column is for."""

from dataclasses import dataclass, field

from readers.cells.table import Table, column_letters, fold
from readers.tables.headings import Heading


@dataclass(slots=True)
class ValueColumn:
    index: int
    heading: Heading
    # The columns of its units, flags and limits, by role, the best named first.
    companions: dict[str, list[int]] = field(default_factory=dict)
    facts: dict[str, str] = field(default_factory=dict)  # its date or type, from the rows above

    @property
    def beside(self) -> list[int]:
        return [index for indexes in self.companions.values() for index in indexes]


@dataclass
class Layout:
    table: Table
    header_row: int  # 0 for a table without a header
    last_header_row: int
    header: list[str]  # the cells of the header row, to know it when it repeats
    headings: list[Heading]
    first_header_row: int = 0
    top: list[tuple[int, list[str]]] = field(default_factory=list)  # the rows above the data
    roles: dict[str, int] = field(default_factory=dict)  # the columns that hold for a whole row
    other_types: list[int] = field(default_factory=list)  # further columns of sample types
    values: list[ValueColumn] = field(default_factory=list)
    doubled: list[str] = field(default_factory=list)  # headings that must be unique, and are not
    notes: list[str] = field(default_factory=list)  # what was presumed about the table
    other_dates: list[int] = field(default_factory=list)  # columns of dates, but of what?
    # From the notes among the rows: each heading's row and unit, and a key's marks for non-detects.
    section_units: list[tuple[int, str]] = field(default_factory=list)
    absent_marks: set[str] = field(default_factory=set)
    is_weather: bool = False
    has_found_dates: bool = False  # by what the column holds, and not by its heading
    is_by_hand: bool = False

    def label(self, index: int) -> str:
        text = self.headings[index].text
        return f"{column_letters(index)} ({text[:60]})" if text else column_letters(index)

    def key(self, index: int) -> str:
        """A column with no heading goes by its letter, and its answer holds for this file alone."""
        name = fold(self.headings[index].text)
        return f"column:{name}" if name else f"unnamed:{fold(column_letters(index))}"

    @property
    def used(self) -> list[int]:
        own = (i for column in self.values for i in (column.index, *column.beside))
        return sorted({*self.roles.values(), *self.other_types, *own})

    @property
    def names_subjects(self) -> bool:
        """Whether each row says what was measured."""
        return bool({"analyte", "cas", "tag"} & self.roles.keys())

    @property
    def names_locations(self) -> bool:
        """Whether each row says where."""
        return bool({"location", "sample"} & self.roles.keys())

    @property
    def is_dated(self) -> bool:
        return "date" in self.roles or any(column.facts.get("date") for column in self.values)

    @property
    def lists_samples(self) -> bool:
        """As in EQuIS, where one file says when and where each sample was taken."""
        return "sample" in self.roles and "date" in self.roles and not self.values

    @property
    def describes_events(self) -> bool:
        if not self.values or self.is_by_hand:
            return bool(self.values)
        if {"location", "analyte", "cas"} & self.roles.keys():
            return "time" not in self.roles or bool({"date", "analyte"} & self.roles.keys())
        if "tag" in self.roles and self.is_dated:
            return True
        named = any(column.heading.holds_values for column in self.values)
        if "time" in self.roles and any(c.heading.role == "result" for c in self.values):
            return False
        return named and (self.is_dated or {"sample", "time"} & self.roles.keys() == {"sample"})
