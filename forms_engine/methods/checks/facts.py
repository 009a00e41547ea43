"""The quantities of a study's record by place, and copies of the study with some of them changed."""

import datetime
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import chain
from typing import Any, NamedTuple

from forms_engine.core.results.record import FIELDS, location_name
from forms_engine.core.study.inputs import Event, Sample, Study
from forms_engine.methods.checks.doubts import Correction
from measures.units import Quantity

Change = Callable[[Quantity], Quantity]

_OF_LIMIT = ("bleached_pulp", "unbleached_pulp")
_OF_UNIT = ("length", "width")
_OF_ZONE = (
    *("area", "depth", "volume", "fetch", "aerator_power", "turbulent_area", "oxygen_rating"),
    *("impeller_diameter", "impeller_speed", "submerged_air", "backmix", "vent_rate"),
)
_OF_EVENT = ("flow", "recycle_flow", "wind", "production", "temperature", "biomass")
_OF_READING = ("temperature", "biomass", "oxygen", "submerged_air")
_OF_COMPOUND = ("henry_25c", "henry_100c", "dw", "da", "fr", "fm", "table_37_k1")


class Fact(NamedTuple):
    """One recorded quantity. A laboratory result has the field `value`; a non-detect is no Fact."""

    place: str
    field: str
    quantity: Quantity
    date: datetime.date | None = None
    location: str = ""  # inlet, outlet, zone-2, ...
    compound: str = ""

    @property
    def series(self) -> tuple[str, str, str]:
        """What the same measurement on other days has in common with it."""
        return self.field, self.location, self.compound


def sample_place(event: Event, sample: Sample) -> str:
    return f"event/{event.date}/sample/{sample.location}/{sample.compound}"


def compound_name(study: Study, key: str) -> str:
    return compound.name if (compound := study.compound(key)) else key


def label(study: Study, fact: Fact) -> str:
    """`Water temperature, zone 1, 2025-06-02`."""
    name = compound_name(study, fact.compound)
    parts = (name,) if fact.field == "value" else (FIELDS[fact.field][0], name)
    return ", ".join(map(str, filter(None, (*parts, location_name(fact.location), fact.date))))


def _facts(owner: object, fields: Iterable[str], at: str, **where: Any) -> Iterator[Fact]:
    for field in fields:
        if (raw := getattr(owner, field)) is not None:
            yield Fact(f"{at}/{field}", field, _quantity(raw, field), **where)


def _quantity(raw: Quantity | float, field: str) -> Quantity:
    return raw if isinstance(raw, Quantity) else Quantity(raw, FIELDS[field][1])


def standing_facts(study: Study) -> Iterator[Fact]:
    """What does not change from day to day."""
    yield from _facts(study.facility.limit, _OF_LIMIT, "facility")
    yield from _facts(study.unit, _OF_UNIT, "unit")
    for number, zone in enumerate(study.unit.zones, 1):
        yield from _facts(zone, _OF_ZONE, f"zone/{number}", location=f"zone-{number}")
    for compound in study.compounds:
        yield from _facts(compound, _OF_COMPOUND, f"compound/{compound.key}", compound=compound.key)


def conditions(event: Event) -> Iterator[Fact]:
    at = f"event/{event.date}"
    yield from _facts(event, _OF_EVENT, at, date=event.date)
    for entering in event.inlets:
        place, location = f"{at}/inlet/{entering.inlet}", f"inlet-{entering.inlet}"
        yield from _facts(entering, ("flow",), place, date=event.date, location=location)
    for reading in event.zones:
        where = {"date": event.date, "location": f"zone-{reading.zone}"}
        yield from _facts(reading, _OF_READING, f"{at}/zone/{reading.zone}", **where)


def results(event: Event) -> tuple[Fact, ...]:
    return event.derived(_results)


def _results(event: Event) -> tuple[Fact, ...]:
    at, date = f"event/{event.date}/sample", event.date
    facts = [
        Fact(f"{at}/{s.location}/{s.compound}", "value", s.value, date, s.location, s.compound)
        for s in event.samples
        if s.detected and s.value is not None
    ]
    return tuple(facts)


def _daily_facts(event: Event) -> tuple[Fact, ...]:
    return (*conditions(event), *results(event))


def daily_facts(events: Iterable[Event]) -> Iterator[Fact]:
    return chain.from_iterable(event.derived(_daily_facts) for event in events)


def total_flow(study: Study, event: Event) -> Quantity | None:
    """Of all the inlets, in the unit of the first; None while any lacks its flow."""
    flows = [flow for inlet in study.unit.inlet_numbers if (flow := event.inlet_flow(inlet))]
    if len(flows) < len(study.unit.inlet_numbers):
        return None
    return Quantity(sum(flow.to(flows[0].unit) for flow in flows), flows[0].unit)


def times(factor: float) -> Change:
    return lambda quantity: Quantity(float(f"{quantity.number * factor:.12g}"), quantity.unit)


def read_as(unit: str) -> Change:
    return lambda quantity: Quantity(quantity.number, unit)


def correcting(words: str, places: Iterable[str], change: Change) -> Correction:
    """Changes the quantity at each place. A sample's place holds all its runs and replicates."""
    chosen = frozenset(places)
    return Correction(words, lambda study: _rewritten(study, chosen, change))


def _rewritten(study: Study, places: frozenset[str], change: Change) -> Study:
    def mended(owner: Any, fields: Iterable[str], at: str) -> Any:
        new: dict[str, Any] = {}
        for fact in _facts(owner, fields, at):
            if fact.place in places:
                changed, plain = change(fact.quantity), getattr(owner, fact.field)
                new[fact.field] = changed if isinstance(plain, Quantity) else changed.number
        return replace(owner, **new) if new else owner

    def mended_event(event: Event) -> Event:
        at = f"event/{event.date}"
        return replace(
            mended(event, _OF_EVENT, at),
            zones=tuple(mended(r, _OF_READING, f"{at}/zone/{r.zone}") for r in event.zones),
            inlets=tuple(mended(r, ("flow",), f"{at}/inlet/{r.inlet}") for r in event.inlets),
            samples=tuple(
                replace(s, value=change(s.value))
                if s.value and sample_place(event, s) in places
                else s
                for s in event.samples
            ),
        )

    zones = (mended(z, _OF_ZONE, f"zone/{n}") for n, z in enumerate(study.unit.zones, 1))
    limit = mended(study.facility.limit, _OF_LIMIT, "facility")
    return replace(
        study,
        facility=replace(study.facility, limit=limit),
        unit=replace(mended(study.unit, _OF_UNIT, "unit"), zones=tuple(zones)),
        compounds=tuple(mended(c, _OF_COMPOUND, f"compound/{c.key}") for c in study.compounds),
        events=tuple(map(mended_event, study.events)),
    )
