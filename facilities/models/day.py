"""One day of a unit's monitoring log."""

from django.core.exceptions import ValidationError
from django.db import models

from facilities.models.unit import TreatmentUnit, UnitPart
from measures.errors import InputError
from measures.readings import KIND_OF_KEY, check_reading, check_unit, parse_reading


class LoggedDay(UnitPart):
    """It stands here, below the monitoring that fills it, since events take values from it."""

    unit = models.ForeignKey(TreatmentUnit, models.CASCADE, related_name="logged_days")
    date = models.DateField()
    hours = models.FloatField("operating hours", null=True, blank=True)  # 24 unless given
    readings = models.JSONField(default=dict, blank=True)  # {parameter's key: "<4 mg/L"}
    source = models.CharField(max_length=500, blank=True)
    source_url = models.CharField(max_length=200, blank=True)  # a path on this site

    class Meta:
        ordering = ("date",)
        constraints = (models.UniqueConstraint(fields=["unit", "date"], name="one_row_a_day"),)

    def __str__(self) -> str:
        return f"Log of {self.date}"

    def clean(self) -> None:
        if self.hours is not None and not 0 <= self.hours <= 24:
            raise ValidationError({"hours": "A day has 0 to 24 operating hours."})
        try:
            for key, text in self.readings.items():
                reading = parse_reading(text)
                if key in KIND_OF_KEY:
                    check_unit(key, reading.unit)
                check_reading(reading, reading.unit)
        except InputError as error:
            raise ValidationError({"readings": str(error)}) from None
