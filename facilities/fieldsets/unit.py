"""The forms of a treatment unit and its parts."""

import datetime
from typing import Any

from django import forms
from django.core.exceptions import ValidationError

from facilities.compounds import compound_choices, compounds_for
from facilities.fieldsets.base import Layout, RecordFieldset
from facilities.fieldsets.rows import ConcentrationsInput, SpikesInput
from facilities.models import (
    Determination,
    Facility,
    PastZone,
    Recovery,
    Stream,
    TreatmentUnit,
    Zone,
    ZoneReading,
)
from facilities.models.event import location_label
from facilities.zone_history import ZoneHistory


class DateInput(forms.DateField):
    """The browser's date picker, which posts ISO dates. Nothing ambiguous is accepted."""

    def __init__(self, **options: Any) -> None:
        widget = forms.DateInput({"type": "date"}, format="%Y-%m-%d")
        super().__init__(widget=widget, input_formats=["%Y-%m-%d"], **options)

    def validate(self, value: datetime.date | None) -> None:
        super().validate(value)
        if value and not 1970 <= value.year <= 2100:
            raise ValidationError("Check the year.")


def check_change_date(facility: Facility, field: str, day: datetime.date) -> None:
    """Tomorrow is allowed, so that today's samples can keep the unit as it was."""
    if facility.is_future(day - datetime.timedelta(1)):
        raise ValidationError(
            {field: "Record a change once it is made. The latest date is tomorrow."}
        )


class UnitFieldset(RecordFieldset):
    layout = (
        ("", "", ("name", "kind", "description", "has_recycle")),
        ("Outline", "Needed only to judge mixing and the number of zones.", ("length", "width")),
    )

    class Meta(RecordFieldset.Meta):
        model = TreatmentUnit
        fields = ("name", "kind", "description", "has_recycle", "length", "width")

    def clean_name(self) -> str:
        name = self.cleaned_data["name"]
        others = self.facility.units.exclude(pk=self.instance.pk)
        if name != self.instance.name and others.filter(name__iexact=name).exists():
            raise ValidationError("The facility already has a unit of this name.")
        return name


_ZONE_LAYOUT = (
    ("", "", ("name", "area", "depth", "volume", "fetch", "backmix")),
    (
        "Surface aerators",
        "Where the rating or the impeller is left blank, the forms use customary values as defaults.",
        (
            "aerators",
            "aerator_power",
            "turbulent_area",
            "oxygen_rating",
            "impeller_diameter",
            "impeller_speed",
        ),
    ),
    ("Submerged air", "", ("has_submerged_air", "submerged_air")),
    ("Cover", "", ("covered", "vent_rate")),
)
ZONE_FIELDS = tuple(name for *_, names in _ZONE_LAYOUT for name in names)


class ZoneFieldset(RecordFieldset):
    layout: Layout = _ZONE_LAYOUT

    class Meta(RecordFieldset.Meta):
        model = Zone
        fields = ZONE_FIELDS

    def adapt(self) -> None:
        self.fields["oxygen_rating"].suffix = "lb O₂/hp-hr"  # type: ignore[attr-defined]

    def example(self) -> Zone | None:
        return self.instance.unit.zones.last()

    def check(self, values: dict[str, Any]) -> None:
        for tick, rate in (("has_submerged_air", "submerged_air"), ("covered", "vent_rate")):
            if values.get(rate) and values[rate].number and values.get(tick) is False:
                self.add_error(rate, f"Tick “{self.fields[tick].label}”, or leave this blank.")
        area, each = values.get("area"), values.get("turbulent_area")
        if area and each and each.to("m2") * values.get("aerators", 0) > area.to("m2") > 0:
            self.add_error("turbulent_area", "Together these would be larger than the zone.")

    def warnings(self) -> dict[str, str]:
        zone, found = self.instance, super().warnings()
        if zone.aerator_power and not zone.aerators:
            found["aerators"] = "A power is given, but no aerators: the zone counts as quiescent."
        if zone.number == 1 and zone.backmix:
            found["backmix"] = "The first zone has no zone before it, so this is normally 0."
        if zone.area and zone.depth and zone.volume:
            ratio = zone.volume.to("m3") / zone.area.to("m2") / zone.depth.to("m")
            if not 1 / 3 < ratio < 1.5:
                found["volume"] = "This is far from area × depth. Check all three and their units."
        busiest = ZoneReading.objects.filter(
            event__unit=zone.unit,
            event__date__gte=ZoneHistory(zone.unit).first_day(zone),
            event__date__lt=getattr(zone, "until", datetime.date.max),
            zone=zone.number,
            aerators_running__gt=zone.aerators,
        )
        if reading := busiest.order_by("event__date").last():
            found["aerators"] = (
                f"An event has {reading.aerators_running} running in this zone, on {reading.event.date}. "
                "If aerators were taken out, the change needs a date after that day."
            )
        return found


class PastZoneFieldset(ZoneFieldset):
    until = DateInput(label="Changed on", help_text="The first day on which it was no longer so.")
    layout = (("", "", ("until",)), *_ZONE_LAYOUT)

    class Meta(RecordFieldset.Meta):
        model = PastZone
        fields = ("until", *ZONE_FIELDS)

    def check(self, values: dict[str, Any]) -> None:
        super().check(values)
        if "until" in values:
            check_change_date(self.facility, "until", values["until"])


class StreamFieldset(RecordFieldset):
    class Meta(RecordFieldset.Meta):
        model = Stream
        fields = ("name", "group", "flow", "method_305", "concentrations", "pretreated", "table_8")

    def adapt(self) -> None:
        self.fields["concentrations"] = ConcentrationsInput(compounds_for(self.facility))


class RecoveryFieldset(RecordFieldset):
    layout = (
        ("", "", ("compound", "method", "matrix", "spikes")),
        (
            "Correction",
            "Results of this compound, measured by this method at the ticked locations, are "
            "divided by the mean recovery. Tick none to keep the study without applying it.",
            ("locations", "apply_fm"),
        ),
        ("Conditions of Appendix D", "", ("plan", "epa_method", "spiked_at_sampling")),
    )

    class Meta(RecordFieldset.Meta):
        model = Recovery
        fields = (
            "compound",
            "method",
            "matrix",
            "spikes",
            "locations",
            "apply_fm",
            "plan",
            "epa_method",
            "spiked_at_sampling",
        )

    def adapt(self) -> None:
        unit = self.instance.unit
        compounds = [("", "Choose…"), *compound_choices(compounds_for(self.facility))]
        zones = [f"zone-{zone.number}" for zone in unit.zones.all()]
        inlets = [inlet.location for inlet in unit.inlets.all()]
        usual = ["inlet", *inlets, *["recycle"] * unit.has_recycle, *zones, "outlet"]
        locations = dict.fromkeys(usual + self.instance.locations)
        self.fields["compound"] = forms.ChoiceField(label="Compound", choices=compounds)
        self.fields["method"].help_text = "Spelled as it is on the results."
        self.fields["spikes"] = SpikesInput()
        self.fields["locations"] = forms.MultipleChoiceField(
            label="Apply at",
            required=False,
            choices=[(location, location_label(location)) for location in locations],
            widget=forms.CheckboxSelectMultiple,
        )

    def check(self, values: dict[str, Any]) -> None:
        others = self.instance.unit.recoveries.exclude(pk=self.instance.pk).filter(
            compound=values.get("compound"), method__iexact=values.get("method")
        )
        taken = {location for other in others for location in other.locations}
        if twice := sorted(taken & set(values.get("locations", ()))):
            where = ", ".join(map(location_label, twice))
            self.add_error("locations", f"Another study already corrects these results: {where}.")


class PaperDeterminationFieldset(RecordFieldset):
    outcome = forms.ChoiceField(
        label="The unit was found to be",
        widget=forms.RadioSelect,
        choices=[
            ("enhanced", "Thoroughly mixed, and an enhanced biological treatment unit"),
            ("mixed", "Thoroughly mixed, but not enhanced"),
            ("unmixed", "Not thoroughly mixed"),
        ],
    )
    reference = forms.CharField(
        max_length=500, help_text="The letter, permit condition or report, and who approved it."
    )
    date = DateInput(label="Date of the approval")
    field_order = ("outcome",)

    class Meta(RecordFieldset.Meta):
        model = Determination
        fields = ("reference", "date")

    def check(self, values: dict[str, Any]) -> None:
        if "date" in values and self.facility.is_future(values["date"]):
            self.add_error("date", "This date is in the future.")
        self.instance.data |= {
            "thoroughly_mixed": values.get("outcome") != "unmixed",
            "enhanced": values.get("outcome") == "enhanced",
        }
