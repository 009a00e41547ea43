"""The page that describes how a unit is sampled."""

from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.text import capfirst

from accounts.fieldsets import posted
from facilities.access import FacilityRequest, Right, requires
from facilities.fieldsets.sampling import LAYOUT, SamplingFieldset
from facilities.log_display import worded
from facilities.models import Facility, Sampling, TreatmentUnit, sampling_of
from facilities.views.editing import edit_page


def stated(unit: TreatmentUnit) -> list[dict[str, str]]:
    """The section, the label and the answer of each field that is filled in."""
    sampling, rows = sampling_of(unit), []
    for section, _, names in LAYOUT if sampling else ():
        for name in names:
            field: Any = Sampling._meta.get_field(name)
            if (value := getattr(sampling, name)) not in ("", field.get_default()):
                label, answer = capfirst(field.verbose_name), worded(value, field)
                rows.append({"section": section, "label": label, "answer": answer})
    return rows


@requires(Right.EDIT)
def edit(request: FacilityRequest, facility: Facility, unit_id: int) -> HttpResponse:
    unit = get_object_or_404(facility.units, pk=unit_id)
    sampling = sampling_of(unit) or Sampling(unit=unit)
    return edit_page(
        request,
        SamplingFieldset(posted(request), facility=facility, instance=sampling),
        back=f"{unit.get_absolute_url()}#sampling",
        title="Describe the sampling",
        lede="Answer these once, as far as you can. Every test that samples the zones then reports "
        "them, and checks them against section IV.G of EPA's multiple zones document.",
        unit=unit,
    )
