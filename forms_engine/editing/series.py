"""Fits the columns of an uploaded series to the columns of a form's table."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from forms_engine.core.forms.form import Form
from forms_engine.core.forms.lines import Line
from forms_engine.core.study.inputs import Entry
from forms_engine.editing import curves
from forms_engine.editing.texts import NOT_DETECTED, entry_text, kinds_of, storable, units_for
from measures.errors import InputError
from measures.units import pretty
from readers.cells.table import column_letters
from readers.parsed import Question
from readers.series.curves import Series, attempt_series
from readers.series.values import Column


@dataclass(frozen=True, slots=True)
class Match:
    """Which column of the file fills a column of the table, and in which unit."""

    line: Line
    index: int | None
    unit: str  # empty while it is not known

    @property
    def units(self) -> list[tuple[str, str]]:
        return [(unit, pretty(unit)) for unit in units_for(self.line.unit)]


@dataclass
class ParsedSeries:
    series: Series
    answers: dict[str, str]
    matches: list[Match] = field(default_factory=list)
    rows: list[dict[str, Entry]] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)  # what was done to the readings
    open_points: list[str] = field(default_factory=list)  # what keeps the rows from being used
    release: str = ""  # when the tracer went in, for a logger that was started earlier

    @property
    def questions(self) -> list[tuple[Question, str]]:
        """Each with its answer so far."""
        return [(question, question.answer or "") for question in self.series.asked]

    @property
    def used(self) -> list[tuple[Match, Column]]:
        return [(m, self.series.columns[m.index]) for m in self.matches if m.index is not None]

    @property
    def pointed(self) -> list[str]:
        """Where the user has said that the readings begin and end, and the time stands."""
        return [self.answers.get(key, "") for key in ("first-row", "last-row", "time")]

    @property
    def letters(self) -> list[str]:
        width = max((len(cells) for _, cells in self.series.excerpt), default=0)
        return [column_letters(index) for index in range(width)]

    def preview(self, count: int) -> list[list[str]]:
        """The first rows as text, under the columns that are filled."""

        def text(row: dict[str, Entry], match: Match, column: Column) -> str:
            entry = row.get(match.line.key)
            if entry:
                return "<" * entry.reason.startswith(NOT_DETECTED) + entry_text(entry)
            return "ND" if column.non_detects and "left_out" in row else ""

        return [[text(row, *each) for each in self.used] for row in self.rows[:count]]


def read(form: Form, name: str, data: bytes, chosen: Mapping[str, Any]) -> ParsedSeries:
    """`chosen` holds `answer-KEY`, `column-KEY`, `unit-KEY-INDEX` and `release-ORIGIN`, if known."""
    if form.table is None or not form.table.series:
        raise InputError("This form takes no series.")
    given = (key for key in chosen if key.startswith("answer-"))
    answers = {key.removeprefix("answer-"): str(chosen[key]) for key in given}
    series = attempt_series(data, answers)
    parsed = ParsedSeries(series, answers)
    if series.fault and not (series.excerpt or series.asked):
        raise InputError(f"{name}: {series.fault}")
    if series.fault or series.questions:
        fault = series.fault and f"{name}: {series.fault}"
        parsed.open_points.append(fault or "Answer the question above.")
        return parsed
    parsed.matches = _matches(form, series, chosen)
    parsed.open_points += _open_points(form, parsed)
    parsed.remarks += [f"“{c.header}”: {c.gaps}" for _, c in parsed.used if c.gaps]
    try:
        if curves.is_curve(form):
            parsed.rows = _curve_rows(form, parsed, name, chosen)
        elif len(series.rows) > form.table.max_rows:
            raise _too_many(len(series.rows), form.table.max_rows)
        else:
            parsed.rows = [_row(form, parsed, name, at) for at in range(len(series.rows))]
    except InputError as error:
        parsed.open_points.append(str(error))
    return parsed


def _too_many(count: int, most: int) -> InputError:
    return InputError(f"The file has {count:,} rows, and the table holds at most {most:,}.")


def _open_points(form: Form, parsed: ParsedSeries) -> Iterator[str]:
    for match, column in parsed.used:
        if column.fault:
            yield column.fault
        if match.units and not match.unit:
            advice = f" {match.line.help}" if curves.is_curve(form) and column.unit else ""
            yield f"Choose the unit of “{column.header}”: the file gives none that fits.{advice}".strip()
    blank = [match.line.key for match in parsed.matches if match.index is None]
    if curves.is_curve(form):
        if "time" in blank:
            yield "Choose the column that holds the time."
        if "concentration" in blank:
            yield "Which of the file's columns measures the tracer? Choose it above."
    elif not parsed.used:
        yield "Choose at least one column of the file."


def _curve_rows(
    form: Form, parsed: ParsedSeries, name: str, chosen: Mapping[str, Any]
) -> list[dict[str, Entry]]:
    series, used = parsed.series, {match.line.key: (match, c) for match, c in parsed.used}
    if not {"time", "concentration"} <= used.keys() or form.table is None:
        return []
    (time_match, time), (tracer_match, tracer) = used["time"], used["concentration"]
    if None in time.values:
        raise InputError(f"Row {series.rows[time.values.index(None)]}: the time is missing.")
    zero = 0.0
    if series.origin and time is series.time:
        typed = str(chosen.get(f"release-{series.origin.text}", "")).strip()
        parsed.release = typed or series.origin.text
        zero = series.origin.time_of(parsed.release)
    times = [round((value or 0.0) - zero, 9) for value in time.values]
    if zero and max(times) <= 0:
        raise InputError(f"The file has no reading after {parsed.release}.")
    time.values = list(times)
    filled = [at for at, v in enumerate(tracer.values) if v is not None or at in tracer.non_detects]
    if len(filled) < len(times):
        parsed.remarks.append(f"Rows left out for want of a reading: {len(times) - len(filled):,}.")
    if len(filled) <= form.table.max_rows:
        return [_row(form, parsed, name, at) for at in filled]
    points = curves.averaged(series, times, tracer)
    if tracer.non_detects:
        parsed.remarks.append(f"Non-detects left out: {len(tracer.non_detects):,}.")
    parsed.remarks.append(
        f"The table cannot hold {len(filled):,} readings, so they are averaged into "
        f"{len(points):,} points. This keeps the area under the curve and its mean time."
    )
    rows = []
    for point in points:
        source = f"{name}, weighted mean of rows {point.first} to {point.last}"
        source = source if point.first < point.last else f"{name}, row {point.first}"
        pairs = ((time_match, point.time), (tracer_match, point.value))
        rows.append({match.line.key: _entry(match, number, source) for match, number in pairs})
    return rows


def _matches(form: Form, series: Series, chosen: Mapping[str, Any]) -> list[Match]:
    lines = [c for c in form.column.values() if c.is_input and c.kind == "number" and not c.hidden]
    free = list(range(len(series.columns)))
    found = []
    for line in lines:
        index = _likely(line, series, free, line.needed is not False or line in lines[:2])
        if curves.is_curve(form) and line.key == "concentration":
            index = curves.likely_tracer(series, free)
        if index is not None:
            free.remove(index)
        if (picked := chosen.get(f"column-{line.key}")) is not None:
            index = next((n for n in range(len(series.columns)) if str(n) == picked), None)
        own = series.columns[index].unit if index is not None else ""
        unit = str(chosen.get(f"unit-{line.key}-{index}", own))
        found.append(Match(line, index, unit if unit in units_for(line.unit) else ""))
    return found


def _likely(line: Line, series: Series, free: list[int], is_main: bool) -> int | None:
    """A suggestion, which the user sees and may change. A minor column is matched only by name."""
    is_time = "time" in kinds_of(line.unit)
    fitting = [n for n in free if (series.columns[n] is series.time) == is_time]
    named = [
        n
        for n in fitting
        if series.columns[n].header.casefold() in (line.label.casefold(), line.key.casefold())
    ]
    by_unit = [n for n in fitting if series.columns[n].unit in units_for(line.unit)]
    unitless = [n for n in fitting if not kinds_of(series.columns[n].unit)]
    return next(iter(named + (by_unit + unitless if is_main else [])), None)


def _row(form: Form, parsed: ParsedSeries, name: str, index: int) -> dict[str, Entry]:
    row: dict[str, Entry] = {}
    for match, column in parsed.used:
        number, source = column.values[index], f"{name}, row {parsed.series.rows[index]}"
        if index in column.non_detects:
            number, source = column.non_detects[index], f"{NOT_DETECTED}, so the limit; {source}"
            if "left_out" in form.column:
                row["left_out"] = Entry(NOT_DETECTED)
        if number is not None:
            row[match.line.key] = _entry(match, number, source)
    return row


def _entry(match: Match, number: float, source: str) -> Entry:
    return Entry(storable(number), "" if match.unit == match.line.unit else match.unit, source)
