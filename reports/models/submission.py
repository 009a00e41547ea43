"""A signed evaluation, frozen."""

import datetime

from django.conf import settings
from django.db import models
from django.urls import reverse

from facilities.models import Facility
from forms_engine.models import Evaluation
from reports.models.permanent import Permanent


class Status(models.TextChoices):
    SUBMITTED = "submitted", "Awaiting review"
    ACCEPTED = "accepted", "Accepted"
    RETURNED = "returned", "Returned"
    SUPERSEDED = "superseded", "Superseded"
    WITHDRAWN = "withdrawn", "Withdrawn"


class SignatureAgreement(Permanent):
    user = models.OneToOneField(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    name = models.CharField(max_length=150)
    title = models.CharField(max_length=150)
    text = models.TextField()
    signed_at = models.DateTimeField()

    def __str__(self) -> str:
        return f"Signature agreement of {self.name}"


class Submission(Permanent):
    """What lists show, and who signed. The bulk is in `Contents`."""

    changeable = frozenset({"status", "data_changed", "checked_through", "sent_on", "sent_how"})

    facility = models.ForeignKey(Facility, models.PROTECT, related_name="submissions")
    evaluation = models.ForeignKey(
        "forms_engine.Evaluation", models.PROTECT, related_name="submissions"
    )
    reference = models.CharField(max_length=30)
    revision = models.PositiveIntegerField()
    note = models.TextField(blank=True)  # to the reviewer; in a later revision, what changed

    title = models.TextField()
    unit_name = models.TextField()
    procedure = models.TextField()  # its title
    first_date = models.DateField(null=True)
    last_date = models.DateField(null=True)
    fbio = models.FloatField(null=True)
    # As the signing engine worded and rounded them.
    outcome = models.TextField()
    verdict = models.CharField(max_length=20, blank=True)
    margin = models.TextField(blank=True)
    engine_version = models.CharField(max_length=40)

    signer = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    signer_name = models.CharField(max_length=150)
    signer_title = models.CharField(max_length=150)
    signer_email = models.EmailField()
    signed_at = models.DateTimeField()
    used_second_factor = models.BooleanField()
    statement = models.TextField()
    certificate = models.CharField(max_length=64)  # its fingerprint
    pdf_sha256 = models.CharField(max_length=64, db_index=True)

    status = models.CharField(max_length=12, choices=Status.choices, default=Status.SUBMITTED)
    # Whether the plant's records differed from what was signed, as of this entry of its log.
    data_changed = models.BooleanField(default=False)
    checked_through = models.PositiveBigIntegerField(default=0)
    # The plant's own word that it sent the PDF to an agency that has no reviewer here.
    sent_on = models.DateField(null=True)
    sent_how = models.CharField(max_length=500, blank=True)

    class Meta:
        ordering = ("-signed_at", "-pk")
        constraints = (
            models.UniqueConstraint(fields=["evaluation", "revision"], name="one_of_each_revision"),
        )

    def __str__(self) -> str:
        return f"{self.reference}, revision {self.revision}"

    def get_absolute_url(self) -> str:
        return reverse("reports:submission", args=[self.facility_id, self.pk])

    @property
    def stands(self) -> bool:
        """Whether the plant may rely on it."""
        return self.status in (Status.SUBMITTED, Status.ACCEPTED)

    @property
    def signed_on(self) -> datetime.date:
        """The plant's day."""
        return self.facility.local(self.signed_at).date()

    @property
    def file_stem(self) -> str:
        return f"{self.reference}-revision-{self.revision}"

    @staticmethod
    def latest_of(evaluation: Evaluation) -> "Submission | None":
        return evaluation.submissions.order_by("-revision").first()

    def revisions(self) -> "models.QuerySet[Submission]":
        return Submission.objects.filter(evaluation=self.evaluation_id).order_by("-revision")


class Contents(Permanent):
    submission = models.OneToOneField(Submission, models.PROTECT, primary_key=True)
    # JSON held as text, so that it stays byte for byte what the PDF embeds.
    study = models.TextField()
    result = models.TextField()
    brief = models.TextField()  # what the submission's page opens on: see `reports.brief`
    pdf = models.BinaryField()

    def __str__(self) -> str:
        return f"Contents of {self.submission}"


class SubmittedFile(Permanent):
    submission = models.ForeignKey(Submission, models.PROTECT, related_name="files")
    sha256 = models.CharField(max_length=64)
    name = models.TextField()
    data = models.BinaryField()

    def __str__(self) -> str:
        return self.name
