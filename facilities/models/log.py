"""The change log's rows. `facilities.chain` writes and verifies them."""

from typing import Any, NoReturn

from django.conf import settings
from django.db import models

from facilities.models.facility import Facility


class AppendOnlyError(TypeError):
    def __init__(self) -> None:
        super().__init__("The change log can only be added to.")


class AppendOnly(models.QuerySet["Change"]):
    def update(self, **_: Any) -> NoReturn:
        raise AppendOnlyError

    def delete(self) -> NoReturn:
        raise AppendOnlyError


class Change(models.Model):
    facility = models.ForeignKey(Facility, models.PROTECT, related_name="changes", db_index=False)
    sequence = models.PositiveBigIntegerField()
    at = models.DateTimeField()
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    actor = models.TextField()  # the user's name at the time
    action = models.CharField(max_length=60)
    record = models.CharField(max_length=80, db_index=True)
    part_of = models.CharField(max_length=80, db_index=True)
    label = models.TextField()
    # JSON held as text, because PostgreSQL rewrites jsonb and the digest would no longer match.
    before = models.TextField()
    after = models.TextField()
    digest = models.CharField(max_length=64)

    objects = AppendOnly.as_manager()

    class Meta:
        ordering = ("sequence",)
        constraints = (
            models.UniqueConstraint(fields=["facility", "sequence"], name="one_change_per_link"),
        )

    def __str__(self) -> str:
        return f"{self.sequence}: {self.action} {self.label}"

    def save(self, *_: Any, **__: Any) -> NoReturn:
        raise AppendOnlyError

    def delete(self, *_: Any, **__: Any) -> NoReturn:
        raise AppendOnlyError


class ChainEnd(models.Model):
    """Where a facility's log ends. Its row is also the lock that writers queue on."""

    facility = models.OneToOneField(Facility, models.PROTECT, primary_key=True, related_name="+")
    length = models.PositiveBigIntegerField(default=0)
    seal = models.CharField(max_length=64, default="")

    def __str__(self) -> str:
        return f"{self.length} changes"
