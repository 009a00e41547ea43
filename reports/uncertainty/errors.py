"""The independent errors of an evaluation, and the values that each one moves."""

import math
import statistics
from collections import defaultdict
from dataclasses import dataclass

from forms_engine.core.results.result import Result
from forms_engine.core.values.value import Origin, Value
from forms_engine.methods.mass_transfer.unit_kl_forms import UNIT_KL, UNIT_KL_APPENDIX_E
from measures.units import kind_of

_LOCATIONS = {
    "inlet": "Inlet results",
    "recycle": "Recycle results",
    "zone": "Zone results",
    "outlet": "Outlet results",
    "vent": "Vent results",
}


@dataclass(frozen=True, slots=True)
class Assumptions:
    """Standard deviations in percent. A common error is drawn once for all days and zones."""

    lab_each: float = 5
    lab_common: float = 5
    flow_each: float = 3
    flow_common: float = 5
    kl_each: float = 10
    kl_common: float = 30
    use_replicates: bool = True
    draws: int = 10_000
    seed: int = 1


@dataclass(frozen=True, slots=True)
class Error:
    """One random factor, with mean 1 and the given relative standard deviation."""

    group: str
    relative_sd: float
    values: tuple[Value, ...]


def errors_of(result: Result, assumed: Assumptions) -> list[Error]:
    given = [v for v in result.values if v.number and v.formula is None and v.source is None]
    errors = [*_lab(given, assumed), *_flows(given, assumed), *_mass_transfer(result, assumed)]
    return [error for error in errors if error.relative_sd > 0 and error.values]


def _lab(given: list[Value], assumed: Assumptions) -> list[Error]:
    by_place: dict[str, list[Value]] = defaultdict(list)
    by_compound: dict[str, list[Value]] = defaultdict(list)
    errors = []
    for value in given:
        if value.role in ("lab", "non-detect"):
            by_place[value.place].append(value)
            by_compound[value.place.rpartition("/")[2]].append(value)
        elif value.role == "biomass":
            errors.append(Error("Biomass", assumed.lab_each / 100, (value,)))
        elif value.origin in (Origin.ENTERED, Origin.OVERRIDDEN) and kind_of(value.unit) in (
            "concentration",
            "biorate",
        ):
            errors.append(
                Error("Measurements entered on the forms", assumed.lab_each / 100, (value,))
            )
    for place, results in by_place.items():
        spread = assumed.lab_each / 100
        if assumed.use_replicates and len(results) > 1:
            amounts = [value.plain_in("mg/L") for value in results]
            spread = max(spread, statistics.stdev(amounts) / statistics.fmean(amounts))
        location = place.split("/")[-2].partition("-")[0]
        errors.append(Error(_LOCATIONS[location], spread / math.sqrt(len(results)), tuple(results)))
    bias = "Laboratory bias, common to all results"
    return errors + [
        Error(bias, assumed.lab_common / 100, tuple(results)) for results in by_compound.values()
    ]


def _flows(given: list[Value], assumed: Assumptions) -> list[Error]:
    errors = []
    for meter in ("flow", "recycle_flow"):
        readings = tuple(value for value in given if value.role == meter)
        errors.append(Error("Flow meters, common to all days", assumed.flow_common / 100, readings))
        errors += [
            Error("Flow, day by day", assumed.flow_each / 100, (value,)) for value in readings
        ]
    return errors


def _mass_transfer(result: Result, assumed: Assumptions) -> list[Error]:
    coefficients = tuple(
        value
        for sheet in result.sheets
        if sheet.form in (UNIT_KL, UNIT_KL_APPENDIX_E)
        for value in sheet.lines.values()
        if value.line and value.line.result and value.number
    )
    each = [
        Error("KL, zone by zone and day by day", assumed.kl_each / 100, (value,))
        for value in coefficients
    ]
    return [Error("KL, common to all days and zones", assumed.kl_common / 100, coefficients), *each]
