"""The day and the time of each value in a table."""

import datetime
import re
from collections.abc import Iterable, Mapping

from readers.cells.dates import Moment, parse_date, parse_time, settle_order
from readers.cells.values import is_empty
from readers.parsed import BadColumn, Interview, Unreadable
from readers.tables.body import Cells
from readers.tables.columns import Layout
from readers.tables.months import Calendar, is_day_number

_UNIX_TIME = re.compile(r"(1\d{9})(?:\d{3}|\.\d+)?")  # in seconds or milliseconds
_UTC_ENDINGS = ("Z", " UTC", " GMT", "+00:00")


class Moments:
    def __init__(
        self,
        layout: Layout,
        rows: list[tuple[int, Cells]],
        samples: Iterable[Mapping[str, str]],
        interview: Interview,
    ) -> None:
        """`samples` are those of another table, which says when they were taken."""
        self.layout, self.interview = layout, interview
        indexes = [i for i in layout.used if layout.headings[i].role == "date"]
        dates = [sample.get("date", "") for sample in samples]
        self._needs_date = "date" in layout.roles or bool(dates)
        dates += [column.facts.get("date", "") for column in layout.values]
        dates += [cells.get(index, "") for index in indexes for _, cells in rows]
        header = " ".join(f"{layout.headings[i].text} {layout.headings[i].unit}" for i in indexes)
        self._order = settle_order(dates, header, interview)
        self._says_utc = bool(re.search(r"(?i)(?<![a-z])(?:utc|gmt)(?! ?[-+]|[a-z])", header))
        self._calendar = Calendar(layout, interview)

    def of(self, row: Mapping[str, str]) -> Moment | tuple[None, None]:
        if not (text := row.get("date", "") or self._ask_date(row)):
            return None, None
        try:
            date, time = self._parsed(text)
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

    def is_utc(self, row: Mapping[str, str]) -> bool:
        text = row.get("date", "")
        is_timed = ":" in text or "time" in row
        is_marked = is_timed and (self._says_utc or text.endswith(_UTC_ENDINGS))
        return is_marked or bool(_UNIX_TIME.fullmatch(text))

    def _parsed(self, text: str) -> Moment:
        if unix := _UNIX_TIME.fullmatch(text):
            moment = datetime.datetime.fromtimestamp(int(unix[1]), datetime.UTC)
            return moment.date(), moment.time()
        if "date" not in self.layout.roles and is_day_number(text):
            text = self._calendar.date_of(text)
        return parse_date(text, self._order)

    def _ask_date(self, row: Mapping[str, str]) -> str | None:
        if self._needs_date:
            raise BadColumn("date", "The row has no date.")
        if "date" in row:
            raise BadColumn("date", "No date stands over this column, as over the others.")
        question = "The file gives no sampling date. On which day were the samples taken?"
        for index in self.layout.other_dates[:1]:
            question += (
                f" If column {self.layout.label(index)} gives it, describe the layout instead."
            )
        return self.interview.ask("date", "Date", question, ())
