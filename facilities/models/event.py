"""One day's sampling: the operating conditions and the laboratory's results."""

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator, RegexValidator
from django.db import models
from django.urls import reverse

from facilities.models.base import Record, reference
from facilities.models.facility import compound_key
from facilities.models.fields import LocalTimeField, QuantityField
from facilities.models.unit import INLET_NUMBERS, ZONE_NUMBERS, TreatmentUnit, UnitPart, ZoneState
from measures.compounds import listed_compounds

MAX_REPEATS = 999
_REPEATS = (MinValueValidator(1), MaxValueValidator(MAX_REPEATS))
_OFF_SCALE = "A pH is between 0 and 14."
_PH_SCALE = (MinValueValidator(0, _OFF_SCALE), MaxValueValidator(14, _OFF_SCALE))
location_name = RegexValidator(
    r"\A(inlet(-[2-5])?|recycle|outlet|(zone|vent)-([1-9]|10))\Z",
    "A location is inlet, inlet-N, recycle, outlet, zone-N or vent-N.",
)


def location_label(location: str) -> str:
    return location.replace("vent-", "vent of zone ").replace("-", " ").capitalize()


class Event(UnitPart):
    unit = models.ForeignKey(TreatmentUnit, models.CASCADE, related_name="events")
    date = models.DateField()
    flow = QuantityField("wastewater flow", kind="flow", positive=True)
    recycle_flow = QuantityField(kind="flow")
    wind = QuantityField(kind="speed")
    wind_height = QuantityField("anemometer height, if not 10 m", kind="length", positive=True)
    production = QuantityField("oven-dried pulp", kind="production")
    temperature = QuantityField("water temperature", kind="temperature")
    biomass = QuantityField("biomass (MLVSS)", kind="concentration")
    unsafe = models.BooleanField("unsafe to sample inside the unit", default=False)
    note = models.TextField(blank=True, max_length=5000)
    source = models.CharField(max_length=500, blank=True)
    source_url = models.CharField(max_length=200, blank=True)  # a path on this site

    class Meta:
        ordering = ("date",)
        verbose_name = "sampling event"
        constraints = (models.UniqueConstraint(fields=["unit", "date"], name="one_event_a_day"),)

    def __str__(self) -> str:
        return str(self.date)

    def get_absolute_url(self) -> str:
        return reverse("facilities:event", args=[self.unit.facility_id, self.unit_id, self.pk])


class EventPart(Record):
    event: "models.ForeignKey[Event, Event]"
    event_id: int

    class Meta:
        abstract = True

    def owning_facility_id(self) -> int:
        return self.event.unit.facility_id

    def part_of(self) -> str:
        return reference(Event, self.event_id)


class ZoneReading(EventPart):
    event = models.ForeignKey(Event, models.CASCADE, related_name="zones")
    zone = models.PositiveSmallIntegerField(validators=ZONE_NUMBERS)
    temperature = QuantityField(kind="temperature")
    biomass = QuantityField(kind="concentration")
    oxygen = QuantityField("dissolved oxygen", kind="concentration")
    aerators_running = models.PositiveSmallIntegerField(null=True, blank=True)
    submerged_air = QuantityField("air or vent rate", kind="gas flow")
    inaccessible = models.BooleanField(default=False)
    ph = models.FloatField("pH", null=True, blank=True, validators=_PH_SCALE)
    cod = QuantityField("COD", kind="concentration")
    dissolved_solids = QuantityField(kind="concentration")

    class Meta:
        ordering = ("zone",)
        constraints = (
            models.UniqueConstraint(fields=["event", "zone"], name="one_reading_per_zone"),
        )

    def __str__(self) -> str:
        return f"Zone {self.zone}"

    def check_against(self, zone: ZoneState) -> None:
        if (self.aerators_running or 0) > zone.aerators:
            message = f"Zone {zone.number} has only {zone.aerators} installed."
            raise ValidationError({"aerators_running": message})


class InletReading(EventPart):
    event = models.ForeignKey(Event, models.CASCADE, related_name="inlets")
    inlet = models.PositiveSmallIntegerField(validators=INLET_NUMBERS)
    flow = QuantityField(kind="flow")

    class Meta:
        ordering = ("inlet",)
        constraints = (
            models.UniqueConstraint(fields=["event", "inlet"], name="one_reading_per_inlet"),
        )

    def __str__(self) -> str:
        return f"Inlet {self.inlet}"


class Sample(EventPart):
    """One laboratory result. A non-detect has no value, and keeps its limits."""

    event = models.ForeignKey(Event, models.CASCADE, related_name="samples")
    location = models.CharField(max_length=10, validators=[location_name])
    compound = models.CharField(max_length=60, validators=[compound_key])
    value = QuantityField("result", kind="concentration")
    detected = models.BooleanField(default=True)
    run = models.PositiveSmallIntegerField(default=1, validators=_REPEATS)
    replicate = models.PositiveSmallIntegerField(default=1, validators=_REPEATS)
    qualifier = models.CharField(max_length=40, blank=True)
    mdl = QuantityField("detection limit", kind="concentration", positive=True)
    reporting_limit = QuantityField(kind="concentration", positive=True)
    method = models.CharField(max_length=100, blank=True)
    sampled_at = LocalTimeField(max_length=32, null=True, blank=True)
    source = models.CharField(max_length=500, blank=True)
    source_url = models.CharField(max_length=200, blank=True)  # a path on this site

    class Meta:
        ordering = ("location", "compound", "run", "replicate")
        verbose_name = "result"
        constraints = (
            models.UniqueConstraint(
                fields=["event", "location", "compound", "run", "replicate"],
                name="one_result_per_replicate",
            ),
        )

    def __str__(self) -> str:
        listed = listed_compounds().get(self.compound)
        parts = [location_label(self.location), listed.name if listed else self.compound]
        if (self.run, self.replicate) != (1, 1):
            parts.append(f"run {self.run}, replicate {self.replicate}")
        return ", ".join(parts)

    def clean(self) -> None:
        if not self.detected and self.value is not None:
            raise ValidationError({"value": "A non-detect has a limit, not a value."})
