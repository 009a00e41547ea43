"""Fills in the report's lists: excursions, results outside a range, downtime and malfunctions."""

from collections.abc import Iterable, Sequence

from forms_engine.core.forms.form import Form
from forms_engine.core.results.book import Book
from forms_engine.core.study.monitoring import Malfunction, SignedResult
from forms_engine.core.values.value import Value, constant
from forms_engine.methods.monitoring.daily_sheets import DailySheets, Row, recorded_text
from forms_engine.methods.monitoring.excursions import Downtime, Excursion
from forms_engine.methods.monitoring.report_forms import (
    DOWNTIME,
    EXCURSIONS,
    MALFUNCTIONS,
    RESULTS_OUTSIDE,
)
from forms_engine.methods.monitoring.terms import EQUIPMENT, EXCURSION_CAUSES, averaging_words
from forms_engine.methods.monitoring.timeline import Date
from measures.numbers import show
from measures.units import pretty

_VERDICTS = {"met": "met", "within-range": "short but excused", "not-met": "not met"}
_MALFUNCTIONS = "monitoring/malfunctions"


def excursion_place(excursion: Excursion) -> str:
    return f"monitoring/excursion/{excursion.first}"


def downtime_place(downtime: Downtime) -> str:
    return f"monitoring/downtime/{downtime.days[0]}"


def total_hours(book: Book, label: str, cells: Sequence[Value]) -> Value:
    if not cells:
        return constant(0, "hr", label, "There were none.")
    return book.calc(label, "hr", "total(hours)", hours=cells)


def hours_on(daily: DailySheets, column: str, label: str, days: Iterable[Date]) -> Value:
    return total_hours(daily.book, label, [daily.hours[day][column] for day in days])


def result_words(result: SignedResult) -> str:
    first, last = min(result.days), max(result.days)
    days = str(first) if first == last else f"{len(result.days)} days from {first} to {last}"
    kind = "Appendix E estimate" if result.unsafe else "Test"
    return f"{kind} of {days}, fbio {show(result.fbio)}, {_VERDICTS[result.verdict]} ({result.reference})"


def _texts(book: Book, form: Form, of: str, place: str, **texts: str) -> Row:
    return {
        key: recorded_text(book, text, f"{form.column[key].label}, {of}", place)
        for key, text in texts.items()
    }


def _joined(parts: Iterable[str], between: str = "; ") -> str:
    return between.join(dict.fromkeys(filter(None, parts)))


def fill_excursions(daily: DailySheets, excursions: Sequence[Excursion]) -> None:
    if not excursions:
        return
    book, rows = daily.book, []
    for each in excursions:
        of = f"excursion of {each.span}"
        row = _texts(
            book,
            EXCURSIONS,
            of,
            excursion_place(each),
            parameters=_joined(
                f"{b.parameter.name} ({averaging_words(b.limits)})" for b in each.breaches
            ),
            outcome=each.outcome,
            results=_joined(map(result_words, each.results)),
            cause=_joined(EXCURSION_CAUSES[each.cause_on(day)] for day in each.days),
            explanation=_joined((note.explanation for note in each.notes), " "),
            action=_joined((note.action for note in each.notes), " "),
        )
        rows.append(row | {"hours": hours_on(daily, "exceedance", f"Hours, {of}", each.days)})
    book.fill(EXCURSIONS, rows=rows, row_labels=[each.span for each in excursions])
    _fill_results_outside(daily, excursions)


def _fill_results_outside(daily: DailySheets, excursions: Sequence[Excursion]) -> None:
    rows = {}
    for breach in dict.fromkeys(breach for each in excursions for breach in each.breaches):
        parameter, limits = breach.parameter, breach.limits
        when = f"{breach.date:%Y-%m}" if limits.averaging == "month" else str(breach.date)
        judged = daily.judged[limits, breach.date]
        unit = recorded_text(
            daily.book, pretty(parameter.unit), f"Unit, {parameter.name}", "monitoring/ranges"
        )
        rows[f"{when}, {parameter.name}, {averaging_words(limits)}"] = {
            **{key: judged[key] for key in ("value", "minimum", "maximum")},
            "unit": unit,
        }
    daily.book.fill(RESULTS_OUTSIDE, rows=list(rows.values()), row_labels=list(rows))


def fill_downtime(daily: DailySheets, downtime: Sequence[Downtime]) -> None:
    rows = []
    for each in downtime:
        of = f"downtime of {each.span}"
        row = _texts(
            daily.book,
            DOWNTIME,
            of,
            downtime_place(each),
            lacking=_joined(parameter.name for parameter in each.lacking),
            cause=each.cause,
            explanation=each.note.explanation if each.note else "",
            action=each.note.action if each.note else "",
        )
        rows.append(row | {"hours": hours_on(daily, "downtime", f"Hours, {of}", each.days)})
    if rows:
        daily.book.fill(DOWNTIME, rows=rows, row_labels=[each.span for each in downtime])


def fill_malfunctions(book: Book, malfunctions: Sequence[Malfunction]) -> None:
    if not malfunctions:
        return
    labels = [f"No. {number}, {each.date}" for number, each in enumerate(malfunctions, 1)]
    rows = []
    for each, label in zip(malfunctions, labels, strict=True):
        given = {
            "equipment": each.equipment,
            "hours": each.hours,
            "description": each.description.strip() or None,
            "action": each.action.strip() or None,
        }
        rows.append(
            {
                key: book.record.fact(
                    given[key], line.unit, f"{line.label}, malfunction {label}", _MALFUNCTIONS
                )
                for key, line in MALFUNCTIONS.column.items()
            }
        )
    links = {}
    for key, words in EQUIPMENT.items():
        hours = [row["hours"] for row in rows if row["equipment"].plain == key]
        links[f"{key}_number"] = constant(len(hours), label=f"Malfunctions: {words}")
        links[f"{key}_hours"] = total_hours(book, f"Duration of malfunctions: {words}", hours)
    book.fill(MALFUNCTIONS, links=links, rows=rows, row_labels=labels)
