import datetime
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.html import format_html

from facilities.event_edits import mark_edited
from facilities.fieldsets.base import RecordFieldset, style
from facilities.fieldsets.unit import DateInput
from facilities.models import Event, Sample


class EventDateFieldset(RecordFieldset):
    date = DateInput(help_text="An event is one day's sampling, with all its runs.")

    class Meta(RecordFieldset.Meta):
        model = Event
        fields = ("date",)

    def clean_date(self) -> datetime.date:
        date = self.cleaned_data["date"]
        if (
            other := self.instance.unit.events.filter(date=date)
            .exclude(pk=self.instance.pk)
            .first()
        ):
            link = format_html('<a href="{}">Open that event</a>', other.get_absolute_url())
            self["date"].help_text = link
            raise ValidationError("The unit already has an event on this day.")
        return date


class EventFilterFieldset(forms.Form):
    first = DateInput(label="From", required=False)
    last = DateInput(label="To", required=False)

    def __init__(self, data: Any) -> None:
        super().__init__(data, label_suffix="")
        style(self)


class _LocalTimeInput(forms.Field):
    widget = forms.TextInput({"type": "datetime-local"})

    def prepare_value(self, value: Any) -> Any:
        return value.isoformat() if isinstance(value, datetime.datetime) else value

    def to_python(self, value: Any) -> datetime.datetime | None:
        try:
            return datetime.datetime.fromisoformat(value).replace(tzinfo=None) if value else None
        except ValueError as error:
            raise ValidationError("Enter a date and a time, as in 2025-06-02 14:30.") from error


class SampleDetailsFieldset(RecordFieldset):
    sampled_at = _LocalTimeInput(required=False, help_text="By the plant's clock.")

    class Meta(RecordFieldset.Meta):
        model = Sample
        fields = ("mdl", "reporting_limit", "method", "qualifier", "sampled_at")

    def check(self, values: dict[str, Any]) -> None:
        sample, level = self.instance, self.facility.non_detect_level
        if not sample.detected and values.get(level) != getattr(sample, level):
            sample.source = mark_edited(sample.source)
