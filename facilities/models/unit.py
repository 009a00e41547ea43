"""A treatment unit, its zones, and what has been established about it."""

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.urls import reverse

from facilities.models.base import Record, reference
from facilities.models.facility import Facility, compound_key
from facilities.models.fields import QuantityField, above_zero, not_negative, statement
from measures.compounds import listed_compounds
from measures.units import Quantity

MAX_ZONES = 10
MAX_INLETS = 5
INLET_NUMBERS = (MinValueValidator(2), MaxValueValidator(MAX_INLETS))
ZONE_NUMBERS = (MinValueValidator(1), MaxValueValidator(MAX_ZONES))


class TreatmentUnit(Record):
    facility = models.ForeignKey(Facility, models.CASCADE, related_name="units")
    name = models.CharField(max_length=200)
    kind = models.CharField(
        max_length=24,
        default="other",
        choices=[
            ("stabilization-basin", "Aerated stabilization basin"),
            ("activated-sludge", "Activated sludge"),
            ("other", "Other"),
        ],
    )
    description = models.TextField(blank=True, max_length=5000)
    has_recycle = models.BooleanField("has a recycle stream", default=False)
    length = QuantityField(kind="length", positive=True, help_text="Along the flow.")
    width = QuantityField(kind="length", positive=True)
    inlet_1_regulated = models.BooleanField(
        "inlet 1 carries regulated condensates", null=True, blank=True
    )
    purpose = models.TextField("purpose of the test", blank=True, max_length=5000)
    process = models.TextField("process description", blank=True, max_length=5000)
    sampling_sites = models.TextField(blank=True, max_length=5000)
    methods = models.TextField("sampling and analysis procedures", blank=True, max_length=5000)
    quality_assurance = models.TextField(
        "quality assurance procedures", blank=True, max_length=5000
    )

    class Meta:
        ordering = ("name", "pk")

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("facilities:unit", args=[self.facility_id, self.pk])

    def owning_facility_id(self) -> int:
        return self.facility_id


class UnitPart(Record):
    unit: "models.ForeignKey[TreatmentUnit, TreatmentUnit]"
    unit_id: int

    class Meta:
        abstract = True

    def owning_facility_id(self) -> int:
        return self.unit.facility_id

    def part_of(self) -> str:
        return reference(TreatmentUnit, self.unit_id)


class ZoneState(UnitPart):
    """A zone's size and equipment, now or in some earlier period."""

    number = models.PositiveSmallIntegerField(validators=ZONE_NUMBERS)
    name = models.CharField(max_length=100, blank=True)
    area = QuantityField("surface area", kind="area", positive=True)
    depth = QuantityField(kind="length", positive=True)
    volume = QuantityField(kind="volume", positive=True, help_text="Area × depth unless given.")
    fetch = QuantityField(
        kind="length", positive=True, help_text="The effective diameter unless given."
    )
    aerators = models.PositiveSmallIntegerField("surface aerators installed", default=0)
    aerator_power = QuantityField("power of each", kind="power", positive=True)
    turbulent_area = QuantityField(
        "turbulent area of each",
        kind="area",
        positive=True,
        units=("ft2", "m2"),
        help_text="From EPA's table unless given.",
    )
    oxygen_rating = models.FloatField(
        "oxygen transfer rating", null=True, blank=True, validators=[above_zero]
    )
    impeller_diameter = QuantityField(kind="length", positive=True, units=("ft", "cm"))
    impeller_speed = QuantityField(kind="rotation", positive=True)
    has_submerged_air = models.BooleanField(default=False)
    submerged_air = QuantityField("usual air flow", kind="gas flow")
    backmix = models.FloatField(
        "backmix ratio",
        null=True,
        blank=True,
        validators=[not_negative],
        help_text="Backflow to the zone before, as a multiple of the total flow.",
    )
    covered = models.BooleanField("covered and vented", default=False)
    vent_rate = QuantityField("usual vent rate", kind="gas flow")

    class Meta:
        abstract = True

    def __str__(self) -> str:
        plain = f"Zone {self.number}"
        return plain if self.name in ("", plain) else f"{plain}: {self.name}"


class Zone(ZoneState):
    """A zone as it is now. Change these only through `facilities.zones`."""

    unit = models.ForeignKey(TreatmentUnit, models.CASCADE, related_name="zones")

    class Meta:
        ordering = ("number",)
        constraints = (
            models.UniqueConstraint(fields=["unit", "number"], name="one_zone_per_number"),
        )


class Inlet(UnitPart):
    """One of the inlets from number 2 on. Add and remove them through `facilities.inlets`."""

    unit = models.ForeignKey(TreatmentUnit, models.CASCADE, related_name="inlets")
    number = models.PositiveSmallIntegerField(validators=INLET_NUMBERS)
    name = models.CharField(
        max_length=100, blank=True, help_text="An import knows the inlet by this name."
    )
    zone = models.PositiveSmallIntegerField(
        "zone that it enters", null=True, blank=True, validators=ZONE_NUMBERS
    )
    same_feed = models.BooleanField(
        "same feed as inlet 1",
        default=False,
        help_text="One feed is split between them, so this inlet needs a flow but no results.",
    )
    regulated = models.BooleanField("carries regulated condensates", null=True, blank=True)

    class Meta:
        ordering = ("number",)
        constraints = (
            models.UniqueConstraint(fields=["unit", "number"], name="one_inlet_per_number"),
        )

    def __str__(self) -> str:
        return f"Inlet {self.number}: {self.name}".removesuffix(": ")

    @property
    def location(self) -> str:
        return f"inlet-{self.number}"


class Stream(UnitPart):
    """A subpart G wastewater stream at its point of determination."""

    unit = models.ForeignKey(TreatmentUnit, models.CASCADE, related_name="streams")
    name = models.CharField(max_length=200)
    group = models.PositiveSmallIntegerField(default=1, choices=[(1, "Group 1"), (2, "Group 2")])
    flow = QuantityField(kind="flow", positive=True, units=("gpm", "m3/hr"))
    concentrations = models.JSONField(default=dict, blank=True)  # {compound key: "12 mg/L"}
    method_305 = models.BooleanField(
        "measured by Method 305", default=False, help_text="Results are then divided by Fm."
    )
    table_8 = models.BooleanField(
        "Group 1 for Table 8 compounds",
        default=False,
        help_text="Only at a new source. The group above is that for Table 9 compounds.",
    )
    pretreated = models.BooleanField(
        "treated before it reaches the unit",
        default=False,
        help_text="By a steam stripper, for example. Each evaluation then asks for that treatment's test.",
    )

    class Meta:
        ordering = ("pk",)

    def __str__(self) -> str:
        return self.name

    def quantities(self) -> dict[str, Quantity]:
        return {key: Quantity.parse(text) for key, text in sorted(self.concentrations.items())}


class Recovery(UnitPart):
    """An Appendix D study. It corrects the results of its compound and method at `locations`."""

    unit = models.ForeignKey(TreatmentUnit, models.CASCADE, related_name="recoveries")
    compound = models.CharField(max_length=60, validators=[compound_key])
    method = models.CharField("analytical method", max_length=100)
    matrix = models.CharField("waste matrix", max_length=200)
    spikes = models.JSONField(default=list, blank=True)  # [{spiked, unspiked, spike}], in µg
    locations = models.JSONField(default=list, blank=True)
    apply_fm = models.BooleanField(
        "also multiply by Fm", default=False, help_text="Only where the rule allows it."
    )
    plan = models.TextField(
        "sampling plan",
        blank=True,
        max_length=5000,
        help_text="How samples are taken without loss, kept intact and spiked; or the plan's title and date.",
    )
    epa_method = statement(
        "the method is from EPA's Office of Water or Office of Resource Conservation and Recovery"
    )
    spiked_at_sampling = statement("the vials were spiked at sampling, before they were capped")

    class Meta:
        ordering = ("pk",)
        verbose_name = "recovery study"
        verbose_name_plural = "recovery studies"

    def __str__(self) -> str:
        known = (
            listed_compounds().get(self.compound)
            or self.unit.facility.compounds.filter(key=self.compound).first()
        )
        return f"{(known and known.name) or self.compound} by {self.method} in {self.matrix}"


class Determination(UnitPart):
    """What a signed evaluation, or an approval on paper, established about a unit."""

    unit = models.ForeignKey(TreatmentUnit, models.CASCADE, related_name="determinations")
    kind = models.CharField(max_length=30)  # mixing, characterization or test
    data = models.JSONField(default=dict, blank=True)
    reference = models.CharField(max_length=500, blank=True)
    date = models.DateField(null=True, blank=True)
    retracted = models.BooleanField(default=False)
    # The id of the evaluation whose signing made it; none for an approval on paper.
    source_evaluation = models.PositiveBigIntegerField(null=True, blank=True)

    class Meta:
        ordering = (models.F("date").asc(nulls_first=True), "pk")

    def __str__(self) -> str:
        return f"{self.kind.capitalize()}: {self.reference}".removesuffix(": ")

    def clean(self) -> None:
        if not isinstance(self.data, dict):
            raise ValidationError({"data": "A determination's data is a set of named values."})
