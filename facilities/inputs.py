"""Form fields that read numbers as forgivingly as `parse_number` does."""

import re
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.template.loader import render_to_string
from django.utils.safestring import SafeString

from measures import units as unit_table
from measures.errors import InputError
from measures.numbers import exact, parse_number
from measures.units import Quantity

# The unit that is offered first for each kind: (US, SI).
USUAL_UNITS = {
    "flow": ("MGD", "m3/s"),
    "gas flow": ("scfm", "m3/s"),
    "length": ("ft", "m"),
    "area": ("acres", "m2"),
    "volume": ("Mgal", "m3"),
    "temperature": ("°F", "°C"),
    "speed": ("mph", "m/s"),
    "power": ("hp", "kW"),
    "production": ("ton/day", "Mg/day"),
    "annual production": ("ton/yr", "Mg/yr"),
    "rotation": ("rpm", "rad/s"),
}
_BEFORE_UNIT = re.compile(r"(?<=[0-9])(?=[a-df-wµμ°])", re.IGNORECASE)  # not the e of 1e3
_NUMBER_AND_WORD = re.compile(
    r"[-+]?[0-9.,]+(?:e[-+]?[0-9]+)? +((?![ex](?![a-z]))[a-zµμ°%].*)", re.IGNORECASE
)
NUMBER_ATTRS = {"inputmode": "decimal", "autocomplete": "off", "class": "form-control"}


def usual_unit(kind: str, system: str, units: tuple[str, str] | None = None) -> str:
    first = unit_table.KINDS[kind][0].name
    return (units or USUAL_UNITS.get(kind, (first, first)))[system == "SI"]


def read_number(text: str) -> float:
    try:
        return parse_number(text)
    except InputError as error:
        raise ValidationError(str(error)) from error


def read_count(text: str) -> int:
    number = read_number(text)
    if number < 0:
        raise ValidationError("This cannot be negative.")
    if not number.is_integer():
        raise ValidationError("Enter a whole number.")
    if number > 9999:
        raise ValidationError("This cannot be more than 9,999.")
    return int(number)


def unit_set_apart(text: str) -> str:
    """`25gpm` as `25 gpm`."""
    return _BEFORE_UNIT.sub(" ", text, count=1)


def _refuse_other_unit(text: str, kind: str) -> None:
    """Where the number is fine, the message must point at the unit."""
    match = _NUMBER_AND_WORD.fullmatch(unit_set_apart(text).strip())
    if match and not unit_table.find_unit(match[1], kind):
        known = ", ".join(label for _, label in unit_table.choices(kind))
        raise ValidationError(f"“{match[1][:40]}” is not a unit of {kind}. Use one of: {known}.")


def read_quantity(text: str, unit: str, kind: str) -> Quantity:
    """A unit typed after the number, as in `25 gpm`, wins over the one chosen beside it."""
    try:
        return Quantity.parse(unit_set_apart(text), kind)
    except InputError:
        _refuse_other_unit(text, kind)
        number = read_number(text)
    if found := unit_table.find_unit(unit, kind):
        return Quantity(number, found)
    raise ValidationError("Choose a unit.")


class NumberInput(forms.Field):
    """A plain number. `suffix` is its fixed unit."""

    def __init__(self, *, suffix: str = "", **options: Any) -> None:
        self.suffix = suffix
        options.setdefault("widget", forms.TextInput(NUMBER_ATTRS))
        super().__init__(**options)

    def prepare_value(self, value: Any) -> Any:
        return exact(value) if isinstance(value, float) else value

    def to_python(self, value: Any) -> float | None:
        return read_number(value) if value and value.strip() else None


class CountInput(NumberInput):
    def to_python(self, value: Any) -> int | None:
        return read_count(value) if value and value.strip() else None


class QuantityWidget(forms.Widget):
    """Posts `NAME` and `NAME_unit`. Its value is a Quantity, or the two texts as typed."""

    template_name = "facilities/widgets/quantity.html"

    def __init__(self, kind: str, unit: str, label: str) -> None:
        super().__init__(NUMBER_ATTRS)
        self.kind, self.unit, self.label = kind, unit, label

    def value_from_datadict(self, data: Any, files: Any, name: str) -> tuple[str, str]:
        return data.get(name, ""), data.get(f"{name}_unit", "")

    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> SafeString:
        # Django's form renderer does not look in the project's templates folder.
        return render_to_string(self.template_name, self.get_context(name, value, attrs))

    def get_context(self, name: str, value: Any, attrs: Any) -> dict[str, Any]:
        if isinstance(value, Quantity):
            value = exact(value.number), value.unit
        number, unit = value or ("", "")
        context = super().get_context(name, number, attrs)
        context["widget"].update(
            unit=unit or self.unit, units=unit_table.choices(self.kind), label=self.label
        )
        return context


class QuantityInput(forms.Field):
    """A number and a choice of unit; cleans to a Quantity, or None when the number is blank."""

    def __init__(self, *, kind: str, units: tuple[str, str] | None = None, **options: Any) -> None:
        self.kind, self.units = kind, units
        widget = QuantityWidget(kind, usual_unit(kind, "US", units), options.get("label") or kind)
        super().__init__(**options | {"widget": widget})

    def prefer(self, system: str) -> None:
        """Offer the unit of a facility's `preferred_units` first."""
        self.widget.unit = usual_unit(self.kind, system, self.units)

    def to_python(self, value: Any) -> Quantity | None:
        if value is None or isinstance(value, Quantity):
            return value
        number, unit = value
        return read_quantity(number, unit, self.kind) if number.strip() else None
