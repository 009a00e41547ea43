"""Study files, out and in, and attachments."""

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.http import content_disposition_header
from django.utils.text import slugify
from django.views.decorators.http import require_safe

from facilities.access import FacilityRequest, Right, requires
from facilities.models import Facility
from forms_engine.core.study.file import dump_study, load_study
from forms_engine.editing.requests import read_upload
from forms_engine.opening import ResultsDiffer, open_study
from forms_engine.studies import build_study
from forms_engine.views.drafts import evaluation_of
from measures.errors import InputError


def _download(data: bytes | str, name: str, content_type: str) -> HttpResponse:
    response = HttpResponse(data, content_type=content_type)
    response["Content-Disposition"] = content_disposition_header(True, name) or ""
    response["Cache-Control"] = "private, no-store"
    return response


@requires(Right.READ)
@require_safe
def study_file(request: FacilityRequest, facility: Facility, evaluation_id: int) -> HttpResponse:
    evaluation = evaluation_of(facility, evaluation_id)
    name = f"{slugify(evaluation.title)[:80] or 'study'}.json"
    return _download(dump_study(build_study(evaluation)), name, "application/json")


@requires(Right.READ)
@require_safe
def attachment(
    request: FacilityRequest, facility: Facility, evaluation_id: int, sha256: str
) -> HttpResponse:
    files = evaluation_of(facility, evaluation_id).attachments
    if not sha256.isalnum():
        raise Http404
    file = get_object_or_404(files, sha256=sha256)
    return _download(bytes(file.data), file.name, "application/octet-stream")


@requires(Right.EDIT)
def open_file(request: FacilityRequest, facility: Facility) -> HttpResponse:
    errors, differs = [], False
    if request.method == "POST":
        try:
            file = read_upload(request.FILES.get("study"))
            evaluation, notes = open_study(
                facility,
                load_study(file.data),
                request.user,
                [read_upload(each) for each in request.FILES.getlist("attachments")],
                name=file.name,
                accept_differences="accept" in request.POST,
            )
        except InputError as error:
            errors.append(("study", f"{error} Nothing was added."))
            differs = isinstance(error, ResultsDiffer)
        else:
            messages.success(
                request, f"Opened “{file.name}” as a draft of the new unit “{evaluation.unit}”."
            )
            for note in notes:
                messages.warning(request, note)
            return redirect(evaluation)
    return render(
        request,
        "forms_engine/open.html",
        {"facility": facility, "errors": errors, "differs": differs},
    )
