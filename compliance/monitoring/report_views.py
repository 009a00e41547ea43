"""The page of a unit's reporting periods, on which the report of one is started."""

from typing import Any

from django import forms
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST, require_safe

from compliance.monitoring import reporting
from facilities.access import FacilityRequest, Right, requires
from facilities.fieldsets.base import style
from facilities.fieldsets.unit import DateInput
from facilities.models import Facility, TreatmentUnit
from measures.errors import InputError


class StartFieldset(forms.Form):
    first = DateInput(label="First day of the period")

    def __init__(self, data: Any = None) -> None:
        super().__init__(data, auto_id="%s", label_suffix="", use_required_attribute=False)
        style(self)


@requires(Right.READ)
@require_safe
def periods(request: FacilityRequest, facility: Facility, unit_id: int) -> HttpResponse:
    return _page(request, get_object_or_404(facility.units, pk=unit_id), StartFieldset())


@requires(Right.EDIT)
@require_POST
def start(request: FacilityRequest, facility: Facility, unit_id: int) -> HttpResponse:
    unit, form = get_object_or_404(facility.units, pk=unit_id), StartFieldset(request.POST)
    if form.is_valid():
        try:
            return redirect(reporting.start_report(unit, form.cleaned_data["first"], request.user))
        except InputError as error:
            form.add_error("first", str(error))
    return _page(request, unit, form)


def _page(request: FacilityRequest, unit: TreatmentUnit, form: StartFieldset) -> HttpResponse:
    context = {
        "facility": unit.facility,
        "unit": unit,
        "form": form,
        "barred": reporting.why_no_report(unit),
        "subpart_s": unit.facility.is_subpart_s,
        "periods": reporting.report_periods(unit),
        "next": reporting.next_report(unit),
        "today": unit.facility.today(),
    }
    return render(request, "compliance/reports.html", context)
