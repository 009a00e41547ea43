"""A stored evaluation, evaluated once for the request that shows it."""

import datetime

from django.shortcuts import get_object_or_404
from django.urls import reverse

from facilities.access import FacilityRequest
from facilities.models import Event, Facility, Sample, TreatmentUnit
from facilities.places import url_for
from forms_engine.core.values.value import Value
from forms_engine.methods.procedures import evaluate
from forms_engine.models import Evaluation
from forms_engine.pages import Viewing
from forms_engine.studies import build_study


def evaluation_of(facility: Facility, evaluation_id: int) -> Evaluation:
    evaluations = Evaluation.objects.select_related("unit__facility")
    return get_object_or_404(evaluations, pk=evaluation_id, unit__facility=facility)


def view_draft(request: FacilityRequest, evaluation: Evaluation) -> Viewing:
    unit, editable = evaluation.unit, request.can["edit"]

    def place_url(place: str) -> str:
        kind, _, field = place.partition("/")
        if kind != "evaluation":
            return url_for(unit, place, study.events[0].date if study.events else None)
        page = reverse("evaluations:edit", args=[unit.facility_id, evaluation.pk])
        return f"{page}#{field}" if editable else ""

    study = build_study(evaluation)
    return Viewing(
        study,
        evaluate(study, reuse=True).in_units(unit.facility.preferred_units),
        evaluation.get_absolute_url(),
        editable=editable,
        place_url=place_url,
        source_url=lambda value: _source_url(unit, value),
    )


def _source_url(unit: TreatmentUnit, value: Value) -> str:
    kind, _, rest = value.place.partition("/")
    if kind != "event" or not value.note:
        return ""
    day, *inside = rest.split("/")
    date = datetime.date.fromisoformat(day)
    match inside:
        case ["sample", location, compound, *_]:
            samples = Sample.objects.filter(
                event__unit=unit, event__date=date, location=location, compound=compound
            )
            rows = list(samples.values_list("source", "source_url"))
        case _:
            rows = list(
                Event.objects.filter(unit=unit, date=date).values_list("source", "source_url")
            )
    return next((url for source, url in rows if source and value.note.endswith(source)), "")
