"""The plant's record as Values: each fact once, as typed, with the place where it is entered."""

import datetime
from copy import copy
from typing import Any

from forms_engine.core.formulas.formula import formula
from forms_engine.core.formulas.gaps import EMPTY, MISSING
from forms_engine.core.study.inputs import Event, Sample, Study
from forms_engine.core.values.computing import compute
from forms_engine.core.values.value import Origin, Value
from measures.compounds import Compound
from measures.units import Quantity

# Field: (label, the unit in which it is handed out).
FIELDS = {
    "name": ("Name", ""),
    "minimum_fbio": ("Minimum fbio of the permit", ""),
    "bleached_pulp": ("Annual bleached pulp", "Mg/yr"),
    "unbleached_pulp": ("Annual unbleached pulp", "Mg/yr"),
    "length": ("Length", "m"),
    "width": ("Width", "m"),
    "area": ("Surface area", "m2"),
    "depth": ("Depth", "m"),
    "volume": ("Volume", "m3"),
    "fetch": ("Fetch", "m"),
    "aerators": ("Surface aerators installed", ""),
    "aerator_power": ("Power of each aerator", "hp"),
    "turbulent_area": ("Turbulent area of each aerator", "ft2"),
    "oxygen_rating": ("Oxygen transfer rating", "lb O2/hp-hr"),
    "impeller_diameter": ("Impeller diameter", "cm"),
    "impeller_speed": ("Impeller speed", "rad/s"),
    "submerged_air": ("Submerged air rate", "m3/s"),
    "backmix": ("Backmix ratio", ""),
    "vent_rate": ("Vent rate", "m3/s"),
    "flow": ("Wastewater flow", "m3/s"),
    "recycle_flow": ("Recycle flow", "m3/s"),
    "wind": ("Wind speed", "m/s"),
    "production": ("Pulp production", "Mg/day"),
    "temperature": ("Water temperature", "°C"),
    "biomass": ("Biomass", "g/L"),
    "oxygen": ("Dissolved oxygen", "mg/L"),
    "ph": ("pH", ""),
    "cod": ("COD", "mg/L"),
    "dissolved_solids": ("Dissolved solids", "mg/L"),
    "aerators_running": ("Aerators running", ""),
    "henry_25c": ("Henry's law value at 25 °C", "atm/mol fraction"),
    "henry_100c": ("Henry's law value at 100 °C", "atm/mol fraction"),
    "dw": ("Diffusivity in water", "cm2/s"),
    "da": ("Diffusivity in air", "cm2/s"),
    "fr": ("Fraction removed, Fr", ""),
    "fm": ("Fraction measured, Fm", ""),
    "table_36_list": ("Table 36 list", ""),
    "table_37_k1": ("Table 37 K1", "L/g-hr"),
}
NON_DETECT_LEVELS = {"mdl": "method detection limit", "reporting_limit": "reporting limit"}


def location_name(location: str) -> str:
    kind, _, zone = location.partition("-")
    return f"vent of zone {zone}" if kind == "vent" else f"{kind} {zone}".strip()


class Record:
    """A fact that nobody entered is missing, and so is everything computed from it."""

    def __init__(self, study: Study) -> None:
        self._study = study
        self._facts: dict[tuple[str, str], Value] = {}
        # Facts by what their place and label are made of, which saves spelling those out again.
        self._asked: dict[tuple[object, ...], Value] = {}
        self.places: set[str] = set()  # those that have been read so far
        self._day, self._zones = datetime.date.min, study.unit.zones

    def on(self, day: datetime.date) -> "Record":
        """The same record, giving the zones as they were that day."""
        then = copy(self)
        then._day, then._zones = day, self._study.unit.on(day).zones
        return then

    def fact(
        self, raw: Any, unit: str, label: str, place: str, note: str = "", role: str = ""
    ) -> Value:
        """Any recorded quantity, number or text, converted to `unit`."""
        known = self._facts.get((place, label))
        if known is None:
            typed_in = raw.unit if isinstance(raw, Quantity) else unit
            plain = raw.number if isinstance(raw, Quantity) else MISSING if raw is None else raw
            typed = Value(
                float(plain) if type(plain) is int else plain, typed_in, label, Origin.RECORDED
            )
            typed.place, typed.note, typed.role = place, note, role
            known = self._facts[place, label] = typed.to(unit)
            self.places.add(place)
        return known

    def _field(self, owner: object, field: str, of: str, place: str, note: str = "") -> Value:
        name, unit = FIELDS[field]
        place, label = f"{place}/{field}", f"{name}, {of}"
        known = self._facts.get((place, label))
        return known or self.fact(getattr(owner, field), unit, label, place, note, field)

    def facility(self, field: str) -> Value:
        facility = self._study.facility
        return self._field(
            facility if field == "name" else facility.limit, field, "facility", "facility"
        )

    def unit(self, field: str) -> Value:
        return self._field(self._study.unit, field, "treatment unit", "unit")

    def zone(self, zone: int, field: str) -> Value:
        if known := self._asked.get(key := ("zone", zone, field, self._day)):
            return known
        of, place = f"zone {zone}", f"zone/{zone}"
        if since := self._study.unit.changed_on(zone, field, self._day):
            of, place = f"{of}, from {since}", f"{place}@{since}"
        return self._asked.setdefault(key, self._field(self._zones[zone - 1], field, of, place))

    def compound(self, compound: Compound, field: str) -> Value:
        if known := self._asked.get(key := ("compound", compound.key, compound.name, field)):
            return known
        source = "" if field == "name" else compound.source_of(field)
        value = self._field(compound, field, compound.name, f"compound/{compound.key}", source)
        return self._asked.setdefault(key, value)

    def inlet_flow(self, event: Event, inlet: int) -> Value:
        place = f"event/{event.date}/{f'inlet/{inlet}/' * (inlet > 1)}flow"
        label = f"Flow of inlet {inlet}, {event.date}"
        return self.fact(event.inlet_flow(inlet), "m3/s", label, place, event.source, "flow")

    def _flow_of_all_inlets(self, event: Event) -> Value:
        key = ("", f"Wastewater flow of all the inlets, {event.date}")
        if key not in self._facts:
            flows = tuple(self.inlet_flow(event, n) for n in self._study.unit.inlet_numbers)
            value = self._facts[key] = Value(EMPTY, "m3/s", key[1], Origin.COMPUTED)
            value.formula, value.operands = formula("total(inlets)"), (flows,)
            compute(value)
        return self._facts[key]

    def event(self, event: Event, field: str) -> Value:
        """The flow is that of all the inlets, so that no method can overlook one."""
        if field == "flow" and self._study.unit.inlets:
            return self._flow_of_all_inlets(event)
        if (
            field == "recycle_flow"
            and event.recycle_flow is None
            and not self._study.unit.has_recycle
        ):
            return self.fact(EMPTY, "m3/s", "The unit has no recycle stream", "unit/has_recycle")
        if known := self._asked.get(key := ("event", event.date, field)):
            return known
        value = self._field(event, field, str(event.date), f"event/{event.date}", event.source)
        return self._asked.setdefault(key, value)

    def reading(self, event: Event, zone: int, field: str) -> Value:
        """A zone's reading that day; else the event's for all zones, or the zone's usual air rate."""
        reading = event.reading(zone)
        if getattr(reading, field) is None:
            if field in ("temperature", "biomass") and getattr(event, field) is not None:
                return self.event(event, field)
            if field == "submerged_air":
                return self.zone(zone, "vent_rate" if self._zones[zone - 1].covered else field)
        if known := self._asked.get(key := ("reading", event.date, zone, field)):
            return known
        place = f"event/{event.date}/zone/{zone}"
        value = self._field(reading, field, f"zone {zone}, {event.date}", place, event.source)
        return self._asked.setdefault(key, value)

    def sample(self, event: Event, sample: Sample, compound: Compound, tag: str = "") -> Value:
        """One result in mg/L. A non-detect counts at the facility's minimum measurement level."""
        day = event.date.isoformat()
        label = f"{compound.name}, {location_name(sample.location)}, {day}{tag}"
        place = f"event/{day}/sample/{sample.location}/{compound.key}"
        notes = [sample.qualifier and f"Qualifier {sample.qualifier}", sample.method, sample.source]
        if sample.detected:
            return self.fact(
                sample.value, "mg/L", label, place, "; ".join(filter(None, notes)), "lab"
            )
        level = self._study.facility.non_detect_level
        limit = getattr(sample, level)
        if limit is None:
            label = f"The {NON_DETECT_LEVELS[level]} of the non-detect: {label}"
        notes.insert(0, f"Not detected: counted at the {NON_DETECT_LEVELS[level]}")
        return self.fact(limit, "mg/L", label, place, "; ".join(filter(None, notes)), "non-detect")
