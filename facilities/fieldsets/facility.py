import re
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.text import slugify

from facilities.compounds import compounds_for, open_figures
from facilities.fieldsets.base import Layout, RecordFieldset
from facilities.models import Compound, Facility
from facilities.time_zones import time_zone_choices
from measures.compounds import SOURCES, listed_compounds

FIGURE_UNITS = {
    "henry_25c": "atm/mole fraction",
    "henry_100c": "atm/mole fraction",
    "dw": "cm²/s",
    "da": "cm²/s",
    "table_37_k1": "L/g-hr",
}


class FacilityFieldset(RecordFieldset):
    time_zone = forms.ChoiceField(
        required=False,
        choices=lambda: [("", "Not chosen yet: UTC"), *time_zone_choices()],
        help_text="Deadlines, the change log and signatures go by the plant's clock.",
    )
    layout: Layout = (
        ("", "", ("name", "address", "time_zone", "permit", "agency")),
        (
            "Limit",
            "Every evaluation is judged against this limit.",
            ("option", "bleached_pulp", "unbleached_pulp", "minimum_fbio", "permit_citation"),
        ),
        ("Data", "", ("non_detect_level", "preferred_units", "date_convention", "made_up")),
    )

    class Meta(RecordFieldset.Meta):
        model = Facility
        fields = (
            "name",
            "address",
            "time_zone",
            "permit",
            "agency",
            "option",
            "bleached_pulp",
            "unbleached_pulp",
            "minimum_fbio",
            "permit_citation",
            "non_detect_level",
            "preferred_units",
            "date_convention",
            "made_up",
        )

    def adapt(self) -> None:
        self.fields["preferred_units"].label = "Preferred units"
        for name, blank in (("option", "Not chosen yet"), ("date_convention", "Ask when unclear")):
            field: Any = self.fields[name]
            field.choices = [("", blank), *field.choices[1:]]
        if not (self.instance.pk or self.is_bound):
            self.fields["time_zone"].widget.attrs["data-browser-zone"] = True


class NewFacilityFieldset(FacilityFieldset):
    prepares = forms.BooleanField(
        label="I prepare its data and evaluations", required=False, initial=True
    )
    signs = forms.BooleanField(label="I am its signing official", required=False, initial=True)
    layout = (
        *FacilityFieldset.layout,
        (
            "Your roles",
            "You can invite others, and change roles, under People.",
            ("prepares", "signs"),
        ),
    )


class CompoundFieldset(RecordFieldset):
    layout = (
        ("", "", ("name", "cas")),
        ("Figures", "Leave blank what you do not know: nothing is assumed.", (*SOURCES, "source")),
    )

    class Meta(RecordFieldset.Meta):
        model = Compound
        fields = ("name", "cas", *SOURCES, "source")

    def adapt(self) -> None:
        for name, unit in FIGURE_UNITS.items():
            self.fields[name].suffix = unit  # type: ignore[attr-defined]
        self.fields["source"].help_text = "Such as a handbook, a model or a letter from the agency."
        table_36: Any = self.fields["table_36_list"]
        table_36.choices = [("", "Not listed"), *table_36.choices[1:]]
        if self.instance.key in listed_compounds():
            given = SOURCES.keys() - open_figures(self.instance.key)
            for name in ("name", "cas", *given):
                del self.fields[name]

    def clean_cas(self) -> str:
        cas = self.cleaned_data["cas"]
        if cas and not _is_cas_number(cas):
            raise ValidationError("This is not a CAS number, such as 67-56-1. Check its digits.")
        return cas

    def check(self, values: dict[str, Any]) -> None:
        if any(values.get(name) is not None for name in SOURCES) and values.get("source") == "":
            self.add_error("source", "Say where these figures come from.")
        known = compounds_for(self.facility)
        for name in ("name", "cas"):
            typed = values.get(name, "").casefold()
            for key, other in known.items():
                if typed and key != self.instance.key and getattr(other, name).casefold() == typed:
                    self.add_error(name, f"The facility already has this one: {other.name}.")
        if not self.instance.key and "name" in values:
            stem = values.get("cas") or slugify(values["name"]).replace("_", "-")[:50] or "compound"
            keys = (stem, *(f"{stem}-{number}" for number in range(2, len(known) + 3)))
            self.instance.key = next(key for key in keys if key not in known)


def _is_cas_number(text: str) -> bool:
    if not re.fullmatch(r"[1-9][0-9]{1,6}-[0-9]{2}-[0-9]", text):
        return False
    *digits, check = (int(digit) for digit in text if digit != "-")
    return sum(place * digit for place, digit in enumerate(reversed(digits), 1)) % 10 == check
