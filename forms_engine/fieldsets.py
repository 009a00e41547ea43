"""The fields in which an evaluation's procedure, compounds and days are chosen."""

import datetime
from collections.abc import Iterable
from itertools import groupby
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.db.models import Count, Exists, OuterRef, Q

from facilities.compounds import compound_choices, compounds_for
from facilities.fieldsets.base import style
from facilities.fieldsets.unit import DateInput
from facilities.models import Sample, TreatmentUnit
from forms_engine.following import set_days
from forms_engine.methods.appendix_e.unsafe_day import UNSAFE_DAY
from forms_engine.methods.fbio.zone_concentrations.procedure import ZONE_SAMPLES
from forms_engine.methods.procedures import choosable_procedures
from forms_engine.models import Evaluation
from forms_engine.studies import plain_facility, plain_unit
from measures.compounds import METHANOL

GROUPS = {
    "fbio": "Find fbio",
    "appendix-e": "Appendix E: units that are not thoroughly mixed",
    "mixing": "Mixing and zones",
    "zones": "Mixing and zones",
    "supporting": "Supporting studies",
}
LONGEST_PAUSE = datetime.timedelta(days=7)  # between the days of one test
LONGEST_TEST = 31
_OLDEST_TEST = datetime.timedelta(days=92)  # a quarter, by when the next test is due


class PeriodFieldset(forms.Form):
    """The events between two dates, less those that were unticked."""

    first = DateInput(label="From", required=False)
    last = DateInput(label="To", required=False)

    def __init__(self, data: Any, evaluation: Evaluation, **options: Any) -> None:
        super().__init__(
            data, label_suffix="", auto_id="%s", use_required_attribute=False, **options
        )
        self.evaluation, self.unit = evaluation, evaluation.unit
        dates = evaluation.events if evaluation.pk else _usual_days(self.unit, evaluation.procedure)
        if dates:
            self.initial.update(first=dates[0], last=dates[-1])
        style(self)

    def _first_day(self) -> list[datetime.date]:
        """That of the period as it is typed; none while it is blank or unreadable."""
        try:
            return list(filter(None, [self.fields["first"].clean(self["first"].value())]))
        except ValidationError:
            return []

    def events(self) -> list[dict[str, Any]]:
        """Those of the period, each with whether it is `chosen`."""
        try:
            first, last = (
                self.fields[name].clean(self[name].value()) for name in ("first", "last")
            )
        except ValidationError:
            return []
        if not (first or last):
            return []
        within = self.unit.events.filter(
            date__range=(first or datetime.date.min, last or datetime.date.max)
        )
        inside = Q(samples__location__startswith="zone-")
        rows = (
            within.annotate(results=Count("samples"), inside=Count("samples", filter=inside))
            .order_by("date")
            .values("date", "unsafe", "results", "inside")
        )
        events: list[dict[str, Any]] = [{**row, "date": str(row["date"])} for row in rows]
        listed = set(self.data.get("listed", "").split())
        ticked = set(self.data.getlist("event")) if self.is_bound else set()  # type: ignore[attr-defined]
        before = self.evaluation.events
        kept, only_unsafe = set(before), all(event["unsafe"] for event in events)
        none_sampled = not any(event["results"] for event in events)
        some_inside = any(event["inside"] for event in events)
        for event in events:
            event["lacks_zones"] = some_inside and event["results"] and not event["inside"]
            date = event["date"]
            if date in listed:
                event["chosen"] = date in ticked
            elif before and before[0] <= date <= before[-1]:
                event["chosen"] = date in kept
            else:
                is_usable = event["results"] or none_sampled
                event["chosen"] = bool(is_usable) and (only_unsafe or not event["unsafe"])
        return events


def _usual_days(unit: TreatmentUnit, procedure: str) -> list[str]:
    """The latest run of days on which the unit was sampled in full, or the latest unsafe day."""
    results = Sample.objects.filter(event=OuterRef("pk"))
    latest = unit.events.order_by("-date").values_list("date", flat=True)
    safe = latest.filter(unsafe=False)
    if procedure == UNSAFE_DAY.id:
        return [str(day) for day in latest.filter(unsafe=True)[:1] or latest[:1]]
    # A daily log, or one day with only its ends sampled, must not hide the test before it.
    sampled = safe.filter(Exists(results))
    in_zones = safe.filter(Exists(results.filter(location__startswith="zone-")))
    days = list(sampled[:LONGEST_TEST] or safe[:LONGEST_TEST])
    full = list(in_zones[:LONGEST_TEST])
    if full and days[0] - full[0] <= _OLDEST_TEST:
        days = full
    run = days[:1]
    for day in days[1:]:
        if run[-1] - day > LONGEST_PAUSE:
            break
        run.append(day)
    return [str(day) for day in reversed(run)]


class EvaluationFieldset(PeriodFieldset):
    title = forms.CharField(
        label="Title (optional)",
        max_length=200,
        required=False,
        help_text="It heads the report. Without one, the procedure and the month do.",
    )
    procedure = forms.ChoiceField(error_messages={"required": "Choose a procedure."})
    compounds = forms.MultipleChoiceField(required=False)

    def __init__(self, data: Any, evaluation: Evaluation) -> None:
        super().__init__(data, evaluation)
        facility, unit = (
            plain_facility(self.unit.facility),
            plain_unit(self.unit, evaluation.pk, self._first_day()),
        )
        self.barred = {
            key: each.barred(facility, unit) for key, each in choosable_procedures().items()
        }
        self.known = compound_choices(compounds_for(self.unit.facility))
        results = Sample.objects.filter(event__unit=self.unit).order_by()
        self.sampled = set(results.values_list("compound", flat=True).distinct())
        self.sampled |= {key for stream in unit.streams for key in stream.concentrations}
        usual = [METHANOL] if facility.limit.is_subpart_s else sorted(self.sampled)
        self.initial.update(
            title=evaluation.title,
            procedure=evaluation.procedure,
            compounds=evaluation.compounds if evaluation.pk else usual,
        )
        self.fields["procedure"].choices = [(key, key) for key in self.barred]  # type: ignore[attr-defined]
        self.fields["compounds"].choices = self.known  # type: ignore[attr-defined]

    def procedures(self) -> list[tuple[str, list[dict[str, Any]]]]:
        """Under their headings, each with why it is barred, if it is."""
        order = list(GROUPS)
        listed = sorted(
            choosable_procedures().values(),
            key=lambda p: (
                order.index(p.group),
                bool(self.barred[p.id]),
                p is not ZONE_SAMPLES,
                p.document != "mz",
            ),
        )
        return [
            (heading, [{"procedure": each, "barred": self.barred[each.id]} for each in group])
            for heading, group in groupby(listed, lambda each: GROUPS[each.group])
        ]

    def compound_lists(self) -> dict[str, list[tuple[str, str, bool]]]:
        chosen = set(self["compounds"].value() or ())
        near = self.sampled | chosen
        ticks = [(key, name, key in chosen) for key, name in self.known]
        return {
            "near": [t for t in ticks if t[0] in near],
            "others": [t for t in ticks if t[0] not in near],
        }

    def clean_procedure(self) -> str:
        chosen = self.cleaned_data["procedure"]
        if self.barred[chosen] and not (self.evaluation.pk and chosen == self.evaluation.procedure):
            raise ValidationError(self.barred[chosen])
        return chosen

    def clean(self) -> None:
        first, last = self.cleaned_data.get("first"), self.cleaned_data.get("last")
        if first and last and last < first:
            self.add_error("last", "The period ends before it starts.")

    def apply_to(self, evaluation: Evaluation) -> None:
        procedure = choosable_procedures()[self.cleaned_data["procedure"]]
        evaluation.procedure = procedure.id
        chosen = self.cleaned_data["compounds"] if procedure.uses_compounds else []
        evaluation.compounds = _in_former_order(chosen, evaluation.compounds)
        dates = [event["date"] for event in self.events() if event["chosen"]]
        set_days(evaluation, dates if procedure.group != "supporting" else [])
        month = (
            f", {datetime.date.fromisoformat(evaluation.events[-1]):%B %Y}"
            if evaluation.events
            else ""
        )
        evaluation.title = self.cleaned_data["title"] or procedure.title + month


def _in_former_order(chosen: Iterable[str], former: list[str]) -> list[str]:
    return list(dict.fromkeys([*(key for key in former if key in chosen), *chosen]))
