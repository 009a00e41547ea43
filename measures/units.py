"""The closed table of units. A value is converted at the edge, and what was typed is kept."""

import math
import re
from dataclasses import dataclass
from functools import cache

from measures.errors import InputError
from measures.numbers import exact, parse_number, show

FOOT = 0.3048
GALLON = 0.003785411784
POUND = 0.45359237
DAY = 86400
HORSEPOWER_IN_KW = 0.7456998715822702


@dataclass(frozen=True, slots=True)
class Unit:
    """base = (number - zero) * size, in the first unit of the kind."""

    name: str
    size: float
    spellings: tuple[str, ...] = ()
    zero: float = 0.0


_CUBIC_METRES_PER_SECOND = Unit("m3/s", 1, ("m3/sec", "cms"))
_CUBIC_METRES_PER_HOUR = Unit("m3/hr", 1 / 3600, ("m3/h",))

# A name means the same size in every kind that lists it.
KINDS: dict[str, tuple[Unit, ...]] = {
    "flow": (
        _CUBIC_METRES_PER_SECOND,
        Unit("MGD", 1e6 * GALLON / DAY, ("mgal/d", "mgal/day", "milliongallons/day")),
        Unit("gpm", GALLON / 60, ("gal/min",)),
        Unit("gpd", GALLON / DAY, ("gal/day", "gal/d")),
        Unit("cfs", FOOT**3, ("ft3/s", "ft3/sec")),
        _CUBIC_METRES_PER_HOUR,
        Unit("m3/day", 1 / DAY, ("m3/d",)),
        Unit("L/s", 1e-3, ("l/sec", "lps")),
        Unit("L/min", 1e-3 / 60, ("lpm",)),
        Unit("L/hr", 1e-3 / 3600, ("l/h",)),
        Unit("mL/min", 1e-6 / 60),
    ),
    "gas flow": (
        _CUBIC_METRES_PER_SECOND,
        Unit("scfm", FOOT**3 / 60, ("cfm", "ft3/min")),
        Unit("m3/min", 1 / 60),
        _CUBIC_METRES_PER_HOUR,
        Unit("L/min", 1e-3 / 60, ("lpm",)),
        Unit("L/hr", 1e-3 / 3600, ("l/h",)),
    ),
    "length": (
        Unit("m", 1, ("meter", "meters", "metre", "metres")),
        Unit("ft", FOOT, ("feet", "foot")),
        Unit("cm", 0.01),
        Unit("in", 0.0254, ("inch", "inches")),
    ),
    "area": (
        Unit("m2", 1, ("sqm",)),
        Unit("ft2", FOOT**2, ("sqft", "sf")),
        Unit("acres", 43560 * FOOT**2, ("acre", "ac")),
        Unit("ha", 1e4, ("hectare", "hectares")),
    ),
    "volume": (
        Unit("m3", 1),
        Unit("Mgal", 1e6 * GALLON, ("milliongallons", "milliongal", "mmgal")),
        Unit("gal", GALLON, ("gallons", "gallon")),
        Unit("ft3", FOOT**3, ("cuft",)),
        Unit("acre-ft", 43560 * FOOT**3, ("acre-feet", "acreft")),
        Unit("L", 1e-3, ("liter", "liters", "litre", "litres")),
        Unit("mL", 1e-6),
    ),
    "temperature": (
        Unit("°C", 1, ("c", "degc", "celsius", "degreesc", "℃")),
        Unit("°F", 5 / 9, ("f", "degf", "fahrenheit", "degreesf", "℉"), zero=32),
        Unit("K", 1, ("kelvin",), zero=273.15),
    ),
    "speed": (
        Unit("m/s", 1, ("m/sec", "mps", "meters/second", "metres/second")),
        Unit("mph", 0.44704, ("mi/h", "mi/hr", "miles/hour")),
        Unit("ft/s", FOOT, ("fps", "ft/sec")),
        Unit("km/h", 1 / 3.6, ("kph", "km/hr", "kmh")),
        Unit("knots", 1852 / 3600, ("kt", "kts", "knot")),
    ),
    "concentration": (
        Unit("mg/L", 1, ("ppm", "ppmw", "ug/ml")),
        Unit("µg/L", 1e-3, ("ug/l", "ppb", "ppbw", "mcg/l", "ng/ml")),
        Unit("g/m3", 1),
        Unit("g/L", 1e3),
        Unit("kg/m3", 1e3),
        Unit("mg/m3", 1e-3),
        Unit("ng/L", 1e-6),
    ),
    "power": (Unit("hp", 1, ("horsepower",)), Unit("kW", 1 / HORSEPOWER_IN_KW)),
    "time": (
        Unit("s", 1, ("sec", "secs", "second", "seconds")),
        Unit("min", 60, ("mins", "minute", "minutes")),
        Unit("hr", 3600, ("h", "hrs", "hour", "hours")),
        Unit("day", DAY, ("d", "days")),
    ),
    "production": (
        Unit("Mg/day", 1, ("mg/d", "tonnes/day", "tonne/day", "odmt/day", "odmt/d")),
        Unit("ton/day", 2 * POUND, ("odt/day", "odt/d", "odtp/day", "odtpd", "tons/day", "tpd")),
    ),
    "annual production": (Unit("Mg/yr", 1), Unit("ton/yr", 2 * POUND, ("odt/yr", "tons/yr"))),
    "mass": (Unit("g", 1), Unit("µg", 1e-6, ("ug",)), Unit("mg", 1e-3), Unit("kg", 1e3), Unit("lb", 1e3 * POUND)),
    "mass flow": (
        Unit("g/s", 1),
        Unit("kg/hr", 1e3 / 3600, ("kg/h",)),
        Unit("kg/day", 1e3 / DAY, ("kg/d",)),
        Unit("lb/hr", 1e3 * POUND / 3600, ("lb/h",)),
        Unit("lb/day", 1e3 * POUND / DAY, ("lb/d",)),
    ),
    "mass per pulp": (Unit("kg/Mg", 1), Unit("lb/ton", 0.5)),
    "rate": (Unit("1/s", 1), Unit("1/min", 1 / 60), Unit("1/hr", 1 / 3600), Unit("1/day", 1 / DAY)),
    "biorate": (Unit("mg/L-s", 1), Unit("mg/L-min", 1 / 60), Unit("mg/L-hr", 1 / 3600)),
    "rotation": (Unit("rad/s", 1), Unit("rpm", math.pi / 30)),
    "diffusivity": (Unit("m2/s", 1), Unit("cm2/s", 1e-4), Unit("ft2/s", FOOT**2), Unit("ft2/hr", FOOT**2 / 3600)),
}  # fmt: skip

_BY_NAME = {unit.name: unit for units in KINDS.values() for unit in units}
_FOLDED = str.maketrans(
    {"µ": "u", "μ": "u", "²": "2", "³": "3", "°": "", "º": "", "^": "", ".": ""}
)


class UnitError(InputError):
    pass


def choices(kind: str) -> list[tuple[str, str]]:
    """(name, label) of each unit of a kind, for a select box."""
    return [(unit.name, pretty(unit.name)) for unit in KINDS[kind]]


@cache
def kind_of(unit: str) -> str | None:
    """The first kind that lists the unit; None for a unit that has no alternatives."""
    return next((kind for kind, units in KINDS.items() if _BY_NAME.get(unit) in units), None)


def find_unit(text: str, kind: str) -> str | None:
    """The table's name for a unit as someone spelled it (`UG/L`, `deg F`), or None."""
    wanted = _fold(text)
    for unit in KINDS[kind]:
        if wanted == _fold(unit.name) or wanted in unit.spellings:
            return unit.name
    return None


def _fold(text: str) -> str:
    return re.sub(r"\s+", "", text.lower().replace(" per ", "/")).translate(_FOLDED)


@cache
def conversion(source: str, target: str) -> tuple[float, float, float]:
    """(before, factor, after), such that target = (source - before) * factor + after."""
    if source == target:
        return 0.0, 1.0, 0.0
    old, new = _BY_NAME.get(source), _BY_NAME.get(target)
    if old and new and any(old in units and new in units for units in KINDS.values()):
        return old.zero, old.size / new.size, new.zero
    wanted = pretty(target) or "a plain number"
    raise UnitError(f"“{pretty(source) or 'No unit'}” cannot be converted to {wanted}.")


def convert(number: float, source: str, target: str) -> float:
    before, factor, after = conversion(source, target)
    return (number - before) * factor + after


@cache
def pretty(unit: str) -> str:
    """`m3/s` as `m³/s`, `O2` as `O₂`."""
    raised = re.sub(r"(m|ft|s)([23])\b", lambda m: m[1] + "²³"[int(m[2]) - 2], unit)
    return raised.replace("O2", "O₂")


@dataclass(frozen=True, slots=True)
class Quantity:
    """A number with the unit it was typed in."""

    number: float
    unit: str = ""

    @classmethod
    def parse(cls, text: str, kind: str | None = None) -> "Quantity":
        """Read `25 MGD`. With a kind, any usual spelling of its units; without, the table's names."""
        words = text.split()
        for split in range(1, len(words)):
            name = " ".join(words[split:])
            if unit := (find_unit(name, kind) if kind else name if name in _BY_NAME else None):
                return cls(parse_number(" ".join(words[:split])), unit)
        known = f" Use one of: {', '.join(u.name for u in KINDS[kind])}." if kind else ""
        raise UnitError(f"“{text[:40]}” is not a number followed by a known unit.{known}")

    def to(self, unit: str) -> float:
        return convert(self.number, self.unit, unit)

    def shown(self) -> str:
        return f"{show(self.number, 10)} {pretty(self.unit)}".strip()

    def __str__(self) -> str:
        return f"{exact(self.number)} {self.unit}".strip()
