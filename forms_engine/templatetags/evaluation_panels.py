"""What the pages of facilities, units and events show of evaluations. None evaluates a draft."""

from typing import Any

from django import template

from facilities.models import Event, Facility, TreatmentUnit

register = template.Library()

_ON_A_UNIT = 6
_ON_AN_EVENT = 3


@register.inclusion_tag("forms_engine/panels/unit.html", takes_context=True)
def unit_evaluations(context: template.Context, unit: TreatmentUnit) -> dict[str, Any]:
    evaluations = unit.evaluations.defer("entries", "answers")
    return {
        "request": context["request"],
        "unit": unit,
        "evaluations": list(evaluations[:_ON_A_UNIT]),
        "count": evaluations.count(),
    }


@register.inclusion_tag("forms_engine/panels/event.html")
def event_evaluations(event: Event) -> dict[str, Any]:
    day = str(event.date)
    using = event.unit.evaluations.filter(events__icontains=day).only("title", "unit")
    return {
        "unit": event.unit,
        "event": event,
        "day": day,
        "evaluations": list(using[:_ON_AN_EVENT]),
    }


@register.inclusion_tag("forms_engine/panels/facility.html", takes_context=True)
def facility_study_import(context: template.Context, facility: Facility) -> dict[str, Any]:
    return {"request": context["request"], "facility": facility}
