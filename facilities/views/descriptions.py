"""The descriptions that every report of a unit prints."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.http import url_has_allowed_host_and_scheme

from accounts.fieldsets import posted
from facilities.access import FacilityRequest, Right, requires
from facilities.fieldsets.base import RecordFieldset
from facilities.models import Facility, TreatmentUnit
from facilities.views.editing import edit_page

_HINTS = {
    "purpose": "Why the unit is tested, and under which permit condition. Leave dates out: each report gives its own.",
    "process": "What the plant makes, and where the wastewater comes from.",
    "description": "The unit, its feed streams and any control devices. Fbio adds the zones' figures.",
    "sampling_sites": "Where each sample and reading is taken, and how the site is reached.",
    "methods": "How samples are taken and analyzed, with any change to a standard procedure.",
    "quality_assurance": "Blanks, duplicates, spikes and calibrations, and what is done when one fails.",
}


class DescriptionsFieldset(RecordFieldset):
    class Meta(RecordFieldset.Meta):
        model = TreatmentUnit
        fields = tuple(_HINTS)
        help_texts = _HINTS
        labels = {"description": "Unit description"}

    def adapt(self) -> None:
        for name in _HINTS:
            attributes = self.fields[name].widget.attrs
            attributes["rows"] = 4
            del attributes["maxlength"]  # a browser would cut pasted text short without a word


@requires(Right.EDIT)
def edit(request: FacilityRequest, facility: Facility, unit_id: int) -> HttpResponse:
    unit = get_object_or_404(facility.units, pk=unit_id)
    onward = request.GET.get("next", "")
    is_local = onward.startswith("/") and url_has_allowed_host_and_scheme(onward, None)
    instance = facility.units.get(pk=unit_id)
    return edit_page(
        request,
        DescriptionsFieldset(posted(request), facility=facility, instance=instance),
        back=onward if is_local else unit.get_absolute_url(),
        title="Describe the unit for its reports",
        lede="Write these once: every report of this unit prints them. All are optional. "
        "A report that is already signed keeps the words that it was signed with.",
        unit=unit,
    )
