from django.db import models


class Record(models.Model):
    """A row that is written through `facilities.changes`, which checks and raises its version."""

    version = models.PositiveIntegerField(default=1, editable=False)

    class Meta:
        abstract = True

    def owning_facility_id(self) -> int:
        raise NotImplementedError

    def part_of(self) -> str:
        """The `reference` of the record in whose history this one's changes also appear."""
        return ""


def reference(model: type[models.Model], pk: object) -> str:
    """How the change log names a row, such as `facilities.event:12`."""
    return f"{model._meta.label_lower}:{pk}"
