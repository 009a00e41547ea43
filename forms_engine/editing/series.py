"""Fits the columns of an uploaded series to the columns of a form's table."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from forms_engine.core.forms.form import Form
from forms_engine.core.forms.lines import Line
from forms_engine.core.study.inputs import Entry
from forms_engine.editing.texts import NOT_DETECTED, entry_text, kinds_of, storable, units_for
from measures.errors import InputError
from measures.units import pretty
from readers.series.curves import Column, Series, read_series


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
    questions: list[tuple[Any, str]]  # each with its answer so far
    matches: list[Match] = field(default_factory=list)
    rows: list[dict[str, Entry]] = field(default_factory=list)
    open_points: list[str] = field(default_factory=list)  # what keeps the rows from being used

    def preview(self, count: int) -> list[list[str]]:
        """The first rows as text, under the columns that are filled."""
        used = [(m.line, self.series.columns[m.index]) for m in self.matches if m.index is not None]

        def text(index: int, line: Line, column: Column) -> str:
            number = entry_text(self.rows[index].get(line.key))
            if index in column.non_detects:
                return f"<{number}" if number else "ND"
            return number

        shown = range(min(count, len(self.rows)))
        return [[text(index, *each) for each in used] for index in shown]


def read(form: Form, name: str, data: bytes, chosen: Mapping[str, Any]) -> ParsedSeries:
    """`chosen` holds `answer-KEY`, `column-KEY` and `unit-KEY-INDEX`, as far as they are known."""
    if form.table is None or not form.table.series:
        raise InputError("This form takes no series.")
    series = read_series(data, name)
    parsed = ParsedSeries(series, [])
    answers: dict[str, str] = {}
    # An answer can raise another question, and each stays on the page once asked.
    while asked := [
        q for q in series.questions if all(q.key != old.key for old, _ in parsed.questions)
    ]:
        for question in asked:
            answer = str(chosen.get(f"answer-{question.key}", ""))
            answer = answer if answer in dict(question.choices) else ""
            parsed.questions.append((question, answer))
            answers |= {question.key: answer} if answer else {}
        if any(question.key in answers for question in asked):
            try:
                parsed.series = series = read_series(data, name, answers)
            except InputError as error:
                parsed.open_points.append(str(error))
                return parsed
    if series.questions:
        parsed.open_points.append("Answer the question above.")
        return parsed
    parsed.matches = _matches(form, series, chosen)
    for match in parsed.matches:
        if match.index is not None and match.units and not match.unit:
            parsed.open_points.append(
                f"Choose the unit of “{series.columns[match.index].header}”: the file gives none that fits."
            )
    if all(match.index is None for match in parsed.matches):
        parsed.open_points.append("Choose at least one column of the file.")
    if len(series.rows) > form.table.max_rows:
        parsed.open_points.append(
            f"The file has {len(series.rows):,} rows, and the table holds at most {form.table.max_rows:,}."
        )
    else:
        parsed.rows = [_row(form, parsed, name, index) for index in range(len(series.rows))]
    return parsed


def _matches(form: Form, series: Series, chosen: Mapping[str, Any]) -> list[Match]:
    lines = [c for c in form.column.values() if c.is_input and c.kind == "number" and not c.hidden]
    free = list(range(len(series.columns)))
    found = []
    for line in lines:
        index = _likely(line, series, free, line.needed is not False or line in lines[:2])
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
    for match in parsed.matches:
        if match.index is None:
            continue
        column: Column = parsed.series.columns[match.index]
        number, source = column.values[index], f"{name}, row {parsed.series.rows[index]}"
        if index in column.non_detects:
            number, source = column.non_detects[index], f"{NOT_DETECTED}, so the limit; {source}"
            if "left_out" in form.column:
                row["left_out"] = Entry(NOT_DETECTED)
        if number is not None:
            unit = "" if match.unit == match.line.unit else match.unit
            row[match.line.key] = Entry(storable(number), unit, source)
    return row
