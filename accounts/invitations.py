"""Bringing people in, and back in: by mail, or by a link that the administrator passes on."""

from django import forms
from django.contrib import messages
from django.contrib.auth.hashers import make_password
from django.http import HttpRequest
from django.template.loader import render_to_string

from accounts import history, links, mail
from accounts.models import User, normalize_address
from accounts.rules import user_of


class InvitationFieldset(forms.Form):
    email = forms.EmailField(label="E-mail address", max_length=254)
    full_name = forms.CharField(max_length=150, help_text="As it should appear in a signature.")
    job_title = forms.CharField(label="Job title (optional)", max_length=150, required=False)

    def clean_email(self) -> str:
        email = normalize_address(self.cleaned_data["email"])
        if User.objects.filter(email=email, is_active=False).exists():
            raise forms.ValidationError(
                "This person has been deactivated. Reactivate them under People first."
            )
        return email


def invite(request: HttpRequest, email: str, full_name: str, job_title: str = "") -> User:
    """The person with this address. One who is new is created and given a link."""
    user, is_new = User.objects.get_or_create(
        email=normalize_address(email),
        defaults={"full_name": full_name, "job_title": job_title, "password": make_password(None)},
    )
    if is_new:
        history.record(user, "Invited", user_of(request))
        offer_link(request, user)
    return user


def mail_link(user: User, path: str) -> bool:
    if user.is_invited:
        subject, opening = "You are invited to Fbio", "You have been invited to Fbio."
    else:
        subject, opening = "Choose a new Fbio password", "A new password was asked for in Fbio."
    return mail.send(
        user,
        subject,
        f"{opening} Choose your password here:\n\n{mail.absolute_url(path)}\n\n"
        f"The link works once, for {links.life_in_words(user)}. "
        "If you did not expect it, you can ignore this message.\n",
    )


def offer_link(request: HttpRequest, user: User) -> None:
    """Mails a new link. The administrator sees it only where it cannot be mailed."""
    path = links.password_path(user)
    if mail_link(user, path):
        history.record(user, f"Password link mailed to {user.email}", user_of(request))
        messages.success(request, f"A link for choosing a password was mailed to {user.email}.")
        return
    history.record(user, "Password link shown to an administrator", user_of(request))
    context = {
        "person": user,
        "link": mail.absolute_url(path, request),
        "life": links.life_in_words(user),
    }
    messages.info(request, render_to_string("accounts/link_to_copy.html", context, request))
