"""The page of a unit's parameters and their ranges."""

from dataclasses import replace
from typing import Any
from urllib.parse import urlencode

from django.http import HttpResponse
from django.views.decorators.http import require_safe

from compliance import models
from compliance.daily_log import pages
from compliance.editors import Editor
from compliance.monitoring.records import timeline_of
from compliance.ranges.fieldsets import ParameterFieldset, RangeFieldset
from compliance.ranges.tested import ByZone, by_zone, proposals, tested
from facilities.access import FacilityRequest, Right, requires, unit_of
from facilities.models import Facility
from forms_engine import record_findings
from forms_engine.methods.monitoring.terms import (
    STANDARD_PARAMETERS,
    averaging_words,
    range_words,
    with_unit,
)
from forms_engine.methods.monitoring.timeline import ONE_DAY, Timeline
from measures.numbers import exact

_DAYS_CHECKED = 184

PARAMETERS = Editor(
    "parameter",
    ParameterFieldset,
    "ranges",
    "Add a parameter",
    "Something that is read on every operating day.",
    "Its readings leave the log and every report that is not signed yet. To stop monitoring it from some day on, fill in “Monitored until” instead.",
)
RANGES = Editor(
    "range",
    RangeFieldset,
    "ranges",
    "Record an approved range",
    "When the agency approves another value, record a new range from its date. Change an existing one only to correct it.",
    "The days that it judged are then judged by the range before it, if there is one. Signed reports keep their copy.",
)


@requires(Right.READ)
@require_safe
def ranges(request: FacilityRequest, facility: Facility, unit_id: int) -> HttpResponse:
    unit = unit_of(facility, unit_id)
    timeline = timeline_of(unit)
    recent = replace(timeline.monitoring, days=timeline.monitoring.days[-_DAYS_CHECKED:])
    findings = record_findings.of_log(unit, recent) if recent.ranges else []
    zones, stored = by_zone(unit, timeline.monitoring), unit.parameters.prefetch_related("ranges")
    return pages.page(
        request,
        unit,
        "ranges",
        parameters=[_listed(timeline, each, zones) for each in stored],
        lacks_standard=any(each.key not in timeline.parameters for each in STANDARD_PARAMETERS),
        items=[
            {"finding": each} for each in findings if each.place.startswith("monitoring/ranges")
        ],
    )


def _listed(timeline: Timeline, stored: models.Parameter, zones: ByZone) -> dict[str, Any]:
    parameter, rows = stored.plain(), []
    today = timeline.today or timeline.last
    for record in stored.ranges.all():
        given = record.plain()
        later = [
            r for r in timeline.ranges_of(stored.key, given.averaging) if r.start > given.start
        ]
        rows.append(
            {
                "record": record,
                "averaging": averaging_words(given),
                "limits": range_words(given, parameter.unit),
                "until": later[0].start - ONE_DAY if later else None,
                "in_force": given == timeline.range_on(stored.key, given.averaging, today),
            }
        )
    found = tested(timeline, stored.key, zones)
    proposed = []
    for each in proposals(parameter, found) if found else ():
        bounds = {"minimum": each.minimum, "maximum": each.maximum}
        query = {name: exact(bound) for name, bound in bounds.items() if bound is not None}
        query |= {"parameter": str(stored.pk), "averaging": each.averaging}
        words = f"{averaging_words(each)} {range_words(each, parameter.unit)}"
        proposed.append((words, urlencode(query)))
    return {
        "record": stored,
        "title": with_unit(parameter),
        "ranges": rows,
        "tested": found,
        "proposed": proposed,
    }
