"""The Monitoring tab's first page: each parameter against its range."""

from typing import Any

from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils.safestring import mark_safe
from django.views.decorators.http import require_POST, require_safe

from compliance.daily_log import pages
from compliance.monitoring.records import first_logged, last_logged, monitoring_of
from compliance.monitoring.saving import add_standard_parameters
from compliance.ranges.tested import ByZone, by_zone, tested
from facilities.access import FacilityRequest, Right, requires, unit_of
from facilities.models import Facility
from forms_engine.core.plots.plot import Series
from forms_engine.core.plots.svg import plot_svg
from forms_engine.core.study.monitoring import Parameter
from forms_engine.methods.monitoring.excursions import find_excursions
from forms_engine.methods.monitoring.plots import OTHER, TEST, parameter_plot
from forms_engine.methods.monitoring.terms import averaging_words, range_words
from forms_engine.methods.monitoring.timeline import Date, Timeline, is_outside
from measures.numbers import show_against
from measures.units import pretty


@requires(Right.READ)
@require_safe
def overview(request: FacilityRequest, facility: Facility, unit_id: int) -> HttpResponse:
    unit, today = unit_of(facility, unit_id), facility.today()
    monitoring, began = monitoring_of(unit), first_logged(unit)
    context: dict[str, Any] = {"has_parameters": bool(monitoring.parameters)}
    if began is None or not monitoring.parameters:
        return pages.page(request, unit, "charts", **context)
    offered, span = pages.spans(request, unit, began)
    timeline = Timeline(monitoring, span.first, span.last, today)
    ended = last_logged(unit) or today
    drawn = Timeline(monitoring, span.first, min(span.last, ended), today)
    drawn.readings = timeline.readings
    zones = by_zone(unit, monitoring)
    excursions = find_excursions(timeline, subpart_s=unit.facility.is_subpart_s)
    return pages.page(
        request,
        unit,
        "charts",
        **context,
        spans=offered,
        span=span,
        ended=ended,
        excursions=len(excursions),
        missed=len(timeline.missed),
        averages=monthly_averages(drawn, drawn.last),
        charts=[
            _chart(drawn, p, zones)
            for p in pages.shown_parameters(monitoring, span.first, span.last)
        ],
    )


@requires(Right.EDIT)
@require_POST
def start(request: FacilityRequest, facility: Facility, unit_id: int) -> HttpResponse:
    unit = unit_of(facility, unit_id)
    add_standard_parameters(unit, request.user)
    return redirect(pages.url_of(unit, "ranges"))


def monthly_averages(timeline: Timeline, day: Date) -> list[dict[str, Any]]:
    """In the month of `day`, so far: of BOD5, and of whatever else has a monthly range."""
    found = []
    for key, parameter in timeline.parameters.items():
        if key != "bod" and not timeline.ranges_of(key, "month"):
            continue
        for month in timeline.months(key):
            if month.first != day.replace(day=1) or month.average is None:
                continue
            limits = month.limits
            bounds = (limits.minimum, limits.maximum) if limits else ()
            number = show_against(month.average, bounds, 3)
            found.append(
                {
                    "name": parameter.name,
                    "month": month,
                    "shown": f"{number} {pretty(parameter.unit)}",
                    "range": range_words(limits, parameter.unit) if limits else "",
                    "is_outside": limits and is_outside(month.average, limits),
                }
            )
    return found


def _chart(timeline: Timeline, parameter: Parameter, zones: ByZone) -> dict[str, Any]:
    key, first, last = parameter.key, timeline.first, timeline.last
    readings = timeline.readings[key]

    def on_signed_days(*, unsafe: bool) -> tuple[tuple[float, float], ...]:
        results = (r for r in timeline.monitoring.signed_results if r.unsafe == unsafe)
        days = {day for result in results for day in result.days if first <= day <= last}
        return tuple((day.toordinal(), readings[day]) for day in sorted(days & readings.keys()))

    more = [
        Series("Day of a signed test", on_signed_days(unsafe=False), look=TEST),
        Series("Unsafe day", on_signed_days(unsafe=True), "left-out", TEST),
    ]
    is_read = bool(timeline.read_between(key, first, last))
    if parameter.recorded_only and (found := tested(timeline, key, zones)):
        more += [
            Series(label, ((first.toordinal(), number), (last.toordinal(), number)), "guide", OTHER)
            for label, number in (
                ("Tests' lowest", found.lowest),
                ("Tests' highest", found.highest),
            )
        ]
    in_force = timeline.ranges_on(key, last)
    svg = plot_svg(parameter_plot(timeline, parameter, more)) if is_read else ""
    return {
        "parameter": parameter,
        "svg": mark_safe(svg),
        "ranges": [f"{averaging_words(r)} {range_words(r, parameter.unit)}" for r in in_force],
    }
