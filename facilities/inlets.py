"""Adding and removing a unit's further inlets. Results and flows name an inlet by its number."""

from typing import Any

from accounts.models import User
from facilities import chain, changes
from facilities.models import MAX_INLETS, Inlet, InletReading, Sample, TreatmentUnit
from measures.errors import InputError
from measures.numbers import counts_in_words


def add_inlet(inlet: Inlet, user: User | None) -> Inlet:
    """Add an inlet after the unit's last. The first has no record of its own."""
    with chain.locked(inlet.unit.facility_id):
        inlet.number = inlet.unit.inlets.count() + 2
        if inlet.number > MAX_INLETS:
            raise InputError(f"A unit has at most {MAX_INLETS} inlets.")
        return changes.save(inlet, user)


def save_inlet(inlet: Inlet, user: User | None, of_inlet_1: dict[str, Any]) -> Inlet:
    """New or changed, with what its page says of inlet 1, which the unit's record holds."""
    with chain.locked(inlet.unit.facility_id):
        if of_inlet_1:
            unit = TreatmentUnit.objects.get(pk=inlet.unit_id)
            for name, value in of_inlet_1.items():
                setattr(unit, name, value)
            changes.save(unit, user)
        return changes.save(inlet, user) if inlet.pk else add_inlet(inlet, user)


def remove_inlet(inlet: Inlet, user: User | None) -> None:
    """With its flows and results. Only the last can go, so that no number changes its meaning."""
    unit = inlet.unit
    with chain.locked(unit.facility_id):
        if unit.inlets.filter(number__gt=inlet.number).exists():
            raise InputError(
                "Only the last inlet can be deleted. For one that is shut, enter a flow of 0."
            )
        flows, results = _data(inlet)
        names = unit.facility.import_answers.filter(unit=unit, answer=inlet.location)
        changes.delete_many(unit.facility, [*flows, *results, *names, inlet], user)
        for recovery in unit.recoveries.all():
            recovery.locations = [at for at in recovery.locations if at != inlet.location]
            changes.save(recovery, user)


def describe_data(inlet: Inlet) -> str:
    """Such as `3 flows and 12 results`; empty when the inlet has no data."""
    flows, results = _data(inlet)
    return counts_in_words({"flow": len(flows), "result": len(results)})


def _data(inlet: Inlet) -> tuple[list[InletReading], list[Sample]]:
    return (
        list(InletReading.objects.filter(event__unit=inlet.unit, inlet=inlet.number)),
        list(Sample.objects.filter(event__unit=inlet.unit, location=inlet.location)),
    )
