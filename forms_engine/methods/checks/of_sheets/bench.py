"""A bench reactor stands for the unit only if it was run like the unit (Methods 304A and 304B)."""

from collections import defaultdict
from collections.abc import Iterator
from math import isfinite
from statistics import fmean

from forms_engine.core.results.book import Book
from forms_engine.core.sheets.sheet import Sheet
from forms_engine.core.study.inputs import Study
from forms_engine.core.values.value import Origin, Value
from forms_engine.methods.checks.doubts import Doubt, listed
from forms_engine.methods.checks.facts import total_flow
from forms_engine.methods.checks.of_readings.profile import levels
from forms_engine.methods.checks.thresholds import BENCH_APART
from forms_engine.methods.kinetics.continuous_k1_forms import METHOD_304B
from forms_engine.methods.mass_transfer.vented_unit_forms import VENT_MEASURED, VENTED
from measures.numbers import show

# The lines of the inlet concentration, biomass, volume and flow.
_LINES = {
    METHOD_304B: ("1", "3", "5", "6"),
    VENTED: ("4", "1", "8", "9"),
    VENT_MEASURED: ("4", "1", "8", "9"),
}


def bench_reactors(book: Book) -> Iterator[Doubt]:
    """One reactor serves every compound, so its entries for them all make one doubt."""
    found: dict[str, list[tuple[Value, str, str]]] = defaultdict(list)
    for sheet in book.result.sheets:
        if sheet.form not in _LINES or sheet.scope.event:
            continue
        for what, key, bench, in_unit, unit in _comparisons(book.study, sheet):
            if (
                not (bench and in_unit and isfinite(bench))
                or sheet[key].origin is not Origin.ENTERED
            ):
                continue
            nearest = min(max(bench, min(in_unit)), max(in_unit))
            if max(bench, nearest) > BENCH_APART.value * min(bench, nearest):
                figures = f"{show(bench)} {unit} against {show(nearest)} {unit}"
                found[what].append((sheet[key], figures, sheet.scope.label))
    for what, entries in found.items():
        yield Doubt(
            "bench-unlike-unit",
            f"The bench reactor's {what} is far from the unit's: "
            f"{listed(f'{figures} for {scope}' for _, figures, scope in entries)}.",
            "An entry may have a slipped decimal point or the wrong unit. If the reactor was run so, say why its K1 holds for the unit.",
            value=entries[0][0],
        )


def _comparisons(
    study: Study, sheet: Sheet
) -> Iterator[tuple[str, str, float | None, list[float], str]]:
    """What is compared, its line, the bench figure, the unit's range, and their unit."""
    inlet, biomass, volume, flow = _LINES[sheet.form]
    compound = sheet.scope.compound
    if compound and (sheet.scope.zone or 1) == 1:
        days = (levels(study, event)[compound.key].get("inlet") for event in study.events)
        fed = [day.mg_l for day in days if day and day.detected]
        yield "inlet concentration", inlet, _number(sheet, inlet, "mg/L"), fed, "mg/L"
    readings = [e.biomass for e in study.events] + [
        r.biomass for e in study.events for r in e.zones
    ]
    held = [reading.to("g/L") for reading in readings if reading and reading.number]
    yield "biomass", biomass, _number(sheet, biomass, "g/L"), held, "g/L"
    litres, per_hour = _number(sheet, volume, "L"), _number(sheet, flow, "L/hr")
    if litres and per_hour:
        yield "volume over flow", flow, litres / per_hour, _residence_hours(study), "hr"


def _number(sheet: Sheet, key: str, unit: str) -> float | None:
    return sheet[key].to(unit).number


def _residence_hours(study: Study) -> list[float]:
    """Of each zone and of the whole unit, since the reactor may stand for either."""
    totals = (total_flow(study, event) for event in study.events)
    flows = [flow.to("m3/hr") for flow in totals if flow and flow.number]
    volumes = [
        z.volume.to("m3")
        if z.volume
        else z.area.to("m2") * z.depth.to("m")
        if z.area and z.depth
        else 0
        for z in study.unit.zones
    ]
    if not (flows and volumes and all(volumes)):
        return []
    return [volume / fmean(flows) for volume in (*volumes, sum(volumes))]
