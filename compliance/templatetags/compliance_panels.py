from typing import Any

from django import template
from django.utils.safestring import mark_safe

from compliance.standing.gathering import without_tasks
from compliance.standing.sources import quarters_of
from compliance.trend import signed_results, trend_plot
from facilities.models import Determination, TreatmentUnit
from forms_engine.core.plots.svg import plot_svg
from forms_engine.methods.appendix_e.characterization import KIND
from reports.models import Submission

register = template.Library()
_LATEST = 5


@register.inclusion_tag("compliance/panel.html", takes_context=True)
def unit_compliance(context: template.Context, unit: TreatmentUnit) -> dict[str, Any]:
    standing = list(unit.determinations.filter(retracted=False))
    results = signed_results(standing)
    subpart_s = unit.facility.is_subpart_s
    return {
        "request": context["request"],
        "facility": unit.facility,
        "unit": unit,
        "subpart_s": subpart_s,
        "characterized": any(each.kind == KIND for each in standing),
        "plot": mark_safe(plot_svg(trend_plot(results))) if results else "",
        "latest": results[::-1][:_LATEST],
        "quarters": quarters_of(without_tasks([unit])[0]) if subpart_s else [],
    }


@register.inclusion_tag("compliance/history.html")
def unit_history(submission: Submission) -> dict[str, Any]:
    """A reviewer reads this, so it holds nothing but what was submitted."""
    standing = Determination.objects.filter(unit=submission.evaluation.unit_id, retracted=False)
    results = [each for each in signed_results(standing) if each.submission]
    if submission.fbio is None or all(each.submission == submission for each in results):
        return {}
    return {
        "submission": submission,
        "plot": mark_safe(plot_svg(trend_plot(results))),
        "latest": results[::-1][:_LATEST],
    }
