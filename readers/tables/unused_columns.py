"""Noticing flags in a column that is not used, since they may change what a value means."""

import re
from collections.abc import Mapping

from readers.cells.table import quoted, spaced
from readers.cells.values import typed_value
from readers.parsed import SKIP, Choices, Interview, Place, Question
from readers.tables.assigning import NOT_A_RESULT, YES_OR_NO
from readers.tables.columns import Layout
from readers.tables.roles import ROLES

_NON_DETECT = (
    r"[<≤].{0,12}|\*?(?:u[jb*]?|[jb]u|n\.?/?d\.?|b[dqr]l|no[nt][- ]?detect(?:ed)?)|[\d.,]+ ?uj?"
    r"|lt|undetected|(?:result )?(?:below|less than|under) (?:the )?(?:method )?"
    r"(?:detection|reporting|quantitation|m?dl|m?rl|lo[dq]|pql)(?: limit| level)?\.?"
)
_DOUBTFUL = r">.{0,12}|rejected|void|invalid|bad(?: \w+)?|suspect|questionable"
_QC = r"(?:msd?|lcsd?|mb)\d?|(?:(?:method|trip|field) )?blank|(?:matrix )?spike|surrogate"
_NAMES_FLAGS = re.compile(r"(?i)\b(?:flags?|qual\w*|sign)\b")
_RIVAL = re.compile(r"(?i)\b(?:corr|adj|final|report|calc|dil)\w*\b.*\b(?:result|conc|value)")
_ASKS_DETECTION = re.compile(r"(?i)detect(?!ion.?(?:lim|quant))|censor|below|less|<|\b(?:nd|bdl)\b")
# In a table that has its own flags, a U under these is unfiltered or unknown, and ND is a state.
_OTHER_CODES = re.compile(r"(?i)fraction|filter|dissolved|basis|state|preserv|column")

CHOICES = (
    (ROLES["qualifier"][0], "The results' qualifiers"),
    (ROLES["detected"][0], "Whether the compound was detected"),
    (ROLES["not_detected"][0], "Whether it was a non-detect"),
    (ROLES["status"][0], "Whether the value is good"),
    (ROLES["sample_type"][0], "The types of the samples"),
    (ROLES["result"][0], "The results that are to be used"),
    (SKIP, "Nothing that bears on the values"),
)


class Watch:
    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        used = set(layout.used)
        roles = {heading.role for heading in layout.headings if heading.text and heading.rank >= 0}
        has_flags = bool(roles & {"qualifier", "detected", "not_detected", "condition"})
        is_log = all(column.heading.figure for column in layout.values)
        is_weather = layout.is_weather and not layout.is_by_hand
        unused = {
            index: spaced(heading.text)
            for index, heading in enumerate(layout.headings)
            if index not in used and heading.role != SKIP and not is_weather
        }
        self.yes_or_no = {
            index
            for index, name in unused.items()
            if not has_flags and _ASKS_DETECTION.search(name)
        }
        self.watched = self.yes_or_no | {
            index
            for index, name in unused.items()
            if not (NOT_A_RESULT.search(name) and not _NAMES_FLAGS.search(name))
            and not (has_flags and _OTHER_CODES.search(name))
        }
        # In a log, <2 or Bad Input under another heading is that column's own value.
        self.own_values = {
            index
            for index in self.watched
            if layout.headings[index].text and all(c.heading.holds_values for c in layout.values)
        }
        # Beside results, a day's note may be all that marks a non-detect.
        self.notes = {c.index for c in layout.values if c.heading.figure == "note" and not is_log}
        self.watched |= self.notes
        # Result may be the instrument's reading, and Corrected result what the laboratory reports.
        self._results = [c.index for c in layout.values if c.heading.role == "result"]
        self.rivals = {
            index
            for index, name in unused.items()
            if _RIVAL.search(name) and not layout.headings[index].role and index in self.watched
            and len(self._results) == 1 and not layout.is_by_hand
        }  # fmt: skip
        words = [_NON_DETECT, _DOUBTFUL]
        if not (is_log or roles & {"sample_type", "result_type"}):
            words.append(_QC)
        self._pattern = re.compile("|".join(words), re.IGNORECASE)
        self._with_numbers: set[int] = set()
        self._seen: dict[str, bool] = {}

    def flags_in(self, cells: list[str]) -> dict[int, str]:
        found = {}
        for index in self.watched:
            if index < len(cells) and (cell := cells[index]):
                if index in self.own_values and (cell[-1].isdigit() or index in self._with_numbers):
                    self._with_numbers.add(index)
                    if index not in self.yes_or_no:
                        continue
                if len(cell) < 40 and (
                    self._is_flag(cell)
                    or (index in self.rivals and self._differs(cell, cells))
                    or (index in self.yes_or_no and YES_OR_NO.fullmatch(cell))
                ):
                    found[index] = cell.strip()
        return found

    def _differs(self, cell: str, cells: list[str]) -> bool:
        result = "".join(cells[self._results[0] : self._results[0] + 1])
        own, other = typed_value(cell), typed_value(result)
        return bool(own and own.number and other and other.number and own.number != other.number)

    def _is_flag(self, cell: str) -> bool:
        if cell not in self._seen:
            self._seen[cell] = bool(self._pattern.fullmatch(cell.strip()))
        return self._seen[cell]

    def ask(
        self, interview: Interview, place: Place, cells: Mapping[int, str], *, has_detects: bool
    ) -> None:
        """For a row that gave values. A mark of a non-detect adds nothing to a non-detect."""
        for index in self.watched & cells.keys():
            cell, layout = cells[index], self.layout
            if index in self.notes and not self._is_flag(cell):
                continue
            if not has_detects and re.fullmatch(_NON_DETECT, cell, re.IGNORECASE):
                continue
            key, label = layout.key(index), layout.label(index)
            asked = interview.asked.get(key)
            if not asked or asked.is_presumed:
                text = f"Column {label} has {quoted(cell)} in {place}. What does that column hold?"
                subject = layout.headings[index].text or label
                interview.asked[key] = Question(key, subject, text, self._choices(index), None)

    def _choices(self, index: int) -> Choices:
        return [each for each in CHOICES if each[0] != "Result" or index in self.rivals]
