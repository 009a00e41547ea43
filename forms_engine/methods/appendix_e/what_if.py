"""Predicts a characterized unit under other conditions, from the K1 that one day's samples give."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from forms_engine.core.forms.lines import Line, Solve
from forms_engine.core.results.book import Book
from forms_engine.core.results.result import Result
from forms_engine.core.sheets.sheet import Sheet
from forms_engine.core.study.inputs import Event, Sample, Study, TreatmentUnit
from forms_engine.core.values.value import constant
from forms_engine.methods.appendix_e.balance import Day, barred
from forms_engine.methods.appendix_e.balance_forms import ZONE_ESTIMATES
from forms_engine.methods.appendix_e.characterization import cite
from forms_engine.methods.appendix_e.load_range import LoadRange, load_range
from forms_engine.methods.appendix_e.unsafe_day import UNSAFE_DAY, compare_conditions
from forms_engine.methods.checks.of_readings.likely_values import unlikely_values
from forms_engine.methods.fbio.event_mean import summarize
from forms_engine.methods.fbio.zone_concentrations.procedure import mass_balance
from forms_engine.methods.limits.comparing import compare_with_limits
from measures.compounds import METHANOL, listed_compounds
from measures.units import Quantity

_NO_OUTLET = "No outlet concentration balances these conditions. Try a smaller change."


def _turned_round(line: Line) -> Line:
    solve = Solve("residual", 1e-80, 1e12, _NO_OUTLET) if line.key == "3" else None
    return replace(line, solve=solve)


# Form 2 with K1 given, and the outlet as the unknown.
_PREDICTION = replace(ZONE_ESTIMATES, lines=tuple(map(_turned_round, ZONE_ESTIMATES.lines)))


@dataclass(frozen=True)
class Scenario:
    """What differs from the day, by the field names of an Event and of a ZoneReading."""

    event: Mapping[str, Any] = field(default_factory=dict)
    zones: Mapping[int, Mapping[str, Any]] = field(default_factory=dict)
    inlet: Quantity | None = None  # methanol; the other HAP change in proportion


@dataclass(frozen=True)
class WhatIf:
    """Without an estimate for the day itself there is no prediction, and `today` says why."""

    today: Result
    predicted: Result | None = None
    same_production: LoadRange | None = None
    production_in_step: LoadRange | None = None  # only under a limit on mass per ton of pulp


def why_no_what_if(unit: TreatmentUnit) -> str:
    words = "What-if changes one inlet's flow and concentration, and this unit has several inlets. The zone model predicts a change of all of them together."
    return words * bool(unit.inlets)


def what_if(study: Study, scenario: Scenario) -> WhatIf:
    """The study holds the one event to start from."""
    start = _day(study, study.events[0])
    estimates = _work_out(start, None)
    inlet = start.at("inlet").number
    if estimates is None or estimates["5"].number is None or not inlet:
        return WhatIf(start.book.close())
    factor = scenario.inlet.to("mg/L") / inlet if scenario.inlet else 1
    day = _day(study, _changed(start.event, scenario, factor, start.book.zones))
    _work_out(day, estimates["5"].number)
    day.book.result.findings += [doubt.finding() for doubt in unlikely_values(day.book.study)]
    by_mass = study.facility.limit.option.startswith("s-mass")
    return WhatIf(
        start.book.close(),
        day.book.close(),
        load_range(day, production_in_step=False),
        load_range(day, production_in_step=True) if by_mass else None,
    )


def _day(study: Study, event: Event) -> Day:
    methanol = study.compound(METHANOL) or listed_compounds()[METHANOL]
    return Day(Book(replace(study, events=(event,)), UNSAFE_DAY), event, methanol)


def _work_out(day: Day, k1: float | None) -> Sheet | None:
    """Form 2 solved for K1 or, when K1 is given, for the outlet; then Form 1 and the limits."""
    book = day.book
    if reason := barred(book.study.facility, book.study.unit) or why_no_what_if(book.study.unit):
        book.say("stop", "procedure-not-allowed", reason)
        return None
    cited = cite(book, day.event.date)
    if cited is None:
        return None
    sheet, found = cited
    backmix = sheet.column("backmix_then")
    if k1 is None:
        estimates = day.zone_estimates(sheet["Ks"], backmix)
        day.warn_of_non_detect_outlet()
    else:
        links = {"4": sheet["Ks"], "5": constant(k1, "1/s", "K1 of the day")}
        estimates = day.balance(_PREDICTION, links, backmix)
        compare_conditions(day, found)
    in_zones = estimates.column("A")
    summarize(book, [mass_balance(book, day.event, day.methanol, in_zones, outlet=estimates["3"])])
    compare_with_limits(book)
    return estimates


def _changed(event: Event, scenario: Scenario, factor: float, zones: range) -> Event:
    # A temperature or biomass for all zones takes the place of each zone's own.
    cleared: dict[str, Any] = dict.fromkeys(scenario.event.keys() & {"temperature", "biomass"})
    readings = (
        replace(event.reading(z), **{**cleared, **scenario.zones.get(z, {})}) for z in zones
    )
    samples = (_scaled(s, factor) if s.location == "inlet" else s for s in event.samples)
    if "wind" in scenario.event:  # which is given at 10 m
        event = replace(event, wind_height=None)
    return replace(event, **scenario.event, zones=tuple(readings), samples=tuple(samples))


def _scaled(sample: Sample, factor: float) -> Sample:
    def times(amount: Quantity | None) -> Quantity | None:
        return amount and Quantity(amount.number * factor, amount.unit)

    return replace(
        sample,
        value=times(sample.value),
        mdl=times(sample.mdl),
        reporting_limit=times(sample.reporting_limit),
    )
