"""The next test's pages. Between them lies the import's own preview."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe

from compliance.factor import confirm_factor
from compliance.next_test.carrying import LastTest, last_test
from compliance.next_test.conditions import lacking_conditions
from compliance.next_test.days import Day, open_draft, proposed_days
from compliance.next_test.fieldsets import FilesFieldset, SampledFieldset, ticked_days
from compliance.next_test.opening import open_test, record_sampling
from compliance.quarters import counts_for_a_quarter, quarter_name, quarters
from compliance.standing.gathering import without_tasks
from facilities.access import FacilityRequest, Right, people_with, requires, unit_of
from facilities.importing import committing, previews
from facilities.importing.models import Upload, still_waiting
from facilities.importing.planning import Plan
from facilities.importing.views.lookups import upload_of
from facilities.models import Facility, TreatmentUnit
from forms_engine.views.drafts import evaluation_of
from measures.errors import InputError
from reports.fieldsets import NoteFieldset
from reports.submissions import agreements
from reports.views.signing import answers_of

_NO_DAYS = "Tick at least one day that comes after the last signed test."


def choices(
    unit: TreatmentUnit, last: LastTest, days: list[Day], plan: Plan | None = None
) -> dict[str, Any]:
    """For templates/compliance/next_test/choices.html."""
    (standing,) = without_tasks([unit])
    dates = [day.date for day in days if not day.doubt] or [day.date for day in days]
    tested = {quarter_name(r.outcome.first) for r in standing.results if counts_for_a_quarter(r)}
    is_extra = standing.subpart_s and quarter_name(dates[0]) in tested
    after_unsafe = any(r.is_unsafe_day and r.last > last.last_day for r in standing.reports)
    return {
        "last": last,
        "days": days,
        "lacking": lacking_conditions(unit, last, dates, plan),
        "draft": open_draft(unit, last, dates),
        "asks_factor": standing.subpart_s and not unit.facility.factor_confirmed_on,
        "tested_quarter": quarter_name(dates[0]) if is_extra else "",
        "may_follow_excursion": is_extra or (standing.subpart_s and after_unsafe),
    }


@requires(Right.EDIT)
def start(request: FacilityRequest, facility: Facility, unit_id: int) -> HttpResponse:
    unit = unit_of(facility, unit_id)
    last = last_test(unit)
    if last is None:
        messages.info(
            request, "This unit has no signed test to repeat yet, so choose how to evaluate it."
        )
        return redirect("evaluations:new", facility.pk, unit.pk)
    step = request.POST.get("step", "files") if request.method == "POST" else ""
    files = FilesFieldset(request.POST, request.FILES) if step == "files" else FilesFieldset()
    sampled = SampledFieldset(request.POST if step == "sampled" else None, facility, last)
    if files.is_valid() and (upload := _receive(request, unit, files)):
        return redirect(f"{upload.get_absolute_url()}?for=test")
    if sampled.is_valid():
        draft = record_sampling(unit, last, set(sampled.cleaned_data.values()), request.user)
        messages.success(
            request, f"The days are recorded in “{draft}”. Come back when the results are in."
        )
        return redirect(unit)
    if step == "recorded":
        return _open(request, unit, last)
    (standing,) = without_tasks([unit])
    coming = quarters(standing.results, standing.today)[0] if standing.subpart_s else None
    days = proposed_days(unit, last)
    begun = [r for r in standing.reports if r.is_test and not r.stands and r.first > last.last_day]
    context = {
        "facility": facility,
        "unit": unit,
        "last": last,
        "quarter": coming if coming and coming.start <= standing.today else None,
        "begun": begun[0].evaluation if begun else None,
        "test": choices(unit, last, days) if days else None,
        "files": files,
        "sampled": sampled,
        "form": sampled if sampled.errors else files,
        "waiting": still_waiting(unit.uploads.all()).only("name", "unit")[:6],
    }
    return render(request, "compliance/next_test/start.html", context)


def _receive(request: FacilityRequest, unit: TreatmentUnit, form: FilesFieldset) -> Upload | None:
    uploads, refusals = previews.receive_together(unit, form.contents(), request.user)
    for name, reason in refusals:
        if uploads:
            messages.error(request, f"{name} is left out. {reason}")
        else:
            form.add_error("file", f"{name}: {reason}")
    return uploads[0] if uploads else None


@requires(Right.EDIT)
@require_POST
def import_and_open(request: FacilityRequest, facility: Facility, upload_id: int) -> HttpResponse:
    upload = upload_of(facility, upload_id)
    last = last_test(upload.unit)
    if last is None or not ticked_days(request.POST, last):
        messages.error(request, f"Nothing was done. {_NO_DAYS}")
        return redirect(upload)
    if upload.state == Upload.State.PREVIEW and "fingerprint" in request.POST:
        try:
            committing.commit(
                upload,
                request.POST["fingerprint"],
                request.user,
                skip_problems="skip_problems" in request.POST,
            )
        except InputError as error:
            # The other half of a double click may have imported it meanwhile.
            if not Upload.objects.filter(pk=upload.pk, state=Upload.State.IMPORTED).exists():
                messages.error(request, str(error))
                return redirect(upload)
    return _open(request, upload.unit, last)


def _open(request: FacilityRequest, unit: TreatmentUnit, last: LastTest) -> HttpResponse:
    ticked = ticked_days(request.POST, last)
    dates = set(unit.events.filter(date__in=ticked).values_list("date", flat=True))
    if not ticked or dates != ticked:
        absent = ", ".join(map(str, sorted(ticked - dates)[:5]))
        messages.error(request, f"There is no event on {absent}." if absent else _NO_DAYS)
        return redirect("compliance:next_test", unit.facility_id, unit.pk)
    if "confirmed" in request.POST:
        confirm_factor(unit.facility, request.user)
    evaluation = open_test(
        unit,
        last,
        dates,
        request.user,
        also=request.POST.getlist("also"),
        after_excursion="after_excursion" in request.POST,
    )
    return redirect("compliance:test_result", unit.facility_id, evaluation.pk)


@requires(Right.READ)
@require_safe
@never_cache
def result(request: FacilityRequest, facility: Facility, evaluation_id: int) -> HttpResponse:
    """All that an official checks before signing, so that an official can go on from here."""
    context = answers_of(request, evaluation_of(facility, evaluation_id))
    context |= {
        "form": NoteFieldset(context["revision"], None),
        "agreed": request.can["sign"] and agreements.agreement_of(request.user) is not None,
        "officials": people_with(facility, Right.SIGN),
    }
    return render(request, "compliance/next_test/result.html", context)
