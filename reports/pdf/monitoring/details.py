"""What follows the summary: the full report where it is due, the findings, and the annexes."""

from forms_engine.core.plots.svg import plot_svg
from forms_engine.core.results.result import Result
from forms_engine.core.sheets.sheet import Sheet
from forms_engine.core.study.inputs import Study
from forms_engine.core.study.monitoring import Parameter
from forms_engine.methods.departures.effects import Departures
from forms_engine.methods.monitoring import remarks
from forms_engine.methods.monitoring.daily_forms import MONTHLY_AVERAGES
from forms_engine.methods.monitoring.report_forms import (
    DOWNTIME,
    EXCURSIONS,
    RESULTS_OUTSIDE,
    SUMMARY,
)
from forms_engine.methods.monitoring.timeline import Date, Timeline, days_from
from measures.numbers import show
from measures.readings import parse_reading
from measures.units import pretty
from reports.pdf.checking import checking_section
from reports.pdf.completeness import contents_section
from reports.pdf.main_report.outcome import findings_section
from reports.pdf.monitoring.lists import paragraphs, rows_table, sheet_of
from reports.pdf.sections import Section
from reports.pdf.stamp import Stamp
from reports.pdf.tables import Table, figures, grid, text, words

FULL_TITLE = "Excess emissions and continuous monitoring system performance report"


def detail_sections(
    study: Study, result: Result, departures: Departures, stamp: Stamp | None
) -> list[Section]:
    summary = sheet_of(result, SUMMARY)
    # Subpart G has no summary that could stand alone.
    is_full = summary is not None and summary["full_report"].plain is not False
    findings = findings_section(result, departures)
    findings.title = "Findings"
    main = [findings, contents_section(study, stamp), checking_section(stamp)]
    annexes = []
    if summary and is_full:
        main.insert(0, _full_report(result, summary))
        annexes.append(_log(study))
    in_use = dict.fromkeys(each for sheet in result.sheets for each in sheet.interpretations())
    rows = [[text(number, "k"), text(each)] for number, each in enumerate(in_use, 1)]
    annexes.append(Section("Interpretations"))
    note = "The rule gives no form for this report. Where it is silent, this was done."
    annexes[-1].add("", Table([25, 0], rows=list(rows)).html(), note)
    for number, section in enumerate((each for each in main if each.parts), 1):
        section.title = f"{number}. {section.title}"
    for letter, section in zip("AB", (each for each in annexes if each.parts), strict=False):
        section.title = f"Annex {letter}. {section.title}"
    return main + annexes


def _full_report(result: Result, summary: Sheet) -> Section:
    subpart_s = summary["rule"].plain == "s"
    section = Section(FULL_TITLE if subpart_s else "Excursions and missing data")
    operated = f"The unit operated for {summary['operating'].shown(6)} hours in the period."
    timed = "Readings are daily, so each excursion and each downtime begins with the operating hours of its first day, and ends with those of its last."
    section.add("", paragraphs(f"{operated} {timed}"))
    excursions = sheet_of(result, EXCURSIONS)
    if excursions is None:
        section.add("Excursions", paragraphs(remarks.exceedance_statement(summary, 0)))
    for index, row in enumerate(excursions.rows if excursions else (), 1):
        assert excursions is not None
        facts = [
            [text(value.label, "u"), text(value.shown(6))] for value in row.values() if value.known
        ]
        heading = f"Excursion of {excursions.row_label(index)}"
        section.add(heading, Table([100, 0], rows=list(facts)).html(), keep_together=True)
    outside = sheet_of(result, RESULTS_OUTSIDE)
    section.add(
        RESULTS_OUTSIDE.title, rows_table(outside, 0, value=70, minimum=70, maximum=70, unit=60)
    )
    downtime = rows_table(
        sheet_of(result, DOWNTIME), 66, hours=38, lacking=96, cause=92, explanation=0, action=112
    )
    section.add(DOWNTIME.title, downtime or paragraphs(remarks.downtime_statement(summary)))
    for sheet in result.sheets:
        if sheet.form is MONTHLY_AVERAGES:
            table = rows_table(sheet, 0, value=100, minimum=70, maximum=70, outside=110)
            section.add(f"Monthly averages of {sheet['parameter'].shown()}", table, "", True)
    for plot in result.plots:
        section.add(plot.title, plot_svg(plot), keep_together=True)
    return section


def _log(study: Study) -> Section:
    monitoring = study.monitoring
    assert monitoring and monitoring.period
    period = monitoring.period
    timeline = Timeline(monitoring, period.first, period.last, period.today)
    dates = days_from(timeline.first, timeline.last)
    columns = figures("Operating hours", [show(timeline.hours.get(day, 0), 6) for day in dates])
    for parameter in monitoring.parameters:
        unit = pretty(parameter.unit)
        cells = [_logged(timeline, parameter, day) for day in dates]
        columns += figures(text(f"{parameter.name}\n{unit and f'({unit})'}".strip()).markup, cells)
    section = Section("The daily log")
    note = "* marks a reading outside its daily range, and < a non-detect. Readings on a day of 0 hours are left out."
    section.add("", grid([words("Day", dates)], columns), note)
    return section


def _logged(timeline: Timeline, parameter: Parameter, day: Date) -> str:
    if parameter in timeline.missed.get(day, ()):
        return "missing"
    if day not in timeline.readings[parameter.key]:
        return ""
    reading = parse_reading(timeline.logged[day].readings[parameter.key])
    shown = reading._replace(unit="") if reading.unit == parameter.unit else reading
    breaches = timeline.breaches.get(day, ())
    outside = any(b.parameter is parameter and b.limits.averaging == "day" for b in breaches)
    return f"{'* ' * outside}{shown.shown()}"
