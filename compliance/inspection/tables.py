"""The records of a period as tables."""

from collections.abc import Iterator
from dataclasses import replace

from compliance.daily_log.files import daily_tab
from compliance.excursions.wording import breach_words
from compliance.monitoring.records import timeline_of
from facilities.importing.exporting import Tab, log_tab, results_tab
from facilities.models import Change, Facility, TreatmentUnit
from forms_engine.methods.monitoring import terms
from forms_engine.methods.monitoring.excursions import find_downtime, find_excursions
from forms_engine.methods.monitoring.periods import malfunctions_within, ranges_within
from forms_engine.methods.monitoring.timeline import Date, Timeline

Table = tuple[str, str, Tab]  # the file's name, what it is, and its rows


def unit_tables(unit: TreatmentUnit, first: Date, last: Date) -> Iterator[Table]:
    if unit.events.filter(date__range=(first, last)).exists():
        for name, what, make in (
            ("laboratory-results", "The sampling events' results", results_tab),
            ("event-conditions", "The sampling events' operating conditions", log_tab),
        ):
            tab = make(unit, blank=False)
            yield name, what, replace(tab, rows=(r for r in tab.rows if first <= r[0] <= last))
    timeline = timeline_of(unit)
    monitoring = timeline.monitoring
    if not (monitoring.parameters or monitoring.malfunctions):
        return
    days = tuple(day for day in monitoring.days if first <= day.date <= last)
    yield "daily-log", "The daily log", daily_tab(unit, replace(monitoring, days=days))
    yield "operating-ranges", "The approved ranges in force", _ranges(timeline, first, last)
    found = _excursions(timeline, first, last, subpart_s=unit.facility.is_subpart_s)
    yield "excursions", "Each excursion that touches the period, whole", found
    yield "missing-readings", "Monitoring downtime", _downtime(timeline, first, last)
    rows = (
        (each.date, each.hours, terms.EQUIPMENT[each.equipment], each.description, each.action)
        for each in malfunctions_within(monitoring, first, last)
    )
    header = ("Began on", "Hours", "Type", "Description", "Actions taken")
    yield "malfunctions", "Malfunctions", Tab("Malfunctions", header, rows)


def _ranges(timeline: Timeline, first: Date, last: Date) -> Tab:
    header = ("Parameter", "Averaging time", "Minimum", "Maximum", "In force from", "Approval")
    rows = (
        (
            terms.with_unit(timeline.parameters[each.parameter]),
            terms.averaging_words(each),
            *(each.minimum, each.maximum, each.start, each.reference),
        )
        for each in ranges_within(timeline, first, last)
    )
    return Tab("Ranges", header, rows)


def _excursions(timeline: Timeline, first: Date, last: Date, *, subpart_s: bool) -> Tab:
    header = (
        "First day", "Last day", "Hours", "Outside its range", "Outcome", "Signed results",
        "Cause", "What happened", "Corrective action",
    )  # fmt: skip
    rows = (
        (
            *(each.first, each.last, each.hours),
            " ".join(map(breach_words, each.breaches)),
            each.words,
            "; ".join(result.reference for result in each.results),
            "; ".join(terms.EXCURSION_CAUSES[note.cause] for note in each.notes),
            " ".join(note.explanation for note in each.notes),
            " ".join(note.action for note in each.notes),
        )
        for each in find_excursions(timeline, subpart_s=subpart_s)
        if each.first <= last and each.last >= first
    )
    return Tab("Excursions", header, rows)


def _downtime(timeline: Timeline, first: Date, last: Date) -> Tab:
    header = ("First day", "Last day", "Hours", "Missing", "Cause", "What happened", "Repairs")
    within = Timeline(timeline.monitoring, max(first, timeline.first), last, timeline.today)
    rows = (
        (
            *(each.days[0], each.days[-1], each.hours),
            "; ".join(parameter.name for parameter in each.lacking),
            *(
                (terms.DOWNTIME_CAUSES[note.cause], note.explanation, note.action)
                if (note := each.note)
                else ()
            ),
        )
        for each in find_downtime(within)
    )
    return Tab("Missing readings", header, rows)


def change_log(facility: Facility, first: Date) -> Tab:
    """To its end, since a period's records can be changed after the period."""
    header = (
        "Entry", "Time", "Person", "Action", "Record", "Part of", "Name", "Before", "After", "Digest",
    )  # fmt: skip
    entries = Change.objects.filter(facility=facility, at__date__gte=first).values_list(
        "sequence", "at", "actor", "action", "record", "part_of", "label", "before", "after", "digest"
    )  # fmt: skip
    rows = (
        (sequence, facility.local(at).isoformat(timespec="seconds"), *rest)
        for sequence, at, *rest in entries.iterator(chunk_size=500)
    )
    return Tab("Change log", header, rows)
