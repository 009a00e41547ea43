"""The pages that add, change and delete one kind of a unit's monitoring records."""

from dataclasses import dataclass
from typing import Any

from django import forms
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import URLPattern, path

from accounts.fieldsets import posted
from compliance.daily_log.pages import url_of
from facilities.access import FacilityRequest, Right, requires, unit_of
from facilities.fieldsets.base import RecordFieldset
from facilities.fieldsets.unit import DateInput
from facilities.models import Facility, TreatmentUnit
from facilities.views.editing import delete_page, edit_page


class MonitoringFieldset(RecordFieldset):
    def adapt(self) -> None:
        for name, field in self.fields.items():
            if isinstance(field, forms.DateField):
                self.fields[name] = DateInput(
                    label=field.label, required=field.required, help_text=field.help_text
                )

    def refuse_future(self, values: dict[str, Any], name: str) -> None:
        if values.get(name) and self.facility.is_future(values[name]):
            self.add_error(name, "This day has not come yet.")


@dataclass(frozen=True)
class Editor:
    """Its routes are named `add_`, `edit_` and `delete_`, with `name`."""

    name: str
    fieldset: type[MonitoringFieldset]
    listed_on: str  # the name of the route that lists such records
    adding: str  # the page's title
    lede: str = ""
    consequence: str = "A report that is not signed yet will change. Signed ones keep their copy."

    def routes(self, prefix: str) -> list[URLPattern]:
        one, guarded = f"{prefix}<int:{self.name}_id>/", requires(Right.EDIT)
        return [
            path(f"{prefix}new/", guarded(self._edit), name=f"add_{self.name}"),
            path(one, guarded(self._edit), name=f"edit_{self.name}"),
            path(f"{one}delete/", guarded(self._delete), name=f"delete_{self.name}"),
        ]

    def _record(self, unit: TreatmentUnit, key: dict[str, int]) -> Any:
        model: Any = self.fieldset._meta.model
        if not key:
            return model(unit=unit)
        return get_object_or_404(model, unit=unit, pk=key[f"{self.name}_id"])

    def _back(self, request: FacilityRequest, unit: TreatmentUnit) -> str:
        span = request.GET.get("span", "")
        is_plain = span.isascii() and span.replace("-", "").isalnum()
        return url_of(unit, self.listed_on) + f"?span={span}" * is_plain

    def _edit(
        self, request: FacilityRequest, facility: Facility, unit_id: int, **key: int
    ) -> HttpResponse:
        """A link may fill in the fields of a new record."""
        unit = unit_of(facility, unit_id)
        record = self._record(unit, key)
        title = str(record) if key else self.adding
        initial = {} if key else request.GET.dict()
        return edit_page(
            request,
            self.fieldset(posted(request), facility=facility, instance=record, initial=initial),
            back=self._back(request, unit),
            title=title,
            lede=self.lede,
            unit=unit,
            delete_url=key and url_of(unit, f"delete_{self.name}", record.pk),
        )

    def _delete(
        self, request: FacilityRequest, facility: Facility, unit_id: int, **key: int
    ) -> HttpResponse:
        unit = unit_of(facility, unit_id)
        record = self._record(unit, key)
        return delete_page(
            request,
            facility,
            record,
            back=url_of(unit, f"edit_{self.name}", record.pk),
            then=url_of(unit, self.listed_on),
            unit=unit,
            consequence=self.consequence,
        )
