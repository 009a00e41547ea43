from django import template

from forms_engine.core.values.value import Value

register = template.Library()


@register.simple_tag(takes_context=True)
def departure_url(context: template.Context, value: Value) -> str:
    """The line on its form, or the field of the record; empty where the reader has no such page."""
    viewing = context["viewing"]
    return viewing.value_url(value) if value.sheet else viewing.place_url(value.place)
