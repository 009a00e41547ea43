"""The edit page and the delete page, which every kind of record shares."""

from collections.abc import Callable
from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db.models import Max
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from accounts.rules import user_of
from facilities import chain, changes
from facilities.fieldsets.base import RecordFieldset
from facilities.fieldsets.timing import TimingFieldset
from facilities.models import Facility, Record
from measures.errors import InputError


def edit_page(
    request: HttpRequest,
    form: RecordFieldset,
    *,
    back: str,
    save: Callable[[Any, Any], object] = changes.save,
    then: Callable[[Any], str] | None = None,
    timing: TimingFieldset | None = None,
    **context: Any,
) -> HttpResponse:
    """After saving, goes to `then(record)`, or else `back`. The context needs a `title`."""
    is_new = form.instance.pk is None
    if form.is_valid() and (timing is None or not form.alters() or timing.is_valid()):
        try:
            save(form.instance, user_of(request))
        except InputError as error:
            form.add_error(None, str(error))
        except ValidationError as error:
            form.add_error(None, error.messages)
        else:
            if form.merged:
                messages.info(request, "Saved. What someone else changed meanwhile has been kept.")
            for name, warning in form.warnings().items():
                messages.warning(request, f"Saved, but check “{form[name].label}”. {warning}")
            return redirect(then(form.instance) if then else back)
    if not is_new and not form.is_bound:
        for name, warning in form.warnings().items():
            form.fields[name].warning = warning  # type: ignore[attr-defined]
    facility = form.facility if form.facility.pk else None
    context |= {"form": form, "facility": facility, "back": back, "is_new": is_new}
    context |= {"timing": timing, "errors": timing.problems() if timing else []}
    return render(request, "facilities/edit.html", context)


def delete_page(
    request: HttpRequest,
    facility: Facility,
    record: Record,
    *,
    back: str,
    then: str,
    delete: Callable[[Any, Any], object] = changes.delete,
    watch: Callable[[], str] = str,
    timing: TimingFieldset | None = None,
    **context: Any,
) -> HttpResponse:
    """Refuses if the record, its parts or `watch()` changed after the question was put."""

    def state() -> str:
        last = changes.history(record).aggregate(last=Max("sequence"))["last"]
        return f"{last} {watch()}".strip()

    errors = timing.problems() if timing else []
    if request.method == "POST" and not errors:
        try:
            with chain.locked(facility.pk):
                if request.POST.get("seen") != state():
                    raise changes.Conflict("Someone has changed this meanwhile. Check it first.")
                delete(record, user_of(request))
        except InputError as error:
            errors.append(("", str(error)))
        else:
            done = context.get("done") or f"Deleted the {record._meta.verbose_name} “{record}”."
            messages.success(request, done)
            return redirect(then)
    context |= {"facility": facility, "record": record, "kind": record._meta.verbose_name}
    context |= {"back": back, "seen": state(), "errors": errors, "timing": timing}
    return render(request, "facilities/delete.html", context)
