"""What other apps' pages show of submissions."""

from collections.abc import Iterable
from typing import Any

from django import template
from django.utils.html import format_html
from django.utils.safestring import SafeString

from facilities.access import Right, people_with
from facilities.importing.models import Upload
from facilities.importing.planning import Plan
from facilities.models import Facility
from forms_engine.core.results.result import VERDICT_WORDS
from forms_engine.models import Evaluation
from forms_engine.templatetags.evaluation_pages import symbols
from reports.jobs import notifications
from reports.models import Status, Submission
from reports.submissions import changed_records, sending

register = template.Library()
register.filter(symbols)

MOST_LISTED = 8
_TONES = {
    Status.SUBMITTED: "tag-info",
    Status.ACCEPTED: "tag-good",
    sending.SIGNED: "tag-info",
    sending.SENT: "tag-good",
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


@register.inclusion_tag("reports/panels/import.html")
def signed_reports_touched(plan: Plan) -> dict[str, Any]:
    return {"touched": changed_records.touched_by(plan)}


@register.inclusion_tag("reports/panels/import.html")
def signed_reports_outdated(upload: Upload) -> dict[str, Any]:
    return {"touched": changed_records.touched_after_signing(upload), "imported": True}


@register.simple_tag(takes_context=True)
def stage(context: template.Context, submission: Submission) -> str:
    """A page asks the database once which facilities have a reviewer."""
    kept = vars(getattr(context, "request", context))
    if "reviewed_facilities" not in kept:
        kept["reviewed_facilities"] = set(sending.reviewed_facilities())
    return sending.stage_of(
        submission, has_reviewer=submission.facility_id in kept["reviewed_facilities"]
    )


@register.simple_tag(takes_context=True)
def stage_tag(context: template.Context, submission: Submission) -> SafeString:
    found = stage(context, submission)
    return format_html('<span class="tag {}">{}</span>', tone(found), stage_words(found))


@register.filter
def stage_words(key: str) -> str:
    return sending.STAGES[key]


@register.inclusion_tag("reports/panels/nav_inbox.html", takes_context=True)
def nav_inbox(context: template.Context) -> dict[str, int]:
    return {"unread": notifications.unread(context["request"].user).count()}


@register.filter
def tone(state: str) -> str:
    """The class of the tag for a status, a verdict or a check's outcome."""
    return _TONES.get(state, "")


@register.filter
def verdict_words(state: str) -> str:
    return "Within the fbio range" if state == "within-range" else VERDICT_WORDS.get(state, "")
