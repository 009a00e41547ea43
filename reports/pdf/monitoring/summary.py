"""The opening pages: under subpart S the summary report, item by item as the rule lists them."""

from collections.abc import Mapping
from typing import Any

from forms_engine.core.results.result import Result
from forms_engine.core.sheets.sheet import Sheet
from forms_engine.core.study.inputs import Study
from forms_engine.methods.monitoring import remarks
from forms_engine.methods.monitoring.daily_forms import RANGES
from forms_engine.methods.monitoring.report_forms import (
    DOWNTIME,
    EXCURSIONS,
    MALFUNCTIONS,
    STATEMENTS,
    SUMMARY,
    cause_key,
)
from forms_engine.methods.monitoring.terms import DOWNTIME_CAUSES, EQUIPMENT, EXCURSION_CAUSES
from reports.pdf.main_report.cover import rule_of
from reports.pdf.monitoring.lists import paragraphs, rows_table, sheet_of
from reports.pdf.sections import Part
from reports.pdf.stamp import Stamp
from reports.pdf.tables import Table, number, text

# As 40 CFR 63.10(e)(3)(vi) prescribes it.
SUMMARY_TITLE = (
    "Summary Report—Gaseous and Opacity Excess Emission and Continuous Monitoring System "
    "Performance"
)
PERIODIC_TITLE = "Periodic Report: Monitoring of a Biological Treatment Unit"


def front_context(study: Study, result: Result, stamp: Stamp | None) -> dict[str, Any]:
    limit, summary = study.facility.limit, sheet_of(result, SUMMARY)
    lettered = not limit.is_subpart_g
    citation = "63.10(e)(3)(vi)" if lettered else "63.146(d) and 63.152(c)"
    context = {
        "title": SUMMARY_TITLE if lettered else PERIODIC_TITLE,
        "kicker": f"{study.title or result.title}. {rule_of(limit)}, and {citation}",
        "front_head": "Summary report" if lettered else "Summary",
        "certification_heading": "(L) " * lettered + "Certification by the responsible official",
        "date_heading": "(M) " * lettered + "Date of the report",
    }
    if summary is None:
        return context
    excursions = sheet_of(result, EXCURSIONS)
    is_clean = not (
        summary["excess" if lettered else "exceedance"].number or summary["downtime"].number
    )
    return context | {
        "tone": "met" if is_clean else "",
        "statements": [
            remarks.exceedance_statement(summary, len(excursions.rows) if excursions else 0),
            remarks.downtime_statement(summary),
            remarks.due_statement(summary),
        ],
        "items": [
            Part(f"({letter}) {heading}" if letter and lettered else heading, html, "", True)
            for letter, heading, html in _items(study, result, summary, stamp)
            if html
        ],
    }


def _items(
    study: Study, result: Result, summary: Sheet, stamp: Stamp | None
) -> list[tuple[str, str, str]]:
    stated = sheet_of(result, STATEMENTS)

    def said(key: str) -> str:
        return paragraphs(stated[key].shown() or "Not stated yet.") if stated else ""

    return [
        ("A", "Company name and address of the affected source", _source(study, stamp)),
        ("B", "Hazardous air pollutants monitored", said("pollutants")),
        ("C", "Reporting period", paragraphs(summary["period"].shown())),
        ("D", "Process units", said("process")),
        ("E", "Emission and operating parameter limitations", _limitations(study, result)),
        ("F", "Monitoring equipment manufacturers and model numbers", said("equipment")),
        ("G", "Date of the latest certification or audit of the monitoring system", said("audit")),
        ("H", "Total operating time", paragraphs(f"{summary['operating'].shown(6)} hours")),
        ("I", "Emission data summary", _exceedances(result, summary)),
        ("J", "Monitoring system performance summary", _downtime(result, summary)),
        (
            "K",
            "Changes in monitoring, processes or controls since the last period",
            said("changes"),
        ),
        ("", "Malfunctions" + " (63.455(g))" * bool(stated), _malfunctions(result)),
    ]


def _source(study: Study, stamp: Stamp | None) -> str:
    facility = study.facility
    revision = f"{stamp.reference}, revision {stamp.revision}. {stamp.note}" if stamp else ""
    facts = (
        ("Facility", facility.name),
        ("Address", ", ".join(facility.address.splitlines()) or "Not stated"),
        ("Permit", ", ".join(filter(None, (facility.permit or "Not stated", facility.agency)))),
        ("Treatment unit", study.unit.name),
        ("Submission", revision.removesuffix(". ")),
    )
    return Table(
        [78, 0], rows=[[text(name, "u"), text(fact)] for name, fact in facts if fact]
    ).html()


_LIMITS = {
    "s-percent": "Reduce total HAP by at least 92 % by weight (63.446(e)(3)).",
    "s-mass-unbleached": "Remove at least 3.3 kg of total HAP per Mg (6.6 lb per ton) of oven-dried pulp (63.446(e)(4)).",
    "s-mass-bleached": "Remove at least 5.1 kg of total HAP per Mg (10.2 lb per ton) of oven-dried pulp (63.446(e)(5)).",
    "s-mass-prorated": "Remove total HAP at 3.3 kg per Mg of unbleached and 5.1 kg per Mg of bleached oven-dried pulp, prorated (63.446(e)(4), (e)(5) and (i)).",
    "g-required": "Achieve the required mass removal (63.138(f)).",
    "g-95": "Achieve a mass removal of 95 % (63.138(g)).",
}


def _limitations(study: Study, result: Result) -> str:
    limit = study.facility.limit
    words = _LIMITS[limit.option]
    if limit.minimum_fbio is not None:
        cited = limit.permit_citation and f" ({limit.permit_citation})"
        words += f" The permit asks for an fbio of at least {limit.minimum_fbio:g}{cited}."
    ranges = rows_table(
        sheet_of(result, RANGES), 170, minimum=54, maximum=56, unit=42, until=58, reference=0
    )
    parameters = study.monitoring.parameters if study.monitoring else ()
    recorded = "; ".join(each.name for each in parameters if each.recorded_only)
    return paragraphs(words) + ranges + paragraphs(recorded and f"Also recorded daily: {recorded}.")


def _hours(summary: Sheet, total: str, heading: str, causes: Mapping[str, str]) -> Table:
    table = Table([0, 70, 130], [text(""), text("Hours", "n"), text("% of operating time", "n")])
    figures = (summary[total].shown(6), summary[f"{total}_percent"].shown())
    table.rows.append([text(heading, "b"), *(text(each or "—", "n b") for each in figures)])
    for cause, words in causes.items():
        hours = summary[cause_key(total, cause)].shown(6)
        table.rows.append([text(f"Due to {words.lower()}"), number(hours), text("")])
    return table


def _exceedances(result: Result, summary: Sheet) -> str:
    table = _hours(summary, "exceedance", "Exceedances of a parameter's range", EXCURSION_CAUSES)
    if summary["excess"].known:
        cleared, excess = summary["cleared"].shown(6), summary["excess"].shown(6)
        table.rows += [
            [
                text("Of all exceedances, no violation by a signed result (63.453(p))"),
                number(cleared),
                text(""),
            ],
            [
                text("Of all exceedances, excess emissions (63.453(o))", "b"),
                text(excess, "n b"),
                text(summary["excess_percent"].shown() or "—", "n b"),
            ],
        ]
    sheet = sheet_of(result, EXCURSIONS)
    if sheet and summary["full_report"].plain is False:  # no other page will name its tests
        listed = rows_table(sheet, 66, hours=40, parameters=110, outcome=120, results=0)
    else:
        listed = rows_table(sheet, 124, hours=40, parameters=0, outcome=170)
    return table.html() + (listed or paragraphs(remarks.exceedance_statement(summary, 0)))


def _downtime(result: Result, summary: Sheet) -> str:
    table = _hours(summary, "downtime", "Monitoring downtime", DOWNTIME_CAUSES).html()
    sheet = sheet_of(result, DOWNTIME)
    if sheet is None:
        return table + paragraphs(remarks.downtime_statement(summary))
    if summary["full_report"].plain is False:  # 63.453(o) covers a procedure not performed
        return table + rows_table(sheet, 124, hours=40, lacking=0, cause=170)
    return table


def _malfunctions(result: Result) -> str:
    sheet = sheet_of(result, MALFUNCTIONS)
    if sheet is None:
        return paragraphs("No malfunction is recorded for the period.")
    totals = Table([0, 70, 130], [text("Type"), text("Number", "n"), text("Duration (hr)", "n")])
    for key, words in EQUIPMENT.items():
        figures = (sheet[f"{key}_{what}"].shown(6) for what in ("number", "hours"))
        totals.rows.append([text(words), *map(number, figures)])
    return totals.html() + rows_table(sheet, 90, equipment=84, hours=54, description=0, action=150)
