"""What follows from several values together. It shows a whole column that is wrong alike."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from statistics import median

from forms_engine.core.results.book import Book
from forms_engine.core.study.inputs import Study, Zone
from forms_engine.methods.checks import thresholds as limit
from forms_engine.methods.checks.doubts import Doubt, listed
from forms_engine.methods.checks.facts import Fact, conditions, results, standing_facts, total_flow
from forms_engine.methods.checks.of_readings.profile import levels
from forms_engine.methods.checks.slips import explain
from forms_engine.methods.checks.thresholds import Span
from forms_engine.methods.limits.subpart_s.form import SUBPART_S_LIMIT
from measures.compounds import METHANOL
from measures.numbers import show
from measures.units import Quantity, convert

_RESIDENCE = {
    "activated-sludge": limit.HOURS_IN_SLUDGE,
    "stabilization-basin": limit.DAYS_IN_BASIN,
    "other": limit.DAYS_IN_OTHER,
}
_SIZES = ("area", "depth", "volume")


@dataclass(frozen=True, slots=True)
class Term:
    """Recorded values that enter a proportion together."""

    name: str
    facts: tuple[Fact, ...]


@dataclass(frozen=True, slots=True)
class Proportion:
    span: Span
    number: float
    over: tuple[Term, ...]  # the terms that raise it
    under: tuple[Term, ...] = ()
    where: str = ""

    @property
    def suspects(self) -> list[tuple[Term, bool]]:
        """Each term, and whether it would have to be too high."""
        high = self.number > self.span.high
        return [(t, high) for t in self.over] + [(t, not high) for t in self.under]

    def sentence(self) -> str:
        span = self.span
        return (
            f"{span.what}{self.where} comes to {show(self.number, 3)} {span.unit}".rstrip()
            + f", where {span.words} is usual."
        )


def unlikely_proportions(study: Study) -> Iterator[Doubt]:
    """Proportions that one term would explain together make one doubt."""
    odd = [
        p for p in _proportions(study) if 0 < p.number < math.inf and not p.span.admits(p.number)
    ]
    while odd:
        blamed = Counter((term.name, high) for p in odd for term, high in p.suspects)
        worst = max(blamed, key=lambda suspect: blamed[suspect])
        group = [p for p in odd if worst in {(term.name, high) for term, high in p.suspects}]
        odd = [p for p in odd if p not in group]
        yield _doubt(group)


def _doubt(group: Sequence[Proportion]) -> Doubt:
    shared = set.intersection(*({(t.name, high) for t, high in p.suspects} for p in group))
    terms = [t for p in group for t, high in p.suspects if (t.name, high) in shared]
    facts = list(dict.fromkeys(fact for term in terms for fact in term.facts))
    first, slip = group[0], None
    if len(shared) == 1 and len({fact.field for fact in facts}) == 1:
        excess = max(first.number / first.span.typical, first.span.typical / first.number)
        factor = 1 / excess if next(iter(shared))[1] else excess
        pairs = [(f.quantity, Quantity(f.quantity.number * factor, f.quantity.unit)) for f in facts]
        slip = explain(pairs, facts[0].field)
    check = f"Check the figures and units of {listed(term.name for term in terms)}."
    return Doubt(
        "unlikely-proportion",
        " ".join(p.sentence() for p in group),
        f"{check} {slip.cause(True)}" if slip else check,
        about=f"{first.span.what}{first.where}",
        places=tuple(fact.place for fact in facts),
        suspects=tuple(
            tuple(fact.place for fact in term.facts if fact.field == field)
            for term in terms
            for field in {fact.field for fact in term.facts}
        ),
        correction=slip.correction(facts) if slip else None,
    )


def _volume(zone: Zone) -> float:
    if zone.volume:
        return zone.volume.to("m3")
    return zone.area.to("m2") * zone.depth.to("m") if zone.area and zone.depth else 0


def _middle(term: Term, unit: str) -> float:
    return median([fact.quantity.to(unit) for fact in term.facts] or [0])


def _middle_blend(study: Study) -> float:
    """Methanol in all the inlets together, in kg/m³."""
    days = (levels(study, event)[METHANOL].get("inlet") for event in study.events)
    return convert(median([day.mg_l for day in days if day] or [0]), "mg/L", "kg/m3")


def _proportions(study: Study) -> Iterator[Proportion]:
    """Of the median day, since one odd day is the business of the comparison of days."""
    standing = [fact for fact in standing_facts(study) if fact.location]
    daily = [fact for event in study.events for fact in conditions(event)]

    def column(name: str, field: str) -> Term:
        return Term(name, tuple(fact for fact in daily if fact.field == field))

    flows, pulp = column("the flows", "flow"), column("the production", "production")
    totals = [total.to("m3/day") for event in study.events if (total := total_flow(study, event))]
    flow, production = median(totals or [0]), _middle(pulp, "Mg/day")
    sizes = Term("the zones' sizes", tuple(f for f in standing if f.field in _SIZES))
    volumes = [_volume(zone) for zone in study.unit.zones]
    if flow and all(volumes):
        span = _RESIDENCE[study.unit.kind]
        unit = "hr" if span is limit.HOURS_IN_SLUDGE else "day"
        yield Proportion(span, convert(sum(volumes) / flow, "day", unit), (sizes,), (flows,))
    if production:
        yield Proportion(limit.WATER_PER_PULP, flow / production, (flows,), (pulp,))
        methanol = (fact for e in study.events for fact in results(e) if fact.compound == METHANOL)
        inlet = Term(
            "the inlet's methanol", tuple(f for f in methanol if f.location.startswith("inlet"))
        )
        level = _middle_blend(study) if study.unit.inlets else _middle(inlet, "kg/m3")
        load = flow * level / production
        yield Proportion(limit.METHANOL_PER_PULP, load, (flows, inlet), (pulp,))
    if study.unit.kind == "activated-sludge":
        biomass = column("the biomass", "biomass")
        yield Proportion(limit.SLUDGE_BIOMASS, _middle(biomass, "mg/L"), (biomass,))
        if flow:
            recycle = column("the recycle flows", "recycle_flow")
            ratio = _middle(recycle, "m3/day") / flow
            yield Proportion(limit.RECYCLE_RATIO, ratio, (recycle,), (flows,))
    winds = column("the wind", "wind")
    if len(winds.facts) > 2:
        yield Proportion(limit.MIDDLE_WIND, _middle(winds, "m/s"), (winds,))
    for number, zone in enumerate(study.unit.zones, 1):
        if volumes[number - 1]:
            own = [fact for fact in (*standing, *daily) if fact.location == f"zone-{number}"]
            yield from _aeration(study, number, zone, own)


def _aeration(study: Study, number: int, zone: Zone, own: list[Fact]) -> Iterator[Proportion]:
    def term(name: str, *fields: str) -> Term:
        return Term(name, tuple(fact for fact in own if fact.field in fields))

    size, where, volume = term("the zones' sizes", *_SIZES), f" of zone {number}", _volume(zone)
    if zone.aerators and zone.aerator_power:
        watts = 1000 * zone.aerators * zone.aerator_power.to("kW")
        power = term("the aerators' power", "aerator_power")
        yield Proportion(limit.POWER_PER_VOLUME, watts / volume, (power,), (size,), where)
    if zone.has_submerged_air:
        air = term("the air rates", "submerged_air")
        if zone.covered:  # a day's rate is then that of the vent
            air = Term(air.name, tuple(fact for fact in air.facts if not fact.date))
        only_air = study.unit.kind == "activated-sludge" and not (zone.aerators or zone.covered)
        span = limit.AIR_IN_SLUDGE if only_air else limit.AIR_PER_VOLUME
        yield Proportion(span, _middle(air, "m3/hr") / volume, (air,), (size,), where)


def removal_per_pulp(book: Book) -> Iterator[Doubt]:
    """The result itself, which an override can raise where the record is sound."""
    sheet, span = book.filled(SUBPART_S_LIMIT), limit.METHANOL_PER_PULP
    if sheet is None or (sheet["removed"].number or 0) <= span.high:
        return
    if not any(p.span is span and p.number > span.high for p in _proportions(book.study)):
        yield Doubt(
            "unlikely-removal",
            f"The methanol removed comes to {show(sheet['removed'].plain_in('kg/Mg'), 3)} kg/Mg, "
            f"but pulping makes only {span.words}.",
            "Check each day's flow, inlet methanol and production on this form.",
            value=sheet["removed"],
        )
