"""Records an unsafe day's event and starts its evaluation."""

import datetime
from functools import partial
from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from accounts.fieldsets import posted
from accounts.models import User
from accounts.rules import user_of
from compliance.factor import confirm_factor
from compliance.unsafe_days.fieldset import UnsafeDayFieldset, read_date
from facilities import chain, changes, daily_log
from facilities.access import FacilityRequest, Right, requires
from facilities.event_edits import mark_edited
from facilities.models import (
    Event,
    Facility,
    InletReading,
    Record,
    Sample,
    TreatmentUnit,
    ZoneReading,
)
from forms_engine.core.study import inputs as plain
from forms_engine.core.study.file import to_json
from forms_engine.core.study.inputs import Entry, SheetEntries
from forms_engine.methods.appendix_e.characterization import (
    SETTINGS_KEY,
    carried_entries,
    why_unusable,
)
from forms_engine.methods.appendix_e.unsafe_day import DEADLINES, UNSAFE_DAY
from forms_engine.methods.appendix_e.unsafe_day_forms import UNSAFE_CONDITIONS
from forms_engine.methods.limits.subpart_s.verdict import first_quarter_test
from forms_engine.models import Evaluation
from forms_engine.studies import plain_events, plain_facility, plain_unit
from measures.compounds import METHANOL


@requires(Right.EDIT)
def record_unsafe_day(request: FacilityRequest, facility: Facility, unit_id: int) -> HttpResponse:
    unit = get_object_or_404(facility.units, pk=unit_id)
    data = posted(request)
    day = read_date((request.GET if data is None else data).get("date", "")) or facility.today()
    if data is None:
        return _page(request, unit, _form(None, unit, day), day)
    with chain.locked(facility.pk):
        form = _form(data, unit, day)
        if why_unusable(form.facility, form.unit, day) or not form.is_valid():
            return _page(request, unit, form, day)
        _save_event(unit, form, user_of(request))
        if form.subpart_s and data.get("confirmed"):
            confirm_factor(facility, user_of(request))
        evaluation = unit.evaluations.filter(procedure=UNSAFE_DAY.id, events=[str(day)]).first()
        started = _evaluation(unit, form, day)
        if evaluation:
            evaluation.entries = _added_to(evaluation.entries, started.entries)
            words = "This day already has an evaluation. What it lacked was added, and nothing in it was replaced."
            messages.info(request, words)
        evaluation = changes.save(evaluation or started, user_of(request))
    return redirect(evaluation)


def _form(data: Any, unit: TreatmentUnit, day: datetime.date) -> UnsafeDayFieldset:
    event = next(iter(plain_events(unit.events.filter(date=day))), None)
    logged: dict[str, Any] = {} if event else daily_log.logged_on(unit, day)
    event = plain.Event(day, **logged) if logged else event
    facility = unit.facility
    form = UnsafeDayFieldset(
        data,
        plain_facility(facility),
        plain_unit(unit, days=[day]),
        event,
        facility.preferred_units,
    )
    form.initial["date"] = day
    form.fields["date"].validators.append(partial(_has_come, facility))
    typed = {name for name, text in (data or {}).items() if text and not name.endswith("_unit")}
    if any(name.startswith("zone-") for name in typed - form.fields.keys()):
        form.fields["date"].validators.append(_had_other_zones)
    return form


def _has_come(facility: Facility, day: datetime.date) -> None:
    if facility.is_future(day):
        raise ValidationError("This day has not come yet.")


def _had_other_zones(day: datetime.date) -> None:
    raise ValidationError(
        f"On {day} the unit's zones were not those that this page showed. Check them below."
    )


def _page(
    request: FacilityRequest, unit: TreatmentUnit, form: UnsafeDayFieldset, day: datetime.date
) -> HttpResponse:
    context = {
        "facility": unit.facility,
        "unit": unit,
        "form": form,
        "deadlines": DEADLINES,
        "unusable": why_unusable(form.facility, form.unit, day),
        "first_quarter": first_quarter_test(form.unit, day),
        "event": unit.events.filter(date=day).first(),
    }
    return render(request, "compliance/unsafe_day.html", context)


def _save_event(unit: TreatmentUnit, form: UnsafeDayFieldset, user: User) -> None:
    day = form.cleaned_data["date"]
    event = unit.events.filter(date=day).first() or Event(unit=unit, date=day)
    event.unsafe = True
    if event.wind is None and "wind" in form.typed_for_event():  # which is typed as at 10 m
        event.wind_height = None
    added = _fill_blanks(event, form.typed_for_event())
    readings = {reading.zone: reading for reading in event.zones.all()} if event.pk else {}
    parts: list[ZoneReading | InletReading | Sample] = []
    for zone, typed in form.typed_for_zones().items():
        reading = readings.get(zone) or ZoneReading(event=event, zone=zone)
        if _fill_blanks(reading, typed):
            parts.append(reading)
    for name, inlet in form.further_flows.items():
        stored = event.inlets.filter(inlet=inlet).first() if event.pk else None
        entering = stored or InletReading(event=event, inlet=inlet)
        if (flow := form.cleaned_data[name]) is not None and _fill_blanks(entering, {"flow": flow}):
            parts.append(entering)
    if added or parts:
        event.source = mark_edited(event.source)
    changes.save(event, user)
    for part in parts:
        part.event = event
    for name in form.result_names:
        result = form.cleaned_data[name]
        if result is not None and name not in form.recorded:
            _, location, compound = form.results[name]
            sample = Sample(
                event=event, location=location, compound=compound, detected=result.detected
            )
            setattr(
                sample,
                "value" if result.detected else unit.facility.non_detect_level,
                result.amount,
            )
            parts.append(sample)
    changes.save_many(unit.facility, parts, user)


def _fill_blanks(record: Record, typed: dict[str, Any]) -> bool:
    blanks = [name for name in typed if getattr(record, name) is None]
    for name in blanks:
        setattr(record, name, typed[name])
    return bool(blanks)


def _added_to(stored: dict[str, Any], typed: dict[str, Any]) -> dict[str, Any]:
    """The stored entries, with the screen's answers on the lines that are still blank."""
    merged = dict(stored)
    for key in typed.keys() - {SETTINGS_KEY}:
        sheet = stored.get(key, {})
        merged[key] = sheet | {"lines": typed[key]["lines"] | sheet.get("lines", {})}
    return merged


def _evaluation(unit: TreatmentUnit, form: UnsafeDayFieldset, day: datetime.date) -> Evaluation:
    entries = carried_entries(form.unit, day)
    entries[UNSAFE_CONDITIONS.ids[0]] = SheetEntries({"reason": Entry(form.cleaned_data["reason"])})
    return Evaluation(
        unit=unit,
        procedure=UNSAFE_DAY.id,
        title=f"Unsafe day, {day}",
        compounds=[METHANOL],
        events=[str(day)],
        entries=to_json(entries),
    )
