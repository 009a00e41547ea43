"""The report of a period: subpart S's semiannual report, or a unit's part of subpart G's."""

from collections.abc import Iterable, Mapping, Sequence

from forms_engine.core.results.book import Book, Procedure
from forms_engine.core.results.result import Figure
from forms_engine.core.sheets.sheet import Sheet
from forms_engine.core.study.inputs import Facility, TreatmentUnit
from forms_engine.core.study.monitoring import Period
from forms_engine.core.values.value import Value, constant
from forms_engine.methods.monitoring import list_sheets, remarks
from forms_engine.methods.monitoring.daily_sheets import RANGES_PLACE, DailySheets
from forms_engine.methods.monitoring.excursions import (
    Downtime,
    Excursion,
    find_downtime,
    find_excursions,
)
from forms_engine.methods.monitoring.list_sheets import hours_on
from forms_engine.methods.monitoring.periods import due_date, malfunctions_within
from forms_engine.methods.monitoring.plots import parameter_plot
from forms_engine.methods.monitoring.report_forms import (
    DOWNTIME,
    EXCURSIONS,
    MALFUNCTIONS,
    RESULTS_OUTSIDE,
    STATEMENTS,
    SUMMARY,
    cause_key,
)
from forms_engine.methods.monitoring.terms import (
    DOWNTIME_CAUSES,
    EXCURSION_CAUSES,
    REPORT,
    span_words,
)
from forms_engine.methods.monitoring.timeline import Date, Timeline
from measures.numbers import counted

# The order of reading, which is not that of filling. The daily forms follow.
_FIRST = (STATEMENTS, SUMMARY, EXCURSIONS, RESULTS_OUTSIDE, DOWNTIME, MALFUNCTIONS)
_FIGURES = (
    *("exceedance", "exceedance_percent", "excess", "downtime", "downtime_percent"),
    *("operating", "full_report"),
)
_MOST_EXCURSIONS_STATED = 8


def _barred(facility: Facility, unit: TreatmentUnit) -> str:
    if facility.limit.option.startswith(("s-", "g-")):
        return ""
    return "The report differs between subparts S and G, and the facility has stated neither as its rule."


def _build(book: Book) -> None:
    monitoring = book.study.monitoring
    if monitoring is None or monitoring.period is None:
        book.need("The period of the report")
        return
    if not monitoring.parameters:
        book.need("At least one parameter that is monitored daily", RANGES_PLACE)
        return
    period, subpart_s = monitoring.period, not book.study.facility.limit.is_subpart_g
    timeline = Timeline(monitoring, period.first, period.last, period.today)
    excursions, downtime = find_excursions(timeline, subpart_s=subpart_s), find_downtime(timeline)
    malfunctions = malfunctions_within(monitoring, period.first, period.last)

    daily = DailySheets(book, timeline)
    list_sheets.fill_excursions(daily, excursions)
    list_sheets.fill_downtime(daily, downtime)
    list_sheets.fill_malfunctions(book, malfunctions)
    summary = _fill_summary(daily, period, excursions, downtime)
    if subpart_s:
        book.fill(STATEMENTS)

    result = book.result
    result.sheets.sort(key=lambda s: _FIRST.index(s.form) if s.form in _FIRST else len(_FIRST))
    figures = (summary[key] for key in _FIGURES)
    result.figures += [Figure(value.label, value) for value in figures if value.state != "empty"]
    result.statements += [
        remarks.exceedance_statement(summary, len(excursions)),
        *map(
            _excursion_in_a_line, excursions if len(excursions) <= _MOST_EXCURSIONS_STATED else ()
        ),
        remarks.downtime_statement(summary),
        f"{counted(len(malfunctions), 'malfunction')} recorded for the period."
        if malfunctions
        else "No malfunction is recorded for the period.",
        remarks.due_statement(summary),
    ]
    ranged = {each.parameter for each in monitoring.ranges}
    result.plots += [
        parameter_plot(timeline, each)
        for each in monitoring.parameters
        if each.key in ranged and timeline.hours
    ]
    remarks.wait_for_the_end(book, timeline, period)
    remarks.ask_for_ranges(book, timeline, subpart_s=subpart_s)
    remarks.ask_about_excursions(book, excursions)
    remarks.ask_about_downtime(book, timeline, downtime)
    remarks.ask_for_address(book)
    remarks.refuse_overrides(book)


def _excursion_in_a_line(excursion: Excursion) -> str:
    names = " and ".join(parameter.name for parameter in excursion.parameters)
    references = "; ".join(result.reference for result in excursion.results)
    return f"{excursion.span}, {names}. {excursion.words}{references and f' ({references})'}."


def _fill_summary(
    daily: DailySheets,
    period: Period,
    excursions: Sequence[Excursion],
    downtime: Sequence[Downtime],
) -> Sheet:
    book, subpart_g = daily.book, daily.book.study.facility.limit.is_subpart_g
    due = due_date(period.last, subpart_g=subpart_g)
    cleared = {day for each in excursions if each.is_cleared for day in each.days}
    links = {
        "rule": book.record.fact("g" if subpart_g else "s", "", "Rule, facility", "facility/limit"),
        "period": constant(span_words(period.first, period.last), label="Reporting period"),
        "due": constant(
            str(due), label="Due date", note=f"{(due - period.last).days} days after the period."
        ),
        "cleared": hours_on(daily, "exceedance", "Hours that were no violation", sorted(cleared)),
        "excess": hours_on(
            daily,
            "exceedance",
            "Hours of excess emissions",
            (day for day in daily.hours if day not in cleared),
        ),
    }
    totals = {"operating": "operating", "exceedance": "exceedances", "downtime": "downtimes"}
    for key, line in totals.items():
        links[key] = daily.sheet[line] if daily.sheet else constant(0, "hr", "No day of operation")
    causes = {day: each.cause_on(day) for each in excursions for day in each.days}
    links |= _by_cause(daily, "exceedance", EXCURSION_CAUSES, causes)
    causes = {day: each.cause for each in downtime for day in each.days}
    links |= _by_cause(daily, "downtime", DOWNTIME_CAUSES, causes)
    return book.fill(SUMMARY, links=links)


def _by_cause(
    daily: DailySheets, total: str, names: Mapping[str, str], causes: Mapping[Date, str]
) -> dict[str, Value]:
    """Every other day stands under the unknown causes, so that a changed workbook still adds up."""

    def days_of(cause: str) -> Iterable[Date]:
        return (day for day in daily.hours if causes.get(day, "unknown") == cause)

    return {
        cause_key(total, cause): hours_on(
            daily, total, f"Hours of {total}: {words}", days_of(cause)
        )
        for cause, words in names.items()
    }


MONITORING_REPORT = Procedure(
    REPORT,
    "Semiannual monitoring report",
    _build,
    document="",
    summary="Sets six months of the daily log against the approved ranges, and reports the excursions, the monitoring downtime and the malfunctions.",
    citation="40 CFR 63.10(e)(3) and 63.455(g), or 63.146(d) and 63.152(c)",
    group="monitoring",
    uses_compounds=False,
    uses_events=False,
    uses_zones=False,
    barred=_barred,
)
