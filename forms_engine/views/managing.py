"""Starting, changing, copying, deleting and listing evaluations."""

import hashlib

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST, require_safe

from accounts.fieldsets import posted
from facilities import chain, changes, zones
from facilities.access import FacilityRequest, Right, requires
from facilities.fieldsets.timing import TimingFieldset
from facilities.models import Facility
from facilities.views.editing import delete_page
from forms_engine.division import divided
from forms_engine.editing.requests import Upload
from forms_engine.editing.saving import keep_named_files
from forms_engine.fieldsets import EvaluationFieldset, PeriodFieldset
from forms_engine.methods.guide.advice import Advice
from forms_engine.methods.guide.advice import guide as guidance
from forms_engine.methods.procedures import evaluate
from forms_engine.models import Evaluation
from forms_engine.recommending import recent_events, recommended_for
from forms_engine.studies import build_study, plain_facility, plain_unit
from forms_engine.views.drafts import evaluation_of
from measures.errors import InputError

_ALREADY_STARTED = "This evaluation was started already, so here it is. For a second one, choose More › Make a copy."


@requires(Right.READ)
@require_safe
def table(request: FacilityRequest, facility: Facility, unit_id: int) -> HttpResponse:
    unit = get_object_or_404(facility.units, pk=unit_id)
    page = Paginator(unit.evaluations.defer("entries", "answers"), 50).get_page(
        request.GET.get("page")
    )
    return render(
        request, "forms_engine/list.html", {"facility": facility, "unit": unit, "page": page}
    )


@requires(Right.READ)
@require_safe
def guide(request: FacilityRequest, facility: Facility, unit_id: int) -> HttpResponse:
    unit = get_object_or_404(facility.units, pk=unit_id)
    events = recent_events(unit)
    found = guidance(plain_facility(facility), plain_unit(unit), events, request.GET.dict())
    return render(
        request, "forms_engine/guide.html", {"facility": facility, "unit": unit, "guidance": found}
    )


@requires(Right.EDIT)
def new(request: FacilityRequest, facility: Facility, unit_id: int) -> HttpResponse:
    unit = get_object_or_404(facility.units, pk=unit_id)
    advice = None if "HX-Request" in request.headers else recommended_for(unit)
    procedure = request.GET.get("procedure") or (advice.procedure.id if advice else "")
    return _settings(request, Evaluation(unit=unit, procedure=procedure), advice)


@requires(Right.EDIT)
def edit(request: FacilityRequest, facility: Facility, evaluation_id: int) -> HttpResponse:
    evaluation = evaluation_of(facility, evaluation_id)
    if evaluation.period_first:
        return _only_of_its_period(request, evaluation)
    return _settings(request, evaluation)


def _only_of_its_period(request: FacilityRequest, report: Evaluation) -> HttpResponse:
    messages.info(request, "A period has one monitoring report, which fills itself from the log.")
    return redirect(report)


def _digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:16]


def _choices(evaluation: Evaluation) -> str:
    return _digest(evaluation.title, evaluation.procedure, evaluation.compounds, evaluation.events)


def _twin_of(new: Evaluation) -> Evaluation | None:
    """An unsigned draft with the same choices, as Back and then Start would make again."""
    drafts = new.unit.evaluations.filter(title=new.title, submissions=None)
    return next((draft for draft in drafts if _choices(draft) == _choices(new)), None)


def _settings(
    request: FacilityRequest, evaluation: Evaluation, advice: Advice | None = None
) -> HttpResponse:
    unit = evaluation.unit
    if "HX-Request" in request.headers:
        events = PeriodFieldset(request.POST, evaluation).events()
        return render(
            request, "forms_engine/parts/event_picks.html", {"events": events, "unit": unit}
        )
    form = EvaluationFieldset(posted(request), evaluation)
    if form.is_valid():
        with chain.locked(unit.facility_id):
            # Loaded again, so that what was entered on the forms meanwhile is no conflict.
            current = evaluation_of(unit.facility, evaluation.pk) if evaluation.pk else evaluation
            if not current.pk or request.POST.get("seen") == _choices(current):
                form.apply_to(current)
                if not current.pk and (twin := _twin_of(current)):
                    messages.info(request, _ALREADY_STARTED)
                    return redirect(twin)
                return redirect(changes.save(current, request.user))
        evaluation = current
        form.add_error(
            None,
            f"{changes.last_editor(current)} has changed these choices meanwhile, to “{current}”, "
            f"{current.procedure_title}, {len(current.compounds)} compounds, {current.period or 'no events'}. "
            "Save again to replace them with yours.",
        )
    seen = (
        _choices(evaluation)
        if form.non_field_errors()
        else request.POST.get("seen", _choices(evaluation))
    )
    context = {
        "facility": unit.facility,
        "unit": unit,
        "evaluation": evaluation,
        "form": form,
        "advice": advice,
        "seen": seen,
    }
    return render(request, "forms_engine/settings.html", context | {"events": form.events()})


@requires(Right.EDIT)
@require_POST
def copy(request: FacilityRequest, facility: Facility, evaluation_id: int) -> HttpResponse:
    with chain.locked(facility.pk):
        original = evaluation_of(facility, evaluation_id)
        if original.period_first:
            return _only_of_its_period(request, original)
        choices = ("unit", "procedure", "compounds", "events")
        typed = ("entries", "answers", "answered_figures")
        fields = {name: getattr(original, name) for name in choices + typed}
        made = changes.save(
            Evaluation(title=f"Copy of {original.title}"[:200], **fields), request.user
        )
        files = [Upload(file.name, bytes(file.data)) for file in original.attachments.all()]
        keep_named_files(made, files, request.user)
    messages.success(
        request,
        "This is the copy, with the original's entries and answers. Choose its title and events.",
    )
    return redirect("evaluations:edit", facility.pk, made.pk)


@requires(Right.EDIT)
def delete(request: FacilityRequest, facility: Facility, evaluation_id: int) -> HttpResponse:
    evaluation = evaluation_of(facility, evaluation_id)
    return delete_page(
        request,
        facility,
        evaluation,
        back=evaluation.get_absolute_url(),
        then=evaluation.unit.get_absolute_url(),
        unit=evaluation.unit,
        consequence="What was entered on its forms goes with it. The unit and its events stay. "
        "An evaluation that has been signed cannot be deleted.",
    )


@requires(Right.EDIT)
def division(request: FacilityRequest, facility: Facility, evaluation_id: int) -> HttpResponse:
    evaluation = evaluation_of(facility, evaluation_id)
    unit, study = evaluation.unit, build_study(evaluation)
    result = evaluate(study)
    if not result.proposed_zones:
        messages.info(request, "This evaluation proposes no division.")
        return redirect(evaluation)
    present, timing = plain_unit(unit), TimingFieldset(posted(request), unit)
    made = divided(present, result.proposed_zones, result.proposed_backmix)

    def state() -> tuple[str, str]:
        rows = list(unit.zones.values_list("pk", "number", "version"))
        data = zones.describe_data(unit, [number for _, number, _ in rows])
        return data, _digest(
            rows, data, present.zones, result.proposed_zones, result.proposed_backmix
        )

    errors = timing.problems()
    if request.method == "POST" and not errors:
        try:
            with chain.locked(facility.pk):
                if request.POST.get("seen") != state()[1]:
                    raise changes.Conflict(
                        "The zones, their data or the division have changed meanwhile. Check them again."
                    )
                zones.replace_zones(
                    unit,
                    made,
                    request.user,
                    discard_data="discard" in request.POST,
                    since=timing.since,
                )
        except InputError as error:
            errors.append(("", str(error)))
        else:
            messages.success(
                request, "The unit has its new zones. Check each zone's aerators and air."
            )
            return redirect(f"{unit.get_absolute_url()}#zones")
    data, seen = state()
    context = {
        "facility": facility,
        "unit": unit,
        "evaluation": evaluation,
        "zones": made,
        "present": present.zones,
        "timing": timing,
    }
    return render(
        request,
        "forms_engine/division.html",
        context | {"data": data, "seen": seen, "errors": errors},
    )
