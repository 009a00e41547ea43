"""What monitoring data must satisfy, whether it comes from a study file or is being stored."""

import datetime
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from itertools import pairwise

from forms_engine.core.study.monitoring import (
    Day,
    DowntimeNote,
    Malfunction,
    Monitoring,
    OperatingRange,
    Parameter,
    Period,
)
from forms_engine.core.study.repeats import check_once
from measures.errors import InputError
from measures.readings import LARGEST, check_reading, check_unit, parse_reading
from measures.units import kind_of

MOST_PARAMETERS = 30
LONGEST_AVERAGE = 366  # days, as are the next two
LONGEST_PERIOD = 366
LONGEST_WAIT = 60
_YEARS = (1990, 2199)


def check_date(*days: datetime.date | None) -> None:
    for day in days:
        if day and not _YEARS[0] <= day.year <= _YEARS[1]:
            raise InputError(f"{day} is not in the years {_YEARS[0]} to {_YEARS[1]}.")


def _check_span(first: datetime.date | None, last: datetime.date | None) -> None:
    check_date(first, last)
    if first and last and last < first:
        raise InputError("It ends before it starts.")


def check_parameter(parameter: Parameter) -> None:
    if not re.fullmatch(r"[a-z0-9]+(-[a-z0-9]+)*", parameter.key) or parameter.key == "hours":
        raise InputError("A key is lower-case words joined by hyphens, other than “hours”.")
    if not parameter.name.strip():
        raise InputError("It needs a name.")
    if parameter.unit != " ".join(parameter.unit.split()):
        raise InputError("Its unit has stray spaces.")
    check_unit(parameter.key, parameter.unit)
    if not 0 <= parameter.days_late <= LONGEST_WAIT:
        raise InputError(f"A result may be awaited for 0 to {LONGEST_WAIT} days.")
    _check_span(parameter.since, parameter.until)


def check_range(given: OperatingRange, unit: str) -> None:
    check_date(given.start)
    bounds = [bound for bound in (given.minimum, given.maximum) if bound is not None]
    if not all(abs(bound) < LARGEST for bound in bounds):
        raise InputError("A limit is too large to be a measurement.")
    if kind_of(unit) not in (None, "temperature") and any(bound < 0 for bound in bounds):
        raise InputError("A limit cannot be negative.")
    if bounds != sorted(bounds):
        raise InputError("The minimum is above the maximum.")
    if given.averaging != "rolling" and given.days is not None:
        raise InputError("Only a rolling average has a number of days.")
    if given.averaging == "rolling" and bounds and not 2 <= (given.days or 0) <= LONGEST_AVERAGE:
        raise InputError(f"A rolling average is of 2 to {LONGEST_AVERAGE} days.")


def check_day(day: Day, parameters: Mapping[str, Parameter]) -> None:
    check_date(day.date)
    if day.hours is not None and not 0 <= day.hours <= 24:
        raise InputError("A day has 0 to 24 operating hours.")
    for key, text in day.readings.items():
        if key not in parameters:
            raise InputError(f"“{key[:40]}” is not among the parameters.")
        with _at(parameters[key].name):
            check_reading(parse_reading(text), parameters[key].unit)


def check_downtime_note(note: DowntimeNote) -> None:
    _check_span(note.first, note.last)


def check_malfunction(malfunction: Malfunction) -> None:
    check_date(malfunction.date)
    if not 0 < malfunction.hours <= 24 * LONGEST_PERIOD:
        raise InputError("A malfunction lasts more than 0 hours, and at most a year.")


def check_period(period: Period) -> None:
    _check_span(period.first, period.last)
    check_date(period.today, period.excursion_from, period.excursion_to)
    if (period.last - period.first).days >= LONGEST_PERIOD:
        raise InputError("A report covers at most a year.")
    if (period.excursion_from or period.first) > period.first:
        raise InputError("excursion_from must be before the period.")
    if (period.excursion_to or period.last) < period.last:
        raise InputError("excursion_to must be after the period.")


def check_monitoring(monitoring: Monitoring) -> None:
    parameters = {parameter.key: parameter for parameter in monitoring.parameters}
    if len(parameters) > MOST_PARAMETERS:
        raise InputError(f"A unit has at most {MOST_PARAMETERS} parameters.")
    check_once((each.key for each in monitoring.parameters), "The parameter")
    check_once((each.name for each in monitoring.parameters), "The parameter")
    check_once((f"{r.parameter}, {r.averaging}, {r.start}" for r in monitoring.ranges), "The range")
    check_once((day.date for day in monitoring.days), "The logged day")
    check_once((note.date for note in monitoring.excursion_notes), "The excursion note of")
    if monitoring.period:
        with _at("The period"):
            check_period(monitoring.period)
    for parameter in monitoring.parameters:
        with _at(f"The parameter “{parameter.key[:40]}”"):
            check_parameter(parameter)
    for each in monitoring.ranges:
        with _at(f"The range of “{each.parameter[:40]}” from {each.start}"):
            if each.parameter not in parameters:
                raise InputError("There is no such parameter.")
            check_range(each, parameters[each.parameter].unit)
    for day in monitoring.days:
        with _at(f"The log of {day.date}"):
            check_day(day, parameters)
    _check_what_was_said(monitoring)


def _check_what_was_said(monitoring: Monitoring) -> None:
    for result in monitoring.signed_results:
        with _at(f"The signed result “{result.reference[:40]}”"):
            check_date(*result.days)
            if not result.days or (result.unsafe and len(result.days) > 1):
                raise InputError("A test has one day or more, and an unsafe day exactly one.")
    with _at("An excursion note"):
        check_date(*(note.date for note in monitoring.excursion_notes))
    notes = sorted(monitoring.downtime_notes, key=lambda note: note.first)
    for note in notes:
        with _at(f"The downtime note of {note.first}"):
            check_downtime_note(note)
    for earlier, later in pairwise(notes):
        if later.first <= earlier.last:
            raise InputError(f"Two downtime notes cover {later.first}.")
    for malfunction in monitoring.malfunctions:
        with _at(f"The malfunction of {malfunction.date}"):
            check_malfunction(malfunction)


@contextmanager
def _at(place: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
