"""Reading the rows of one table into results and operating figures."""

import datetime
import re
from collections.abc import Mapping

from measures.units import Quantity, find_unit
from readers import limits
from readers.cells.dates import Moment, parse_date, parse_time, settle_order
from readers.cells.names import split_duplicate
from readers.cells.table import fold, quoted
from readers.cells.values import Value, is_empty, parse_value, settle_mark
from readers.labs_and_logs.matching import Matcher
from readers.labs_and_logs.quality import Screen, yes_or_no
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
from readers.tables.headings import FIGURES
from readers.tables.layout import Layout, ValueColumn

Samples = Mapping[str, Mapping[str, str]]  # a sample's name: its date, location and type

_DATE_IN_NAME = re.compile(r"[-_ ]+(?:\d{6}|\d{8}|\d{1,4}[-/]\d\d?[-/]\d{2,4})(?=$|[-_ ])")


class TableReader:
    def __init__(
        self, layout: Layout, parsed: ParsedFile, matcher: Matcher, samples: Samples
    ) -> None:
        self.layout, self.parsed, self.matcher, self.samples = layout, parsed, matcher, samples
        self.screen = Screen(parsed.interview)
        self.labels = {index: layout.label(index) for index in layout.used}
        self.rows = list(data_rows(layout, parsed))
        self.order = self._settle_order()
        self.mark = self._settle_mark()

    def _settle_order(self) -> str | None:
        layout, index = self.layout, self.layout.roles.get("date")
        dates = [column.date for column in layout.values]
        dates += [sample.get("date", "") for sample in self.samples.values()]
        header = ""
        if index is not None:
            dates += [cells.get(index, "") for _, cells in self.rows]
            header = f"{layout.headings[index].text} {layout.headings[index].unit}"
        return settle_order(dates, header, self.parsed.interview)

    def _settle_mark(self) -> str | None:
        layout = self.layout
        numeric = [c.index for c in layout.values if c.heading.figure != "note"]
        numeric += [i for i in layout.used if layout.headings[i].role in LIMIT_ROLES]
        texts = (cells[i] for _, cells in self.rows for i in numeric if i in cells)
        return settle_mark(texts, layout.table.separator, self.parsed.interview)

    def read(self) -> None:
        parsed, layout = self.parsed, self.layout
        self.rows.reverse()
        while self.rows:  # emptied as it goes, to keep the peak of memory down
            number, cells = self.rows.pop()
            row = {role: cells[index] for role, index in layout.roles.items() if index in cells}
            if self.samples and (sample := self.samples.get(row.get("sample", ""))):
                row = {**sample, **row}
            columns = [
                column
                for column in layout.values
                if column.index in cells or any(i in cells for i in column.companions.values())
            ]
            place = Place(layout.table.name, number)
            for column in columns or layout.values[:1]:
                try:
                    is_duplicate = self.screen.check_row(row)
                    if not columns and len(layout.values) > 1:
                        raise SetAside("The row has no values.")
                    place = Place(layout.table.name, number, self.labels[column.index])
                    self._read_cell(place, column, cells, row, is_duplicate)
                except Waiting:
                    continue
                except SetAside as aside:
                    parsed.skipped.append(Remark(place, aside.reason, aside.is_qc))
                    if not place.column:
                        break
                except BadColumn as error:
                    index = column.companions.get(error.role, layout.roles.get(error.role, -1))
                    label = self.labels.get(index, "")
                    parsed.problems.append(Remark(place._replace(column=label), str(error)))
                    break
                except Unreadable as error:
                    parsed.problems.append(Remark(place, str(error)))
            if len(parsed.results) + len(parsed.conditions) > limits.MAX_VALUES:
                raise limits.too_large("The file has too many values", f"{limits.MAX_VALUES:,}")

    def _read_cell(
        self,
        place: Place,
        column: ValueColumn,
        cells: Cells,
        row: dict[str, str],
        is_duplicate: bool,
    ) -> None:
        heading, text = column.heading, cells.get(column.index, "")
        if column.companions:
            row = row | {role: cells.get(index, "") for role, index in column.companions.items()}
        where = heading.location or self._place_named_in(row)
        if heading.figure:
            return self._read_figure(place, column, heading.figure, where, text, row)
        self.screen.check_name(heading.location)
        analyte, cas = heading.analyte or row.get("analyte", ""), row.get("cas", "")
        if not analyte and not cas and {"analyte", "cas"} & self.layout.roles.keys():
            raise Unreadable("The row names no compound.") if text else SetAside("No result.")
        subject = self.matcher.subject(analyte, cas)
        where, is_named_duplicate = split_duplicate(where)
        if subject in FIGURES and (not where or self.matcher.location(where)):
            return self._read_figure(place, column, subject, where, text, row)
        if not where and ({"location", "sample"} & self.layout.roles.keys()):
            raise Unreadable("The row names no location.") if text else SetAside("No result.")
        location = self.matcher.location(where)
        compound = None if subject in FIGURES else subject
        try:
            result = self._result(place, column, cells, row, compound, location)
        except Unreadable as error:
            if compound or (isinstance(error, BadColumn) and error.role not in LIMIT_ROLES):
                raise
            raise SetAside(f"{quoted(analyte)}: {error}") from None  # it may not be needed at all
        result.location_name, result.analyte, result.cas = where, analyte, cas
        named = is_named_duplicate or split_duplicate(row.get("sample", ""))[1]
        result.is_duplicate = is_duplicate or named
        self.parsed.results.append(result)

    def _place_named_in(self, row: Mapping[str, str]) -> str:
        name = row.get("location", "")
        if name.isdecimal() and "location" in self.layout.roles:
            heading = self.layout.headings[self.layout.roles["location"]]
            return f"Zone {name}" if fold(heading.text) == "zone" else name
        # INF-060225 and INF-060325 are one place, to be asked about once.
        return name or _DATE_IN_NAME.sub("", row.get("sample", ""))

    def _result(
        self,
        place: Place,
        column: ValueColumn,
        cells: Cells,
        row: dict[str, str],
        compound: str | None,
        location: str | None,
    ) -> Result:
        value = parse_value(cells.get(column.index, ""), self.mark)
        shared = [cells[i] for i in self.layout.qualifiers if not is_empty(cells.get(i, ""))]
        is_one_of_many = sum(c.index in cells for c in self.layout.values) > 1
        if is_one_of_many and value and value.detected and is_flagged_absent({}, " ".join(shared)):
            raise Unreadable("The row's one qualifier does not say which result it is for.")
        own = row["qualifier"] if "qualifier" in column.companions else ""
        codes = [*shared, "" if is_empty(own) else own]
        absent = is_flagged_absent(row, " ".join(filter(None, codes)))
        if value is None and not absent:
            raise SetAside("No result.")
        value = value or Value(None, False)
        codes = list(filter(None, codes))
        if value.qualifier and not (absent and value.qualifier in ("ND", "<")):
            codes.append(value.qualifier)
        qualifier = " ".join(dict.fromkeys(codes))
        self.screen.check_qualifier(qualifier)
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
            index = column.companions.get(role, self.layout.roles.get(role))
            above = "" if index is None else self.layout.headings[index].unit
            return settle_unit(beside or above or written)

        found = read_limits(row, self.mark, limit_unit)
        unit = settle_unit(written) if written or value.number else ""
        if not found and value.number and value.number > 0 and (absent or not value.detected):
            found[self.matcher.stated_limit()] = Quantity(value.number, unit)
        is_confirmed = not absent and not is_empty(row.get("detected", ""))
        outcome = conclude(value, absent, qualifier, unit, found, is_confirmed)
        date, time = self._moment(column, row)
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
    ) -> None:
        figure, zone = FIGURES[name], None
        if is_empty(text):
            raise SetAside("No value.")
        location = self.matcher.location(split_duplicate(where)[0]) if where else ""
        if location is None:
            raise Waiting
        if figure.of_zone and location.startswith("zone-"):
            zone = int(location.removeprefix("zone-"))
        elif location and figure.of_zone:
            raise SetAside(f"{figure.label} is kept for zones, and {quoted(where)} is not one.")
        elif name == "flow" and location == "recycle":
            name = "recycle_flow"
        elif name == "flow" and location.startswith(("outlet", "vent")):
            raise SetAside("Flow is kept for the inlet and the recycle.")
        elif not figure.of_unit:
            if len(self.matcher.vocabulary.zone_names) != 1:
                raise SetAside(f"{figure.label} is kept by zone: name the zone in the heading.")
            zone = 1
        value = self._figure_value(column, figure.kind, text, row)
        date, _ = self._moment(column, row)
        self.parsed.conditions.append(Condition(place, date, name, zone, value))

    def _figure_value(
        self, column: ValueColumn, kind: str, text: str, row: Mapping[str, str]
    ) -> Quantity | int | bool | str:
        if kind == "text":
            return text
        if kind == "flag":
            return yes_or_no(text)
        value = parse_value(text, self.mark)
        if (
            not value
            or value.number is None
            or not value.detected
            or is_flagged_absent(row, row.get("qualifier", ""))
        ):
            raise Unreadable(
                f"{quoted(text)} is a non-detect, and a measured value is needed here."
            )
        if value.qualifier and not column.heading.role:
            raise Unreadable(f"{quoted(text)} is not a number.")
        if value.number < 0 and kind != "temperature":
            raise Unreadable(f"{quoted(text)} cannot be negative.")
        if kind == "count":
            if not value.number.is_integer() or value.number > 10_000 or value.unit:
                raise Unreadable(f"{quoted(text)} is not a count of aerators.")
            return int(value.number)
        written = value.unit or column.heading.unit or row.get("unit", "")
        subject = column.heading.text if column.heading.figure else row.get("analyte", "")
        return Quantity(value.number, self.matcher.unit(written, kind, subject))

    def _moment(self, column: ValueColumn, row: Mapping[str, str]) -> Moment | tuple[None, None]:
        text = column.date or row.get("date", "")
        if not text and ("date" in self.layout.roles or self.samples):
            raise BadColumn("date", "The row has no date.")
        if not text:
            question = "The file gives no sampling date. On which day were the samples taken?"
            text = self.parsed.interview.ask("date", "Date", question, ()) or ""
            if not text:
                return None, None
        try:
            date, time = parse_date(text, self.order)
        except Unreadable as error:
            raise BadColumn("date", str(error)) from None
        if time == datetime.time():
            time = None  # databases write midnight when they have no time
        if not is_empty(clock := row.get("time", "")):
            try:
                time = parse_time(clock)
            except Unreadable as error:
                raise BadColumn("time", str(error)) from None
        return date, time


def _ordinal(row: Mapping[str, str], role: str) -> int | None:
    if is_empty(text := row.get(role, "")):
        return None
    match = re.fullmatch(
        r"(?:run|rep|replicate|r)?[ #-]*(?:0?([1-9]\d?)(?:[.,]0+)?|([a-h]))", text.lower()
    )
    if not match:
        raise BadColumn(role, f"{quoted(text)} is not the number of a {role}, from 1 to 99.")
    return int(match[1]) if match[1] else ord(match[2]) - ord("a") + 1
