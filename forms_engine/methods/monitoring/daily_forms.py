"""The forms on which each day is set against the ranges, and its hours are counted."""

from forms_engine.core.forms.form import Form
from forms_engine.core.forms.lines import ANY, Line, Range, Table

MOST_ROWS = 40_000
_SOURCE = "40 CFR 63.453(j), (n) and (p), and 63.143(f)"
MINIMUM = Line("minimum", "Minimum", needed=False, valid=ANY)
MAXIMUM = Line("maximum", "Maximum", needed=False, valid=ANY)

RANGES = Form(
    ("monitoring-ranges",),
    "Approved operating ranges",
    (),
    table=Table(
        (
            MINIMUM,
            MAXIMUM,
            Line("unit", "Unit", kind="text", needed=False),
            Line("until", "Until", kind="text", needed=False),
            Line("reference", "Approval", kind="text", needed=False),
        ),
        row_name="Range",
    ),
    basis="derived",
    source=_SOURCE,
    purpose="Lists the ranges that were in force in the period.",
)


def _against_its_range(form_id: str, title: str, label: str, row_name: str, purpose: str) -> Form:
    outside = (
        "present(value) and "
        "((present(minimum) and value < minimum) or (present(maximum) and value > maximum))"
    )
    return Form(
        (form_id,),
        title,
        (
            Line("parameter", "Parameter and its unit", kind="text"),
            Line("times", f"{row_name}s outside the range", "", "total(col.outside)", result=True),
        ),
        table=Table(
            (
                Line("value", label, needed=False, valid=ANY),
                MINIMUM,
                MAXIMUM,
                Line("outside", "Outside the range", "", outside, kind="yes-no"),
            ),
            row_name=row_name,
            after="times",
        ),
        basis="derived",
        source=_SOURCE,
        purpose=purpose,
    )


DAILY_READINGS = _against_its_range(
    "monitoring-readings",
    "Daily readings",
    "Reading",
    "Day",
    "Sets a parameter's reading on each operating day against the range in force that day.",
)
ROLLING_AVERAGES = _against_its_range(
    "monitoring-rolling",
    "Rolling averages",
    "Rolling average",
    "Day",
    "Sets a parameter's rolling average on each operating day against the range in force that day.",
)
MONTHLY_AVERAGES = _against_its_range(
    "monitoring-months",
    "Monthly averages",
    "Monthly average",
    "Month",
    "Sets a parameter's average over each calendar month against the range in force on the month's last day.",
)

HOURS = Form(
    ("monitoring-hours",),
    "Hours, day by day",
    (
        Line("operating", "Operating time", "hr", "total(col.hours)", result=True),
        Line("exceedances", "Exceedances", "hr", "total(col.exceedance)", result=True),
        Line("downtimes", "Monitoring downtime", "hr", "total(col.downtime)", result=True),
    ),
    table=Table(
        (
            Line("hours", "Operation", "hr", valid=Range("between 0 and 24", 0, 24)),
            Line("outside", "A parameter is outside its range", kind="yes-no"),
            Line("exceedance", "Exceedance", "hr", "hours", when="outside"),
            Line("lacking", "Readings that are missing", kind="text", needed=False),
            Line("downtime", "Downtime", "hr", "hours", when="present(lacking)"),
        ),
        row_name="Day",
        after="downtimes",
    ),
    basis="derived",
    source="40 CFR 63.10(c)(13) and (e)(3)(vi)",
    purpose="Counts each operating day's hours as operation, and as exceedance or monitoring downtime where it is either.",
)
