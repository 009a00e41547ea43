"""A parameter's extremes on the days of the signed tests that met the limit."""

from collections.abc import Iterator
from dataclasses import dataclass
from statistics import fmean

from forms_engine.core.study.monitoring import OperatingRange, Parameter
from forms_engine.methods.monitoring.timeline import Date, Timeline


@dataclass(frozen=True)
class Tested:
    tests: int
    days: int
    lowest: float
    highest: float
    highest_mean: float  # of one test's days
    last: Date


def tested(timeline: Timeline, key: str) -> Tested | None:
    """An unsafe day is an estimate, and a test that fell short shows nothing to be safe."""
    readings = timeline.readings[key]
    met = (r for r in timeline.monitoring.signed_results if r.verdict == "met" and not r.unsafe)
    tests = [days for result in met if (days := readings.keys() & set(result.days))]
    if not tests:
        return None
    days = set().union(*tests)
    numbers = [readings[day] for day in days]
    means = (fmean(readings[day] for day in test) for test in tests)
    return Tested(len(tests), len(days), min(numbers), max(numbers), max(means), max(days))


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
