"""How a unit is sampled: described once, and checked in each test that samples its zones."""

from django.db import models

from facilities.models.fields import QuantityField, statement
from facilities.models.unit import TreatmentUnit, UnitPart


class Sampling(UnitPart):
    unit = models.OneToOneField(TreatmentUnit, models.CASCADE, related_name="sampling")
    depth = QuantityField(
        "depth below the surface", kind="length", help_text="EPA asks for at least 1 ft."
    )
    inlet_direct = statement(
        "the inlet is sampled just before the unit, or upstream in a closed pipe that nothing joins"
    )
    exit_direct = statement("the exit is sampled at the unit's outfall")
    zones_central = statement(
        "each zone is sampled near its center, or at a place shown to represent it"
    )
    same_day = statement("inlet, zones and exit are sampled within the same 24 hours")
    losses_avoided = statement("samples are taken and bottled so that little can volatilize")
    acidified = statement(
        "samples are brought below pH 2 with hydrochloric acid, or to a pH shown to stop biodegradation"
    )
    chilled = statement("samples are kept at 4 °C until they are analyzed")
    part_136 = statement("preservation, storage and analysis follow 40 CFR part 136")
    exceptions = models.TextField(
        "what is done instead, and why",
        blank=True,
        max_length=5000,
        help_text="For each “No”, or a shallower depth. Left blank, each test asks for the reason.",
    )
    confirmation = models.CharField(
        "compound and date",
        max_length=200,
        blank=True,
        help_text="Such as “Methanol, 2025-06-02”.",
    )
    near_inlet = QuantityField("result near the inlet", kind="concentration", positive=True)
    first_zone = QuantityField("result at the zone's center", kind="concentration", positive=True)
    distance = QuantityField("distance from the inlet", kind="length", positive=True)
    aerator_distance = QuantityField("inlet to nearest aerator", kind="length", positive=True)
    pipe_diameter = QuantityField(
        "diameter of the inlet pipe", kind="length", positive=True, units=("in", "cm")
    )
    water_quality = models.BooleanField(
        "record pH, COD and dissolved solids for each zone",
        default=False,
        help_text="Each event's page then has columns for them.",
    )

    class Meta:
        verbose_name = "sampling record"

    def __str__(self) -> str:
        return f"Sampling of {self.unit}"


def sampling_of(unit: TreatmentUnit) -> Sampling | None:
    """Read afresh, where `unit.sampling` would remember an earlier answer."""
    return Sampling.objects.filter(unit=unit.pk).first()
