"""What a signed test leaves on the unit, for later quarters and for the unit's trend."""

import datetime
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from forms_engine.core.study.file import from_json
from forms_engine.core.study.inputs import Determination
from measures.errors import InputError

TEST, UNSAFE_DAY = "test", "unsafe-day"


@dataclass(frozen=True, slots=True)
class DayResult:
    date: datetime.date
    fbio: float


@dataclass(frozen=True, slots=True)
class Outcome:
    """The data of a `test` or `unsafe-day` determination."""

    first: datetime.date
    last: datetime.date
    fbio: float  # methanol's under subpart S
    required_fbio: float | None = None  # the highest that any of the limits asked for
    verdict: str = ""  # the gravest; none where the facility stated no limit
    r: float | None = None  # where it was measured
    after_excursion: bool = False
    days: tuple[DayResult, ...] = ()  # where the fbio is that of one compound
    # A test's middle values, which later tests are checked against; see `checks/usual.py`.
    usual: Mapping[str, float] = field(default_factory=dict)


def quarter_of(day: datetime.date) -> int:
    return (day.month + 2) // 3


def read_outcome(data: object) -> Outcome | None:
    """None for data in another shape, which a study file may hold."""
    try:
        outcome: Outcome = from_json(Outcome, data, "determination")
    except InputError:
        return None
    return outcome


def earlier_tests(
    determinations: Iterable[Determination], day: datetime.date
) -> list[tuple[str, Outcome]]:
    """The reference and outcome of each test that ended before the day, oldest first."""
    tests = ((d.reference, read_outcome(d.data)) for d in determinations if d.kind == TEST)
    found = [(reference, test) for reference, test in tests if test and test.last < day]
    return sorted(found, key=lambda pair: pair[1].last)
