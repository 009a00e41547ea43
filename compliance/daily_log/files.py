"""The log as a table that reads back in, and what the importer needs to know of a unit's log."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from typing import Any

from accounts.models import User
from compliance.monitoring.saving import add_standard_parameters, stored_parameter
from facilities import changes
from facilities.importing.exporting import Tab
from facilities.importing.monitored import HOURS_FIGURE, Monitored, figures_with
from facilities.inputs import usual_unit
from facilities.models import TreatmentUnit
from forms_engine.core.study.monitoring import Monitoring, Parameter
from forms_engine.methods.monitoring.terms import STANDARD_PARAMETERS
from measures.numbers import exact, settle
from measures.readings import KIND_OF_KEY, parse_reading


def monitored(unit: TreatmentUnit) -> Monitored:
    if own := tuple(each.plain() for each in unit.parameters.all()):
        return Monitored(own, are_stored=True)
    system = unit.facility.preferred_units
    usual = (replace(p, unit=usual_unit(KIND_OF_KEY[p.key], system)) for p in STANDARD_PARAMETERS)
    return Monitored(tuple(usual), are_stored=False)


def begin_log(unit: TreatmentUnit, keys: Collection[str], user: User | None) -> None:
    """Subpart S asks for all five of its parameters. Any other unit gets those that the file has."""
    found = monitored(unit)
    if found.are_stored:
        return
    if unit.facility.is_subpart_s:
        add_standard_parameters(unit, user)
    else:
        given = (each for each in found.parameters if each.key in keys)
        changes.save_many(unit.facility, [stored_parameter(unit, each) for each in given], user)


def daily_tab(unit: TreatmentUnit, monitoring: Monitoring) -> Tab:
    """Without any day, it is the unit's template."""
    parameters = monitoring.parameters or monitored(unit).parameters
    labels = {figure.logged_as: figure.label for figure in figures_with(parameters).values()}
    names = (f"{labels[each.key]} ({each.unit})".removesuffix(" ()") for each in parameters)

    def rows() -> Iterator[list[Any]]:
        for day in monitoring.days:
            if day.readings or day.hours is not None:
                yield [
                    day.date,
                    day.hours,
                    *(_cell(day.readings.get(p.key), p) for p in parameters),
                ]

    return Tab("Daily log", ["Date", HOURS_FIGURE.label, *names], rows())


def _cell(text: str | None, parameter: Parameter) -> float | str | None:
    if text is None:
        return None
    reading = parse_reading(text)
    number = (
        reading.number if reading.unit == parameter.unit else settle(reading.to(parameter.unit))
    )
    return number if reading.detected else f"<{exact(number)}"
