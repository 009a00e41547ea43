"""All the zones of a new unit in one table, a row each. A zone's own fieldset reads its row."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from facilities.fieldsets.unit import ZoneFieldset
from facilities.inputs import QuantityInput
from facilities.models import MAX_ZONES, TreatmentUnit, Zone
from measures.units import choices

# The field, its heading, and what a blank means.
_COLUMNS = (
    ("name", "Name", "Optional"),
    ("area", "Surface area", ""),
    ("depth", "Depth", ""),
    ("aerators", "Surface aerators", "0 for none"),
    ("aerator_power", "Power of each", ""),
    ("submerged_air", "Submerged air", "If any"),
    ("backmix", "Backmix ratio", "If known"),
    ("volume", "Volume", "If not area × depth"),
)
_HEADINGS = {name: heading for name, heading, _ in _COLUMNS}


@dataclass(frozen=True, slots=True)
class Cell:
    id: str
    label: str
    text: str
    error: str


class ZoneGrid:
    def __init__(self, data: Mapping[str, Any] | None, unit: TreatmentUnit) -> None:
        self.data, self.unit = data or {}, unit
        numbers = range(1, MAX_ZONES + 1)
        used = [n for n in numbers if any(self._text(n, name) for name in _HEADINGS)]
        self.fieldsets = {number: self._fieldset(number) for number in used}
        self._errors = dict(self._find_errors()) if data is not None else {}

    def _text(self, number: int, name: str) -> str:
        return self.data.get(f"zone-{number}-{name}", "").strip()

    def _fieldset(self, number: int) -> ZoneFieldset:
        row = {name: self._text(number, name) for name in _HEADINGS}
        row |= {f"{name}_unit": self.data.get(f"{name}_unit", "") for name in _HEADINGS}
        row["has_submerged_air"] = "on" if row["submerged_air"] else ""
        zone = Zone(unit=self.unit, number=number)
        return ZoneFieldset(row, facility=self.unit.facility, instance=zone)

    def _find_errors(self) -> Iterator[tuple[tuple[int, str], str]]:
        if not self.fieldsets:
            yield (1, "area"), "Describe at least one zone."
        for number in range(1, max(self.fieldsets, default=0) + 1):
            if number not in self.fieldsets:
                yield (number, "area"), "This row is blank. Fill it in, or move the later zones up."
                continue
            for name, errors in self.fieldsets[number].errors.items():
                yield (number, name if name in _HEADINGS else "area"), " ".join(map(str, errors))
            if not self._text(number, "aerators"):
                yield (number, "aerators"), "Enter how many are installed, or 0."

    def _cell(self, number: int, name: str) -> Cell:
        label = f"Zone {number}, {_HEADINGS[name].lower()}"
        error = self._errors.get((number, name), "")
        return Cell(f"zone-{number}-{name}", label, self._text(number, name), error)

    def errors(self) -> list[tuple[str, str]]:
        """Each with the id of its cell."""
        cells = (cell for row in self.rows() for cell in row if cell.error)
        return [(cell.id, f"{cell.label}: {cell.error}") for cell in cells]

    def rows(self) -> list[list[Cell]]:
        return [[self._cell(n, name) for name in _HEADINGS] for n in range(1, MAX_ZONES + 1)]

    def columns(self) -> Iterator[dict[str, Any]]:
        fields = ZoneFieldset(facility=self.unit.facility, instance=Zone(unit=self.unit)).fields
        for name, heading, hint in _COLUMNS:
            column: dict[str, Any] = {"name": name, "heading": heading, "hint": hint}
            if isinstance(field := fields[name], QuantityInput):
                column["units"] = choices(field.kind)
                column["unit"] = self.data.get(f"{name}_unit") or field.widget.unit
            yield column

    def zones(self) -> list[Zone]:
        """Unsaved, in flow order, once there are no errors."""
        zones = [fieldset.instance for fieldset in self.fieldsets.values()]
        for zone in zones:
            if zone.submerged_air and not zone.submerged_air.number:
                zone.has_submerged_air, zone.submerged_air = False, None
        return zones

    def warnings(self) -> Iterator[str]:
        """One for each doubt, however many zones share it."""
        zones: dict[tuple[str, str], list[str]] = {}
        for number, fieldset in self.fieldsets.items():
            for doubt in fieldset.warnings().items():
                zones.setdefault(doubt, []).append(str(number))
        for (name, text), numbers in zones.items():
            where = f"zone{'s' * (len(numbers) > 1)} {', '.join(numbers)}"
            yield f"Saved, but check “{_HEADINGS[name]}” of {where}. {text}"
