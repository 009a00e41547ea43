"""Files that were sent in, what each did to the records, and the answers that are remembered."""

import zlib
from urllib.parse import urlencode

from django.conf import settings
from django.db import models
from django.urls import reverse

from facilities.models import Facility, Record, TreatmentUnit, reference
from readers.parsed import Place


class Upload(models.Model):
    class State(models.TextChoices):
        PREVIEW = "preview", "Not imported yet"
        IMPORTED = "imported", "Imported"
        UNDONE = "undone", "Undone"

    unit = models.ForeignKey(TreatmentUnit, models.CASCADE, related_name="uploads")
    name = models.CharField(max_length=200)
    size = models.PositiveIntegerField()
    sha256 = models.CharField(max_length=64)
    state = models.CharField(max_length=10, choices=State, default=State.PREVIEW)
    # Before the import, the answers for this file alone; afterwards, all that it relied on.
    answers = models.JSONField(default=dict, blank=True)
    # Who sent the file, and when; from the import on, who imported it.
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    at = models.DateTimeField()
    summary = models.CharField(max_length=500, blank=True)
    # Shared by the files that were sent together, which have one preview and one commit.
    bundle = models.CharField(max_length=32, blank=True, default="")
    # Given by hand for this file; after the import, whichever one it was read with.
    layout = models.JSONField(null=True, blank=True)

    class Meta:
        ordering = ("-at", "-pk")
        verbose_name = "imported file"

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("importing:upload", args=[self.unit.facility_id, self.pk])

    def part_of(self) -> str:
        return reference(TreatmentUnit, self.unit_id)

    def together(self) -> list["Upload"]:
        """This file and those that were sent with it, in the order of sending."""
        others = self.unit.uploads.filter(bundle=self.bundle).exclude(pk=self.pk)
        waiting = models.Q(state=self.State.PREVIEW)  # one may have come as the rest were imported
        others = others.filter(waiting if self.state == self.State.PREVIEW else ~waiting)
        return sorted([self, *(others if self.bundle else ())], key=lambda upload: upload.pk)

    def content(self) -> bytes:
        return zlib.decompress(StoredFile.objects.get(upload=self).content)

    def row_page(self) -> str:
        return reverse("importing:row", args=[self.unit.facility_id, self.pk])

    def source(self, place: Place) -> str:
        return f"{self.name}, {Place(place.table[:200], place.row)}"


def still_waiting(uploads: models.QuerySet[Upload]) -> models.QuerySet[Upload]:
    """Previews that were left open, unless the same file was uploaded again and imported."""
    again = Upload.objects.filter(
        unit=models.OuterRef("unit"),
        sha256=models.OuterRef("sha256"),
        pk__gt=models.OuterRef("pk"),
        state=Upload.State.IMPORTED,
    )
    return uploads.filter(~models.Exists(again), state=Upload.State.PREVIEW)


def row_query(place: Place) -> str:
    query = f"?row={place.row}"
    return f"{query}&{urlencode({'table': place.table})}" if place.table else query


class StoredFile(models.Model):
    """The bytes, compressed, and apart from the upload so that no list of uploads ever loads them."""

    upload = models.OneToOneField(Upload, models.CASCADE, primary_key=True, related_name="+")
    content = models.BinaryField()

    def __str__(self) -> str:
        return f"Content of upload {self.upload_id}"


class Outcome(models.TextChoices):
    PROBLEM = "problem", "Cannot be read"
    CHANGED = "changed", "Changed"
    CREATED = "created", "New"
    NOTE = "note", "To check"
    SKIPPED = "skipped", "Skipped"
    QC = "qc", "Quality control"
    UNCHANGED = "unchanged", "Already there"


class Line(models.Model):
    """What became of one cell of an imported file. Undo works from these."""

    upload = models.ForeignKey(Upload, models.CASCADE, related_name="lines")
    outcome = models.CharField(max_length=10, choices=Outcome)
    table = models.TextField(blank=True)
    row = models.PositiveIntegerField()
    column = models.TextField(blank=True)
    date = models.DateField(null=True, blank=True)
    subject = models.TextField(blank=True)
    text = models.TextField(blank=True)  # the value as shown, or the reason
    replaced = models.TextField(blank=True)
    # Plain numbers, since the records may be deleted while this account of them stays.
    event_key = models.BigIntegerField(null=True, blank=True, db_index=True)
    model = models.CharField(max_length=12, blank=True)  # event, zonereading or sample
    record_key = models.BigIntegerField(null=True, blank=True)
    before = models.JSONField(null=True, blank=True)  # null for a result that was created
    after = models.JSONField(null=True, blank=True)
    made_event = models.BooleanField(default=False)

    class Meta:
        ordering = ("pk",)
        indexes = (
            models.Index(fields=["upload", "outcome"]),
            models.Index(fields=["upload", "row"]),
        )

    def __str__(self) -> str:
        return str(self.place)

    @property
    def place(self) -> Place:
        return Place(self.table, self.row, self.column)


class Answer(Record):
    """What a facility has said about a name in its files. A location is one of `unit`."""

    facility = models.ForeignKey(Facility, models.CASCADE, related_name="import_answers")
    unit = models.ForeignKey(TreatmentUnit, models.CASCADE, null=True, blank=True, related_name="+")
    key = models.CharField(max_length=300)
    subject = models.CharField("name in the file", max_length=300)
    answer = models.CharField(max_length=100)

    class Meta:
        ordering = ("key", "pk")
        verbose_name = "remembered answer"
        constraints = (
            models.UniqueConstraint(fields=["facility", "unit", "key"], name="one_answer_per_unit"),
            models.UniqueConstraint(
                fields=["facility", "key"],
                condition=models.Q(unit=None),
                name="one_answer_per_facility",
            ),
        )

    def __str__(self) -> str:
        return self.subject

    def owning_facility_id(self) -> int:
        return self.facility_id

    @property
    def topic(self) -> str:
        return self.key.partition(":")[0]


class Layout(Record):
    """A layout that was given by hand, kept for later files. One that names locations is of `unit`."""

    facility = models.ForeignKey(Facility, models.CASCADE, related_name="import_layouts")
    unit = models.ForeignKey(TreatmentUnit, models.CASCADE, null=True, blank=True, related_name="+")
    name = models.CharField("given for the file", max_length=200)
    fingerprint = models.CharField(max_length=64)
    given = models.JSONField("layout")
    headings = models.JSONField(default=dict, blank=True)  # by column letter, for people to read

    class Meta:
        ordering = ("name", "pk")
        verbose_name = "remembered layout"
        constraints = (
            models.UniqueConstraint(
                fields=["facility", "unit", "fingerprint"], name="one_layout_per_unit"
            ),
            models.UniqueConstraint(
                fields=["facility", "fingerprint"],
                condition=models.Q(unit=None),
                name="one_layout_per_facility",
            ),
        )

    def __str__(self) -> str:
        return self.name

    def owning_facility_id(self) -> int:
        return self.facility_id
