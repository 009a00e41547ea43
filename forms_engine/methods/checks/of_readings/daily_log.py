"""The days of a monitoring log: against what is likely, each other, the ranges and the events."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from statistics import median

from forms_engine.core.results.record import FIELDS
from forms_engine.core.study.inputs import Study
from forms_engine.core.study.monitoring import Day, Monitoring, Parameter
from forms_engine.methods.checks import thresholds as limit
from forms_engine.methods.checks.doubts import Correction, Doubt, listed
from forms_engine.methods.checks.facts import Fact
from forms_engine.methods.checks.of_readings.outliers import standing_out
from forms_engine.methods.checks.slips import CHECK_BOTH, Slip, distance, explain
from forms_engine.methods.monitoring.terms import averaging_words, range_words
from measures.likely import LIKELY
from measures.readings import KIND_OF_KEY, Reading, parse_reading
from measures.units import Quantity

_FROM_THE_LABORATORY = ("bod", "biomass")
_STEADY = ("flow", "biomass", "power")
_FEWEST_DAYS = 5


def _facts(monitoring: Monitoring, parameter: Parameter, *, idle: bool = False) -> list[Fact]:
    """The detected readings of the operating days, or of the others."""
    key = parameter.key
    return [
        Fact(f"log/{day.date}/{key}", key, reading.quantity, day.date)
        for day in sorted(monitoring.days, key=lambda day: day.date)
        if (day.hours == 0) == idle
        and key in day.readings
        and (reading := parse_reading(day.readings[key])).detected
    ]


def _middle(facts: Sequence[Fact], unit: str) -> Quantity:
    return Quantity(median(fact.quantity.to(unit) for fact in facts), unit)


def _about(quantity: Quantity) -> str:
    return Quantity(float(f"{quantity.number:.3g}"), quantity.unit).shown()


def logged_slips(study: Study) -> Iterator[Doubt]:
    if monitoring := study.monitoring:
        for parameter in monitoring.parameters:
            if facts := _facts(monitoring, parameter):
                yield from _odd_readings(monitoring, parameter, facts)
                yield from _repeated_readings(parameter, facts)
                yield from _distant_ranges(monitoring, parameter, facts)
                yield from _flow_without_operation(monitoring, parameter, facts)


def _reach(key: str) -> float:
    if key == "temperature":
        return limit.DEGREES_BY_SEASON.value
    return (limit.STEADY_BY_DAY if key in _STEADY else limit.LOGGED_BY_DAY).value


def _odd_readings(
    monitoring: Monitoring, parameter: Parameter, facts: list[Fact]
) -> Iterator[Doubt]:
    key = parameter.key
    if key == "flow":  # a day's total is low when the day is short
        short = {day.date for day in monitoring.days if day.hours and day.hours < 24}
        middle = _middle(facts, parameter.unit).number
        facts = [f for f in facts if f.date not in short or f.quantity.to(parameter.unit) > middle]
    likely = LIKELY.get(key) if key in KIND_OF_KEY else None
    unlikely = {fact for fact in facts if likely and not likely.admits(fact.quantity)}
    sound = [fact for fact in facts if fact not in unlikely]
    odd, usual = set(unlikely), None
    if len(sound) >= _FEWEST_DAYS:
        usual = _middle(sound, parameter.unit)
        odd.update(standing_out(sound, _reach(key))[0])
        if key in KIND_OF_KEY and key != "temperature" and usual.number:
            odd.update(fact for fact in sound if fact.quantity.number == 0)
    alike: dict[object, list[Fact]] = defaultdict(list)
    for fact in (fact for fact in facts if fact in odd):
        slip = explain([(fact.quantity, usual)], key) if usual and fact.quantity.number else None
        alike[slip, usual and distance(fact.quantity, usual) > 0].append(fact)
    for group in alike.values():
        first = group[0]
        words = f"{parameter.name}, {first.date} is {first.quantity.shown()}"
        if usual:
            words += f", where the other days have about {_about(usual)}."
        elif likely:
            words += f". {likely.objection(first.quantity)}"
        if group[1:]:
            others = listed(f"{fact.quantity.shown()} on {fact.date}" for fact in group[1:])
            words += f" The same holds for {others}."
        slip = explain([(first.quantity, usual)], key) if usual and first.quantity.number else None
        advice = CHECK_BOTH if first.quantity.number else "A missing reading is left blank."
        yield Doubt(
            "unlikely" if first in unlikely else "unlike-other-days",
            words,
            slip.cause(len(group) > 1) if slip else advice,
            about=f"{parameter.name}, {first.date}",
            places=tuple(fact.place for fact in group),
            correction=_correction(group, slip) if slip else None,
        )


def _correction(facts: Sequence[Fact], slip: Slip) -> Correction:
    meant = {fact.date: slip.change(fact.quantity) for fact in facts}

    def mended(day: Day) -> Day:
        if day.date not in meant:
            return day
        reading = Reading(meant[day.date].number, meant[day.date].unit)
        return replace(day, readings={**day.readings, facts[0].field: str(reading)})

    def apply(study: Study) -> Study:
        assert study.monitoring is not None
        days = tuple(map(mended, study.monitoring.days))
        return replace(study, monitoring=replace(study.monitoring, days=days))

    return Correction(slip.words([fact.quantity for fact in facts]), apply)


def _repeated_readings(parameter: Parameter, facts: list[Fact]) -> Iterator[Doubt]:
    if parameter.key not in _FROM_THE_LABORATORY:
        return
    for quantity, alike in groupby(facts, lambda fact: fact.quantity):
        run = list(alike)
        if len(run) >= limit.SAME_FOR_DAYS.value:
            yield Doubt(
                "repeated-reading",
                f"{parameter.name} is {quantity.shown()} on each of {len(run)} days from {run[0].date} to {run[-1].date}.",
                "One result seems to have been copied down. Enter each day's own, and leave a day without one blank.",
                about=f"{parameter.name}, from {run[0].date}",
                places=tuple(fact.place for fact in run),
            )


def _distant_ranges(
    monitoring: Monitoring, parameter: Parameter, facts: list[Fact]
) -> Iterator[Doubt]:
    usual, apart = _middle(facts, parameter.unit), limit.RANGE_APART.value
    if len(facts) < _FEWEST_DAYS or usual.number <= 0:
        return
    for each in monitoring.ranges:
        too_low = each.minimum and each.minimum * apart < usual.number
        too_high = each.maximum and each.maximum > apart * usual.number
        if each.parameter == parameter.key and (too_low or too_high):
            yield Doubt(
                "range-far-from-readings",
                f"The {averaging_words(each)} range of {parameter.name} is {range_words(each, parameter.unit)}, where the days have about {_about(usual)}.",
                "Hardly any reading could be outside it. Check the range and its unit against the approval.",
                about=f"Range of {parameter.name}, from {each.start}",
                places=(f"monitoring/ranges/{parameter.key}/{each.averaging}/{each.start}",),
            )


def _flow_without_operation(
    monitoring: Monitoring, parameter: Parameter, facts: list[Fact]
) -> Iterator[Doubt]:
    if parameter.key != "flow":
        return
    least = limit.FLOW_WHILE_IDLE.value * _middle(facts, parameter.unit).number
    idle = _facts(monitoring, parameter, idle=True)
    if odd := [fact for fact in idle if fact.quantity.to(parameter.unit) > least]:
        yield Doubt(
            "flow-without-operation",
            f"The log gives 0 operating hours on {listed(fact.date for fact in odd)}, but a flow of {listed(fact.quantity.shown() for fact in odd)}.",
            "A day of 0 hours is left out of the report, with any exceedance on it. Check its hours.",
            about=f"Operating hours, {odd[0].date}",
            places=tuple(f"log/{fact.date}/hours" for fact in odd),
        )


def log_against_events(study: Study) -> Iterator[Doubt]:
    """Each is used where it was entered, so they must not differ unremarked."""
    by_field = defaultdict(list)
    for each in study.disagreements:
        by_field[each.field].append(each)
    for field, (first, *others) in by_field.items():
        more = f" They also differ on {listed(each.date for each in others)}." if others else ""
        owners = ("log", "event") if study.monitoring else ("event", "log")
        yield Doubt(
            "log-and-event-differ",
            f"On {first.date} the daily log has {first.logged}, and the sampling event has {first.sampled}.{more}",
            "Correct the one that is wrong, or clear the event's so that the log's serves both.",
            about=f"{FIELDS[field][0]}, {first.date}",
            places=tuple(f"{at}/{each.date}/{field}" for each in (first, *others) for at in owners),
        )
