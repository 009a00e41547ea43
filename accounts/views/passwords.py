"""The pages that one-time links lead to."""

from allauth.account.utils import perform_login
from allauth.core import ratelimit
from django.conf import settings
from django.contrib.auth import logout
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.cache import never_cache

from accounts import history, links
from accounts.adapters import AccountAdapter
from accounts.fieldsets import (
    ChoosePasswordFieldset,
    FirstAdministratorFieldset,
    ForgottenPasswordFieldset,
    posted,
)
from accounts.invitations import mail_link
from accounts.models import User, normalize_address
from accounts.rules import public


def _dead_link(request: HttpRequest) -> HttpResponse:
    return render(request, "accounts/dead_link.html", status=410)


def _sign_in(request: HttpRequest, user: User) -> HttpResponse:
    """Through allauth, so that a second factor is still asked for."""
    logout(request)
    AccountAdapter(request).forget_failed_sign_ins(user)
    return perform_login(request, user, email_verification="none")


@public
@never_cache
def first_administrator(request: HttpRequest, token: str) -> HttpResponse:
    link = links.find(token)
    if link is None or link.user is not None or links.has_administrator():
        return _dead_link(request)
    form = FirstAdministratorFieldset(posted(request))
    if not form.is_valid():
        return render(request, "accounts/first_administrator.html", {"form": form})
    answers = form.cleaned_data
    with transaction.atomic():
        if not links.spend(link):
            return _dead_link(request)
        user = User.objects.create_user(
            answers["email"],
            answers["password1"],
            full_name=answers["full_name"],
            job_title=answers["job_title"],
            is_administrator=True,
        )
        history.record(user, "Created as the first administrator", user)
    return _sign_in(request, user)


@public
@never_cache
def choose_password(request: HttpRequest, token: str) -> HttpResponse:
    link = links.find(token)
    if link is None or link.user is None or not link.user.is_active:
        return _dead_link(request)
    user = link.user
    form = ChoosePasswordFieldset(posted(request))
    if not form.is_valid():
        return render(request, "accounts/choose_password.html", {"form": form, "person": user})
    user.set_password(form.cleaned_data["password1"])
    with transaction.atomic():
        if not links.spend(link):
            return _dead_link(request)
        user.save(update_fields=["password"])
    history.record_and_tell(user, "Password chosen through a link", None)
    return _sign_in(request, user)


@public
def forgotten_password(request: HttpRequest) -> HttpResponse:
    form = ForgottenPasswordFieldset(posted(request))
    asked = settings.MAIL_IS_SET_UP and form.is_valid()
    if asked:
        email = normalize_address(form.cleaned_data["email"])
        if refusal := ratelimit.consume_or_429(request, action="reset_password", key=email):
            return refusal
        # The page reads the same whether or not the address is known.
        user = User.objects.filter(email=email, is_active=True).first()
        if user and mail_link(user, links.password_path(user)):
            history.record(user, f"Password link mailed to {email}, as asked at sign-in", None)
    return render(request, "accounts/forgotten_password.html", {"form": form, "asked": asked})
