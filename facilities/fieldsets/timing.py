"""The question that goes with every edit of the zones: was the record wrong, or did the unit change?"""

import datetime
from typing import Any

from django import forms

from facilities.fieldsets.base import style
from facilities.fieldsets.unit import DateInput, check_change_date
from facilities.models import TreatmentUnit
from facilities.zone_history import has_history

CHANGE, CORRECTION = "change", "correction"


class TimingFieldset(forms.Form):
    """It asks only where there is history to protect. What was never asked is a correction."""

    timing = forms.ChoiceField(
        label="Did the unit change, or was the record wrong?",
        required=False,
        widget=forms.RadioSelect,
        choices=[
            (CHANGE, "The unit changed. Earlier days and signed reports keep it as it was."),
            (
                CORRECTION,
                "The record was wrong. Correct it for earlier days too, which may move their results.",
            ),
        ],
    )
    changed_on = DateInput(label="First day with the change", required=False)
    use_required_attribute = False

    def __init__(self, data: Any, unit: TreatmentUnit) -> None:
        super().__init__(data, auto_id="%s", label_suffix="")
        self.facility, self.asks = unit.facility, has_history(unit)
        style(self)

    def clean(self) -> None:
        timing, day = self.cleaned_data.get("timing"), self.cleaned_data.get("changed_on")
        if self.errors or not self.asks:
            return
        if not timing and "changed_on" in self.data:
            self.add_error("timing", "Choose one of the two.")
        elif timing == CORRECTION and day:
            self.add_error(
                "changed_on", "A correction has no date. Clear it, or choose “The unit changed”."
            )
        elif timing == CHANGE and not day:
            self.add_error("changed_on", "Give the date.")
        elif day:
            check_change_date(self.facility, "changed_on", day)

    @property
    def since(self) -> datetime.date | None:
        """For `facilities.zones`."""
        is_change = self.asks and self.is_valid() and self.cleaned_data["timing"] == CHANGE
        return self.cleaned_data["changed_on"] if is_change else None

    def problems(self) -> list[tuple[str, str]]:
        """For the page's error summary."""
        return [
            (
                name,
                f"{self[name].label} {errors[0]}"
                if name == "timing"
                else f"The date of the change: {errors[0]}",
            )
            for name, errors in self.errors.items()
        ]
