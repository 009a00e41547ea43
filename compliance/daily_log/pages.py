"""What the pages of the Monitoring tab share: their frame, addresses and span of days."""

import datetime
from dataclasses import dataclass
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.text import slugify

from compliance.monitoring.records import last_logged
from compliance.monitoring.reporting import report_periods
from facilities.importing.exporting import Tab, as_csv
from facilities.models import TreatmentUnit
from forms_engine.core.study.monitoring import Monitoring, Parameter
from reports.views.responses import file_response

Date = datetime.date
_YEAR = datetime.timedelta(days=364)


@dataclass(frozen=True)
class Span:
    key: str
    label: str
    first: Date
    last: Date


def page(request: HttpRequest, unit: TreatmentUnit, name: str, **context: Any) -> HttpResponse:
    frame = {"facility": unit.facility, "unit": unit}
    return render(request, f"compliance/monitoring/{name}.html", frame | context)


def csv_response(unit: TreatmentUnit, name: str, tab: Tab) -> HttpResponse:
    file = f"{slugify(unit.name)[:60] or 'unit'}-{name}.csv"
    return file_response(as_csv(tab), file, "text/csv; charset=utf-8")


def url_of(unit: TreatmentUnit, name: str, *more: int) -> str:
    return reverse(f"compliance:{name}", args=[unit.facility_id, unit.pk, *more])


def cell_id(day: Date | str, key: str) -> str:
    return f"log-{day}-{key}"


def day_url(unit: TreatmentUnit, day: Date | str, key: str = "hours") -> str:
    return f"{url_of(unit, 'log')}?month={str(day)[:7]}#{cell_id(day, key)}"


def excursion_url(unit: TreatmentUnit, day: Date | str, kind: str = "excursion") -> str:
    """`day` is the first of an excursion or, with the kind `missing`, of such days."""
    return f"{url_of(unit, 'excursions')}?span=whole#{kind}-{day}"


def locate(unit: TreatmentUnit, parts: list[str]) -> str:
    """The page of one of the engine's places under `log/` or `monitoring/`."""
    match parts:
        case ["log", day, *key]:
            return day_url(unit, day, *key[:1])
        case ["monitoring", "excursion", day]:
            return excursion_url(unit, day)
        case ["monitoring", "downtime", day]:
            return excursion_url(unit, day, "missing")
        case ["monitoring", "malfunctions"]:
            return f"{url_of(unit, 'excursions')}?span=whole#malfunctions"
        case ["monitoring", "ranges" | "parameters", *_]:
            return url_of(unit, "ranges")
    return url_of(unit, "monitoring")


def spans(request: HttpRequest, unit: TreatmentUnit, first: Date) -> tuple[list[Span], Span]:
    """Those that a page offers for a log that begins on `first`, and the chosen one."""
    today = unit.facility.today()
    recent = max(first, (last_logged(unit) or today) - _YEAR)
    offered = [
        Span("latest", "The latest year of the log", recent, today),
        *(
            Span(str(each.first), each.span, max(each.first, first), min(each.last, today))
            for each in report_periods(unit, today)
            if each.last >= first
        ),
        Span("whole", "The whole log", first, today),
    ]
    return offered, next((s for s in offered if s.key == request.GET.get("span")), offered[0])


def shown_parameters(monitoring: Monitoring, first: Date, last: Date) -> list[Parameter]:
    """Those that are monitored on some of these days."""
    return [each for each in monitoring.parameters if each.applies_within(first, last)]
