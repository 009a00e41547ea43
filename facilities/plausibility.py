"""Warnings on values that are possible but unlikely, which is how a slip of unit shows."""

from measures.numbers import show
from measures.units import Quantity, convert, pretty

# field: (lowest, highest, unit, what is meant)
_USUAL = {
    "temperature": (0, 60, "°C", "Water"),
    "wind": (0, 20, "m/s", "Wind"),
    "biomass": (10, 20_000, "mg/L", "Biomass"),
    "oxygen": (0, 40, "mg/L", "Dissolved oxygen"),
    "flow": (0, 10, "m3/s", "A flow"),
    "recycle_flow": (0, 10, "m3/s", "A flow"),
    "submerged_air": (0, 100, "m3/s", "An air flow"),
    "vent_rate": (0, 100, "m3/s", "A vent rate"),
    "production": (0, 10_000, "Mg/day", "Production"),
    "area": (0, 400, "ha", "An area"),
    "depth": (0, 15, "m", "A depth"),
    "aerator_power": (0, 300, "hp", "One aerator's power"),
    "impeller_diameter": (0, 5, "m", "A diameter"),
    "value": (0, 100, "g/L", "A concentration"),
}


def unlikely(field: str, value: object) -> str:
    """The warning for a record's field, or an empty text."""
    if field not in _USUAL or not isinstance(value, Quantity):
        return ""
    lowest, highest, unit, what = _USUAL[field]
    number = value.to(unit)
    if lowest <= number <= highest:
        return ""
    side, bound = ("under", lowest) if number < lowest else ("over", highest)
    as_typed = show(convert(bound, unit, value.unit), 3)
    return f"{what} {side} {as_typed} {pretty(value.unit)} is unlikely. Check the unit."
