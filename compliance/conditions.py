"""The fields for one day's operating conditions, which the unsafe day and what-if both ask for."""

from functools import partial
from typing import Any

from django import forms
from django.core.exceptions import ValidationError

from facilities.inputs import CountInput, QuantityInput
from facilities.models.fields import check_quantity
from forms_engine.core.study.inputs import Event, TreatmentUnit
from measures.units import Quantity

# Field of an Event: (label, kind of unit, must be above zero).
EVENT_FIELDS = {
    "flow": ("Wastewater flow", "flow", True),
    "recycle_flow": ("Recycle flow", "flow", False),
    "production": ("Oven-dried pulp", "production", True),
    "wind": ("Wind at 10 m", "speed", False),
    "temperature": ("Temperature", "temperature", False),
    "biomass": ("Biomass (MLVSS)", "concentration", True),
}
BY_ZONE = ("temperature", "biomass", "aerators_running")


def zone_field(zone: int, name: str) -> str:
    return f"zone-{zone}-{name}"


class ConditionsFieldset(forms.Form):
    """`recorded` holds what the day's event already has, by field name."""

    def __init__(self, data: Any, unit: TreatmentUnit, *, by_mass: bool, system: str) -> None:
        super().__init__(data, auto_id="%s")
        self.unit, self.system = unit, system
        self.recorded: dict[str, Any] = {}
        self.wind_height: Quantity | None = None
        absent = {"recycle_flow": not unit.has_recycle, "production": not by_mass}
        self.event_names = [name for name in EVENT_FIELDS if not absent.get(name)]
        for name in self.event_names:
            label, kind, positive = EVENT_FIELDS[name]
            label = "Flow of inlet 1" if name == "flow" and unit.inlets else label
            self.add_quantity(
                name, f"{label}, all zones" if name in BY_ZONE else label, kind, positive
            )
        for number, zone in enumerate(unit.zones, 1):
            for name in ("temperature", "biomass"):
                label, kind, positive = EVENT_FIELDS[name]
                self.add_quantity(
                    zone_field(number, name), f"{label}, zone {number}", kind, positive
                )
            if zone.aerators:
                self.fields[zone_field(number, "aerators_running")] = CountInput(
                    label=f"Aerators running, zone {number}",
                    required=False,
                    suffix=f"of {zone.aerators}",
                    validators=[partial(_at_most, zone.aerators)],
                )

    def add_quantity(self, name: str, label: str, kind: str, positive: bool) -> None:
        check = partial(check_quantity, kind=kind, positive=positive)
        field = QuantityInput(kind=kind, label=label, required=False, validators=[check])
        field.prefer(self.system)
        self.fields[name] = field

    def note_recorded(self, event: Event) -> None:
        self.wind_height = event.wind_height
        found = {name: getattr(event, name) for name in self.event_names}
        for reading in event.zones:
            found |= {zone_field(reading.zone, name): getattr(reading, name) for name in BY_ZONE}
        self.recorded |= {n: v for n, v in found.items() if v is not None and n in self.fields}

    def hint_at_recorded(self, words: str) -> None:
        for name, value in self.recorded.items():
            shown = value.shown() if isinstance(value, Quantity) else value
            if name == "wind" and self.wind_height:
                shown = f"{shown}, measured at {self.wind_height.shown()}"
            self[name].help_text = f"{words} {shown}"

    def typed_for_event(self) -> dict[str, Any]:
        typed = {name: self.cleaned_data.get(name) for name in self.event_names}
        return {name: value for name, value in typed.items() if value is not None}

    def typed_for_zones(self) -> dict[int, dict[str, Any]]:
        return {
            zone: {
                name: value
                for name in BY_ZONE
                if (value := self.cleaned_data.get(zone_field(zone, name))) is not None
            }
            for zone in range(1, len(self.unit.zones) + 1)
        }

    def day_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self.event_names if name not in BY_ZONE]

    def zone_rows(self) -> list[tuple[str, list[forms.BoundField | None]]]:
        names = [("All zones", list(BY_ZONE))] + [
            (f"Zone {zone}", [zone_field(zone, name) for name in BY_ZONE])
            for zone in range(1, len(self.unit.zones) + 1)
        ]
        return [(head, [self[n] if n in self.fields else None for n in row]) for head, row in names]


def _at_most(installed: int, running: int) -> None:
    if running > installed:
        raise ValidationError(f"The zone has only {installed} installed.")
