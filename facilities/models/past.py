"""What a unit was before its dated changes. `facilities.zone_history` reads these."""

from django.db import models

from facilities.models.unit import Inlet, Recovery, TreatmentUnit, UnitPart, ZoneState


class FormerDivision(UnitPart):
    """A division into zones that another has replaced. Its days' data keeps its zones' numbers."""

    unit = models.ForeignKey(TreatmentUnit, models.CASCADE, related_name="former_divisions")
    until = models.DateField("replaced on")
    # Where each inlet entered and each recovery study applied, by the record's key.
    inlet_zones = models.JSONField(default=dict, blank=True)
    recovery_locations = models.JSONField(default=dict, blank=True)

    class Meta:
        ordering = ("until",)
        constraints = (
            models.UniqueConstraint(fields=["unit", "until"], name="one_division_ends_a_day"),
        )

    def __str__(self) -> str:
        return f"Zones before {self.until}"

    def zone_of(self, inlet: Inlet) -> int | None:
        """An inlet that was recorded later is taken to have entered the zone of the same number."""
        zone: int | None = self.inlet_zones.get(str(inlet.pk), inlet.zone)
        return zone if zone and self.zones.filter(number=zone).exists() else None

    def locations_of(self, recovery: Recovery) -> list[str]:
        """Its zones are those of the time, and its other locations those of today."""
        then = self.recovery_locations.get(str(recovery.pk), [])
        now = [at for at in recovery.locations if not _is_in_zone(at)]
        return list(dict.fromkeys([*(at for at in then if _is_in_zone(at) or at in now), *now]))


def _is_in_zone(location: str) -> bool:
    return location.startswith(("zone-", "vent-"))


class PastZone(ZoneState):
    """A zone as it was on the days before `until`, back to its previous change."""

    unit = models.ForeignKey(TreatmentUnit, models.CASCADE, related_name="past_zones")
    until = models.DateField("changed on")
    # None for an earlier state of one of the present zones.
    division = models.ForeignKey(
        FormerDivision, models.CASCADE, null=True, blank=True, related_name="zones"
    )

    class Meta:
        ordering = ("until", "number")
        verbose_name = "earlier zone"
        constraints = (
            models.UniqueConstraint(
                fields=["unit", "number", "until"], name="one_change_of_a_zone_a_day"
            ),
        )

    @property
    def ends_division(self) -> bool:
        return self.division is not None and self.division.until == self.until
