"""The page of a unit's excursions, missing readings and malfunctions."""

from typing import Any

from django.http import HttpResponse
from django.views.decorators.http import require_safe

from compliance.daily_log import pages
from compliance.editors import Editor
from compliance.excursions import fieldsets
from compliance.excursions.wording import breach_words
from compliance.monitoring.records import timeline_of
from facilities.access import FacilityRequest, Right, requires, unit_of
from facilities.models import Facility, TreatmentUnit
from forms_engine.methods.monitoring.excursions import Excursion, find_downtime, find_excursions
from forms_engine.methods.monitoring.timeline import Timeline
from reports.models import Submission

_MOST_BREACHES = 4
_TONES = {"cleared": "tag-good", "excused": "tag-good", "listed": "tag-warn"}

NOTES = Editor(
    "excursion_note",
    fieldsets.ExcursionNoteFieldset,
    "excursions",
    "Record the cause of an excursion",
    "The report prints this, and counts the excursion's hours under its cause.",
)
DOWNTIME = Editor(
    "downtime_note",
    fieldsets.DowntimeNoteFieldset,
    "excursions",
    "Record why readings are missing",
    "If the unit did not operate, enter 0 operating hours in the log instead.",
)
MALFUNCTIONS = Editor(
    "malfunction",
    fieldsets.MalfunctionFieldset,
    "excursions",
    "Record a malfunction",
    "The report lists each one that caused, or may have caused, a limit to be exceeded (40 CFR 63.455(g)).",
)


@requires(Right.READ)
@require_safe
def excursions(request: FacilityRequest, facility: Facility, unit_id: int) -> HttpResponse:
    unit = unit_of(facility, unit_id)
    timeline, malfunctions = timeline_of(unit), unit.malfunctions.reverse()
    offered, span = pages.spans(request, unit, timeline.first)
    if span.key[0].isdigit():  # otherwise they may be older than the log
        malfunctions = malfunctions.filter(date__range=(span.first, span.last))
    found = find_excursions(timeline, subpart_s=unit.facility.is_subpart_s)
    within = [each for each in found if each.first <= span.last and each.last >= span.first]
    return pages.page(
        request,
        unit,
        "excursions",
        spans=offered,
        span=span,
        has_ranges=bool(timeline.monitoring.ranges),
        subpart_s=unit.facility.is_subpart_s,
        excursions=_excursion_rows(unit, within[::-1]),
        malfunctions=malfunctions,
        **_missing(unit, timeline, span),
    )


def _excursion_rows(unit: TreatmentUnit, found: list[Excursion]) -> list[dict[str, Any]]:
    notes = list(unit.excursion_notes.all())
    signed = Submission.objects.filter(evaluation__unit=unit).defer("statement", "note")
    by_reference = {str(each): each for each in signed}
    standing = {each.evaluation_id for each in by_reference.values() if each.stands}
    drafts = list(unit.evaluations.exclude(pk__in=standing).only("unit", "title", "events"))
    rows = []
    for each in found:
        first, last = str(each.first), str(each.last)
        estimated = {day for result in each.results for day in result.days}
        breaches = [
            (breach_words(breach), pages.day_url(unit, breach.date, breach.parameter.key))
            for breach in each.breaches[:_MOST_BREACHES]
        ]
        rows.append(
            {
                "excursion": each,
                "tone": _TONES.get(each.outcome, "tag-bad"),
                "breaches": breaches,
                "more": len(each.breaches) - len(breaches),
                "results": [
                    (result, by_reference.get(result.reference)) for result in each.results
                ],
                "drafts": [d for d in drafts if any(first <= day <= last for day in d.events)],
                "open_day": next((day for day in each.days if day not in estimated), each.first),
                "notes": [note for note in notes if each.first <= note.date <= each.last],
            }
        )
    return rows


def _missing(unit: TreatmentUnit, timeline: Timeline, span: pages.Span) -> dict[str, Any]:
    notes = {note.first: note for note in unit.downtime_notes.all()}
    found = find_downtime(timeline)
    rows = [
        {
            "downtime": each,
            "note": notes[each.note.first] if each.note else None,
            "lacks_all": len(each.lacking) == len(timeline.parameters) > 1,
            "url": pages.day_url(unit, each.days[0], each.lacking[0].key),
        }
        for each in reversed(found)
        if each.days[0] <= span.last and each.days[-1] >= span.first
    ]
    in_use = {each.note.first for each in found if each.note}
    return {
        "missing": rows,
        "awaited": list(timeline.awaited),
        "spare_notes": [note for first, note in notes.items() if first not in in_use],
    }
