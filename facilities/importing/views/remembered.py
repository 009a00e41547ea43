"""The answers and layouts that a facility has given, to see, change or forget."""

from functools import cache

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from facilities import changes
from facilities.access import FacilityRequest, Right, requires
from facilities.importing import layouts, memory
from facilities.importing.fieldsets import why_refused
from facilities.models import Facility, TreatmentUnit
from readers.cells.names import Vocabulary
from readers.tables.layout import AUTOMATIC


@requires(Right.READ)
def table(request: FacilityRequest, facility: Facility) -> HttpResponse:
    @cache
    def vocabulary(unit: TreatmentUnit | None) -> Vocabulary:
        return memory.vocabulary_of(facility, unit)

    known = facility.import_answers.select_related("unit").order_by("unit__name", "key")
    page = Paginator(known, 50).get_page(request.GET.get("page"))
    rows = [
        (answer, memory.TOPICS[answer.topic], memory.question_of(answer, vocabulary(answer.unit)))
        for answer in page
    ]
    described = [
        (
            layout,
            [
                (letter, layout.headings.get(letter, ""), meaning)
                for letter, meaning in layouts.meanings(
                    layout.given, vocabulary(layout.unit)
                ).items()
            ],
        )
        for layout in facility.import_layouts.select_related("unit")
    ]
    context = {"facility": facility, "page": page, "rows": rows, "layouts": described}
    return render(request, "importing/remembered.html", context)


@requires(Right.EDIT)
@require_POST
def forget_layout(request: FacilityRequest, facility: Facility, layout_id: int) -> HttpResponse:
    layout = get_object_or_404(facility.import_layouts, pk=layout_id)
    try:
        changes.delete(layout, request.user)
        messages.success(request, f"The layout of “{layout}” is forgotten.")
    except changes.Conflict as conflict:
        messages.error(request, str(conflict))
    return redirect("importing:remembered", facility.pk)


@requires(Right.EDIT)
@require_POST
def change(request: FacilityRequest, facility: Facility, answer_id: int) -> HttpResponse:
    known = get_object_or_404(facility.import_answers, pk=answer_id)
    question = memory.question_of(known, memory.vocabulary_of(facility, known.unit))
    answer = request.POST.get("answer", "")
    if request.POST.get("version") != str(known.version):
        messages.error(request, f"{changes.last_editor(known)} has changed “{known}” meanwhile.")
        return redirect("importing:remembered", facility.pk)
    try:
        if "forget" in request.POST or answer == AUTOMATIC:
            changes.delete(known, request.user)
            messages.success(request, f"The answer for “{known}” is forgotten.")
        elif refusal := why_refused(question, answer):
            messages.error(request, refusal)
        else:
            known.answer = question.answer = answer
            changes.save(known, request.user)
            messages.success(request, f"“{known}” is now read as: {question.answer_label}.")
    except changes.Conflict as conflict:
        messages.error(request, str(conflict))
    return redirect("importing:remembered", facility.pk)
