"""The operating figures that a log can hold. To read one more, give it a line in a table like FIGURES."""

import re
from dataclasses import dataclass
from itertools import product

from readers.cells.table import fold, spaced


@dataclass(frozen=True, slots=True)
class Figure:
    label: str
    kind: str  # a kind of unit, or number, count, flag or text
    names: str = ""  # folded, beside its label
    of_unit: bool = True
    of_zone: bool = False
    keeps_non_detects: bool = False  # `<2` is 2, marked as not detected; otherwise it is refused
    logged_as: str = ""  # the key under which a unit's daily log keeps it
    places: tuple[str, ...] | None = None  # the only locations that a file may name for it
    units: tuple[str, ...] = ()  # the only ones that a file may give a plain number
    is_total: bool = False  # of a day, so that several cannot be averaged

    @property
    def in_a_sentence(self) -> str:
        """`dissolved oxygen`, but `pH`."""
        return self.label.lower() if self.label[1:].islower() else self.label

    @property
    def is_measured(self) -> bool:
        return self.kind not in ("flag", "text")


FIGURES = {
    "flow": Figure(
        "Flow", "flow", "flowrate wastewaterflow influentflow inletflow inflow influentflowrate"
    ),
    "recycle_flow": Figure("Recycle flow", "flow", "rasflow returnflow recyclerate"),
    "wind": Figure("Wind", "speed", "windspeed windvelocity windspd wspd wspeed wsms wsmph"),
    "production": Figure("Production", "production", "pulp pulpproduction productionrate pulprate"),
    "temperature": Figure(
        "Temperature",
        "temperature",
        "temp watertemp watertemperature temperaturewater liquidtemperature liquidtemp "
        "wastewatertemp wastewatertemperature",
        of_zone=True,
    ),
    "biomass": Figure(
        "Biomass",
        "concentration",
        "mlvss vss volatilesuspendedsolids mixedliquorvolatilesuspendedsolids",
        of_zone=True,
    ),
    "oxygen": Figure(
        "Dissolved oxygen",
        "concentration",
        "do dissolvedoxygendo oxygen",
        of_unit=False,
        of_zone=True,
    ),
    "aerators_running": Figure(
        "Aerators running",
        "count",
        "aerators aeratorson aeratorsinservice aeratorsoperating runningaerators",
        of_unit=False,
        of_zone=True,
    ),
    "submerged_air": Figure(
        "Submerged air", "gas flow", "airflow diffusedair ventrate", of_unit=False, of_zone=True
    ),
    "inaccessible": Figure("Inaccessible", "flag", of_unit=False, of_zone=True),
    "unsafe": Figure("Unsafe", "flag", "unsafeday unsafetosample"),
    "note": Figure("Note", "text", "notes comment comments remarks"),
}
# An import reads the next two tables as well. `fbio read` lists the log's figures apart.
EVENT_FIGURES = FIGURES | {
    "ph": Figure("pH", "number", "phsu", of_unit=False, of_zone=True),
    "cod": Figure("COD", "concentration", "chemicaloxygendemand", of_unit=False, of_zone=True),
    "dissolved_solids": Figure(
        "Dissolved solids", "concentration", "tds totaldissolvedsolids", of_unit=False, of_zone=True
    ),
}
_BOD = product(("", "soluble", "sol", "s", "filtered", "dissolved"), ("bod", "bod5"))
_AT_THE_OUTLET = " ".join(
    f"{place}{''.join(bod)} {''.join(bod)}{place}"
    for bod, place in product(_BOD, ("", "outlet", "effluent", "eff", "finaleffluent"))
)
LOG_FIGURES = {
    "hours": Figure(
        "Operating hours",
        "number",
        "hours hoursofoperation hoursoperated operatingtime ophours runhours runtime",
        places=(),
        units=("hr", "hrs", "h", "hours", "hr/day", "h/d"),
        is_total=True,
    ),
    "bod": Figure(
        "Outlet soluble BOD5",
        "concentration",
        _AT_THE_OUTLET,
        keeps_non_detects=True,
        places=("outlet",),
    ),
    "power": Figure(
        "Aerator horsepower",
        "power",
        "aeratorpower aeratorhp aerationpower aerationhp aerationhorsepower horsepower totalhp "
        "totalhorsepower totalaeratorhp totalaeratorpower totalaeratorhorsepower",
        places=(),
    ),
}

_FILLER = re.compile(r"(?i)\b(?:daily|hourly|avg|ave|average|mean|smp|basin|number of|no\.? of)\b")


def figure_name(text: str) -> str:
    """`Avg_WindSpeed` as `windspeed`."""
    return fold(_FILLER.sub("", spaced(text)))
