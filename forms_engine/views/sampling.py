"""The sampling checks of one event, for its page to load."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_safe

from facilities.access import FacilityRequest, Right, requires
from facilities.compounds import compounds_for
from facilities.models import Facility
from forms_engine.procedures.sampling import sampling_findings
from forms_engine.studies import plain_events, plain_unit


@requires(Right.READ)
@require_safe
def checks(
    request: FacilityRequest, facility: Facility, unit_id: int, event_id: int
) -> HttpResponse:
    unit = get_object_or_404(facility.units, pk=unit_id)
    get_object_or_404(unit.events, pk=event_id)
    findings, sampled = [], set()
    for event in plain_events(unit.events.filter(pk=event_id)):
        sampled = {sample.compound for sample in event.samples}
        compounds = [each for key, each in compounds_for(facility).items() if key in sampled]
        findings = sampling_findings(plain_unit(unit), event, compounds)
    warnings = sum(finding.level == "warning" for finding in findings)
    context = {
        "findings": findings,
        "warnings": warnings,
        "notes": len(findings) - warnings,
        "sampled": sampled,
    }
    return render(request, "forms_engine/panels/sampling.html", context)
