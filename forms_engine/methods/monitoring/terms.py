"""The rule's own parameters and causes, and the words for ranges, outcomes and spans of days."""

import datetime
from typing import Literal

from forms_engine.core.study.monitoring import OperatingRange, Parameter
from measures.numbers import show
from measures.units import pretty

REPORT = "monitoring-report"  # the id of the procedure

# Those of 63.453(j)(1)(i). The last two are recorded daily, but have no range.
STANDARD_PARAMETERS = (
    Parameter("bod", "Outlet soluble BOD5", "mg/L", days_late=5),
    Parameter("biomass", "MLVSS", "mg/L"),
    Parameter("power", "Aerator horsepower", "hp"),
    Parameter("flow", "Inlet flow", "MGD", recorded_only=True),
    Parameter("temperature", "Liquid temperature", "°F", recorded_only=True),
)

# In the order of 63.10(e)(3)(vi)(I) and (J).
EXCURSION_CAUSES = {
    "startup-shutdown": "Startup or shutdown",
    "control-equipment": "Control equipment problems",
    "process": "Process problems",
    "known": "Other known causes",
    "unknown": "Other unknown causes",
}
DOWNTIME_CAUSES = {
    "monitor": "Monitoring equipment malfunctions",
    "other-equipment": "Nonmonitoring equipment malfunctions",
    "calibration": "Quality assurance or quality control calibrations",
    "known": "Other known causes",
    "unknown": "Other unknown causes",
}
EQUIPMENT = {
    "process": "Process equipment",
    "control": "Air pollution control equipment",
    "monitoring": "Monitoring equipment",
}
AVERAGINGS = {"day": "Each day", "rolling": "Rolling average", "month": "Calendar month's average"}

Outcome = Literal["cleared", "excused", "failed", "untested", "listed"]
OUTCOMES: dict[str, str] = {
    "cleared": "No violation: the limit was met",
    "excused": "No violation: fbio was within the approved range",
    "failed": "Excess emissions: the limit was not met",
    "untested": "Excess emissions: no signed result covers it",
    "listed": "Outside its range",
}


def span_words(first: datetime.date, last: datetime.date) -> str:
    return str(first) if first == last else f"{first} to {last}"


def with_unit(parameter: Parameter) -> str:
    return f"{parameter.name} ({pretty(parameter.unit)})" if parameter.unit else parameter.name


def averaging_words(limits: OperatingRange) -> str:
    if limits.averaging == "rolling":
        return f"{limits.days}-day rolling average"
    return "daily" if limits.averaging == "day" else "monthly average"


def range_words(limits: OperatingRange, unit: str) -> str:
    """`at most 45 mg/L`."""
    low, high = (
        None if bound is None else show(bound, 10) for bound in (limits.minimum, limits.maximum)
    )
    if not (low or high):
        return "no limit"
    bounds = f"{low} to {high}" if low and high else f"at least {low}" if low else f"at most {high}"
    return f"{bounds} {pretty(unit)}".strip()
