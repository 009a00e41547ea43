from typing import Any

from django import forms

from facilities.fieldsets.base import RecordFieldset
from facilities.models import Inlet

_FIRST = "inlet_1_regulated"
_ANSWERS = (("", "Choose…"), ("True", "Yes"), ("False", "No"))


def _question(label: str, help_text: str = "") -> forms.NullBooleanField:
    widget = forms.Select(choices=_ANSWERS)
    return forms.NullBooleanField(label=label, help_text=help_text, widget=widget, required=False)


class InletFieldset(RecordFieldset):
    class Meta(RecordFieldset.Meta):
        model = Inlet
        fields = ("name", "zone", "same_feed", "regulated")

    def adapt(self) -> None:
        unit = self.instance.unit
        zones = [(zone.number, str(zone)) for zone in unit.zones.all()]
        self.fields["zone"] = forms.TypedChoiceField(
            label="Zone that it enters", coerce=int, choices=[("", "Choose…"), *zones]
        )
        if not self.facility.is_subpart_s:
            del self.fields["regulated"]
            return
        self.fields["regulated"] = _question(
            "Does this inlet carry regulated condensates?",
            "Those collected under 40 CFR 63.446(b) and (c). Only their methanol counts towards the limit, so answer no for a mill sewer.",
        )
        self.fields[_FIRST] = _question("Does inlet 1 carry regulated condensates?")
        self.initial[_FIRST] = unit.inlet_1_regulated

    def check(self, values: dict[str, Any]) -> None:
        if "regulated" not in self.fields or values.get("same_feed"):
            return
        for name in ("regulated", _FIRST):
            if name in values and values[name] is None:
                self.add_error(name, "Answer yes or no.")

    def of_inlet_1(self) -> dict[str, Any]:
        answer = self.cleaned_data.get(_FIRST)
        return {} if answer in (None, self.initial.get(_FIRST)) else {_FIRST: answer}
