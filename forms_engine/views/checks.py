"""The checks of a unit's records, for their pages to load. static/js/checks.js puts each at its field."""

from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_POST, require_safe

from facilities import places
from facilities.access import FacilityRequest, Right, requires, unit_of
from facilities.fieldsets.base import RecordFieldset
from facilities.fieldsets.unit import StreamFieldset, UnitFieldset, ZoneFieldset
from facilities.importing import previews
from facilities.importing.models import Line, Upload, row_query
from facilities.importing.planning import Entry, Plan
from facilities.importing.views.lookups import upload_of
from facilities.models import Facility, Stream, TreatmentUnit, Zone
from forms_engine import imported_log, record_findings
from forms_engine.core.sheets.findings import Finding

_CELLS_NAMED = 4


def _listed(unit: TreatmentUnit, findings: list[Finding], page: str = "") -> list[dict[str, Any]]:
    """`page` is how the places begin whose fields are on the page that asks."""
    items = []
    for finding in findings:
        here = [place for place in finding.all_places if page and place.startswith(page)]
        fields = [places.field_id(place) for place in here]
        url = f"#{fields[0]}" if fields else finding.place and places.url_for(unit, finding.place)
        items.append({"finding": finding, "fields": fields, "url": url})
    return items


def of_preview(upload: Upload, plan: Plan) -> list[dict[str, Any]]:
    """The findings that the import would bring, each with the cells of the file that it is about."""
    findings = record_findings.of_import(upload.unit, [e for e in plan.writes if not e.is_logged])
    logged = ((each.date, each.values) for each in plan.writes if each.is_logged and each.date)
    findings += imported_log.findings_of(upload.unit, logged)
    cells: dict[str, list[Entry]] = {place: [] for f in findings for place in f.all_places}
    for entry in plan.writes if cells else ():
        cells.get(entry.field_place, []).append(entry)
    items = []
    for finding in findings:
        its = [cell for place in finding.all_places for cell in cells[place]]
        named = [
            (
                f"{f'{each.upload.name}, ' * (len(plan.uploads) > 1)}{each.place}",
                each.upload.row_page() + row_query(each.place),
            )
            for each in its[:_CELLS_NAMED]
        ]
        items.append({"finding": finding, "cells": named, "more": len(its) - len(named)})
    return items


@requires(Right.READ)
@require_safe
def event(
    request: FacilityRequest, facility: Facility, unit_id: int, event_id: int
) -> HttpResponse:
    unit = unit_of(facility, unit_id)
    day = get_object_or_404(unit.events, pk=event_id)
    findings = record_findings.of_event(unit, day.date)
    notes = sum(finding.level == "note" for finding in findings)
    context = {
        "items": _listed(unit, findings, f"event/{day.date}/"),
        "warnings": len(findings) - notes,
        "notes": notes,
        "sampled": day.samples.exists(),
    }
    return render(request, "forms_engine/panels/event_checks.html", context)


@requires(Right.READ)
@require_safe
def unit(request: FacilityRequest, facility: Facility, unit_id: int) -> HttpResponse:
    stored = unit_of(facility, unit_id)
    items = _listed(stored, record_findings.of_unit(stored))
    return render(request, "forms_engine/panels/checks.html", {"items": items})


@requires(Right.READ)
@require_safe
def upload_checks(request: FacilityRequest, facility: Facility, upload_id: int) -> HttpResponse:
    upload = upload_of(facility, upload_id)
    if upload.state == Upload.State.PREVIEW:
        plan = previews.preview(upload).plan
        items = of_preview(upload, plan) if plan else []
        return render(request, "forms_engine/panels/import_checks.html", {"items": items})
    lines = Line.objects.filter(upload__in=upload.together(), event_key__isnull=False)
    written = lines.order_by().values_list("date", flat=True)
    findings = record_findings.of_days(upload.unit, {day for day in written.distinct() if day})
    logged = Line.objects.filter(upload__in=upload.together(), model="loggedday")
    days = ((day, texts) for day, texts in logged.values_list("date", "after") if day and texts)
    items = _listed(upload.unit, findings + imported_log.findings_of(upload.unit, days))
    return render(request, "forms_engine/panels/checks.html", {"items": items})


@requires(Right.EDIT)
@require_POST
def typed(request: FacilityRequest, facility: Facility, unit_id: int) -> HttpResponse:
    """Takes an editor's fields as they stand, and saves nothing."""
    stored = unit_of(facility, unit_id)
    form, page = _editor(request, facility, unit_of(facility, unit_id))
    record = form.as_typed()
    items = _listed(stored, record_findings.of_unit(stored, record), page)
    items = [item for item in items if item["fields"]]
    doubted = {field for item in items for field in item["fields"]}
    items += [
        {"finding": Finding("warning", "", text, about=str(form[name].label)), "fields": [name]}
        for name, text in form.warnings().items()
        if name not in doubted
    ]
    return render(request, "forms_engine/panels/check_list.html", {"items": items})


def _editor(
    request: FacilityRequest, facility: Facility, unit: TreatmentUnit
) -> tuple[RecordFieldset, str]:
    kind, key = request.GET.get("of"), request.GET.get("key", "")
    pk = int(key) if key.isdecimal() and len(key) < 19 else None
    if kind == "zone":
        new = Zone(unit=unit, number=unit.zones.count() + 1)
        zone = get_object_or_404(unit.zones, pk=pk) if pk else new
        return ZoneFieldset(request.POST, facility=facility, instance=zone), f"zone/{zone.number}/"
    if kind == "stream":
        stream = get_object_or_404(unit.streams, pk=pk) if pk else Stream(unit=unit)
        page = f"stream/{places.stream_number(stream)}/"
        return StreamFieldset(request.POST, facility=facility, instance=stream), page
    return UnitFieldset(request.POST, facility=facility, instance=unit), "unit/"
