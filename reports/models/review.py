"""What happens to a submission after it is signed."""

from django.conf import settings
from django.db import models
from django.urls import reverse

from forms_engine.models import Evaluation
from reports.models.permanent import Permanent
from reports.models.submission import Status, Submission


class StatusChange(Permanent):
    submission = models.ForeignKey(Submission, models.PROTECT, related_name="status_changes")
    status = models.CharField(max_length=12, choices=Status.choices)
    reason = models.TextField(blank=True)
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    user_name = models.CharField(max_length=254)
    at = models.DateTimeField()

    class Meta:
        ordering = ("pk",)

    def __str__(self) -> str:
        return self.get_status_display()


class Comment(Permanent):
    submission = models.ForeignKey(Submission, models.PROTECT, related_name="comments")
    parent = models.ForeignKey("self", models.PROTECT, null=True, related_name="answers")
    # The value that it is about, by key and in words. Empty for the submission as a whole.
    value_key = models.TextField(blank=True)
    subject = models.TextField(blank=True)
    text = models.TextField()
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    user_name = models.CharField(max_length=254)
    by_reviewer = models.BooleanField()
    at = models.DateTimeField()

    class Meta:
        ordering = ("pk",)

    def __str__(self) -> str:
        return f"Comment on {self.submission}"


class Notification(models.Model):
    """Shown in the inbox, and mailed by the worker where a mail server is set."""

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    evaluation = models.ForeignKey(Evaluation, models.CASCADE, related_name="+")
    # None on a request to sign the evaluation.
    submission = models.ForeignKey(
        Submission, models.PROTECT, null=True, related_name="notifications"
    )
    subject = models.TextField()
    text = models.TextField()
    created_at = models.DateTimeField()
    read = models.BooleanField(default=False)
    mail_due = models.DateTimeField(null=True, db_index=True)  # none once mailed or given up
    mail_attempts = models.PositiveSmallIntegerField(default=0)
    mailed_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ("-pk",)

    def __str__(self) -> str:
        return self.subject

    def get_absolute_url(self) -> str:
        if self.submission:
            return self.submission.get_absolute_url()
        return reverse("reports:sign", args=[self.evaluation.unit.facility_id, self.evaluation_id])

    @property
    def title(self) -> str:
        """A submission's is the signed one, since a reviewer never sees the draft's."""
        return (self.submission or self.evaluation).title
