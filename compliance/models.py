"""What a unit monitors, its approved ranges, and what was said of its days.

The days themselves are `facilities.LoggedDay`. Each record here is held to the rules of a study
file, so that whatever is stored can be signed and read back.
"""

from collections.abc import Iterator
from contextlib import contextmanager

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import models

from facilities.models import TreatmentUnit
from facilities.models.unit import UnitPart
from forms_engine.core.study import monitoring as plain
from forms_engine.core.study import monitoring_rules as rules
from forms_engine.methods.monitoring import terms
from forms_engine.studies import mirrored
from measures.errors import InputError
from measures.readings import check_reading, parse_reading


@contextmanager
def _refusing() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise ValidationError(str(error)) from None


class Parameter(UnitPart):
    unit = models.ForeignKey(TreatmentUnit, models.CASCADE, related_name="parameters")
    key = models.CharField(max_length=40)  # under which the log holds its readings
    name = models.CharField(max_length=100)
    measured_in = models.CharField("unit", max_length=20, blank=True)
    recorded_only = models.BooleanField("recorded only, with no range", default=False)
    days_late = models.PositiveSmallIntegerField(
        "days until its result arrives",
        default=0,
        help_text="For so long a blank is awaited, and not missed.",
    )
    since = models.DateField("monitored from", null=True, blank=True)
    until = models.DateField("monitored until", null=True, blank=True)

    class Meta:
        ordering = ("pk",)
        constraints = (models.UniqueConstraint(fields=["unit", "key"], name="one_parameter_a_key"),)

    def __str__(self) -> str:
        return self.name

    def plain(self) -> plain.Parameter:
        return plain.Parameter(**mirrored(plain.Parameter, self, "unit"), unit=self.measured_in)

    def clean(self) -> None:
        if not (self.key and self.name) or self.days_late is None:
            return  # the field says so itself
        with _refusing():
            rules.check_parameter(self.plain())
        others = Parameter.objects.filter(unit=self.unit_id).exclude(pk=self.pk)
        if others.filter(models.Q(key=self.key) | models.Q(name=self.name)).exists():
            raise ValidationError("The unit already has this parameter.")
        if others.count() >= rules.MOST_PARAMETERS:
            raise ValidationError(f"A unit has at most {rules.MOST_PARAMETERS} parameters.")
        stored = Parameter.objects.filter(pk=self.pk).first()
        if stored and stored.key != self.key:
            raise ValidationError("A parameter's key cannot change: the log holds it.")
        if stored is None or stored.measured_in != self.measured_in:
            self._check_new_unit()

    def _check_new_unit(self) -> None:
        if self.pk and self.ranges.exists():
            raise ValidationError("The unit cannot change, since the ranges are stated in it.")
        for date, texts in self.unit.logged_days.values_list("date", "readings"):
            try:
                if self.key in texts:
                    check_reading(parse_reading(texts[self.key]), self.measured_in)
            except InputError as error:
                raise ValidationError(f"The log has {texts[self.key]} on {date}. {error}") from None


class OperatingRange(UnitPart):
    """It holds until the next of the same parameter and averaging. One with no limit ends that."""

    unit = models.ForeignKey(TreatmentUnit, models.CASCADE, related_name="operating_ranges")
    parameter = models.ForeignKey(Parameter, models.RESTRICT, related_name="ranges")
    start = models.DateField("in force from")
    minimum = models.FloatField(null=True, blank=True)  # in the parameter's unit
    maximum = models.FloatField(null=True, blank=True)
    averaging = models.CharField(
        "averaging time", max_length=10, default="day", choices=terms.AVERAGINGS
    )
    days = models.PositiveSmallIntegerField("days of a rolling average", null=True, blank=True)
    reference = models.CharField("approval", max_length=500, blank=True)

    class Meta:
        ordering = ("parameter", "start", "pk")
        constraints = (
            models.UniqueConstraint(
                fields=["parameter", "averaging", "start"], name="one_range_from_a_day"
            ),
        )

    def __str__(self) -> str:
        return f"{self.parameter}, {terms.averaging_words(self.plain())}, from {self.start}"

    def plain(self) -> plain.OperatingRange:
        fields = mirrored(plain.OperatingRange, self, "parameter")
        return plain.OperatingRange(parameter=self.parameter.key, **fields)

    def clean(self) -> None:
        if not (self.parameter_id and self.start):
            return
        if self.parameter.unit_id != self.unit_id:
            raise ValidationError("That parameter belongs to another unit.")
        with _refusing():
            rules.check_range(self.plain(), self.parameter.measured_in)
        alike = self.parameter.ranges.filter(averaging=self.averaging, start=self.start)
        if alike.exclude(pk=self.pk).exists():
            raise ValidationError("Such a range already starts on this day. Change that one.")


class ExcursionNote(UnitPart):
    """Excursions are found, never stored. A note belongs to the one that includes its date."""

    unit = models.ForeignKey(TreatmentUnit, models.CASCADE, related_name="excursion_notes")
    date = models.DateField()
    cause = models.CharField(max_length=20, choices=terms.EXCURSION_CAUSES)
    explanation = models.TextField("what happened", blank=True, max_length=2000)
    action = models.TextField("corrective action", blank=True, max_length=2000)

    class Meta:
        ordering = ("date",)
        constraints = (models.UniqueConstraint(fields=["unit", "date"], name="one_note_a_day"),)

    def __str__(self) -> str:
        return f"Excursion of {self.date}"

    def plain(self) -> plain.ExcursionNote:
        return plain.ExcursionNote(**mirrored(plain.ExcursionNote, self))

    def clean(self) -> None:
        with _refusing():
            rules.check_date(self.date)


class DowntimeNote(UnitPart):
    """Why readings are missing on some days. It also ends the wait for a late result."""

    unit = models.ForeignKey(TreatmentUnit, models.CASCADE, related_name="downtime_notes")
    first = models.DateField("first day")
    last = models.DateField("last day")
    cause = models.CharField(max_length=20, choices=terms.DOWNTIME_CAUSES)
    explanation = models.TextField("what happened", blank=True, max_length=2000)
    action = models.TextField("repairs or adjustments", blank=True, max_length=2000)

    class Meta:
        ordering = ("first",)

    def __str__(self) -> str:
        return f"Missing readings of {terms.span_words(self.first, self.last)}"

    def plain(self) -> plain.DowntimeNote:
        return plain.DowntimeNote(**mirrored(plain.DowntimeNote, self))

    def clean(self) -> None:
        if not (self.first and self.last):
            return
        with _refusing():
            rules.check_downtime_note(self.plain())
        others = DowntimeNote.objects.filter(unit=self.unit_id).exclude(pk=self.pk)
        if other := others.filter(first__lte=self.last, last__gte=self.first).first():
            days = terms.span_words(other.first, other.last)
            raise ValidationError(f"A cause is already recorded for {days}. Change that one.")


class Malfunction(UnitPart):
    unit = models.ForeignKey(TreatmentUnit, models.CASCADE, related_name="malfunctions")
    date = models.DateField("began on")
    hours = models.FloatField("duration in hours")
    equipment = models.CharField("type", max_length=20, choices=terms.EQUIPMENT)
    description = models.TextField(max_length=2000)
    action = models.TextField(
        "actions taken",
        blank=True,
        max_length=2000,
        help_text="To minimize emissions and to correct it. The report needs them.",
    )

    class Meta:
        ordering = ("date", "pk")

    def __str__(self) -> str:
        return f"Malfunction of {self.date}"

    def plain(self) -> plain.Malfunction:
        return plain.Malfunction(**mirrored(plain.Malfunction, self))

    def clean(self) -> None:
        if self.date and self.hours is not None:
            with _refusing():
                rules.check_malfunction(self.plain())


class ExcursionMail(models.Model):
    """One person's mail about one excursion. It is kept, so that none is sent twice."""

    unit = models.ForeignKey(TreatmentUnit, models.CASCADE, related_name="+")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    first = models.DateField()
    last = models.DateField()
    text = models.TextField()
    mail_due = models.DateTimeField(null=True, db_index=True)  # none once mailed or given up
    mail_attempts = models.PositiveSmallIntegerField(default=0)
    mailed_at = models.DateTimeField(null=True)

    def __str__(self) -> str:
        return self.subject

    @property
    def subject(self) -> str:
        return f"Excursion at {self.unit.name}, {terms.span_words(self.first, self.last)}"
