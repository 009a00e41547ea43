"""What is physically likely. A value outside its range is possible, but is how a slip of unit shows."""

from dataclasses import dataclass

from measures.numbers import settle, show
from measures.units import Quantity, convert, pretty


@dataclass(frozen=True, slots=True)
class Likely:
    what: str  # opens a sentence
    low: float
    high: float
    unit: str
    reason: str
    kind: str = ""  # of unit, where the value could have been meant in another
    zero: bool = False  # none at all is likely too

    def admits(self, quantity: Quantity) -> bool:
        number = quantity.to(self.unit)
        if self.low <= number <= self.high or (self.zero and number == 0):
            return True
        return self.low <= settle(number) <= self.high

    def objection(self, quantity: Quantity) -> str:
        """`A depth over 49.2 ft is unlikely.`, in the unit that was typed."""
        low = quantity.to(self.unit) < self.low
        bound = show(convert(self.low if low else self.high, self.unit, quantity.unit), 3)
        amount = f"{bound} {pretty(quantity.unit)}".strip()
        return f"{self.what} {'under' if low else 'over'} {amount} is unlikely."

    def bounds(self, unit: str) -> tuple[float, float]:
        return convert(self.low, self.unit, unit), convert(self.high, self.unit, unit)

    @property
    def words(self) -> str:
        return self.words_in(self.unit)

    def words_in(self, unit: str) -> str:
        low, high = (show(settle(bound)) for bound in self.bounds(unit))
        return f"{f'{low} to' if self.low else 'up to'} {high} {pretty(unit)}"


_FLOW = Likely("A flow", 1e-4, 10, "m3/s", "From a pilot plant to beyond the largest mills.", "flow", zero=True)  # fmt: skip
_AIR = Likely("An air flow", 1e-3, 100, "m3/s", "From one diffuser to a house full of blowers.", "gas flow", zero=True)  # fmt: skip
_SIDE = Likely("A length", 1, 5000, "m", "From a small tank to the longest lagoons.", "length")
_PULP = Likely("A year's pulp", 3000, 4e6, "Mg/yr", "A year of the likely daily production.", "annual production", zero=True)  # fmt: skip
_HENRY = Likely("A Henry's law value", 1e-3, 1e6, "atm/mol fraction", "Spans Appendix C Table I. A value in atm-m³/mol is 55,555 times smaller.")  # fmt: skip

# By the name of the record's field; `value` is a laboratory result.
LIKELY = {
    "temperature": Likely("Water", 5, 50, "°C", "Biomass does little below this range and dies above it. Degrees Celsius under a °F heading fall below it.", "temperature"),
    "wind": Likely("Wind", 0, 20, "m/s", "Nobody samples a basin in a gale.", "speed"),
    "wind_height": Likely("An anemometer's height", 1, 20, "m", "The conversion to 10 m holds for heights under 20 m.", "length"),
    "biomass": Likely("Biomass", 10, 20_000, "mg/L", "From a lightly loaded lagoon to a membrane bioreactor.", "concentration"),
    "oxygen": Likely("Dissolved oxygen", 0, 40, "mg/L", "Water holds no more, even under pure oxygen.", "concentration"),
    "flow": _FLOW,
    "recycle_flow": _FLOW,
    "submerged_air": _AIR,
    "vent_rate": _AIR,
    "production": Likely("Production", 10, 10_000, "Mg/day", "From the smallest pulp mills to the largest.", "production", zero=True),
    "bleached_pulp": _PULP,
    "unbleached_pulp": _PULP,
    "length": _SIDE,
    "width": _SIDE,
    "fetch": _SIDE,
    "area": Likely("An area", 1, 4e6, "m2", "From a small tank to a lagoon of a thousand acres.", "area"),
    "depth": Likely("A depth", 0.9, 15, "m", "Aerators need about a metre of water, and few tanks are deeper than this.", "length"),
    "volume": Likely("A volume", 1, 2e7, "m3", "Follows from the likely areas and depths.", "volume"),
    "aerator_power": Likely("One aerator's power", 1, 300, "hp", "The sizes that are made. More is often the zone's total.", "power", zero=True),
    "turbulent_area": Likely("One aerator's turbulent area", 50, 20_000, "ft2", "Well beyond both ends of EPA's table of turbulent areas.", "area"),
    "oxygen_rating": Likely("An oxygen transfer rating", 1, 6, "lb O2/hp-hr", "Surface aerators are rated near the default of 3."),
    "impeller_diameter": Likely("An impeller diameter", 0.1, 5, "m", "From small high-speed aerators to large low-speed ones.", "length"),
    "impeller_speed": Likely("An impeller speed", 20, 3600, "rpm", "From a geared turbine to a direct-drive motor.", "rotation"),
    "value": Likely("A concentration", 0, 100, "g/L", "A tenth by weight is a product, and no longer wastewater.", "concentration"),
    "henry_25c": _HENRY,
    "henry_100c": _HENRY,
    "dw": Likely("A diffusivity in water", 1e-6, 1e-4, "cm2/s", "Organic compounds lie near 10⁻⁵ cm²/s. A value in m²/s is 10,000 times smaller."),
    "da": Likely("A diffusivity in air", 0.005, 1, "cm2/s", "Organic compounds lie near 0.1 cm²/s."),
}  # fmt: skip


def unlikely(field: str, value: object) -> str:
    """The warning for a record's field, or an empty text."""
    likely = LIKELY.get(field)
    if likely is None or not isinstance(value, Quantity) or likely.admits(value):
        return ""
    return f"{likely.objection(value)} Check the unit."
