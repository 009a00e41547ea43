"""What the import's preview and the signer's page show of the next test and the last."""

from dataclasses import replace
from typing import Any

from django import template

from compliance.next_test.carrying import last_test
from compliance.next_test.days import proposed_days
from compliance.next_test.views import choices
from facilities.importing.planning import Plan
from forms_engine.core.study.inputs import SheetEntries, Study
from forms_engine.methods.appendix_e.unsafe_day import UNSAFE_DAY
from forms_engine.methods.checks.of_readings.copies import copied_days
from forms_engine.methods.limits.subpart_s.form import SUBPART_S_LIMIT
from forms_engine.models import Evaluation
from measures.errors import InputError
from measures.numbers import show
from measures.units import Quantity, pretty
from reports.completeness.checklist import DESCRIPTIONS

register = template.Library()

_MOST_FIGURES = 6


@register.simple_tag
def test_in(plan: Plan) -> dict[str, Any]:
    """Nothing unless the files bear on days that were sampled as the last signed test's were."""
    last = last_test(plan.unit)
    days = proposed_days(plan.unit, last, plan) if last else []
    return choices(plan.unit, last, days, plan) if last and days else {}


@register.filter
def in_unit_of(signed: str, now: str) -> str:
    """A signed figure converted, where the two tests were reported in different units."""
    try:
        old, unit = Quantity.parse(signed), Quantity.parse(now).unit
        return "" if old.unit == unit else f"{show(old.to(unit))} {pretty(unit)}"
    except InputError:
        return ""


def _copied_from(last: Study, study: Study) -> list[str]:
    """A study holds no other test's results, so its own checks cannot see such a copy."""
    within = {doubt.about for each in (last, study) for doubt in copied_days(each)}
    both = replace(study, events=last.events + study.events)
    return [doubt.about for doubt in copied_days(both) if doubt.about not in within]


@register.inclusion_tag("compliance/next_test/beside_last.html")
def beside_last_test(evaluation: Evaluation, study: Study, brief: dict[str, Any]) -> dict[str, Any]:
    if not study.events or study.procedure == UNSAFE_DAY.id:
        return {}
    last = last_test(evaluation.unit, study.events[0].date)
    if last is None or set(last.study.evaluated) != set(study.evaluated):
        return {}
    then = last.brief()
    figures = {figure["label"]: figure for figure in then["figures"]}
    verdicts = {verdict["citation"]: verdict for verdict in then["verdicts"]}
    pairs = [(now, figures[now["label"]]) for now in brief["figures"] if now["label"] in figures]

    def held(key: str) -> SheetEntries:
        return study.entries.get(key) or SheetEntries()

    kept = [each for each in last.settings if held(each.sheet).lines.get(each.line) == each.entry]
    ticked = [
        each
        for each in last.optional
        if each.entries.lines.items() <= held(each.key).lines.items()
        and each.entries.rows in ((), held(each.key).rows)
    ]
    described = [name for name in DESCRIPTIONS if getattr(study.unit, name).strip()]
    return {
        "evaluation": evaluation,
        "last": last,
        "days": {"first_date": study.events[0].date, "last_date": study.events[-1].date},
        "figures": pairs[:_MOST_FIGURES],
        "verdicts": [(now, verdicts.get(now["citation"])) for now in brief["verdicts"]],
        "repeats": study.procedure == last.procedure,
        "zones_changed": any(each != last.study.unit.periods[-1] for each in study.unit.periods),
        "copied": _copied_from(last.study, study),
        "settings": kept,
        "sheets": ticked,
        "described": [DESCRIPTIONS[name] for name in described],
        "left_behind": last.left_behind
        + [f"“{each.label}”: {each.shown}" for each in last.settings if each not in kept]
        + [each.label for each in last.optional if each not in ticked],
    }


@register.inclusion_tag("compliance/factor_wanted.html", takes_context=True)
def factor_wanted(context: template.Context, evaluation: Evaluation) -> dict[str, Any]:
    """Takes the page's `result`, and leads to the facility's confirmation where that would serve."""
    request, result = context["request"], context.get("result")
    sheet = result and result.sheet(SUBPART_S_LIMIT.ids[0])
    unanswered = sheet and not sheet["confirmed"].known and sheet["factor"].replaced is None
    return {
        "wanted": unanswered and request.can["edit"],
        "facility_id": evaluation.unit.facility_id,
        "path": request.path,
    }
