"""Whether a file's figures go to sampling events or to the unit's daily log."""

import datetime
import re
from collections.abc import Collection
from dataclasses import dataclass, field

from readers.cells.figures import EVENT_FIGURES
from readers.cells.names import Vocabulary
from readers.parsed import Condition, ParsedFile, Place, Remark

KIND_OF_LOG = "kind-of-log"
_DAILY, _TEST = "daily", "test"
_KINDS = (
    (_DAILY, "A daily log: it makes no sampling events"),
    (_TEST, "A test's log: each day is a sampling event"),
)
_LONGEST_TEST = 20  # days; an initial test has 15
_NO_EVENT = (
    "This day has no sampling event, and the daily log does not keep this figure. If the day was "
    "sampled, import the file again after the laboratory's."
)
_NO_LOG = "The unit keeps no daily log yet. Start one under Monitoring, and import the file again."


@dataclass
class Routes:
    to_events: list[Condition] = field(default_factory=list)
    to_log: list[Condition] = field(default_factory=list)
    skipped: list[Remark] = field(default_factory=list)


class Router:
    """`sampled` holds the days that have an event, or get one from a laboratory's file."""

    def __init__(
        self, vocabulary: Vocabulary, sampled: Collection[datetime.date | None], *, has_log: bool
    ) -> None:
        self.vocabulary, self.sampled, self.has_log = vocabulary, sampled, has_log

    def routes(self, parsed: ParsedFile) -> Routes:
        conditions = [each for each in parsed.conditions if each.date]
        unsafe = {each.date for each in conditions if each.name == "unsafe" and each.value}
        sampled = {*self.sampled, *unsafe}
        has_own = any(not self._fits_event(each) for each in conditions)
        is_daily = self._is_daily(parsed, conditions, sampled, has_own=has_own)
        routes = Routes()
        for each in conditions:
            fits_event, fits_log = self._fits_event(each), self._fits_log(each)
            has_event = not is_daily or each.date in sampled
            is_shared = fits_log and each.name in ("flow", "temperature", "biomass")
            # A value that both can read is stored once.
            to_event = fits_event and has_event and not (is_shared and is_daily and has_own)
            to_log = fits_log and (is_daily or self.has_log) and not (is_shared and to_event)
            routes.to_events += [each] * to_event
            routes.to_log += [each] * to_log
            if not (to_event or to_log or each.value is False):
                routes.skipped.append(Remark(each.place, _NO_EVENT if fits_event else _NO_LOG))
        return routes

    def _fits_event(self, condition: Condition) -> bool:
        figure = EVENT_FIGURES.get(condition.name)
        return bool(figure and (condition.zone or figure.of_unit))

    def _fits_log(self, condition: Condition) -> bool:
        """The log's flow is the whole unit's, and never one inlet's."""
        if condition.zone or condition.inlet or names_first_inlet(condition.place):
            return False
        return bool(self.vocabulary.figures[condition.name].logged_as)

    def _is_daily(
        self,
        parsed: ParsedFile,
        conditions: list[Condition],
        sampled: Collection[datetime.date | None],
        *,
        has_own: bool,
    ) -> bool:
        """`has_own` says that the file has figures which only the daily log keeps."""
        if parsed.results or not (has_own or self.has_log):
            return False
        of_a_test = [c for c in conditions if not self._fits_log(c) and c.name != "note"]
        unsampled = {each.date for each in of_a_test} - set(sampled)
        if not of_a_test or (self.has_log and not unsampled):
            return True
        is_long = len(unsampled) > _LONGEST_TEST
        usual = _DAILY if is_long or (has_own and self.has_log) else _TEST
        text = (
            "The file has figures of a test, such as wind or zone readings. What kind of log is it?"
        )
        return parsed.interview.ask(KIND_OF_LOG, "Kind of log", text, _KINDS, usual) == _DAILY


def names_first_inlet(place: Place) -> bool:
    return bool(re.search(r"inlet\W*1", place.column, re.IGNORECASE))
