"""Model fields that keep what was typed, as text that reads the same in every database."""

import datetime
from typing import TYPE_CHECKING, Any

from django.core.exceptions import ValidationError
from django.db import models

from measures.errors import InputError
from measures.readings import LIQUID_WATER_CELSIUS
from measures.units import KINDS, Quantity

if TYPE_CHECKING:
    _QuantityBase = models.Field[Quantity | None, Quantity | None]
    _TimeBase = models.Field[datetime.datetime | None, datetime.datetime | None]
else:
    _QuantityBase = _TimeBase = models.Field


def check_number(number: float, *, positive: bool = False) -> None:
    if number != 0 and not 1e-30 < abs(number) < 1e30:
        raise ValidationError("This is too large or too small to be a measurement.")
    if positive and number <= 0:
        raise ValidationError("This must be more than zero.")
    if number < 0:
        raise ValidationError("This cannot be negative.")


def not_negative(number: float) -> None:
    check_number(number)


def above_zero(number: float) -> None:
    check_number(number, positive=True)


def fraction(number: float) -> None:
    if not 0 < number <= 1:
        raise ValidationError("Enter a fraction above 0 and at most 1, such as 0.92 for 92 %.")


def check_quantity(quantity: Quantity, kind: str, *, positive: bool = False) -> None:
    if all(unit.name != quantity.unit for unit in KINDS[kind]):
        raise ValidationError(f"“{quantity.unit}” is not a unit of {kind}.")
    if kind != "temperature":
        check_number(quantity.number, positive=positive)
    elif not LIQUID_WATER_CELSIUS[0] <= quantity.to("°C") <= LIQUID_WATER_CELSIUS[1]:
        raise ValidationError(f"Water is not liquid at {quantity.shown()}. Check the unit.")


class QuantityField(_QuantityBase):
    """A `Quantity`, stored as `25 MGD`. `units` are the ones offered first: (US, SI)."""

    empty_strings_allowed = False

    def __init__(
        self,
        verbose_name: str | None = None,
        *,
        kind: str,
        positive: bool = False,
        units: tuple[str, str] | None = None,
        **options: Any,
    ) -> None:
        self.kind, self.positive, self.units = kind, positive, units
        super().__init__(verbose_name, **options | {"max_length": 48, "null": True, "blank": True})

    def deconstruct(self) -> Any:
        name, path, args, options = super().deconstruct()
        for fixed in ("max_length", "null", "blank"):
            del options[fixed]
        return name, path, args, options | {"kind": self.kind}

    def get_internal_type(self) -> str:
        return "CharField"

    def from_db_value(self, text: str | None, *_: Any) -> Quantity | None:
        if text is None:
            return None
        number, _space, unit = text.partition(" ")
        return Quantity(float(number), unit)

    def to_python(self, value: Any) -> Quantity | None:
        if value is None or isinstance(value, Quantity):
            return value
        try:
            return Quantity.parse(str(value), self.kind) if value != "" else None
        except InputError as error:
            raise ValidationError(str(error)) from error

    def get_prep_value(self, value: Any) -> str | None:
        quantity = self.to_python(value)
        return None if quantity is None else str(quantity)

    def value_to_string(self, obj: models.Model) -> str:
        return self.get_prep_value(self.value_from_object(obj)) or ""

    def validate(self, value: Any, model_instance: models.Model | None) -> None:
        if value is not None:
            check_quantity(value, self.kind, positive=self.positive)

    def formfield(self, *_: Any, **options: Any) -> Any:
        from facilities.inputs import QuantityInput

        return super().formfield(
            form_class=QuantityInput, kind=self.kind, units=self.units, **options
        )


class LocalTimeField(_TimeBase):
    """The time on the plant's clock. It has no time zone, so nothing may ever shift it."""

    empty_strings_allowed = False

    def get_internal_type(self) -> str:
        return "CharField"

    def from_db_value(self, text: str | None, *_: Any) -> datetime.datetime | None:
        return self.to_python(text)

    def to_python(self, value: Any) -> datetime.datetime | None:
        if isinstance(value, datetime.datetime):
            return value.replace(tzinfo=None)
        return datetime.datetime.fromisoformat(value).replace(tzinfo=None) if value else None

    def get_prep_value(self, value: Any) -> str | None:
        time = self.to_python(value)
        return time.isoformat() if time else None


def statement(words: str) -> Any:
    """Yes or no, and unanswered until somebody says which."""
    choices = [(None, "Not stated"), (True, "Yes"), (False, "No")]
    return models.BooleanField(words, null=True, blank=True, choices=choices)
