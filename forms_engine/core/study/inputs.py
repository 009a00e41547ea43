"""The Study: everything an evaluation needs, as plain immutable inputs.

`None` means that nobody entered the value. The annotation of a quantity names its kind of unit.
"""

import datetime
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from operator import attrgetter
from typing import Annotated, Any, Literal, TypeVar

from forms_engine.core.study.monitoring import Disagreement, Monitoring
from measures.compounds import Compound
from measures.units import Quantity

MAX_ZONES = 10
MAX_INLETS = 5

T = TypeVar("T")

Flow = Annotated[Quantity, "flow"]
GasFlow = Annotated[Quantity, "gas flow"]
Length = Annotated[Quantity, "length"]
Area = Annotated[Quantity, "area"]
Volume = Annotated[Quantity, "volume"]
Temperature = Annotated[Quantity, "temperature"]
Speed = Annotated[Quantity, "speed"]
Concentration = Annotated[Quantity, "concentration"]
Power = Annotated[Quantity, "power"]
Rotation = Annotated[Quantity, "rotation"]
Production = Annotated[Quantity, "production"]
AnnualProduction = Annotated[Quantity, "annual production"]

Holding = Literal[
    "lab-report", "chain-of-custody", "field-sheets", "calibrations", "imported", "other"
]
LimitOption = Literal[
    "",
    "s-percent",
    "s-mass-bleached",
    "s-mass-unbleached",
    "s-mass-prorated",
    "g-required",
    "g-95",
    "permit",
]


@dataclass(frozen=True, slots=True)
class Limit:
    """The rule and option that the facility has elected. Its permit's minimum may add to either."""

    option: LimitOption = ""
    minimum_fbio: float | None = None
    permit_citation: str = ""
    bleached_pulp: AnnualProduction | None = None
    unbleached_pulp: AnnualProduction | None = None

    @property
    def is_subpart_s(self) -> bool:
        return self.option.startswith("s-")

    @property
    def is_subpart_g(self) -> bool:
        return self.option.startswith("g-")


@dataclass(frozen=True, slots=True)
class Stream:
    """A subpart G wastewater stream at its point of determination."""

    name: str
    group: Literal[1, 2] = 1
    flow: Flow | None = None
    concentrations: Mapping[str, Concentration] = field(default_factory=dict)  # by compound key
    method_305: bool = False
    table_8: bool = False  # at a new source, it is Group 1 for Table 8; `group` is for Table 9
    pretreated: bool = False  # it passes other treatment, such as a steam stripper, before the unit


@dataclass(frozen=True, slots=True)
class Spike:
    """One run of a recovery study, in µg."""

    spiked: float | None = None
    unspiked: float | None = None
    spike: float | None = None


@dataclass(frozen=True, slots=True)
class Recovery:
    """An Appendix D study. It corrects the results of its compound and method at `locations`."""

    compound: str
    method: str
    matrix: str
    spikes: tuple[Spike, ...] = ()
    locations: tuple[str, ...] = ()  # empty: the correction is not applied
    apply_fm: bool = False
    plan: str = ""  # the sampling plan, or where it is kept
    epa_method: bool | None = None  # from an office of EPA to whose methods Appendix D applies
    spiked_at_sampling: bool | None = None


@dataclass(frozen=True, slots=True)
class Sampling:
    """How the unit is sampled in every test. The form `mz-sampling` words each statement."""

    depth: Length | None = None  # below the surface
    inlet_direct: bool | None = None
    exit_direct: bool | None = None
    zones_central: bool | None = None
    same_day: bool | None = None
    losses_avoided: bool | None = None
    acidified: bool | None = None
    chilled: bool | None = None
    part_136: bool | None = None
    exceptions: str = ""  # what is done instead of a statement that is false, and why
    confirmation: str = ""  # the compound and date of the next two results
    near_inlet: Concentration | None = None
    first_zone: Concentration | None = None
    distance: Length | None = None  # from the inlet, of the sample near it
    aerator_distance: Length | None = None
    pipe_diameter: Length | None = None
    water_quality: bool = False  # pH, COD and dissolved solids are recorded for each zone


@dataclass(frozen=True, slots=True)
class Facility:
    name: str
    address: str = ""
    permit: str = ""
    agency: str = ""
    made_up: bool = False
    # Which of the lab's limits is the minimum measurement level, at which a non-detect counts.
    non_detect_level: Literal["mdl", "reporting_limit"] = "mdl"
    limit: Limit = Limit()
    # Who checked subpart S's factor 1.087 against the rule, for all of the facility's evaluations.
    factor_confirmed_by: str = ""
    factor_confirmed_on: datetime.date | None = None


FACTOR_CONFIRMATION = ("factor_confirmed_by", "factor_confirmed_on")


@dataclass(frozen=True, slots=True)
class Zone:
    name: str = ""
    area: Area | None = None
    depth: Length | None = None
    volume: Volume | None = None  # area × depth unless given
    fetch: Length | None = None
    aerators: int = 0
    aerator_power: Power | None = None  # of each
    turbulent_area: Area | None = None  # of each; from EPA's table unless given
    oxygen_rating: float | None = None  # lb O2/hp-hr; this and the next two have offered values
    impeller_diameter: Length | None = None
    impeller_speed: Rotation | None = None
    has_submerged_air: bool = False
    submerged_air: GasFlow | None = None
    backmix: float | None = None  # backflow to the zone before, as a multiple of the total flow
    covered: bool = False
    vent_rate: GasFlow | None = None


@dataclass(frozen=True, slots=True)
class ZoneChange:
    """All the unit's zones from a day within the study's events."""

    date: datetime.date
    zones: tuple[Zone, ...]
    new_division: bool = False  # a number no longer names the zone that it did


@dataclass(frozen=True, slots=True)
class Inlet:
    """One of the inlets from number 2 on. Inlet 1 needs no record: it enters zone 1."""

    name: str = ""
    zone: int | None = None  # that it enters
    same_feed: bool = False  # as inlet 1, whose results then stand for it where it has none
    regulated: bool | None = None  # it carries the condensates that subpart S regulates


def inlet_location(inlet: int) -> str:
    return "inlet" if inlet == 1 else f"inlet-{inlet}"


@dataclass(frozen=True, slots=True)
class Determination:
    """What a signed evaluation, or an approval on paper, established about a unit.

    Kinds: `mixing` (data: thoroughly_mixed, enhanced), `characterization`, `test`.
    """

    kind: str
    data: Mapping[str, Any]
    reference: str = ""
    date: datetime.date | None = None


@dataclass(frozen=True, slots=True)
class TreatmentUnit:
    name: str
    kind: Literal["stabilization-basin", "activated-sludge", "other"] = "other"
    description: str = ""
    has_recycle: bool = False
    length: Length | None = None
    width: Length | None = None
    zones: tuple[Zone, ...] = ()  # in flow order, as on the day of the first event
    streams: tuple[Stream, ...] = ()
    recoveries: tuple[Recovery, ...] = ()
    determinations: tuple[Determination, ...] = ()  # oldest first
    sampling: Sampling | None = None
    inlets: tuple[Inlet, ...] = ()
    inlet_1_regulated: bool | None = None  # as `Inlet.regulated`
    changes: tuple[ZoneChange, ...] = ()  # oldest first
    # Like `description`, these are words for the report, and bear on no result.
    purpose: str = ""
    process: str = ""
    sampling_sites: str = ""
    methods: str = ""
    quality_assurance: str = ""

    def determination(self, kind: str) -> Determination | None:
        return next((d for d in reversed(self.determinations) if d.kind == kind), None)

    @property
    def periods(self) -> list[tuple[Zone, ...]]:
        """The zones at first, and after each change."""
        return [self.zones, *(change.zones for change in self.changes)]

    def change_in_force(self, day: datetime.date) -> ZoneChange | None:
        if not self.changes:
            return None
        return next((change for change in reversed(self.changes) if change.date <= day), None)

    def on(self, day: datetime.date) -> "TreatmentUnit":
        """The unit as it was that day."""
        if not self.changes:
            return self
        return replace(self, zones=(self.change_in_force(day) or self).zones, changes=())

    def changed_on(self, zone: int, name: str, day: datetime.date) -> datetime.date | None:
        """When a zone's field took the value that it has on the day; None if it had it at first."""
        found, value = None, getattr(self.zones[zone - 1], name)
        for change in self.changes:
            if change.date <= day and (new := getattr(change.zones[zone - 1], name)) != value:
                found, value = change.date, new
        return found

    @property
    def inlet_numbers(self) -> range:
        return range(1, len(self.inlets) + 2)

    @property
    def has_different_feeds(self) -> bool:
        return any(not inlet.same_feed for inlet in self.inlets)

    @property
    def last_entry_zone(self) -> int:
        return max(self.entry_zone(inlet) or 1 for inlet in self.inlet_numbers)

    def entry_zone(self, inlet: int) -> int | None:
        return 1 if inlet == 1 or len(self.zones) == 1 else self.inlets[inlet - 2].zone

    def further_inlets(self, zone: int) -> dict[int, Inlet]:
        """Those that enter the zone, by number, without inlet 1."""
        return {n: inlet for n, inlet in enumerate(self.inlets, 2) if self.entry_zone(n) == zone}

    def shares_feed(self, inlet: int) -> bool:
        return inlet > 1 and self.inlets[inlet - 2].same_feed

    def is_regulated(self, inlet: int) -> bool | None:
        if inlet == 1 or self.shares_feed(inlet):
            return self.inlet_1_regulated
        return self.inlets[inlet - 2].regulated


# The fields of a unit that are records of their own.
UNIT_PARTS = ("zones", "streams", "recoveries", "determinations", "sampling", "inlets", "changes")


@dataclass(frozen=True, slots=True)
class ZoneReading:
    zone: int  # 1 is the first
    temperature: Temperature | None = None
    biomass: Concentration | None = None
    oxygen: Concentration | None = None
    aerators_running: int | None = None
    submerged_air: GasFlow | None = None  # that day's air or vent rate, where not the zone's usual
    inaccessible: bool = False
    ph: float | None = None
    cod: Concentration | None = None
    dissolved_solids: Concentration | None = None


@dataclass(frozen=True, slots=True)
class InletReading:
    inlet: int  # from 2
    flow: Flow | None = None


@dataclass(frozen=True, slots=True)
class Sample:
    """One laboratory result. A non-detect has no value, and keeps its limits."""

    location: str  # inlet, inlet-N, recycle, outlet, zone-N, or vent-N (a covered zone's gas)
    compound: str
    value: Concentration | None = None
    detected: bool = True
    run: int = 1
    replicate: int = 1
    qualifier: str = ""
    mdl: Concentration | None = None
    reporting_limit: Concentration | None = None
    method: str = ""
    sampled_at: datetime.datetime | None = None  # the plant's local time, with no time zone
    source: str = ""  # such as "lab.csv, row 12"


@dataclass(frozen=True)
class Event:
    """One day's sampling. Its temperature and biomass stand for zones that have none of their own."""

    date: datetime.date
    flow: Flow | None = None  # of inlet 1 alone, where the unit has several
    recycle_flow: Flow | None = None
    wind: Speed | None = None
    production: Production | None = None
    temperature: Temperature | None = None
    biomass: Concentration | None = None
    unsafe: bool = False
    note: str = ""
    source: str = ""  # such as "operations.csv, row 3"
    zones: tuple[ZoneReading, ...] = ()
    samples: tuple[Sample, ...] = ()
    inlets: tuple[InletReading, ...] = ()
    wind_height: Length | None = None  # of the anemometer; without one the wind is that at 10 m

    def reading(self, zone: int) -> ZoneReading:
        for reading in self.zones:
            if reading.zone == zone:
                return reading
        return ZoneReading(zone)

    def samples_at(self, location: str, compound: str) -> list[Sample]:
        """In order of run and replicate."""
        return list(self._samples_by_spot.get((location, compound), ()))

    @cached_property
    def _samples_by_spot(self) -> dict[tuple[str, str], list[Sample]]:
        found: dict[tuple[str, str], list[Sample]] = {}
        for sample in sorted(self.samples, key=attrgetter("run", "replicate")):
            found.setdefault((sample.location, sample.compound), []).append(sample)
        return found

    def derived(self, work: Callable[..., tuple[T, ...]], *arguments: Hashable) -> tuple[T, ...]:
        """`work(event, *arguments)`, worked out once. It must read nothing else.

        An event never changes, and a changed copy starts with nothing, so this cannot go stale.
        """
        key = (work, *arguments)
        if key not in self._derived:
            self._derived[key] = work(self, *arguments)
        return self._derived[key]

    @cached_property
    def _derived(self) -> dict[Hashable, tuple[Any, ...]]:
        return {}

    def inlet_flow(self, inlet: int) -> Quantity | None:
        others = (reading.flow for reading in self.inlets if reading.inlet == inlet)
        return self.flow if inlet == 1 else next(others, None)


# The fields of an event that are records of their own.
EVENT_PARTS = ("zones", "samples", "inlets")


@dataclass(frozen=True, slots=True)
class Entry:
    """What a user put on a line of a form. On a linked or recorded line it needs a reason."""

    value: float | bool | str
    unit: str = ""  # the line's printed unit when empty
    reason: str = ""


@dataclass(frozen=True, slots=True)
class SheetEntries:
    lines: Mapping[str, Entry] = field(default_factory=dict)
    rows: tuple[Mapping[str, Entry], ...] = ()


@dataclass(frozen=True, slots=True)
class Attachment:
    """A file that supports the report, or that a line names by its SHA-256.

    The bytes travel beside the study.
    """

    sha256: str
    name: str
    size: int = 0
    holds: tuple[Holding, ...] = ()  # empty for a file that only a line names


@dataclass(frozen=True, slots=True)
class Study:
    procedure: str
    facility: Facility
    unit: TreatmentUnit
    title: str = ""
    evaluated: tuple[str, ...] = ()  # keys of the compounds to evaluate
    compounds: tuple[Compound, ...] = ()  # every compound that the study mentions
    events: tuple[Event, ...] = ()  # in date order, one a day
    # The unit's other events that bear on the result: those within the chosen events' dates,
    # and earlier, fully sampled ones from which an unsampled zone is estimated.
    other_events: tuple[Event, ...] = ()
    entries: Mapping[str, SheetEntries] = field(default_factory=dict)  # by sheet key
    answers: Mapping[str, str] = field(default_factory=dict)  # by finding key
    # The figures that each warning gave when it was answered. The answer lapses when they change.
    answered_figures: Mapping[str, str] = field(default_factory=dict)
    attachments: tuple[Attachment, ...] = ()
    monitoring: Monitoring | None = None  # only for a monitoring report
    disagreements: tuple[Disagreement, ...] = ()

    def compound(self, key: str) -> Compound | None:
        return next((compound for compound in self.compounds if compound.key == key), None)
