"""What the guide to the procedures is told of a stored unit."""

from django.db.models import Exists, OuterRef

from facilities.models import Sample, TreatmentUnit
from forms_engine.core.study.inputs import Event
from forms_engine.methods.guide.advice import Advice
from forms_engine.methods.guide.from_record import recommend
from forms_engine.methods.procedures import all_procedures
from forms_engine.studies import plain_events, plain_facility, plain_unit

_RECENT_EVENTS = 20


def recent_events(unit: TreatmentUnit) -> list[Event]:
    """The latest, and the latest with results, which days of operating figures would hide."""
    latest = unit.events.order_by("-date").values_list("pk", flat=True)
    sampled = latest.filter(Exists(Sample.objects.filter(event=OuterRef("pk"))))
    return plain_events(unit.events.filter(pk__in=[*latest[:1], *sampled[:_RECENT_EVENTS]]))


def recommended_for(unit: TreatmentUnit) -> Advice | None:
    tests = [key for key, each in all_procedures().items() if each.group == "fbio"]
    signed = unit.evaluations.filter(procedure__in=tests, submissions__isnull=False)
    last_used = signed.order_by("-submissions__pk").values_list("procedure", flat=True).first()
    facility = plain_facility(unit.facility)
    return recommend(facility, plain_unit(unit), recent_events(unit), last_used or "")
