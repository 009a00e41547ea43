from typing import Any

from allauth.mfa.models import Authenticator
from django.contrib import messages
from django.core.paginator import Page, Paginator
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from accounts import people
from accounts.fieldsets import JobTitleFieldset, posted
from accounts.models import User
from accounts.reauthentication import has_second_factor
from accounts.rules import signed_in, user_of


def history_page(request: HttpRequest, person: User) -> Page:
    events = person.account_events.select_related("actor")
    return Paginator(events, 20).get_page(request.GET.get("page"))


def roles_of(person: User) -> QuerySet[Any]:
    return person.memberships.select_related("facility").order_by(
        "facility__name", "facility", "role"
    )


@signed_in
def own_account(request: HttpRequest) -> HttpResponse:
    user = user_of(request)
    form = JobTitleFieldset(posted(request), instance=user)
    if form.is_valid():
        people.save_details(form, user)
        messages.success(request, "Your job title is saved.")
        return redirect("mfa_index")
    codes = Authenticator.objects.filter(user=user, type=Authenticator.Type.RECOVERY_CODES).first()
    context = {
        "form": form,
        "has_second_factor": has_second_factor(user),
        "recovery_codes_left": len(codes.wrap().get_unused_codes()) if codes else 0,
        "roles": roles_of(user),
        "page": history_page(request, user),
    }
    return render(request, "accounts/own_account.html", context)
