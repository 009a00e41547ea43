"""The page of a year's emissions, and its export."""

from django.http import HttpResponse
from django.views.decorators.http import require_safe

from compliance.daily_log.pages import csv_response, page
from compliance.emissions.estimating import inventory_of, inventory_tab, signed_tests
from compliance.monitoring.records import first_logged
from facilities.access import FacilityRequest, Right, requires, unit_of
from facilities.models import Facility, TreatmentUnit
from forms_engine.methods.emissions.inventory import METHOD


def _years(request: FacilityRequest, unit: TreatmentUnit) -> tuple[list[int], int]:
    """Those since the log began, and the chosen one. An inventory is of the year before."""
    today = unit.facility.today()
    years = list(range(today.year, min(first_logged(unit) or today, today).year - 1, -1))
    asked = [year for year in years if str(year) == request.GET.get("year")]
    return years, (asked or years[:2])[-1]


@requires(Right.READ)
@require_safe
def emissions(request: FacilityRequest, facility: Facility, unit_id: int) -> HttpResponse:
    unit = unit_of(facility, unit_id)
    (years, year), tests = _years(request, unit), signed_tests(unit)
    inventory, warnings = inventory_of(unit, year, tests)
    links = {str(each): each for each in tests}
    return page(
        request,
        unit,
        "emissions",
        years=years,
        year=year,
        inventory=inventory,
        warnings=warnings,
        spells=[(s, links[s.split.reference]) for each in inventory.totals for s in each.spells],
        method=METHOD,
    )


@requires(Right.READ)
@require_safe
def export(request: FacilityRequest, facility: Facility, unit_id: int) -> HttpResponse:
    unit = unit_of(facility, unit_id)
    _, year = _years(request, unit)
    tab = inventory_tab(*inventory_of(unit, year, signed_tests(unit)), year)
    return csv_response(unit, f"estimated-emissions-{year}", tab)
