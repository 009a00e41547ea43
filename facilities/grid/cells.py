"""The cells of an event's conditions and zone readings."""

from dataclasses import dataclass
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.text import capfirst

from accounts.models import User
from facilities import changes, daily_log
from facilities.event_edits import set_event_field, set_inlet_flow
from facilities.grid.logged import correct_log
from facilities.inputs import read_count, read_number, read_quantity, usual_unit
from facilities.models import Change, Event, InletReading, PastZone, Sample, ZoneReading
from facilities.models.event import location_label
from facilities.models.fields import QuantityField
from facilities.zone_history import ZoneHistory
from measures.numbers import exact
from measures.units import Quantity, pretty


class Grid:
    """An event with everything that its cells read, kept up to date as they are written."""

    def __init__(self, event: Event) -> None:
        self.event = event
        self.unit = event.unit
        self.facility = event.unit.facility
        self.zones = {zone.number: zone for zone in ZoneHistory(self.unit).on(event.date)}
        self.readings = {reading.zone: reading for reading in event.zones.all()}
        self.inlets = {inlet.number: inlet for inlet in self.unit.inlets.all()}
        self.inlet_flows = {r.inlet: r.flow for r in event.inlets.all()} if self.inlets else {}
        self.logged = daily_log.logged_for(event)
        # compound -> (location, run, replicate) -> result
        self.samples: dict[str, dict[tuple[str, int, int], Sample]] = {}
        for sample in event.samples.all():
            column = self.samples.setdefault(sample.compound, {})
            column[sample.location, sample.run, sample.replicate] = sample
        self.samples_at_first = {key: list(column.values()) for key, column in self.samples.items()}

    @property
    def basis(self) -> str:
        """What the cells' names and texts mean. A page made on another basis may not save."""
        zones = " ".join(
            f"{'past-' * isinstance(zone, PastZone)}{zone.pk}" for zone in self.zones.values()
        )
        inlets = "".join(f" inlet-{inlet.pk}" for inlet in self.inlets.values())
        return f"{self.facility.non_detect_level} {zones}{inlets}".strip()

    def label_of(self, location: str) -> str:
        """Inlets are told apart where there are several."""
        named = {inlet.location: str(inlet) for inlet in self.inlets.values()}
        return (named and named | {"inlet": "Inlet 1"}).get(location) or location_label(location)


@dataclass(frozen=True, slots=True)
class Content:
    text: str = ""
    unit: str = ""

    @classmethod
    def of(cls, value: object, prefix: str = "") -> "Content":
        if isinstance(value, Quantity):
            return cls(prefix + exact(value.number), value.unit)
        if isinstance(value, float):
            return cls(exact(value))
        if isinstance(value, bool):
            return cls("yes" if value else "")
        return cls("" if value is None else str(value).replace("\r\n", "\n"))

    def __str__(self) -> str:
        return f"{self.text} {pretty(self.unit)}".strip()


class Waiting(Exception):
    """What was typed is fine, but has no record to be saved in yet."""


class Cell:
    name: str  # how the page and the server refer to it
    html_id: str
    label: str
    field: str
    grid: Grid

    def read(self) -> Content:
        raise NotImplementedError

    def write(self, typed: Content, user: User) -> None:
        """Raises ValidationError, and then has changed nothing."""
        raise NotImplementedError

    def warning(self) -> str:
        return ""

    def hint(self) -> str:
        """A few letters to show in the cell, beside its content."""
        return ""

    def history(self) -> models.QuerySet[Change]:
        return changes.history(self.grid.event).filter(**self.logged_as())

    def logged_as(self) -> dict[str, str]:
        """Filters that pick this cell's entries out of the event's history."""
        raise NotImplementedError


class FieldCell(Cell):
    """A field of the event, or of a zone's reading."""

    def __init__(self, grid: Grid, field: str, zone: int | None = None) -> None:
        self.grid, self.field, self.zone = grid, field, zone
        model: Any = ZoneReading if zone else Event
        self.model_field = model._meta.get_field(field)
        self.title = "pH" if field == "ph" else str(capfirst(self.model_field.verbose_name))
        self.kind = self.model_field.kind if isinstance(self.model_field, QuantityField) else ""
        self.is_tick = isinstance(self.model_field, models.BooleanField)
        self.name = f"zone/{zone}/{field}" if zone else f"event/{field}"
        self.html_id = f"zone-{zone}-{field}" if zone else field
        self.label = f"Zone {zone}, {self.model_field.verbose_name}" if zone else self.title
        if field == "flow" and grid.inlets:
            self.label = "Flow of inlet 1"

    def value(self) -> Any:
        record = self.grid.readings.get(self.zone) if self.zone else self.grid.event
        return self._from_the_log() or getattr(record, self.field, None)

    def _from_the_log(self) -> Quantity | None:
        grid = self.grid
        if self.name != f"event/{self.field}":
            return None
        return daily_log.taken_from_log(grid.event, grid.readings.values(), grid.logged).get(
            self.field
        )

    def hint(self) -> str:
        return "log" if self._from_the_log() else ""

    def usual_unit(self) -> str:
        return usual_unit(self.kind, self.grid.facility.preferred_units, self.model_field.units)

    def read(self) -> Content:
        return Content.of(self.value())

    def write(self, typed: Content, user: User) -> None:
        grid, value = self.grid, self._parse(typed)
        if self.zone is None and self.field in grid.logged:
            only_in_the_log = correct_log(grid.event, self.field, value, user)
            grid.logged = daily_log.logged_for(grid.event)
            if only_in_the_log:
                return
        saved = set_event_field(grid.event, self.field, value, user, zone=self.zone)
        if isinstance(saved, Event):
            self.grid.event = saved
        else:
            self.grid.readings[saved.zone] = saved
            self.grid.event.refresh_from_db(fields=["source", "version"])

    def _parse(self, typed: Content) -> object:
        if self.is_tick:
            return bool(typed.text)
        if isinstance(self.model_field, models.TextField):
            if len(typed.text) > (limit := self.model_field.max_length or 0):
                raise ValidationError(f"Keep this to {limit:,} characters.")
            return typed.text
        if not typed.text:
            return None
        if self.kind:
            return read_quantity(typed.text, typed.unit, self.kind)
        if isinstance(self.model_field, models.FloatField):
            return read_number(typed.text)
        return read_count(typed.text)

    def warning(self) -> str:
        value, zone = self.value(), self.grid.zones.get(self.zone or 0)
        if self.field == "aerators_running" and zone and (value or 0) > zone.aerators:
            return f"Zone {zone.number} has only {zone.aerators} installed."
        is_recycling = self.field == "recycle_flow" and value and value.number
        if is_recycling and not self.grid.unit.has_recycle:
            return "The unit is described as having no recycle stream."
        return ""

    def logged_as(self) -> dict[str, str]:
        if self.zone:
            return {"label": str(ZoneReading(zone=self.zone))}
        return {"record__startswith": "facilities.event:", "after__contains": f'"{self.field}"'}


class InletFlowCell(FieldCell):
    def __init__(self, grid: Grid, inlet: int) -> None:
        super().__init__(grid, "flow")
        self.inlet, self.name, self.html_id = inlet, f"inlet/{inlet}/flow", f"inlet-{inlet}-flow"
        self.title = self.label = f"Flow of inlet {inlet}: {grid.inlets[inlet].name}".removesuffix(
            ": "
        )

    def value(self) -> Any:
        return self.grid.inlet_flows.get(self.inlet)

    def write(self, typed: Content, user: User) -> None:
        flow = read_quantity(typed.text, typed.unit, self.kind) if typed.text else None
        self.grid.inlet_flows[self.inlet] = set_inlet_flow(
            self.grid.event, self.inlet, flow, user
        ).flow
        self.grid.event.refresh_from_db(fields=["source", "version"])

    def logged_as(self) -> dict[str, str]:
        return {"label": str(InletReading(inlet=self.inlet))}
