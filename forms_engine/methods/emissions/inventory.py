"""Each day's flow, times the inlet concentration and the fractions of the test that governs it."""

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean, median
from typing import Any

from forms_engine.core.results.book import Book
from forms_engine.core.study.inputs import Study
from forms_engine.methods.checks import thresholds
from forms_engine.methods.monitoring.excursions import runs
from forms_engine.methods.monitoring.terms import span_words
from forms_engine.methods.monitoring.timeline import Date, Timeline
from forms_engine.methods.procedures import get_procedure
from forms_engine.methods.unit.concentrations import concentration
from measures.compounds import Compound
from measures.units import convert

METHOD = (
    "A day's pounds are its flow, times its operating hours, times the inlet concentration, times "
    "the fraction that goes to the air (fe) or stays in the effluent. The logged flow is taken as "
    "a rate that holds for the day's operating hours.",
    "The concentration and the fractions are the means over the events of the governing test. "
    "For each compound, that is the latest signed test of it that began on or before the day, "
    "whether or not it met the limit. Unsafe days and approvals on paper govern nothing.",
    "Concentrations are taken as in that test: a non-detect counts at its limit, several inlets "
    "are blended by flow, and a recovery correction applies. Where a test credits only the first "
    "zone or section, all that leaves it counts as effluent, so the air is understated.",
    "A day without a flow or a governing test is listed and left out. Nothing is filled in for "
    "it, and an excursion does not change the fractions.",
)
NO_FLOW = "The log has no flow"


@dataclass(frozen=True, slots=True)
class Split:
    """Where one signed test found a compound to go."""

    reference: str
    first: Date
    compound: Compound
    inlet: float | None  # mg/L; a test on a default K1 needs none
    fe: float
    fr: float
    flow: float | None = None  # m³/hr, of all inlets


@dataclass(frozen=True, slots=True)
class Spell:
    """The counted days that one test governs."""

    split: Split
    days: tuple[Date, ...]
    million_gallons: float
    air: float  # lb, as is the next
    effluent: float
    flow: float  # m³/hr, on the middle day

    @property
    def span(self) -> str:
        return span_words(self.days[0], self.days[-1])

    @property
    def is_unlike_its_test(self) -> bool:
        """A log that is in another unit throughout has no day that stands out."""
        tested, apart = self.split.flow, thresholds.STEADY_BY_DAY.value
        return tested is not None and not tested / apart <= self.flow <= tested * apart


@dataclass(frozen=True, slots=True)
class Total:
    compound: Compound
    spells: tuple[Spell, ...]

    @property
    def days(self) -> int:
        return sum(len(spell.days) for spell in self.spells)

    @property
    def air(self) -> float | None:
        return math.fsum(spell.air for spell in self.spells) if self.spells else None

    @property
    def effluent(self) -> float | None:
        return math.fsum(spell.effluent for spell in self.spells) if self.spells else None


@dataclass(frozen=True, slots=True)
class Gap:
    days: tuple[Date, ...]
    reason: str

    @property
    def span(self) -> str:
        return span_words(self.days[0], self.days[-1])


@dataclass(frozen=True, slots=True)
class Inventory:
    operating_days: int
    totals: tuple[Total, ...]
    gaps: tuple[Gap, ...]


def splits_of(reference: str, study: Study, result: Mapping[str, Any]) -> tuple[Split, ...]:
    """The fractions are those that were signed, from the frozen result."""
    book, found = Book(study, get_procedure(study.procedure)), []
    flow = _mean_flow(study)
    for fate in result["compounds"]:
        compound = study.compound(fate["compound"])
        if compound is None or fate["fe"] is None or fate["fr"] is None:
            continue
        levels = [concentration(book, event, "inlet", compound).number for event in study.events]
        known = [level for level in levels if level is not None]
        inlet = fmean(known) if known else None
        first = min(event.date for event in study.events)
        found.append(Split(reference, first, compound, inlet, fate["fe"], fate["fr"], flow))
    return tuple(found)


def _mean_flow(study: Study) -> float | None:
    days = ([event.inlet_flow(n) for n in study.unit.inlet_numbers] for event in study.events)
    totals = [sum(flow.to("m3/hr") for flow in day if flow) for day in days if all(day)]
    return fmean(totals) if totals else None


def estimate(timeline: Timeline, splits: Iterable[Split]) -> Inventory:
    """Of two tests that began on one day, the later in `splits` governs."""
    volumes = _cubic_metres(timeline)
    by_compound: dict[str, list[Split]] = defaultdict(list)
    for split in sorted(splits, key=lambda split: split.first):
        if split.first <= timeline.last:
            by_compound[split.compound.key].append(split)
    totals, lacking = [], defaultdict(list)
    for tests in sorted(by_compound.values(), key=lambda tests: tests[-1].compound.name):
        compound, spells = tests[-1].compound, tuple(_spells(tests, volumes, timeline.hours))
        totals.append(Total(compound, spells))
        for day in volumes.keys() - {day for spell in spells for day in spell.days}:
            lacking[day].append(compound.name)

    def reason(day: Date) -> str:
        if day not in volumes:
            return NO_FLOW
        if len(lacking[day]) == len(totals):
            return "No governing test with an inlet concentration"
        names = ", ".join(lacking[day])
        return names and f"No governing test with an inlet concentration of {names}"

    gaps = (Gap(days, reason(days[0])) for days in runs(filter(reason, timeline.hours), reason))
    return Inventory(len(timeline.hours), tuple(totals), tuple(gaps))


def _cubic_metres(timeline: Timeline) -> dict[Date, float]:
    flows = timeline.readings.get("flow", {})
    return {
        day: convert(flows[day], timeline.parameters["flow"].unit, "m3/hr") * hours
        for day, hours in timeline.hours.items()
        if day in flows
    }


def _spells(
    tests: Sequence[Split], volumes: Mapping[Date, float], hours: Mapping[Date, float]
) -> Iterable[Spell]:
    starts, governed = [test.first for test in tests], defaultdict(list)
    for day in volumes:
        if begun := bisect_right(starts, day):
            governed[begun - 1].append(day)
    for index, days in governed.items():
        test, volume = tests[index], math.fsum(map(volumes.__getitem__, days))
        if test.inlet is not None:
            pounds = convert(volume * test.inlet, "g", "lb")  # a mg/L is a g/m³
            gallons = convert(volume, "m3", "Mgal")
            flow = median(volumes[day] / hours[day] for day in days)
            yield Spell(test, tuple(days), gallons, pounds * test.fe, pounds * test.fr, flow)
