"""What reading a file gives: values, remarks on the cells that gave none, and questions."""

import datetime
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from measures.errors import InputError
from measures.units import Quantity
from readers.limits import MAX_QUESTIONS

Choices = Sequence[tuple[str, str]]
SKIP = "skip"
QC = "qc"
READ_OR_SKIP = (("read", "Read"), (SKIP, "Skip"))
_EXAMPLES = {"date": "2025-06-30", "month": "2025-06", "length": "33 ft"}
_HEIGHTS = (0.5, 100)  # of an anemometer, in metres


class Place(NamedTuple):
    table: str
    row: int
    column: str = ""

    def __str__(self) -> str:
        parts = (
            self.table,
            self.row and f"row {self.row}",
            self.column and f"column {self.column}",
        )
        return ", ".join(part for part in parts if part)


class Remark(NamedTuple):
    place: Place
    text: str
    is_qc: bool = False

    def __str__(self) -> str:
        return f"{self.place}: {self.text}" if str(self.place) else self.text


@dataclass(slots=True)
class Result:
    """A laboratory result. `date`, `location` and `compound` are None until they are known."""

    place: Place
    date: datetime.date | None
    time: datetime.time | None
    location_name: str
    location: str | None
    analyte: str
    cas: str
    compound: str | None
    value: float | None  # None for a non-detect
    unit: str
    detected: bool
    qualifier: str = ""
    mdl: Quantity | None = None
    reporting_limit: Quantity | None = None
    method: str = ""
    sample: str = ""
    run: int = 1
    replicate: int | None = None  # where the file numbers them
    is_duplicate: bool = False  # named as the field duplicate of another sample


@dataclass(slots=True)
class Condition:
    """One operating figure of a day: of a zone, or of the whole unit when `zone` is None."""

    place: Place
    date: datetime.date | None
    name: str  # the field of the event or zone reading
    zone: int | None
    value: Quantity | int | bool | str
    height: Quantity | None = None  # of the anemometer, for a wind
    detected: bool = True  # otherwise the value is its limit
    inlet: int | None = None  # from 2, for the flow of a further inlet

    @property
    def series(self) -> tuple[str, int | None, int | None]:
        """What the same figure on other days has in common with it."""
        return self.name, self.zone, self.inlet


def length_in(text: str) -> Quantity:
    """`33 ft` or `10m`."""
    return Quantity.parse(re.sub(r"(?<=\d)(?=[a-zA-Z])", " ", text), "length")


@dataclass(slots=True)
class Question:
    key: str  # the topic, then for most a colon and the folded name: `location:asb2`
    subject: str  # the name as the file spells it
    text: str
    choices: Choices  # empty where the answer is typed
    answer: str | None
    is_presumed: bool = False  # the answer is the usual one, and nobody gave it
    typed: str = "date"  # what is typed where there are no choices: a date, a month or a length

    @property
    def example(self) -> str:
        return "" if self.choices else _EXAMPLES[self.typed]

    def accepts(self, answer: str) -> bool:
        if self.choices:
            return answer in dict(self.choices)
        try:
            if self.typed == "length":
                return _HEIGHTS[0] <= length_in(answer).to("m") <= _HEIGHTS[1]
            day = answer + "-01" if self.typed == "month" else answer
            return 1970 <= datetime.date.fromisoformat(day).year < 2100 and day.count("-") == 2
        except (ValueError, InputError):
            return False

    @property
    def topic(self) -> str:
        return self.key.partition(":")[0]

    @property
    def answer_label(self) -> str:
        return dict(self.choices).get(self.answer or "", self.answer or "")


class Interview:
    """Hands out the answers given so far, and keeps every question that came up."""

    def __init__(self, answers: Mapping[str, str]) -> None:
        self.answers = answers
        self.asked: dict[str, Question] = {}

    def ask(
        self,
        key: str,
        subject: str,
        text: str,
        choices: Choices,
        presume: str | None = None,
        typed: str = "date",
    ) -> str | None:
        if key not in self.asked:
            if len(self.asked) >= MAX_QUESTIONS:
                raise InputError(
                    f"The file has over {MAX_QUESTIONS:,} different names of columns, locations "
                    "and compounds. Give it a Location column, or split it."
                )
            given = self.answers.get(key)
            question = self.asked[key] = Question(key, subject, text, choices, None, typed=typed)
            # A date may be given in any spelling, and is checked where it is read.
            if given and ((typed == "date" and not choices) or question.accepts(given)):
                question.answer = given
            elif presume and not (given and not choices):
                question.answer, question.is_presumed = presume, True
        return self.asked[key].answer

    @property
    def open(self) -> list[Question]:
        return [question for question in self.asked.values() if question.answer is None]


class Unreadable(InputError):
    """A cell that should hold a value, and does not."""


class BadColumn(Unreadable):
    """The fault lies beside the value: in its date, say, or its limit."""

    def __init__(self, role: str, message: str) -> None:
        super().__init__(message)
        self.role = role


class SetAside(Exception):
    """A row or cell that is left out for a good reason."""

    def __init__(self, reason: str, *, is_qc: bool = False) -> None:
        self.reason, self.is_qc = reason, is_qc


class Waiting(Exception):
    """A cell that cannot be read until a question is answered."""


@dataclass
class ParsedFile:
    interview: Interview
    results: list[Result] = field(default_factory=list)
    conditions: list[Condition] = field(default_factory=list)
    skipped: list[Remark] = field(default_factory=list)
    problems: list[Remark] = field(default_factory=list)
    notes: list[Remark] = field(default_factory=list)
    columns: list[tuple[Place, str]] = field(default_factory=list)  # and how each was understood
