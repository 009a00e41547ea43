from typing import Any

from django import forms
from django.core.exceptions import ValidationError

from accounts.invitations import InvitationFieldset
from facilities.fieldsets.base import style
from facilities.models import Role

_DUTIES = {
    Role.PREPARER: "enters data and prepares evaluations",
    Role.OFFICIAL: "does the same, and signs",
    Role.VIEWER: "reads everything, and changes nothing",
    Role.REVIEWER: "sees only what was submitted, and accepts or returns it",
}


class RolesInput(forms.MultipleChoiceField):
    def __init__(self, **options: Any) -> None:
        choices = [(role.value, f"{role.label}: {duty}") for role, duty in _DUTIES.items()]
        super().__init__(choices=choices, widget=forms.CheckboxSelectMultiple, **options)

    def validate(self, value: list[str]) -> None:
        super().validate(value)
        if Role.REVIEWER in value and len(set(value)) > 1:
            raise ValidationError("A reviewer cannot also hold a plant role at the same facility.")


class MemberInvitationFieldset(InvitationFieldset):
    roles = RolesInput(error_messages={"required": "Choose at least one role."})

    def __init__(self, data: Any = None) -> None:
        super().__init__(data, label_suffix="")
        style(self)


class RolesFieldset(forms.Form):
    roles = RolesInput(required=False, help_text="With no role, the person loses all access here.")
    seen = forms.CharField(widget=forms.HiddenInput, required=False)

    def __init__(self, data: Any, held: set[str]) -> None:
        self.held = " ".join(sorted(held))
        initial = {"roles": sorted(held), "seen": self.held}
        super().__init__(None if data is None else data.copy(), initial=initial, label_suffix="")
        style(self)

    def clean(self) -> None:
        if self.cleaned_data.get("seen") != self.held:
            self.data["seen"] = self.held  # type: ignore[index]
            now = ", ".join(Role(role).label for role in self.held.split()) or "none"
            raise ValidationError(
                f"Someone else has changed these roles meanwhile, to: {now}. "
                "Save again to replace them."
            )
