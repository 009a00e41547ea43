from django import forms

from facilities.fieldsets.base import RecordFieldset
from facilities.models import Inlet


class InletFieldset(RecordFieldset):
    class Meta(RecordFieldset.Meta):
        model = Inlet
        fields = ("name", "zone", "same_feed")

    def adapt(self) -> None:
        zones = [(zone.number, str(zone)) for zone in self.instance.unit.zones.all()]
        self.fields["zone"] = forms.TypedChoiceField(
            label="Zone that it enters", coerce=int, choices=[("", "Choose…"), *zones]
        )
