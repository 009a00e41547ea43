"""The page that shows what an evaluation's report lacks, and takes its supporting files."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST, require_safe

from facilities.access import FacilityRequest, Right, requires
from facilities.fieldsets.base import style
from facilities.models import Facility
from forms_engine.attachments import LARGEST_FILE, imported_files
from forms_engine.editing.requests import Upload, read_upload
from forms_engine.models import Evaluation
from forms_engine.studies import build_study
from forms_engine.views.drafts import evaluation_of
from measures.errors import InputError
from reports.completeness import files
from reports.completeness.checklist import HOLDINGS, basis, checklist, held_in


class _FilesInput(forms.FileInput):
    allow_multiple_selected = True


class _FilesField(forms.Field):
    widget = _FilesInput

    def to_python(self, value: Any) -> list[Upload]:
        try:
            return [read_upload(file) for file in value or ()]
        except InputError as error:
            raise forms.ValidationError(str(error)) from None


class AttachFieldset(forms.Form):
    use_required_attribute = False

    holds = forms.MultipleChoiceField(
        label="What it holds",
        help_text="Tick all that apply. A lab's report often ends with the chain of custody.",
        choices=[(key, title) for key, title in HOLDINGS.items() if key != "imported"],
        widget=forms.CheckboxSelectMultiple,
        error_messages={"required": "Tick what the file holds, then choose the file again."},
    )
    file = _FilesField(
        label="File",
        help_text=f"One or several, of any kind, each up to {LARGEST_FILE // 2**20} MB.",
        error_messages={"required": "Choose the file."},
    )

    def __init__(self, data: Any = None, files: Any = None) -> None:
        super().__init__(data, files, auto_id="%s", label_suffix="")
        style(self)
        self.fields["holds"].widget.attrs["class"] = "form-check-input"


@requires(Right.READ)
@require_safe
def page(request: FacilityRequest, facility: Facility, evaluation_id: int) -> HttpResponse:
    return _page(request, evaluation_of(facility, evaluation_id), AttachFieldset())


@requires(Right.EDIT)
@require_POST
def attach(request: FacilityRequest, facility: Facility, evaluation_id: int) -> HttpResponse:
    evaluation = evaluation_of(facility, evaluation_id)
    form = AttachFieldset(request.POST, request.FILES)
    if form.is_valid():
        uploads = form.cleaned_data["file"]
        try:
            files.attach(evaluation, uploads, form.cleaned_data["holds"], request.user)
        except InputError as error:
            form.add_error("file", f"Nothing was attached. {error}")
        else:
            messages.success(request, f"Attached {', '.join(f'“{u.name}”' for u in uploads)}.")
            return redirect("reports:contents", facility.pk, evaluation.pk)
    return _page(request, evaluation, form)


@requires(Right.EDIT)
@require_POST
def change(
    request: FacilityRequest, facility: Facility, evaluation_id: int, sha256: str
) -> HttpResponse:
    evaluation = evaluation_of(facility, evaluation_id)
    action = request.POST.get("action")
    if action == "remove":
        files.detach(evaluation, sha256, request.user)
    elif (
        action in ("leave-out", "include")
        and evaluation.unit.uploads.filter(sha256=sha256).exists()
    ):
        files.set_left_out(evaluation, sha256, action == "leave-out", request.user)
    return redirect("reports:contents", facility.pk, evaluation.pk)


def _page(request: FacilityRequest, evaluation: Evaluation, form: AttachFieldset) -> HttpResponse:
    study = build_study(evaluation)
    own = set(evaluation.attachments.values_list("sha256", flat=True))
    imported = imported_files(evaluation, study.events + study.other_events)
    context = {
        "facility": evaluation.unit.facility,
        "evaluation": evaluation,
        "form": form,
        "largest": LARGEST_FILE,
        "basis": basis(study),
        "checklist": checklist(study),
        "files": [(file, held_in(file)) for file in study.attachments if file.sha256 in own],
        "imported": [each for each in imported if each.sha256 not in own],
    }
    return render(request, "reports/contents.html", context)
