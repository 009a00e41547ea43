"""The form that every record is edited with."""

import json
from collections.abc import Iterator, Sequence
from typing import Any

from django import forms
from django.db import models

from facilities import changes
from facilities.inputs import CountInput, NumberInput, QuantityInput
from facilities.log_display import worded
from facilities.models import Facility
from measures.likely import unlikely

Layout = Sequence[tuple[str, str, Sequence[str]]]  # (heading, explanation, field names)


def _form_field(field: Any, **options: Any) -> forms.Field | None:
    if isinstance(field, models.FloatField | models.IntegerField) and not field.choices:
        form_class = NumberInput if isinstance(field, models.FloatField) else CountInput
        return models.Field.formfield(field, form_class=form_class, **options)
    if isinstance(field, models.TextField):
        options["widget"] = forms.Textarea({"rows": 2})
    return field.formfield(**options)


def _fingerprint(value: object) -> str:
    if isinstance(value, str):
        value = value.replace("\r\n", "\n").strip()
    return json.dumps(None if value in ("", [], {}) else value, sort_keys=True, default=str)


def style(form: forms.BaseForm) -> None:
    for field in form.fields.values():
        widget = field.widget
        if isinstance(widget, forms.CheckboxInput | forms.RadioSelect):
            widget.attrs["class"] = "form-check-input"
        else:
            widget.attrs["class"] = (
                "form-select" if isinstance(widget, forms.Select) else "form-control"
            )


class RecordFieldset(forms.ModelForm):
    """Carries what its author saw, so that someone else's edit is merged or shown, never lost."""

    seen = forms.JSONField(widget=forms.HiddenInput, required=False)
    layout: Layout = ()  # when empty, one untitled section of all the fields
    use_required_attribute = False

    class Meta:
        formfield_callback = _form_field

    def __init__(self, data: Any = None, *, facility: Facility, **options: Any) -> None:
        data = None if data is None else data.copy()
        super().__init__(data, auto_id="%s", label_suffix="", **options)
        self.facility = facility
        self.merged = False
        self.adapt()
        self._stored = {
            name: getattr(self.instance, name)
            for name in self._meta.fields or ()
            if name in self.fields and self.instance.pk
        }
        self.initial["seen"] = {name: _fingerprint(value) for name, value in self._stored.items()}
        style(self)
        example = self.example()
        for name, field in self.fields.items():
            if isinstance(field, QuantityInput):
                field.prefer(facility.preferred_units)
                if used := getattr(example, name, None):
                    field.widget.unit = used.unit

    def example(self) -> models.Model | None:
        """A like record, whose units the blank fields offer first."""
        return None

    def adapt(self) -> None:
        """Fit the fields to the facility and the record."""

    def check(self, values: dict[str, Any]) -> None:
        """Add the errors that involve several fields. A field with an error is not in `values`."""

    def clean(self) -> dict[str, Any]:
        seen = self.cleaned_data.get("seen")
        seen = dict(seen) if isinstance(seen, dict) else {}
        for name, stored in self._stored.items():
            theirs, mine = _fingerprint(stored), _fingerprint(self.cleaned_data.get(name))
            if name not in self.cleaned_data or theirs in (seen.get(name), mine):
                continue
            if mine == seen.get(name):
                self.cleaned_data[name], self.merged = stored, True
            else:
                self.add_error(name, self._clash(name, stored))
                seen[name] = theirs
        self.data["seen"] = json.dumps(seen)  # type: ignore[index]
        self.check(self.cleaned_data)
        return self.cleaned_data

    def _clash(self, name: str, stored: object) -> str:
        who = changes.last_editor(self.instance, name)
        text = worded(stored, self.instance._meta.get_field(name))
        what = f"changed this to “{text}”" if text else "cleared this"
        return f"{who} has {what} meanwhile. Save again to replace that with what you typed."

    def alters(self) -> bool:
        """Whether saving this valid form would write anything."""
        kept = (getattr(self.instance, name) == value for name, value in self._stored.items())
        return not (self.instance.pk and all(kept))

    def sections(self) -> Iterator[tuple[str, str, list[forms.BoundField]]]:
        for heading, text, names in self.layout or [("", "", list(self.fields))]:
            fields = [self[name] for name in names if name in self.fields and name != "seen"]
            if fields:
                yield heading, text, fields

    def as_typed(self) -> Any:
        """The record with what is typed so far, unsaved. A refused field counts as it was."""
        for name in self.errors.keys() & set(self._meta.fields or ()):
            default = self.instance._meta.get_field(name).get_default()
            setattr(self.instance, name, self._stored.get(name, default))
        return self.instance

    def warnings(self) -> dict[str, str]:
        """By field, on the record as it stands."""
        found = {name: unlikely(name, getattr(self.instance, name, None)) for name in self.fields}
        return {name: warning for name, warning in found.items() if warning}
