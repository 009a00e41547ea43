"""Every form on its own. The page carries the entries, and the server keeps nothing."""

import json
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.urls import reverse
from django.views.decorators.http import require_POST, require_safe

from accounts.rules import signed_in
from forms_engine.core.results.result import Result
from forms_engine.core.sheets.calculator import calculate
from forms_engine.core.study.file import parse_json
from forms_engine.core.study.inputs import Facility, SheetEntries, Study, TreatmentUnit
from forms_engine.editing import series as series_upload
from forms_engine.editing.entries import Entries
from forms_engine.editing.requests import carry_out, read_edits, read_upload
from forms_engine.methods.catalog import all_forms
from forms_engine.pages import Viewing, form_context
from forms_engine.reference import Identity, by_document
from forms_engine.views.working import open_trace
from measures.errors import InputError

_NO_STUDY = Study("", Facility(""), TreatmentUnit(""))
_PREVIEW_ROWS = 4


def identity_of(form_id: str) -> Identity:
    if form_id not in all_forms():
        raise Http404
    return Identity(form_id, all_forms()[form_id])


def _context(identity: Identity, entries: SheetEntries) -> dict[str, Any]:
    sheet = calculate(identity.form, identity.id, entries)
    result = Result("", identity.form.title, "", sheets=[sheet], findings=sheet.findings)
    base = reverse("evaluations:calculator", args=[identity.id])
    return form_context(Viewing(_NO_STUDY, result, base, editable=True, standalone=True), sheet.key)


@signed_in
@require_safe
def index(request: HttpRequest) -> HttpResponse:
    return render(request, "forms_engine/calculators.html", {"documents": by_document()})


@signed_in
def calculator(request: HttpRequest, form_id: str) -> HttpResponse:
    identity = identity_of(form_id)
    if request.method != "POST":
        entries = Entries({}, {}, {})
        entries.begin(form_id)
        context = _context(identity, entries.sheets().get(form_id, SheetEntries()))
        context |= {"identity": identity, "entries": json.dumps(entries.to_json())}
        return render(request, "forms_engine/calculator.html", context)
    try:
        entries = Entries(parse_json(request.POST.get("entries", "{}"), "The page's state"), {}, {})
        report = carry_out(request, read_edits(request), entries)
    except InputError as error:
        return JsonResponse({"message": str(error)}, status=400)
    context = _context(identity, entries.sheets().get(form_id, SheetEntries()))
    return JsonResponse(
        {
            "outcomes": report.outcomes,
            "problem": report.problem,
            "entries": json.dumps(entries.to_json()),
            "html": render_to_string("forms_engine/parts/form.html", context),
            "trace": open_trace(context["viewing"], request.POST.get("trace", "")),
        }
    )


@signed_in
@require_POST
def series(request: HttpRequest, form_id: str) -> HttpResponse:
    """How an uploaded file would fill a form's table, in an evaluation or a calculator."""
    form = identity_of(form_id).form
    try:
        file = read_upload(request.FILES.get("file"))
        parsed = series_upload.read(form, file.name, file.data, request.POST)
    except InputError as error:
        return render(request, "forms_engine/parts/series.html", {"problem": str(error)})
    used = [match.line for match in parsed.matches if match.index is not None]
    context = {"parsed": parsed, "used": used, "preview": parsed.preview(_PREVIEW_ROWS)}
    return render(request, "forms_engine/parts/series.html", context)
