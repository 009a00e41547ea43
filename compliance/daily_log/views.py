"""A month of the log: its grid, the saving of its cells, its checks; and the log's export."""

import datetime
from contextlib import suppress

from django.http import HttpResponse, JsonResponse
from django.views.decorators.http import require_POST, require_safe

from compliance.daily_log import pages
from compliance.daily_log.cells import MonthGrid
from compliance.daily_log.charts import monthly_averages
from compliance.daily_log.files import daily_tab
from compliance.monitoring.records import last_logged, monitoring_of
from facilities import chain
from facilities.access import FacilityRequest, Right, requires, unit_of
from facilities.grid import saving
from facilities.grid.layout import Box
from facilities.models import Facility, TreatmentUnit
from forms_engine import record_findings
from forms_engine.core.study.monitoring_rules import check_date
from forms_engine.methods.monitoring.timeline import ONE_DAY
from measures.errors import InputError
from measures.units import pretty

_AROUND = 75 * ONE_DAY  # a month's readings are judged against so many days on each side
_OTHER_COLUMNS = (
    "Someone has changed the unit's parameters. Copy what is not saved, and reload the page."
)


def _asked_month(request: FacilityRequest, unit: TreatmentUnit) -> datetime.date | None:
    with suppress(ValueError, InputError):
        first = datetime.date.fromisoformat(f"{request.GET.get('month')}-01")
        check_date(first)
        if first.day == 1 and not unit.facility.is_future(first):
            return first
    return None


def _grid(request: FacilityRequest, unit: TreatmentUnit) -> MonthGrid:
    """Unless another is asked for, the month in which the log ends."""
    first = _asked_month(request, unit) or last_logged(unit) or unit.facility.today()
    return MonthGrid(unit, first.replace(day=1))


@requires(Right.READ)
@require_safe
def month(request: FacilityRequest, facility: Facility, unit_id: int) -> HttpResponse:
    unit = unit_of(facility, unit_id)
    grid = _grid(request, unit)
    days = unit.logged_days.filter(date__range=(grid.first, grid.last))
    sources = {day.date: day for day in days.only("date", "unit", "source", "source_url")}
    rows = [
        (day, [cell and Box(cell, cell.read(), None) for cell in grid.row(day)], sources.get(day))
        for day in grid.days
    ]
    response = pages.page(
        request,
        unit,
        "log",
        grid=grid,
        headings=[(each.name, pretty(each.unit)) for each in grid.columns],
        rows=rows,
        earlier=grid.first - ONE_DAY,
        later=grid.last + ONE_DAY if grid.last < grid.today else None,
        is_refused="month" in request.GET and not _asked_month(request, unit),
    )
    response["Cache-Control"] = "no-store"  # the Back button must not bring old values back
    return response


@requires(Right.EDIT)
@require_POST
def save(request: FacilityRequest, facility: Facility, unit_id: int) -> HttpResponse:
    unit = unit_of(facility, unit_id)
    try:
        basis, edits = saving.parse_edits(request.body)
    except InputError as error:
        return JsonResponse({"message": str(error)}, status=400)
    with chain.locked(facility.pk):
        grid = _grid(request, unit)
        if basis != grid.basis:
            return JsonResponse({"message": _OTHER_COLUMNS}, status=409)
        cells = {cell.name: cell for cell in grid.cells()}
        found = [(edit, cells.get(edit.cell)) for edit in edits]
        return JsonResponse(saving.exchange(found, cells.values, request.user))


@requires(Right.READ)
@require_safe
def checks(request: FacilityRequest, facility: Facility, unit_id: int) -> HttpResponse:
    """With the month's averages, since both follow each save."""
    unit = unit_of(facility, unit_id)
    grid, items = _grid(request, unit), []
    around = monitoring_of(unit, grid.first - _AROUND, grid.last + _AROUND)
    for finding in record_findings.of_log(unit, around):
        here = (
            place for place in finding.all_places if place.startswith(f"log/{grid.first:%Y-%m}")
        )
        if fields := [pages.cell_id(*place.split("/")[1:3]) for place in here]:
            items.append({"finding": finding, "fields": fields, "url": f"#{fields[0]}"})
    averages = monthly_averages(grid.timeline, grid.first)
    return pages.page(request, unit, "log_checks", items=items, averages=averages)


@requires(Right.READ)
@require_safe
def export(request: FacilityRequest, facility: Facility, unit_id: int) -> HttpResponse:
    unit = unit_of(facility, unit_id)
    return pages.csv_response(unit, "daily-log", daily_tab(unit, monitoring_of(unit)))
