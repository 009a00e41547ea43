"""Rows that are written once and kept for good."""

from typing import Any, ClassVar, NoReturn, TypeVar

from django.db import models

M = TypeVar("M", bound="Permanent")


class PermanentRecordError(TypeError):
    def __init__(self) -> None:
        super().__init__("What was signed or said about it cannot be changed or deleted.")


class PermanentRows(models.QuerySet[M]):
    def update(self, **values: Any) -> int:
        if not set(values) <= self.model.changeable:
            raise PermanentRecordError
        return super().update(**values)

    def delete(self) -> NoReturn:
        raise PermanentRecordError


class Permanent(models.Model):
    changeable: ClassVar[frozenset[str]] = frozenset()

    objects = PermanentRows.as_manager()

    class Meta:
        abstract = True

    def save(self, *args: Any, **kwargs: Any) -> None:
        if not self._state.adding:
            raise PermanentRecordError
        super().save(*args, **{**kwargs, "force_insert": True})

    def delete(self, *_: Any, **__: Any) -> NoReturn:
        raise PermanentRecordError
