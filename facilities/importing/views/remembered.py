"""The answers that a facility has given, to see, change or forget."""

from functools import cache

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from facilities import changes
from facilities.access import FacilityRequest, Right, requires
from facilities.importing import memory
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
        (answer, memory.TOPICS[answer.topic], memory.choices_for(answer, vocabulary(answer.unit)))
        for answer in page
    ]
    return render(
        request, "importing/remembered.html", {"facility": facility, "page": page, "rows": rows}
    )


@requires(Right.EDIT)
@require_POST
def change(request: FacilityRequest, facility: Facility, answer_id: int) -> HttpResponse:
    known = get_object_or_404(facility.import_answers, pk=answer_id)
    choices = dict(memory.choices_for(known, memory.vocabulary_of(facility, known.unit)))
    answer = request.POST.get("answer", "")
    if request.POST.get("version") != str(known.version):
        messages.error(request, f"{changes.last_editor(known)} has changed “{known}” meanwhile.")
        return redirect("importing:remembered", facility.pk)
    try:
        if "forget" in request.POST or answer == AUTOMATIC:
            changes.delete(known, request.user)
            messages.success(request, f"The answer for “{known}” is forgotten.")
        elif answer in choices:
            known.answer = answer
            changes.save(known, request.user)
            messages.success(request, f"“{known}” is now read as: {choices[answer]}.")
        else:
            messages.error(request, f"Choose an answer for “{known}” from the list.")
    except changes.Conflict as conflict:
        messages.error(request, str(conflict))
    return redirect("importing:remembered", facility.pk)
