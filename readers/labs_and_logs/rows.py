"""Reading the rows of one table into results and operating figures."""

import re
from bisect import bisect
from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache

from measures.units import Quantity, find_unit
from readers import limits
from readers.cells.gaps import Gap, is_status_word
from readers.cells.names import split_duplicate, without_date
from readers.cells.table import fold, quoted
from readers.cells.values import Value, is_empty, is_non_detect_code, parse_value, settle_mark
from readers.labs_and_logs.beside import Beside
from readers.labs_and_logs.daily import Days
from readers.labs_and_logs.dittos import Dittos
from readers.labs_and_logs.figure_cells import FigureCells
from readers.labs_and_logs.matching import Matcher
from readers.labs_and_logs.moments import Moments
from readers.labs_and_logs.quality import Screen
from readers.labs_and_logs.results import LIMIT_ROLES, conclude, is_flagged_absent, read_limits
from readers.parsed import (
    BadColumn,
    Condition,
    ParsedFile,
    Place,
    Remark,
    Result,
    SetAside,
    Unreadable,
    Waiting,
)
from readers.tables.body import Cells, data_rows
from readers.tables.columns import Layout, ValueColumn
from readers.tables.headings import Heading, read_heading, split_unit
from readers.tables.roles import FLAGS, find_role
from readers.tables.unused_columns import Watch

Samples = Mapping[str, Mapping[str, str]]  # a sample's name: its date, location and type


class TableReader:
    def __init__(
        self, layout: Layout, parsed: ParsedFile, matcher: Matcher, samples: Samples, days: Days
    ) -> None:
        self.layout, self.parsed, self.matcher = layout, parsed, matcher
        self.samples, self.days = samples, days
        self.screen, self.watch = Screen(parsed.interview), Watch(layout)
        self.labels = {index: layout.label(index) for index in layout.used}
        self.rows = self._of_one_station(list(data_rows(layout, parsed)))
        self.moments = Moments(layout, self.rows, samples.values(), parsed.interview)
        self.dittos = Dittos(layout, self.rows, parsed)
        self.mark = self._settle_mark()
        self.figures = FigureCells(layout, parsed, matcher, self.mark)
        self.beside = Beside(layout)
        self._tags: dict[str, Heading] = {}

    def _of_one_station(self, rows: list[tuple[int, Cells]]) -> list[tuple[int, Cells]]:
        index = self.layout.roles.get("station", -1)
        names = sorted({cells[index] for _, cells in rows if index in cells})
        if len(names) < 2:
            return rows
        text = "The file has several weather stations. Which one stands for the plant?"
        chosen = self.parsed.interview.ask("station", "Station", text, [(n, n) for n in names])
        return [row for row in rows if chosen and row[1].get(index) == chosen]

    def _settle_mark(self) -> str | None:
        layout = self.layout
        numeric = [
            c.index for c in layout.values if c.heading.figure != "note" and not c.heading.code
        ]
        numeric += [i for i in layout.used if layout.headings[i].role in LIMIT_ROLES]
        texts = (cells[i] for _, cells in self.rows for i in numeric if i in cells)
        return settle_mark(texts, layout.table.separator, self.parsed.interview)

    def read(self) -> None:
        parsed = self.parsed
        self.rows.reverse()
        while self.rows:  # emptied as it goes, to keep the peak of memory down
            number, cells = self.rows.pop()
            place = Place(self.layout.table.name, number)
            detections = self._read_row(place, cells)
            if detections and not self.watch.watched.isdisjoint(cells):
                self.watch.ask(parsed.interview, place, cells, has_detects=any(detections))
            if len(parsed.results) + len(self.days) > limits.MAX_VALUES:
                raise limits.too_large("The file has too many values", f"{limits.MAX_VALUES:,}")
        self.figures.report_gaps()

    def _read_row(self, place: Place, cells: Cells) -> list[bool]:
        """For each value that the row gave, whether it was detected."""
        parsed, layout = self.parsed, self.layout
        common = {role: cells[index] for role, index in layout.roles.items() if index in cells}
        if self.samples and (sample := self.samples.get(common.get("sample", ""))):
            common = {**sample, **common}
        self.dittos.see(place.row, common)
        types = [cells[index] for index in layout.other_types if index in cells]
        columns = self.beside.filled_columns(cells)
        detections, is_duplicate = [], False
        for at, column in enumerate(columns or layout.values[:1]):
            try:
                row = self.beside.row_of(column, cells, common)
                if column.facts:
                    place = Place(place.table, place.row, self.labels[column.index])
                if not at or not column.heading.figure:
                    is_duplicate = self.screen.check_row(row, types)
                if columns and (above := self.dittos.lacking(place, row)):
                    row |= above
                    is_duplicate = self.screen.check_row(row, types)
                if not columns and len(layout.values) > 1:
                    place = place._replace(column="")
                    raise SetAside("The row has no values.")
                place = Place(place.table, place.row, self.labels[column.index])
                detections.append(self._read_cell(place, column, cells, row, is_duplicate))
            except Waiting:
                if not place.column:
                    break
            except Gap as gap:
                self.figures.note_gap(place, common.get("tag", ""), gap.word)
            except SetAside as aside:
                parsed.skipped.append(Remark(place, aside.reason, aside.is_qc))
                if not place.column:
                    break
            except BadColumn as error:
                index = self.beside.source(column, error.role, cells)
                label = self.labels.get(index, place.column if column.facts else "")
                parsed.problems.append(Remark(place._replace(column=label), str(error)))
                if not self.beside.has_one_owner(index) and error.role not in column.facts:
                    break  # the fault is the whole row's
            except Unreadable as error:
                parsed.problems.append(Remark(place, str(error)))
        return detections

    def _read_cell(
        self,
        place: Place,
        column: ValueColumn,
        cells: Cells,
        row: dict[str, str],
        is_duplicate: bool,
    ) -> bool:
        heading, text = column.heading, cells.get(column.index, "")
        where = self._place_of(column, row)
        if heading.figure:
            self.beside.refuse_shared_flag(column, cells)
            return self._read_figure(place, column, heading.figure, where, text, row)
        self.screen.check_name(heading.location)
        tag = "" if "analyte" in self.layout.roles else row.get("tag", "")
        analyte, cas = heading.analyte or row.get("analyte", tag), row.get("cas", "")
        if not analyte and not cas and self.layout.names_subjects:
            raise Unreadable("The row names no compound.") if text else SetAside("No result.")
        if is_non_detect_code(text) and find_role(analyte)[0] in FLAGS:
            raise Unreadable("Qualifiers in a row of their own cannot be read. Give them a column.")
        named = None if heading.analyte or cas else self._named_figure(analyte)
        if named and (named.location or not where or self.matcher.location(where)):
            row["unit"] = row.get("unit") or named.unit
            column = replace(column, heading=replace(heading, height=named.height))
            return self._read_figure(
                place, column, named.figure, named.location or where, text, row
            )
        analyte = self._take_unit(analyte, place.row, row)
        subject = self.matcher.subject(analyte, cas, is_tag=bool(tag))
        if tag and not where:
            if subject is None:
                raise Waiting
            where = self.matcher.place_of_tag(tag, subject)
        where, is_named_duplicate = split_duplicate(where)
        is_figure = subject in self.matcher.vocabulary.figures
        if subject and is_figure and (not where or self.matcher.location(where)):
            return self._read_figure(place, column, subject, where, text, row)
        if not where and self.layout.names_locations:
            raise Unreadable("The row names no location.") if text else SetAside("No result.")
        location = self.matcher.location(where)
        compound = None if is_figure else subject
        try:
            result = self._result(place, column, cells, row, compound, location)
        except Unreadable as error:
            if compound or (isinstance(error, BadColumn) and error.role not in LIMIT_ROLES):
                raise
            raise SetAside(f"{quoted(analyte)}: {error}") from None  # it may not be needed at all
        result.location_name, result.analyte, result.cas = where, analyte, cas
        is_named_duplicate = is_named_duplicate or split_duplicate(row.get("sample", ""))[1]
        result.is_duplicate = is_duplicate or is_named_duplicate
        self.parsed.results.append(result)
        return result.detected

    def _take_unit(self, analyte: str, number: int, row: dict[str, str]) -> str:
        """A row with no unit has that of its compound's name, or of the heading above it."""
        name, unit = _split_concentration(analyte)
        sections = self.layout.section_units
        above = sections[at - 1][1] if (at := bisect(sections, (number, ""))) else ""
        if (unit or above) and not row.get("unit"):
            row["unit"] = unit or above
        if not unit or f"compound:{fold(analyte)}" in self.parsed.interview.answers:
            return analyte
        return name if self.matcher.vocabulary.compound_by_name(name) else analyte

    def _named_figure(self, name: str) -> Heading | None:
        """A row's parameter may be written as a heading would be: `Zone 1 temp (F)`."""
        vocabulary = self.matcher.vocabulary
        if name not in self._tags:
            is_answered = f"compound:{fold(name)}" in self.parsed.interview.answers
            self._tags[name] = Heading(name) if is_answered else read_heading(name, vocabulary)
        named = self._tags[name]
        is_plain = not named.location or vocabulary.location(named.location)
        is_figure = named.figure and not named.role and not named.code
        return (
            named
            if is_figure and is_plain and vocabulary.figures[named.figure].is_measured
            else None
        )

    def _place_of(self, column: ValueColumn, row: Mapping[str, str]) -> str:
        own, above = column.heading.location, column.facts.get("location")
        if own and (not above or self.layout.is_by_hand or self.matcher.vocabulary.location(own)):
            return without_date(own)
        name = row.get("location", "")
        if name.isdecimal() and "location" in self.layout.roles:
            heading = self.layout.headings[self.layout.roles["location"]]
            return f"Zone {name}" if fold(heading.text) == "zone" else name
        return name or without_date(row.get("sample", ""))

    def _result(
        self,
        place: Place,
        column: ValueColumn,
        cells: Cells,
        row: dict[str, str],
        compound: str | None,
        location: str | None,
    ) -> Result:
        text = cells.get(column.index, "")
        if "tag" in row and (is_status_word(text) or is_status_word(row.get("status", ""))):
            raise Gap(text if is_status_word(text) else f"status {row['status']}")
        if row.get("status", "").lower().startswith(("bad", "invalid")):
            raise SetAside(f"Its status is {quoted(row['status'])}.")
        value = parse_value(text, self.mark)
        if value and value.detected:
            self.beside.refuse_shared_flag(column, cells)
        absent = is_flagged_absent(row, row.get("qualifier", ""))
        if value is None and not absent:
            raise SetAside("No result.")
        value = value or Value(None, False)
        if compound and value.number and self.screen.is_missing(value.number, column.heading.text):
            raise SetAside(f"{quoted(text)} means no value.")
        codes = row["qualifier"].split(" ") if row.get("qualifier") else []
        if value.qualifier and not (absent and value.qualifier in ("ND", "<")):
            codes.append(value.qualifier)
        qualifier = " ".join(dict.fromkeys(codes))
        self.screen.check_qualifier(qualifier)
        if compound and qualifier and value.detected and not absent:
            absent = self.screen.means_less_than(qualifier, self.layout.absent_marks)
        written = self._written_unit(column, row, value)
        if not written and not (value.detected and not absent):
            written = row.get("limit_unit") or row.get("limit_a_unit", "")
        if (
            compound
            and location
            and location.startswith("vent")
            and fold(written) in ("ppm", "ppb")
        ):
            raise Unreadable(f"Give a gas concentration by mass, as mg/m³, and not in {written}.")

        def settle_unit(text: str) -> str:
            if compound:
                return self.matcher.unit(text, "concentration", column.heading.text)
            return find_unit(text, "concentration") or text

        def limit_unit(role: str, beside: str) -> str:
            index = self.beside.source(column, role, cells)
            above = "" if index < 0 else self.layout.headings[index].unit
            return settle_unit(beside or above or written)

        found = read_limits(row, self.mark, limit_unit)
        unit = settle_unit(written) if written or value.number else ""
        if not found and value.number and value.number > 0 and (absent or not value.detected):
            found[self.matcher.stated_limit()] = Quantity(value.number, unit)
        is_confirmed = not absent and not is_empty(row.get("detected", ""))
        outcome = conclude(value, absent, qualifier, unit, found, is_confirmed)
        date, time = self.moments.of(row)
        if outcome.note:
            self.parsed.notes.append(Remark(place, outcome.note))
        return Result(
            place, date, time, "", location, "", "", compound,
            outcome.value, unit, outcome.detected, qualifier, outcome.mdl, outcome.reporting_limit,
            method=row.get("method", ""),
            sample=row.get("lab_sample") or row.get("sample", ""),
            run=_ordinal(row, "run") or 1,
            replicate=_ordinal(row, "replicate"),
        )  # fmt: skip

    def _written_unit(self, column: ValueColumn, row: Mapping[str, str], value: Value) -> str:
        own = value.unit or row.get("unit", "")
        other = row.get("unit", "") if value.unit else column.heading.unit
        if own and other and own != other:
            first, second = (find_unit(text, "concentration") for text in (own, other))
            if first and second and first != second:
                raise Unreadable(f"The value is given both in {own} and in {other}.")
        return own or column.heading.unit

    def _read_figure(
        self,
        place: Place,
        column: ValueColumn,
        name: str,
        where: str,
        text: str,
        row: dict[str, str],
    ) -> bool:
        if is_empty(text):
            raise SetAside("No value.")
        name, zone, inlet = self.figures.filed_under(name, where)
        height = self.figures.wind_height(column, row) if name == "wind" else None
        date, time = self.moments.of(row)
        code = column.heading.code
        if date and ((code and code.is_utc) or self.moments.is_utc(row)):
            date = self.figures.local_day(date, time)
        value, detected = self.figures.value(column, name, text, row)
        condition = Condition(place, date, name, zone, value, height, detected, inlet)
        self.days.add(condition, time, code.rank if code else 0, is_stamped="time" not in row)
        return detected


@lru_cache(maxsize=4096)
def _split_concentration(text: str) -> tuple[str, str]:
    name, unit = split_unit(text)
    return (name, unit) if find_unit(unit, "concentration") else (text, "")


def _ordinal(row: Mapping[str, str], role: str) -> int | None:
    if is_empty(text := row.get(role, "")):
        return None
    match = re.fullmatch(
        r"(?:run|rep|replicate|r)?[ #-]*(?:0?([1-9]\d?)(?:[.,]0+)?|([a-h]))", text.lower()
    )
    if not match:
        raise BadColumn(role, f"{quoted(text)} is not the number of a {role}, from 1 to 99.")
    return int(match[1]) if match[1] else ord(match[2]) - ord("a") + 1
