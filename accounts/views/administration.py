"""The administrators' pages about people. Roles are given on each facility's own page."""

from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import Exists, OuterRef, Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from accounts import invitations, people
from accounts.fieldsets import NewPersonFieldset, PersonFieldset, posted
from accounts.models import User
from accounts.reauthentication import authenticator_apps, has_second_factor
from accounts.rules import administrator, user_of
from accounts.views.own_account import history_page, roles_of


@administrator
def everyone(request: HttpRequest) -> HttpResponse:
    words = request.GET.get("q", "").strip()
    found = (
        User.objects.filter(Q(full_name__icontains=words) | Q(email__icontains=words))
        .annotate(has_second_factor=Exists(authenticator_apps().filter(user=OuterRef("pk"))))
        .order_by("-is_active", "full_name", "email")
    )
    page = Paginator(found, 50).get_page(request.GET.get("page"))
    return render(request, "accounts/people.html", {"page": page, "words": words})


@administrator
def invite(request: HttpRequest) -> HttpResponse:
    form = NewPersonFieldset(posted(request))
    if form.is_valid():
        return redirect("accounts:person", invitations.invite(request, **form.cleaned_data).pk)
    return render(request, "accounts/invite.html", {"form": form})


@administrator
@never_cache
def person(request: HttpRequest, user_id: int) -> HttpResponse:
    person = get_object_or_404(User, pk=user_id)
    # The form gets a copy, since it writes even rejected values into its instance.
    form = PersonFieldset(posted(request), instance=User.objects.get(pk=user_id))
    if form.is_valid():
        people.save_details(form, user_of(request))
        messages.success(request, "The details are saved.")
        return redirect("accounts:person", user_id)
    context = {
        "person": person,
        "form": form,
        "has_second_factor": has_second_factor(person),
        "roles": roles_of(person),
        "page": history_page(request, person),
    }
    return render(request, "accounts/person.html", context)


@administrator
@require_POST
def change_access(request: HttpRequest, user_id: int) -> HttpResponse:
    person, actor = get_object_or_404(User, pk=user_id), user_of(request)
    if person == actor:
        # This also keeps the last administrator in place.
        messages.error(request, "Only another administrator can change your access.")
        return redirect("accounts:person", user_id)
    match request.POST.get("change"), person.is_active:
        case "link", True:
            invitations.offer_link(request, person)
        case "deactivate", True:
            people.deactivate(person, actor)
            messages.success(request, f"{person} is signed out and can no longer sign in.")
        case "reactivate", False:
            people.reactivate(person, actor)
            invitations.offer_link(request, person)
        case "promote", True if not person.is_administrator:
            people.set_administrator(person, actor, True)
            messages.success(request, f"{person} is now an administrator.")
        case "demote", True if person.is_administrator:
            people.set_administrator(person, actor, False)
            messages.success(request, f"{person} is no longer an administrator.")
        case "remove-second-factor", _ if has_second_factor(person):
            people.remove_second_factor(person, actor)
            messages.success(request, f"{person} can now sign in with the password alone.")
        case _:
            messages.warning(request, "Nothing was changed: the account is as shown below.")
    return redirect("accounts:person", user_id)
