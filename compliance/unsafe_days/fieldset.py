"""The one screen of an unsafe day. It adds to the day's event, and never overwrites it."""

import datetime
import math
from dataclasses import dataclass
from typing import Any

from django import forms
from django.core.exceptions import ValidationError

from compliance.conditions import ConditionsFieldset, zone_field
from facilities.inputs import QuantityInput
from facilities.models.fields import check_quantity
from forms_engine.core.study.inputs import Event, Facility, Sample, TreatmentUnit, inlet_location
from forms_engine.methods.limits.subpart_s.condensates import credited_inlets
from forms_engine.methods.limits.subpart_s.verdict import OTHER_HAP, first_quarter_test
from measures.compounds import METHANOL
from measures.units import Quantity

_DATE = "%Y-%m-%d"
_OTHERS = {"acetaldehyde": "Acetaldehyde", "mek": "MEK", "propionaldehyde": "Propionaldehyde"}


def _results(unit: TreatmentUnit, subpart_s: bool) -> dict[str, tuple[str, str, str]]:
    """Field: (label, location, compound). An inlet that shares inlet 1's feed needs none."""
    feeds = [inlet for inlet in unit.inlet_numbers if not unit.shares_feed(inlet)]
    named = {n: f"inlet {n}" if unit.inlets else "the inlet" for n in feeds}
    found = {(at := inlet_location(n)): (f"Methanol at {named[n]}", at, METHANOL) for n in feeds}
    found["outlet"] = ("Methanol at the outlet", "outlet", METHANOL)
    if unit.has_recycle:
        found["recycle"] = ("Methanol in the recycle", "recycle", METHANOL)
    credited = credited_inlets(unit) or feeds
    for n in (n for n in feeds if subpart_s and n in credited):
        for key, name in _OTHERS.items():
            field = key if n == 1 else f"{key}-{n}"
            found[field] = (f"{name} at {named[n]}", inlet_location(n), OTHER_HAP[key])
    return found


@dataclass(frozen=True)
class LabResult:
    amount: Quantity  # of a non-detect, its limit
    detected: bool = True

    def __str__(self) -> str:
        return f"{'' if self.detected else '<'}{self.amount.shown()}"


class _ResultInput(QuantityInput):
    def clean(self, value: Any) -> LabResult | None:
        text, unit = value[0].strip(), value[1]
        if text.upper().replace(".", "") in ("ND", "BDL", "<"):
            raise ValidationError("Give a non-detect with its limit, such as <0.5.")
        amount = self.to_python((text.removeprefix("<"), unit))
        if amount is None:
            return None
        if amount.number == 0:
            raise ValidationError(
                "A result is never zero. Give a non-detect with its limit, such as <0.5."
            )
        check_quantity(amount, "concentration", positive=True)
        return LabResult(amount, not text.startswith("<"))


def _same(one: Any, other: Any) -> bool:
    if isinstance(one, LabResult) and isinstance(other, LabResult):
        return one.detected == other.detected and _same(one.amount, other.amount)
    if isinstance(one, Quantity) and isinstance(other, Quantity):
        return math.isclose(one.to(other.unit), other.number, rel_tol=1e-9)
    return bool(one == other)


def read_date(text: str) -> datetime.date | None:
    try:
        return datetime.datetime.strptime(text.strip(), _DATE).date()
    except ValueError:
        return None


class UnsafeDayFieldset(ConditionsFieldset):
    date = forms.DateField(
        label="Date",
        input_formats=[_DATE],
        widget=forms.DateInput({"type": "date", "class": "form-control"}, format=_DATE),
    )
    reason = forms.CharField(
        label="Why the zones could not be sampled safely",
        max_length=2000,
        error_messages={"required": "Give the reason, such as high wind or ice."},
        widget=forms.TextInput({"class": "form-control"}),
    )

    def __init__(
        self, data: Any, facility: Facility, unit: TreatmentUnit, event: Event | None, system: str
    ) -> None:
        super().__init__(
            data, unit, by_mass=facility.limit.option.startswith("s-mass"), system=system
        )
        self.facility = facility
        self.subpart_s = facility.limit.is_subpart_s
        self.results = _results(unit, self.subpart_s)
        self.result_names = list(self.results)
        self.further_flows = {f"inlet-{n}-flow": n for n in unit.inlet_numbers[1:]}
        for name, inlet in self.further_flows.items():
            self.add_quantity(name, f"Flow of inlet {inlet}", "flow", False)
        for name, (label, _, _) in self.results.items():
            self.fields[name] = _ResultInput(kind="concentration", label=label, required=False)
            self.fields[name].widget.attrs["inputmode"] = "text"
        if event is not None:
            self.note_recorded(event)
            self._note_results(event)
            flows = {name: event.inlet_flow(n) for name, n in self.further_flows.items()}
            self.recorded |= {name: flow for name, flow in flows.items() if flow is not None}
            self.hint_at_recorded("On record:")

    def _note_results(self, event: Event) -> None:
        for name in self.result_names:
            found = [s for s in event.samples if (s.location, s.compound) == self.results[name][1:]]
            if found:
                self.recorded[name] = (
                    self._as_result(found[0]) if len(found) == 1 else f"{len(found)} results"
                )

    def _as_result(self, sample: Sample) -> LabResult | str:
        amount = (
            sample.value if sample.detected else getattr(sample, self.facility.non_detect_level)
        )
        return LabResult(amount, sample.detected) if amount else "a result without a number"

    def day_fields(self) -> list[forms.BoundField]:
        flow, *rest = super().day_fields()
        return [flow, *(self[name] for name in self.further_flows), *rest]

    def result_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self.result_names]

    def clean_date(self) -> datetime.date:
        day: datetime.date = self.cleaned_data["date"]
        if day.year < 1990:
            raise ValidationError("Check the year.")
        return day

    def clean(self) -> dict[str, Any]:
        if "date" not in self.cleaned_data:
            return self.cleaned_data
        for name in self._needed():
            if not self._has(name):
                self.add_error(name, "Enter this value.")
        zones = range(1, len(self.unit.zones) + 1)
        for name in ("temperature", "biomass"):
            own = [zone_field(zone, name) for zone in zones]
            if not self._has(name) and not all(map(self._has, own)):
                self.add_error(name, "Enter one value for all zones, or one for each zone.")
            elif (
                self.cleaned_data.get(name)
                and name not in self.recorded
                and all(n in self.recorded for n in own)
            ):
                self.add_error(
                    name,
                    "Every zone has its own value on record, so this would not be used. Clear it.",
                )
        for name, recorded in self.recorded.items():
            typed = self.cleaned_data.get(name)
            if typed is not None and not _same(typed, recorded):
                message = "The day's event or log already has another value. Clear this field to use that one, or correct it there."
                self.add_error(name, message)
        return self.cleaned_data

    def _has(self, name: str) -> bool:
        return (
            name in self.recorded or name in self.errors or self.cleaned_data.get(name) is not None
        )

    def _needed(self) -> list[str]:
        names = [field.name for field in self.day_fields()]
        names += [name for name in self.fields if name.endswith("aerators_running")]
        if "results_later" in self.data:
            return names
        spared: set[str] = set()
        others = {name for name, (*_, key) in self.results.items() if key != METHANOL}
        if first_quarter_test(self.unit, self.cleaned_data["date"]) and not any(
            map(self._has, others)
        ):
            spared |= others
        streams = {name: inlet_location(n) for name, n in self.further_flows.items()}
        for field, location in (streams | {"recycle_flow": "recycle"}).items():
            flow = self.cleaned_data.get(field) or self.recorded.get(field)
            if flow and flow.number == 0:
                spared |= {name for name, (_, at, _) in self.results.items() if at == location}
        return names + [name for name in self.result_names if name not in spared]
