"""What the pages of facilities, units and events show of evaluations. None evaluates a draft."""

from typing import Any

from django import template
from django.urls import reverse

from facilities.importing.models import Upload
from facilities.importing.planning import Plan
from facilities.models import Event, Facility, Record, Stream, TreatmentUnit, Zone
from forms_engine.first_visit import STEPS, next_step
from forms_engine.views.checks import of_preview

register = template.Library()

_ON_A_UNIT = 6
_ON_AN_EVENT = 3
_CHECKED_AT_ONCE = 5000  # values; the checks of a larger import follow its preview


@register.inclusion_tag("forms_engine/panels/unit.html", takes_context=True)
def unit_evaluations(context: template.Context, unit: TreatmentUnit) -> dict[str, Any]:
    evaluations = unit.evaluations.defer("entries", "answers")
    return {
        "request": context["request"],
        "unit": unit,
        "evaluations": list(evaluations[:_ON_A_UNIT]),
        "count": evaluations.count(),
    }


@register.inclusion_tag("forms_engine/panels/first_visit.html", takes_context=True)
def first_visit(
    context: template.Context,
    facility: Facility | None,
    unit: TreatmentUnit | None = None,
    doing: str = "",
) -> dict[str, Any]:
    """The steps to a first result, with the next one. On a step's own page, name it in `doing`."""
    if facility is None:
        step = "facility"
    elif not context["request"].can["edit"]:
        step = ""
    else:
        step = next_step(unit) if unit else "" if facility.units.exists() else "unit"
    if not step:
        return {}
    order = list(STEPS)
    done = order[: order.index(step)]
    return {
        "facility": facility,
        "unit": unit,
        "event": context.get("event"),
        "doing": doing,
        "step": doing or step,
        "steps": [(key, name, "done" if key in done else "") for key, name in STEPS.items()],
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


@register.inclusion_tag("forms_engine/panels/editor_checks.html")
def editor_checks(record: Record) -> dict[str, Any]:
    """Has the editor of a unit, zone or stream checked as one types."""
    unit = record.unit if isinstance(record, Zone | Stream) else record
    if not (isinstance(unit, TreatmentUnit) and unit.pk):
        return {}
    query = {"of": str(record._meta.model_name), "key": record.pk or ""}
    return {
        "url": reverse("evaluations:typed_checks", args=[unit.facility_id, unit.pk], query=query)
    }


@register.inclusion_tag("forms_engine/panels/import_checks.html")
def import_checks(upload: Upload, plan: Plan) -> dict[str, Any]:
    if len(plan.writes) <= _CHECKED_AT_ONCE:
        return {"items": of_preview(upload, plan)}
    return {"url": reverse("evaluations:import_checks", args=[upload.unit.facility_id, upload.pk])}
