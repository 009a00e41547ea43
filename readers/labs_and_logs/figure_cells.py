"""Reading one cell of an operating figure."""

import datetime
import re
from collections import Counter
from collections.abc import Mapping

from measures.numbers import settle
from measures.units import Quantity
from readers.cells.figures import Figure
from readers.cells.gaps import Gap, is_missing_code, is_status_word
from readers.cells.names import split_duplicate
from readers.cells.table import fold, quoted
from readers.cells.values import Value, is_empty, parse_value
from readers.cells.wind_codes import TENTHS
from readers.labs_and_logs.daily import count_gaps
from readers.labs_and_logs.matching import Matcher
from readers.labs_and_logs.quality import KEEP_OR_SKIP, Screen, yes_or_no
from readers.labs_and_logs.results import is_flagged_absent
from readers.parsed import (
    SKIP,
    BadColumn,
    ParsedFile,
    Place,
    Remark,
    SetAside,
    Unreadable,
    Waiting,
    length_in,
)
from readers.tables.columns import Layout, ValueColumn

Row = Mapping[str, str]

_GOOD = ("ok", "192", "216", "a", "yes")  # the numbers are OPC's
_DOUBTFUL = re.compile(r"\w{1,3}|\d+|uncertain\w*|questionable|suspect|substituted|doubtful|stale")
_PASSED = ("", "0", "1", "4", "5", "9")  # the digits are those of NOAA's hourly data
_NO_WIND = (99, 99.9, 99.99, 999, 999.9, 9999, 9999.9)
_UTC_OFFSETS = (
    ("0", "Keep the days as the file has them"),
    *(
        (str(hours), f"The times are in UTC; the plant is on {zone} time")
        for hours, zone in enumerate(("Hawaii", "Alaska", "Pacific", "Mountain", "Central", "Eastern"), -10)
    ),
)  # fmt: skip


class FigureCells:
    def __init__(
        self, layout: Layout, parsed: ParsedFile, matcher: Matcher, mark: str | None
    ) -> None:
        self.layout, self.parsed, self.matcher, self.mark = layout, parsed, matcher, mark
        self.interview, self.figures = parsed.interview, matcher.vocabulary.figures
        self.screen = Screen(parsed.interview)
        self._gaps: dict[object, tuple[Place, Counter[str]]] = {}
        self._heights: dict[str, Quantity | None] = {}

    def filed_under(self, name: str, where: str) -> tuple[str, int | None, int | None]:
        """The figure, its zone and its inlet: a flow at the recycle is the recycle flow."""
        figure = self.figures[name]
        location = self.matcher.location(split_duplicate(where)[0]) if where else ""
        if location is None:
            raise Waiting
        if location and figure.places is not None and location not in figure.places:
            raise SetAside(f"The daily log does not keep {figure.label} of {quoted(where)}.")
        if figure.of_zone and location.startswith("zone-"):
            return name, int(location.removeprefix("zone-")), None
        if location and figure.of_zone:
            raise SetAside(f"{figure.label} is kept for zones, and {quoted(where)} is not one.")
        if name == "flow" and location == "recycle":
            return "recycle_flow", None, None
        if name == "flow" and location.startswith("inlet-"):
            return name, None, int(location.removeprefix("inlet-"))
        if name == "flow" and location.startswith(("outlet", "vent")):
            raise SetAside("Flow is kept for the inlet and the recycle.")
        if figure.of_unit:
            return name, None, None
        if len(self.matcher.vocabulary.zone_names) != 1:
            raise SetAside(f"{figure.label} is kept by zone: name the zone in the heading.")
        return name, 1, None

    def value(
        self, column: ValueColumn, name: str, text: str, row: Row
    ) -> tuple[Quantity | int | bool | str, bool]:
        """The value, and whether it was detected. Raises Gap where there was no reading."""
        figure, heading = self.figures[name], column.heading
        if figure.kind == "text":
            return text, True
        if figure.kind == "flag":
            return yes_or_no(text), True
        subject = heading.text if heading.figure else row.get("analyte") or row.get("tag", "")
        self._check_flags(row)
        if heading.code:
            text = heading.code.decode(text)
        value = Value(0) if name == "wind" and text.lower() == "calm" else self._parsed(text)
        detected = value.detected and not is_flagged_absent(row, row.get("qualifier", ""))
        number = value.number
        if number is None or not (detected or figure.keeps_non_detects):
            raise Unreadable(
                f"{quoted(text)} is a non-detect, and a measured value is needed here."
            )
        if value.qualifier and detected and not heading.role:
            raise Unreadable(f"{quoted(text)} is not a number.")
        written = value.unit or heading.unit or row.get("unit", "")
        if not written and heading.code:
            written = heading.code.unit or self._ask_service_unit(column)
        if not written and figure.kind == "power" and re.search("hp$|horsepower", fold(subject)):
            written = "hp"
        is_no_wind = name == "wind" and number in _NO_WIND[3 if written == TENTHS else 0 :]
        if is_no_wind or is_missing_code(number):
            raise Gap(text)
        if self.screen.is_missing(number, subject):
            raise Gap(text)
        if number < 0 and figure.kind not in ("temperature", "number"):
            raise Unreadable(f"{quoted(text)} cannot be negative.")
        return self._with_unit(figure, number, value, written, subject, text), detected

    def _parsed(self, text: str) -> Value:
        if not text[0].isdigit() and is_status_word(text):
            raise Gap(text)
        return parse_value(text, self.mark) or Value(None)

    def _with_unit(
        self, figure: Figure, number: float, value: Value, written: str, subject: str, text: str
    ) -> Quantity | int:
        if figure.kind == "count":
            if not number.is_integer() or number > 10_000 or value.unit:
                raise Unreadable(f"{quoted(text)} is not a whole count.")
            return int(number)
        if figure.kind == "number":
            if written and figure.units and fold(written) not in map(fold, figure.units):
                raise Unreadable(f"{figure.label} is kept in {figure.units[0]}, not in {written}.")
            return Quantity(number)
        if written == TENTHS:
            return Quantity(settle(number / 10), "m/s")
        return Quantity(number, self.matcher.unit(written, figure.kind, subject))

    def _ask_service_unit(self, column: ValueColumn) -> str:
        """Asked for each file, since the next may be ordered in other units."""
        heading = column.heading
        text = f"The file does not say which unit {quoted(heading.text)} is in. Which is it?"
        choices = heading.code.units if heading.code else ()
        if answer := self.interview.ask("unit", heading.text, text, choices):
            return answer
        raise Waiting

    def _check_flags(self, row: Row) -> None:
        if failed := row.get("failed_check"):
            flags = failed.split(",")  # measurement, quality and source; or the quality alone
            if flags[min(1, len(flags) - 1)].strip() not in _PASSED:
                raise Gap("failed NOAA's quality check")
        if qualifier := row.get("qualifier"):
            if len(qualifier) > 1 and is_status_word(qualifier):
                raise Gap(f"flagged {qualifier}")
            self.screen.check_qualifier(qualifier)
        status = row.get("status", "")
        if not status or is_empty(status) or fold(status) in _GOOD:
            return
        if is_status_word(status) or fold(status).startswith("bad"):
            raise Gap(f"status {status}")
        if _DOUBTFUL.fullmatch(fold(status)) and fold(status) != "good":
            text = f"Some readings have the status {quoted(status)}. Are such readings used?"
            key = f"qualifier:status:{fold(status)}"
            answer = self.interview.ask(key, f"Status {status}", text, KEEP_OR_SKIP)
            if answer is None:
                raise Waiting
            if answer == SKIP:
                raise Gap(f"status {status}")

    def wind_height(self, column: ValueColumn, row: Row) -> Quantity | None:
        """None where nobody says, and the wind is taken as measured at 10 m."""
        if (index := self.layout.roles.get("wind_height")) is not None:
            return self._stated_height(row.get("wind_height", ""), index)
        if column.heading.height:
            return column.heading.height
        source = row.get("station") or row.get("tag") or row.get("analyte") or column.heading.name
        if source not in self._heights:
            key = f"wind-height:{fold(source)}"
            text = (
                f"How high is the anemometer of {quoted(source)}? The forms need the wind at 10 m."
            )
            if self.layout.is_weather:
                text += " US airports usually have it at 33 ft (10 m) or 26 ft."
            usual = None if self.layout.is_weather else "10 m"
            answer = self.interview.ask(key, source, text, (), usual, typed="length")
            if self.interview.asked[key].is_presumed:
                answer = None
            self._heights[source] = length_in(answer) if answer else None
        return self._heights[source]

    def _stated_height(self, text: str, index: int) -> Quantity | None:
        try:
            height = parse_value(text, self.mark)
        except Unreadable as error:
            raise BadColumn("wind_height", str(error)) from None
        if not height:
            return None
        if not height.number or height.number < 0 or not height.detected:
            raise BadColumn("wind_height", f"{quoted(text)} is not a height.")
        heading = self.layout.headings[index]
        unit = self.matcher.unit(height.unit or heading.unit, "length", heading.text)
        return Quantity(height.number, unit)

    def local_day(self, date: datetime.date, time: datetime.time | None) -> datetime.date:
        """Airports report in UTC, whose day begins in the plant's afternoon or evening."""
        if "utc" not in self.interview.asked:
            text = "Such files usually give their times in UTC. Which clock is the plant on?"
            self.interview.ask("utc", "Time zone", text, _UTC_OFFSETS, "0")
            if self.interview.asked["utc"].is_presumed:
                text = "The days are the file's, which are usually UTC's. Give the plant's time zone to change them."
                self.parsed.notes.append(Remark(Place(self.layout.table.name, 0), text))
        hours = int(self.interview.asked["utc"].answer or 0)
        moment = datetime.datetime.combine(date, time or datetime.time())
        return (moment + datetime.timedelta(hours=hours)).date()

    def note_gap(self, place: Place, subject: str, word: str) -> None:
        self._gaps.setdefault((place.column, subject), (place, Counter()))[1][word] += 1

    def report_gaps(self) -> None:
        self.parsed.notes += [count_gaps(place, words) for place, words in self._gaps.values()]
