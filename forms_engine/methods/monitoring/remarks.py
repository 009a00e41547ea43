"""What the report says in sentences, and what it asks for before it can be signed."""

from collections.abc import Iterator, Sequence

from forms_engine.core.results.book import Book
from forms_engine.core.sheets.sheet import Sheet
from forms_engine.core.study.monitoring import Averaging, Parameter, Period
from forms_engine.core.values.value import Origin
from forms_engine.methods.checks.doubts import listed
from forms_engine.methods.monitoring.daily_sheets import RANGES_PLACE
from forms_engine.methods.monitoring.excursions import Downtime, Excursion, runs
from forms_engine.methods.monitoring.list_sheets import downtime_place, excursion_place
from forms_engine.methods.monitoring.periods import judged_through
from forms_engine.methods.monitoring.terms import STANDARD_PARAMETERS, span_words
from forms_engine.methods.monitoring.timeline import Date, Timeline, days_from, month_end
from measures.numbers import counted


def _spans(days: Sequence[Date]) -> str:
    return listed(span_words(run[0], run[-1]) for run in runs(days))


def exceedance_statement(summary: Sheet, excursions: int) -> str:
    if summary["operating"].plain == 0:
        return "The unit did not operate in the period, so there were no excess emissions or exceedances."
    if not excursions and summary["downtime"].number:
        return (
            "The readings that were taken show no exceedance of a parameter, but some are missing."
        )
    if not excursions:
        return "No excess emissions or exceedances of a parameter occurred in the period."
    words = f"{counted(excursions, 'excursion')} took {summary['exceedance'].shown()} hours"
    if summary["rule"].plain != "s":
        return f"{words}."
    if summary["excess"].plain == 0:
        return f"{words}. Signed results show that none was a violation (63.453(p))."
    return f"{words}, of which {summary['excess'].shown()} are excess emissions (63.453(o))."


def downtime_statement(summary: Sheet) -> str:
    if summary["downtime"].plain == 0:
        return "No required reading was missed in the period."
    return f"Required readings are missing for {summary['downtime'].shown()} hours of operation."


def due_statement(summary: Sheet) -> str:
    due = summary["due"].shown()
    if summary["rule"].plain != "s":
        return f"This is part of the periodic report that is due by {due} (63.152(c)(1))."
    if summary["full_report"].plain is not True:
        return f"Exceedances are under 1 % and downtime is under 5 % of the operating time, so the summary report alone is due, by {due} (63.10(e)(3)(vii))."
    return f"Exceedances reach 1 % or downtime reaches 5 % of the operating time, so the full report is due with the summary, by {due} (63.10(e)(3)(viii))."


def wait_for_the_end(book: Book, timeline: Timeline, period: Period) -> None:
    if period.today is None:
        return
    end = judged_through(timeline.monitoring, period.last)
    if period.today <= end:
        what = "period" if end == period.last else "last month of the period"
        message = f"The {what} ends on {end}. Until then these are the figures so far, and the report cannot be signed."
        book.say("stop", "period-not-over", message)
        return
    for day, parameters in Timeline(
        timeline.monitoring, period.first, end, period.today
    ).awaited.items():
        for parameter in parameters:
            book.need(f"{parameter.name}, {day}: still awaited", f"log/{day}/{parameter.key}")


def ask_for_ranges(book: Book, timeline: Timeline, *, subpart_s: bool) -> None:
    """A parameter without a range is never outside it, which must not pass for a clean record."""
    if timeline.hours and not any(each.sets_a_limit for each in timeline.monitoring.ranges):
        book.need("At least one approved operating range in force in the period", RANGES_PLACE)
        return
    for parameter in timeline.parameters.values():
        for what, days in _without_range(timeline, parameter, subpart_s):
            message = (
                f"{parameter.name} has no {what} on {_spans(days)}, so nothing can be outside it then. "
                "Record the approved range from the date on which it took effect, or say why none applied."
            )
            place = f"{RANGES_PLACE}/{parameter.key}/{what.replace(' ', '-')}"
            book.say("warning", "no-range", message, about=parameter.name, place=place)
    if subpart_s:
        _ask_for_the_rule_s_parameters(book, timeline)
    lacking = [each.name for each in STANDARD_PARAMETERS if each.key not in timeline.parameters]
    if subpart_s and lacking:
        message = f"The log does not hold {listed(lacking)}, so its parameters are taken to be site-specific ones, approved under 63.453(j)(2)."
        book.say("note", "site-specific-parameters", message, place=RANGES_PLACE)


def _ask_for_the_rule_s_parameters(book: Book, timeline: Timeline) -> None:
    """A date or a tick on a parameter takes its excursions and its downtime out of the report."""
    for standard in STANDARD_PARAMETERS:
        parameter = timeline.parameters.get(standard.key)
        if parameter is None or standard.recorded_only:
            continue
        if days := [day for day in timeline.hours if not parameter.applies_on(day)]:
            why = f"is set as not monitored on {_spans(days)}, so nothing counts as outside its range or as missing then"
        elif parameter.recorded_only and any(
            not timeline.ranges_on(parameter.key, day) for day in timeline.hours
        ):
            why = "is set as recorded only, so nothing can be outside a range"
        else:
            continue
        message = f"{parameter.name} {why}. Correct the parameter, or say what was approved in its place (63.453(j)(2))."
        place = f"{RANGES_PLACE}/{parameter.key}"
        book.say("warning", "parameter-not-judged", message, about=parameter.name, place=place)


def _without_range(
    timeline: Timeline, parameter: Parameter, subpart_s: bool
) -> Iterator[tuple[str, list[Date]]]:
    wanted: dict[str, tuple[Averaging, ...]] = {"range": ("day", "rolling", "month")}
    if parameter.recorded_only:
        return
    if subpart_s and parameter.key == "bod":
        wanted = {"daily maximum": ("day", "rolling"), "maximum monthly average": ("month",)}
    for what, averagings in wanted.items():
        days = [
            day
            for day in filter(parameter.applies_on, timeline.hours)
            if not any(
                timeline.range_on(parameter.key, each, month_end(day) if each == "month" else day)
                for each in averagings
            )
        ]
        if days:
            yield what, days


def ask_about_excursions(book: Book, excursions: Sequence[Excursion]) -> None:
    for each in excursions:
        about, place = f"Excursion of {each.span}", excursion_place(each)
        if not any(note.action.strip() for note in each.notes):
            lacks = "corrective action" if each.notes else "cause or corrective action"
            message = f"No {lacks} is recorded for this excursion. Record it with the excursion, or say why there is none to give."
            book.say("warning", "excursion-unexplained", message, about=about, place=place)
        sampled = {day for result in each.results for day in result.days}
        days = set(days_from(each.first, each.last))
        if each.is_cleared and sampled != days:
            message = (
                f"It is cleared by results of {_spans(sorted(sampled))}, which are not exactly its days. "
                "A test must use data that coincide with the excursion (63.453(p)(2)(i)). Say why these stand for all of it."
            )
            book.say("warning", "test-of-other-days", message, about=about, place=place)


def ask_about_downtime(book: Book, timeline: Timeline, downtime: Sequence[Downtime]) -> None:
    unexplained = [each for each in downtime if each.note is None]
    if not unexplained:
        return
    days = [day for each in unexplained for day in each.days]
    message = f"Readings are missing on {counted(len(days), 'day')} with no cause recorded: {_spans(days)}. "
    if absent := [day for day in days if day not in timeline.logged]:
        message += f"A day that is not in the log counts as 24 hours of operation and of downtime, and there {'is' if len(absent) == 1 else 'are'} {len(absent):,}. "
    message += "Enter the readings, or 0 hours for a day without operation, or record the cause."
    place = downtime_place(unexplained[0])
    book.say("warning", "downtime-unexplained", message, about="Monitoring downtime", place=place)


def ask_for_address(book: Book) -> None:
    if not book.study.facility.address.strip():
        message = "The report must give the facility's address, and none is recorded."
        book.say("note", "no-address", message, place="facility/address")


def refuse_overrides(book: Book) -> None:
    """The lists come from the log, so an override would set the totals against them."""
    message = "A report takes this from the unit's log and records. Remove the override, and make the correction there."
    for sheet in book.result.sheets:
        for value in sheet.values() if sheet.key in book.study.entries else ():
            if value.origin is Origin.OVERRIDDEN and value.line:
                sheet.say("error", "override-in-report", message, value.line.key, value.row or 0)
