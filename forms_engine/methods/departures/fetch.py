"""The study with a zone's length or width in place of a fetch that nobody measured."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from forms_engine.core.results.result import Result
from forms_engine.core.sheets.sheet import Sheet
from forms_engine.core.study.inputs import Study, TreatmentUnit
from forms_engine.core.values.value import Origin, Value
from forms_engine.methods.mass_transfer.quiescent_form import LIGHT_WIND, LONG_FETCH, QUIESCENT
from measures.units import Quantity


@dataclass(frozen=True, slots=True)
class OtherFetch:
    side: str  # length or width
    metres: dict[int, float]  # by zone
    line: Value  # the first that it would change
    study: Study


def other_fetches(study: Study, result: Result) -> Iterator[OtherFetch]:
    """Only where the unit's outline is on record, and the wind is such that the fetch counts."""
    unit = study.unit
    if unit.changes:
        return  # one outline cannot give the zones of several periods
    if not (unit.length or unit.width) or not all(z.area and z.area.number for z in unit.zones):
        return
    assumed = [s for s in result.sheets if s.form is QUIESCENT and s["3"].origin is Origin.DEFAULT]
    for side, sizes in _sides(unit).items():
        metres = {zone: sizes[zone - 1] for sheet in assumed if (zone := sheet.scope.zone)}
        changed = [s for s in assumed if s.scope.zone and _counts(s, metres[s.scope.zone])]
        if changed:
            zones = tuple(
                replace(zone, fetch=Quantity(metres[number], "m")) if number in metres else zone
                for number, zone in enumerate(unit.zones, 1)
            )
            other = replace(study, unit=replace(unit, zones=zones))
            yield OtherFetch(side, metres, changed[0]["3"], other)


def _sides(unit: TreatmentUnit) -> dict[str, list[float]]:
    """Of zones that lie one behind the other, each as wide as the unit."""
    areas = [zone.area.to("m2") for zone in unit.zones if zone.area]
    length, width = (side.to("m") if side else 0 for side in (unit.length, unit.width))
    if not (areas and (length or width)):
        return {}
    length, width = length or sum(areas) / width, width or sum(areas) / length
    return {"length": [length * area / sum(areas) for area in areas], "width": [width] * len(areas)}


def _counts(sheet: Sheet, other: float) -> bool:
    fetch, depth, wind = (sheet[key].number for key in ("3", "4", "5"))
    return bool(
        fetch and depth and wind and wind > LIGHT_WIND and min(fetch, other) / depth <= LONG_FETCH
    )
