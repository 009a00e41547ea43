"""The factor 1.087 and its two equations, which a facility checks against the rule once."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.http import url_has_allowed_host_and_scheme

from accounts.models import User
from facilities import chain, changes
from facilities.access import FacilityRequest, Right, requires
from facilities.models import Facility


def confirm_factor(facility: Facility, user: User, confirmed: bool = True) -> None:
    """The first confirmation stands until it is taken back."""
    with chain.locked(facility.pk):
        stored = Facility.objects.get(pk=facility.pk)
        if confirmed != bool(stored.factor_confirmed_on):
            stored.factor_confirmed_by = str(user) if confirmed else ""
            stored.factor_confirmed_on = stored.today() if confirmed else None
            changes.save(stored, user)


@requires(Right.EDIT)
def page(request: FacilityRequest, facility: Facility) -> HttpResponse:
    errors = []
    if request.method == "POST":
        if "take_back" in request.POST:
            confirm_factor(facility, request.user, confirmed=False)
            messages.success(request, "The confirmation is taken back. Signed reports keep theirs.")
            return redirect(request.path)
        if "confirmed" in request.POST:
            confirm_factor(facility, request.user)
            messages.success(request, f"The factor is confirmed for {facility}.")
            onward = request.GET.get("next", "")
            local = onward.startswith("/") and url_has_allowed_host_and_scheme(onward, None)
            return redirect(onward if local else request.path)
        errors.append(("confirmed", "Tick the box once you have compared them with the rule."))
    return render(request, "compliance/factor.html", {"facility": facility, "errors": errors})
