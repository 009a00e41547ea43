from django.conf import settings
from django.db import models
from django.urls import reverse

from facilities.models import Facility
from reports.models.submission import Submission


class Rendering(models.Model):
    """A request for a PDF and, once the worker is done, the PDF. It is kept for a day."""

    class State(models.TextChoices):
        WAITING = "waiting"
        RUNNING = "running"
        DONE = "done"
        FAILED = "failed"

    facility = models.ForeignKey(Facility, models.CASCADE, related_name="+")
    evaluation = models.ForeignKey("forms_engine.Evaluation", models.CASCADE, related_name="+")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    requested_at = models.DateTimeField()
    study = models.TextField()

    # Only a preview for signing has these. Without a revision it is a watermarked draft.
    revision = models.PositiveIntegerField(null=True)
    signer_name = models.CharField(max_length=150, blank=True)
    signer_title = models.CharField(max_length=150, blank=True)
    note = models.TextField(blank=True)
    submission = models.OneToOneField(Submission, models.PROTECT, null=True, related_name="+")

    state = models.CharField(max_length=10, choices=State.choices, default=State.WAITING)
    percent = models.PositiveSmallIntegerField(default=0)
    stage = models.TextField(blank=True)
    # A worker holds the job until `leased_until`. The attempt's number tells holders apart.
    attempt = models.PositiveSmallIntegerField(default=0)
    leased_until = models.DateTimeField(null=True)
    failure = models.TextField(blank=True)
    pdf = models.BinaryField(null=True)

    def __str__(self) -> str:
        return f"PDF {self.pk}: {self.state}"

    def get_absolute_url(self) -> str:
        name = "reports:preview" if self.revision else "reports:draft"
        return reverse(name, args=[self.facility_id, self.pk])

    @property
    def pending(self) -> bool:
        return self.state in (self.State.WAITING, self.State.RUNNING)
