"""From the engine's name for an input, such as `zone/2/depth`, to the field where it is typed."""

import datetime
from collections.abc import Callable
from urllib.parse import urlencode

from django.urls import reverse

from facilities.models import PastZone, Stream, TreatmentUnit
from facilities.zone_history import ZoneHistory

_UNIT_FIELDS = ("name", "kind", "description", "has_recycle", "length", "width")
# By a place's first part. A higher app adds those of its own pages, in its AppConfig.ready().
locators: dict[str, Callable[[TreatmentUnit, list[str]], str]] = {}


def url_for(unit: TreatmentUnit, place: str, day: datetime.date | None = None) -> str:
    """A link that costs no query: the place is looked up only when someone follows it.

    With a day, a zone is the one of that day. `zone/2@2025-06-10/depth` names its day itself.
    """
    dated = {"on": day} if day and place.startswith("zone/") else {}
    route = reverse("facilities:place", args=[unit.facility_id, unit.pk])
    return f"{route}?{urlencode({'at': place, **dated}, safe='/')}"


def locate(unit: TreatmentUnit, place: str, *, editing: bool, day: str = "") -> str | None:
    """The page and fragment of a place, or None if it is gone. Readers get pages they may see."""
    facility = unit.facility_id
    overview = unit.get_absolute_url()
    match place.split("/"):
        case [owner, *rest] if owner in locators:
            return locators[owner](unit, [owner, *rest])
        case ["facility", "factor"]:
            return f"{reverse('facilities:facility', args=[facility])}#factor"
        case ["facility", *_, field]:
            page = reverse(f"facilities:{'edit' if editing else 'facility'}", args=[facility])
            return f"{page}#{'option' if field == 'limit' else field}"
        case ["compound", key, *field] if editing:
            page = reverse("facilities:edit_compound", args=[facility])
            return f"{page}?{urlencode({'key': key})}#{''.join(field)}"
        case ["compound", key, *_]:
            return f"{reverse('facilities:compounds', args=[facility])}#compound-{key}"
        case ["unit", field] if editing and field in _UNIT_FIELDS:
            return f"{reverse('facilities:edit_unit', args=[facility, unit.pk])}#{field}"
        case ["zone", number, *field] if editing:
            number, _, own_day = number.partition("@")
            zones = ZoneHistory(unit).on(_date(own_day or day) or datetime.date.max)
            zone = next((zone for zone in zones if str(zone.number) == number), None)
            if zone is None:
                return None
            route = "edit_past_zone" if isinstance(zone, PastZone) else "edit_zone"
            page = reverse(f"facilities:{route}", args=[facility, unit.pk, zone.pk])
            return f"{page}#{''.join(field)}"
        case ["zone", *_]:
            return f"{overview}#zones"
        case ["inlet", number, *field] if editing:
            inlet = next((each for each in unit.inlets.all() if str(each.number) == number), None)
            if inlet is None:
                return None
            page = reverse("facilities:edit_inlet", args=[facility, unit.pk, inlet.pk])
            return f"{page}#{''.join(field)}"
        case ["inlet", *_]:
            return f"{overview}#inlets"
        case ["stream", number, *_] if editing:
            streams = {str(n): stream for n, stream in enumerate(unit.streams.all(), 1)}
            if number not in streams:
                return None
            page = reverse("facilities:edit_stream", args=[facility, unit.pk, streams[number].pk])
            return f"{page}#{field_id(place)}"
        case ["sampling", field] if editing:
            return f"{reverse('facilities:edit_sampling', args=[facility, unit.pk])}#{field}"
        case ["stream", *_]:
            return f"{overview}#streams"
        case ["event", date, *rest]:
            event = _event_page(unit, date, rest)
            return event and f"{event}#{field_id(place)}"
        case ["unit", section] | [section, *_] if section:
            return f"{overview}#{section}"
    return overview


def field_id(place: str) -> str:
    """The id of a place's field on the page that edits it."""
    match place.split("/"):
        case ["event", _, "sample", location, key, *_]:
            return f"{location}-{key}"
        case ["event", _, *rest]:
            return "-".join(rest)
        case ["zone" | "stream", _, field, *_] | ["unit", field]:
            return field
    return ""


def stream_number(stream: Stream) -> int:
    """Its position in the unit, from 1. One that is not saved yet comes last."""
    keys = [*stream.unit.streams.values_list("pk", flat=True), stream.pk]
    return keys.index(stream.pk) + 1


def _date(text: str) -> datetime.date | None:
    try:
        return datetime.date.fromisoformat(text)
    except ValueError:
        return None


def _event_page(unit: TreatmentUnit, date: str, rest: list[str]) -> str | None:
    day = _date(date)
    event = unit.events.filter(date=day).first() if day else None
    if event is None:
        return None
    match rest:
        case ["sample", _, key, *_]:
            return f"{event.get_absolute_url()}?{urlencode({'compound': key})}"
    return event.get_absolute_url()
