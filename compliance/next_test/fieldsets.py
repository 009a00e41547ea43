"""What the next test asks for: its files, its days, and what else to take over."""

import datetime
from typing import Any

from django import forms
from django.core.exceptions import ValidationError

from compliance.next_test.carrying import LastTest
from facilities.fieldsets.base import style
from facilities.fieldsets.unit import DateInput
from facilities.importing.fieldsets import UploadFieldset
from facilities.models import Facility
from forms_engine.fieldsets import LONGEST_TEST


class FilesFieldset(UploadFieldset):
    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        del self.fields["text"]
        self.fields["file"].label = "The laboratory's results and the operating log"
        self.fields["file"].help_text = (
            "Choose both at once, as you received them: CSV, Excel or a zipped EQuIS delivery. "
            "You can add a file from another folder on the next page."
        )

    def clean(self) -> dict[str, Any]:
        if not self.errors and not self.cleaned_data.get("file"):
            self.add_error("file", "Choose the laboratory's file and the log.")
        return super().clean()


class SampledFieldset(forms.Form):
    """A test whose results are not back yet."""

    first = DateInput(label="First day of sampling")
    last = DateInput(label="Last day of sampling")

    def __init__(self, data: Any, facility: Facility, last_test: LastTest) -> None:
        super().__init__(data, label_suffix="", auto_id="%s", use_required_attribute=False)
        self.facility, self.last_test = facility, last_test
        style(self)

    def clean(self) -> None:
        first, last = self.cleaned_data.get("first"), self.cleaned_data.get("last")
        if not (first and last):
            return
        if last < first:
            self.add_error("last", "The sampling ends before it starts.")
        elif self.facility.is_future(last):
            self.add_error("last", "This day has not come yet.")
        elif first <= self.last_test.last_day:
            self.add_error("first", f"The last signed test ended on {self.last_test.last_day}.")
        elif (last - first).days >= LONGEST_TEST:
            message = f"For a test of more than {LONGEST_TEST} days, use New evaluation."
            self.add_error("last", message)


def ticked_days(data: Any, last_test: LastTest) -> set[datetime.date]:
    try:
        days = {DateInput().clean(text) for text in data.getlist("day")}
    except ValidationError:
        return set()
    return {day for day in days if day > last_test.last_day}
