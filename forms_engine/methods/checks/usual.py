"""The usual values of a test, which its signing leaves on the unit for later tests to be set against."""

from collections import defaultdict
from collections.abc import Iterable
from statistics import median

from forms_engine.core.results.record import FIELDS
from forms_engine.core.study.inputs import Study
from forms_engine.methods.checks.facts import Fact, daily_facts, standing_facts

ZONES = "zones"  # the key of their number


def key_of(fact: Fact) -> str:
    """`flow`, `depth/zone-1`, `value/inlet/67-56-1`."""
    return "/".join(filter(None, fact.series)) + ("/usual" if _is_usual_air(fact) else "")


def _is_usual_air(fact: Fact) -> bool:
    return fact.field == "submerged_air" and not fact.date


def unit_of(fact: Fact) -> str:
    return "mg/L" if fact.field == "value" else FIELDS[fact.field][1]


def medians(facts: Iterable[Fact]) -> dict[str, float]:
    """To four digits, which every database gives back as they were."""
    series: dict[str, list[float]] = defaultdict(list)
    for fact in facts:
        series[key_of(fact)].append(fact.quantity.to(unit_of(fact)))
    found = {key: float(f"{median(numbers):.4g}") for key, numbers in series.items()}
    return {key: number for key, number in found.items() if abs(number) < 1e100}


def usual_values(study: Study) -> dict[str, float]:
    of_zones = (fact for fact in standing_facts(study) if fact.location)
    facts = (*(f for f in of_zones if f.field != "backmix"), *daily_facts(study.events))
    return medians(facts) | {ZONES: len(study.unit.zones)}
