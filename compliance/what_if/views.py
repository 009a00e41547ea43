"""The what-if page. It answers a GET, so nothing can be stored."""

import datetime
from dataclasses import replace
from typing import Any

from django.db.models import Exists, OuterRef, QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render

from compliance.conditions import ConditionsFieldset
from compliance.unsafe_days.fieldset import read_date
from compliance.what_if.prediction import Prediction
from facilities.access import FacilityRequest, Right, requires
from facilities.models import Event, Facility, Sample, TreatmentUnit
from facilities.zone_history import ZoneHistory
from forms_engine.core.study.inputs import Study
from forms_engine.methods.appendix_e.characterization import carried_entries, why_unusable
from forms_engine.methods.appendix_e.unsafe_day import UNSAFE_DAY
from forms_engine.methods.appendix_e.what_if import Scenario, what_if, why_no_what_if
from forms_engine.models import Evaluation
from forms_engine.studies import build_study
from measures.compounds import METHANOL

_DAYS_OFFERED = 100


@requires(Right.READ)
def what_if_page(request: FacilityRequest, facility: Facility, unit_id: int) -> HttpResponse:
    unit = get_object_or_404(facility.units, pk=unit_id)
    days = list(_sampled_days(unit)[:_DAYS_OFFERED])
    asked = read_date(request.GET.get("event", ""))
    if asked and asked not in days and _sampled_days(unit).filter(date=asked).exists():
        days.append(asked)
    day = asked if asked in days else next(iter(days), None)
    study = _study(unit, day)
    context: dict[str, Any] = {
        "facility": facility,
        "unit": unit,
        "days": days,
        "day": day,
        "changed_on": next((d for d in reversed(ZoneHistory(unit).dates) if day and d > day), None),
        "unknown_day": "event" in request.GET and asked not in days,
        "unusable": why_no_what_if(study.unit)
        or why_unusable(study.facility, study.unit, day or facility.today()),
    }
    if day and not context["unusable"]:
        study = replace(study, entries=carried_entries(study.unit, day))
        context |= _predict(request, unit, study)
    return render(request, "compliance/what_if.html", context)


def _sampled_days(unit: TreatmentUnit) -> "QuerySet[Event, datetime.date]":
    methanol = Sample.objects.filter(event=OuterRef("pk"), compound=METHANOL)
    both = (Exists(methanol.filter(location=location)) for location in ("inlet", "outlet"))
    return unit.events.filter(*both).order_by("-date").values_list("date", flat=True)


def _study(unit: TreatmentUnit, day: datetime.date | None) -> Study:
    events = [str(day)] if day else []
    return build_study(
        Evaluation(unit=unit, procedure=UNSAFE_DAY.id, compounds=[METHANOL], events=events)
    )


def _predict(request: FacilityRequest, unit: TreatmentUnit, study: Study) -> dict[str, Any]:
    system, by_mass = (
        unit.facility.preferred_units,
        study.facility.limit.option.startswith("s-mass"),
    )
    form = ConditionsFieldset(request.GET, study.unit, by_mass=by_mass, system=system)
    form.add_quantity("inlet", "Methanol at the inlet", "concentration", positive=True)
    form.note_recorded(study.events[0])
    scenario = Scenario()
    if form.is_valid():
        scenario = Scenario(
            form.typed_for_event(), form.typed_for_zones(), form.cleaned_data["inlet"]
        )
    prediction = Prediction(what_if(study, scenario), unit)
    if prediction.inlet_today:
        form.recorded["inlet"] = prediction.inlet_today
    form.hint_at_recorded("Was")
    return {"form": form, "prediction": prediction}
