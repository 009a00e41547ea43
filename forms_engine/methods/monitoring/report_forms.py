"""The forms of the report itself: what the plant states, the summary, and the lists behind it."""

from collections.abc import Mapping

from forms_engine.core.forms.form import Form
from forms_engine.core.forms.lines import ANY, WHOLE, Line, Table
from forms_engine.methods.monitoring.daily_forms import MAXIMUM, MINIMUM, MOST_ROWS
from forms_engine.methods.monitoring.terms import (
    DOWNTIME_CAUSES,
    EQUIPMENT,
    EXCURSION_CAUSES,
    OUTCOMES,
)

_SUMMARY_REPORT = "40 CFR 63.10(e)(3)(vi)"
_SUBPART_S = "rule == 's'"

STATEMENTS = Form(
    ("monitoring-statements",),
    "What the plant states",
    (
        Line("pollutants", "(B) Hazardous air pollutants monitored", kind="text"),
        Line("process", "(D) Brief description of the process units", kind="text"),
        Line(
            "equipment",
            "(F) Manufacturer and model of the monitoring equipment",
            kind="text",
            help="For a laboratory result, name the laboratory and its method.",
        ),
        Line(
            "audit",
            "(G) Date of the latest certification or audit of the monitoring system",
            kind="text",
            help="Give a date for each instrument where they differ.",
        ),
        Line(
            "changes",
            "(K) Changes in monitoring, processes or controls since the last period",
            kind="text",
            help="If there were none, say so.",
        ),
    ),
    basis="derived",
    source=_SUMMARY_REPORT,
    purpose="Holds the items of the summary report that the log cannot supply, under the rule's letters.",
)


def cause_key(total: str, cause: str) -> str:
    return f"{total}_{cause.replace('-', '_')}"


def _by_cause(total: str, heading: str, causes: Mapping[str, str]) -> list[Line]:
    return [
        Line(cause_key(total, cause), words, "hr", section="" if index else heading)
        for index, (cause, words) in enumerate(causes.items())
    ]


def _share(total: str, label: str, when: str = "operating > 0", against: str = "") -> Line:
    return Line(
        f"{total}_percent",
        f"{label}, of the operating time",
        "%",
        f"100 * {total} / operating",
        when=when,
        against=against,
        result=bool(against),
    )


SUMMARY = Form(
    ("monitoring-summary",),
    "Summary of the period",
    (
        Line("rule", "Rule", kind="choice", choices={"s": "Subpart S", "g": "Subpart G"}),
        Line("period", "Reporting period", kind="text"),
        Line("due", "The report is due by", kind="text"),
        Line("operating", "Total operating time", "hr", result=True),
        Line("exceedance", "Exceedances", "hr", section="Outside a range", result=True),
        _share("exceedance", "Exceedances", against="exceedance_limit"),
        Line("cleared", "No violation, by a signed result", "hr", when=_SUBPART_S),
        Line("excess", "Excess emissions", "hr", when=_SUBPART_S, result=True),
        _share("excess", "Excess emissions", when=f"{_SUBPART_S} and operating > 0"),
        *_by_cause("exceedance", "Exceedances by cause", EXCURSION_CAUSES),
        Line("downtime", "Monitoring downtime", "hr", section="Missing readings", result=True),
        _share("downtime", "Downtime", against="downtime_limit"),
        *_by_cause("downtime", "Downtime by cause", DOWNTIME_CAUSES),
        Line(
            "exceedance_limit",
            "Exceedances that call for the full report",
            "%",
            "1",
            when=_SUBPART_S,
            section="Which report is due",
        ),
        Line(
            "downtime_limit", "Downtime that calls for the full report", "%", "5", when=_SUBPART_S
        ),
        Line(
            "full_report",
            "The full report is due",
            "",
            "operating > 0 and "
            "(exceedance_percent >= exceedance_limit or downtime_percent >= downtime_limit)",
            kind="yes-no",
            when=_SUBPART_S,
            result=True,
            interpretation="Every hour of exceedance counts towards the 1 % and is broken down by cause, whether or not a test shows that it was no violation. "
            "The 10 % allowance of 63.446(g) does not apply to biological treatment.",
        ),
    ),
    basis="derived",
    source=f"{_SUMMARY_REPORT} to (viii), and 63.152(c)",
    purpose="Totals the period's hours of operation, exceedance and monitoring downtime, and says whether the full report is due.",
    interpretations=(
        "A daily reading stands for all of that day's operating hours, which are 24 unless the log gives others. A day of 0 hours is left out of everything, averages included.",
        "A value equal to its limit is inside the range. A non-detect counts at its limit. An average is of the days that have a reading; a rolling one is of those within so many calendar days, ending with the day that it judges.",
        "A monthly average outside its range makes every operating day of that month a day of exceedance. It is judged by the range in force on the month's last day.",
        "An excursion is a run of consecutive days on which any parameter is outside its range. A day counts once, however many parameters are outside. Of an excursion that reaches into another period, only this period's hours count here.",
        "An operating day that lacks the reading of any parameter is monitoring downtime. A day that is not in the log counts as 24 hours of operation and of downtime.",
    ),
)

_HOURS = Line("hours", "Hours", "hr")
_EXPLANATION = Line("explanation", "What happened", kind="text", needed=False)

EXCURSIONS = Form(
    ("monitoring-excursions",),
    "Excursions",
    (Line("number", "Number of excursions", "", "count(col.hours)", result=True),),
    table=Table(
        (
            Line("parameters", "Outside its range", kind="text"),
            _HOURS,
            Line("outcome", "Outcome", kind="choice", choices=OUTCOMES),
            Line(
                "results",
                "Signed results",
                kind="text",
                needed=False,
                interpretation="An excursion is no violation when a signed test sampled any of its days, or a signed Appendix E estimate covers each of them, "
                "and none of those results falls short without the excuse of 63.453(p)(2)(iii) or (p)(3)(iii). Otherwise all of it is excess emissions.",
            ),
            Line("cause", "Cause", kind="text"),
            _EXPLANATION,
            Line("action", "Corrective action", kind="text", needed=False),
        ),
        row_name="Excursion",
    ),
    basis="derived",
    source="40 CFR 63.10(c)(7) to (11), 63.453(o) and (p), and 63.152(c)(2)",
    purpose="Lists each run of days outside a range, with what became of it, its cause and the corrective action.",
)

RESULTS_OUTSIDE = Form(
    ("monitoring-outside",),
    "Results outside their range",
    (),
    table=Table(
        (
            Line("value", "Result", valid=ANY),
            MINIMUM,
            MAXIMUM,
            Line("unit", "Unit", kind="text", needed=False),
        ),
        row_name="Result",
        max_rows=MOST_ROWS,
    ),
    basis="derived",
    source="40 CFR 63.10(c)(8) and 63.146(d)(1)",
    purpose="Lists each reading and each average that was outside its range.",
)

DOWNTIME = Form(
    ("monitoring-downtime",),
    "Monitoring downtime",
    (),
    table=Table(
        (
            Line("lacking", "Readings that are missing", kind="text"),
            _HOURS,
            Line("cause", "Cause", kind="choice", choices=DOWNTIME_CAUSES),
            _EXPLANATION,
            Line("action", "Repairs or adjustments", kind="text", needed=False),
        ),
        row_name="Downtime",
    ),
    basis="derived",
    source="40 CFR 63.10(c)(5), (6) and (12), 63.453(o), and 63.152(c)(2)(iii)",
    purpose="Lists the operating days that lack a reading, with the cause and the repair.",
)

MALFUNCTIONS = Form(
    ("monitoring-malfunctions",),
    "Malfunctions",
    tuple(
        line
        for key, words in EQUIPMENT.items()
        for line in (
            Line(f"{key}_number", f"{words}: number", valid=WHOLE),
            Line(f"{key}_hours", f"{words}: duration", "hr"),
        )
    ),
    table=Table(
        (
            Line("equipment", "Type", kind="choice", choices=EQUIPMENT),
            Line("hours", "Duration", "hr"),
            Line("description", "Description", kind="text"),
            Line("action", "Actions taken", kind="text"),
        ),
        row_name="Malfunction",
    ),
    basis="derived",
    source="40 CFR 63.454(g) and 63.455(g)",
    purpose="Lists the malfunctions that caused or may have caused a limit to be exceeded, with their number and duration by type.",
)
