"""Small logs to vary: every day is sound unless a test says otherwise."""

import datetime
from dataclasses import replace

from forms_engine.core.study.inputs import Facility, Limit, Study, TreatmentUnit
from forms_engine.core.study.monitoring import Day, Monitoring, OperatingRange, Parameter, Period
from forms_engine.methods.monitoring.terms import REPORT
from forms_engine.methods.monitoring.timeline import days_from
from forms_engine.methods.procedures import evaluate

BOD = Parameter("bod", "BOD5", "mg/L", days_late=5)


def on(text):
    """`07-01` is in 2025."""
    return datetime.date.fromisoformat(text if len(text) > 5 else f"2025-{text}")


def daily_maximum(number=45, start="2020-01-01", **more):
    return OperatingRange("bod", on(start), maximum=number, **more)


def log(bod=(), hours=(), first="07-01", last="12-31", ranges=None, **more):
    """`bod` and `hours` are by date. A reading of None is a blank."""
    bod, hours = ({on(day): each for day, each in dict(given).items()} for given in (bod, hours))
    days = []
    for day in days_from(on(first), on(last)):
        reading = bod.get(day, 20 + day.toordinal() % 3)
        text = reading if isinstance(reading, str) else f"{reading} mg/L"
        days.append(Day(day, hours.get(day), {} if reading is None else {"bod": text}))
    ranges = (daily_maximum(),) if ranges is None else tuple(ranges)
    return replace(Monitoring(Period(on(first), on(last)), (BOD,), ranges, tuple(days)), **more)


def study_of(monitoring, option="s-percent"):
    facility = Facility("Mill", limit=Limit(option))
    return Study(REPORT, facility, TreatmentUnit("Basin"), monitoring=monitoring)


def report(monitoring, option="s-percent"):
    return evaluate(study_of(monitoring, option))


def summary(result):
    return {key: value.value for key, value in result.sheet("monitoring-summary").lines.items()}


def listed(result, form="monitoring-excursions", column="hours"):
    sheet = result.sheet(form)
    rows = zip(sheet.row_labels, sheet.rows, strict=True) if sheet else ()
    return {label: row[column].value for label, row in rows}
