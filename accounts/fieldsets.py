from typing import Any

from allauth.account import forms as allauth_forms
from django import forms
from django.contrib.auth.password_validation import validate_password
from django.http import HttpRequest, QueryDict

from accounts.invitations import InvitationFieldset
from accounts.models import User, normalize_address

PASSWORD_HINT = "At least 12 characters. A few unrelated words make a good one."


def posted(request: HttpRequest) -> QueryDict | None:
    return request.POST if request.method == "POST" else None


def _relabel(form: forms.BaseForm, **labels: str) -> None:
    for name, label in labels.items():
        form.fields[name].label = label
        form.fields[name].help_text = ""
        form.fields[name].widget.attrs.pop("placeholder", None)


class SignInFieldset(allauth_forms.LoginForm):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        _relabel(self, login="E-mail address", password="Password")


class ConfirmPasswordFieldset(allauth_forms.ReauthenticateForm):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        _relabel(self, password="Password")


class ChangePasswordFieldset(allauth_forms.ChangePasswordForm):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        _relabel(
            self,
            oldpassword="Current password",
            password1="New password",
            password2="New password again",
        )
        self.fields["password1"].help_text = PASSWORD_HINT


class ChoosePasswordFieldset(forms.Form):
    password1 = forms.CharField(
        label="Password",
        widget=forms.PasswordInput({"autocomplete": "new-password"}),
        validators=[validate_password],
        help_text=PASSWORD_HINT,
    )
    password2 = forms.CharField(
        label="Password again", widget=forms.PasswordInput({"autocomplete": "new-password"})
    )

    def clean_password2(self) -> str:
        again: str = self.cleaned_data["password2"]
        if self.cleaned_data.get("password1", again) != again:
            raise forms.ValidationError("The two passwords differ.")
        return again


class NewPersonFieldset(InvitationFieldset):
    def clean_email(self) -> str:
        email = super().clean_email()
        if User.objects.filter(email=email).exists():
            raise forms.ValidationError("Somebody already has this address.")
        return email


class FirstAdministratorFieldset(ChoosePasswordFieldset, NewPersonFieldset):
    pass


class ForgottenPasswordFieldset(forms.Form):
    email = forms.EmailField(label="E-mail address", max_length=254)


class PersonFieldset(forms.ModelForm):
    class Meta:
        model = User
        fields = ["full_name", "job_title", "email"]
        labels = {"job_title": "Job title (optional)"}
        error_messages = {"email": {"unique": "Somebody already has this address."}}

    def clean_email(self) -> str:
        return normalize_address(self.cleaned_data["email"])


class JobTitleFieldset(forms.ModelForm):
    class Meta:
        model = User
        fields = ["job_title"]
        help_texts = {"job_title": "Printed beside your name when you sign."}
