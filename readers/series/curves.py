"""Reading a tracer curve or a batch test: columns of numbers against time."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from statistics import fmean

from measures.errors import InputError
from readers.cells.table import HIDDEN, Row, Table, column_letters, quoted
from readers.cells.values import looks_like_value, settle_mark
from readers.files.detection import open_tables
from readers.files.trial import check_file
from readers.limits import MAX_ROWS
from readers.parsed import READ_OR_SKIP, SKIP, Interview, Question, Remark, Waiting
from readers.series.flags import flags_by_column, holds_flags, keep_one_site
from readers.series.layout import NO_SERIES, TOP_ROWS, Layout, Note, find_layout, first_reading
from readers.series.times import Origin, Timeline
from readers.series.values import Column, drop_missing_codes, parse_column
from readers.tables.header_rows import leading_rows

_COUNTER = re.compile(r"(?i)#|(?:rec(?:ord)?|row|line|index|scan)\.?(?: ?(?:#|no\.?|number))?")


@dataclass
class Series:
    columns: list[Column] = field(default_factory=list)
    time: Column | None = None
    origin: Origin | None = None
    rows: list[int] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    baseline: dict[str, float] = field(default_factory=dict)
    skipped: list[Remark] = field(default_factory=list)
    asked: list[Question] = field(default_factory=list)
    excerpt: list[Row] = field(default_factory=list)  # the file around its first reading
    fault: str = ""

    @property
    def questions(self) -> list[Question]:
        return [question for question in self.asked if question.answer is None]


def read_series(
    data: bytes | str, name: str = "", answers: Mapping[str, str] | None = None
) -> Series:
    """Raises InputError unless every column can be read."""
    series = attempt_series(data, answers or {})
    if fault := next(filter(None, [series.fault, *(c.fault for c in series.columns)]), ""):
        raise InputError(f"{name}: {fault}" if name else fault)
    return series


def attempt_series(data: bytes | str, answers: Mapping[str, str]) -> Series:
    """As much as can be read, and any fault.

    The answers `first-row`, `last-row` and `time` (a column's letter) overrule what is recognized.
    """
    interview, series = Interview(answers), Series()
    try:
        content = data.encode(errors="replace") if isinstance(data, str) else data
        check_file(content)
        table = _choose(open_tables(content), interview)
        _read(_lay_out(table, series, answers), series, interview)
    except Waiting:
        series = Series(excerpt=series.excerpt)
    except InputError as error:
        series = Series(excerpt=series.excerpt, fault=str(error))
    series.asked = list(interview.asked.values())
    return series


def _choose(tables: list[Table], interview: Interview) -> Table:
    if len(tables) > 1:
        tables = [t for t in tables if first_reading(leading_rows(t, TOP_ROWS)) is not None]
    named = {table.name: table for table in tables}
    if not named:
        raise InputError(NO_SERIES)
    if len(named) == 1:
        return tables[0]
    choices = [(name, name) for name in named]
    if answer := interview.ask("sheet", "Sheet", "Which sheet holds the series?", choices):
        return named[answer]
    raise Waiting


def _lay_out(table: Table, series: Series, answers: Mapping[str, str]) -> Layout:
    rows = [row for row in leading_rows(table, MAX_ROWS) if any(row[1])]
    first = first_reading(rows)
    series.excerpt = rows[max((first or 0) - 6, 0) :][:12]
    if last := _row_number(answers, "last-row"):
        rows = [row for row in rows if row[0] <= last]
    if told := _row_number(answers, "first-row"):
        first = sum(number < told for number, _ in rows)
    if (told or last) and (first or 0) >= len(rows):
        raise InputError("The file has no readings between those rows.")
    if first is None:
        raise InputError(NO_SERIES)
    series.excerpt = rows[max(first - 6, 0) :][:12]
    return find_layout(table, rows, first, is_told=bool(told))


def _row_number(answers: Mapping[str, str], key: str) -> int:
    text = answers.get(key, "").strip()
    if text and not re.fullmatch(r"[1-9][0-9]{0,8}", text):
        raise InputError(f"{quoted(text)} is not the number of a row.")
    return int(text or 0)


def _read(layout: Layout, series: Series, interview: Interview) -> None:
    _drop_set_apart(layout, interview)
    keep_one_site(layout, interview)
    numbers, flags = _numbers(layout, interview)
    letters = {column_letters(index): index for index in range(len(layout.headings))}
    told = interview.answers.get("time", "").upper()
    if told and told not in letters:
        raise InputError(f"The readings have no column {quoted(told)}.")
    timeline = Timeline(layout, numbers, interview)
    time = timeline.find(letters.get(told))
    for index, heading in enumerate(layout.headings):
        column = numbers.get(index)
        if time and index == time[0]:
            series.columns.append(time[1])
        elif index in flags or index in timeline.parts:
            continue
        elif column is None:
            layout.skip(0, "The column holds no numbers.", heading.text)
        elif time and _COUNTER.fullmatch(heading.text):
            layout.skip(0, "The column counts the rows.", heading.text)
        else:
            drop_missing_codes(column, interview)
            series.columns.append(column)
            if column.gaps:
                layout.skip(0, column.gaps, heading.text)
    if len(series.columns) < 2:
        raise InputError(NO_SERIES)
    series.time, series.origin = time[1] if time else None, timeline.origin
    series.rows = [number for number, _ in layout.rows]
    series.notes, series.skipped = layout.notes, layout.skipped
    if timeline.is_newest_first:
        _reverse(series)
    else:
        _start_at_note(series, layout, interview, timeline.is_elapsed)


def _drop_set_apart(layout: Layout, interview: Interview) -> None:
    dropped = set()
    for number, _ in layout.rows:
        if how := layout.table.set_apart.get(number):
            key = "hidden-rows" if how == HIDDEN else "struck-rows"
            text = f"Some rows are {how} in the workbook, first row {number}. Are they to be read?"
            if (answer := interview.ask(key, "Rows", text, READ_OR_SKIP)) is None:
                raise Waiting
            if answer == SKIP:
                dropped.add(number)
                layout.skip(number, f"The row is {how}.")
    layout.rows = [row for row in layout.rows if row[0] not in dropped]
    if not layout.rows:
        raise InputError(NO_SERIES)


def _numbers(layout: Layout, interview: Interview) -> tuple[dict[int, Column], list[int]]:
    """The columns of numbers, and those that hold their flags."""
    flags, numeric = [], []
    for index in range(len(layout.headings)):
        cells = layout.sample(index)
        figures = [cell for cell in cells if re.search(r"\d", cell)]
        if holds_flags(layout, index):
            flags.append(index)
        # A sensor may give a status word for most of the time.
        elif _are_mostly_values(cells) or _are_mostly_values(figures):
            numeric.append(index)
    texts = (cell for index in numeric for cell in layout.cells(index))
    mark = settle_mark(texts, layout.table.separator, interview)
    own = flags_by_column(layout, flags, numeric, interview)
    return {index: parse_column(layout, index, mark, own[index]) for index in numeric}, flags


def _are_mostly_values(cells: list[str]) -> bool:
    return bool(cells) and sum(map(looks_like_value, cells)) >= len(cells) / 2


def _reverse(series: Series) -> None:
    series.rows.reverse()
    for column in series.columns:
        column.values.reverse()
        column.non_detects = {len(series.rows) - 1 - i: v for i, v in column.non_detects.items()}


def _start_at_note(series: Series, layout: Layout, interview: Interview, is_elapsed: bool) -> None:
    """Loggers mark the moment of dosing with a note. What comes before is the baseline."""
    inner = [note for note in series.notes if series.rows[0] < note.row < series.rows[-1]]
    if not inner or series.time is None:
        return
    choices = [(str(n.row), f"After the note {quoted(n.text)} in row {n.row}") for n in inner[:50]]
    choices.append(("first", "As the file has it" if is_elapsed else "At the first row"))
    answer = interview.ask("start", "Start", "When does time start?", choices)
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
        layout.skip(row, "Before the start: part of the baseline.")
    series.skipped.sort(key=lambda remark: remark.place.row)
    series.rows = series.rows[cut:]
    for column in series.columns:
        column.values = column.values[cut:]
        column.non_detects = {i - cut: v for i, v in column.non_detects.items() if i >= cut}
    series.origin = None
    zero = series.time.values[0] or 0.0
    series.time.values = [round((value or 0.0) - zero, 9) for value in series.time.values]
