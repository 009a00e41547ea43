"""Submissions across all of a person's facilities, and what is new to them."""

from typing import Any

from django.core.paginator import Paginator
from django.db.models import Case, Count, QuerySet, When
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST, require_safe

from accounts.rules import signed_in, user_of
from facilities.access import Right, facilities_for
from reports.fieldsets import InboxFilter
from reports.jobs import notifications
from reports.models import Status
from reports.submissions.sending import SIGNED, STAGES

PER_PAGE = 25
MOST_NEWS = 5


@signed_in
@require_safe
def inbox(request: HttpRequest) -> HttpResponse:
    user = user_of(request)
    form = InboxFilter(facilities_for(user, Right.READ_SUBMITTED), request.GET)
    open_first = Case(
        When(stage__in=(Status.SUBMITTED, SIGNED), then=0),
        When(stage=Status.RETURNED, then=1),
        default=2,
    )
    found = form.matches().select_related("facility").order_by(open_first, "-signed_at", "-pk")
    staged: QuerySet[Any] = form.submissions.order_by()
    counts = dict(staged.values_list("stage").annotate(Count("pk")))
    news = notifications.unread(user)
    context = {
        "form": form,
        "page": Paginator(found, PER_PAGE).get_page(request.GET.get("page")),
        "counts": [
            (stage, key, STAGES[stage], counts[stage])
            for stage, key in form.STAGE_KEYS.items()
            if stage in counts
        ],
        "news": news.select_related("submission", "evaluation__unit__facility")[:MOST_NEWS],
        "news_count": news.count(),
        "own_plants": set(facilities_for(user, Right.READ).values_list("pk", flat=True)),
    }
    return render(request, "reports/inbox.html", context)


@signed_in
@require_POST
def mark_read(request: HttpRequest) -> HttpResponse:
    notifications.unread(user_of(request)).update(read=True)
    return redirect("reports:inbox")
