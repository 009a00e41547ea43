"""The page on which a period is chosen, and the download."""

import tempfile
from typing import Any

from django import forms
from django.http import FileResponse, HttpResponseBase
from django.shortcuts import render
from django.utils.text import slugify
from django.views.decorators.http import require_safe

from compliance.inspection.gathering import write_download
from facilities.access import FacilityRequest, Right, requires
from facilities.fieldsets.base import style
from facilities.fieldsets.unit import DateInput
from facilities.models import Facility


class PeriodFieldset(forms.Form):
    first = DateInput(label="First day")
    last = DateInput(label="Last day")

    def __init__(self, data: Any, facility: Facility) -> None:
        today = facility.today()
        initial = {"first": today.replace(today.year - 1, 1, 1), "last": today}
        super().__init__(data, initial=initial, auto_id="%s", use_required_attribute=False)
        style(self)

    def clean(self) -> None:
        first, last = self.cleaned_data.get("first"), self.cleaned_data.get("last")
        if first and last and last < first:
            self.add_error("last", "This is before the first day.")


@requires(Right.READ_SUBMITTED)
@require_safe
def inspection(request: FacilityRequest, facility: Facility) -> HttpResponseBase:
    form = PeriodFieldset(request.GET or None, facility)
    if not form.is_valid():
        return render(request, "compliance/inspection.html", {"facility": facility, "form": form})
    first, last = form.cleaned_data["first"], form.cleaned_data["last"]
    file = tempfile.TemporaryFile()  # noqa: SIM115 (the response closes it)
    write_download(file, facility, first, last, request.user, whole=Right.READ in request.rights)
    file.seek(0)
    name = f"{slugify(facility.name)[:60] or 'facility'}-records-{first}-to-{last}.zip"
    response = FileResponse(file, as_attachment=True, filename=name)
    response["Cache-Control"] = "private, no-store"
    return response
