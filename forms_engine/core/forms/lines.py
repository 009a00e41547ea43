"""The parts of a form's declaration: its lines, its table and its checks."""

import re
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field
from typing import Literal

from measures.likely import LIKELY

Kind = Literal["number", "yes-no", "choice", "text", "file"]
Level = Literal["error", "stop", "warning", "note"]


@dataclass(frozen=True, slots=True)
class Range:
    """The values that an input may take. `rule` completes the sentence "It must be ..."."""

    rule: str
    low: float = float("-inf")
    high: float = float("inf")
    above_low: bool = False
    whole: bool = False

    def admits(self, number: float) -> bool:
        if self.whole and number != int(number):
            return False
        return self.low <= number <= self.high and not (self.above_low and number == self.low)


ANY = Range("a number")
NON_NEGATIVE = Range("zero or more", 0)
POSITIVE = Range("greater than zero", 0, above_low=True)
FRACTION = Range("between 0 and 1", 0, 1)
COUNT = Range("a whole number, 1 or more", 1, whole=True)
WHOLE = Range("a whole number, 0 or more", 0, whole=True)
LIQUID = Range("between −5 and 110 °C for liquid water", -5, 110)


def likely_range(field: str, unit: str) -> Range:
    """What is likely for a field of the record, for a line that takes the same quantity."""
    return Range(LIKELY[field].words_in(unit), *LIKELY[field].bounds(unit))


LIKELY_WATER = likely_range("temperature", "°C")
LIKELY_WIND = likely_range("wind", "m/s")
LIKELY_BIOMASS = likely_range("biomass", "g/L")
LIKELY_BIOMASS_G_M3 = likely_range("biomass", "g/m3")


@dataclass(frozen=True, slots=True)
class Solve:
    """The line is the positive root of the `residual` line, searched between `low` and `high`."""

    residual: str
    low: float
    high: float
    failure: str


@dataclass(frozen=True, slots=True)
class Line:
    """A line of a form, or a column of its table. With a formula it is computed, else an input.

    In formulas `L5` is line 5, and a bare name is a key or symbol: of this row's columns first,
    then of the lines. `line.R` is always a line, `col.A` a whole column; `prev.A`, `next.A`,
    `first.A` and `last.A` are cells of other rows, empty past the ends. `row` counts from 1,
    `rows` is their number, and `entered.L3` tells whether the user filled in line 3.
    """

    key: str
    label: str
    unit: str = ""
    formula: str = ""
    _: KW_ONLY
    kind: Kind = "number"
    symbol: str = ""
    when: str = ""  # the line is empty unless this holds
    needed: bool | str = True  # if not (or not this formula), a blank input is empty, not missing
    default: float | bool | None = None
    default_formula: str = ""  # a choice or text is quoted: "'none'"
    default_note: str = ""
    instead_of: str = ""  # of an optional input: what is used while it is blank
    any_is_default: bool = (
        False  # evaluations start on different choices, so none counts as changed
    )
    solve: Solve | None = None  # an entered value replaces the search
    valid: Range = NON_NEGATIVE  # of an input
    likely: Range | None = None
    choices: Mapping[str, str] = field(default_factory=dict)
    result: bool = False
    against: str = ""  # key of the line holding a limit that rounding must not cross
    section: str = ""  # a heading above this line
    help: str = ""
    interpretation: str = ""
    documents: tuple[str, ...] = ()  # only these documents print the line
    hidden: bool = False  # a working step: traced and in the workbook, but not laid out
    if_undetermined: Level = "stop"  # when a fit fails; below a stop, the line is just empty

    @property
    def notation(self) -> str:
        """Its symbol, or its key where that is one (KL, POWR, d_ft) and not a word or a number."""
        is_symbol = re.fullmatch(r"[A-Z]\w{0,5}|[a-z][A-Za-z]?|rho\w*|mu_\w|d_ft", self.key)
        return self.symbol or (self.key if is_symbol and self.kind == "number" else "")

    @property
    def is_input(self) -> bool:
        return not self.formula


@dataclass(frozen=True, slots=True)
class Table:
    columns: tuple[Line, ...]
    _: KW_ONLY
    row_name: str = "Row"
    after: str = ""  # key of the line that the table follows; at the top when empty
    min_rows: int = 1
    max_rows: int = 2000
    last_row_first: bool = False
    counted_by: str = ""  # key of an input line that sets the number of rows, which hold no inputs
    series: bool = False  # a measured curve, which may be uploaded or pasted


def left_out_column() -> Line:
    """A reason here leaves the row out of a fit: give fitted columns `when="not present(left_out)"`."""
    return Line("left_out", "Reason for leaving this point out", kind="text", needed=False)


@dataclass(frozen=True, slots=True)
class Check:
    """A finding raised when a formula holds. `{formula}` in the message is filled in.

    An error refuses the input. An error or a stop must name in `bars` the lines that it leaves empty.
    """

    level: Level
    code: str
    when: str
    message: str
    _: KW_ONLY
    line: str = ""  # where it shows; a column, with `each_row`
    bars: tuple[str, ...] = ()
    each_row: bool = False
