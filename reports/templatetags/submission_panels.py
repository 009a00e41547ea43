"""What other apps' pages show of submissions."""

from collections.abc import Iterable
from typing import Any

from django import template
from django.utils.safestring import SafeString, mark_safe

from facilities.access import Right, people_with
from facilities.models import Facility
from forms_engine.core.results.result import VERDICT_WORDS
from forms_engine.core.values.notation import markup
from forms_engine.models import Evaluation
from reports.jobs import notifications
from reports.models import Status, Submission

register = template.Library()

MOST_LISTED = 8
_TONES = {
    Status.SUBMITTED: "tag-info",
    Status.ACCEPTED: "tag-good",
    Status.RETURNED: "tag-warn",
    "met": "tag-good",
    "passed": "tag-good",
    "not-met": "tag-bad",
    "failed": "tag-bad",
    "within-range": "tag-warn",
    "inconclusive": "tag-warn",
    "unknown": "tag-warn",
}


@register.inclusion_tag("reports/panels/evaluation.html", takes_context=True)
def evaluation_submissions(context: template.Context, evaluation: Evaluation) -> dict[str, Any]:
    facility = evaluation.unit.facility
    return {
        "request": context["request"],
        "evaluation": evaluation,
        "facility": facility,
        "revisions": list(evaluation.submissions.order_by("-revision")),
        "gives_fbio": getattr(context.get("result"), "fbio", None) is not None,
        "officials": people_with(facility, Right.SIGN),
    }


@register.inclusion_tag("reports/panels/facility.html", takes_context=True)
def facility_submissions(context: template.Context, facility: Facility) -> dict[str, Any]:
    return {
        "facility": facility,
        "submissions": facility.submissions.exclude(status=Status.SUPERSEDED)[:MOST_LISTED],
        "own_plants": {facility.pk} if context["request"].can["read"] else set(),
    }


@register.filter
def loose_figures(brief: dict[str, Any]) -> list[dict[str, str]]:
    """Those that are not in the table of compounds, which a brief signed with 1.0.0 lacks."""
    tabled = {cell["key"] for row in brief.get("compounds", ()) for cell in row["cells"]}
    return [figure for figure in brief.get("figures", ()) if figure["key"] not in tabled]


@register.simple_tag
def with_latest_submission(
    evaluations: Iterable[Evaluation],
) -> list[tuple[Evaluation, Submission | None]]:
    listed = list(evaluations)
    signed = Submission.objects.filter(evaluation__in=listed).order_by("revision")
    latest = {submission.evaluation_id: submission for submission in signed}
    return [(evaluation, latest.get(evaluation.pk)) for evaluation in listed]


@register.inclusion_tag("reports/panels/nav_inbox.html", takes_context=True)
def nav_inbox(context: template.Context) -> dict[str, int]:
    return {"unread": notifications.unread(context["request"].user).count()}


@register.filter
def symbols(text: str) -> SafeString:
    """Escaped, with the subscripts of fbio, KL and the like."""
    return mark_safe(markup(text))


@register.filter
def tone(state: str) -> str:
    """The class of the tag for a status, a verdict or a check's outcome."""
    return _TONES.get(state, "")


@register.filter
def verdict_words(state: str) -> str:
    return "Within the fbio range" if state == "within-range" else VERDICT_WORDS.get(state, "")
