"""Numbers and labels on the pages of a study. The tags read `viewing` from the context."""

from django import template
from django.utils.safestring import SafeString

from forms_engine.core.results.result import Verdict
from forms_engine.core.sheets.findings import Finding
from forms_engine.core.sheets.sheet import Sheet
from forms_engine.core.values import notation, trace
from forms_engine.core.values.value import Value
from measures.numbers import show
from measures.units import pretty

register = template.Library()
register.filter("pretty_unit", pretty)
register.filter("figure", show)
register.filter("where", trace.where)

_GRAVITY = ("not-met", "undetermined", "inconclusive", "within-range", "met")
_TONES = {"met": "good", "not-met": "bad", "within-range": "warn", "inconclusive": "warn"}


@register.simple_tag(takes_context=True)
def number(context: template.Context, value: Value | None, unit: bool = True) -> str:
    """The value as a link that opens its trace."""
    return "" if value is None else context["viewing"].number(value, unit=unit)


@register.simple_tag(takes_context=True)
def value_url(context: template.Context, value: Value) -> str:
    return context["viewing"].value_url(value)


@register.simple_tag(takes_context=True)
def sheet_url(context: template.Context, sheet: Sheet) -> str:
    return context["viewing"].sheet_url(sheet.key)


@register.filter
def symbols(text: str) -> SafeString:
    """Escapes the text, and sets fbio, KL and the like with subscripts."""
    return SafeString(notation.markup(text))


@register.filter
def around_subject(finding: Finding) -> tuple[str, str, str]:
    """The message before, at and after its subject, which goes first unless the message names it."""
    if not finding.about:
        return finding.message, "", ""
    before, subject, after = finding.message.partition(finding.about)
    return (before, subject, after) if subject else ("", finding.about, f". {finding.message}")


@register.filter
def verdict_tone(state: str) -> str:
    return _TONES.get(state, "plain")


@register.filter
def gravest(verdicts: list[Verdict]) -> Verdict | None:
    """The verdict that speaks for all: one limit met means little while another is not."""
    return min(verdicts, key=lambda verdict: _GRAVITY.index(verdict.state), default=None)
