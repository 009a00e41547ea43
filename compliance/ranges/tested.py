"""A parameter's extremes on the days of the signed tests that met the limit."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from statistics import fmean
from typing import Any

from facilities.models import TreatmentUnit, ZoneReading
from facilities.zone_history import ZoneHistory
from forms_engine.core.study.monitoring import Monitoring, OperatingRange, Parameter, SignedResult
from forms_engine.methods.monitoring.timeline import Date, Timeline
from measures.units import Quantity

ByZone = Mapping[str, Mapping[Date, Quantity]]  # by parameter's key


@dataclass(frozen=True)
class Tested:
    tests: int
    days: int
    lowest: float
    highest: float
    highest_mean: float  # of one test's days
    last: Date
    from_zones: int  # days


def _met(monitoring: Monitoring) -> list[SignedResult]:
    """An unsafe day is an estimate, and a test that fell short shows nothing to be safe."""
    return [r for r in monitoring.signed_results if r.verdict == "met" and not r.unsafe]


def by_zone(unit: TreatmentUnit, monitoring: Monitoring) -> ByZone:
    """What the zones' readings on the days of those tests come to for the whole unit."""
    days = {day for result in _met(monitoring) for day in result.days}
    rows = ZoneReading.objects.filter(event__unit=unit, event__date__in=days)
    readings: dict[Date, list[Any]] = defaultdict(list)
    for row in rows.values("event__date", "zone", "temperature", "biomass", "aerators_running"):
        readings[row["event__date"]].append(row)
    found: dict[str, dict[Date, Quantity]] = defaultdict(dict)
    history = ZoneHistory(unit)
    for day, zones in readings.items():
        for key, common in (("temperature", "°C"), ("biomass", "mg/L")):
            if numbers := [zone[key].to(common) for zone in zones if zone[key]]:
                found[key][day] = Quantity(fmean(numbers), common)
        running = {zone["zone"]: zone["aerators_running"] for zone in zones}
        aerated = [(running.get(z.number), z.aerator_power) for z in history.on(day) if z.aerators]
        powers = [count * each.to("hp") for count, each in aerated if count is not None and each]
        if aerated and len(powers) == len(aerated):
            found["power"][day] = Quantity(sum(powers), "hp")
    return found


def tested(timeline: Timeline, key: str, zones: ByZone) -> Tested | None:
    """The zones stand in on a day for which neither the log nor the event has one value."""
    logged, unit = timeline.readings[key], timeline.parameters[key].unit
    readings = {day: each.to(unit) for day, each in zones.get(key, {}).items()} | logged
    met = _met(timeline.monitoring)
    tests = [days for result in met if (days := readings.keys() & set(result.days))]
    if not tests:
        return None
    days = set().union(*tests)
    numbers = [readings[day] for day in days]
    means = (fmean(readings[day] for day in test) for test in tests)
    extremes = min(numbers), max(numbers), max(means)
    return Tested(len(tests), len(days), *extremes, max(days), len(days - logged.keys()))


def proposals(parameter: Parameter, found: Tested) -> Iterator[OperatingRange]:
    """The bounds that 63.453(j)(1) and (n) lead to, or both for a plant's own parameter."""
    low, high, mean = (float(f"{n:.6g}") for n in (found.lowest, found.highest, found.highest_mean))
    key, start = parameter.key, found.last
    if key == "bod":
        yield OperatingRange(key, start, maximum=high)
        yield OperatingRange(key, start, maximum=mean, averaging="month")
    elif key in ("biomass", "power"):
        yield OperatingRange(key, start, minimum=low)
    else:
        yield OperatingRange(key, start, low, high)
