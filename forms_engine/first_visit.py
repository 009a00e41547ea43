"""How far a unit has come on the way to its first result."""

from facilities.models import Sample, TreatmentUnit
from forms_engine.methods.procedures import all_procedures

STEPS = {
    "facility": "Facility",
    "unit": "Unit",
    "zones": "Zones",
    "data": "Data",
    "result": "Result",
}


def next_step(unit: TreatmentUnit) -> str:
    """Nothing once it has an evaluation, apart from those that only settle its mixing or zones."""
    preparing = [key for key, each in all_procedures().items() if each.group in ("mixing", "zones")]
    if unit.evaluations.exclude(procedure__in=preparing).exists():
        return ""
    if not unit.zones.exists():
        return "zones"
    return "result" if Sample.objects.filter(event__unit=unit).exists() else "data"
