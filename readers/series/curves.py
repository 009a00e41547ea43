"""Reading a tracer curve or a batch test: columns of numbers against time."""

import datetime
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from statistics import fmean
from typing import NamedTuple

from measures.errors import InputError
from measures.units import DAY, find_unit
from readers.cells.dates import clock_seconds, is_date, parse_date, settle_order
from readers.cells.table import Row, Table, column_letters, fold, quoted
from readers.cells.values import (
    any_unit,
    is_empty,
    is_non_detect_code,
    looks_like_value,
    parse_value,
    settle_mark,
)
from readers.files.detection import open_tables
from readers.files.trial import check_file
from readers.limits import MAX_ROWS
from readers.parsed import Interview, Place, Question, Remark, Unreadable, Waiting
from readers.series.stopwatch import CLOCK, MINUTES, time_kind
from readers.tables.body import SUMMARY
from readers.tables.header_rows import leading_rows
from readers.tables.headings import ROLES, split_unit

_TIME_HEADING = re.compile(r"(?i)^t\b|time|elapsed|clock|fraction|^(?:sec|min|hour|hr|day)[a-z]*$")


class Note(NamedTuple):
    row: int
    text: str


@dataclass
class Column:
    header: str
    unit: str
    values: list[float | None] = field(default_factory=list)
    non_detects: dict[int, float | None] = field(default_factory=dict)  # index: limit


@dataclass
class Series:
    columns: list[Column] = field(default_factory=list)
    time: Column | None = None
    rows: list[int] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    baseline: dict[str, float] = field(default_factory=dict)
    skipped: list[Remark] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)


def read_series(
    data: bytes | str, name: str = "", answers: Mapping[str, str] | None = None
) -> Series:
    interview = Interview(answers or {})
    series = Series()
    try:
        content = data.encode(errors="replace") if isinstance(data, str) else data
        check_file(content)
        _Reader(_choose(open_tables(content), interview), series, interview).read()
    except Waiting:
        series = Series()
    except InputError as error:
        raise InputError(f"{name}: {error}" if name else str(error)) from None
    series.questions = interview.open
    return series


def _is_reading(cell: str) -> bool:
    return looks_like_value(cell) or clock_seconds(cell) is not None or is_date(cell)


def _is_data(cells: list[str]) -> bool:
    readings = [cell for cell in cells if cell and _is_reading(cell)]
    return len(readings) >= 2 and any(re.search(r"\d", cell) for cell in readings)


def _choose(tables: list[Table], interview: Interview) -> Table:
    usable = {t.name: t for t in tables if any(_is_data(c) for _, c in leading_rows(t, 200))}
    if not usable:
        raise InputError("No series was found: it needs two or more columns of numbers.")
    if len(usable) == 1:
        return next(iter(usable.values()))
    choices = [(name, name) for name in usable]
    if answer := interview.ask("sheet", "Sheet", "Which sheet holds the series?", choices):
        return usable[answer]
    raise Waiting


class _Reader:
    def __init__(self, table: Table, series: Series, interview: Interview) -> None:
        self.table, self.series, self.interview = table, series, interview
        rows = leading_rows(table, MAX_ROWS)
        first = next(at for at, (_, cells) in enumerate(rows) if _is_data(cells))
        self.width = max(i + 1 for _, cells in rows[first:] for i, c in enumerate(cells) if c)
        padded = [
            (n, (cells + [""] * self.width)[: max(self.width, len(cells))]) for n, cells in rows
        ]
        self.columns, body = self._header(padded, first)
        self.rows = self._readings(body)

    def _header(self, rows: list[Row], first: int) -> tuple[list[Column], list[Row]]:
        wide = [
            at
            for at, (_, cells) in enumerate(rows[:first])
            if sum(map(bool, cells)) >= 2
            and not any(c[:1].isdigit() and _is_reading(c) for c in cells)
        ]
        if not wide:
            self.has_header = False
            return [Column(f"Column {column_letters(i)}", "") for i in range(self.width)], rows[
                first:
            ]
        self.has_header = True
        names, units = rows[wide[-1]][1], [""] * self.width
        bare = [cell.strip("()[]") for cell in names]
        if len(wide) > 1 and wide[-2] == wide[-1] - 1 and any(any_unit(c) for c in bare if c):
            names, units = rows[wide[-2]][1], bare
        if self.table.separator == "," and self.width > max(
            i + 1 for i, c in enumerate(names) if c
        ):
            raise InputError("The rows have more cells than the header. A value may hold a comma.")
        columns = []
        for index in range(self.width):
            header = names[index] or f"Column {column_letters(index)}"
            bracketed = re.search(r"[(\[]([^()\[\]]+)[)\]]$", header)
            unit = "" if is_empty(units[index]) else units[index]
            unit = unit or split_unit(header)[1] or (bracketed[1] if bracketed else "")
            if not unit and len(header) > 1:
                unit = find_unit(header, "time") or find_unit(header, "concentration") or ""
            columns.append(Column(header, any_unit(unit) or unit))
        return columns, rows[wide[-1] + 1 :]

    def _readings(self, body: list[Row]) -> list[Row]:
        kept = []
        for number, cells in body:
            filled = [cell for cell in cells if cell]
            if SUMMARY.fullmatch(filled[0]):
                self._skip(number, "A summary of other rows.")
            elif any(_is_reading(cell) for cell in filled):
                kept.append((number, cells))
            elif text := " ".join(cell for cell in filled if not is_empty(cell)).strip("`"):
                self.series.notes.append(Note(number, text))
                self._skip(number, f"A note: {quoted(text)}.")
        return kept

    def _skip(self, row: int, reason: str, column: str = "") -> None:
        self.series.skipped.append(Remark(Place(self.table.name, row, column), reason))

    def _cells(self, index: int) -> list[str]:
        return [cells[index] for _, cells in self.rows]

    def _fault(self, at: int, index: int, text: str) -> InputError:
        place = Place(self.table.name, self.rows[at][0], self.columns[index].header)
        return InputError(f"{place}: {text}")

    def _mostly(self, index: int, test: Callable[[str], bool]) -> bool:
        cells = [cell for cell in self._cells(index)[:500] if not is_empty(cell)]
        return bool(cells) and sum(bool(test(cell)) for cell in cells) >= len(cells) / 2

    def read(self) -> None:
        every = range(self.width)
        flags = [
            i
            for i in every
            if i
            and fold(self.columns[i].header) in ROLES["qualifier"][1].split()
            and not self._mostly(i, _is_number)
        ]
        numeric = [i for i in every if i not in flags and self._mostly(i, looks_like_value)]
        clock = next(
            (i for i in every if self._mostly(i, lambda c: clock_seconds(c) is not None)), None
        )
        date = next((i for i in every if self._holds_dates(i, numeric)), None)
        numeric = [i for i in numeric if i != date]
        mark = settle_mark(
            (c for i in numeric for c in self._cells(i)), self.table.separator, self.interview
        )
        for index in numeric:
            self._read_numbers(index, mark, index + 1 if index + 1 in flags else None)
        time = next(
            (i for i in numeric if _TIME_HEADING.search(self.columns[i].header.replace("_", " "))),
            None,
        )
        is_elapsed = time is not None and "fraction" not in self.columns[time].header.lower()
        if time is not None and not is_elapsed:
            self._set_elapsed(
                time, [v if v is None else v * DAY for v in self.columns[time].values], wraps=True
            )
        elif time is None and (clock is not None or date is not None):
            time = self._read_clock(date, clock)
        elif time is None and not self.has_header and numeric:
            time, is_elapsed = numeric[0], True
        used = [i for i in every if i in numeric or i == time]
        for index in every:
            if index not in used and index not in (*flags, date):
                self._skip(0, "The column holds no numbers.", self.columns[index].header)
        if len(used) < 2:
            raise InputError("No series was found: it needs two or more columns of numbers.")
        series = self.series
        series.columns = [self.columns[index] for index in used]
        series.time = None if time is None else self.columns[time]
        series.rows = [number for number, _ in self.rows]
        if series.time and None in series.time.values:
            assert time is not None
            raise self._fault(series.time.values.index(None), time, "The time is missing.")
        self._start_at_note(is_elapsed)

    def _holds_dates(self, index: int, numeric: list[int]) -> bool:
        named = "date" in self.columns[index].header.lower()
        return (named or index not in numeric) and self._mostly(index, is_date)

    def _read_numbers(self, index: int, mark: str | None, flag: int | None) -> None:
        column = self.columns[index]
        for at, (_, cells) in enumerate(self.rows):
            try:
                value = parse_value(cells[index], mark)
            except Unreadable as error:
                raise self._fault(at, index, str(error)) from None
            if value and value.unit:
                column.unit = column.unit or any_unit(value.unit) or ""
                if any_unit(value.unit) != column.unit:
                    raise self._fault(at, index, f"The rest of the column is in {column.unit}.")
            number = value.number if value else None
            if (value and not value.detected) or (flag and is_non_detect_code(cells[flag])):
                column.non_detects[at], number = number or None, None
            column.values.append(number)

    def _read_clock(self, date: int | None, clock: int | None) -> int:
        index = clock if clock is not None else date
        assert index is not None
        seconds: list[float | None] = [0.0] * len(self.rows)
        order = (
            None
            if date is None
            else settle_order(self._cells(date), self.columns[date].header, self.interview)
        )
        for at, (_, cells) in enumerate(self.rows):
            days, of_day = 0, None
            if date is not None:
                try:
                    day, time = parse_date(cells[date], order)
                except Unreadable as error:
                    raise self._fault(at, date, str(error)) from None
                days, of_day = day.toordinal(), clock_seconds((time or datetime.time()).isoformat())
            if clock is not None:
                of_day = clock_seconds(cells[clock])
            if of_day is None:
                raise self._fault(at, index, f"{quoted(cells[index])} is not a time.")
            seconds[at] = days * DAY + of_day
        kind = (
            CLOCK
            if date is not None
            else time_kind(self._cells(index), self.columns[index].header, self.interview)
        )
        if kind == CLOCK:
            self._set_elapsed(index, seconds, wraps=date is None)
        else:
            column, scale = self.columns[index], 60 if kind == MINUTES else 1
            column.unit, column.values = "s", [s and s / scale for s in seconds]
        return index

    def _set_elapsed(self, index: int, seconds: list[float | None], wraps: bool) -> None:
        column = self.columns[index]
        column.unit, column.values = "s", []
        start, previous, days = seconds[0] or 0.0, 0.0, 0
        for at, moment in enumerate(seconds):
            if moment is None:
                raise self._fault(at, index, "The time is missing.")
            # A step back of over half a day is midnight; a smaller one is a slip or a 12-hour clock.
            if wraps and previous - (moment - start + days * DAY) > DAY / 2:
                days += 1
            elapsed = round(moment - start + days * DAY, 3)
            if elapsed < previous:
                raise self._fault(at, index, "The time runs backwards. Give dates, or AM and PM.")
            column.values.append(previous := elapsed)

    def _start_at_note(self, is_elapsed: bool) -> None:
        """Loggers mark the moment of dosing with a note. What comes before is the baseline."""
        series = self.series
        inner = [note for note in series.notes if series.rows[0] < note.row < series.rows[-1]]
        if not inner or series.time is None:
            return
        choices = [
            (str(n.row), f"After the note {quoted(n.text)} in row {n.row}") for n in inner[:50]
        ]
        choices.append(("first", "As the file has it" if is_elapsed else "At the first row"))
        answer = self.interview.ask("start", "Start", "When does time start?", choices)
        starts_at_note = answer not in (None, "first")
        note_row = int(answer) if answer and starts_at_note else inner[0].row
        cut = sum(row < note_row for row in series.rows)
        for column in series.columns:
            before = [value for value in column.values[:cut] if value is not None]
            if before and column is not series.time:
                series.baseline[column.header] = fmean(before)
        if not starts_at_note:
            return
        for row in series.rows[:cut]:
            self._skip(row, "Before the start: part of the baseline.")
        series.skipped.sort(key=lambda remark: remark.place.row)
        series.rows = series.rows[cut:]
        for column in series.columns:
            column.values = column.values[cut:]
            column.non_detects = {i - cut: v for i, v in column.non_detects.items() if i >= cut}
        zero = series.time.values[0] or 0.0
        series.time.values = [round((value or 0.0) - zero, 9) for value in series.time.values]


def _is_number(cell: str) -> bool:
    return cell[:1].isdigit()
