"""Logs whose rows give only the day of the month."""

import calendar
import re

from measures.errors import InputError
from readers.cells.dates import parse_date
from readers.cells.table import fold, quoted
from readers.parsed import Interview, Place, Unreadable, Waiting
from readers.tables.columns import Layout
from readers.tables.header_rows import is_written_date

Month = tuple[int, int]  # the year, then the month

_NAMES = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_NAME = (
    r"(?<![a-z])(jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?"
    r"|sep(?:t|tember)?|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?)(?![a-z])"
)
_YEAR = r"((?:19[7-9]|20\d)\d)(?!\d)"
NAMED_MONTH = re.compile(rf"(?i){_NAME}(?:[-_., /]*(?:of |year:? )?{_YEAR}|[-'](\d\d)(?![-\d]))")
_NUMBERED = (
    re.compile(rf"(?<![-/.\d])(?P<m>\d\d?)(?:[-/.]|,? year:? )(?P<y>{_YEAR})"),
    re.compile(rf"(?<![-/.\d])(?P<y>{_YEAR})(?:[-/._]|,? month:? )(?P<m>\d\d?)(?![-/.\d])"),
)
_PERIOD = re.compile(r"(?i)\b(?:month|period)\b")


def is_day_number(text: str) -> bool:
    return bool(re.fullmatch(r"0?[1-9]|[12]\d|3[01]", text))


def months_in(cells: list[str]) -> set[Month]:
    """`September 2025`, `Month: 9/2025`. A whole date counts only as the Month or the Period."""
    found = set()
    for label, cell in zip(["", *filter(None, cells)], filter(None, cells), strict=False):
        if _PERIOD.search(label) and is_written_date(cell):
            try:
                date, _ = parse_date(cell, None)
                found.add((date.year, date.month))
            except Waiting:
                pass
    text = " ".join(cell for cell in cells if cell and not is_written_date(cell)).lower()
    text = re.sub(rf"\b\d\d?[- ]{_NAME}[-, ]+\d+", "", text)  # the day of printing, say
    for name, year, short in NAMED_MONTH.findall(text):
        found.add((int(year or f"20{short}"), _NAMES.index(name[:3]) + 1))
    for year, name in re.findall(rf"{_YEAR}[-_, ]+(?:month:? )?{_NAME}", text):
        found.add((int(year), _NAMES.index(name[:3]) + 1))
    if len(text) < 8 or _PERIOD.search(text):
        matches = (match for pattern in _NUMBERED for match in pattern.finditer(text))
        found |= {(int(m["y"]), int(m["m"])) for m in matches if 1 <= int(m["m"]) <= 12}
    return found


class Calendar:
    """Makes whole dates of the days of one table, as its rows go by."""

    def __init__(self, layout: Layout, interview: Interview) -> None:
        self.layout, self.interview = layout, interview
        above = [cell for _, cells in layout.top for cell in cells]
        named = months_in([layout.table.title]).union(
            *(months_in(cells) for _, cells in layout.top)
        ) or months_in(above)
        self.month = next(iter(named)) if len(named) == 1 else None
        self.years = set(re.findall(rf"(?<![-/.\d]){_YEAR}(?![-/.])", " ".join(above)))
        self.last_day, self.steps = 0, set[bool]()

    def turn(self, cells: list[str]) -> bool:
        """Whether the row names a new month for the rows under it."""
        if len(named := months_in(cells)) == 1:
            self.month, self.last_day, self.steps = next(iter(named)), 0, set()
        return len(named) == 1

    def date(self, place: Place, day: str, month: str, year: str) -> str:
        """Raises Waiting until the month is known."""
        if "month" in self.layout.roles:
            return self._written(self._own_month(month, year), day)
        if self.last_day and int(day) != self.last_day:
            self.steps.add(int(day) > self.last_day)
        if len(self.steps) > 1 or (self.last_day >= 28 and int(day) == 1):
            raise InputError(
                f"{place}: day {day} follows day {self.last_day}, so the table seems to cover more "
                "than one month. Give it whole dates, or a Month column."
            )
        self.last_day = int(day)
        return self.date_of(day)

    def date_of(self, day: str) -> str:
        """In the table's month, whichever way its days run."""
        if self.month is None:
            name = self.layout.table.name
            where = quoted(name) if name else "The table"
            text = f"{where} gives only the day of the month. Which month is it?"
            key = f"month:{fold(name)}" if name else "month"
            if not (answer := self.interview.ask(key, name or "Month", text, (), typed="month")):
                raise Waiting
            self.month = int(answer[:4]), int(answer[5:])
        return self._written(self.month, day)

    def _own_month(self, month: str, year: str) -> Month:
        if "year" not in self.layout.roles and len(self.years) == 1:
            year = next(iter(self.years))
        named = months_in([month]) or months_in([f"{month}/{year}"])
        if len(named) != 1:
            raise Unreadable(f"{quoted(f'{month} {year}'.strip())} is not a month with its year.")
        return next(iter(named))

    def _written(self, month: Month, day: str) -> str:
        if int(day) > calendar.monthrange(*month)[1]:
            raise Unreadable(f"{calendar.month_name[month[1]]} {month[0]} has no day {day}.")
        return f"{month[0]}-{month[1]:02}-{int(day):02}"
