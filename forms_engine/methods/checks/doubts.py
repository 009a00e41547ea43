"""A Doubt is one suspected slip: which values, what they disagree with, and the likely cause."""

from collections.abc import Callable, Iterable
from dataclasses import KW_ONLY, dataclass

from forms_engine.core.forms.lines import Level
from forms_engine.core.sheets.findings import Finding
from forms_engine.core.study.inputs import Study
from forms_engine.core.values.value import Value

_MOST_NAMED = 4


@dataclass(frozen=True, slots=True)
class Correction:
    """The one mend that suggests itself. It is only tried: the record is never altered."""

    words: str  # opens a sentence: "With 985 gpm", "In °C"
    apply: Callable[[Study], Study]


@dataclass(frozen=True, slots=True)
class Doubt:
    """One cause is one Doubt, however many days, zones and compounds it touches.

    Its answer is stored under the code and the first place, and lapses when the figures of
    `disagreement` change. A doubt about a line of a form gives `value` and no `about`.
    """

    code: str
    disagreement: str  # sentences that name the value and what it disagrees with
    cause: str = ""  # sentences: "It seems to be in °C."
    _: KW_ONLY
    about: str = ""  # "Wastewater flow, 2025-06-02"
    places: tuple[str, ...] = ()  # every field of the record that may be at fault
    # Groups of those fields, any one of which would explain it: a warning on a whole group is enough.
    suspects: tuple[tuple[str, ...], ...] = ()
    value: Value | None = None
    correction: Correction | None = None
    level: Level = "warning"

    def finding(self, effect: str = "") -> Finding:
        advice = " ".join(filter(None, (self.cause, effect)))
        return Finding(
            self.level,
            self.code,
            f"{self.disagreement} {advice}".strip(),
            self.value.sheet if self.value else None,
            self.value,
            about=self.about,
            place=self.places[0] if self.places else "",
            places=tuple(dict.fromkeys(self.places)),
            advice=advice,
        )


def listed(items: Iterable[object]) -> str:
    """`a, b and c`, cut short where there are many."""
    words = list(dict.fromkeys(map(str, items)))
    if len(words) > _MOST_NAMED + 1:
        words = [*words[:_MOST_NAMED], f"{len(words) - _MOST_NAMED} more"]
    return " and ".join(filter(None, (", ".join(words[:-1]), words[-1]))) if words else ""
