"""Responses that several pages share."""

import datetime

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.utils.http import content_disposition_header
from django_htmx.http import HttpResponseClientRefresh

from reports.models import Rendering

PDF = "application/pdf"
XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
PATIENCE = datetime.timedelta(seconds=30)


def file_response(
    data: bytes | memoryview | str, name: str, content_type: str, *, inline: bool = False
) -> HttpResponse:
    response = HttpResponse(data, content_type=content_type)
    printable = "".join(letter for letter in name if letter.isprintable())
    response["Content-Disposition"] = content_disposition_header(not inline, printable) or ""
    response["Cache-Control"] = "private, no-store"
    if inline:
        response._csp_exempt = True  # type: ignore[attr-defined]  # it blocks the PDF viewer
    return response


def progress_context(job: Rendering) -> dict[str, object]:
    overdue = job.state == job.State.WAITING and timezone.now() - job.requested_at > PATIENCE
    at_work = Rendering.objects.filter(state=job.State.RUNNING, leased_until__gt=timezone.now())
    return {"job": job, "no_worker": overdue and not at_work.exists()}


def progress(request: HttpRequest, job: Rendering) -> HttpResponse:
    """What a waiting page polls for."""
    if not job.pending:
        return HttpResponseClientRefresh()
    return render(request, "reports/parts/progress.html", progress_context(job))
