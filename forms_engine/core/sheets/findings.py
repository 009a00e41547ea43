"""What the engine has to say about a calculation."""

import re
from dataclasses import dataclass
from typing import TYPE_CHECKING

from forms_engine.core.forms.lines import Level
from forms_engine.core.values.value import Value

if TYPE_CHECKING:
    from forms_engine.core.sheets.sheet import Sheet

LEVELS: tuple[Level, ...] = ("error", "stop", "warning", "note")
LEVEL_WORDS = {"error": "Refused", "stop": "Stop", "warning": "Warning", "note": "Note"}
_FIGURE = re.compile(r"[−-]?\d+(?:[.,]\d+)*(?:×10⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]+)?")


@dataclass(slots=True)
class Finding:
    """An error refuses an input; a stop bars the procedure; a warning needs a written answer."""

    level: Level
    code: str
    message: str
    sheet: "Sheet | None" = None
    value: Value | None = None  # the line that it shows beside
    about: str = ""  # where it arose, for one that belongs to no sheet
    place: str = ""  # the record to mend
    answer: str = ""
    figures: str = ""  # the numbers in a warning, which its answer is tied to
    outdated_answer: str = ""  # given when the figures were others, so it does not count
    places: tuple[str, ...] = ()  # every field that it covers, where one cause touches several
    advice: str = ""  # the end of the message, whose figures do not bind the answer

    @property
    def all_places(self) -> tuple[str, ...]:
        return self.places or ((self.place,) if self.place else ())

    @property
    def numbers(self) -> list[str]:
        return _FIGURE.findall(self.message.removesuffix(self.advice))

    @property
    def key(self) -> str:
        """What an answer is stored under: each occurrence of a warning has its own."""
        if self.about:
            return f"{self.code}@{self.place or self.about}"
        if self.value is not None and self.value.sheet is not None:
            return f"{self.code}@{self.value.key}"
        return f"{self.code}@{self.sheet.key}" if self.sheet else self.code

    @property
    def where(self) -> str:
        if self.about or self.sheet is None:
            return self.about
        on_line = self.value is not None and self.value.sheet is not None
        spot = self.sheet.cite(self.value) if self.value and on_line else self.sheet.name
        return self.sheet.scope.qualify(spot)


@dataclass(frozen=True, slots=True)
class Need:
    """A missing input: in the record at `place`, or else on `sheet`."""

    label: str
    place: str = ""
    sheet: "Sheet | None" = None
    value: Value | None = None
