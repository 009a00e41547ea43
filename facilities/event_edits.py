"""Setting one field of an event, or of a zone's or an inlet's reading."""

import datetime
from collections.abc import Callable
from copy import copy

from django.core.exceptions import ValidationError

from accounts.models import User
from facilities import chain, changes
from facilities.models import Event, InletReading, ZoneReading
from facilities.past_zones import IN_ZONES
from facilities.zone_history import ZoneHistory
from measures.errors import InputError
from measures.units import Quantity

EVENT_FIELDS = (
    "flow",
    "recycle_flow",
    "wind",
    "wind_height",
    "production",
    "temperature",
    "biomass",
    "unsafe",
    "note",
)
WATER_QUALITY = ("ph", "cod", "dissolved_solids")
READING_FIELDS = (
    "temperature",
    "biomass",
    "oxygen",
    "aerators_running",
    "submerged_air",
    "inaccessible",
    *WATER_QUALITY,
)
_EDITED = " (edited since)"

# Other apps that name events by date add `follow(event, old_date, user)` here, in their
# AppConfig.ready(). It runs in the transaction that changes the date.
on_redate: list[Callable[[Event, datetime.date, User | None], None]] = []


def save_dated(event: Event, user: User | None) -> None:
    """Save a new event, or one whose date may have changed."""
    with chain.locked(event.unit.facility_id):
        old = event.unit.events.filter(pk=event.pk).values_list("date", flat=True).first()
        if old not in (None, event.date):
            event.source = mark_edited(event.source)
        if old:
            _keep_in_its_division(event, old)
        changes.save(event, user)
        if old and old != event.date:
            for follow in on_redate:
                follow(event, old, user)


def _keep_in_its_division(event: Event, old: datetime.date) -> None:
    history = ZoneHistory(event.unit)
    if (
        history.division_on(old) != history.division_on(event.date)
        and Event.objects.filter(IN_ZONES, pk=event.pk).exists()
    ):
        raise InputError(
            f"On {event.date} the unit was divided into other zones, so this event's data by zone "
            "cannot move there. Delete that data first."
        )


def set_event_field(
    event: Event,
    field: str,
    value: object,
    user: User | None,
    *,
    zone: int | None = None,
    expected_version: int | None = None,
) -> Event | ZoneReading:
    """Returns the saved record, and leaves `event` as it is. Raises ValidationError or Conflict.

    With `zone`, the expected version is that of its reading: 0 while there is none.
    """
    if field not in (EVENT_FIELDS if zone is None else READING_FIELDS):
        raise ValidationError("This value cannot be edited here.")
    with chain.locked(event.unit.facility_id):
        record = copy(event) if zone is None else _reading(event, zone, expected_version)
        before = getattr(record, field)
        setattr(record, field, value)
        changes.validate(record)
        if getattr(record, field) == before and record.pk is None:
            return record
        if isinstance(record, Event):
            if field not in ("unsafe", "note") and getattr(record, field) != before:
                record.source = mark_edited(record.source)
        elif field == "aerators_running":
            record.check_against(ZoneHistory(event.unit).on(event.date)[record.zone - 1])
        changes.save(record, user, expected_version if record.pk else None)
        if zone and getattr(record, field) != before:
            _mark_reading_edited(event, user)
        return record


def set_inlet_flow(
    event: Event, inlet: int, flow: Quantity | None, user: User | None
) -> InletReading:
    """Returns the saved reading. Raises ValidationError."""
    with chain.locked(event.unit.facility_id):
        reading = InletReading.objects.filter(event=event, inlet=inlet).first()
        reading = reading or InletReading(inlet=inlet)
        if flow != reading.flow:
            reading.event, reading.flow = event, flow
            changes.save(reading, user)
            _mark_reading_edited(event, user)
        return reading


def _mark_reading_edited(event: Event, user: User | None) -> None:
    """A reading has no source of its own: it is cited by its event's."""
    if event.source:
        stored = event.unit.events.get(pk=event.pk)
        stored.source = mark_edited(stored.source)
        changes.save(stored, user)


def mark_edited(source: str) -> str:
    """A value that was typed over an imported one must not pass for what the file says."""
    if not source or source.endswith(_EDITED):
        return source
    return source[: 500 - len(_EDITED)] + _EDITED


def _reading(event: Event, zone: int, expected_version: int | None) -> ZoneReading:
    if not 0 < zone <= len(ZoneHistory(event.unit).on(event.date)):
        raise ValidationError(f"The unit has no zone {zone}.")
    reading = ZoneReading.objects.filter(event=event, zone=zone).first()
    if reading is None and expected_version:
        raise changes.Conflict(f"Someone else has removed the readings of zone {zone} meanwhile.")
    reading = reading or ZoneReading(zone=zone)
    reading.event = event
    return reading
