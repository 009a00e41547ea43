from typing import Any
from urllib.parse import urlencode

from django import template
from django.db import models
from django.urls import reverse
from django.utils import timezone

from facilities.access import only_reviews
from facilities.models import Facility, TreatmentUnit, reference
from facilities.models.event import location_label
from facilities.time_zones import time_zone_words
from facilities.views.past_zones import dated_changes
from measures.numbers import show
from measures.units import Quantity

register = template.Library()
register.filter(only_reviews)
register.filter("location_label", location_label)


@register.simple_tag
def history_url(facility: Facility, record: models.Model) -> str:
    """The change log, narrowed to a record of any model and its parts."""
    query = urlencode({"record": reference(type(record), record.pk)})
    return f"{reverse('facilities:log', args=[facility.pk])}?{query}"


@register.filter
def as_entered(value: object) -> str:
    """A stored value with all its digits; a dash when there is none."""
    if isinstance(value, Quantity):
        return value.shown()
    if isinstance(value, bool):
        return "Yes" if value else "No"
    if isinstance(value, float):
        return show(value, 10)
    return "–" if value in (None, "") else str(value)


@register.simple_tag
def clock_words() -> str:
    """The time zone of the page's times."""
    return time_zone_words(timezone.get_current_timezone_name())


@register.inclusion_tag("facilities/parts/zone_history.html", takes_context=True)
def zone_history(context: template.Context, unit: TreatmentUnit) -> dict[str, Any]:
    return {"request": context["request"], "unit": unit, "changes": dated_changes(unit)}
