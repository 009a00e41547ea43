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
from forms_engine.core.study.inputs import Event, Facility, Sample, TreatmentUnit
from forms_engine.methods.limits.subpart_s.verdict import OTHER_HAP, first_quarter_test
from measures.compounds import METHANOL
from measures.units import Quantity

_DATE = "%Y-%m-%d"
# Field: (label, location, compound).
RESULTS = {
    "inlet": ("Methanol at the inlet", "inlet", METHANOL),
    "outlet": ("Methanol at the outlet", "outlet", METHANOL),
    "recycle": ("Methanol in the recycle", "recycle", METHANOL),
    "acetaldehyde": ("Acetaldehyde at the inlet", "inlet", OTHER_HAP["acetaldehyde"]),
    "mek": ("MEK at the inlet", "inlet", OTHER_HAP["mek"]),
    "propionaldehyde": ("Propionaldehyde at the inlet", "inlet", OTHER_HAP["propionaldehyde"]),
}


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
        self.subpart_s = facility.limit.option.startswith("s-")
        absent = {"recycle": not unit.has_recycle} | dict.fromkeys(OTHER_HAP, not self.subpart_s)
        self.result_names = [name for name in RESULTS if not absent.get(name)]
        for name in self.result_names:
            self.fields[name] = _ResultInput(
                kind="concentration",
                label=RESULTS[name][0].replace(
                    "the inlet", "inlet 1" if unit.inlets else "the inlet"
                ),
                required=False,
            )
            self.fields[name].widget.attrs["inputmode"] = "text"
        if event is not None:
            self.note_recorded(event)
            self._note_results(event)
            self.hint_at_recorded("On record:")

    def _note_results(self, event: Event) -> None:
        for name in self.result_names:
            found = [s for s in event.samples if (s.location, s.compound) == RESULTS[name][1:]]
            if found:
                self.recorded[name] = (
                    self._as_result(found[0]) if len(found) == 1 else f"{len(found)} results"
                )

    def _as_result(self, sample: Sample) -> LabResult | str:
        amount = (
            sample.value if sample.detected else getattr(sample, self.facility.non_detect_level)
        )
        return LabResult(amount, sample.detected) if amount else "a result without a number"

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
                message = "The day's event already has another value. Clear this field to use that one, or correct it on the event's page."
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
        if first_quarter_test(self.unit, self.cleaned_data["date"]) and not any(
            map(self._has, OTHER_HAP)
        ):
            spared |= OTHER_HAP.keys()
        recycle = self.cleaned_data.get("recycle_flow") or self.recorded.get("recycle_flow")
        if recycle and recycle.number == 0:
            spared.add("recycle")
        return names + [name for name in self.result_names if name not in spared]
