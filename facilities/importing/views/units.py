"""A unit's page for sending files in and getting events out."""

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.utils.http import content_disposition_header
from django.utils.text import slugify

from facilities.access import FacilityRequest, Right, requires, unit_of
from facilities.importing import exporting, previews
from facilities.importing.fieldsets import UploadFieldset
from facilities.importing.models import Upload
from facilities.models import Facility, TreatmentUnit

_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_CSV_TABS = {"results.csv": exporting.results_tab, "log.csv": exporting.log_tab}


@requires(Right.READ)
def start(request: FacilityRequest, facility: Facility, unit_id: int) -> HttpResponse:
    return _start_page(request, unit_of(facility, unit_id), UploadFieldset())


@requires(Right.EDIT)
def send(request: FacilityRequest, facility: Facility, unit_id: int) -> HttpResponse:
    unit = unit_of(facility, unit_id)
    if request.method != "POST":
        return redirect("importing:start", facility.pk, unit.pk)
    form = UploadFieldset(request.POST, request.FILES)
    if form.is_valid():
        joining = _joined(request, unit)
        uploads, refusals = previews.receive_together(unit, form.contents(), request.user, joining)
        if uploads:
            for name, reason in refusals:
                messages.error(request, f"{name} is left out. {reason}")
            return redirect(joining or uploads[0])
        for name, reason in refusals:
            named = f"{name}: {reason}" if len(refusals) > 1 else reason
            form.add_error("file" if request.FILES else "text", named)
    return _start_page(request, unit, form)


def _joined(request: FacilityRequest, unit: TreatmentUnit) -> Upload | None:
    """The waiting file to whose preview others are being added."""
    key = request.GET.get("with", "")
    if not (key.isdecimal() and len(key) < 19):
        return None
    return unit.uploads.filter(pk=int(key), state=Upload.State.PREVIEW).first()


def _start_page(
    request: FacilityRequest, unit: TreatmentUnit, form: UploadFieldset
) -> HttpResponse:
    uploads = Paginator(unit.uploads.select_related("user").defer("answers", "layout"), 25)
    context = {
        "facility": unit.facility,
        "unit": unit,
        "form": form,
        "joining": _joined(request, unit),
        "page": uploads.get_page(request.GET.get("page")),
        "has_zones": unit.zones.exists(),
    }
    return render(request, "importing/start.html", context)


@requires(Right.READ)
def download(
    request: FacilityRequest, facility: Facility, unit_id: int, blank: bool
) -> HttpResponse:
    unit, file = unit_of(facility, unit_id), request.GET.get("file", "events.xlsx")
    if file in _CSV_TABS:
        tab = _CSV_TABS[file](unit, blank=blank)
        response = HttpResponse(exporting.as_csv(tab), content_type="text/csv; charset=utf-8")
    elif file == "events.xlsx":
        tabs = [make(unit, blank=blank) for make in _CSV_TABS.values()]
        response = HttpResponse(exporting.as_xlsx(tabs), content_type=_XLSX)
    else:
        raise Http404
    name = f"{slugify(unit.name)[:60] or 'unit'}-{'template-' if blank else ''}{file}"
    response["Content-Disposition"] = content_disposition_header(True, name) or ""
    return response
