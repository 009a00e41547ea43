"""A draft evaluation. It stores inputs only, so nothing in it can be stale."""

from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse

from facilities.models import Record, TreatmentUnit, reference
from facilities.models.unit import UnitPart
from forms_engine.methods.procedures import all_procedures


class Evaluation(UnitPart):
    unit = models.ForeignKey(TreatmentUnit, models.CASCADE, related_name="evaluations")
    procedure = models.CharField(max_length=60)
    title = models.CharField(max_length=200)
    compounds = models.JSONField(default=list, blank=True)  # keys, in the order of the report
    events = models.JSONField(default=list, blank=True)  # ISO dates, in order
    # The days that a monitoring report covers. An evaluation of events has none.
    period_first = models.DateField("first day", null=True, blank=True)
    period_last = models.DateField("last day", null=True, blank=True)
    entries = models.JSONField(default=dict, blank=True)  # as in a study file
    answers = models.JSONField(default=dict, blank=True)  # by finding key
    answered_figures = models.JSONField(default=dict, blank=True)  # as in a study file
    # The SHA-256 of each imported file that is not to be attached to the report.
    imports_left_out = models.JSONField("imported files left out", default=list, blank=True)
    # Raised when rows of a table move, so that a page made before cannot save into the wrong row.
    row_order = models.PositiveIntegerField(default=0, editable=False)
    changed_at = models.DateTimeField(auto_now=True)

    class Meta:
        ordering = ("-changed_at", "-pk")

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return reverse("evaluations:overview", args=[self.unit.facility_id, self.pk])

    def clean(self) -> None:
        if self.procedure not in all_procedures():
            raise ValidationError({"procedure": "There is no such procedure."})

    @property
    def procedure_title(self) -> str:
        return all_procedures()[self.procedure].title

    @property
    def period(self) -> str:
        """`15 events, 2025-06-02 to 2025-06-16`, or nothing."""
        if self.period_first:
            return f"{self.period_first} to {self.period_last}"
        if len(self.events) < 2:
            return "".join(self.events)
        return f"{len(self.events):,} events, {self.events[0]} to {self.events[-1]}"


class Attachment(Record):
    """A file that supports the report, or that an entry names by its SHA-256."""

    evaluation = models.ForeignKey(Evaluation, models.CASCADE, related_name="attachments")
    sha256 = models.CharField("SHA-256", max_length=64)
    name = models.CharField(max_length=200)
    size = models.PositiveIntegerField()
    data = models.BinaryField()
    holds = models.JSONField(default=list, blank=True)  # as in a study file

    class Meta:
        constraints = (
            models.UniqueConstraint(fields=["evaluation", "sha256"], name="one_copy_of_a_file"),
        )

    def __str__(self) -> str:
        return self.name

    def owning_facility_id(self) -> int:
        return self.evaluation.unit.facility_id

    def part_of(self) -> str:
        return reference(Evaluation, self.evaluation_id)
