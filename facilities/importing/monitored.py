"""The figures that a unit's files can hold, with those of its daily log.

A higher app keeps the log's parameters, and sets the three functions here in its AppConfig.ready().
"""

import datetime
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from accounts.models import User
from facilities.models import TreatmentUnit
from measures.readings import KIND_OF_KEY
from measures.units import kind_of
from readers.cells.figures import EVENT_FIGURES, LOG_FIGURES, Figure, figure_name
from readers.cells.names import Vocabulary
from readers.tables.headings import read_heading

HOURS = "hours"
HOURS_FIGURE = LOG_FIGURES[HOURS]
_KNOWN = Vocabulary(figures=EVENT_FIGURES | LOG_FIGURES)


class Monitored(NamedTuple):
    parameters: Sequence[Any]  # each with a key, a name and a unit
    are_stored: bool  # otherwise the unit has none yet, and these are the rule's


of_unit: Callable[[TreatmentUnit], Monitored]
# Gives a unit without parameters its first, for an import that writes these keys.
begin_log: Callable[[TreatmentUnit, Collection[str], User | None], None]
check_date: Callable[[datetime.date], None]  # raises InputError for a day that no log can hold


def standard_key(name: str) -> str | None:
    key = _KNOWN.figure(name)
    return key if key in KIND_OF_KEY else None


def figures_with(parameters: Sequence[Any]) -> dict[str, Figure]:
    """A parameter that an event knows too, such as flow or pH, is one figure that serves both."""
    figures = EVENT_FIGURES | {HOURS: replace(HOURS_FIGURE, logged_as=HOURS)}
    for each in sorted(parameters, key=lambda each: each.key not in KIND_OF_KEY):
        kind = kind_of(each.unit) or "number"
        key = each.key if each.key in KIND_OF_KEY else _KNOWN.figure(each.name)
        known = figures.get(key or "") or (LOG_FIGURES.get(each.key) if key == each.key else None)
        if key and known and known.kind == kind and not known.logged_as:
            own_name = "" if _is_taken(each.name) else figure_name(each.name)
            names = f"{known.names} {own_name}"
            figures[key] = replace(known, names=names, of_unit=True, logged_as=each.key)
        else:
            # A column named as a compound, say, must go on giving the laboratory's results.
            label = f"{each.name} in the log" if _is_taken(each.name) else each.name
            units = (each.unit,) if each.unit else ()
            figures[f"log-{each.key}"] = Figure(
                label, kind, keeps_non_detects=True, logged_as=each.key, places=(), units=units
            )
    return figures


def _is_taken(name: str) -> bool:
    heading = read_heading(name, _KNOWN)
    return bool(heading.analyte or heading.role or _KNOWN.figure(name) or _KNOWN.location(name))
