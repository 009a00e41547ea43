from django.core.paginator import Paginator
from django.db.models import Q
from django.http import HttpResponse
from django.shortcuts import render

from facilities import chain
from facilities.access import FacilityRequest, Right, requires
from facilities.fieldsets.log import LogFilter
from facilities.log_display import readable
from facilities.models import Change, Facility


@requires(Right.READ)
def log(request: FacilityRequest, facility: Facility) -> HttpResponse:
    """The whole log, or with `?record=` the history of one record and its parts."""
    entries = Change.objects.filter(facility=facility).order_by("-sequence")
    subject = None
    if record := request.GET.get("record", "").replace("\0", ""):
        # As a subquery, so that the database starts from the record and not from the facility.
        named = Change.objects.filter(Q(record=record) | Q(part_of=record))
        entries = entries.filter(pk__in=named.values("pk"))
        latest = entries.filter(record=record).first()
        subject = readable([latest])[0] if latest else None
    form = LogFilter(request.GET)
    page = Paginator(form.narrow(entries), 50).get_page(request.GET.get("page"))
    context = {"facility": facility, "page": page, "record": record, "subject": subject}
    return render(
        request, "facilities/log.html", context | {"form": form, "entries": readable(list(page))}
    )


@requires(Right.READ)
def check(request: FacilityRequest, facility: Facility) -> HttpResponse:
    """Its own request, because it reads every entry."""
    context = {"verification": chain.verify(facility)}
    return render(request, "facilities/parts/verification.html", context)
