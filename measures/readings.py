"""One reading of a daily log, kept as text such as `23.5 MGD` or `<4 mg/L`."""

import re
from functools import lru_cache
from typing import NamedTuple

from measures.errors import InputError
from measures.numbers import exact, parse_number, show
from measures.units import KINDS, Quantity, conversion, convert, kind_of, pretty

# The parameters whose keys have a fixed meaning, with the kind of unit of each.
KIND_OF_KEY = {
    "bod": "concentration",
    "biomass": "concentration",
    "power": "power",
    "flow": "flow",
    "temperature": "temperature",
}
LIQUID_WATER_CELSIUS = (-10, 100)
LARGEST = 1e30
_KEPT = re.compile(r"(<?)(-?[0-9]+(?:\.[0-9]+)?(?:e[-+]?[0-9]{1,3})?)(?: (\S.*))?")


class Reading(NamedTuple):
    """The number of a non-detect is its limit."""

    number: float
    unit: str = ""
    detected: bool = True

    @property
    def quantity(self) -> Quantity:
        return Quantity(self.number, self.unit)

    def to(self, unit: str) -> float:
        return self.number if unit == self.unit else convert(self.number, self.unit, unit)

    def shown(self) -> str:
        return f"{'' if self.detected else '<'}{show(self.number, 10)} {pretty(self.unit)}".strip()

    def __str__(self) -> str:
        return f"{'' if self.detected else '<'}{exact(self.number)} {self.unit}".strip()


@lru_cache(maxsize=20_000)
def parse_reading(text: str) -> Reading:
    """Text as `str(reading)` writes it."""
    match = _KEPT.fullmatch(text)
    if match is None:
        raise InputError(f"“{text[:40]}” is not a reading, such as 22 mg/L or <4 mg/L.")
    return Reading(float(match[2]), match[3] or "", not match[1])


def typed_reading(text: str, unit: str) -> Reading:
    """What someone typed in a column of `unit`. A unit typed after the number wins."""
    typed = text.strip()
    if typed.upper() in ("ND", "BDL", "<"):
        raise InputError("A non-detect counts at its limit, so give the limit, as in <4.")
    amount, detected = typed.removeprefix("<").strip(), not typed.startswith("<")
    if kind := kind_of(unit):
        try:
            quantity = Quantity.parse(amount, kind)
        except InputError:
            pass
        else:
            return Reading(quantity.number, quantity.unit, detected)
    return Reading(parse_number(amount.removesuffix(f" {unit}")), unit, detected)


def check_unit(key: str, unit: str) -> None:
    kind = KIND_OF_KEY.get(key)
    if kind and all(each.name != unit for each in KINDS[kind]):
        known = ", ".join(each.name for each in KINDS[kind])
        raise InputError(f"“{unit[:40]}” is not a unit of {kind}. Use one of: {known}.")


def check_reading(reading: Reading, unit: str) -> None:
    """Refuses what no parameter that is measured in `unit` could read."""
    conversion(reading.unit, unit)
    if not abs(reading.number) < LARGEST:
        raise InputError("This is too large to be a measurement.")
    kind = kind_of(unit)
    if kind == "temperature":
        if not LIQUID_WATER_CELSIUS[0] <= reading.to("°C") <= LIQUID_WATER_CELSIUS[1]:
            raise InputError(f"Water is not liquid at {reading.shown()}. Check the unit.")
    elif kind and reading.number < 0:
        raise InputError("This cannot be negative.")
    if not reading.detected and reading.number <= 0:
        raise InputError("The limit of a non-detect must be more than zero.")
