"""Recording a mixing determination that was approved on paper."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404

from accounts.fieldsets import posted
from facilities.access import FacilityRequest, Right, requires
from facilities.fieldsets.unit import PaperDeterminationFieldset
from facilities.models import Determination, Facility
from facilities.views.editing import edit_page
from forms_engine.methods.mixing.determination import describe_zones
from forms_engine.studies import plain_unit


@requires(Right.EDIT)
def record(request: FacilityRequest, facility: Facility, unit_id: int) -> HttpResponse:
    unit = get_object_or_404(facility.units, pk=unit_id)
    zones = describe_zones(plain_unit(unit))
    determination = Determination(unit=unit, kind="mixing", data={"zones": zones} if zones else {})
    return edit_page(
        request,
        PaperDeterminationFieldset(posted(request), facility=facility, instance=determination),
        back=f"{unit.get_absolute_url()}#determinations",
        title="Record a mixing determination",
        lede="For one that was approved on paper. It governs which procedures the unit may use, "
        "and is taken to be for the zones as they are now.",
        unit=unit,
    )
