"""What needs doing, on the home page, a unit's page and an evaluation's."""

from collections.abc import Collection, Iterable
from typing import Any

from django import template
from django.core.paginator import Page, Paginator

from compliance.deadlines import deadlines_of
from compliance.standing.gathering import standings, without_tasks
from compliance.standing.tasks import Standing, Urgency
from facilities.access import ROLES_WITH, Right
from facilities.models import Facility, TreatmentUnit
from forms_engine.models import Evaluation

register = template.Library()

_MOST_TASKS = 4  # on the home page
_PER_PAGE = 25


def _shown(standing: Standing, rights: Collection[Right], most: int | None) -> dict[str, Any]:
    """The first task that this person can do is the unit's next action."""
    tasks = standing.tasks[:most]
    doable = [task for task in tasks if task.url and task.right in rights]
    return {
        "standing": standing,
        "more_tasks": len(standing.tasks) - len(tasks),
        "tasks": [
            {
                "task": task,
                "doable": task in doable,
                "is_next": task in doable[:1],
                "days": abs(task.due - standing.today).days if task.due else None,
                "is_late": task.urgency is Urgency.OVERDUE,
            }
            for task in tasks
        ],
    }


def _other_drafts(standing: Standing) -> list[Evaluation]:
    listed = {task.draft for task in standing.tasks}
    unsigned = (report.evaluation for report in standing.reports if report.submission is None)
    return [evaluation for evaluation in unsigned if evaluation not in listed]


@register.simple_tag
def with_standings(facilities: Iterable[Any], page: str | None) -> "Page[dict[str, Any]]":
    """Each facility comes with its units and, as `held`, the person's memberships.

    The most urgent come first. All are ranked, so that nothing overdue sits on a later page.
    """
    rights: dict[Facility, set[Right]] = {
        each: {right for right in Right if any(m.role in ROLES_WITH[right] for m in each.held)}
        for each in facilities
    }
    readable = [facility for facility in rights if Right.READ in rights[facility]]
    rows: dict[Facility, dict[str, Any]] = {
        facility: {"facility": facility, "units": [], "urgency": Urgency.LATER}
        | {"readable": Right.READ in held, "editable": Right.EDIT in held}
        for facility, held in rights.items()
    }
    found = standings(unit for facility in readable for unit in facility.units.all())
    for each in sorted(found, key=lambda each: each.rank):
        row = rows[each.unit.facility]
        shown = _shown(each, rights[each.unit.facility], _MOST_TASKS)
        row["units"].append(shown | {"drafts": _other_drafts(each)})
        row["urgency"] = min(row["urgency"], each.rank)
    ranked = sorted(rows.values(), key=lambda row: (row["urgency"], not row["readable"]))
    return Paginator(ranked, _PER_PAGE).get_page(page)


@register.inclusion_tag("compliance/standing/unit.html", takes_context=True)
def unit_standing(context: template.Context, unit: TreatmentUnit) -> dict[str, Any]:
    request, (standing,) = context["request"], standings([unit])
    if not (standing.reports or standing.results or standing.has_log):
        return {}  # the page leads a first visit itself
    next_test = standing.url("compliance:next_test")
    is_a_task = any(task.url == next_test for task in standing.tasks)
    can_repeat = standing.repeatable and request.can["edit"] and not is_a_task
    return _shown(standing, request.rights, None) | {"repeat_url": can_repeat and next_test}


@register.inclusion_tag("compliance/deadlines.html")
def evaluation_deadlines(evaluation: Evaluation) -> dict[str, Any]:
    if not evaluation.unit.facility.is_subpart_s:
        return {}
    (standing,) = without_tasks([evaluation.unit])
    reports = [report for report in standing.reports if report.evaluation == evaluation]
    return {"deadlines": [each for report in reports for each in deadlines_of(standing, report)]}
