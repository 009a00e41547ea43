"""Day against day, and zone against zone."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from statistics import median, median_low

from forms_engine.core.results.record import location_name
from forms_engine.core.study.inputs import Study
from forms_engine.methods.checks import thresholds as limit
from forms_engine.methods.checks.doubts import Doubt, listed
from forms_engine.methods.checks.facts import (
    Fact,
    compound_name,
    conditions,
    daily_facts,
    label,
    sample_place,
    standing_facts,
    times,
)
from forms_engine.methods.checks.slips import Odd, about, doubts_of
from measures.numbers import show
from measures.units import Quantity

_STEADY = ("flow", "recycle_flow", "production", "biomass", "submerged_air")
_ALIKE_IN_ZONES = ("area", "volume", "fetch", "aerator_power", "turbulent_area", "biomass")
_AIR = ("submerged_air", "vent_rate")
_SIGMA_PER_DEVIATION = 1.48  # of a normal distribution, per median absolute deviation
_ENOUGH_FOR_SCATTER = 7


def reach_between_days(field: str, location: str) -> float | None:
    """How far a value may lie from its peers: degrees for a temperature, else a factor."""
    if field == "value":
        return (limit.INLET_BY_DAY if location.startswith("inlet") else limit.TREATED_BY_DAY).value
    if field in _STEADY:
        return limit.STEADY_BY_DAY.value
    return {"wind": limit.WIND_BY_DAY.value, "temperature": limit.DEGREES_BY_DAY.value}.get(field)


def _reach_between_zones(field: str) -> float | None:
    if field in _ALIKE_IN_ZONES or field in _AIR:
        return limit.SIZE_BY_ZONE.value
    return {"depth": limit.DEPTH_BY_ZONE.value, "temperature": limit.DEGREES_BY_ZONE.value}.get(
        field
    )


def day_against_day(study: Study) -> Iterator[Doubt]:
    series: dict[object, list[Fact]] = defaultdict(list)
    for fact in daily_facts(study.events):
        series[fact.series].append(fact)
    groups = (
        (facts, reach_between_days(facts[0].field, facts[0].location))
        for facts in series.values()
        if not _follows_the_load(facts, series)
    )
    return _compare(study, "unlike-other-days", "the other days have", groups)


def _follows_the_load(facts: list[Fact], series: Mapping[object, list[Fact]]) -> bool:
    """Results after treatment that stand out only as far as a likely swing of the load takes them."""
    first, reach = facts[0], limit.TREATED_BY_DAY.value
    if first.field != "value" or first.location.startswith("inlet"):
        return False
    if not standing_out(facts, reach)[0]:
        return False
    flows = {fact.date: fact.quantity.to("m3/s") for fact in series.get(("flow", "", ""), ())}
    loads = {
        fact.date: fact.quantity.to("mg/L") * flows.get(fact.date, 0)
        for fact in series.get(("value", "inlet", first.compound), ())
    }
    if not all(loads.get(fact.date) for fact in facts):
        return False
    usual = median_low(loads.values())
    swings = [loads[fact.date] / usual for fact in facts]
    if not all(1 / limit.INLET_BY_DAY.value <= each <= limit.INLET_BY_DAY.value for each in swings):
        return False
    at_usual_load = [
        fact._replace(quantity=times(1 / swing)(fact.quantity))
        for fact, swing in zip(facts, swings, strict=True)
    ]
    return not standing_out(at_usual_load, reach)[0]


def zone_against_zone(study: Study) -> Iterator[Doubt]:
    across: dict[object, list[Fact]] = defaultdict(list)
    for fact in (*standing_facts(study), *(f for e in study.events for f in conditions(e))):
        if fact.location:
            across[fact.field, fact.date].append(fact)
    groups = ((facts, _reach_between_zones(facts[0].field)) for facts in across.values())
    return _compare(study, "unlike-other-zones", "the other zones have", groups)


def _compare(
    study: Study, code: str, peers: str, groups: Iterable[tuple[list[Fact], float | None]]
) -> Iterator[Doubt]:
    odd: list[Odd] = []
    split: dict[str, list[list[Fact]]] = defaultdict(list)
    for facts, reach in groups:
        apart, rest = standing_out(facts, reach) if reach and len(facts) > 1 else ([], [])
        if len(apart) > len(rest):
            split[facts[0].field].append(apart)
        elif apart:
            unit = rest[len(rest) // 2].quantity.unit
            usual = Quantity(median(fact.quantity.to(unit) for fact in rest), unit)
            odd += [Odd(fact, usual) for fact in apart]
    yield from doubts_of(study, code, peers, odd)
    for pairs in split.values():
        low, high = pairs[0][0], pairs[0][-1]
        facts = [fact for pair in pairs for fact in pair]
        yield Doubt(
            code,
            f"{label(study, low)} is {low.quantity.shown()}, but {label(study, high)} is {high.quantity.shown()}."
            + f" The same is seen in {len(pairs) - 1:,} more of the values." * (len(pairs) > 1),
            "Nothing shows which is right. Check both values and their units.",
            about=about(study, facts),
            places=tuple(fact.place for fact in facts),
        )


def standing_out(facts: Sequence[Fact], reach: float) -> tuple[list[Fact], list[Fact]]:
    """Those that stand out, lowest first, and the rest. Of an even split, both halves stand out."""
    if facts[0].field == "temperature":
        spots = [(fact.quantity.to("°C"), n) for n, fact in enumerate(facts)]
    else:
        unit, reach = facts[0].quantity.unit, math.log(reach)
        numbers = (fact.quantity.to(unit) for fact in facts)
        spots = [(math.log(x), n) for n, x in enumerate(numbers) if 0 < x < math.inf]
    spots.sort()
    if len(spots) < 2 or spots[-1][0] - spots[0][0] <= reach:
        return [], []
    # Each end is set against the middle of the others.
    lower, upper = spots[(len(spots) - 1) // 2][0], spots[len(spots) // 2][0]
    if len(spots) >= _ENOUGH_FOR_SCATTER:
        scatter = _SIGMA_PER_DEVIATION * median_low(abs(spot - lower) for spot, _ in spots)
        reach = max(reach, limit.BEYOND_SCATTER.value * scatter)
    near = {n for spot, n in spots if upper - reach <= spot <= lower + reach}
    return [facts[n] for _, n in spots if n not in near], [facts[n] for _, n in spots if n in near]


def lone_non_detects(study: Study) -> Iterator[Doubt]:
    """A non-detect where most days find far more than its limit."""
    if all(sample.detected for event in study.events for sample in event.samples):
        return
    found: dict[tuple[str, str], list[float]] = defaultdict(list)
    for event in study.events:
        for s in event.samples:
            found[s.location, s.compound].append(
                s.value.to("mg/L") if s.detected and s.value else 0
            )
    usual = {key: sorted(numbers)[len(numbers) // 2] for key, numbers in found.items()}
    odd = [
        (event, s, level)
        for event in study.events
        for s in event.samples
        if not s.detected
        and (level := getattr(s, study.facility.non_detect_level))
        and level.number
        and usual[s.location, s.compound] > limit.TREATED_BY_DAY.value * level.to("mg/L")
    ]
    if odd:
        event, first, level = odd[0]
        name = (
            f"{compound_name(study, first.compound)}, {location_name(first.location)}, {event.date}"
        )
        more = f" The same holds for {len(odd) - 1:,} more, on {listed(e.date for e, _, _ in odd[1:])}."
        yield Doubt(
            "lone-non-detect",
            f"{name} is a non-detect below {level.shown()}, where the other samples there have about "
            f"{show(usual[first.location, first.compound], 3)} mg/L.{more if odd[1:] else ''}",
            "A blank or a lost sample may have been entered as not detected. Check the laboratory's report.",
            about=name,
            places=tuple(sample_place(event, sample) for event, sample, _ in odd),
        )
