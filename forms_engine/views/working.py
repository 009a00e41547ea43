"""The pages on which an evaluation is read and filled in, and the saving of what is typed there."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.template.loader import render_to_string
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe

from facilities.access import FacilityRequest, Right, requires
from facilities.changes import Conflict
from facilities.models import Facility
from forms_engine.editing import saving
from forms_engine.models import Evaluation
from forms_engine.pages import Viewing, form_context, overview_context, trace_response
from forms_engine.pages.operating import operating_context
from forms_engine.pages.overview import leading_figure
from forms_engine.pages.trace import trace_context
from forms_engine.views.drafts import evaluation_of, view_draft
from measures.errors import InputError


def _context(
    request: FacilityRequest, evaluation: Evaluation, viewing: Viewing, tab: str, key: str
) -> dict[str, Any]:
    facility = evaluation.unit.facility
    context: dict[str, Any] = {
        "request": request,
        "facility": facility,
        "unit": evaluation.unit,
        "evaluation": evaluation,
        "viewing": viewing,
        "result": viewing.result,
        "leading": leading_figure(viewing.result),
        "tab": tab,
    }
    if tab == "operating":
        return context | operating_context(viewing, request.GET, facility.preferred_units)
    if tab == "form":
        return context | (form_context(viewing, key) if viewing.result.sheet(key) else {})
    present = {str(event.date) for event in viewing.study.events}
    division = reverse("evaluations:division", args=[facility.pk, evaluation.pk])
    return (
        context
        | overview_context(viewing, request.GET.get("compound", ""))
        | {
            "side": "forms_engine/parts/side.html",
            "division_url": division if viewing.editable else "",
            "gone_events": [date for date in evaluation.events if date not in present],
        }
    )


def _page(
    request: FacilityRequest, facility: Facility, evaluation_id: int, tab: str, key: str = ""
) -> HttpResponse:
    evaluation = evaluation_of(facility, evaluation_id)
    # Read before the study, so that a page is never older than its basis says.
    basis = saving.basis_of(evaluation)
    viewing = view_draft(request, evaluation)
    if tab == "form" and not viewing.result.sheet(key):
        messages.info(request, "That form is not part of the evaluation as it now stands.")
        return redirect(evaluation)
    query = request.GET.copy()
    query["tab"], query["form"] = tab, key
    save_url = (
        f"{reverse('evaluations:save', args=[facility.pk, evaluation.pk])}?{query.urlencode()}"
    )
    context = _context(request, evaluation, viewing, tab, key) | {
        "basis": basis,
        "save_url": save_url,
    }
    return render(request, "forms_engine/evaluation.html", context)


@requires(Right.READ)
@require_safe
@never_cache
def overview(request: FacilityRequest, facility: Facility, evaluation_id: int) -> HttpResponse:
    return _page(request, facility, evaluation_id, "overview")


@requires(Right.READ)
@require_safe
@never_cache
def form(
    request: FacilityRequest, facility: Facility, evaluation_id: int, sheet_key: str
) -> HttpResponse:
    return _page(request, facility, evaluation_id, "form", sheet_key)


@requires(Right.READ)
@require_safe
@never_cache
def operating(request: FacilityRequest, facility: Facility, evaluation_id: int) -> HttpResponse:
    return _page(request, facility, evaluation_id, "operating")


@requires(Right.READ)
@require_safe
def trace(request: FacilityRequest, facility: Facility, evaluation_id: int) -> HttpResponse:
    return trace_response(request, view_draft(request, evaluation_of(facility, evaluation_id)))


@requires(Right.EDIT)
@require_POST
def save(request: FacilityRequest, facility: Facility, evaluation_id: int) -> HttpResponse:
    """Answers with the page's live part, and the open trace, as they are after the edits."""
    evaluation = evaluation_of(facility, evaluation_id)
    try:
        report, changed = saving.save(request, evaluation)
    except InputError as error:
        return JsonResponse(
            {"message": str(error)}, status=409 if isinstance(error, Conflict) else 400
        )
    basis = saving.basis_of(evaluation)
    viewing = view_draft(request, evaluation)
    context = _context(
        request, evaluation, viewing, request.GET.get("tab", ""), request.GET.get("form", "")
    )
    return JsonResponse(
        {
            "outcomes": report.outcomes,
            "problem": report.problem,
            "changed": changed,
            "basis": basis,
            "html": render_to_string(
                "forms_engine/parts/live.html", context | {"refreshing": True}
            ),
            "trace": open_trace(viewing, request.POST.get("trace", "")),
        }
    )


def open_trace(viewing: Viewing, key: str) -> str:
    return (
        render_to_string("forms_engine/parts/trace.html", trace_context(viewing, key))
        if key
        else ""
    )


@requires(Right.READ)
@require_safe
def headline(request: FacilityRequest, facility: Facility, evaluation_id: int) -> HttpResponse:
    """The result in one line, for other pages to load; with `?day=`, that day's fbio too."""
    viewing = view_draft(request, evaluation_of(facility, evaluation_id))
    result = viewing.result
    leading = leading_figure(result)
    days = [fate for fate in result.fates if str(fate.event) == request.GET.get("day")]
    context = {
        "result": result,
        "leading": leading,
        "shown": viewing.text(leading.value) if leading else "",
        "days": [(fate, viewing.text(fate.fbio)) for fate in days[:3]],
    }
    return render(request, "forms_engine/panels/headline.html", context)
