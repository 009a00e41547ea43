"""The part of a Study that daily monitoring adds: the log, its ranges, and what was said of it."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

Averaging = Literal["day", "rolling", "month"]
ExcursionCause = Literal["startup-shutdown", "control-equipment", "process", "known", "unknown"]
DowntimeCause = Literal["monitor", "other-equipment", "calibration", "known", "unknown"]
Equipment = Literal["process", "control", "monitoring"]


@dataclass(frozen=True, slots=True)
class Parameter:
    """Something that must be read on every operating day from `since` to `until`."""

    key: str
    name: str
    unit: str = ""
    recorded_only: bool = False  # it needs no range
    days_late: int = 0  # for so many days a blank is awaited, and not missed
    since: datetime.date | None = None
    until: datetime.date | None = None

    def applies_on(self, day: datetime.date) -> bool:
        return (self.since or day) <= day <= (self.until or day)

    def applies_within(self, first: datetime.date, last: datetime.date) -> bool:
        return (self.since or first) <= last and (self.until or last) >= first


@dataclass(frozen=True, slots=True)
class OperatingRange:
    """In its parameter's unit. It holds until the next of the same parameter and averaging.

    One with neither a minimum nor a maximum only ends the one before.
    """

    parameter: str
    start: datetime.date
    minimum: float | None = None
    maximum: float | None = None
    averaging: Averaging = "day"
    days: int | None = None  # of a rolling average
    reference: str = ""  # the approval

    @property
    def sets_a_limit(self) -> bool:
        return self.minimum is not None or self.maximum is not None


@dataclass(frozen=True, slots=True)
class Day:
    date: datetime.date
    hours: float | None = None  # of operation; 24 unless given
    readings: Mapping[str, str] = field(default_factory=dict)  # by parameter: "<4 mg/L"
    source: str = ""


@dataclass(frozen=True, slots=True)
class SignedResult:
    """A signed test, or the Appendix E estimate of an unsafe day."""

    reference: str
    days: tuple[datetime.date, ...]
    verdict: Literal["met", "within-range", "not-met"]
    fbio: float
    unsafe: bool = False


@dataclass(frozen=True, slots=True)
class ExcursionNote:
    """It belongs to the excursion that includes its date, however that grows or shrinks."""

    date: datetime.date
    cause: ExcursionCause
    explanation: str = ""
    action: str = ""


@dataclass(frozen=True, slots=True)
class DowntimeNote:
    """Why readings are missing on these days."""

    first: datetime.date
    last: datetime.date
    cause: DowntimeCause
    explanation: str = ""
    action: str = ""


@dataclass(frozen=True, slots=True)
class Malfunction:
    date: datetime.date  # on which it began
    hours: float
    equipment: Equipment
    description: str
    action: str = ""


@dataclass(frozen=True, slots=True)
class Period:
    """What a report covers."""

    first: datetime.date
    last: datetime.date
    today: datetime.date | None = None  # only while days or results are still to come
    # The far ends of excursions that reach beyond the period.
    excursion_from: datetime.date | None = None
    excursion_to: datetime.date | None = None


@dataclass(frozen=True, slots=True)
class Monitoring:
    period: Period | None = None
    parameters: tuple[Parameter, ...] = ()
    ranges: tuple[OperatingRange, ...] = ()
    days: tuple[Day, ...] = ()  # with those beyond the period that an average takes in
    signed_results: tuple[SignedResult, ...] = ()
    excursion_notes: tuple[ExcursionNote, ...] = ()
    downtime_notes: tuple[DowntimeNote, ...] = ()
    malfunctions: tuple[Malfunction, ...] = ()


@dataclass(frozen=True, slots=True)
class Disagreement:
    """A day on which the log and a sampling event were each given a value of their own."""

    date: datetime.date
    field: Literal["flow", "temperature", "biomass"]
    logged: str
    sampled: str
