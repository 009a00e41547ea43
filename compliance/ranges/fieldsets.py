import re
from itertools import count
from typing import Any

from django import forms
from django.utils.text import slugify

from compliance.editors import MonitoringFieldset
from compliance.models import OperatingRange, Parameter
from facilities.importing.monitored import standard_key
from forms_engine.methods.monitoring.terms import with_unit
from measures.readings import KIND_OF_KEY
from measures.units import find_unit
from readers.cells.values import any_unit


class ParameterFieldset(MonitoringFieldset):
    layout = (
        ("", "", ("name", "measured_in", "days_late", "recorded_only")),
        (
            "When it is monitored",
            "An operating day without a reading counts as monitoring downtime, but only between these days. Leave them blank for the whole log.",
            ("since", "until"),
        ),
    )

    class Meta(MonitoringFieldset.Meta):
        model = Parameter
        fields = ("name", "measured_in", "days_late", "recorded_only", "since", "until")
        help_texts = {
            "name": "As your log's column is headed, so that an import finds it.",
            "measured_in": "Such as mg/L. Leave it blank for pH.",
        }

    def adapt(self) -> None:
        super().adapt()
        if not self.instance.pk and self.instance.unit.logged_days.exists():
            self.initial["since"] = self.facility.today()

    def check(self, values: dict[str, Any]) -> None:
        if not self.instance.pk and values.get("name"):
            self.instance.key = self._new_key(values["name"])
        if typed := " ".join(values.get("measured_in", "").split()):
            kind = KIND_OF_KEY.get(self.instance.key)
            values["measured_in"] = (find_unit(typed, kind) if kind else any_unit(typed)) or typed

    def _new_key(self, name: str) -> str:
        """One of the rule's own keeps its fixed key, by which events and emissions know it."""
        taken = set(self.instance.unit.parameters.values_list("key", flat=True))
        if (key := standard_key(name)) and key not in taken:
            return key
        stem = "-".join(re.findall("[a-z0-9]+", slugify(name)[:30])) or "parameter"
        keys = (stem if number == 1 else f"{stem}-{number}" for number in count(1))
        return next(key for key in keys if key not in {*taken, *KIND_OF_KEY, "hours"})


class RangeFieldset(MonitoringFieldset):
    ends = forms.BooleanField(
        label="From that day on, this parameter has no such range", required=False
    )
    layout = (
        ("", "", ("parameter", "averaging", "days")),
        (
            "Limits",
            "In the parameter's unit. Give one or both. A value equal to its limit is inside.",
            ("minimum", "maximum", "ends"),
        ),
        ("Approval", "", ("start", "reference")),
    )

    class Meta(MonitoringFieldset.Meta):
        model = OperatingRange
        fields = ("parameter", "averaging", "days", "minimum", "maximum", "start", "reference")
        help_texts = {
            "reference": "The agency's letter, or the permit's condition.",
            "start": "It holds until the next range of this parameter and averaging time.",
        }

    def adapt(self) -> None:
        super().adapt()
        choice: Any = self.fields["parameter"]
        choice.queryset = self.instance.unit.parameters.all()
        choice.label_from_instance = lambda each: with_unit(each.plain())
        self.fields["reference"].required = True
        self.initial["ends"] = bool(self.instance.pk) and not self.instance.plain().sets_a_limit

    def check(self, values: dict[str, Any]) -> None:
        if not {"minimum", "maximum"} <= values.keys():
            return
        has_limit = values["minimum"] is not None or values["maximum"] is not None
        if has_limit and values["ends"]:
            self.add_error("ends", "Clear the limits, or untick this.")
        elif not (has_limit or values["ends"]):
            self.add_error("minimum", "Give a minimum, a maximum or both.")
